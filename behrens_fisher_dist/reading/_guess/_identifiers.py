"""Telling columns of whole numbers that name the rows from those that measure them."""

from collections.abc import Sequence

import numpy as np

from ..._core import Array
from ...inference import frames
from .._account import Account
from .._cells import EXACT_LIMIT, SPELLED_LINES, Column, Kind
from .._names import AMBIGUOUS_ID_NAME, folded, names_groups, names_identifier
from .._numbers import is_missing
from .._table import Table

_HINT = "; name it in --columns to analyse it"
# Measurements are taken to be under this size and to vary by under this share of their mean.
_MEASURED_SIZE, _MEASURED_SPREAD = 1000, 0.35
# So many whole numbers of that size would hardly all differ, were they measurements.
_MANY = 30


def identifier(columns: Sequence[Column], tables: Sequence[Table], account: Account) -> str | None:
    """Why this column, given for each group, looks like labels for the rows, if it does."""
    if any((_finite(column.numbers[:100]) % 1).any() for column in columns):
        return None
    parts = [_finite(column.numbers) for column in columns]
    numbers, first = np.concatenate(parts), columns[0]
    if not numbers.size or (numbers != np.round(numbers)).any():
        return None
    separate = len({table.source for table in tables}) > 1
    constant = all(len(part) > 1 and np.ptp(part) == 0 for part in parts)
    if constant and (names_groups(first.name) or (separate and np.ptp(numbers))):
        return "the same throughout each group, like a group's code"
    unnamed = tables[0].headed and not first.name and first.position == 1
    if names_identifier(first.name) or unnamed:
        return "looks like an identifier" + _HINT
    # The values of a frequency table may well count up.
    if tables[0].weights is None and (
        _counts_rows(numbers)
        or all(counts_up(column.numbers) for column in columns)
        or (separate and all(map(_counts_rows, parts)))
    ):
        return "looks like row numbers" + _HINT
    if texts := _codes_as_text(columns, tables):
        return f"text of digits, such as {texts[0]!r}" + _HINT
    if AMBIGUOUS_ID_NAME.fullmatch(folded(first.name)):
        if _values_identify(first, parts, tables[0].source):
            return "looks like an identifier" + _HINT
        account.warn(f"Column {first.title} was analysed; if it is an identifier, --exclude it.")
    return None


def _finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def _counts_rows(numbers: Array) -> bool:
    """Whether the numbers are consecutive, in any order."""
    return len(numbers) >= 5 and np.ptp(numbers) == len(numbers) - 1 == len(np.unique(numbers)) - 1


def counts_up(values: Array) -> bool:
    """Whether each value is one more than the last."""
    if len(values) < 3 or not np.isfinite(values[:3]).all() or values[1] != values[0] + 1:
        return False
    return bool(np.isfinite(values).all() and (np.diff(values) == 1).all())


def _codes_as_text(columns: Sequence[Column], tables: Sequence[Table]) -> list[str]:
    """The column's first texts, if they are digits that no one would write for a quantity.

    They are so if a frame stores them as text, if they are like 007, or if no float can hold them.
    """
    starts = [
        c.take(np.flatnonzero(t.lines <= SPELLED_LINES))
        for c, t in zip(columns, tables, strict=True)
    ]
    numbers = [_finite(column.numbers) for column in starts]
    count = sum(map(len, numbers))
    each = [[text for text in c.used_texts() if not is_missing(text)] for c in starts]
    texts = [text for some in each for text in some]
    if not texts or columns[0].unit or not all(map(frames.is_code, texts)):
        return []
    if any(((c.codes < 0) & c.filled()).any() for c in starts):
        return []
    if columns[0].kind is Kind.TEXT and len(texts) >= min(count, 2):
        return texts
    padded = len(set(map(len, texts))) == 1 and len(texts[0]) > 2 and min(texts)[0] == "0"
    huge = np.concatenate(numbers).min(initial=np.inf) >= EXACT_LIMIT
    return texts if huge or (padded and len(texts) == count) else []


def _values_identify(column: Column, parts: Sequence[Array], source: str) -> bool:
    """For a column called ID, NO or the like, whose name alone is not enough."""
    if all((np.diff(part) >= 0).all() for part in parts):
        rising = all((np.diff(part) > 0).all() for part in parts)
        if rising or column.name != "NO":
            return True
    if column.name == "NO":
        return False
    numbers = np.concatenate(parts)
    counts = [np.unique(part, return_counts=True)[1] for part in parts]
    repeats = len(numbers) - sum(map(len, counts))
    if repeats:
        balanced = all(len(times) > 2 and times.min() == times.max() > 1 for times in counts)
        return balanced or (len(numbers) >= _MANY and repeats <= len(numbers) / 20)
    same = all(set(part) == set(parts[0]) for part in parts[1:]) and len(parts) > 1
    measured = numbers.max() < _MEASURED_SIZE and numbers.std() < _MEASURED_SPREAD * numbers.mean()
    if same or not measured or len(numbers) >= _MANY or column.name not in ("ID", "index", "Index"):
        return True
    if column.position == 1:
        raise ValueError(
            f"column {column.title} of {source} could be an identifier or a measurement; leave it "
            f"out with --exclude {column.title}, or name it among --columns"
        )
    return False
