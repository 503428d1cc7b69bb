"""Finding the header among the first rows, or that there is none."""

import re
import statistics
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ._cells import Cell, spelling
from ._names import DOUBTFUL_ID_NAME, GROUP_NAME, folded, names_identifier
from ._numbers import is_missing, looks_numeric, rough_value
from ._options import ReadOptions

Row: TypeAlias = list[Cell]

_HEADER_WORD = re.compile(r"names?|type|site|code|date|time|day|year|wavelength|variable|sex")
_MISTYPED_NUMBER = re.compile(r"[<>≤≥~]?\s*[-+−]?[\d.,]+\w?\d*\*?|n\.?d\.?|bdl|<\s*lo[dq]")
# A number this many times its column's range away from the column is not one of its values.
_FAR = 5
_MOST = 0.7


class Header(NamedTuple):
    """Positions among the rows given. The rows between the header and the data are units."""

    row: int | None
    data: int


class _Head:
    """The first rows, and what the lower ones show of each column."""

    def __init__(self, rows: Sequence[Row], options: ReadOptions) -> None:
        width = max(map(len, rows))
        self.widths = [len(row) for row in rows]
        self.rows = [[*row, *[""] * (width - len(row))] for row in rows]
        self.filled = [sum(cell != "" for cell in row) for row in rows]
        self.missing = set(map(folded, options.missing))
        self.asked = {folded(name) for name in options.named_columns if not looks_numeric(name)}
        numbered = [i for i, row in enumerate(rows) if any(map(looks_numeric, row))]
        body = numbered[len(numbered) > 1 :]
        self.typical = statistics.mode(self.filled[i] for i in body[::-1] or range(len(rows)))
        self.numeric = [
            j for j in range(width) if self._is_numeric([self.rows[i][j] for i in body])
        ]

    def _is_numeric(self, cells: Sequence[Cell]) -> bool:
        return sum(map(looks_numeric, cells)) > sum(map(self.is_word, cells))

    def is_word(self, cell: Cell) -> bool:
        if not isinstance(cell, str) or looks_numeric(cell) or folded(cell) in self.missing:
            return False
        return cell == "Na" or not is_missing(cell)  # sodium

    def numbers(self, i: int) -> list[int]:
        """The numeric columns in which row i has a number."""
        return [j for j in self.numeric if looks_numeric(self.rows[i][j])]

    def words(self, i: int) -> list[str]:
        """The text that row i has where numbers belong."""
        return [str(self.rows[i][j]) for j in self.numeric if self.is_word(self.rows[i][j])]

    def below(self, i: int) -> list[Row]:
        """The later rows that have numbers, but for copies of row i."""
        later = (row for row in self.rows[i + 1 :] if row != self.rows[i])
        return [row for row in later if any(map(looks_numeric, row))]

    def labels(self, i: int) -> list[tuple[str, list[str]]]:
        """Each text that row i has in a column of text, with the texts below it."""
        below = self.below(i)
        return [
            (folded(str(cell)), [folded(spelling(row[j])) for row in below if row[j] != ""])
            for j, cell in enumerate(self.rows[i])
            if j not in self.numeric and self.is_word(cell)
        ]

    def label_recurs(self, i: int) -> bool:
        return any(label in below for label, below in self.labels(i))

    def values_below(self, i: int, j: int) -> list[float]:
        values = (rough_value(row[j]) for row in self.rows[i + 1 :] if looks_numeric(row[j]))
        return [value for value in values if np.isfinite(value)]


def find_header(
    rows: Sequence[Row], lines: Sequence[int], options: ReadOptions, source: str
) -> Header:
    """The header of a table whose first rows, empty ones aside, are `rows`."""
    if len(rows) < 2:
        raise ValueError(f"{source} has no rows of data; it needs a header and rows below it")
    head = _Head(rows, options)
    if not head.numeric:
        fullest = max(range(len(rows)), key=head.filled.__getitem__)
        return Header(None, 0) if options.header is False else Header(fullest, fullest + 1)
    first = _first_numbers(head)
    if options.header is False:
        return Header(None, _first_data(head, first))

    row = _fullest_above(head, first)
    near = (
        i for i in range(row or 0, min(first + 10, len(rows) - 1)) if i <= first or head.words(i)
    )
    row = next((i for i in near if _is_named(head, i)), row)
    if row is None:
        if not options.header and not _is_header(head, first, f"{source}, line {lines[first]}"):
            return Header(None, _first_data(head, first))
        row = first
    row = next((i for i in (row + 1, first) if _outranks(head, i, row)), row)
    return Header(row, _after_units(head, row))


def _first_numbers(head: _Head) -> int:
    """The first row with numbers, passing over lines such as "Exported,2024" above a header."""
    numbered = [i for i in range(len(head.rows)) if head.numbers(i)]
    full = (i for i in numbered if head.filled[i] >= head.typical and not head.words(i))
    plain = next(full, numbered[0])
    headers = (
        i
        for i in range(plain)
        if head.filled[i] >= head.typical
        and (len(head.words(i)) == len(head.numeric) or _is_named(head, i))
        and not _is_gap(head, i)
    )
    start = next(headers, 0)
    return next(i for i in numbered if i >= start and not (i < plain and _is_comment(head, i)))


