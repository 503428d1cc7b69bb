"""A workbook's sheets as cells, by calamine."""

import io
import itertools
import zipfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import numpy as np

from ..._report import listing, words
from .._account import Account
from .._cells import Grid, column_letters, mixed_column
from .._limits import require_few_columns, require_small_workbook
from .._names import find_all, matches
from .._numbers import looks_numeric
from ._sheet_xml import SheetFacts, ods_facts, sheet_facts
from ._source import DAMAGE, Source


class _Sheet(NamedTuple):
    name: str
    rows: list[list[Any]]
    facts: SheetFacts


def workbook_grids(
    source: Source, wanted: Sequence[str], groups: Sequence[str], by_sheet: bool, account: Account
) -> list[Grid]:
    """The sheets `wanted`; or else the one with data, or those named as the `groups` are.

    With `by_sheet`, as with several, each goes by its own name and not by the file's.
    """
    import python_calamine as calamine

    try:
        facts_of = _inspected(source)
        source.stream.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.stream.read()))
        names = book.sheet_names
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
        ]
        chosen = [names[i] for i in find_all(wanted, names, "sheet", source.name)]
        sheets = [_sheet(book, name, facts_of(name)) for name in chosen or visible]
    except OverflowError:
        raise ValueError(
            f"{source.name} has a cell formatted as a date or duration that is far too large for "
            "one; give it a number's format, or save the sheet as CSV"
        ) from None
    except (*DAMAGE, calamine.CalamineError, ParseError, KeyError) as error:
        raise ValueError(f"{source.name} is not a workbook that can be read ({error})") from None
    if not wanted:
        hidden = [name for name in names if name not in visible]
        sheets = _with_data(sheets, hidden, groups, source.name, account)
    if len(names) > 1:
        read = words.and_list(f"the sheet {sheet.name}" for sheet in sheets)
        account.note(f"Read {read} of {source.name}.")
    return [_grid(sheet, source, by_sheet or len(sheets) > 1, account) for sheet in sheets]


def _inspected(source: Source) -> Callable[[str], SheetFacts]:
    """How to get a sheet's facts from its name. A workbook that is too large is refused."""
    require_small_workbook(source.name, source.size)
    if not source.head.startswith(b"PK"):
        return lambda name: SheetFacts()
    archive = zipfile.ZipFile(source.stream)
    require_small_workbook(source.name, sum(member.file_size for member in archive.infolist()))
    if "content.xml" in archive.namelist():
        return defaultdict(SheetFacts, ods_facts(archive, source.name)).__getitem__
    return lambda name: sheet_facts(archive, name, f"sheet {name} of {source.name}")


def _sheet(book: Any, name: str, facts: SheetFacts) -> _Sheet:
    rows = _rows(book.get_sheet_by_name(name))
    for (row, column), text in facts.texts.items():
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = text
    return _Sheet(name, rows, facts)


def _rows(sheet: Any) -> list[list[Any]]:
    """The cells from A1 on. Taken all at once, a big sheet would hold off Ctrl-C for seconds."""
    if not sheet.height:
        return []
    return [[""] * (sheet.end[1] + 1 - len(row)) + row for row in sheet.iter_rows()]


def _with_data(
    sheets: list[_Sheet], hidden: list[str], groups: Sequence[str], source: str, account: Account
) -> list[_Sheet]:
    filled = [sheet for sheet in sheets if sheet.rows]
    chosen = [sheet for sheet in filled if _has_numbers(sheet)] or filled
    if hidden:
        account.note(f"Skipped the hidden sheets of {source}: {listing(hidden)}.")
    if not chosen:
        message = f"{source} is empty"
        if hidden:
            message += f" but for the hidden sheets {listing(hidden)}; choose one with --sheet"
        raise ValueError(message)
    names = [sheet.name for sheet in chosen]
    if skipped := [sheet.name for sheet in filled if sheet.name not in names]:
        account.note(
            f"Skipped the sheets of {source} with no table of numbers: {listing(skipped)}."
        )
    if len(chosen) == 1:
        return chosen
    if groups and all(matches(group, names) for group in groups):
        return [chosen[i] for i in find_all(groups, names, "sheet", source)]
    raise ValueError(
        f"{source} has several sheets: {listing(names)}; choose one with --sheet, or one for each "
        "group with --sheets A B"
    )


def _has_numbers(sheet: _Sheet) -> bool:
    """Whether numbers stand in two rows at least; a page of notes may well have one."""
    numeric = (
        row
        for row in sheet.rows
        if any(type(cell) in (int, float, str) and looks_numeric(cell) for cell in row)
    )
    return len(list(itertools.islice(numeric, 2))) == 2


def _grid(sheet: _Sheet, source: Source, several: bool, account: Account) -> Grid:
    name = f"sheet {sheet.name} of {source.name}" if several else source.name
    if not sheet.rows:
        raise ValueError(f"sheet {sheet.name} of {source.name} is empty")
    width = max(map(len, sheet.rows))
    require_few_columns(width, name)
    columns = [
        mixed_column([row[j] if j < len(row) else "" for row in sheet.rows]) for j in range(width)
    ]
    rows = [
        row
        for row in sheet.facts.hidden_rows
        if row <= len(sheet.rows) and any(cell != "" for cell in sheet.rows[row - 1])
    ]
    letters = [column_letters(j) for j in sheet.facts.hidden_columns if j <= len(columns)]
    if rows:
        account.warn(f"The hidden rows of {name} were read too (line {listing(rows, 10)}).")
    if letters:
        account.note(f"The hidden columns of {name} were read too: {listing(letters, 10)}.")
    label = sheet.name if several else source.stem
    return Grid(name, label, np.arange(1, len(sheet.rows) + 1), columns)
