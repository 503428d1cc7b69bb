"""The flags that say how to read the data."""

import argparse
import dataclasses
from typing import Any

from ..reading import Dataset, ReadOptions, load, read_options


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading the data", "A column is given by its name, or else by its position from 1."
    ).add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--group", metavar="COLUMN", help="the column that says which group a row is in")
    add("--groups", nargs=2, metavar=("A", "B"), help="the two groups; the difference is A minus B")
    add("--columns", **several, metavar="COLUMN", help="the variables (default: all measurements)")
    add("--exclude", **several, metavar="COLUMN", help="columns to leave out")
    add("--missing", **several, metavar="CODE", help="more codes for a missing value, such as -999")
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
    add("--header", nargs=0, const=True, help="the first row names the columns (default: detected)")
    add("--no-header", nargs=0, const=False, dest="header", help="the first row is data")
    add("--sheet", action="append", help="the sheet of a workbook; repeat it for one a file")
    add("--sheets", **several, metavar="SHEET", help="one sheet of a workbook for each group")
    add("--delimiter", help="the character between cells, 'tab' or 'space' (default: detected)")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' (default: detected)")
    add("--encoding", help="the text encoding, such as cp1250 (default: detected)")


def read_groups(options: argparse.Namespace) -> Dataset:
    names = ["sheet", *(field.name for field in dataclasses.fields(ReadOptions))]
    return load(options.files, read_options(**{name: getattr(options, name) for name in names}))


class _Logarithms(argparse.Action):
    """Repeats add up, and --log alone means every variable."""

    def __call__(self, _: Any, options: Any, values: Any, flag: str | None = None) -> None:
        options.log = True if options.log is True or not values else [*(options.log or ()), *values]
