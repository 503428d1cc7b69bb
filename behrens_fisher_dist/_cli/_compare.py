"""behrens-fisher compare"""

import argparse
from typing import Any

from .._core import check
from ..classical import TEST_NAMES
from ..comparison import compare_dataset
from ..hpd import METHODS
from . import _reading as reading
from . import _shared as shared


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="compare the means of two groups",
        description="Compare the means of two groups: a credible region, intervals and tests.",
    )
    parser.set_defaults(run=run)
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="one file with both groups, or one for each: CSV or other text, a workbook, Parquet, "
        "SPSS, Stata, TOML or JSON summaries, or - for standard input",
    )
    reading.add_reading_options(parser)

    add = parser.add_argument_group("the analysis").add_argument
    add(
        "--prior",
        default="jeffreys",
        help="jeffreys (default), geisser-cornfield, power:EXPONENT, one a group as A/B, or "
        "for one variable ghosh-kim",
    )
    add("--prob", type=float, default=0.95, help="the level of the region (default: 0.95)")
    add(
        "--delta0",
        type=float,
        nargs="+",
        metavar="X",
        help="the difference to test (default: zero)",
    )
    add(
        "--matched",
        action="store_true",
        help="use the region calibrated to cover at the rate --prob",
    )
    add(
        "--margin",
        type=float,
        nargs="+",
        metavar="X",
        help="the largest difference that would not matter: one number, or one a variable",
    )
    add(
        "--tests",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"the classical tests to show: default, all, or some of {', '.join(TEST_NAMES)}",
    )
    add("--method", choices=METHODS, default="auto", help="how the region is computed")
    add("--draws", type=int, help="the number of points for qmc or monte-carlo, or of resamples")
    add("--seed", type=int, help="the seed for qmc, monte-carlo or a bootstrap")

    add = shared.add_output_options(parser)
    add(
        "--levels",
        type=float,
        nargs="+",
        metavar="P",
        help="the levels drawn (default: --prob and 0.99)",
    )


def run(options: argparse.Namespace) -> None:
    check.as_probability(options.prob, "--prob")
    if options.levels is not None:
        check.as_probabilities(options.levels, "--levels")
    shared.check_outputs(options, options.files)
    result = compare_dataset(
        reading.read_groups(options),
        prior=shared.parse_prior(options.prior),
        prob=options.prob,
        delta0=options.delta0,
        matched=options.matched,
        method=options.method,
        draws=options.draws,
        rng=options.seed,
        margin=options.margin,
        tests=options.tests,
    )
    shared.deliver(result, options, options.levels)
