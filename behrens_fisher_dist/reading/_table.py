"""A table whose layout is known: named columns of equal length, with their numbers read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._core import Array
from .._report import listing
from ._cells import Column, Kind
from ._names import matches, require_once


@dataclass(frozen=True)
class Table:
    """`label` names it as a group. `assumed` says that nothing proved its decimal mark."""

    source: str
    label: str
    lines: Array
    columns: list[Column]
    headed: bool
    assumed: bool = False
    unit: str = "line"

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self.columns]

    @property
    def weights(self) -> Column | None:
        return next((column for column in self.columns if column.kind is Kind.WEIGHT), None)

    def locate(self, wanted: str) -> int | None:
        """The column of that name, or else at that position in the file."""
        found = self._matches(wanted)
        if len(found) > 1:
            raise ValueError(
                f"{self.source} has more than one column named {wanted!r}; rename one of them"
            )
        return found[0] if found else None

    def find(self, wanted: str) -> int:
        """As `locate`, but it is an error if there is none."""
        found = self.locate(wanted)
        if found is None:
            message = f"{self.source} has no column {wanted!r}; it has: {listing(self.titles)}"
            if not self.headed:
                message += "; its first row was taken as data, not as a header (see --header)"
            raise ValueError(message)
        return found

    def find_all(self, wanted: Sequence[str], what: str = "column") -> list[int]:
        """As `find`, and it is an error if two names are of one column."""
        found = [self.find(name) for name in wanted]
        require_once(found, wanted, what)
        return found

    def located(self, wanted: Iterable[str]) -> set[int]:
        """All the columns that have one of these names, or else positions."""
        return {j for name in wanted for j in self._matches(name)}

    def _matches(self, wanted: str) -> list[int]:
        if found := matches(wanted, self.titles):
            return found
        # A column that was made here has the position 0.
        return [j for j, c in enumerate(self.columns) if c.position and str(c.position) == wanted]

    def place(self, column: Column, row: int) -> str:
        """Where a cell is, for a message."""
        line = (self.lines if column.lines is None else column.lines)[row]
        name = column.origin or column.name or column.position
        across = "row" if self.unit == "column" else "column"  # as it was before --transpose
        return f"{self.source}, {self.unit} {line}, {across} {name}"

    def rows_with_numbers(self, but: int | None = None) -> Array:
        """Which rows have a number, outside the column `but`."""
        found = np.zeros(len(self.lines), bool)
        for j, column in enumerate(self.columns):
            if j != but:
                found |= np.isfinite(column.numbers)
        return found

    def without(self, j: int) -> Self:
        return replace(self, columns=self.columns[:j] + self.columns[j + 1 :])

    def take(self, rows: Array | slice) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = slice(None) if rows.all() else np.flatnonzero(rows)
        return replace(self, lines=self.lines[rows], columns=[c.take(rows) for c in self.columns])
