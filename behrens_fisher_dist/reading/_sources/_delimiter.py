"""Splitting lines into cells, and finding what they are split by."""

import csv
import re
import statistics
from collections.abc import Iterable
from typing import Any

from .._numbers import looks_numeric, split_unit

SPACES = " "  # any run of spaces and tabs
NO_DELIMITER = "\x1f"

_DELIMITERS = ",;\t| "
_LONE_NUMBER = re.compile(r"\s*[-+−]?\d+(,\d+)?\s*%?\s*")


def split(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    """A csv reader of the lines."""
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    else:
        # Spaces after a closing quote would fail the strict reader, which is wanted for open
        # quotes. Quoted cells are matched whole, so that nothing inside one is touched.
        quoted = re.compile(f'("(?:[^"]|"")*+")(?: +(?={re.escape(delimiter)}|\\r|$))?')
        lines = (quoted.sub(r"\1", line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def guess_delimiter(head: list[str]) -> str:
    """The delimiter that splits rows evenly and leaves the most text in cells that are numbers."""
    lines = [line for line in head if line.strip()]
    body = lines[len(lines) // 2 :]
    lone = sum(bool(_LONE_NUMBER.fullmatch(line)) for line in body) > len(body) / 2
    with_commas = [line for line in lines if "," in line]
    if lone and all(map(_LONE_NUMBER.fullmatch, with_commas)) and not _is_ragged(lines):
        return NO_DELIMITER
    units = {split_unit(line.strip())[1] for line in body}
    if len(units) == 1 and "" not in units and len(lines[0].split()) == 1 and "," not in lines[0]:
        return NO_DELIMITER  # one column, of cells such as 37.3 mm
    best = max(_DELIMITERS, key=lambda delimiter: _score(lines, delimiter))
    if best == "," and _commas_are_decimal(lines):
        best = SPACES
    if best not in (SPACES, "\t") or not any("\t" in line for line in lines):
        return best
    return SPACES if _mixes_tabs_and_spaces(lines) else "\t"


def _commas_are_decimal(lines: list[str]) -> bool:
    """Whether blank space splits the rows evenly, and leaves every comma inside a number."""
    rows = _rows(lines, SPACES)
    body = rows[len(rows) // 2 :]
    inner = [c for row in rows for c in row if "," in c.rstrip(",") and " " not in c]
    trailing = any(cell.endswith(",") for row in body for cell in row)
    split_up = bool(body) and statistics.mode(map(len, body)) > 1
    return split_up and not trailing and bool(inner) and all(map(looks_numeric, inner))


def _is_ragged(lines: list[str]) -> bool:
    """Whether lone numbers are only the tail of columns that have unequal lengths."""
    return sum(bool(re.search(r"\d[;\t|]\s*[-+]?\d", line)) for line in lines) > 1


def _rows(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return [[cell.strip() for cell in row] for row in split(lines, delimiter, strict=False)]
    except csv.Error:
        return []


def _score(lines: list[str], delimiter: str) -> tuple[bool, float]:
    """Whether the delimiter splits the rows at all, and then how much it leaves as numbers."""
    rows = _rows(lines, delimiter)
    widths = [len(row) for row in reversed(rows) if len(row) > 1]
    if len(widths) < len(rows) / 3 or not widths:
        return False, 0.0
    width = statistics.mode(widths)
    cells = (cell for row in rows if len(row) == width for cell in row)
    numeric = sum(len(cell) for cell in cells if looks_numeric(split_unit(cell)[0]))
    # Spaces also stand beside other delimiters and inside titles, so they must win clearly.
    return len(widths) >= len(rows) / 2 or numeric > 0, numeric / (2.5 if delimiter == " " else 1)


def _is_data(line: str) -> bool:
    """A title may have a number in it too, but among more words, and no tab."""
    numbers = sum(map(looks_numeric, line.split()))
    return numbers > 0 and ("\t" in line or numbers >= len(line.split()) / 2)


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    """Whether tabs alone fail to split the rows of numbers, which blank space does split evenly."""
    body = [line for line in lines if _is_data(line)]
    if not any("\t" in line for line in body):
        return True
    by_tabs, by_spaces = _rows(body, "\t"), _rows(body, SPACES)
    worded = (cell.split() for row in by_tabs for cell in row if not looks_numeric(cell))
    two_in_one = any(len(words) > 1 and all(map(looks_numeric, words)) for words in worded)
    if two_in_one or len(set(map(len, by_spaces))) > 1:
        return two_in_one
    if len(set(map(len, by_tabs))) > 1:
        return True
    if any("" in row for row in _rows(lines, "\t") if len(row) == len(by_tabs[0]) > 1):
        return False  # only tabs can show an empty cell
    width = len(by_spaces[0])
    above = [line for line in lines[: lines.index(body[0])] if len(line.split()) == width]
    return any(len(row) != len(by_tabs[0]) for row in _rows(above[-1:], "\t"))
