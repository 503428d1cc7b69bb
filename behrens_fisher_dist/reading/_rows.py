"""A source as numbered rows of text cells, from the csv module or from calamine."""

import csv
import io
import itertools
import re
import statistics
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from .._core import listing
from ._dataset import MAX_WORKBOOK_BYTES, ReadOptions, find
from ._numbers import looks_numeric
from ._source import Source, text_encoding

Row: TypeAlias = tuple[int, list[str]]

_DELIMITERS = ",;\t| "
_SAMPLE_LINES = 200
_LONE_NUMBER = re.compile(r"\s*[-+−]?\d+(,\d+)?\s*")
_NO_DELIMITER = "\x1f"


def read_rows(source: Source, options: ReadOptions, notes: list[str]) -> tuple[Iterator[Row], str]:
    """The rows, each with its line number, and the delimiter (empty for a workbook)."""
    if source.is_workbook:
        return _workbook_rows(source, options.sheet, notes), ""
    if options.sheet is not None:
        raise ValueError(f"--sheet is for workbooks, and {source.name} is a text file")
    encoding = text_encoding(source, options.encoding, notes)
    lines = io.TextIOWrapper(source.stream, encoding, newline="")
    head = list(itertools.islice(lines, _SAMPLE_LINES))
    if not head:
        raise ValueError(f"{source.name} is empty")
    head[0] = head[0].lstrip("\ufeff")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE)
    if declared:
        head[0] = "\n"
    delimiter = options.delimiter or (declared[1] if declared else _guess_delimiter(head))
    return _text_rows(itertools.chain(head, lines), delimiter, source.name), delimiter


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _text_rows(lines: Iterable[str], delimiter: str, name: str) -> Iterator[Row]:
    # Spaces after a closing quote would fail the strict reader, which is wanted for open quotes.
    padding = re.compile(f'" +(?={re.escape(delimiter)}|\\r|$)')
    if delimiter != " ":
        lines = (padding.sub('"', line) if '" ' in line else line for line in lines)
    reader, line = _reader(lines, delimiter, strict=True), 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{name}, line {line}: {error}; look for a stray quotation mark") from None


def _guess_delimiter(head: list[str]) -> str:
    """The delimiter that splits rows evenly and leaves the most text in cells that are numbers."""
    lines = [line for line in head if line.strip()]
    body = lines[len(lines) // 2 :]
    lone = sum(bool(_LONE_NUMBER.fullmatch(line)) for line in body) > len(body) / 2
    if lone and not any("," in line and not _LONE_NUMBER.fullmatch(line) for line in lines):
        return _NO_DELIMITER

    def score(delimiter: str) -> tuple[bool, float]:
        try:
            rows = list(_reader(lines, delimiter, strict=False))
        except csv.Error:
            return False, 0.0
        width = statistics.mode(len(row) for row in reversed(rows)) if rows else 0
        cells = [cell.strip() for row in rows if len(row) == width for cell in row]
        numeric = sum(len(cell) for cell in cells if looks_numeric(cell))
        # Spaces also stand beside other delimiters and inside titles, so they must win clearly.
        return width > 1, numeric / (2.5 if delimiter == " " else 1)

    return max(_DELIMITERS, key=score)


def _workbook_rows(source: Source, wanted: str | None, notes: list[str]) -> Iterator[Row]:
    import python_calamine as calamine

    try:
        size = source.size
        if source.head.startswith(b"PK"):
            with zipfile.ZipFile(source.stream) as archive:
                size = sum(member.file_size for member in archive.infolist())
        if size > MAX_WORKBOOK_BYTES:
            raise ValueError(
                f"{source.name} unpacks to over {MAX_WORKBOOK_BYTES // 2**30} GiB, the limit for a "
                "workbook; save it as CSV"
            )
        source.stream.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.stream.read()))
        names = book.sheet_names
        if wanted is not None:
            names = [names[find(wanted, names, "sheet", source.name)]]
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.height]
    except (zipfile.BadZipFile, calamine.CalamineError) as error:
        raise ValueError(f"{source.name} is not a workbook that can be read ({error})") from None
    if not sheets:
        raise ValueError(f"{source.name} is empty")
    if len(sheets) > 1:
        titles = listing([sheet.name for sheet in sheets])
        raise ValueError(f"{source.name} has several sheets: {titles}; choose one with --sheet")
    if len(book.sheet_names) > 1:
        notes.append(f"Read the sheet {sheets[0].name} of {source.name}.")
    rows = sheets[0].to_python(skip_empty_area=False)
    return enumerate(([_as_text(value) for value in row] for row in rows), 1)


def _as_text(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
