"""Several tables on one sheet, which empty rows and columns set apart."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import Account
from .._cells import Cell, Grid, column_letters, spelling
from .._numbers import is_missing, is_mistyped, looks_numeric
from .._options import ReadOptions

# Tables side by side are hardly of the same subjects if one has under this share of the rows.
_EVEN = 0.75


class Block(NamedTuple):
    """A header above two or more rows of numbers. `cells` is its range, with any title's rows."""

    cells: str
    title: str
    names: list[Cell]
    rows: range  # from the header on
    columns: range


def require_one_table(grid: Grid, options: ReadOptions, account: Account) -> None:
    """Refuse to pool tables. One table may still have an empty column, or repeat its header."""
    blocks = find_blocks(grid, options)
    if len(blocks) < 2:
        return
    main = max(blocks, key=lambda block: len(block.rows) * len(block.columns))
    stacked = [block for block in blocks if set(block.columns) & set(main.columns)]
    beside = [block for block in blocks if block.rows.start == main.rows.start]
    if options.wide:
        titled = sum(bool(block.title) for block in beside) > 1
        unlike = titled and any(block.names != main.names for block in beside)
    else:
        lengths = [len(block.rows) for block in beside]
        unlike = min(lengths) < _EVEN * max(lengths)
    chosen = options.columns or options.exclude or options.long or (options.wide and options.groups)
    if len(stacked) > 1 or (unlike and not chosen and not options.transpose):
        raise ValueError(several_tables(blocks, grid))
    spaced_groups = options.wide and (chosen or all(len(b.columns) == 1 for b in beside))
    if len(beside) > 1 and not (spaced_groups or options.transpose):
        ranges = listing([block.cells for block in beside], 4)
        account.warn(f"Read {ranges} as one table; --range reads one part.")


def several_tables(blocks: Sequence[Block], grid: Grid) -> str:
    named = [f"{b.cells} ({b.title[:30].strip()})" if b.title else b.cells for b in blocks]
    return (
        f"{grid.source} holds {len(blocks)} tables: {listing(named)}; choose one, as with --range "
        f"{blocks[0].cells}, or repeat --range if each is a group"
    )


def find_blocks(grid: Grid, options: ReadOptions) -> list[Block]:
    """The tables among the cells, or none if no empty row or column divides them."""
    if grid.headed:
        return []
    filled = np.array([column.filled() for column in grid.columns])
    if len(_runs(filled.any(axis=0))) < 2 and len(_runs(filled.any(axis=1))) < 2:
        return []
    cells = _Cells(grid, filled.T, options.wide)
    blocks = list(cells.blocks(range(len(grid.lines)), range(len(grid.columns))))
    if len(blocks) > 1 and len(blocks[0].columns) == 2 and len(blocks[1].columns) > 2:
        above = blocks[0].rows.stop <= blocks[1].rows.start
        return blocks[1:] if above else blocks  # an instrument's settings, as names and values
    return blocks


def _runs(marked: Any, start: int = 0) -> list[range]:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)) + start
    return [range(first, last) for first, last in edges.reshape(-1, 2).tolist()]


def _is_word(text: str) -> bool:
    return not (looks_numeric(text) or is_missing(text) or is_mistyped(text))


class _Cells:
    """Which cells are filled, which have numbers, and which have words that could be names."""

    def __init__(self, grid: Grid, filled: Array, wide: bool) -> None:
        self.grid, self.filled, self.wide = grid, filled, wide
        self.numbers = self._where(looks_numeric, typed=True) & filled
        self.words = self._where(_is_word, typed=False)
        self.words[self._where(lambda text: text.startswith("# "), typed=False)[:, 0]] = False

    def _where(self, test: Callable[[str], bool], typed: bool) -> Array:
        columns = self.grid.columns
        return np.array([np.array([*map(test, c.texts), typed])[c.codes] for c in columns]).T

    def blocks(self, rows: range, columns: range) -> Iterator[Block]:
        """Cut at empty columns, then above each new header, and again until neither is left."""
        for strip in _runs(_part(self.filled, rows, columns).any(axis=0), columns.start):
            numeric = rows.start + np.flatnonzero(_part(self.numbers, rows, strip).any(axis=1))
            if len(numeric) < 2:
                continue
            if starts := self._starts(rows, strip, numeric):
                for top, bottom in zip([rows.start, *starts], [*starts, rows.stop], strict=True):
                    yield from self.blocks(range(top, bottom), strip)
            elif block := self._block(range(rows.start, numeric[0]), numeric[-1], strip):
                yield block

    def _starts(self, rows: range, strip: range, numeric: Array) -> list[int]:
        """The empty rows that follow numbers and come before another table's header."""
        filled = np.asarray(_part(self.filled, rows, strip).any(axis=1))
        top = [self._row(i, strip) for i in range(rows.start, numeric[0])]
        starts = []
        for k in np.flatnonzero(np.diff(numeric) > 2):
            gap = range(numeric[k] + 1, numeric[k + 1])
            empty = next((i for i in gap if not filled[i - rows.start]), gap.stop)
            below = range(empty, gap.stop)
            worded = [self._row(i, strip) for i in below if self.words[i, strip].any()]
            repeated = not self.wide and all(row in top for row in worded)
            if not repeated and self._header(below, strip) is not None:
                starts.append(empty)
        return starts

    def _header(self, rows: range, strip: range) -> int | None:
        """The last of these rows that names half the numbers in the row after them, or two."""
        numeric = self.numbers[rows.stop, strip]
        counts = (_part(self.words, rows, strip) & numeric).sum(axis=1)
        naming = np.flatnonzero(counts >= min(2, numeric.sum() / 2))
        return rows[naming[-1]] if len(naming) else None

    def _block(self, above: range, last: int, strip: range) -> Block | None:
        if (header := self._header(above, strip)) is None:
            return None
        top = next(i for i in above if self.filled[i, strip].any())
        title = next(spelling(cell) for cell in self._row(top, strip) if cell != "")
        left, right = column_letters(strip[0] + 1), column_letters(strip.stop)
        cells = f"{left}{self.grid.lines[top]}:{right}{self.grid.lines[last]}"
        names, rows = self._row(header, strip), range(header, last + 1)
        return Block(cells, title if top < header else "", names, rows, strip)

    def _row(self, row: int, strip: range) -> list[Cell]:
        return [self.grid.columns[j].cell(row) for j in strip]


def _part(marks: Array, rows: range, columns: range) -> Array:
    return marks[rows.start : rows.stop, columns.start : columns.stop]