def _is_comment(head: _Head, i: int) -> bool:
    """Whether the row is a "#" line or a sentence, which its delimiter has cut into words."""
    start = str(head.rows[i][0])
    sentence = bool(head.words(i)) and abs(head.widths[i] - head.widths[-1]) > 1
    return head.widths[i] != head.widths[-1] and (
        start[:1] == "#" or start.lower() == "table" or (sentence and not _is_named(head, i))
    )


def _fullest_above(head: _Head, first: int) -> int | None:
    """The best header among the rows above the first numbers."""
    candidates = [
        i
        for i in range(first)
        if head.words(i) and head.filled[i] >= head.typical / 2 and not _is_gap(head, i)
    ]
    fitting = [
        i for i in candidates if head.widths[first] - 1 <= head.widths[i] <= head.widths[first]
    ]
    if head.typical == 1:  # a lone column's header is below any title, and above its units
        bare = [i for i in fitting or candidates if str(head.rows[i][0])[:1] not in "(["]
        return max(bare or candidates, default=None)
    uncommented = [i for i in candidates if not str(head.rows[i][0]).startswith("#")]
    sentences = [i for i in uncommented if i not in fitting]
    best = fitting + [i for i in sentences if not fitting or i > fitting[-1]] or candidates[::-1]
    return max(best, key=head.filled.__getitem__, default=None)


def _is_gap(head: _Head, i: int) -> bool:
    """Whether a row without numbers is an observation all the same, such as "A,n.d.,<0.1"."""
    words = head.words(i)
    if all(_MISTYPED_NUMBER.fullmatch(word.lower()) for word in words):
        return head.label_recurs(i) or any(word[0] in "<>≤≥" for word in words)
    return False


def _is_named(head: _Head, i: int) -> bool:
    """Whether the row has "group" or a name that the user gave, and no row below it has."""
    if head.filled[i] < head.typical - 1:
        return False
    return any(
        name in head.asked | {"group"}
        and all(name != folded(spelling(row[j])) for row in head.below(i))
        for j, name in enumerate(folded(spelling(cell)) for cell in head.rows[i])
    )


def _outranks(head: _Head, i: int, above: int) -> bool:
    """Whether row i, as in "sample,450,550", is the header, and the row `above` only a title."""
    if not above < i < len(head.rows) - 1 or head.filled[i] < head.filled[above]:
        return False
    if _is_named(head, above) or _header_word(head, above) or head.label_recurs(i):
        return False
    if head.filled[i] == head.filled[above]:
        return _header_word(head, i) and not head.numbers(i)
    return _header_word(head, i) or (bool(head.words(i)) and head.widths[above] == 1)


def _header_word(head: _Head, i: int) -> bool:
    return any(
        GROUP_NAME.fullmatch(word)
        or names_identifier(word)
        or DOUBTFUL_ID_NAME.fullmatch(word)
        or _HEADER_WORD.fullmatch(word)
        or word in head.asked
        for word in [*(label for label, _ in head.labels(i)), *map(folded, head.words(i))]
    )


def _is_header(head: _Head, i: int, where: str) -> bool:
    """Whether the first row with numbers names the columns. It is an error if that is open."""
    words, labels = head.words(i), head.labels(i)
    if head.label_recurs(i) and not (words and _header_word(head, i)):
        return False
    if _header_word(head, i) or _counts_columns(head, i):
        return True
    far, naming = _far(head, i), _like_names(head, i)
    if words:
        mistyped = all(_MISTYPED_NUMBER.fullmatch(word.lower()) for word in words)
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


def _counts_columns(head: _Head, i: int) -> bool:
    """Whether the row is 0, 1, 2, as pandas writes it, above rows that are not whole numbers."""
    cells = [spelling(cell) for cell in head.rows[i] if cell != ""]
    counts = any(cells == [str(start + j) for j in range(len(cells))] for start in (0, 1))
    return counts and len(cells) > 2 and sum(_is_fractional(head, i, j) for j in head.numeric) > 1


def _is_fractional(head: _Head, i: int, j: int) -> bool:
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


def _far(head: _Head, i: int) -> bool:
    """Whether half the row's numbers, or more, are unlike their columns."""
    far = []
    for j in head.numbers(i):
        value, below = rough_value(head.rows[i][j]), head.values_below(i, j)
        if len(set(below)) > 1:
            low, high = min(below), max(below)
            reach = _FAR * (high - low) * (1 if len(below) > 5 else 4)
            far.append(not low - reach <= value <= high + reach)
    return any(far) and sum(far) >= len(far) / 2


def _like_names(head: _Head, i: int) -> bool:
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


def _after_units(head: _Head, header: int) -> int:
    row = header + 1
    while row < min(header + 4, len(head.rows) - 1) and _is_units(head, row):
        row += 1
    return row


def _is_units(head: _Head, i: int) -> bool:
    words = head.words(i)
    if not words or head.numbers(i) or head.label_recurs(i):
        return False
    return not any(_MISTYPED_NUMBER.fullmatch(word.lower()) for word in words)


def _first_data(head: _Head, first: int) -> int:
    """The first row of data, counting those just above `first` that lack their numbers."""
    while first and (head.label_recurs(first - 1) or _is_gap(head, first - 1)):
        first -= 1
    return first
