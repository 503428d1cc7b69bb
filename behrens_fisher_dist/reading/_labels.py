"""A column as labels: of groups, of subjects, or of variables."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from .._core import Array
from ._account import Account
from ._cells import Column, spelling
from ._names import folded, plain, tidy
from ._numbers import BLANKS, rough_value
from ._table import Table

_FEW = 10


class Labels(NamedTuple):
    """Row i has the label `names[codes[i]]`, or none if its code is −1."""

    codes: Array
    names: list[str]

    def counts(self) -> Array:
        return np.bincount(self.codes + 1, minlength=len(self.names) + 1)[1:]

    def take(self, rows: Array | slice) -> Self:
        return self._replace(codes=self.codes[rows])

    def merged(self, key: Callable[[str], str | None]) -> Self:
        """Labels with one key as one, and those with None as none, in order of first appearance."""
        first = self._first_rows()
        recoded = np.full(len(first) + 1, -1, np.min_scalar_type(-len(first) - 2))
        index: dict[str, int] = {}
        names: list[str] = []
        for code in np.argsort(first):
            if first[code] < len(self.codes) and (own := key(self.names[code])):
                recoded[code] = index.setdefault(own, len(index))
                names += [self.names[code]] * (len(index) > len(names))
        if names == self.names:
            return self
        return self._replace(codes=recoded[self.codes], names=names)

    def _first_rows(self) -> Array:
        """Each label's first row, or the number of rows if it has none."""
        count = len(self.codes)
        if len(self.names) < _FEW:  # quicker in a long column
            found = (self.codes == code for code in range(len(self.names)))
            return np.array([rows.argmax() if rows.any() else count for rows in found])
        first = np.full(len(self.names) + 1, count)
        np.minimum.at(first, self.codes, np.arange(count))
        return first[:-1]


def labels_of(column: Column, missing: Sequence[str] = ()) -> Labels:
    """The column's distinct spellings. A typed number takes its value label, or a text's form."""
    if len(column.texts) > len(column.codes):  # a few rows of a long column
        used, codes = np.unique(np.append(-1, column.codes), return_inverse=True)
        column = replace(column, codes=codes[1:] - 1, texts=[column.texts[c] for c in used[1:]])
    codes, names = column.codes, [tidy(text) for text in column.texts]
    typed = (codes < 0) & ~np.isnan(column.numbers)
    if typed.any():
        values, inverse = np.unique(column.numbers[typed], return_inverse=True)
        codes = codes.astype(np.int32)
        codes[typed] = inverse + len(names)
        known = {rough_value(name): name for name in names[::-1]} | dict(column.value_labels)
        names += [tidy(known.get(value, spelling(value))) for value in values.tolist()]
    absent = set(map(folded, missing))
    return Labels(codes, names).merged(
        lambda name: None if absent and folded(name) in absent else name
    )


def as_levels(labels: Labels, asked: Sequence[str] = ()) -> Labels:
    """The labels with their spellings merged, and without those that mean missing.

    Letter case, and labels such as NA, count only if nothing else tells the rows apart (as with
    the genotypes Aa and aa), or if the user `asked` for them.
    """
    wanted = [folded(name) for name in asked]
    blanks = BLANKS - set(wanted)
    named = [name for name in labels.names if folded(name) not in blanks]
    if len(set(named)) < 2:
        blanks, named = frozenset(), labels.names
    by_case = len(set(map(folded, named))) < 2 or len(set(wanted)) < len(wanted)
    form = plain if by_case else folded
    return labels.merged(lambda name: None if folded(name) in blanks else form(name))


def is_written_once(codes: Array) -> bool:
    """Whether each blank stands for the label above it, as in merged cells, and is no gap."""
    blank = codes < 0
    if not blank.any() or blank[0] or (codes.max() == 0 and blank.sum() < len(codes) - 1):
        return False
    rows = np.flatnonzero(~blank)
    same = codes[rows[1:]] == codes[rows[:-1]]
    before_blank = np.diff(rows, append=len(codes)) > 1
    if (same & ~before_blank[:-1] & before_blank[1:]).any():
        return False  # a label that is written on every row, and then not
    return bool(blank.mean() >= (1 / 2 if (same & before_blank[:-1]).any() else 1 / 4))


def filled_down(labels: Labels, table: Table, column: Column, account: Account) -> Labels:
    if not is_written_once(labels.codes):
        return labels
    account.note(
        f"Filled the labels of {column.title} down into the blank or merged cells below them, in "
        f"{table.source}."
    )
    return labels.take(last_labelled(labels.codes))


def last_labelled(codes: Array) -> Array:
    """For each row, the nearest row at or above it that has a label."""
    return np.maximum.accumulate(np.where(codes >= 0, np.arange(len(codes)), 0))
