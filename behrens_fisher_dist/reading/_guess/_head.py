"""The first rows of a table, and what the lower ones show of each column."""

import statistics
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .._cells import Cell, padded, spelling
from .._names import folded
from .._numbers import is_missing, looks_numeric, rough_value
from .._options import ReadOptions

Row: TypeAlias = list[Cell]


class Head:
    """The first rows, padded to one width.

    `filled` counts each row's cells that are not empty, and `typical` is that count for a usual row
    of data. `numeric` has the columns with more numbers than words, and `asked` the names that the
    user gave.
    """

    def __init__(self, rows: Sequence[Row], options: ReadOptions) -> None:
        width = max(map(len, rows))
        self.widths = [len(row) for row in rows]
        self.rows = [padded(row, width) for row in rows]
        self.filled = [sum(cell != "" for cell in row) for row in rows]
        self.missing = set(map(folded, options.missing))
        self.asked = {folded(name) for name in options.named_columns if not looks_numeric(name)}
        numbered = [i for i, row in enumerate(rows) if any(map(looks_numeric, row))]
        body = numbered[1:] or numbered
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
