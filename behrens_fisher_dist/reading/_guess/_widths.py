"""Text rows of unequal length: which are harmless, and which are errors."""

import statistics
from dataclasses import replace

import numpy as np

from .._cells import Column, Grid, empty_column
from .._numbers import looks_numeric
from .._options import ReadOptions
from .._sources._delimiter import SPACES

_SAMPLE_ROWS = 200


def fitted(body: Grid, names: list[str], options: ReadOptions) -> tuple[Grid, list[str]]:
    """The rows of data, and the header's names if there are any, both of one width."""
    headed = bool(names)
    if body.widths is not None:
        names = _fitted_names(body, names)
        _require_even(body, len(names), options, headed)
        extra = [empty_column(len(body.lines)) for _ in names[len(body.columns) :]]
        body = replace(body, columns=(body.columns + extra)[: len(names)])
    return body, names + [""] * (len(body.columns) - len(names))


def _fitted_names(body: Grid, names: list[str]) -> list[str]:
    """As many names as a text file's rows should have cells."""
    assert body.widths is not None
    head = body.take(slice(_SAMPLE_ROWS))
    usual = statistics.mode(body.widths[:_SAMPLE_ROWS].tolist())
    if not names:
        worded = [j + 1 for j, c in enumerate(head.columns) if c.used_texts() and _is_wordy(c)]
        return [""] * max([usual, *worded])
    if names[0] == "#" and len(names) == usual + 1:
        return names[1:]
    # R's write.table gives each row a distinct name, and that column no header.
    distinct = len(head.columns[0].used_texts()) == len(head.lines)
    one_longer = (body.widths == len(names) + 1).all()
    if one_longer and distinct and head.columns[len(names)].filled().any():
        return ["", *names]
    return [names[0].removeprefix("# "), *names[1:]]


def _is_wordy(column: Column) -> bool:
    return not column.has_numbers() and not any(map(looks_numeric, column.used_texts()))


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
        others = "the header has" if headed else "other rows have"
        message = (
            f"{body.source}, line {body.lines[row]} has {body.widths[row]} cells, but {others} "
            f"{width}; look for a missing or extra delimiter, or a decimal comma without quotes"
        )
        if headed and uneven.all():
            message += "; if the first line is only a title, pass --no-header"
        raise ValueError(message)
