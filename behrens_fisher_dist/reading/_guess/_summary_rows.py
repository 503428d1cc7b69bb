"""Rows of means, totals and the like, which would pass for observations.

A word alone does not make one, since Average, SD and Total are also names of groups and grades.
The row's numbers or its place must agree. A row without a word needs numbers that are no accident.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import Account
from .._cells import Column
from .._labels import labels_of, last_labelled
from .._table import Table
from ._identifiers import counts_up
from ._statistics import (
    ANY,
    MEAN_OR_SUM,
    SPREAD,
    chance_of_match,
    is_bare,
    is_clear,
    names_statistic,
    statistics_named,
)

# A row is a summary if observations would match as well less often than this.
_CHANCE_IF_APART, _CHANCE_WITH_WORD, _CHANCE_WITHOUT = 0.2, 0.02, 1e-4
_CHECKED_ROWS, _CHECKED_RUNS, _LONGEST_ENDING = 20, 200, 6
_LONG_TABLE = 20_000


@dataclass(frozen=True, eq=False)
class _Word:
    """A text that may name a statistic, and the cells that have it."""

    text: str
    column: int
    rows: Array


def summary_rows(table: Table, group: int | None, skip: Sequence[int], account: Account) -> Array:
    """Which rows summarise others. The columns `skip` are not searched for words."""
    words = [word for j in range(len(table.columns)) if j not in skip for word in _words(table, j)]
    with_clear = {word.column for word in words if is_clear(word.text)}
    suspects = _mask(table, [word for word in words if word.column in with_clear])
    rows = _Rows(table, group, suspects)
    sure = [word for word in words if rows.placed(word) or rows.agree(word)]
    while more := [w for w in words if w not in sure and _beside(w, sure, table)]:
        sure += more
    found = _mask(table, sure)
    for word in words:
        if is_clear(word.text) and len(word.rows) < 4 and not found[word.rows].any():
            account.warn(
                f"Analysed the rows of {table.source} marked {word.text!r} ({table.unit} "
                f"{listing(table.lines[word.rows].tolist())}); if they are summaries, delete them."
            )
    if words:
        rows = _Rows(table, group, found)
    found[rows.unlabelled(account)] = True
    account.drop_and_warn(
        table.source, "a mean, total or other summary of rows", table.lines[found]
    )
    return found


def _words(table: Table, j: int) -> Iterator[_Word]:
    """The texts of a column that may name a statistic, unless too many rows have them."""
    column = table.columns[j]
    codes = range(len(column.texts))
    # Searching a long column of identifiers would be slow, and a long table's summaries come last.
    searched = codes if len(codes) < _LONG_TABLE else set(column.codes[-1000:].tolist()) - {-1}
    for code in searched:
        if names_statistic(text := column.texts[code]):
            rows = np.flatnonzero(column.codes == code)
            if 0 < len(rows) <= len(table.lines) / 3:
                yield _Word(text, j, rows)


def _mask(table: Table, words: Sequence[_Word]) -> Array:
    mask = np.zeros(len(table.lines), bool)
    for word in words:
        mask[word.rows] = True
    return mask


def _beside(word: _Word, sure: Sequence[_Word], table: Table) -> bool:
    """Whether the word stands only next to summaries, as SD does below Mean."""
    known = np.pad(_mask(table, [other for other in sure if other.column == word.column]), 1)
    if not known.any() or not is_bare(word.text, labels_of(table.columns[word.column]).names[:99]):
        return False
    runs = np.split(word.rows, np.flatnonzero(np.diff(word.rows) > 1) + 1)
    return len(word.rows) <= known.sum() and all(known[r[0]] or known[r[-1] + 2] for r in runs)


class _Rows:
    """A table's rows with their groups' codes. All but the `suspects` are taken for data."""

    def __init__(self, table: Table, group: int | None, suspects: Array) -> None:
        self.table, self.group, self.data = table, group, ~suspects
        # Row numbers run on through the summaries, as in ImageJ's results.
        self.ignored = {group, 0} if counts_up(table.columns[0].numbers) else {group}
        self.columns = [column for j, column in enumerate(table.columns) if j not in self.ignored]
        self.codes, self.names = np.zeros(len(suspects), np.int32), [table.label]
        if group is not None:
            codes, self.names = labels_of(table.columns[group])
            if suspects.any():
                worded = [code for code, name in enumerate(self.names) if names_statistic(name)]
                codes = np.where(suspects & np.isin(codes, worded), -1, codes)
            self.codes = codes[last_labelled(codes)] if (codes < 0).any() else codes

    def agree(self, word: _Word) -> bool:
        """Whether each row is the named statistic of its run, its group, or the whole table."""
        chance, statistics = 1.0, statistics_named(word.text)
        for row in word.rows[:_CHECKED_ROWS]:
            sets = [self._run_above(row)]
            if len(word.rows) < _CHECKED_RUNS:
                same = self.codes == self.codes[row]
                sets += [np.flatnonzero(self.data & same), np.flatnonzero(self.data)]
            match = min(chance_of_match(self.columns, row, s[s != row], statistics) for s in sets)
            if np.isinf(match):
                return False
            chance *= match
        return chance < _CHANCE_WITH_WORD

    def placed(self, word: _Word) -> bool:
        """Whether a clear word is where only a summary's would be: below a group, as a name."""
        if not is_clear(word.text) or not is_bare(word.text, self.names):
            return False
        if len(word.rows) > len(self.names) + 1 or not all(map(self._ends_a_run, word.rows)):
            return False
        if word.column == self.group:
            return len(word.rows) < 3 or not (np.diff(word.rows) == 1).any()
        run = self._run_above(word.rows[0])[-1000:]
        others = labels_of(self.table.columns[word.column].take(run))
        if (others.codes < 0).any():  # an empty column for such words, or one of remarks
            return not any(np.isfinite(c.numbers[run]).any() for c in self._left_of(word.column))
        return word.column == 0 or len(others.names) == len(run)

    def _left_of(self, j: int) -> list[Column]:
        return [column for k, column in enumerate(self.table.columns[:j]) if k not in self.ignored]

    def _ends_a_run(self, row: int) -> bool:
        later = self.data[row:]
        if not later.any():
            return True
        return self.codes[row + later.argmax()] != self.codes[row] and len(self._run_above(row)) > 1

    def unlabelled(self, account: Account) -> list[int]:
        """Rows at the end of a group that are its mean or sum, and any statistics below them."""
        changes = np.flatnonzero(self.codes[1:] != self.codes[:-1])
        checked = changes if len(changes) < _CHECKED_RUNS else changes[-_LONGEST_ENDING:]
        ends = [*checked.tolist(), len(self.codes) - 1]
        matched = [match for end in ends if (match := self._ending(end))]
        together = np.prod([chance for _, chance in matched]) if len(matched) == len(ends) else 1
        found = []
        for rows, chance in matched:
            if min(chance, together) < _CHANCE_WITHOUT:
                found += rows
            elif chance < _CHANCE_WITH_WORD:
                account.warn(
                    f"{self.table.unit.capitalize()} {self.table.lines[rows[0]]} of "
                    f"{self.table.source} equals the mean or sum of the rows above it, and was "
                    "analysed; if it is no observation, delete it."
                )
        return found

    def _ending(self, end: int) -> tuple[list[int], float] | None:
        """The summary rows that end at `end`, and the chance that observations would look so."""
        last = [r for r in range(max(end - _LONGEST_ENDING, 0), end + 1) if self.data[r]]
        for i, row in enumerate(last):
            if self.codes[row] != self.codes[end] or not self._is_central_or_huge(row):
                continue
            for above in self._summarised(row):
                if np.isfinite(chance := self._chance(last[i:], above)):
                    return last[i:], chance
        return None

    def _chance(self, rows: Sequence[int], above: Array) -> float:
        """For a mean or sum and the rows below it. Of those, only a spread is unlike the data."""
        match = partial(chance_of_match, self.columns, others=above)
        chance = match(rows[0], statistics=MEAN_OR_SUM)
        if np.isinf(chance) or any(np.isinf(match(row, statistics=ANY)) for row in rows[1:]):
            return np.inf
        chance *= min([1, *(match(row, statistics=SPREAD) for row in rows[1:])])
        return 0.0 if chance < _CHANCE_IF_APART and self._stand_apart(rows, above) else chance

    def _summarised(self, row: int) -> list[Array]:
        """The rows that an unlabelled one may summarise: its run, all above, or its group."""
        every = np.flatnonzero(self.data[:row])
        sets = [self._run_above(row), every]
        if len(self.codes) - row <= _LONGEST_ENDING + len(self.names):  # a table of group means
            sets.append(every[self.codes[every] == self.codes[row]])
        return list({len(rows): rows for rows in sets if len(rows) > 2}.values())

    def _is_central_or_huge(self, row: int) -> bool:
        """A quick test, which spares a long table the full one."""
        if row < _LONG_TABLE:
            return True
        for column in self.columns:
            values = column.numbers[: row : row // 5000]
            values = values[np.isfinite(values)]
            near = column.numbers[row - 1000 : row][self.codes[row - 1000 : row] == self.codes[row]]
            centres = [part.mean() for part in (values, near[np.isfinite(near)]) if len(part)]
            if centres and values.std() > 0:
                distance = np.abs(column.numbers[row] - np.array(centres)).min() / values.std()
                if 0.15 < distance < 10:
                    return False
        return True

    def _stand_apart(self, rows: Sequence[int], above: Array) -> bool:
        """Whether the rows lack a name that all above have, or follow the only empty line."""
        gaps = np.diff(self.table.lines[[*above[-100:], rows[0]]]) > 1
        blank = (c for c in self.table.columns if all(c.cell(row) == "" for row in rows))
        after_only_gap = bool(gaps[-1]) and not gaps[:-1].any()
        return after_only_gap or any(c.take(above).filled().all() for c in blank)

    def _run_above(self, row: int) -> Array:
        """The rows of data in this row's group that come just before it."""
        data = np.flatnonzero(self.data[:row])
        breaks = self.codes[data] != self.codes[row]
        breaks[:-1] |= np.diff(data) > 1
        return data[np.flatnonzero(breaks)[-1] + 1 :] if breaks.any() else data
