"""Delimited text as cells. The csv module reads the head, and whatever `_bulk.py` turns down."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import IO, NamedTuple

import numpy as np

from ..._core import Array
from .._account import Account
from .._cells import SPELLED_LINES, Column, Grid, empty_column, joined, text_column
from .._limits import require_few_columns
from .._options import ReadOptions
from ._bulk import Plan, parse_block, plan_for
from ._delimiter import guess_delimiter, split
from ._encoding import text_encoding
from ._source import Source

_SAMPLE_LINES = 200
_BLOCK, _THREADS = 2**21, 2
_WORTH_PANDAS = 2**20  # bytes; below this, importing it takes longer than it saves


class _Part(NamedTuple):
    lines: Array
    widths: Array
    columns: list[Column]
    end: int  # the last line read


def text_grid(source: Source, options: ReadOptions, account: Account) -> Grid:
    encoding = text_encoding(source, options.encoding, account.notes)
    stream = io.TextIOWrapper(source.stream, encoding, newline="")
    head = [line.rstrip("\x1a") for line in itertools.islice(stream, SPELLED_LINES)]
    if not "".join(head).strip("\ufeff \t\r\n"):
        raise ValueError(f"{source.name} is empty")
    head[0] = head[0].lstrip("\ufeff")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE)
    if declared:
        head[0] = "\n"
    delimiter = options.delimiter or (declared and declared[1])
    delimiter = delimiter or guess_delimiter(head[:_SAMPLE_LINES])

    first = _by_csv(head, stream, 0, delimiter, source.name)
    plan = None
    if source.size > _WORTH_PANDAS:
        plan = plan_for(first.columns, first.widths, delimiter, options)
    parts = [first, *_rest(stream, first.end, delimiter, plan, source.name)]
    stream.detach()
    # A column's pieces are let go as soon as they are joined.
    width = max(len(part.columns) for part in parts)
    return Grid(
        source.name,
        source.stem,
        np.concatenate([part.lines for part in parts]),
        [joined([_next_column(part) for part in parts]) for _ in range(width)],
        delimiter=delimiter,
        widths=np.concatenate([part.widths for part in parts]),
        decimal=plan.decimal if plan else None,
    )


def _rest(
    stream: IO[str], end: int, delimiter: str, plan: Plan | None, name: str
) -> Iterator[_Part]:
    with ThreadPoolExecutor(_THREADS) as threads:  # the parser releases the GIL
        while blocks := _next_blocks(stream):
            parsed = threads.map(lambda block: plan and parse_block(block, plan), blocks)
            for block, columns in zip(blocks, parsed, strict=True):
                if columns:
                    part = _counted(columns, end)
                else:
                    lines = list(io.StringIO(block, newline=""))
                    part = _by_csv(lines, stream, end, delimiter, name)
                yield part
                end = part.end


def _next_blocks(stream: IO[str]) -> list[str]:
    """A few blocks of whole lines. One with a quote is the last, as its cell may run on."""
    blocks: list[str] = []
    while len(blocks) < 2 * _THREADS and (block := stream.read(_BLOCK) + stream.readline()):
        blocks.append(block)
        if '"' in block:
            break
    return blocks


def _counted(columns: list[Column], end: int) -> _Part:
    count = len(columns[0].codes)
    lines = np.arange(end + 1, end + count + 1, dtype=np.int32)
    return _Part(lines, np.full(count, len(columns), np.int16), columns, end + count)


def _by_csv(block: list[str], more: Iterable[str], end: int, delimiter: str, name: str) -> _Part:
    """The rows that start in `block`; a quoted cell may run on into `more`."""
    reader = split(itertools.chain(block, more), delimiter)
    lines, rows = [], []
    try:
        while reader.line_num < len(block):
            lines.append(end + reader.line_num + 1)
            rows.append(next(reader))
    except csv.Error as error:
        raise ValueError(
            f"{name}, line {lines[-1]}: {error}; look for a stray quotation mark"
        ) from None
    require_few_columns(max(map(len, rows)), name)
    columns = [text_column(cells) for cells in itertools.zip_longest(*rows, fillvalue="")]
    widths = np.fromiter(map(len, rows), np.int16)
    return _Part(np.array(lines, np.int32), widths, columns, end + reader.line_num)


def _next_column(part: _Part) -> Column:
    return part.columns.pop(0) if part.columns else empty_column(len(part.lines))
