"""Choosing columns: which are measurements, and why the others are not."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._report import listing
from .._account import EXCLUDED, FILTER, NOT_CHOSEN, SUBJECTS, WEIGHTS, Account
from .._cells import Column, Kind, empty_column
from .._guess._group_column import is_labelled
from .._guess._identifiers import identifier
from .._limits import require_few_variables
from .._names import matches, names_identifier
from .._numbers import TEXT, looks_numeric
from .._options import ReadOptions
from .._table import Table
from ._values import Entry, require_numbers

SAMPLE_ROWS = 5000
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

    def first_rows(self) -> "Choice":
        """Enough of each group for the guesses that would be slow on a long table."""
        rows = slice(SAMPLE_ROWS)
        return Choice(*([[c.take(rows) for c in entry] for entry in part] for part in self))


def choose_columns(tables: Sequence[Table], options: ReadOptions, account: Account) -> Choice:
    """The columns to analyse. Those that the user asked for must all be numeric."""
    entries = _aligned(tables)  # in which the first table's columns keep their indices
    excluded = _entries_named(options.exclude, entries, tables)
    tested = _entries_named([name for name, _ in options.where], entries, tables)
    asked = tables[0].find_all(options.columns)
    require_few_variables(len(asked), "--columns")
    covariates = tables[0].find_all(options.covariates, "covariate")
    for j in covariates:
        _require_covariate(entries[j], tables, j in excluded)
    measured = [entries[j] for j in asked if j not in covariates and j not in excluded]
    others: list[Entry] = []
    reason: str | None
    for j, entry in enumerate(entries):
        if j in covariates or (j in asked and j not in excluded):
            continue
        if j in excluded:
            reason = EXCLUDED
        elif j in tested:
            reason = FILTER
        elif entry[0].kind in (Kind.SUBJECT, Kind.WEIGHT):
            reason = _NO_MEASUREMENT[entry[0].kind]
            others.append(entry)
        else:
            reason = NOT_CHOSEN if asked else _why_not(entry, tables, account)
            (others if reason else measured).append(entry)
        if reason and (entry[0].name or any(column.filled().any() for column in entry)):
            account.columns_left_out[entry[0].title] = reason
    _require_some(measured, tables, account)
    for entry in measured:
        require_numbers(entry, tables)
    return Choice(measured, others, [entries[j] for j in covariates])


def _entries_named(
    names: Sequence[str], entries: Sequence[Entry], tables: Sequence[Table]
) -> set[int]:
    """The entries that have one of these names, or else positions, in any of the tables."""
    named = {table.columns[j] for table in tables for j in table.located(names)}
    return {j for j, entry in enumerate(entries) if named.intersection(entry)}


def _require_covariate(entry: Entry, tables: Sequence[Table], excluded: bool) -> None:
    title = entry[0].title
    if excluded:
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
            title = entry[0].title
            found = [k] if titles[k : k + 1] == [title] else matches(title, titles)
            j = next((j for j in found if j in unused), None)
            entry.append(_absent(entry[0], table) if j is None else unused.pop(j))
        entries += [[*(_absent(c, other) for other in tables[:i]), c] for c in unused.values()]
    return entries


def _absent(column: Column, table: Table) -> Column:
    empty = empty_column(len(table.lines))
    return replace(empty, name=column.name, position=column.position, kind=Kind.ABSENT)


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
    column, table = next((c, table) for c, table in present if TEXT in c.numbers)
    row = int(np.argmax(column.numbers == TEXT))
    # Numbers with another decimal mark, and formulas, are measurements that could not be read.
    if looks_numeric(column.cell(row)) and not names_identifier(first.name):
        return None
    return f"text, such as {column.written(row)[:40]!r} on {table.unit} {table.lines[row]}"


def _require_some(measured: list[Entry], tables: Sequence[Table], account: Account) -> None:
    source = tables[0].source
    if not measured:
        message = f"{source} has no column of measurements"
        if reasons := [f"{name} ({why})" for name, why in account.columns_left_out.items()]:
            message += f"; left out: {'; '.join(reasons[:10])}"
        raise ValueError(message)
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
