"""Typed cells, which every source yields: a number that came typed never passes through text."""

import decimal
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

import numpy as np

from .._core import Array

Cell: TypeAlias = str | float  # "" is an empty cell


@dataclass(frozen=True)
class Column:
    """Cell i is `texts[codes[i]]`; where the code is −1 it is `numbers[i]`, and NaN is empty.

    Once the numbers are read, `numbers` also has each text's value. `kind` is "text" or
    "category" where the source declares that, and `value_labels` are SPSS's or Stata's.
    `lines` and `origin` say where its cells were in the file, if they have been moved.
    """

    numbers: Array
    codes: Array
    texts: Sequence[str] = ()
    name: str = ""
    position: int = 0
    kind: str = ""
    value_labels: Mapping[float, str] = field(default_factory=dict)
    lines: Array | None = None
    origin: str = ""

    @property
    def title(self) -> str:
        return self.name or f"column {self.position}"

    def cell(self, row: int) -> Cell:
        if self.codes[row] >= 0:
            return str(self.texts[self.codes[row]])
        return "" if math.isnan(self.numbers[row]) else float(self.numbers[row])

    def filled(self) -> Array:
        return (self.codes >= 0) | ~np.isnan(self.numbers)

    def used_texts(self) -> list[str]:
        """The distinct texts that some cell has."""
        if not self.texts:
            return []
        counts = np.bincount(self.codes + 1, minlength=len(self.texts) + 1)
        return [self.texts[code] for code in np.flatnonzero(counts[1:]).tolist()]

    def take(self, rows: Array | slice) -> Self:
        lines = None if self.lines is None else self.lines[rows]
        values = self.numbers[rows]
        codes = self.codes[rows] if self.texts else _no_codes(len(values))
        return replace(self, numbers=values, codes=codes, lines=lines)


@dataclass(frozen=True)
class Grid:
    """A file's or sheet's cells, before anything is known of their layout.

    `label` names it as a group, and `headed` says that the columns came with their names. A text
    file also has its `delimiter`, the number of cells on each line (`widths`), and the `decimal`
    mark if some cells were already read with it.
    """

    source: str
    label: str
    lines: Array
    columns: list[Column]
    headed: bool = False
    delimiter: str = ""
    widths: Array | None = None
    decimal: str | None = None

    def row(self, row: int) -> list[Cell]:
        width = len(self.columns) if self.widths is None else self.widths[row]
        return [column.cell(row) for column in self.columns[:width]]

    def take(self, rows: Array | slice) -> Self:
        return replace(
            self,
            lines=self.lines[rows],
            columns=[column.take(rows) for column in self.columns],
            widths=None if self.widths is None else self.widths[rows],
        )


def number_column(values: Array) -> Column:
    return Column(np.asarray(values, np.float64), _no_codes(len(values)))


def _no_codes(count: int) -> Array:
    return np.broadcast_to(np.int32(-1), count)  # takes no memory


def coded_column(codes: Array, texts: Iterable[str]) -> Column:
    """A column of text from codes into `texts`, which may repeat, be padded or be blank."""
    index: dict[str, int] = {}
    stripped = (text.strip() for text in texts)
    recoded = [index.setdefault(text, len(index)) if text else -1 for text in stripped]
    return Column(
        np.broadcast_to(np.nan, len(codes)), np.array([*recoded, -1], np.int32)[codes], [*index]
    )


def text_column(cells: Sequence[str]) -> Column:
    index = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return coded_column(np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)), index)


def mixed_column(cells: Sequence[Any]) -> Column:
    """A column of Python values. Dates, truth values and the like are text, and None is empty."""
    kinds = set(map(type, cells))
    if kinds <= {str}:
        return text_column(cells)
    numeric = {kind for kind in kinds - {bool} if issubclass(kind, numbers.Real | decimal.Decimal)}
    texts = ["" if cell is None or type(cell) in numeric else str(cell) for cell in cells]
    values = [float(cell) if type(cell) in numeric else math.nan for cell in cells]
    return replace(text_column(texts), numbers=np.array(values, np.float64))


def joined(parts: Sequence[Column]) -> Column:
    """The parts, one below the other."""
    index: dict[str, int] = {}
    recoded = [[index.setdefault(text, len(index)) for text in part.texts] for part in parts]
    kind = np.min_scalar_type(-len(index) - 2)  # signed, with room for a code plus one
    codes = np.concatenate(
        [
            np.array([*own, -1], kind)[part.codes] if own else np.full(len(part.codes), -1, kind)
            for own, part in zip(recoded, parts, strict=True)
        ]
    )
    if all(np.isnan(part.numbers).all() for part in parts):
        return Column(np.broadcast_to(np.nan, len(codes)), codes, [*index])
    return Column(np.concatenate([part.numbers for part in parts]), codes, [*index])


def spelling(cell: Cell) -> str:
    """A cell as a name or in a message."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
