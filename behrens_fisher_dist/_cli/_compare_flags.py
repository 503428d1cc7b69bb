"""The flags of behrens-fisher compare."""

from typing import Any

from ._shared_flags import (
    COLUMNS,
    LEVELS,
    NUMBERS,
    SEVERAL,
    add_output_options,
    add_reading_options,
)

# Copies, since the packages that define these are slow to import. A test keeps them equal.
METHODS = ("auto", "quadrature", "qmc", "monte-carlo")
TEST_NAMES = (
    "hotelling",
    "chi2",
    "james",
    "yao",
    "johansen",
    "johansen-variant",
    "nel-van-der-merwe",
    "krishnamoorthy-yu",
    "yanagihara-yuan",
    "oyeyemi-adebayo",
    "nel-van-der-merwe-h",
    "bartlett",
    "modified-bartlett",
    "gamage",
    "bootstrap",
    "parametric-bootstrap",
)
ONE_WAY_TESTS = ("zhang", "johansen", "james", "chi2", "parametric-bootstrap")


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="compare the means of two or more groups",
        description="Compare the means of two or more groups, of paired rows, or of one group with "
        "a known mean: whether they differ, in which variables, and by how much.",
    )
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
    add_reading_options(parser, any_groups=True)

    add = parser.add_argument_group("the analysis").add_argument
    add("--control", metavar="NAME", help="compare each other group with this one only")
    add("--mean0", **NUMBERS, help="compare one group with this known mean: one number a variable")
    add(
        "--prior",
        help="answer by this prior's credible region, and not by the matched region: jeffreys, "
        "geisser-cornfield, power:EXPONENT, one a group as A/B, or for one variable ghosh-kim",
    )
    add("--prob", type=float, default=0.95, help="the level of the region (default: 0.95)")
    add("--delta0", **NUMBERS, help="the difference to test (default: zero)")
    add(
        "--matched",
        action="store_true",
        help="make the region of --full and --json the matched one, which gives the answer anyway",
    )
    add(
        "--margin",
        **NUMBERS,
        help="the largest difference that would not matter: one number, or one a variable",
    )
    add(
        "--tests",
        **SEVERAL,
        metavar="NAME",
        help=f"the classical tests to show: default, all, or some of {', '.join(TEST_NAMES)}. "
        f"Several groups have {', '.join(ONE_WAY_TESTS)}; paired rows and one group have "
        "hotelling and bootstrap",
    )
    add("--method", choices=METHODS, default="auto", help="how the region is computed")
    add("--draws", type=int, help="the number of points for qmc or monte-carlo, or of resamples")
    add("--seed", type=int, help="the seed for qmc, monte-carlo or a bootstrap")

    add(
        "--incomplete",
        choices=("drop", "model"),
        default="drop",
        help="leave out rows with gaps, or use the values that they have (default: drop)",
    )
    add("--robust", action="store_true", help="allow heavy tails, and weigh wild rows down")
    _add_design_options(parser)

    add = add_output_options(parser)
    add("--full", action="store_true", help="add the regions, effect sizes, checks and tests")
    add(
        "--levels",
        **LEVELS,
        help="the levels of the credible regions that are drawn (default: --prob)",
    )


def _add_design_options(parser: Any) -> None:
    add = parser.add_argument_group("contrasts, factors and covariates").add_argument
    add(
        "--contrast",
        nargs="+",
        action="append",
        metavar="WEIGHTS",
        help="test a weighted sum of the groups: text such as 'high - (low + control)/2', or one "
        "number a group; repeat it to test several together",
    )
    add(
        "--within",
        nargs="+",
        action="append",
        metavar="WEIGHTS",
        help="for --contrast, a combination of the variables written likewise, or 'differences'",
    )
    add("--factors", **COLUMNS, help="test the effects of up to three factors")
    add("--repeated", action="store_true", help="the variables are occasions of one measurement")
    add(
        "--trend",
        nargs="?",
        const=True,
        metavar="FACTOR[=X,X,...]",
        help="also test a linear trend over this factor or 'occasion', at these values of its "
        "levels (default: the numbers in their labels)",
    )
    add("--covariates", **COLUMNS, help="adjust for these, by each group's slopes")
    add(
        "--at",
        **SEVERAL,
        metavar="[COLUMN=]X",
        help="the covariates' values at which to compare (default: their means)",
    )
