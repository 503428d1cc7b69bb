"""Finding the header among the first rows."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from ._dataset import MAX_COLUMNS, folded, tidy
from ._numbers import looks_numeric
from ._rows import Row


class Header(NamedTuple):
    position: int  # among the rows given
    names: list[str]  # empty where the file gives none


def find_header(rows: Sequence[Row], group: str | None, source: str) -> Header:
    """The header of a table whose first rows, empty ones aside, are `rows`."""
    if len(rows) < 2:
        raise ValueError(f"{source} has no rows of data; it needs a header and rows below it")
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in rows]
    typical = statistics.mode(reversed(filled))
    first_data = next(
        (
            i
            for i, (_, cells) in enumerate(rows)
            if filled[i] >= typical and any(map(looks_numeric, cells))
        ),
        len(rows) - 1,
    )
    named = [
        i
        for i, (_, cells) in enumerate(rows[: first_data + 10])
        if group and filled[i] >= typical - 1 and folded(group) in map(folded, cells)
    ]
    candidates = named or list(range(first_data))
    if not candidates or filled[max(candidates, key=filled.__getitem__)] < typical / 2:
        raise ValueError(
            f"{source}, line {rows[first_data][0]}: found numbers where the header should be; "
            "add a first row of column names" + (f", with {group!r} among them" if group else "")
        )
    # Of equally full rows the header is the first, above any units. A lone column's is the last,
    # below any title.
    position = max(candidates[::-1] if typical == 1 else candidates, key=filled.__getitem__)

    names = [tidy(cell) for cell in rows[position][1]]
    if len(names) > MAX_COLUMNS:
        raise ValueError(
            f"{source} has {len(names):,} columns, and the limit is {MAX_COLUMNS:,}; "
            "variables go in columns and observations in rows"
        )
    if _has_row_names(names, [cells for _, cells in rows[position + 1 :]]):
        names.insert(0, "")
    return Header(position, names)


def _has_row_names(names: list[str], body: Sequence[list[str]]) -> bool:
    """R's write.table gives each row a distinct name, and that column no header."""
    return (
        all(len(cells) == len(names) + 1 for cells in body)
        and any(cells[-1].strip() for cells in body)
        and len({cells[0] for cells in body}) == len(body)
    )
