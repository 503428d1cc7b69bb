"""Warnings of what was analysed as it stood, but may not be what the user meant."""

from collections.abc import Sequence

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import Account
from .._cells import Kind, spelling
from .._labels import labels_of
from .._names import MAYBE_ID_NAME, folded, may_name_identifier, names_identifier
from .._numbers import has_two_readings
from .._options import ReadOptions
from .._table import Table
from ._columns import SAMPLE_ROWS, Choice
from ._values import Entry

_COSTLY = 0.2  # of the rows
_ROUNDING = 0.02  # of the columns' own spread


def warn_of_values(
    choice: Choice, tables: Sequence[Table], options: ReadOptions, account: Account
) -> None:
    _note_costs(choice.measured, account)
    measured, others, covariates = choice.first_rows()
    if not options.columns:
        for entry in measured:
            _note_codes(entry, tables, account)
    for entry in measured + covariates:
        _note_spelling(entry, tables, account)
    weighted = any(table.weights for table in tables)  # so rows may well repeat
    if options.paired is None and not weighted:
        for entry in others:
            _note_identifiers(entry, account)
    rows = [np.column_stack([entry[i].numbers for entry in measured]) for i in range(len(tables))]
    rows = [values[~np.isnan(values).any(axis=1)] for values in rows]
    _note_constant_sum(np.concatenate(rows), [entry[0].title for entry in measured], account)
    if not weighted:
        _note_copies(rows, tables, account)


def _note_copies(rows: Sequence[Array], tables: Sequence[Table], account: Account) -> None:
    seen: dict[bytes, str] = {}
    for values, table in zip(rows, tables, strict=True):
        first = seen.setdefault(values.tobytes(), table.label)
        if first != table.label and len(values) > 1:
            account.warn(
                f"{first} and {table.label} have exactly the same rows. Was one given twice?"
            )


def _note_costs(measured: Sequence[Entry], account: Account) -> None:
    """Name each column whose gaps alone cost many rows."""
    gaps = [[np.isnan(column.numbers) for column in entry] for entry in measured]
    if len(measured) == 1 or not any(gap.any() for entry in gaps for gap in entry):
        return
    counts = [np.sum(group, axis=0) for group in zip(*gaps, strict=True)]
    k, total = len(measured), sum(map(len, counts))
    too_few = any(np.sum(count == 0) <= k for count in counts)
    for entry, missing in zip(measured, gaps, strict=True):
        lost = sum(np.sum(gap & (n < k)) for gap, n in zip(missing, counts, strict=True))
        if (lost and too_few) or lost >= max(2, _COSTLY * total):
            name = entry[0].title
            account.warn_of_gaps(
                f"Gaps in column {name} cost {lost} of the {total} rows; --exclude it to keep them."
            )


def _note_codes(entry: Entry, tables: Sequence[Table], account: Account) -> None:
    """Numbers that may stand for categories, subjects or missing values."""
    name = entry[0].title
    values = np.concatenate([column.numbers for column in entry])
    if len({table.source for table in tables}) == 1:
        lines = np.concatenate([table.lines[:SAMPLE_ROWS] for table in tables])
        values = values[np.argsort(lines, kind="stable")]
    values = values[~np.isnan(values)]
    whole = not (values % 1).any()
    if len(values) > 3 and len(np.unique(values)) == 2:
        account.warn(
            f"Column {name} was analysed, but has only two values, so it is far from normal; if "
            "it is a code, leave it out with --exclude."
        )
    elif len(values) > 5 and whole and (np.diff(values) > 0).all():
        account.warn(
            f"Column {name} was analysed, but rises down the file in whole numbers; if it is an "
            "identifier, leave it out with --exclude."
        )
    elif whole and MAYBE_ID_NAME.search(name) and len(np.unique(values)) == len(values):
        account.warn(f"Column {name} was analysed; if it is an identifier, --exclude it.")
    labels = entry[0].value_labels
    if labels and (used := [c for c in map(spelling, np.unique(values).tolist()) if c in labels]):
        codes = listing([f"{code} = {labels[code]}" for code in used], 5)
        account.warn(
            f"Analysed the labelled values of {name} as numbers ({codes}); if they mean missing, "
            "give them to --missing."
        )


def _note_spelling(entry: Entry, tables: Sequence[Table], account: Account) -> None:
    for column, table in zip(entry, tables, strict=True):
        texts = column.used_texts()
        if column.unit:
            account.warn(f"Read {column.title} without its unit, {column.unit}.")
        if any(text.endswith("%") for text in texts):
            account.note(f"Read the percentages in {entry[0].title} as numbers, so 50% is 50.")
        if table.assumed and any(map(has_two_readings, texts)):
            account.note(
                f"Read numbers with three digits after their mark as decimals in {table.source}; "
                "if they are thousands, name the decimal mark with --decimal."
            )


def _note_identifiers(entry: Entry, account: Account) -> None:
    """A column that was left out may show that the rows are not independent."""
    if entry[0].kind is Kind.UNGROUPED and not names_identifier(entry[0].name):
        return  # side by side, every group has the same ages
    first, labels = entry[0], [labels_of(column) for column in entry]
    sizes = [np.sum(group.codes >= 0) for group in labels]
    names = [set(map(folded, group.names)) for group in labels]
    row_numbers = not first.name and first.kind is not Kind.TEXT and not first.texts
    if row_numbers or len(entry) < 2 or min(sizes) < 3:
        return
    if all(len(distinct) == size for distinct, size in zip(names, sizes, strict=True)):
        if len(set.intersection(*names)) >= 0.75 * min(sizes):
            flags = f"--paired {first.argument}"
            if len(entry) > 2:
                flags = f"--groups A B {flags}"
            account.warn(
                f"Each group has the same {first.title} values, so the rows may be paired; if so, "
                f"pass {flags}."
            )
    elif may_name_identifier(first.name) and min(map(len, names)) > 1:
        account.warn(
            f"Values of {first.title} repeat within a group, yet each row was taken as an "
            "independent subject."
        )


def _note_constant_sum(rows: Array, names: Sequence[str], account: Account) -> None:
    """Parts of a whole that are rounded escape the test for collinear columns."""
    if len(rows) < 5 or len(names) < 2:
        return
    with np.errstate(all="ignore"):
        spread = rows.std(axis=0)
        for chosen in _candidate_parts(rows):
            total = rows[:, chosen].sum(axis=1)
            is_whole = any(np.isclose(total, whole, rtol=0.021).all() for whole in (100, 1))
            share = total.std() / np.linalg.norm(spread[chosen])
            constant = share < (0.25 if is_whole else _ROUNDING)
            if len(chosen) > 1 and constant and (rows[:, chosen] >= 0).all():
                account.warn(
                    f"{listing([names[j] for j in chosen])} sum to a constant (about "
                    f"{total.mean():.3g}), so one of them adds only rounding error, which can "
                    "sway the result; leave one out with --exclude."
                )
                return


def _candidate_parts(rows: Array) -> list[list[int]]:
    """All the columns; and those that weigh alike in a regression of 100, or of 1, on them."""
    found = [list(range(rows.shape[1]))]
    if len(rows) > rows.shape[1] + 2:
        weights = np.linalg.lstsq(rows, np.ones(len(rows)))[0]
        found += [np.flatnonzero(np.abs(whole * weights - 1) < 0.2).tolist() for whole in (100, 1)]
    return found
