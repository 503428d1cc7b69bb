"""From a grid of cells to a table: its header, its rows of data, and its decimal mark."""

import statistics
from dataclasses import replace

import numpy as np

from .._core import Array, listing
from ._account import Account
from ._cells import Column, Grid, number_column, spelling
from ._delimiter import SPACES
from ._header import Row, find_header
from ._names import tidy
from ._numbers import decimal_votes, has_two_readings, is_missing, looks_numeric, with_numbers
from ._options import ReadOptions
from ._table import Table

_HEAD_ROWS = 200
_VOTERS = 5000  # distinct texts of a column


def find_layout(grid: Grid, options: ReadOptions, account: Account) -> tuple[Table, list[str]]:
    """The table, and the names in a row above its header that may give each column's group."""
    band: list[str] = []
    if not grid.headed:
        grid, band = _below_header(grid, options, account)
    if not len(grid.lines):
        raise ValueError(f"{grid.source} has a header but no rows of data")
    columns = [replace(column, position=j + 1) for j, column in enumerate(grid.columns)]
    table = Table(grid.source, grid.label, grid.lines, columns, grid.headed, unit=account.unit)
    return _with_numbers(table, grid, options, account), band


def _below_header(grid: Grid, options: ReadOptions, account: Account) -> tuple[Grid, list[str]]:
    filled = sum((column.filled() for column in grid.columns), np.zeros(len(grid.lines), np.int16))
    top = np.flatnonzero(filled)[:_HEAD_ROWS]
    rows, lines = [grid.row(i) for i in top], grid.lines[top].tolist()
    header, data = find_header(rows, lines, options, grid.source)
    if data == len(rows):
        raise ValueError(f"{grid.source} has a header but no rows of data")
    names, band = _names(rows[:data], header, options.wide)
    if header is None or not band:
        _note_top(grid.source, lines, header, data, account)
    if header is not None and options.header is None and any(map(looks_numeric, names)):
        account.note(
            f"Took line {lines[header]} of {grid.source} as the header, though it has numbers; if "
            "it is data, pass --no-header."
        )

    rest = slice(top[data], None)
    body, filled = grid.take(rest), filled[rest]
    remarks = _remarks(body, filled) | _repeated_headers(
        body, [] if header is None else rows[header:data]
    )
    account.drop(grid.source, "a remark or a repeated header", body.lines[remarks])
    kept = (filled > 0) & ~remarks
    empty = body.lines[filled == 0]
    body = body if kept.all() else body.take(np.flatnonzero(kept))
    account.drop(grid.source, "empty line", empty[empty < body.lines.max(initial=0)])

    if body.widths is not None:
        names = _fitted_names(body, names)
        _require_even(body, len(names), options, header is not None)
        empties = [
            number_column(np.full(len(body.lines), np.nan)) for _ in names[len(body.columns) :]
        ]
        body = replace(body, columns=(body.columns + empties)[: len(names)])
    names += [""] * (len(body.columns) - len(names))
    columns = [replace(c, name=name) for c, name in zip(body.columns, names, strict=True)]
    return replace(body, columns=columns, headed=header is not None), band


def _names(top: list[Row], header: int | None, wide: bool) -> tuple[list[str], list[str]]:
    """The header's names; and if they repeat side by side, the row that tells them apart."""
    rows = [[tidy(spelling(cell)) for cell in row] for row in top]
    names = [] if header is None else rows[header]
    named = list(filter(None, names))
    if header is None or not wide or len(set(named)) == len(named):
        return names, []
    if header + 1 < len(rows) and _stands_in_runs(names):
        upper, lower = names, rows[header + 1]
    elif header:
        upper, lower = rows[header - 1], names
    else:
        return names, []
    upper, lower = ([*row, *[""] * (len(names) - len(row))][: len(names)] for row in (upper, lower))
    return [below or above for above, below in zip(upper, lower, strict=True)], upper


def _stands_in_runs(names: list[str]) -> bool:
    return all(name not in names[:j] or name in (names[j - 1], "") for j, name in enumerate(names))


def _note_top(
    source: str, lines: list[int], header: int | None, data: int, account: Account
) -> None:
    if above := lines[: data if header is None else header]:
        what = "data" if header is None else "header"
        account.note(f"Skipped the text above the {what} of {source} (line {listing(above)}).")
    if header is None:
        account.note(
            f"{source} has no header: line {lines[data]} was read as data, and the columns go by "
            "position. If that line names the columns, pass --header."
        )
    else:
        account.drop(source, "units, or more of the header", lines[header + 1 : data])


