"""Finding the column that holds the groups, when the user does not name it."""

import numpy as np

from ..._report import listing
from .._account import Account
from .._cells import MOST_LEVELS, Column, Kind
from .._labels import Labels, as_levels, is_written_once, labels_of, last_labelled
from .._names import is_group_label, matches, may_name_identifier, names_groups
from .._options import ReadOptions
from .._table import Table
from ._statistics import names_statistic

_SAMPLE_ROWS = 2000
_MOST_CODES = 10


def group_column(table: Table, options: ReadOptions, account: Account) -> int:
    """The column named by --group, or "group", or the only one that can hold the groups."""
    if options.group is not None:
        return table.find(options.group)
    if (named := table.locate("group")) is not None and named not in table.located(options.exclude):
        return named
    candidates = group_candidates(table, options)
    if len(candidates) == 1:
        title = table.titles[candidates[0]]
        account.note(
            f"Took the groups from {title}, the only column of {table.source} that can hold them; "
            "--group chooses another."
        )
        return candidates[0]
    if candidates:
        could = f"it could be any of: {listing([table.titles[j] for j in candidates])}"
        if options.paired:
            could += ". If a row holds both values of a pair, pass --wide instead"
    else:
        could = (
            f"its columns are: {listing(table.titles)}. If each group has columns of its own, pass "
            "--wide; if each sample is a column, --transpose; if each group has a file, give both"
        )
    raise ValueError(f"say which column of {table.source} holds the groups, with --group; {could}")


def group_candidates(table: Table, options: ReadOptions) -> list[int]:
    """The columns that could hold the groups, and have no other role."""
    fixed = (name for name, values in options.where if len(values) == 1)
    paired = [options.paired] if options.paired else []
    used = (*options.exclude, *options.columns, *options.covariates, *options.long)
    taken = table.located((*used, *fixed, *paired))
    sample = table.take(table.rows_with_numbers())
    candidates = [
        j
        for j, column in enumerate(sample.columns)
        if j not in taken and can_be_groups(column, options)
    ]
    if sum(is_group_label(title) for title in table.titles) > 1:
        # Under Control and Treated, whole numbers with two values are more likely scores.
        candidates = [j for j in candidates if not sample.columns[j].has_numbers()]
    return candidates


def can_be_groups(column: Column, options: ReadOptions) -> bool:
    """Whether the column has the groups that were named, or else a few labels that repeat."""
    if column.kind in (Kind.WEIGHT, Kind.FILES_WEIGHT):
        return False
    start = column.take(slice(_SAMPLE_ROWS))
    if len(start.codes) == _SAMPLE_ROWS and len(labels_of(start).names) > MOST_LEVELS:
        return False
    labels = _without_statistics(labels_of(column))
    labels = as_levels(labels, options.groups, options.missing, column.title, Account())
    if options.groups:
        known = [*labels.names, *column.value_labels]
        return all(matches(name, known) for name in options.groups)
    if is_written_once(labels.codes):
        labels = labels.take(last_labelled(labels.codes))
    counts = labels.counts()
    if np.sum(counts > 1) < 2 or counts[counts > 1].sum() < 0.7 * len(labels.codes):
        return False
    if names_groups(column.name) or column.kind in (Kind.CATEGORY, Kind.DATE):
        return True
    if may_name_identifier(column.name):
        return False
    numbers = column.numbers[np.isfinite(column.numbers)]
    if len(numbers) < column.filled().sum() / 2:
        return True
    return is_labelled(column) or (not (numbers % 1).any() and _like_codes(labels))


def is_labelled(column: Column) -> bool:
    """Whether SPSS's or Stata's value labels cover every value, which makes them categories."""
    if not column.value_labels:
        return False
    values = np.unique(column.numbers[np.isfinite(column.numbers)]).tolist()
    return bool(values) and all(column.spell(value) in column.value_labels for value in values)


def _like_codes(labels: Labels) -> bool:
    """Whole numbers are group codes if they have two values, or a few that come in runs."""
    codes, levels = labels.codes[labels.codes >= 0], len(labels.names)
    in_runs = np.count_nonzero(np.diff(codes)) == levels - 1 and labels.counts().min() > 2
    return levels == 2 or bool(levels <= _MOST_CODES and in_runs)


def _without_statistics(labels: Labels) -> Labels:
    """Without rare labels such as Mean, which would make a column of row names look like groups."""
    counts = labels.counts_by_name()
    rare = {n for n in labels.names if names_statistic(n) and counts[n] < len(labels.codes) / 4}
    keep = ~np.isin(labels.codes, [labels.names.index(name) for name in rare])
    return labels.take(keep).in_use() if rare else labels
