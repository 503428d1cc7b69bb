"""The flags of behrens-fisher coverage."""

from typing import Any

from ._shared_flags import LEVELS, NUMBERS, add_output_options, add_reading_options, matrix

# A copy, since the package that defines it is slow to import. A test keeps them equal.
ESTIMATORS = ("direct", "nested-monte-carlo", "conditional")


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "coverage",
        help="check how often regions cover the truth",
        description="Simulate how often each method's region covers the true difference, at one "
        "pair of covariances, over all of them (--map), or as the groups grow (--order). Options "
        "override the file.",
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a TOML study file; or data, in one file or two, whose sizes and covariances to use",
    )

    add = parser.add_argument_group("the design").add_argument
    add("--n1", type=int, help="the size of group 1")
    add("--n2", type=int, help="the size of group 2")
    add("--cov1", type=matrix, metavar="ROWS", help="group 1's covariance, as '5,-3;-3,2'")
    add("--cov2", type=matrix, metavar="ROWS", help="group 2's covariance")
    add(
        "--population",
        metavar="NAME",
        help="the rows' shape: normal (the default), t:DF, exponential, lognormal, or rows, which "
        "resamples the data's own",
    )
    add("--map", action="store_true", default=None, help="cover all covariance pairs")
    add("--dim", type=int, help="the number of variables, for --map")
    add("--grid", type=int, help="how many values each root takes, for --map")
    add("--order", action="store_true", default=None, help="how fast the error falls with n")
    add("--factors", **NUMBERS, help="the multiples of both sizes, for --order (default: 1 2 4 8)")
    add("--contrast", **NUMBERS, help="for --order, study the upper limit of this combination")
    add(
        "--methods",
        nargs="+",
        metavar="NAME",
        help="priors, tests, matched, proportional, proportional-ghosh-kim, or all for both "
        "named priors and the ten usual tests "
        "(default: jeffreys and geisser-cornfield)",
    )
    add("--matched", action="store_true", help="add the matched region to the methods")
    add("--probs", **LEVELS, help="the levels of the regions")
    add("--replicates", type=float, help="the number of simulated data sets, such as 1e6")
    add("--seed", type=int, help="the same seed gives the same counts")
    add("--volume", action="store_true", default=None, help="also estimate mean volumes")
    add("--difference", **NUMBERS, help="also estimate the power at this true difference")
    add("--shape", type=matrix, metavar="ROWS", help="the proportional model's known shape")
    add("--estimator", choices=ESTIMATORS, help="how coverage is estimated (default: direct)")
    add("--draws", type=int, help="draws a replicate, for bootstraps and nested-monte-carlo")

    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, help="the number of threads (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add("--checkpoint", metavar="FILE", help="keep finished work here, and resume from it")
    add("--quiet", action="store_true", help="show no progress")
    add_reading_options(parser)
    add_output_options(parser)
