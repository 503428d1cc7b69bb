"""behrens-fisher compare"""

import argparse
from typing import Any

from .._core import check
from ..classical import ONE_WAY_TESTS, TEST_NAMES
from ..comparison import compare_dataset, compare_one_mean, compare_several
from ..hpd import METHODS
from ..reading import load, load_one_group
from . import _reading as reading
from . import _shared as shared


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="compare the means of two or more groups",
        description="Compare the means of two or more groups, of paired rows, or of one group with "
        "a known mean: credible regions, intervals and tests.",
    )
    parser.set_defaults(run=run)
    files = parser.add_argument(
        "files",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="one file with all the groups, or one for each: CSV or other text, a workbook, "
        "Parquet, SPSS, Stata, TOML or JSON summaries, or - for standard input",
    )
    files.required = False  # --groups may hand some back
    reading.add_reading_options(parser, any_groups=True)

    add = parser.add_argument_group("the analysis").add_argument
    add("--control", metavar="NAME", help="compare each other group with this one only")
    add(
        "--mean0",
        type=float,
        nargs="+",
        metavar="X",
        help="compare one group with this known mean: one number a variable",
    )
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
        help=f"the classical tests to show: default, all, or some of {', '.join(TEST_NAMES)}. "
        f"Several groups have {', '.join(ONE_WAY_TESTS)}; paired rows and one group have "
        "hotelling and bootstrap",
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
    if not options.files:
        hint = f"; no file is named {options.groups[-1]}" if len(options.groups or ()) > 2 else ""
        raise ValueError(
            f"the following arguments are required: FILE{hint} (see behrens-fisher compare --help)"
        )
    check.as_probability(options.prob, "--prob")
    if options.levels is not None:
        check.as_probabilities(options.levels, "--levels")
    shared.check_outputs(options, options.files)
    shared.deliver(_compare(options), options, options.levels)


def _compare(options: argparse.Namespace) -> Any:
    """The comparison that the flags and the number of groups call for."""
    common = {
        name: getattr(options, name) for name in ("prob", "matched", "draws", "margin", "tests")
    }
    common |= {"prior": shared.parse_prior(options.prior), "rng": options.seed}
    chosen = reading.chosen_options(options)
    if options.mean0 is not None:
        _refuse(options, ("paired", "control", "delta0"), "--mean0, which is for one group")
        data = load_one_group(options.files, chosen)
        if chosen.log is not None:
            data.account.note(
                "--mean0 is in the units analysed, so after --log it is of logarithms."
            )
        return compare_one_mean(data, options.mean0, method=options.method, **common)
    if options.paired is not None:
        _refuse(options, ("control",), "--paired; choose two groups and their order with --groups")
    data = load(options.files, chosen, pair=False)
    if len(data.groups) == 2 and options.control is None:
        return compare_dataset(data, delta0=options.delta0, method=options.method, **common)
    if len(data.groups) > 1:
        case = "--control or with more than two groups; choose two with --groups A B"
        _refuse(options, ("delta0", "method", "levels"), case)
    return compare_several(data, control=options.control, **common)


def _refuse(options: argparse.Namespace, flags: tuple[str, ...], case: str) -> None:
    for flag in flags:
        if getattr(options, flag) not in (None, "auto" if flag == "method" else None):
            raise ValueError(f"--{flag} does not go with {case}")
