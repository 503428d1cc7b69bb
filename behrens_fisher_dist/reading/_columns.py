"""Choosing columns: which are measurements, and what is wrong with a cell of one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._core import listing
from ._account import Account
from ._cells import Column, spelling
from ._group_column import is_labelled
from ._identifiers import identifier
from ._limits import require_few_variables
from ._names import matches, names_identifier, require_once
from ._numbers import TEXT, UNSAVED, has_two_readings, looks_numeric, two_readings
from ._options import ReadOptions
from ._table import Table

# One column as each group has it.
Entry: TypeAlias = list[Column]

# A column with at least this share of numbers is a numeric one with mistyped cells.
_NUMERIC_SHARE = 0.2


class Choice(NamedTuple):
    measured: list[Entry]
    others: list[Entry]  # those that were neither analysed nor excluded


def choose_columns(tables: Sequence[Table], options: ReadOptions, account: Account) -> Choice:
    """The columns to analyse. Those that the user asked for must all be numeric."""
    entries = _aligned(tables)
    excluded = {id(t.columns[j]) for t in tables for j in t.located(options.exclude)}
    tested = {id(t.columns[j]) for t in tables for j in t.located(tuple(dict(options.where)))}
    asked = [entries[tables[0].find(name)] for name in options.columns]
    require_once([id(entry) for entry in asked], options.columns, "column")
    require_few_variables(len(asked), "--columns")
    measured: list[Entry] = []
    others: list[Entry] = []
    reason: str | None
    for entry in entries:
        if any(id(column) in excluded for column in entry):
            reason = "in --exclude"
        elif any(entry is own for own in asked):
            continue
        elif any(id(column) in tested for column in entry):
            reason = "in --where"
        else:
            reason = "not in --columns" if asked else _why_not(entry, tables, account)
            (others if reason else measured).append(entry)
        if reason and (entry[0].name or any(column.filled().any() for column in entry)):
            account.columns_left_out[entry[0].title] = reason
    measured += [entry for entry in asked if not any(id(column) in excluded for column in entry)]
    _require_some(measured, tables, account)
    for entry in measured:
        _require_numbers(entry, tables)
    return Choice(measured, others)


def _aligned(tables: Sequence[Table]) -> list[Entry]:
    """The first table's columns and then any others, matched by name, and empty where absent."""
    entries: list[Entry] = []
    for i, table in enumerate(tables):
        titles, unused = table.titles, dict(enumerate(table.columns))
        for k, entry in enumerate(entries):
            found = (
                [k] if titles[k : k + 1] == [entry[0].title] else matches(entry[0].title, titles)
            )
            j = next((j for j in found if j in unused), None)
            entry.append(_absent(entry[0], table) if j is None else unused.pop(j))
        entries += [[*(_absent(c, other) for other in tables[:i]), c] for c in unused.values()]
    return entries


def _absent(column: Column, table: Table) -> Column:
    rows = len(table.lines)
    return Column(
        np.full(rows, np.nan), np.full(rows, -1), (), column.name, column.position, "absent"
    )


def _why_not(entry: Entry, tables: Sequence[Table], account: Account) -> str | None:
    """Why the column is no measurement, if it is none."""
    present = [(c, table) for c, table in zip(entry, tables, strict=True) if c.kind != "absent"]
    columns, first = [c for c, _ in present], present[0][0]
    numbers = sum(np.count_nonzero(np.isfinite(c.numbers)) for c in columns)
    texts = sum(np.count_nonzero(c.numbers == TEXT) for c in columns)
    rows = sum(len(column.codes) for column in columns)
    if not numbers and not texts:
        return "empty"
    if first.kind in ("measurement", "identifier"):
        return None if first.kind == "measurement" else "the identifier of --long"
    if tables[0].headed and not first.name and numbers + texts < rows / 2:
        return "no name, and mostly empty"
    if numbers and (first.kind == "category" or all(map(is_labelled, columns))):
        return "categories, not measurements; name it in --columns to analyse its codes"
    if reason := identifier(columns, [table for _, table in present], account):
        return reason
    if numbers >= _NUMERIC_SHARE * (numbers + texts):
        return None
    odd = [
        (c, table, int(np.argmax(c.numbers == TEXT))) for c, table in present if TEXT in c.numbers
    ]
    column, table, row = odd[0]
    # Numbers with another decimal mark, and formulas, are measurements that could not be read.
    if looks_numeric(column.cell(row)) and not names_identifier(first.name):
        return None
    return f"text, such as {spelling(column.cell(row))[:40]!r} on {table.unit} {table.lines[row]}"


