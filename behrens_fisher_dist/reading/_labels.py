"""A column as labels: of groups, of subjects, or of variables.

A label is text from the file to the report. Two spellings become one, or a label becomes none, only
in `as_levels`, which says what it did.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from .._core import Array
from .._report import listing
from ._account import Account
from ._cells import Column, padded
from ._names import folded, plain, tidy
from ._numbers import looks_numeric, rough_value
from ._table import Table

_FEW = 10

# What programs write for a missing label. Letter case counts, since Na is sodium.
_NO_LABEL = re.compile(r"NA|na|NaN|nan|NAN|(?i:#?n/a|n\.a\.|<na>)|\.|\?")
# These are as often a genotype or a grade, so they mean missing only where they are rare.
_NO_LABEL_IF_RARE = re.compile(r"null|NULL|--?|–|—")
_MAYBE_NO_LABEL = re.compile(r"(?i:null|missing|unknown)|--?|–|—")
_GENOTYPE = re.compile(r"(([^\W\d])/?\2[ ;]?)+")  # once folded: aa, a/a, aabb


class Labels(NamedTuple):
    """Row i has the label `names[codes[i]]`, or none if its code is −1."""

    codes: Array
    names: list[str]

    def counts(self) -> Array:
        if len(self.names) < _FEW:  # quicker in a long column
            found = [np.count_nonzero(self.codes == code) for code in range(len(self.names))]
            return np.array(found, int)
        return np.bincount(self.codes + 1, minlength=len(self.names) + 1)[1:]

    def counts_by_name(self) -> dict[str, int]:
        return dict(zip(self.names, self.counts().tolist(), strict=True))

    def in_use(self) -> Self:
        """Only the labels that some row has, each once, in order of first appearance."""
        return self.merged(str)

    def take(self, rows: Array | slice) -> Self:
        return self._replace(codes=self.codes[rows])

    def merged(self, key: Callable[[str], str | None]) -> Self:
        """Labels with one key as one, and those with None as none, in order of first appearance."""
        first = self._first_rows()
        recoded = np.full(len(first) + 1, -1, np.min_scalar_type(-len(first) - 2))
        index: dict[str, int] = {}
        names: list[str] = []
        for code in np.argsort(first):
            if first[code] < len(self.codes) and (level := key(self.names[code])):
                if level not in index:
                    index[level] = len(names)
                    names.append(self.names[code])
                recoded[code] = index[level]
        if names == self.names:
            return self
        return self._replace(codes=recoded[self.codes], names=names)

    def _first_rows(self) -> Array:
        """Each label's first row, or the number of rows if it has none."""
        count = len(self.codes)
        if len(self.names) < _FEW:
            found = (self.codes == code for code in range(len(self.names)))
            return np.array([rows.argmax() if rows.any() else count for rows in found])
        first = np.full(len(self.names) + 1, count)
        np.minimum.at(first, self.codes, np.arange(count))
        return first[:-1]


def labels_of(column: Column) -> Labels:
    """The column's distinct spellings. A typed number takes a text's form, or its value label."""
    if len(column.texts) > len(column.codes):  # a few rows of a long column
        used, codes = np.unique(np.append(-1, column.codes), return_inverse=True)
        column = replace(column, codes=codes[1:] - 1, texts=[column.texts[c] for c in used[1:]])
    codes, names = column.codes, list(column.texts)
    typed = (codes < 0) & ~np.isnan(column.numbers)
    if typed.any():
        values, inverse = np.unique(column.numbers[typed], return_inverse=True)
        codes = codes.astype(np.int32)
        codes[typed] = inverse + len(names)
        written = {rough_value(name): name for name in names[::-1]}
        names += [written.get(value) or column.spell(value) for value in values.tolist()]
    return Labels(codes, [tidy(column.value_labels.get(name, name)) for name in names]).in_use()


def means_missing(name: str, missing: Sequence[str]) -> bool:
    """Whether a label is a program's word for missing, or one of --missing that is no number.

    A number in --missing is meant for the measurements: 0 is also a dose, and 99 a subject. But
    nothing is labelled −999.
    """
    if _NO_LABEL.fullmatch(name):
        return True
    return _is_among(name, missing) and bool(re.match("-99+", name) or not looks_numeric(name))


