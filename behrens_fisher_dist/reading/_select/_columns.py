"""Choosing columns: which are measurements, and why the others are not."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._report import listing
from .._account import EXCLUDED, FILTER, NOT_CHOSEN, SUBJECTS, WEIGHTS, Account
from .._cells import Column, Kind
from .._guess._group_column import is_labelled
from .._guess._identifiers import identifier
from .._limits import require_few_variables
from .._names import matches, names_identifier, require_once
from .._numbers import TEXT, looks_numeric
from .._options import ReadOptions
from .._table import Table
from ._values import Entry, require_numbers

# A column with at least this share of numbers is a numeric one with mistyped cells.
_NUMERIC_SHARE = 0.2
_NO_MEASUREMENT = {
    Kind.DATE: "a date or time, by the file's own format",
    Kind.SUBJECT: SUBJECTS,
    Kind.WEIGHT: WEIGHTS,
    Kind.FILES_WEIGHT: "the file's own weights",
    Kind.UNGROUPED: "in none of the groups compared",
}


class Choice(NamedTuple):
    measured: list[Entry]
    others: list[Entry]  # those that were neither analysed nor excluded
    covariates: list[Entry]


def choose_columns(tables: Sequence[Table], options: ReadOptions, account: Account) -> Choice:
    """The columns to analyse. Those that the user asked for must all be numeric."""
    entries = _aligned(tables)
    excluded = {id(t.columns[j]) for t in tables for j in t.located(options.exclude)}
    tested = {id(t.columns[j]) for t in tables for j in t.located(tuple(dict(options.where)))}
    asked = [entries[tables[0].find(name)] for name in options.columns]
    require_once([id(entry) for entry in asked], options.columns, "column")
    require_few_variables(len(asked), "--columns")
    covariates = [entries[tables[0].find(name)] for name in options.covariates]
    require_once([id(entry) for entry in covariates], options.covariates, "covariate")
    for entry in covariates:
        _require_covariate(entry, tables, excluded)
    measured: list[Entry] = []
    others: list[Entry] = []
    reason: str | None
    adjusting = set(map(id, covariates))
    for entry in entries:
        if id(entry) in adjusting:
            continue
        if any(id(column) in excluded for column in entry):
            reason = EXCLUDED
        elif any(entry is wanted for wanted in asked):
            continue
        elif any(id(column) in tested for column in entry):
            reason = FILTER
        elif entry[0].kind in (Kind.SUBJECT, Kind.WEIGHT):
            reason = _NO_MEASUREMENT[entry[0].kind]
            others.append(entry)
        else:
            reason = NOT_CHOSEN if asked else _why_not(entry, tables, account)
            (others if reason else measured).append(entry)
        if reason and (entry[0].name or any(column.filled().any() for column in entry)):
            account.columns_left_out[entry[0].title] = reason
    asked = [entry for entry in asked if id(entry) not in adjusting]
    measured += [entry for entry in asked if not any(id(column) in excluded for column in entry)]
    _require_some(measured, tables, account)
    for entry in measured:
        require_numbers(entry, tables)
    return Choice(measured, others, covariates)


def _require_covariate(entry: Entry, tables: Sequence[Table], excluded: set[int]) -> None:
    title = entry[0].title
    if any(id(column) in excluded for column in entry):
        raise ValueError(f"{title} is in both --covariates and --exclude; take it out of one")
    numbers = any(column.has_numbers() for column in entry)
    worded = not numbers and any(TEXT in column.numbers for column in entry)
    if worded or entry[0].kind is Kind.CATEGORY or all(map(is_labelled, entry)):
        raise ValueError(
            f"{title} holds categories, and a covariate is a number; name it in --factors instead"
        )
    require_numbers(entry, tables)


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
        np.full(rows, np.nan), np.full(rows, -1), (), column.name, column.position, Kind.ABSENT
    )


def _why_not(entry: Entry, tables: Sequence[Table], account: Account) -> str | None:
    """Why the column is no measurement, if it is none."""
    present = [
        (c, table) for c, table in zip(entry, tables, strict=True) if c.kind is not Kind.ABSENT
    ]
    columns, first = [c for c, _ in present], present[0][0]
    numbers = sum(np.count_nonzero(np.isfinite(c.numbers)) for c in columns)
    texts = sum(np.count_nonzero(c.numbers == TEXT) for c in columns)
    rows = sum(len(column.codes) for column in columns)
    if not numbers and not texts:
        return "empty"
    if first.kind is Kind.MEASUREMENT:
        return None
    if first.kind in _NO_MEASUREMENT:
        return _NO_MEASUREMENT[first.kind]
    if tables[0].headed and not first.name and numbers + texts < rows / 2:
        return "no name, and mostly empty"
    if numbers and (first.kind is Kind.CATEGORY or all(map(is_labelled, columns))):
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
    return f"text, such as {column.written(row)[:40]!r} on {table.unit} {table.lines[row]}"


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
    if any(column.kind is Kind.ABSENT for entry in measured for column in entry):
        has = []
        for i, table in enumerate(tables):
            present = [entry[i].title for entry in measured if entry[i].kind is not Kind.ABSENT]
            place = table.label if table.source == tables[i - 1].source else table.source
            has.append(f"{listing(present) or 'none'} in {place}")
        raise ValueError(
            f"the groups have different measurements: {', but '.join(has)}; rename them, or "
            "choose with --columns or --exclude"
        )