def _require_some(measured: list[Entry], tables: Sequence[Table], account: Account) -> None:
    source = tables[0].source
    if not measured:
        why = "; ".join(
            f"{name} ({why})" for name, why in list(account.columns_left_out.items())[:10]
        )
        raise ValueError(
            f"{source} has no column of measurements" + (f"; left out: {why}" if why else "")
        )
    require_few_variables(len(measured), source)
    names = [entry[0].title for entry in measured]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(
            f"{source} has more than one column named {twice[0]!r}; rename one, or pass --wide if "
            "they are of different groups"
        )
    if any(column.kind == "absent" for entry in measured for column in entry):
        has = (
            f"{listing([e[i].title for e in measured if e[i].kind != 'absent']) or 'none'} in "
            + (table.source if table.source != tables[i - 1].source else table.label)
            for i, table in enumerate(tables)
        )
        raise ValueError(
            f"the groups have different measurements: {', but '.join(has)}; rename them, or "
            "choose with --columns or --exclude"
        )


def _require_numbers(entry: Entry, tables: Sequence[Table]) -> None:
    for column, table in zip(entry, tables, strict=True):
        if TEXT in column.numbers:
            row = int(np.argmax(column.numbers == TEXT))
            raise ValueError(f"{table.place(column, row)}: {_problem(spelling(column.cell(row)))}")
    if all(np.isnan(column.numbers).all() for column in entry):
        raise ValueError(f"column {entry[0].title} of {tables[0].source} is empty; leave it out")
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


def _first_text(column: Column, wanted: Sequence[bool]) -> int | None:
    """The first row with a number whose text is among those `wanted`."""
    if not any(wanted):
        return None
    rows = np.array([*wanted, False])[column.codes] & np.isfinite(column.numbers)
    return int(rows.argmax()) if rows.any() else None


def _require_one_scale(entry: Entry, tables: Sequence[Table]) -> None:
    """Beside 42%, the number 0.4 could be 40% or 0.4%."""
    marked = [[text.endswith("%") for text in column.texts] for column in entry]
    if all(_first_text(column, own) is None for column, own in zip(entry, marked, strict=True)):
        return
    for column, table, own in zip(entry, tables, marked, strict=True):
        bare = (
            ~np.array([*own, False])[column.codes]
            & (column.numbers != 0)
            & (np.abs(column.numbers) <= 1)
        )
        if bare.any():
            raise ValueError(
                f"{table.place(column, int(bare.argmax()))}: this could be a fraction or a "
                "percentage, as other cells have a % sign; write them all one way"
            )


def _require_one_reading(entry: Entry, tables: Sequence[Table]) -> None:
    """With no proof of the decimal mark, 1.120 beside 980 is likelier a thousand than one."""
    doubtful = [[has_two_readings(text) for text in column.texts] for column in entry]
    numbers = np.abs(np.concatenate([column.numbers for column in entry]))
    is_doubtful = np.concatenate(
        [np.array([*own, False])[c.codes] for c, own in zip(entry, doubtful, strict=True)]
    )
    others = numbers[~is_doubtful & (numbers > 0)]
    for column, table, own in zip(entry, tables, doubtful, strict=True):
        if table.assumed and (row := _first_text(column, own)) is not None and len(others):
            typical = np.nanmedian(numbers[is_doubtful])
            fixed = any(
                text.endswith("0") and has_two_readings(text) for text in column.used_texts()
            )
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
                f"{table.place(column, row)}: {spelling(column.cell(row))} has no logarithm; name "
                "only positive columns in --log, or declare a code for missing with --missing"
            )
    return [replace(c, numbers=np.log(c.numbers), name=f"log({c.title})") for c in entry]
