"""Samples in columns: noticing them, and finding the groups in names such as WT_1."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..._report import listing
from .._account import Account
from .._cells import Grid, spelling, text_column
from .._labels import filled_right
from .._names import folded, is_group_label, names_groups
from .._numbers import TEXT, looks_numeric, with_numbers
from .._options import ReadOptions
from .._table import Table
from ._statistics import summary_columns

_HEAD_ROWS = 200
_REPLICATE = re.compile(r"(?i)(?<=\D)[\s._#-]*(rep\.? ?)?\d+$")


def refuse_if_transposed(grid: Grid, options: ReadOptions, account: Account) -> None:
    """Refuse to take variables for subjects, unless the options say that the rows are subjects."""
    if options.transpose or options.long or options.factors or options.repeated:
        return
    if options.paired is not None or not (names := _variables_in_rows(grid, options)):
        return
    if options.wide and (options.groups or options.columns):
        account.warn(
            f"Took {listing(names, 3)} as subjects; if they are variables, see --transpose."
        )
        return
    raise ValueError(
        f"the rows of {grid.source} seem to be variables ({listing(names, 3)}), and its columns "
        "samples; pass --transpose, without --wide. If the rows are subjects, pass --wide and name "
        "the groups in --groups"
    )


def _variables_in_rows(grid: Grid, options: ReadOptions) -> list[str]:
    """The names that begin the rows of numbers, if a row above puts the columns in groups."""
    rows = [list(map(spelling, grid.row(i))) for i in range(min(len(grid.lines), _HEAD_ROWS))]
    if grid.headed:
        rows.insert(0, [column.name for column in grid.columns])
    columns = [column for column in itertools.zip_longest(*rows, fillvalue="") if any(column)]
    rows = [list(row) for row in zip(*columns, strict=True) if any(row[1:])]
    labelled = {folded(options.group or "group")}
    labels = [r for r in rows if names_groups(r[0]) or folded(r[0]) in labelled]
    body = [row for row in rows if any(map(looks_numeric, row[1:])) and row not in labels]
    names = [row[0] for row in body]
    if not body or len(set(names)) < len(names):
        return []
    if any(_are_groups(filled_right(row[1:], len(row) - 1)) for row in labels):
        return names
    if options.group or body[0] == rows[0]:
        return []
    header = rows[rows.index(body[0]) - 1][1:]
    named = not any(map(looks_numeric, names))
    if named and all(summary_columns(names)):
        return names
    stems = _stems(filled_right(header, len(header)))
    in_runs = len(list(itertools.groupby(stems))) == len(set(stems))
    like_groups = stems != header and any(is_group_label(stem) for stem in stems)
    if (named or "" in header) and _are_groups(stems) and (in_runs or like_groups):
        return names
    return []


def _stems(names: Sequence[str]) -> list[str]:
    return [_REPLICATE.sub("", name) for name in names]


def _are_groups(labels: Sequence[str]) -> bool:
    counts = Counter(labels)
    return len(counts) > 1 and min(counts.values()) > 1 and "" not in counts


def with_groups_from_names(table: Table, account: Account) -> Table:
    """The table with a column of groups, if its only text is names such as WT_1, WT_2 and KO_1."""
    worded = [column for column in table.columns if (column.numbers == TEXT).all()]
    if len(worded) != 1 or table.locate("group") is not None:
        return table
    names = [worded[0].written(row) for row in range(len(table.lines))]
    if len(set(names)) < len(names) or not _are_groups(stems := _stems(names)):
        return table
    account.note(f"Took the groups from the samples' names, so that {names[0]} is in {stems[0]}.")
    groups = with_numbers(replace(text_column(stems), name="group"), ".", False, ())
    return replace(table, columns=[*table.columns, groups])
