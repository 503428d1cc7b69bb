"""From a grid of cells to a table: its header, its rows of data, and its decimal mark."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import Account
from .._cells import Grid, padded, spelling
from .._labels import filled_right
from .._names import names_groups, tidy
from .._numbers import (
    decimal_votes,
    has_two_readings,
    is_missing,
    looks_numeric,
    with_numbers,
    without_unit,
)
from .._options import ReadOptions
from .._sources._delimiter import SPACES
from .._table import Table
from ._head import Row
from ._header import find_header
from ._widths import fitted

_HEAD_ROWS = 200
_VOTERS = 5000  # distinct texts of a column


def find_layout(grid: Grid, options: ReadOptions, account: Account) -> tuple[Table, list[str]]:
    """The table, and the names in a row above its header that may give each column's group."""
    upper: list[str] = []
    if not grid.headed:
        grid, upper = _below_header(grid, options, account)
    if not len(grid.lines):
        raise ValueError(f"{grid.source} has a header but no rows of data")
    columns = [replace(column, position=j + 1) for j, column in enumerate(grid.columns)]
    table = Table(grid.source, grid.label, grid.lines, columns, grid.headed, unit=account.unit)
    return _with_numbers(table, grid, options, account), upper


def _below_header(grid: Grid, options: ReadOptions, account: Account) -> tuple[Grid, list[str]]:
    filled = sum((column.filled() for column in grid.columns), np.zeros(len(grid.lines), np.int16))
    top = np.flatnonzero(filled)[:_HEAD_ROWS]
    rows, lines = [grid.row(i) for i in top], grid.lines[top].tolist()
    if len(rows) < 2:
        raise ValueError(f"{grid.source} has no rows of data; it needs a header and rows below it")
    header, data = find_header(rows, lines, options, f"{grid.source}, {account.unit}")
    if data == len(rows):
        raise ValueError(f"{grid.source} has a header but no rows of data")
    names, upper = _names(rows[:data], header, options.wide)
    if header is None or not upper:
        _note_top(grid.source, lines, header, data, account)
    if header is not None and options.header is None and any(map(looks_numeric, names)):
        account.note(
            f"Took {account.unit} {lines[header]} of {grid.source} as the header, though it has "
            "numbers; if it is data, pass --no-header."
        )

    rest = slice(top[data], None)
    headers = [] if header is None else rows[header:data]
    body, names = fitted(
        _without_remarks(grid.take(rest), filled[rest], headers, account), names, options
    )
    columns = [replace(c, name=name) for c, name in zip(body.columns, names, strict=True)]
    return replace(body, columns=columns, headed=header is not None), upper


def _without_remarks(body: Grid, filled: Array, headers: list[Row], account: Account) -> Grid:
    """The rows of data. `filled` counts the cells that each row has something in."""
    repeated = _repeated_headers(body, headers)
    if repeated.any():
        account.warn(
            f"Pooled the rows on both sides of a repeated header ({account.unit} "
            f"{body.lines[repeated][0]}); --range reads one part."
        )
    remarks = _remarks(body, filled) | repeated
    account.drop(body.source, "a remark or a repeated header", body.lines[remarks])
    kept, empty = (filled > 0) & ~remarks, body.lines[filled == 0]
    if not kept.any():
        raise ValueError(f"{body.source} has a header but no rows of data")
    body = body if kept.all() else body.take(np.flatnonzero(kept))
    account.drop(body.source, "empty line", empty[empty < body.lines[-1]])
    return body


def _names(top: list[Row], header: int | None, wide: bool) -> tuple[list[str], list[str]]:
    """The header's names; and if groups are side by side, any row above it that names them."""
    rows = [[tidy(spelling(cell)) for cell in row] for row in top]
    names = [] if header is None else rows[header]
    if header is None or not wide:
        return names, []
    named = list(filter(None, names))
    repeated = len(set(named)) < len(named)
    if repeated and header + 1 < len(rows) and _stands_in_runs(names):
        upper, lower = names, rows[header + 1]
    elif header and (repeated or _spans_evenly(rows[header - 1], len(names))):
        upper, lower = rows[header - 1], names
    else:
        return names, []
    upper, lower = padded(upper, len(names)), padded(lower, len(names))
    return [below or above for above, below in zip(upper, lower, strict=True)], upper


