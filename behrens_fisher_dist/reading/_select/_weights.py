"""Frequency weights: a row with weight w stands for w cases."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._core import Array
from .._account import Account
from .._cells import Kind
from .._limits import require_few_cases
from .._options import ReadOptions
from .._table import Table


def with_weights(table: Table, options: ReadOptions, account: Account) -> Table:
    """The table with one column of weights at most: that of --weights, or else the file's own."""
    columns = list(table.columns)
    for j, column in enumerate(columns):
        if column.kind is Kind.WEIGHT and (options.weights or j in table.located(options.exclude)):
            columns[j] = replace(column, kind=Kind.FILES_WEIGHT)
    if options.weights:
        j = table.find(options.weights)
        columns[j] = replace(columns[j], kind=Kind.WEIGHT)
    for j, column in enumerate(columns):
        if column.kind is Kind.FILES_WEIGHT:
            account.warn(f"Ignored the file's own weights, {column.title}.")
        if column.kind is not Kind.WEIGHT:
            continue
        if options.long or j in table.located((*options.columns, options.group or "")):
            raise ValueError(
                f"{column.title} holds the case weights of {table.source}, so it cannot be "
                "analysed, hold the groups, or go with --long; --exclude ignores a file's weights"
            )
        account.warn(f"Counted each row as many times as {column.title} says.")
    return replace(table, columns=columns)


def counted_rows(table: Table, account: Account) -> Table:
    """The table without the rows whose weight is zero or missing. Other faults are errors."""
    if (column := table.weights) is None:
        return table
    weights = column.numbers
    wrong = (weights < 0) | np.isinf(weights) | (weights > np.floor(weights))
    if wrong.any():
        row = int(wrong.argmax())
        raise ValueError(
            f"{table.place(column, row)}: the weight {column.written(row)} is no count of "
            "cases. Only whole numbers can be weights, since survey weights need other methods; "
            f"to count each row once, pass --exclude {shlex.quote(column.title)} and no --weights"
        )
    require_few_cases(np.nansum(weights), table.source)
    account.drop(table.source, "a weight of zero", table.lines[weights == 0])
    account.drop(table.source, "no weight", table.lines[np.isnan(weights)], incomplete=True)
    if not (weights > 0).any():
        raise ValueError(f"no row of {table.label} in {table.source} has a weight above zero")
    return table.take(weights > 0)


def repeated_rows(
    tables: Sequence[Table], chosen: Sequence[Array | slice], paired: bool
) -> list[Array | slice]:
    """Each table's `chosen` rows, once for every case that they stand for."""
    if all(table.weights is None for table in tables):
        return list(chosen)
    rows, counts = [], []
    for table, kept in zip(tables, chosen, strict=True):
        weights = np.ones(len(table.lines)) if table.weights is None else table.weights.numbers
        rows.append(np.arange(len(table.lines))[kept])
        counts.append(weights[kept].astype(int))
    if paired and (unequal := counts[0] != counts[1]).any():
        first, second = (t.lines[kept[unequal][0]] for t, kept in zip(tables, rows, strict=True))
        raise ValueError(
            f"the partners on {tables[0].unit}s {first} and {second} have different weights; give "
            "each pair one weight"
        )
    return [np.repeat(kept, times) for kept, times in zip(rows, counts, strict=True)]
