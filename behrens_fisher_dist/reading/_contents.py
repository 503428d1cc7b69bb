"""Opening the files, and arranging their cells so that each row is a sample."""

import os
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._report import listing
from ._account import Account
from ._cells import Grid
from ._guess._blocks import require_one_table
from ._names import folded
from ._options import ReadOptions
from ._select._separate import Part
from ._sources._reshape import cut, transposed
from ._sources._source import Source, opened
from ._sources._summaries import read_summaries
from ._sources._text import text_grid
from ._sources._typed import labelled_grid, parquet_grid
from ._sources._workbook import workbook_grids


def contents_of(
    paths: Sequence[str], options: ReadOptions, account: Account
) -> Iterator[Grid | list[Part]]:
    """The cells of each file or sheet, or a summary file's groups."""
    if list(paths).count("-") > 1:
        raise ValueError("standard input can hold only one of the files")
    words = [path for path in paths if not _is_like_a_path(path)]
    if words and options.group and len(paths) > 1:
        raise ValueError(
            f"there is no file {words[0]}; if it is a second column of groups, pass --factors "
            f"{shlex.join([options.group, words[0]])} instead of --group"
        )
    one_each = len(paths) == len(options.sheets) > 1
    if len(paths) > 1 and len(options.sheets) > 1 and not one_each:
        raise ValueError("name one sheet for all the files, or one for each")
    books: list[tuple[str, ...]] = []
    for i, path in enumerate(paths):
        sheets = options.sheets[i : i + 1] if one_each else options.sheets
        with opened(path) as source:
            if source.format != "workbook":
                if sheets and (one_each or (not books and i == len(paths) - 1)):
                    raise ValueError(f"--sheet is for workbooks, and {source.name} is not one")
                yield from _content(source, options, account)
                continue
            books.append((os.path.realpath(path), *map(folded, sheets)))
            if books.count(books[-1]) > 1:
                raise ValueError(
                    f"{path} is given twice, which would compare a sheet with itself; give it "
                    "once, with --sheets A B"
                )
            by_sheet = len(sheets) > 1 or (one_each and len(set(map(folded, options.sheets))) > 1)
            groups = options.groups if len(paths) == 1 else ()
            for grid in workbook_grids(source, sheets, groups, by_sheet, account):
                yield from arranged(grid, options, account)


def _is_like_a_path(word: str) -> bool:
    return bool(os.path.exists(word) or os.path.splitext(word)[1] or os.sep in word or word == "-")


def _content(source: Source, options: ReadOptions, account: Account) -> Sequence[Grid | list[Part]]:
    if source.format == "settings":
        groups = read_summaries(source, options, account)
        return [[Part(name, source.name, summary, (source.stem,)) for name, summary in groups]]
    if source.format == "text":
        return arranged(text_grid(source, options, account), options, account)
    read = parquet_grid if source.format == "parquet" else labelled_grid
    return arranged(read(source), options, account)


def arranged(grid: Grid, options: ReadOptions, account: Account) -> list[Grid]:
    """The cells of each --range, or else of the only table, with a row for each sample."""
    if options.range:
        grids = [cut(grid, cells) for cells in options.range]
        account.note(f"Read only {listing(options.range)} of {grid.source}.")
    else:
        require_one_table(grid, options, account)
        grids = [grid]
    if len(grids) > 1:
        pairs = zip(grids, options.range, strict=True)
        grids = [replace(g, source=f"{cells} of {g.source}", label=cells) for g, cells in pairs]
    if options.transpose:
        account.unit = "column"
        grids = [transposed(grid, ragged=options.wide) for grid in grids]
    return grids