def _may_mean_missing(name: str, missing: Sequence[str]) -> bool:
    worded = _NO_LABEL.fullmatch(name) or _MAYBE_NO_LABEL.fullmatch(name)
    return bool(worded) or _is_among(name, missing)


def _is_among(name: str, missing: Sequence[str]) -> bool:
    return any(folded(name) == folded(code) for code in missing)


def as_levels(
    labels: Labels,
    asked: Sequence[str],
    missing: Sequence[str],
    title: str,
    account: Account,
    flag: str = "--groups",
) -> Labels:
    """The labels as groups: spellings of one name merged, and those that mean missing as none.

    Naming a label among those `asked` for, by `flag`, makes it a group. `title` is the column's.
    """
    counts = labels.counts_by_name()
    wanted = set(map(plain, asked))
    unclear = [n for n in counts if plain(n) not in wanted and _may_mean_missing(n, missing)]
    sure = {name: count for name, count in counts.items() if name not in unclear}
    absent = [name for name in unclear if _is_absent(name, counts[name], sure, missing)]
    if absent and not asked:
        account.warn(f"If {quoted(absent)} in {title} is a group, name all groups in {flag}.")
    if not asked and (kept := [name for name in unclear if name not in absent]):
        account.warn(
            f"Took {quoted(kept)} in {title} as a group; if it means missing, name the other "
            f"groups in {flag}."
        )

    spellings: dict[str, dict[str, int]] = {}
    for name, count in counts.items():
        if name not in absent:
            spellings.setdefault(folded(name), {})[name] = count
    apart = _told_apart_by_case(spellings, wanted)
    levels: dict[str, str] = {}
    for key, names in spellings.items():
        levels |= {name: plain(name) if key in apart else key for name in names}
        if key not in apart and len(names) > 1:
            account.warn(
                f"Took these spellings as one group: {listing(list(names))}; if they are not, "
                f"name each in {flag}."
            )
        elif len(names) > 1 and not wanted.issuperset(map(plain, names)):
            account.warn(
                f"Took {quoted(list(names))} in {title} as different groups; if they are one, "
                "spell them alike."
            )
    return labels.merged(levels.get)


def quoted(names: Sequence[str], most: int = 20) -> str:
    return listing([repr(name) for name in names], most)


def _is_absent(name: str, count: int, others: Mapping[str, int], missing: Sequence[str]) -> bool:
    """Whether a label that may mean missing does, given how many rows it and the `others` have."""
    declared = _is_among(name, missing)
    if len(others) < 2 and not declared:
        return False  # it is needed as the second group
    if means_missing(name, missing):
        return True
    if declared:
        return count == 1
    if name.startswith("-") and any("+" in other for other in others):
        return False
    return bool(_NO_LABEL_IF_RARE.fullmatch(name)) and count < min(others.values()) / 2


def _told_apart_by_case(spellings: Mapping[str, Mapping[str, int]], wanted: set[str]) -> set[str]:
    """The folded names whose spellings are different groups. `spellings` has the rows of each.

    Letter case counts in genotypes and in symbols of a letter or two. It is carelessness in a word,
    on a single row, or where every label has it.
    """
    varied = {key: rows for key, rows in spellings.items() if len(set(map(plain, rows))) > 1}
    asked = Counter(map(folded, wanted))
    apart = set()
    for key, rows in varied.items():
        *others, commonest = sorted(rows.values())
        stray = max(others) == 1 and commonest > 1
        symbol = len(key) <= 2 and not stray and len(varied) < len(spellings)
        if symbol or _GENOTYPE.fullmatch(key) or asked[key] > 1 or len(spellings) == 1:
            apart.add(key)
    return apart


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
    """The labels on every row, if they are written only on the first row of each run."""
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


def filled_right(names: Sequence[str], width: int) -> list[str]:
    """A row of so many names, in which a blank stands for the name on its left."""
    filled = padded(names, width)
    for j in range(1, width):
        filled[j] = filled[j] or filled[j - 1]
    return filled