def _remarks(body: Grid, filled: Array) -> Array:
    """Comment lines, and footnotes: sentences below the last row of data."""
    found = np.zeros(len(filled), bool)
    first = body.columns[0]
    if marks := [code for code, text in enumerate(first.texts) if text.startswith("#")]:
        found = np.isin(first.codes, [c for c in marks if (first.texts[c] + " ")[1] in " #"])
        found &= (filled == 1) | (body.delimiter == SPACES)
    for row in range(len(filled) - 1, max(len(filled) - _HEAD_ROWS, 0), -1):
        cells = [cell for cell in body.row(row) if cell != ""]
        text = " ".join(map(spelling, cells))
        lone = len(cells) == 1 or text.split(" ")[0].endswith(":")
        if cells and not (
            lone and " " in text and not looks_numeric(cells[0]) and text[0] not in "<>0123456789"
        ):
            break
        found[row] = bool(cells) and not (len(cells) > 1 and looks_numeric(cells[1]))
    return found


def _repeated_headers(body: Grid, headers: list[Row]) -> Array:
    """Copies of the header and its units, as in files that were joined end to end."""
    found = np.zeros(len(body.lines), bool)
    for header in headers:
        words = [
            (c, cell)
            for c, cell in zip(body.columns, header, strict=False)
            if isinstance(cell, str) and cell
        ]
        if (
            words
            and not all(looks_numeric(cell) for _, cell in words)
            and all(cell in c.texts for c, cell in words)
        ):
            found |= np.all([c.codes == c.texts.index(cell) for c, cell in words], axis=0)
    return found


def _fitted_names(body: Grid, names: list[str]) -> list[str]:
    """As many names as a text file's rows should have cells."""
    assert body.widths is not None
    head = body.take(slice(_HEAD_ROWS))
    usual = statistics.mode(body.widths[:_HEAD_ROWS].tolist() or [0])
    if not names:
        worded = [j + 1 for j, c in enumerate(head.columns) if c.used_texts() and _is_wordy(c)]
        return [""] * max([usual, *worded])
    if names[0] == "#" and len(names) == usual + 1:
        return names[1:]
    # R's write.table gives each row a distinct name, and that column no header.
    distinct = len(head.columns[0].used_texts()) == len(head.lines)
    if (
        (body.widths == len(names) + 1).all()
        and distinct
        and head.columns[len(names)].filled().any()
    ):
        return ["", *names]
    return [names[0].removeprefix("# "), *names[1:]]


def _is_wordy(column: Column) -> bool:
    return not np.isfinite(column.numbers).any() and not any(
        map(looks_numeric, column.used_texts())
    )


def _require_even(body: Grid, width: int, options: ReadOptions, headed: bool) -> None:
    """Rows may lack only remarks at their end, and have only empty cells beyond it."""
    assert body.widths is not None
    uneven = np.zeros(len(body.lines), bool)
    for column in body.columns[width:]:
        uneven |= column.filled()
    short = body.widths < width
    if short.any() and not (options.wide and body.delimiter != SPACES):
        needed = max(
            (j + 1 for j, c in enumerate(body.columns[:width]) if not _is_wordy(c)), default=0
        )
        # A lone cell may be a heading; between spaces a lone number could be of any column.
        lone = (body.widths == 1) & (not options.wide)
        uneven |= (body.widths < needed) & ~lone
    if uneven.any():
        row = uneven.argmax()
        raise ValueError(
            f"{body.source}, line {body.lines[row]} has {body.widths[row]} cells, but "
            f"{'the header has' if headed else 'other rows have'} {width}; look for a missing or "
            "extra delimiter, or a decimal comma without quotes"
            + "; if the first line is only a title, pass --no-header"
            * bool(headed and uneven.all())
        )


def _with_numbers(table: Table, grid: Grid, options: ReadOptions, account: Account) -> Table:
    decimal, assumed = options.decimal or grid.decimal, False
    if decimal is None:
        ignored = table.located((options.group or "group", *options.exclude))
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


def _decimal_mark(texts: list[str], delimiter: str) -> tuple[str, bool]:
    """The mark, and whether it is only assumed."""
    votes = decimal_votes(texts)
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), False
    marks = {text[-4] for text in texts if has_two_readings(text)}
    # Semicolons go with decimal commas, and every other delimiter with decimal points.
    return "," if delimiter == ";" and marks else ".", bool(marks)
