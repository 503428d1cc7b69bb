"""Whether a first row with numbers in it is a header, as sample,450,550 is, or data."""

import re
from collections.abc import Sequence

import numpy as np

from .._cells import spelling
from .._names import folded, may_name_identifier, names_groups
from .._numbers import is_mistyped, rough_value
from ._head import Head

_HEADER_WORD = re.compile(r"names?|type|site|code|date|time|day|year|wavelength|variable|sex")
# A number this many times its column's range away from the column is not one of its values.
_FAR = 5
_MOST = 0.7


def header_word(head: Head, i: int) -> bool:
    """Whether row i has a usual name of a column, or one that the user gave."""
    return any(
        names_groups(word)
        or may_name_identifier(word)
        or _HEADER_WORD.fullmatch(word)
        or word in head.asked
        for word in [*(label for label, _ in head.labels(i)), *map(folded, head.words(i))]
    )


def is_header(head: Head, i: int, where: str) -> bool:
    """Whether the first row with numbers names the columns. It is an error if that is open."""
    words, labels = head.words(i), head.labels(i)
    if head.label_recurs(i) and not (words and header_word(head, i)):
        return False
    if header_word(head, i) or _counts_columns(head, i):
        return True
    far, naming = _far(head, i), _like_names(head, i)
    if words:
        mistyped = all(map(is_mistyped, words))
        if not mistyped and (far or naming or len(words) > len(head.numbers(i))):
            return True
        raise open_question(where)
    if any(_shape(label) in map(_shape, below) for label, below in labels):
        return False
    # A label unlike those below it, which repeat or follow a pattern; or none above row names.
    apart = any(len(set(map(_shape, below))) <= len(below) / 2 for _, below in labels)
    corner = head.rows[i][0] == "" and all(row[0] != "" for row in head.rows[i + 1 :])
    if ((far or naming) and (apart or corner)) or (far and naming and labels):
        return True
    if far or naming or apart or corner:
        raise open_question(where)
    return False


def _counts_columns(head: Head, i: int) -> bool:
    """Whether the row is 0, 1, 2, as pandas writes it, above rows that are not whole numbers."""
    cells = [spelling(cell) for cell in head.rows[i] if cell != ""]
    counts = any(cells == [str(start + j) for j in range(len(cells))] for start in (0, 1))
    return counts and len(cells) > 2 and sum(_is_fractional(head, i, j) for j in head.numeric) > 1


def _is_fractional(head: Head, i: int, j: int) -> bool:
    return _share_off(head.values_below(i, j), 1) > _MOST


def _share_off(values: Sequence[float], step: int) -> float:
    """The share of the values that are no multiples of `step`."""
    return sum(value % step != 0 for value in values) / max(len(values), 1)


def open_question(where: str) -> ValueError:
    return ValueError(
        f"{where}: this row could be a header or data; say which with --header or --no-header"
    )


def _shape(label: str) -> str:
    return re.sub(r"\d+", "0", label)


def _far(head: Head, i: int) -> bool:
    """Whether half the row's numbers, or more, are unlike their columns."""
    far = []
    for j in head.numbers(i):
        value, below = rough_value(head.rows[i][j]), head.values_below(i, j)
        if len(set(below)) > 1:
            low, high = min(below), max(below)
            margin = _FAR * (high - low) * (1 if len(below) > 5 else 4)
            far.append(not low - margin <= value <= high + margin)
    return any(far) and sum(far) >= len(far) / 2


def _like_names(head: Head, i: int) -> bool:
    """Whether the numbers are like 1, 2, 3 or 2019, 2020 or 450, 550, and those below are not."""
    columns = head.numbers(i)
    values = np.array([rough_value(head.rows[i][j]) for j in columns])
    steps = np.diff(values)
    if len(values) < 2 or (values % 1).any() or (steps <= 0).any():
        return False
    if any(re.search("[.,]", spelling(head.rows[i][j])) for j in columns):
        return False
    even = (steps == steps[0]).all()
    years = even and values[0] >= 1900 and values[-1] <= 2100 and steps[0] <= 10
    counting = even and len(values) > 2 and steps[0] == 1 and values[0] in (0, 1)
    tens = not (values % 10).any() and values[0] >= 100
    tens &= all(_share_off(head.values_below(i, j), 10) > _MOST for j in columns)
    return bool(years or counting or tens or sum(_is_fractional(head, i, j) for j in columns) > 1)
