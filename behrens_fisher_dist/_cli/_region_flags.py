"""The flags of behrens-fisher region."""

from typing import Any

from ._shared_flags import COLUMNS, LEVELS, NUMBERS


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "region",
        help="find the HPD region of any posterior, from its draws",
        description="Find the smallest region that holds a given share of a posterior, from draws "
        "of up to four of its variables. The region may be curved, and may have parts and holes.",
    )
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a row for each draw, in one file or one a chain: CSV (CmdStan's too) or other text, "
        "Parquet, NumPy's .npy, ArviZ's netCDF, or - for standard input",
    )
    add = parser.add_argument_group("the region").add_argument
    add(
        "--columns",
        **COLUMNS,
        help="the variables, by name or by position from 1; theta stands for theta.1, theta.2, ... "
        "(default: all but the sampler's own, such as lp__ and chain)",
    )
    add("--exclude", **COLUMNS, help="columns to leave out")
    add("--weights", metavar="COLUMN", help="the column that has each draw's weight")
    add("--prob", type=float, default=0.95, help="the mass inside the region (default: 0.95)")
    add("--point", **NUMBERS, help="a point to judge: one number a variable")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of the report")
    add("--output", metavar="FILE", help="also save that object, as .json")
    add(
        "--plot",
        nargs="?",
        const="region.png",
        metavar="FILE",
        help="draw a picture, as .png, .svg or .pdf (default: region.png)",
    )
    add("--levels", **LEVELS, help="the levels drawn (default: --prob)")
