"""What calamine does not tell of a sheet, from its XML: its size, hidden cells and false zeros.

Calamine allocates the whole rectangle up to the farthest cell, and a failure there ends the
process. So the size must be known first.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree

from .._cells import column_letters, column_number
from .._limits import MAX_COLUMNS
from .._numbers import UNSAVED
from ._source import BLOCK

# A rectangle of more cells than this is refused unless one cell in `_SPARSEST` is filled.
_ROOMY, _SPARSEST = 10_000_000, 20

_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>(?!</)""")
# A formula whose stored value is absent, empty or 0.
_FORMULA = re.compile(
    rb"""<(?:\w+:)?c\s(?![^>]*t="(?:str|b)")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>\s*"""
    rb"<(?:\w+:)?f\b(?:[^>]*/>|[^<]*</[^>]*>)\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v>(0?)</[^>]*>)?\s*"
    rb"</(?:\w+:)?c>"
)
# A writer that computes nothing, as XlsxWriter, stores zeros and sets this flag.
_UNCOMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_ODS_ERROR = re.compile(r"#[A-Z].*|\w+ ?:[57]\d\d")  # #DIV/0!, or Err:502 in any language
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\s([^>]*\bhidden=["'](?:1|true)["'][^>]*)>""")
_ROW_END = re.compile(rb"(?s).*</(?:\w+:)?row>")


@dataclass
class SheetFacts:
    """Rows and columns count from 1. `texts` replace the cells whose stored number is no result."""

    height: int = 0
    width: int = 0
    filled: int = 0
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)


def sheet_facts(archive: zipfile.ZipFile, sheet: str, source: str) -> SheetFacts:
    """The facts of an xlsx sheet. It is an error if a stray cell makes it huge."""
    facts, part = SheetFacts(), _sheet_parts(archive).get(sheet)
    if part is not None:
        books = (name for name in archive.namelist() if name.lower().endswith("workbook.xml"))
        uncomputed = any(_UNCOMPUTED.search(archive.read(name)) for name in books)
        with archive.open(part) as stream:
            for block in _whole_rows(stream):
                _scan(block, facts, uncomputed)
    _require_compact(facts, source)
    return facts


def ods_facts(archive: zipfile.ZipFile, source: str) -> dict[str, SheetFacts]:
    """The same for all of OpenDocument's sheets, which are loaded together when it is opened."""
    sheets = {}
    errors: list[int] = []
    facts, row, column = SheetFacts(), 0, 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        tag = element.tag.rpartition("}")[2]
        keys = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        if tag in ("table-cell", "covered-table-cell"):
            first = column + 1
            column += int(keys.get("number-columns-repeated", 1))
            if "formula" in keys and _is_error(element):
                errors += range(first, min(column, MAX_COLUMNS) + 1)
            if "value-type" in keys:
                facts.width, facts.filled = max(facts.width, column), facts.filled + 1
        elif tag == "table-row":
            first, row = row + 1, row + int(keys.get("number-rows-repeated", 1))
            if errors and (row - first) * len(errors) < _ROOMY:
                facts.texts |= {(i, j): "#N/A" for i in range(first, row + 1) for j in errors}
            column, errors = 0, []
            facts.height = row if any(len(cell) for cell in element) else facts.height
            element.clear()
        elif tag == "table":
            _require_compact(facts, source)
            sheets[keys.get("name", "")] = facts
            facts, row = SheetFacts(), 0
    return sheets


def _is_error(cell: ElementTree.Element) -> bool:
    types = [value for key, value in cell.attrib.items() if key.endswith("}value-type")]
    shown = "".join(text for line in cell.findall("{*}p") for text in line.itertext())
    return "error" in types or ("string" not in types and bool(_ODS_ERROR.fullmatch(shown)))


def _require_compact(facts: SheetFacts, source: str) -> None:
    area = facts.height * facts.width
    if facts.width > MAX_COLUMNS or area > max(_ROOMY, _SPARSEST * facts.filled):
        raise ValueError(
            f"{source} reaches to {column_letters(facts.width)}{facts.height}, beyond the limit of "
            f"{MAX_COLUMNS:,} columns or of {_ROOMY:,} mostly empty cells; delete any stray cell "
            "far from the table, or copy the table to a new sheet"
        )


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """From each sheet's name to its member of the archive."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in members:
        return {}
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    book, parts = ElementTree.fromstring(archive.read(members["xl/workbook.xml"])), {}
    for sheet in book.iterfind(".//{*}sheet"):
        target = targets[next((v for key, v in sheet.attrib.items() if key.endswith("}id")), None)]
        path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
        parts[sheet.attrib["name"]] = members.get(path) or members[target]
    return parts


def _whole_rows(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := stream.read(BLOCK):
        if found := _ROW_END.match(block):
            yield rest + found[0]
            rest = block[found.end() :]
        else:
            rest += block
    yield rest


def _scan(block: bytes, facts: SheetFacts, uncomputed: bool) -> None:
    if cells := _FILLED.findall(block):
        letters, rows = map(set, zip(*cells, strict=True))
        facts.filled += len(cells)
        facts.width = max(facts.width, *(column_number(c.decode()) for c in letters))
        facts.height = max(facts.height, *map(int, rows))
    if b"<f" in block or b":f" in block:
        for column, row, zero in _FORMULA.findall(block):
            if uncomputed or not zero:
                facts.texts[int(row), column_number(column.decode())] = UNSAVED
    if b"hidden" not in block:  # quicker than the search
        return
    for kind, attributes in _HIDDEN.findall(block):
        keys = {key: int(n) for key, n in re.findall(rb"""(\w+)=["'](\d+)["']""", attributes)}
        if kind == b"row" and b"r" in keys:
            facts.hidden_rows.append(keys[b"r"])
        elif kind == b"col":
            facts.hidden_columns += range(keys[b"min"], min(keys[b"max"], MAX_COLUMNS) + 1)
