"""Choosing rows: those that are observations, and that pass --where."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import Account
from .._cells import EXACT_LIMIT, Column
from .._guess._statistics import names_statistic
from .._guess._summary_rows import summary_rows
from .._labels import Labels, as_levels, filled_down, labels_of, last_labelled
from .._names import matches, plain
from .._numbers import rough_value
from .._options import ReadOptions
from .._table import Table


def observations(table: Table, group: int | None, options: ReadOptions, account: Account) -> Table:
    """The table without its rows of means and totals, and those that --where turns down."""
    skip = [table.find(options.long[1])] if options.long else []
    if group is not None and any(map(names_statistic, options.groups)):
        skip.append(group)
    table = table.take(~summary_rows(table, group, skip, account))
    return rows_where(table, group, options, account)


def rows_where(table: Table, group: int | None, options: ReadOptions, account: Account) -> Table:
    """The rows that have, in each column of --where, one of its values."""
    if not options.where:
        return table
    table = _filled(table, group, options, account)
    for name, values in options.where:
        column = table.columns[table.find(name)]
        kept = _rows_with(values, column, table, account)
        account.where[column.title] = values
        reason = f"{column.title} is not {' or '.join(value or 'empty' for value in values)}"
        account.drop(table.source, reason, table.lines[~kept])
        table = table.take(kept)
    return table


def _filled(table: Table, group: int | None, options: ReadOptions, account: Account) -> Table:
    """The table with its labels filled down, before the rows that carry them can be dropped."""
    tested = [name for name, values in options.where if all(values)]
    labelled = table.located((*tested, *options.factors, *options.long[:2]))
    if group is not None:
        labelled.add(group)
    columns = list(table.columns)
    for j in labelled:
        labels = labels_of(columns[j])
        if filled_down(labels, table, columns[j], account) is not labels:
            columns[j] = columns[j].take(last_labelled(labels.codes))
    return replace(table, columns=columns)


def _rows_with(values: Sequence[str], column: Column, table: Table, account: Account) -> Array:
    """Which rows have one of the values. Spellings are merged as they are for groups."""
    spelled = labels_of(column)
    asked = [_spelling_of(value, spelled, column, table) for value in values if value.strip()]
    levels = as_levels(spelled, asked, (), column.title, Account())
    kept = np.isin(levels.codes, [j for name in asked for j in matches(name, levels.names)])
    names = spelled.take(kept).in_use().names
    if len(names) > len(asked):
        account.note(f"--where kept the rows whose {column.title} is any of: {listing(names)}.")
    if len(asked) < len(values):
        kept |= spelled.codes < 0
    return kept


def _spelling_of(value: str, labels: Labels, column: Column, table: Table) -> str:
    """The one label that a value of --where means: 2.5 may be written 2.50."""
    found = matches(label_for(value, labels, column), labels.names)[:1]
    number = rough_value(value)
    if not found and abs(number) < EXACT_LIMIT:
        found = [i for i, name in enumerate(labels.names) if rough_value(name) == number]
    if len(found) != 1:
        raise ValueError(
            f"no row of {table.source} has {column.title}={value}; it has: {listing(labels.names)}"
        )
    return labels.names[found[0]]


def label_for(value: str, labels: Labels, column: Column) -> str:
    """The value, or its label if it is one of SPSS's or Stata's codes."""
    return value if matches(value, labels.names) else column.value_labels.get(plain(value), value)
