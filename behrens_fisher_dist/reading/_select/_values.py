"""A measurement's cells: refusing those that are no numbers or could be read two ways."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..._core import Array
from ..._report import listing
from .._cells import Column
from .._numbers import TEXT, UNSAVED, has_two_readings, looks_numeric, two_readings
from .._table import Table

# One column as each group has it.
Entry: TypeAlias = list[Column]


def require_numbers(entry: Entry, tables: Sequence[Table]) -> None:
    for column, table in zip(entry, tables, strict=True):
        if TEXT in column.numbers:
            row = int(np.argmax(column.numbers == TEXT))
            raise ValueError(f"{table.place(column, row)}: {_problem(column.written(row))}")
    if all(np.isnan(column.numbers).all() for column in entry):
        raise ValueError(f"column {entry[0].title} of {tables[0].source} is empty; leave it out")
    if len(units := {column.unit or "no unit" for column in entry}) > 1:
        raise ValueError(
            f"the groups have {entry[0].title} in different units ({listing(sorted(units))}); "
            "write them all one way"
        )
    _require_one_scale(entry, tables)
    if any(table.assumed for table in tables):
        _require_one_reading(entry, tables)


def _problem(text: str) -> str:
    if text == UNSAVED:
        return (
            "this formula has no stored value; open the workbook in a spreadsheet program and save "
            "it, or leave the column out with --exclude"
        )
    if has_two_readings(text):
        return two_readings(text)
    if looks_numeric(text) and ("." in text or "," in text):
        return f"{text[:60]!r} is not a number with the decimal mark of the others; see --decimal"
    return f"{text[:60]!r} is not a number; correct it, or declare it missing with --missing"


def _written(column: Column, test: Callable[[str], bool]) -> Array:
    """Which rows have a number whose text passes the test."""
    passed = np.array([*map(test, column.texts), False])
    if not passed.any():
        return np.broadcast_to(False, len(column.codes))
    return np.asarray(passed[column.codes] & np.isfinite(column.numbers))


def _require_one_scale(entry: Entry, tables: Sequence[Table]) -> None:
    """Beside 42%, the number 0.4 could be 40% or 0.4%."""
    marked = [_written(column, lambda text: text.endswith("%")) for column in entry]
    if not any(rows.any() for rows in marked):
        return
    for column, table, percentages in zip(entry, tables, marked, strict=True):
        bare = ~percentages & (column.numbers != 0) & (np.abs(column.numbers) <= 1)
        if bare.any():
            raise ValueError(
                f"{table.place(column, int(bare.argmax()))}: this could be a fraction or a "
                "percentage, as other cells have a % sign; write them all one way"
            )


def _require_one_reading(entry: Entry, tables: Sequence[Table]) -> None:
    """With no proof of the decimal mark, 1.120 beside 980 is likelier a thousand than one."""
    ambiguous = [_written(column, has_two_readings) for column in entry]
    numbers = np.abs(np.concatenate([column.numbers for column in entry]))
    is_ambiguous = np.concatenate(ambiguous)
    others = numbers[~is_ambiguous & (numbers > 0)]
    for column, table, rows in zip(entry, tables, ambiguous, strict=True):
        if table.assumed and rows.any() and len(others):
            typical, row = np.median(numbers[is_ambiguous]), int(rows.argmax())
            fixed = any(text[-1] == "0" and has_two_readings(text) for text in column.used_texts())
            if others.max() > 10 * typical or (fixed and (others % 1 == 0).all()):
                raise ValueError(
                    f"{table.place(column, row)}: {two_readings(str(column.cell(row)))}"
                )


def logged(entry: Entry, tables: Sequence[Table]) -> Entry:
    """The column's natural logarithms."""
    for column, table in zip(entry, tables, strict=True):
        if (refused := column.numbers <= 0).any():
            row = int(refused.argmax())
            raise ValueError(
                f"{table.place(column, row)}: {column.written(row)} has no logarithm; name "
                "only positive columns in --log, or declare a code for missing with --missing"
            )
    return [replace(c, numbers=np.log(c.numbers), name=f"log({c.title})") for c in entry]
