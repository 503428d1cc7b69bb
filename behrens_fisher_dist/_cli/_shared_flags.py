"""The flags that all sub-commands have: how to read the data, and where the results go."""

import argparse
import os
from typing import Any

# The kinds of value that several flags take.
NUMBERS: dict[str, Any] = {"type": float, "nargs": "+", "metavar": "X"}
LEVELS: dict[str, Any] = {"type": float, "nargs": "+", "metavar": "P"}
SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}
COLUMNS: dict[str, Any] = SEVERAL | {"metavar": "COLUMN"}


def add_reading_options(parser: argparse.ArgumentParser, *, any_groups: bool = False) -> None:
    """`any_groups` is for a command that takes more than two independent groups."""
    add = parser.add_argument_group(
        "reading the data", "A column is given by its name, or else by its position from 1."
    ).add_argument
    add("--group", metavar="COLUMN", help="the column that says which group a row is in")
    if any_groups:
        add(
            "--groups",
            nargs="+",
            action=_Groups,
            metavar="NAME",
            help="the groups to compare (default: all); each difference is earlier minus later",
        )
        add(
            "--paired",
            nargs="?",
            const=True,
            metavar="ID",
            help="pair the rows of two groups by this column, or with --wide and no ID by line",
        )
    else:
        add(
            "--groups",
            nargs=2,
            metavar=("A", "B"),
            help="the two groups; the difference is A minus B",
        )
    add("--columns", **COLUMNS, help="the variables (default: all measurements)")
    add("--exclude", **COLUMNS, help="columns to leave out")
    add("--missing", **SEVERAL, metavar="CODE", help="more codes for a missing value, such as -999")
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only these rows; repeat it for more columns, or for more values of one",
    )
    add(
        "--log",
        nargs="*",
        action=_Logarithms,
        metavar="COLUMN",
        help="analyse the natural logarithms of these variables (default: of all)",
    )
    add(
        "--long",
        nargs=3,
        metavar=("ID", "VARIABLE", "VALUE"),
        help="the table has one row for each subject and variable, in these columns",
    )
    add("--wide", action="store_true", help="the groups are side by side, in columns of their own")
    add("--weights", metavar="COLUMN", help="the number of cases that each row stands for")
    add(
        "--range",
        action="append",
        metavar="CELLS",
        help="the cells that hold the table, such as B3:D20; repeat it for one table a group",
    )
    add("--transpose", action="store_true", help="each sample is a column, and each variable a row")
    add("--header", nargs=0, const=True, help="the first row names the columns (default: detected)")
    add("--no-header", nargs=0, const=False, dest="header", help="the first row is data")
    add("--sheet", action="append", help="the sheet of a workbook; repeat it for one a file")
    add("--sheets", **SEVERAL, metavar="SHEET", help="one sheet of a workbook for each group")
    add("--delimiter", help="the character between cells, 'tab' or 'space' (default: detected)")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' (default: detected)")
    add("--encoding", help="the text encoding, such as cp1250 (default: detected)")


def add_output_options(parser: argparse.ArgumentParser) -> Any:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of the report")
    add(
        "--output",
        metavar="FILE",
        help="also save .csv, .json, an .html report, or a .md or .tex table for a paper",
    )
    add("--plot", metavar="FILE", help="draw a picture, as .png, .svg or .pdf")
    return add


def matrix(text: str) -> list[list[float]]:
    try:
        return [[float(x) for x in row.replace(",", " ").split()] for row in text.split(";")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"write a matrix as '5,-3;-3,2'; got {text!r}") from None


class _Groups(argparse.Action):
    """Files may follow the names, as in --groups A B data.csv."""

    def __call__(self, _: Any, options: Any, values: Any, flag: str | None = None) -> None:
        count = len(values)
        while count > 2 and _is_file(values[count - 1]) and values[count - 1] not in options.files:
            count -= 1
        if options.groups not in (None, values[:count]):
            raise argparse.ArgumentError(None, f"{flag} is given twice; give it once")
        options.groups, options.files = values[:count], [*options.files, *values[count:]]


def _is_file(word: str) -> bool:
    return word == "-" or (os.path.exists(word) and not os.path.isdir(word))


class _Logarithms(argparse.Action):
    """Repeats add up, and --log alone means every variable."""

    def __call__(self, _: Any, options: Any, values: Any, flag: str | None = None) -> None:
        options.log = True if options.log is True or not values else [*(options.log or ()), *values]
