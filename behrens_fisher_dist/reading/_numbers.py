"""Text as numbers: decimal marks, digit groups, percentages, and the spellings of missing."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from .._core import Array
from ._cells import SPELLED_LINES, Cell, Column
from ._names import folded

_WORDS = "na n/a n.a. nan -nan #n/a #na <na> null none nil missing \\n . .. ... - -- – — ?"
_SHEET_ERRORS = "#div/0! #value! #ref! #name? #num! #null! #spill! #calc! #wert! #zahl! #nv"
_MISSING = {"", *_WORDS.split(), *_SHEET_ERRORS.split()}

# The value of a cell that is neither a number nor missing.
TEXT = math.inf
# The text that stands for a workbook's formula whose result was never stored.
UNSAVED = "=(no stored value)"
_FEW_LABELS = 10

_ANY_NUMBER = re.compile(
    r"[-+−]?(\d+([.,' \u00a0\u202f]\d{3})*([.,]\d*)?|[.,]\d+)([eE][-+−]?\d+)?(\s?%)?"
)
_TWO_READINGS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,'’ \u00a0\u202f\u2009])\d{3}(\1\d{3})*(\.\d*)?")
_WITH_UNIT = re.compile(r"([$€£]?) ?([-+−]?[\d.,]*\d)\s?((?:°?[^\W\d_][\w/·^.-]{0,11}|[°‰$€£])?)")
_MISTYPED_NUMBER = re.compile(r"[<>≤≥~]?\s*[-+−]?[\d.,]+\w?\d*\*?|n\.?d\.?|bdl|<\s*lo[dq]")
_SWAP_MARKS = str.maketrans(",.", ".,")


def looks_numeric(cell: Cell) -> bool:
    """Whether the cell is a number under some decimal mark."""
    return not isinstance(cell, str) or cell == UNSAVED or bool(_ANY_NUMBER.fullmatch(cell.strip()))


def split_unit(text: str) -> tuple[str, str]:
    """As in "37.3 mm", the number and its unit; or else the text, and no unit."""
    found = _WITH_UNIT.fullmatch(text)
    if not found or looks_numeric(text) or not looks_numeric(found[2]):
        return text, ""
    return found[2], found[1] + found[3]


def without_unit(column: Column, missing: Sequence[str], measured: bool) -> Column:
    """The column without its unit, if every cell is a number with the same one.

    Unless it is known to be `measured`, a few values that repeat are left as labels, like doses.
    """
    start = column.take(slice(SPELLED_LINES))
    if not any(split_unit(text)[1] for text in start.used_texts()[:_FEW_LABELS]):
        return column
    codes = set(map(folded, missing))
    texts = [t for t in column.used_texts() if not is_missing(t) and folded(t) not in codes]
    units = {split_unit(text)[1] for text in texts}
    if len(units) != 1 or "" in units or column.has_numbers():
        return column
    if not measured and len(texts) <= min(_FEW_LABELS, column.filled().sum() / 2):
        return column
    return replace(column, texts=[split_unit(text)[0] for text in column.texts], unit=units.pop())


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_mistyped(text: str) -> bool:
    """Whether the text stands where a number was meant, as 1.2.3, <0.1 and n.d. do."""
    return bool(_MISTYPED_NUMBER.fullmatch(text.lower()))


def has_two_readings(text: str) -> bool:
    """Whether the text is like 1,234 or 1.234, whose mark could be a decimal or a group's."""
    return bool(_TWO_READINGS.fullmatch(text))


def two_readings(text: str) -> str:
    return (
        f"{text!r} could be a decimal or a number of thousands; "
        "name the file's decimal mark with --decimal . or --decimal ,"
    )


def decimal_votes(texts: Iterable[str]) -> dict[str, int]:
    """For each decimal mark, how many of the texts are numbers with that mark alone."""
    telling = [t for t in texts if ("." in t or "," in t) and not has_two_readings(t)]
    return {mark: sum(math.isfinite(parse(text, mark)) for text in telling) for mark in ".,"}


def rough_value(cell: Cell) -> float:
    """The cell's number before the decimal mark is known, or NaN."""
    if not isinstance(cell, str):
        return cell
    return next((value for mark in ".," if math.isfinite(value := parse(cell, mark))), math.nan)


def with_numbers(column: Column, decimal: str, stated: bool, missing: Sequence[str]) -> Column:
    """The column with each text's value in `numbers`, and NaN for the codes in `missing`."""
    numbers = column.numbers
    if column.texts:
        codes = set(map(folded, missing))
        values = [
            math.nan if codes and folded(text) in codes else parse(text, decimal, stated)
            for text in column.texts
        ]
        numbers = _with_texts(column, np.array(values))
    if (numbers == -math.inf).any():
        numbers = np.where(np.isinf(numbers), TEXT, numbers)
    for code in missing:
        value = parse(code, decimal, stated)
        value = value if math.isfinite(value) else rough_value(code)
        with np.errstate(over="ignore"):
            coded = (numbers == value) | (numbers == float(np.float32(value)))
        column = _as_texts(column, coded & (column.codes < 0))
        numbers = np.where(coded, math.nan, numbers)
    return replace(column, numbers=numbers)


def _as_texts(column: Column, rows: Array) -> Column:
    """The typed numbers of these rows as text, so that they are still labels once they are NaN."""
    if not rows.any():
        return column
    values, inverse = np.unique(column.numbers[rows], return_inverse=True)
    codes = column.codes.astype(np.int32)
    codes[rows] = len(column.texts) + inverse
    return replace(column, codes=codes, texts=[*column.texts, *map(column.spell, values.tolist())])


def _with_texts(column: Column, values: Array) -> Array:
    """The column's numbers with its texts' `values`. Two usual cases need no more memory."""
    written = column.codes >= 0
    if not written.any():
        return column.numbers
    if written.all() and (values == TEXT).all():
        return np.broadcast_to(TEXT, len(written))
    numbers = column.numbers.copy()
    numbers[written] = values[column.codes[written]]
    return numbers


def parse(text: str, decimal: str, stated: bool = False) -> float:
    """The text's number, NaN if it is missing, or TEXT. 42% is 42.

    Thousands like 1,234 are read as such only if the user `stated` the decimal mark, because the
    same cell could be a mistyped 1.234.
    """
    if decimal == "." and _PLAIN.fullmatch(text):  # the usual case, for speed
        return TEXT if math.isinf(value := float(text)) else value
    text = text.strip().strip("\u200b\ufeff")
    if is_missing(text):
        return math.nan
    if text[0].isalpha():
        return TEXT
    text = text.replace("−", "-").replace("–", "-").removesuffix("%").rstrip()
    if decimal == ",":
        text = text.translate(_SWAP_MARKS)
    if _PLAIN.fullmatch(text):
        return TEXT if math.isinf(value := float(text)) else value
    grouped = _GROUPED.fullmatch(text)
    if grouped and (stated or not has_two_readings(text)):
        return float(text.replace(grouped[1], ""))
    return TEXT
