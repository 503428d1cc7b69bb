"""Cutting a range out of the cells, and exchanging their rows and columns."""

import re
from dataclasses import replace

import numpy as np

from .._cells import Cell, Grid, column_letters, column_number, mixed_column, padded
from .._limits import require_few_columns
from .._numbers import looks_numeric

_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d{0,8})?:([A-Z]{0,3})([1-9]\d{0,8})?")


def cut(grid: Grid, cells: str) -> Grid:
    """The cells in a range such as B3:D20, B:D, 3:20 or B3:D. A text file's rows are its lines."""
    if grid.headed:
        raise ValueError(
            f"--range is for sheets and text, and {grid.source} has named columns; choose with "
            "--columns and --where"
        )
    found = _RANGE.fullmatch(re.sub(r"[\s$]", "", cells.upper()))
    if not found or not (found[1] or found[2]):
        raise ValueError(f"write --range as B3:D20, and any sheet in --sheet; got {cells!r}")
    left, right = column_number(found[1] or "A"), column_number(found[3]) or len(grid.columns)
    top, bottom = int(found[2] or 1), int(found[4] or grid.lines[-1])
    block = grid.take(np.flatnonzero((grid.lines >= top) & (grid.lines <= bottom)))
    columns = [replace(c, position=j) for j, c in enumerate(block.columns, 1) if left <= j <= right]
    if not any(column.filled().any() for column in columns):
        raise ValueError(
            f"{grid.source} has nothing in --range {cells}; give the top left cell first, within "
            f"A1:{column_letters(len(grid.columns))}{grid.lines[-1]}"
        )
    if block.widths is not None:
        block = replace(block, widths=np.clip(block.widths - (left - 1), 0, len(columns)))
    return replace(block, columns=columns)


def transposed(grid: Grid, ragged: bool) -> Grid:
    """Each row as a column, and each column as a line that has the column's number.

    With `ragged`, a text file's rows of numbers may differ in length.
    """
    filled = np.flatnonzero(np.any([column.filled() for column in grid.columns], axis=0))
    require_few_columns(len(filled), f"{grid.source}, once transposed,")
    rows = [grid.row(i) for i in filled.tolist()]
    if grid.headed:
        rows.insert(0, [column.name for column in grid.columns])
    elif not ragged:
        rows = _aligned(rows, grid.lines[filled].tolist(), grid.source)
    columns = [mixed_column(padded(row, len(grid.columns))) for row in rows]
    lines = np.array([column.position or j for j, column in enumerate(grid.columns, 1)])
    return Grid(grid.source, grid.label, lines, columns, delimiter=grid.delimiter)


def _aligned(rows: list[list[Cell]], lines: list[int], source: str) -> list[list[Cell]]:
    """A short row would give its numbers to the wrong samples. R leaves out the corner cell."""
    numeric = [i for i, row in enumerate(rows) if i and any(map(looks_numeric, row[1:]))]
    width = max((len(rows[i]) for i in numeric), default=0)
    for i in numeric:
        if len(rows[i]) < width:
            raise ValueError(
                f"{source}, line {lines[i]} has {len(rows[i])} cells, but other rows have {width}; "
                "look for a missing or extra delimiter, or if each row is a group, add --wide"
            )
    if numeric and len(rows[0]) == width - 1 and "" not in rows[0] and rows[numeric[0]][-1] != "":
        return [["", *rows[0]], *rows[1:]]
    return rows
