"""Typed cells, which every source yields: a number that came typed never passes through text."""

import decimal
import enum
import math
import numbers
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

import numpy as np

from .._core import Array
from ..inference import frames

Cell: TypeAlias = str | float  # "" is an empty cell

EXACT_LIMIT = frames.EXACT_LIMIT
# So many lines of a text file always keep their spelling. A guess that depends on how numbers are
# spelled may look no further, or it would change with the size of the file.
SPELLED_LINES = 1000
# A column with no more values than this may be taken for groups, so it keeps its spelling too.
MOST_LEVELS = 50


class Kind(enum.Enum):
    """What is known of a column, from its source or from the options, whatever its cells are."""

    UNKNOWN = enum.auto()
    TEXT = enum.auto()
    CATEGORY = enum.auto()
    DATE = enum.auto()
    MEASUREMENT = enum.auto()
    SUBJECT = enum.auto()  # the identifier of --long
    WEIGHT = enum.auto()
    FILES_WEIGHT = enum.auto()  # a file's own weights, which the user has set aside
    UNGROUPED = enum.auto()  # numbers in a wide table that belong to none of the groups
    ABSENT = enum.auto()  # a stand-in for a column that only other groups have


def spelling(cell: Cell) -> str:
    """A cell as a name or in a message. A single-precision 0.1 is 0.1, not 0.10000000149."""
    if isinstance(cell, str):
        return cell
    text = repr(cell).removesuffix(".0")
    if len(text.strip("-0.")) > 14 and abs(cell) < 2**24 and float(np.float32(cell)) == cell:
        return str(np.float32(cell))
    return text


@dataclass(frozen=True, eq=False)
class Column:
    """Cell i is `texts[codes[i]]`; where the code is −1 it is `numbers[i]`, and NaN is empty.

    Once the numbers are read, `numbers` also has each text's value. As a label, a number is written
    by `spell`, and then replaced by its entry in `value_labels` (SPSS's or Stata's). `unit` was
    taken off every cell. `lines` and `origin` say where the cells were, if they have moved.
    A column is equal only to itself.
    """

    numbers: Array
    codes: Array
    texts: Sequence[str] = ()
    name: str = ""
    position: int = 0
    kind: Kind = Kind.UNKNOWN
    spell: Callable[[float], str] = field(default_factory=lambda: spelling)
    value_labels: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    lines: Array | None = None
    origin: str = ""

    @property
    def title(self) -> str:
        return self.name or f"column {self.position}"

    @property
    def argument(self) -> str:
        """What to type after a flag to name this column."""
        return shlex.quote(self.name or str(self.position))

    def cell(self, row: int) -> Cell:
        if self.codes[row] >= 0:
            return str(self.texts[self.codes[row]])
        return "" if math.isnan(self.numbers[row]) else float(self.numbers[row])

    def written(self, row: int) -> str:
        """The cell as a name or in a message."""
        return spelling(self.cell(row))

    def has_numbers(self) -> bool:
        return bool(np.isfinite(self.numbers).any())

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


def empty_column(count: int) -> Column:
    return number_column(np.full(count, np.nan))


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
    """A column of Python values. Dates, truth values and the like are text, and None is empty.

    So are whole numbers too large for a float to tell apart, which may be labels.
    """
    kinds = set(map(type, cells))
    if kinds <= {str}:
        return text_column(cells)
    numeric = {kind for kind in kinds - {bool} if issubclass(kind, numbers.Real | decimal.Decimal)}
    if exact := {kind for kind in numeric if issubclass(kind, numbers.Integral | decimal.Decimal)}:
        cells = [str(c) if type(c) in exact and abs(float(c)) >= EXACT_LIMIT else c for c in cells]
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
            np.array([*new, -1], kind)[part.codes] if new else np.full(len(part.codes), -1, kind)
            for new, part in zip(recoded, parts, strict=True)
        ]
    )
    if all(np.isnan(part.numbers).all() for part in parts):
        return Column(np.broadcast_to(np.nan, len(codes)), codes, [*index])
    return Column(np.concatenate([part.numbers for part in parts]), codes, [*index])


def padded(row: Sequence[Any], width: int) -> list[Any]:
    """The row cut to so many cells, or with empty ones added."""
    return [*row[:width], *[""] * (width - len(row))]


def column_number(letters: str) -> int:
    """A spreadsheet's column A is 1, and AA is 27."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def column_letters(number: int) -> str:
    higher, letter = divmod(number - 1, 26)
    return (column_letters(higher) if higher > 0 else "") + chr(65 + letter)
