"""Long tables, with one row for each subject and variable: turning them, and noticing them."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import NOT_SPREAD, Account
from .._cells import Column, Kind
from .._labels import Labels, filled_down, labels_of, last_labelled
from .._limits import require_few_columns
from .._names import folded, may_name_identifier
from .._numbers import rough_value
from .._options import ReadOptions
from .._table import Table
from ._columns import SAMPLE_ROWS, Choice

_VARIABLE_NAME = re.compile(
    r"(variable|analyte|measure(ment)?|param(eter)?|element|trait|metric|feature|compound|marker"
    r"|biomarker|metabolite|gene|assay|attribute|characteristic)([ ._-]?name)?"
)
_VALUE_NAME = re.compile(r"val(ue)?s?|results?|conc(entration)?|reading|amount|measurement")
_REPLICATE_NAME = re.compile(r"rep(licate)?\b.*")
_TIME_NAME = re.compile(
    r"time ?(point)?|occasion|visit|session|trial|wave|hour|day|week|month|year"
)


def turned(table: Table, options: ReadOptions, account: Account) -> Table:
    """One group's long table, with a row for each subject and a column for each variable."""
    found = table.find_all(options.long)
    ids, kinds, values = (table.columns[j] for j in found)
    subjects = filled_down(labels_of(ids), table, ids, account)
    variables = filled_down(labels_of(kinds), table, kinds, account)
    require_few_columns(len(variables.names), f"{table.source}, once turned by --long,")
    placed = (subjects.codes >= 0) & (variables.codes >= 0)
    account.drop(table.source, f"no {ids.title} or no {kinds.title}", table.lines[~placed])
    rows = np.flatnonzero(placed)
    subjects, variables = subjects.take(rows).in_use(), variables.take(rows).in_use()

    where = np.full((len(variables.names), len(subjects.names)), -1)
    where[variables.codes, subjects.codes] = rows
    if len(twice := np.flatnonzero(where[variables.codes, subjects.codes] != rows)):
        subject, variable = subjects.codes[twice[0]], variables.codes[twice[0]]
        raise ValueError(
            f"{table.source} has {variables.names[variable]} twice for {ids.title} "
            f"{subjects.names[subject]} ({table.unit}s {table.lines[rows[twice[0]]]} and "
            f"{table.lines[where[variable, subject]]}); correct one, or choose rows with --where"
        )
    covariates = sorted(table.located(options.covariates) - set(found))
    for j, column in enumerate(table.columns):
        if j not in (*found, *covariates) and column.filled().any():
            account.columns_left_out[column.title] = NOT_SPREAD
    first = rows[np.unique(subjects.codes, return_index=True)[1]]
    columns = [
        _gathered(values, cells, name, table)
        for cells, name in zip(where, variables.names, strict=True)
    ]
    if options.repeated:
        columns = [columns[i] for i in _in_order_of_time(variables.names, where)]
    columns += [_per_subject(table.columns[j], rows, subjects, table) for j in covariates]
    subject_column = replace(
        ids.take(last_labelled(labels_of(ids).codes)[first]), kind=Kind.SUBJECT
    )
    return replace(table, lines=table.lines[first], columns=[subject_column, *columns], headed=True)


def _gathered(values: Column, rows: Array, name: str, table: Table) -> Column:
    numbers = np.where(rows < 0, np.nan, values.numbers[rows])
    codes = np.where(rows < 0, -1, values.codes[rows])
    column = Column(numbers, codes, values.texts, name, kind=Kind.MEASUREMENT, unit=values.unit)
    return replace(column, lines=table.lines[rows])


def _in_order_of_time(occasions: Sequence[str], where: Array) -> list[int]:
    """By their numbers, or else as on the rows of the first subject who has the most of them."""
    times = np.array([rough_value(name) for name in occasions])
    if len(times) and np.isnan(times).any():
        rows = where[:, np.argmax((where >= 0).sum(axis=0))]
        times = np.where(rows >= 0, rows, np.inf)
    return list(np.argsort(times, kind="stable"))


def _per_subject(column: Column, rows: Array, subjects: Labels, table: Table) -> Column:
    """A covariate's one value for each subject, which need be on only one of the subject's rows."""
    values = column.numbers[rows]
    given = ~np.isnan(values)
    chosen = np.full(len(subjects.names), -1)
    chosen[subjects.codes[given]] = rows[given]
    if (differs := given & (values != column.numbers[chosen[subjects.codes]])).any():
        i = int(differs.argmax())
        raise ValueError(
            f"{table.place(column, rows[i])}: a covariate must have one value for each subject, "
            f"and {subjects.names[subjects.codes[i]]} has several"
        )
    gathered = _gathered(column, chosen, column.name, table)
    return replace(
        gathered, position=column.position, kind=column.kind, value_labels=column.value_labels
    )


