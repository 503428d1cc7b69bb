"""Cells as numbers: decimal marks, digit groups, and the spellings of missing."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from .._core import Array

# Spellings that are never a name, so they mean missing in the group column too.
BLANKS = frozenset(
    ("", "na", "n/a", "n.a.", "nan", "#n/a", "<na>", "null", ".", "-", "--", "–", "—", "?")
)
_MISSING = BLANKS | {"none", "missing", "nil", "#na", "#null!", "\\n", "..", "...", "-nan"}

# What `parse` gives for a cell that is neither a number nor missing.
TEXT = math.inf

_ANY_NUMBER = re.compile(r"[-+−]?(\d+([.,' \u00a0\u202f]\d{3})*([.,]\d*)?|[.,]\d+)([eE][-+−]?\d+)?")
_TWO_READINGS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,'’ \u00a0\u202f\u2009])\d{3}(\1\d{3})*(\.\d*)?")
_SWAP_MARKS = str.maketrans(",.", ".,")


def looks_numeric(cell: str) -> bool:
    return bool(_ANY_NUMBER.fullmatch(cell.strip()))


def has_two_readings(cell: str) -> bool:
    """Whether the cell is like 1,234 or 1.234, whose mark could be a decimal or a group's."""
    return bool(_TWO_READINGS.fullmatch(cell.strip()))


def guess_decimal(cells: Iterable[tuple[int, str]], delimiter: str, source: str) -> str:
    """The decimal mark of numbered cells. It is an error if they could be read either way."""
    votes = {".": 0, ",": 0}
    unsure: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        if has_two_readings(cell):
            unsure.setdefault(cell.strip()[-4], (line, cell.strip()))
        elif "." in cell or "," in cell:
            for mark in votes:
                votes[mark] += math.isfinite(_parse_cell(cell, mark, False))
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    # Semicolons go with decimal commas, and every other delimiter with decimal points.
    usual, other = (",", ".") if delimiter == ";" else (".", ",")
    if other in unsure:
        line, cell = unsure[other]
        raise ValueError(f"{source}, line {line}: {two_readings(cell)}")
    return usual if unsure else "."


def two_readings(cell: str) -> str:
    return (
        f"{cell!r} could be a decimal or a number of thousands; "
        "name the file's decimal mark with --decimal . or --decimal ,"
    )


def parse(cells: Sequence[str], decimal: str, stated: bool) -> Array:
    """Each cell's number, NaN if it is missing, or TEXT.

    Thousands like 1,234 are read as such only if the user `stated` the decimal mark, because the
    same cell could be a mistyped 1.234.
    """
    joined = "\n".join(cells)
    if "_" not in joined and not (decimal == "," and "." in joined):
        plain = cells if decimal == "." else joined.replace(",", ".").split("\n")
        try:
            values = np.fromiter(map(float, plain), np.float64)
        except ValueError:
            pass
        else:
            if len(values) == len(cells):
                values[np.isinf(values)] = TEXT
                return values
    known = {cell: _parse_cell(cell, decimal, stated) for cell in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))


def _parse_cell(cell: str, decimal: str, stated: bool) -> float:
    text = cell.strip().strip("\u200b\ufeff")
    if text.lower() in _MISSING:
        return math.nan
    text = text.replace("−", "-").replace("–", "-")
    if decimal == ",":
        text = text.translate(_SWAP_MARKS)
    if _PLAIN.fullmatch(text):
        return TEXT if math.isinf(value := float(text)) else value
    grouped = _GROUPED.fullmatch(text)
    if grouped and (stated or not has_two_readings(text)):
        return float(text.replace(grouped[1], ""))
    return TEXT
