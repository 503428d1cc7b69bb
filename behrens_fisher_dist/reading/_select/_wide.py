"""Groups side by side. A column that is analysed belongs to exactly one group.

A header such as x_pre, x_post, y_pre, y_post can be read in several ways: pre and post are the
groups, or x and y are, or each column is one. --groups chooses among these readings.
"""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..._report import listing
from .._account import Account
from .._cells import Column, Kind
from .._guess._group_column import can_be_groups, is_labelled
from .._guess._identifiers import identifier
from .._labels import filled_right
from .._names import is_group_label, matches
from .._numbers import looks_numeric
from .._options import ReadOptions
from .._table import Table

# From the index of a column to its group and its variable.
Reading: TypeAlias = dict[int, tuple[str, str]]

_ONLY_VARIABLE = "value"
_TWO_PARTS = (r"(.+?)[\s._:/-]+(.+)", r"(.+)[\s._:/-]+(.+)", r"(.*\D)(\d+)")
# A group's columns are hardly of the same subjects if one is under this share of another's length.
_EVEN = 0.75


def side_by_side(
    table: Table, upper: list[str], options: ReadOptions, account: Account
) -> tuple[list[Table], ReadOptions]:
    """A table for each group, and the options that are left to apply to them.

    `upper` has the names in a row above the header, if there is one.
    """
    if upper or len(set(table.titles)) < len(table.titles):
        reading = _from_two_rows(table, upper, options, account)
    else:
        reading = _from_titles(table, options, account)
        if table.located(options.columns):
            options = replace(options, columns=())
    if options.log and table.located(options.log) and _variables(reading) == [_ONLY_VARIABLE]:
        options = replace(options, log=())
    asked = table.located([*options.columns, *options.covariates])
    if strays := asked - set(reading) - table.located(options.exclude):
        raise ValueError(
            f"{table.titles[min(strays)]} belongs to none of the groups of {table.source} "
            f"({listing(_groups(reading))}), so it cannot be analysed"
        )
    account.note(f"Read the groups of {table.source} side by side: {listing(_groups(reading))}.")
    shared = [_ungrouped(column) for j, column in enumerate(table.columns) if j not in reading]
    groups: dict[str, list[Column]] = {}
    for j, (group, variable) in reading.items():
        column = table.columns[j]
        kind = Kind.MEASUREMENT if variable == _ONLY_VARIABLE else column.kind
        renamed = replace(column, name=variable, kind=kind, origin=column.title)
        groups.setdefault(group, []).append(renamed)
    tables = []
    for group, columns in groups.items():
        # Independent groups may differ in length, but half a pair is a pair with a gap.
        counted = columns if options.paired is None else [table.columns[j] for j in reading]
        present = np.any([column.filled() for column in counted], axis=0)
        whole = replace(table, label=group, columns=shared + columns, headed=True)
        tables.append(whole.take(present))
    return tables, options


def _ungrouped(column: Column) -> Column:
    if column.kind in (Kind.UNKNOWN, Kind.TEXT) and _is_numeric(column):
        return replace(column, kind=Kind.UNGROUPED)
    return column


def _is_numeric(column: Column) -> bool:
    return column.has_numbers() or any(map(looks_numeric, column.used_texts()))


def _available(table: Table, options: ReadOptions) -> list[int]:
    """The columns that are not empty or excluded, and do not serve all the groups."""
    named = [*options.label_columns, *options.covariates]
    serving = [name for name in named if len(table.located([name])) == 1]
    taken = table.located([*options.exclude, *serving])
    return [
        j
        for j, column in enumerate(table.columns)
        if j not in taken and column.kind is not Kind.WEIGHT and column.filled().any()
    ]


def _from_two_rows(
    table: Table, upper: list[str], options: ReadOptions, account: Account
) -> Reading:
    """Where the variables' names repeat, with or without the groups' names above them."""
    titles, above = table.titles, filled_right(upper, len(table.columns))
    counts, available = Counter(titles), _available(table, options)
    reading: Reading = {}
    for j in available:
        column = table.columns[j]
        if above[j] and (counts[titles[j]] > 1 or _is_measured(column, above, table, account)):
            reading[j] = (above[j], titles[j])
    if len(_groups(reading)) < 2:
        repeated = [j for j in available if counts[titles[j]] > 1]
        reading = {j: (f"group {titles[: j + 1].count(titles[j])}", titles[j]) for j in repeated}
        readings = [reading]
    else:
        each = {j: (" ".join(names), _ONLY_VARIABLE) for j, names in reading.items()}
        readings = [reading, each, _swapped(reading)]
    if not reading:
        raise ValueError(f"{table.source} has no column of measurements")
    (group, variable), count = Counter(reading.values()).most_common(1)[0]
    if count > 1:
        raise ValueError(
            f"{table.source} has {variable} {count} times under {group}; rename one, or if each "
            "sample is a column, pass --transpose and not --wide"
        )
    if options.groups:
        return _named(readings, table, options)
    if len(readings) == 1:
        return reading
    upside_down = _like_groups(_variables(reading)) and not _like_groups(_groups(reading))
    if upside_down or _is_uneven(reading, table):
        raise _question(readings, table)
    _warn_of_factor(reading, account)
    return reading