def refuse_occasions_in_rows(table: Table, options: ReadOptions) -> None:
    """For --repeated without --long: refuse a table that has a row for each subject and time."""
    ignored = table.located([*options.exclude, *options.label_columns, *options.covariates])
    columns = [c for j, c in enumerate(table.take(slice(SAMPLE_ROWS)).columns) if j not in ignored]
    repeating = [c for c in columns if 1 < len(labels_of(c).names) < c.filled().sum()]
    ids = [c for c in repeating if may_name_identifier(c.name)]
    times = [c for c in repeating if _TIME_NAME.fullmatch(folded(c.name))]
    values = [c for c in columns if c.has_numbers() and c not in ids + times]
    if ids and times and values and len(options.columns) < 2:
        raise ValueError(
            f"{table.source} seems to have a row for each {ids[0].title} and {times[0].title}; "
            f"pass --long {shlex.join([ids[0].title, times[0].title, values[-1].title])}, or if "
            "the occasions are columns, name them in --columns"
        )


def refuse_if_long(source: str, choice: Choice) -> None:
    """Refuse to pool several variables as one."""
    measured, others, _ = choice.first_rows()
    valued = [e for e in measured if _VALUE_NAME.fullmatch(folded(e[0].name))]
    if len(measured) > 2 and not valued:
        return
    value = (valued or measured)[-1]
    for kinds in others:
        levels = [labels_of(column).merged(folded) for column in kinds]
        if not _is_crossed(levels):
            continue
        named = bool(_VARIABLE_NAME.fullmatch(folded(kinds[0].name)))
        candidates = [e for e in (*others, *measured) if e is not kinds and e is not value]
        ids = next((e for e in candidates if _identifies(e, levels)), None)
        alone = all(e is value or e is ids for e in measured)
        by_subject = ids is not None and not _REPLICATE_NAME.fullmatch(folded(ids[0].name))
        textual = not kinds[0].has_numbers()
        apart = bool(valued) and all(map(_are_apart, value, levels))
        if (named and (alone or valued)) or (alone and textual and (by_subject or apart)):
            raise ValueError(
                _advice(source, ids[0] if ids else None, kinds[0], value[0], levels[0].names)
            )


def _is_crossed(levels: Sequence[Labels]) -> bool:
    """Whether every group has the same few labels, each on several rows."""
    names = [set(map(folded, labels.names)) for labels in levels]
    repeated = all(len(labels.names) <= np.sum(labels.codes >= 0) / 2 for labels in levels)
    return repeated and len(set.intersection(*names)) > 1


def _identifies(ids: Sequence[Column], levels: Sequence[Labels]) -> bool:
    """Whether the column's labels repeat, but never with the same variable."""
    for column, variables in zip(ids, levels, strict=True):
        codes = labels_of(column).codes
        codes = codes[last_labelled(codes)]
        pairs = set(zip(codes.tolist(), variables.codes.tolist(), strict=True))
        if len(pairs) < len(codes) or codes.max() + 1 > 0.7 * len(codes):
            return False
    return True


def _are_apart(value: Column, variables: Labels) -> bool:
    """Whether two of the labels have values on scales so different that they share no unit."""
    parts = [value.numbers[variables.codes == code] for code in range(len(variables.names))]
    finite = [kept for part in parts if len(kept := part[np.isfinite(part)]) > 1]
    if len(finite) < 2:
        return False
    low, high = min(finite, key=np.max), max(finite, key=np.min)
    return bool(high.min() - low.max() > np.ptp(low) + np.ptp(high))


def _advice(source: str, ids: Column | None, kinds: Column, value: Column, names: list[str]) -> str:
    turn = f"{ids.argument} {kinds.argument} {value.argument}" if ids else "ID VARIABLE VALUE"
    choose = shlex.quote(f"{kinds.name or kinds.position}={names[0]}")
    return (
        f"{value.title} of {source} seems to hold several variables, named in {kinds.title} "
        f"({listing(names, 3)}); give each its own column with --long {turn}, or take one "
        f"with --where {choose}, or pool them with --exclude {kinds.argument}"
    )