def _spans_evenly(upper: list[str], width: int) -> bool:
    """Whether each of several names stands over as many columns as the others."""
    spans = Counter(filter(None, filled_right(upper, width))).values()
    return len(spans) > 1 and min(spans) == max(spans) > 1


def _stands_in_runs(names: list[str]) -> bool:
    return all(name not in names[:j] or name in (names[j - 1], "") for j, name in enumerate(names))


def _note_top(
    source: str, lines: list[int], header: int | None, data: int, account: Account
) -> None:
    if above := lines[: data if header is None else header]:
        what = "data" if header is None else "header"
        place = f"{account.unit} {listing(above)}"
        account.note(f"Skipped the text above the {what} of {source} ({place}).")
    if header is None:
        account.note(
            f"{source} has no header: {account.unit} {lines[data]} was read as data, and the "
            "columns go by position. If that names the columns, pass --header."
        )
    else:
        account.drop(source, "units, or more of the header", lines[header + 1 : data])


def _remarks(body: Grid, filled: Array) -> Array:
    """Comment lines, and footnotes: sentences below the last row of data."""
    found = np.zeros(len(filled), bool)
    first = body.columns[0]
    if marks := [code for code, text in enumerate(first.texts) if text[:2] in ("#", "# ", "##")]:
        found = np.isin(first.codes, marks)
        found &= (filled == 1) | (body.delimiter == SPACES)
    for row in range(len(filled) - 1, max(len(filled) - _HEAD_ROWS, 0), -1):
        cells = [cell for cell in body.row(row) if cell != ""]
        if not cells:
            continue
        text = " ".join(map(spelling, cells))
        lone = len(cells) == 1 or text.split(" ")[0].endswith(":")
        if not lone or " " not in text or looks_numeric(cells[0]) or text[0] in "<>0123456789":
            break
        found[row] = len(cells) == 1 or not looks_numeric(cells[1])
    return found


def _repeated_headers(body: Grid, headers: list[Row]) -> Array:
    """Copies of the header and its units, as in files that were joined end to end."""
    found = np.zeros(len(body.lines), bool)
    for header in headers:
        pairs = zip(body.columns, header, strict=False)
        words = [(c, cell) for c, cell in pairs if isinstance(cell, str) and cell]
        worded = any(not looks_numeric(cell) for _, cell in words)
        if worded and all(cell in c.texts for c, cell in words):
            found |= np.all([c.codes == c.texts.index(cell) for c, cell in words], axis=0)
    return found


def _with_numbers(table: Table, grid: Grid, options: ReadOptions, account: Account) -> Table:
    ignored = table.located([*options.label_columns, "group", *options.exclude])
    table = _without_units(table, ignored, options)
    decimal, assumed = options.decimal or grid.decimal, False
    if decimal is None:
        asked = table.located(options.columns) if not (options.long or options.wide) else set()
        texts = [
            text
            for j, column in enumerate(table.columns)
            if j not in ignored and (j in asked or not asked)
            for text in column.used_texts()[:_VOTERS]
            if not is_missing(text)
        ]
        decimal, assumed = _decimal_mark(texts, grid.delimiter)
    if decimal == "," and options.decimal is None:
        account.note(f"Read the commas in the numbers of {table.source} as decimal marks.")
    stated = options.decimal is not None
    columns = [with_numbers(column, decimal, stated, options.missing) for column in table.columns]
    return replace(table, columns=columns, assumed=assumed)


def _without_units(table: Table, ignored: set[int], options: ReadOptions) -> Table:
    measured = table.located([*options.columns, *options.long[2:]])
    columns = list(table.columns)
    for j, column in enumerate(columns):
        if j not in ignored and not names_groups(column.name):
            columns[j] = without_unit(column, options.missing, options.wide or j in measured)
    return replace(table, columns=columns)


def _decimal_mark(texts: list[str], delimiter: str) -> tuple[str, bool]:
    """The mark, and whether it is only assumed."""
    votes = decimal_votes(texts)
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), False
    marks = {text[-4] for text in texts if has_two_readings(text)}
    # Semicolons go with decimal commas, and every other delimiter with decimal points.
    return "," if delimiter == ";" and marks else ".", bool(marks)