def _is_measured(column: Column, above: Sequence[str], table: Table, account: Account) -> bool:
    """Whether a column with a name like no other is a variable of the group above it."""
    if column.name == above[column.position - 1] or not _is_numeric(column):
        return False
    return bool(column.name) and not identifier([column], [table], account)


def _from_titles(table: Table, options: ReadOptions, account: Account) -> Reading:
    """Where each column has a name of its own, which may have two parts."""
    each = {j: (table.titles[j], _ONLY_VARIABLE) for j in _measured(table, options, account)}
    readings = [*_by_parts(each, options), each]
    if options.groups:
        return _named([each, *readings], table, options)
    if len(readings) == 1:
        if options.paired is None and not (options.columns or _like_groups(_groups(each))):
            _warn_of_labels(table, options, account)
        return each
    for reading in readings[:-1]:
        whole = len(reading) == len(each) and not _is_uneven(reading, table)
        if whole and _like_groups(_groups(reading)):
            _warn_of_factor(reading, account)
            return reading
    raise _question(readings, table)


def _measured(table: Table, options: ReadOptions, account: Account) -> list[int]:
    if table.located(options.columns):
        return [table.find(name) for name in options.columns]
    measured = []
    for j in _available(table, options):
        column = table.columns[j]
        if not _is_numeric(column):
            continue
        if matches(column.title, options.groups) or _like_groups([column.title]):
            measured.append(j)
        elif table.headed and not column.name:
            if j and column.filled().mean() >= 1 / 2 and not options.groups:
                raise ValueError(
                    f"{column.title} of {table.source} has numbers but no name, so its group is "
                    f"unclear; name it, pass --exclude {column.position}, or if each sample is a "
                    "column, pass --transpose and not --wide"
                )
        elif column.kind not in (Kind.UNKNOWN, Kind.TEXT) or is_labelled(column):
            continue
        elif not identifier([column], [table], account):
            measured.append(j)
    if not measured:
        raise ValueError(f"{table.source} has no column of measurements")
    return measured


def _by_parts(each: Reading, options: ReadOptions) -> list[Reading]:
    """The readings in which titles cross groups with variables. Those that do not are left out."""
    readings: list[Reading] = []
    for pattern in _TWO_PARTS:
        found = {j: re.fullmatch(pattern, title) for j, (title, _) in each.items()}
        parts = {j: (match[1], match[2]) for j, match in found.items() if match}
        for reading in (parts, _swapped(parts)):
            groups = Counter(group for group, _ in reading.values())
            variables = Counter(variable for _, variable in reading.values())
            crossed = {
                j: (group, variable)
                for j, (group, variable) in reading.items()
                if matches(group, options.groups) or min(groups[group], variables[variable]) > 1
            }
            enough = options.groups or min(len(_groups(crossed)), len(_variables(crossed))) > 1
            if crossed and enough and crossed not in readings:
                readings.append(crossed)
    return readings


def _swapped(reading: Reading) -> Reading:
    return {j: (variable, group) for j, (group, variable) in reading.items()}


def _groups(reading: Reading) -> list[str]:
    return list(dict.fromkeys(group for group, _ in reading.values()))


def _variables(reading: Reading) -> list[str]:
    return _groups(_swapped(reading))


def _like_groups(names: Iterable[str]) -> bool:
    return any(is_group_label(name) for name in names)


def _is_uneven(reading: Reading, table: Table) -> bool:
    """Whether some group's columns of numbers end on very different rows."""
    ends: dict[str, list[int]] = {}
    for j, (group, _) in reading.items():
        if len(rows := np.flatnonzero(np.isfinite(table.columns[j].numbers))):
            ends.setdefault(group, []).append(rows[-1] + 1)
    return any(min(lengths) < _EVEN * max(lengths) for lengths in ends.values())


def _warn_of_factor(reading: Reading, account: Account) -> None:
    if _like_groups(variables := _variables(reading)):
        account.warn(
            f"Took {listing(variables, 4)} as variables, with one subject a row in each group; "
            "--groups can make each column a group."
        )


def _warn_of_labels(table: Table, options: ReadOptions, account: Account) -> None:
    for j in _available(table, options):
        if not _is_numeric(column := table.columns[j]) and can_be_groups(column, options):
            account.warn(f"If {column.title} holds the groups, leave out --wide.")


def _named(readings: Sequence[Reading], table: Table, options: ReadOptions) -> Reading:
    for reading in readings:
        if all(matches(name, _groups(reading)) for name in options.groups):
            return reading
    ways = dict.fromkeys(listing(_groups(reading)) for reading in readings)
    raise ValueError(
        f"{table.source} has no groups {listing(options.groups)} side by side; it has: "
        + "; or else ".join(ways)
    )


def _question(readings: Sequence[Reading], table: Table) -> ValueError:
    ways = []
    for reading in readings:
        flag, variables = f"--groups {shlex.join(_groups(reading)[:20])}", _variables(reading)
        if variables == [_ONLY_VARIABLE]:
            ways.append(f"if each column is a group, pass {flag}")
        else:
            ways.append(f"if each subject has the variables {listing(variables, 4)}, pass {flag}")
    return ValueError(
        f"the header of {table.source} can be read in several ways: {'; '.join(ways)}"
    )
