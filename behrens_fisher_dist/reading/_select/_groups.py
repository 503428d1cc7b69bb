"""Sharing the rows among the groups, by one column of labels or by several crossed factors."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._report import listing
from .._account import Account
from .._cells import Column
from .._labels import Labels, as_levels, filled_down, labels_of, quoted
from .._limits import require_few_groups
from .._names import find_all, folded, matches, require_two
from .._options import ReadOptions
from .._table import Table
from ._rows import label_for
from ._separate import Part

_MOST_COMPARED = 100  # labels, in the search for a mistyped one


def split_groups(
    table: Table, factors: Sequence[int], options: ReadOptions, account: Account
) -> list[Part]:
    """Each group's table, without the columns `factors`."""
    _require_no_other_role(table, factors, options)
    asked = list(options.groups)
    if len(factors) == 1 and (column := table.columns[factors[0]]).value_labels:
        asked = [label_for(name, labels_of(column), column) for name in asked]
    flag = "--groups" if len(factors) == 1 else "--where"
    levels: list[Labels] = []
    for j in factors:
        wanted = asked if len(factors) == 1 else _kept(table, j, options)
        spelled, labels = _levels(table, j, wanted, flag, options, account)
        unlabelled = labels.codes < 0
        for earlier in levels:  # a row is dropped once
            unlabelled &= earlier.codes >= 0
        if unlabelled.any():
            reason = f"no {table.titles[j] if options.factors else 'group'}, or no numbers"
            if written := spelled.take(unlabelled).in_use().names:
                reason += f", labelled {quoted(written, 5)}"
            account.drop_and_warn(table.source, reason, table.lines[unlabelled])
        levels.append(labels)
    labels, cells = _crossed(levels, table.source)
    chosen = find_all(asked, labels.names, "group", table.source) or list(range(len(labels.names)))
    if options.only_two or not chosen:
        require_two([labels.names[code] for code in chosen], table.source)
    if others := [name for code, name in enumerate(labels.names) if asked and code not in chosen]:
        elsewhere = ~np.isin(labels.codes, [-1, *chosen])
        account.drop(table.source, f"in another group ({listing(others)})", table.lines[elsewhere])

    titles = [table.titles[j] for j in factors]
    rest = replace(table, columns=[c for j, c in enumerate(table.columns) if j not in factors])
    parts = []
    for code in chosen:
        rows = replace(rest.take(labels.codes == code), label=labels.names[code])
        named = dict(zip(titles, cells[code], strict=True))
        parts.append(Part(rows.label, rows.source, rows, levels=named))
    return parts


def _require_no_other_role(table: Table, factors: Sequence[int], options: ReadOptions) -> None:
    for j in factors:
        for flag in ("columns", "covariates", "exclude", "long"):
            if j in table.located(getattr(options, flag)):
                raise ValueError(f"{table.titles[j]} holds the groups; take it out of --{flag}")
        if options.paired and table.locate(options.paired) == j:
            raise ValueError(
                f"{table.titles[j]} holds the groups; give --paired the column that says which "
                "subject a row is of"
            )


def _kept(table: Table, j: int, options: ReadOptions) -> list[str]:
    """The values that --where asks of this column."""
    return [value for name, values in options.where if table.find(name) == j for value in values]


def _levels(
    table: Table, j: int, asked: Sequence[str], flag: str, options: ReadOptions, account: Account
) -> tuple[Labels, Labels]:
    """Each row's label as written, and its level. The levels `asked` for were named in `flag`."""
    column = table.columns[j]
    spelled = labels_of(column)
    require_few_groups(len(spelled.names), table.source)
    spelled = filled_down(spelled, table, column, account)
    labels = _with_measurements(spelled, table, j)
    labels = as_levels(labels, asked, options.missing, column.title, account, flag)
    _question_mistyped(labels, asked, flag, table, column, account)
    return spelled, labels


def _crossed(levels: Sequence[Labels], source: str) -> tuple[Labels, list[tuple[str, ...]]]:
    """The combinations of levels that have rows, first factor slowest; and each one's levels."""
    if len(levels) == 1:
        return levels[0], [(name,) for name in levels[0].names]
    codes = np.array([factor.codes for factor in levels])
    labelled, shape = (codes >= 0).all(axis=0), [max(len(factor.names), 1) for factor in levels]
    used, inverse = np.unique(
        np.ravel_multi_index(tuple(codes[:, labelled]), shape), return_inverse=True
    )
    require_few_groups(len(used), source)
    crossed = np.full(codes.shape[1], -1)
    crossed[labelled] = inverse
    cells = [
        tuple(factor.names[code] for factor, code in zip(levels, cell, strict=True))
        for cell in zip(*np.unravel_index(used, shape), strict=True)
    ]
    return Labels(crossed, ["/".join(cell) for cell in cells]), cells


def _with_measurements(labels: Labels, table: Table, group: int) -> Labels:
    """Without the labels that no number goes with, which are remarks such as a footnote."""
    measured = table.rows_with_numbers(but=group)
    found = labels if measured.all() else labels.take(measured)
    counts = found.counts_by_name()
    if len(found.codes) and found.codes[0] < 0 and max(counts.values(), default=0) == 1:
        raise ValueError(
            f"{table.titles[group]} of {table.source} labels only one row of each group, and not "
            "the first; write each label on its group's first row, or on every row"
        )
    used = {name for name, count in counts.items() if count}
    return labels.merged(lambda name: name if name in used or not used else None)


def _question_mistyped(
    labels: Labels, asked: Sequence[str], flag: str, table: Table, column: Column, account: Account
) -> None:
    """A rare label that is nearly a common one. Alone on its row, it could be no group."""
    if len(labels.names) > _MOST_COMPARED:
        return
    counts = labels.counts_by_name()
    for code, (name, count) in enumerate(counts.items()):
        common = (other for other in counts if counts[other] > 2 * count)
        near = next((other for other in common if _is_nearly(name, other)), None)
        if near is None or matches(name, asked):
            continue
        place = table.place(column, int(np.argmax(labels.codes == code)))
        question = f"{place}: is the label {name!r} a mistyped {near!r}? If so, correct it"
        if count == 1 and not asked:
            raise ValueError(f"{question}; if not, choose the groups with {flag}")
        account.warn(f"In {question}.")


def _is_nearly(one: str, other: str) -> bool:
    """Whether two labels differ by a slip of the hand, and not as "dose 1" and "dose 2" do."""
    one, other = folded(one), folded(other)
    bare = {unicodedata.normalize("NFKC", name).strip(".,;:") for name in (one, other)}
    if one != other and len(bare) == 1:
        return True
    stems = [re.sub(r"[\d+-]|(?<![^\W_])\w$", "", name) for name in (one, other)]
    if stems[0] == stems[1] or min(map(len, stems)) < 4 or abs(len(one) - len(other)) > 1:
        return False
    return difflib.SequenceMatcher(None, one, other).ratio() >= 0.8
