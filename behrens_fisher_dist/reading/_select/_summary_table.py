"""A published table of one variable's mean, SD and n, with a row for each group."""

import math
import re

import numpy as np

from ..._report import listing
from ...inference import Summary
from .._account import Account
from .._cells import Column
from .._guess._statistics import STANDARD_ERROR, summary_columns
from .._labels import labels_of
from .._names import folded, names_groups
from .._numbers import TEXT
from .._options import ReadOptions
from .._table import Table
from ._rows import rows_where
from ._separate import Part
from ._values import require_numbers

_ALL_GROUPS = re.compile(r"total|all|overall|combined|pooled")


def summary_parts(table: Table, options: ReadOptions, account: Account) -> list[Part]:
    """The groups' summaries; or none if this is no such table, as when its groups repeat."""
    if options.long:
        return []
    excluded = table.located(options.exclude)
    asked = table.located(options.columns) or set(range(len(table.columns)))
    usable = [
        j for j in sorted(asked - excluded) if np.isfinite(table.columns[j].numbers[:100]).any()
    ]
    found = summary_columns([table.titles[j] for j in usable])
    means, spreads, sizes = found
    if means and spreads and len(usable) == 2 and not sizes and not options.columns:
        account.warn("If each row is a group's mean and SD, add a column n with the group's size.")
    if not all(found):
        return []
    statistics = [usable[i] for i in means + spreads + sizes]
    titles = listing([table.titles[j] for j in statistics])
    rows = rows_where(table, None, options, Account())
    labelled = _label_columns(rows, {*statistics, *excluded}, options)
    if any(labels_of(rows.columns[j]).counts().max(initial=0) > 1 for j in labelled):
        account.warn(f"If {titles} are summaries, keep one row a group with --where.")
        return []
    if len(statistics) > 3:
        raise ValueError(
            f"{table.source} has summaries of several variables ({titles}); name one's mean, SD "
            "and n in --columns. To compare them together, a summary file must give their "
            "correlations"
        )
    flags = ("log", "paired", "weights", "factors", "covariates")
    options.refuse_for_summaries(table.source, flags)
    rows = rows_where(table, None, options, account)
    rows = rows.take(np.any([~np.isnan(rows.columns[j].numbers) for j in statistics], axis=0))
    for j in statistics:
        require_numbers([rows.columns[j]], [rows])
    account.warn(f"Read each row as a group's summary: {titles}.")
    names = [f"group {i}" for i in range(1, len(rows.lines) + 1)]
    if labelled:
        codes, labels = labels_of(rows.columns[labelled[0]])
        names = [
            labels[code] if code >= 0 else name for code, name in zip(codes, names, strict=True)
        ]
    total = np.array([bool(_ALL_GROUPS.fullmatch(folded(name))) for name in names])
    total &= len(names) > 2 and not options.groups
    account.drop_and_warn(table.source, "the total of the groups", rows.lines[total])
    mean, spread, size = (rows.columns[j] for j in statistics)
    return [
        Part(names[i], table.source, _summary(rows, i, mean, spread, size))
        for i in np.flatnonzero(~total).tolist()
    ]


def _label_columns(table: Table, taken: set[int], options: ReadOptions) -> list[int]:
    """The column of groups if it is named, and otherwise each that could be."""
    if options.group or table.locate("group") is not None:
        return [table.find(options.group or "group")]
    others = [
        j
        for j, column in enumerate(table.columns)
        if j not in taken and len(labels_of(column).names) > min(1, len(table.lines) - 1)
    ]
    named = [j for j in others if names_groups(table.titles[j])]
    worded = [j for j in others if TEXT in table.columns[j].numbers]
    return named + worded or [j for j in others if j < min(taken)]


def _summary(table: Table, row: int, mean: Column, spread: Column, size: Column) -> Summary:
    center, sd, n = (float(column.numbers[row]) for column in (mean, spread, size))
    for column, valid, what in (
        (mean, math.isfinite(center), "a mean"),
        (spread, sd >= 0, "a spread of zero or more"),
        (size, n >= 2 and n.is_integer(), "a whole number of subjects, two or more"),
    ):
        if not valid:
            cell = column.written(row)
            raise ValueError(f"{table.place(column, row)}: {cell!r} is not {what}; correct it")
    if re.search(rf"(?<![^\W_])({STANDARD_ERROR})(?![^\W_])", spread.title.lower()):
        sd *= math.sqrt(n)
    variable = re.sub(r"(?i)(?<![^\W_])(means?|average|avg|^m$)(?![^\W_])", "", mean.title)
    return Summary([center], [[sd * sd]], int(n), [variable.strip(" ._-") or "value"])
