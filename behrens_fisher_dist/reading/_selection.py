"""Deciding which rows form the groups and which columns are measurements."""

import re
from collections.abc import Sequence

import numpy as np

from .._core import Array, listing
from ._account import Account
from ._dataset import choose_groups, folded, require_few_variables
from ._numbers import BLANKS, TEXT, has_two_readings, two_readings
from ._table import Table

_ID_NAME = re.compile(
    r"(.*[ ._-])?(id|identifier)|id[ ._-].*|unnamed: \d+|\.\.\.\d+|#"
    r"|(row|case|obs|observation|record|sample|subject|specimen|patient|participant|individual"
    r"|animal|replicate|rep|serial|tag)[ ._-]?(id|no\.?|nr\.?|num|number|names?|#)?"
    r"|no\.?|nr\.?|index|idx"
)

# A column with at least this share of numbers is a numeric one with mistyped cells.
_NUMERIC_SHARE = 0.2


def split_groups(table: Table, wanted: Sequence[str] | None, account: Account) -> dict[str, Array]:
    """The rows of each of the two groups, as masks."""
    has_numbers = np.zeros(len(table.codes), dtype=bool)
    for values in table.values:
        has_numbers |= np.isfinite(values)
    # A label that no number goes with is a remark, such as a footnote.
    measured = np.bincount(table.codes[has_numbers], minlength=len(table.labels)) > 0
    usable = [
        code
        for code, label in enumerate(table.labels)
        if label and (measured[code] or not has_numbers.any())
    ]
    asked = [folded(name) for name in wanted or ()]
    named = [c for c in usable if folded(table.labels[c]) not in BLANKS - set(asked)]
    if len({table.labels[code] for code in named}) < 2:
        named = usable

    # Letter case counts only if nothing else tells the groups apart, as with genotypes Aa and aa.
    by_case = len({folded(table.labels[c]) for c in named}) < 2 or len(set(asked)) < len(asked)
    members: dict[str, list[int]] = {}
    for code in named:
        members.setdefault(
            table.labels[code] if by_case else folded(table.labels[code]), []
        ).append(code)
    codes = list(members.values())
    names = [table.labels[group[0]] for group in codes]

    chosen = choose_groups(wanted, names, table.source)
    for i in chosen:
        spellings = list(dict.fromkeys(table.labels[code] for code in codes[i]))
        if len(spellings) > 1:
            account.notes.append(f"Took these spellings as one group: {listing(spellings)}.")
    masks = {names[i]: np.isin(table.codes, codes[i]) for i in chosen}
    in_a_group = np.isin(table.codes, named)
    account.drop(table.source, "no group, or no numbers", table.lines[~in_a_group])
    others = listing([name for name in names if name not in masks])
    elsewhere = in_a_group & ~np.any(list(masks.values()), axis=0)
    account.drop(table.source, f"in another group ({others})", table.lines[elsewhere])
    return masks


def measurements(table: Table, masks: Sequence[Array], asked: bool, account: Account) -> list[int]:
    """The columns to analyse. Those that the user `asked` for must all be numeric."""
    used = np.any(masks, axis=0)
    kept = []
    for j, name in enumerate(table.names):
        values = table.values[j][used]
        numbers, texts = int(np.isfinite(values).sum()), int((values == TEXT).sum())
        odd = [table.oddities[j][code] for code in np.unique(table.codes[used][values == TEXT])]
        reason = None
        if not numbers and not texts:
            reason = "empty"
        elif not asked:
            reason = _identifier(table, j, masks)
            mistyped = numbers >= _NUMERIC_SHARE * (numbers + texts) or any(
                has_two_readings(cell) for _, cell in odd
            )
            if not reason and not mistyped:
                reason = "text, such as {1!r} on line {0}".format(*min(odd))[:80]
        if reason is None and odd:
            line, cell = min(odd)
            problem = f"{cell[:60]!r} is not a number; correct it, or mark it as missing with NA"
            problem = two_readings(cell) if has_two_readings(cell) else problem
            raise ValueError(f"{table.source}, line {line}, column {name}: {problem}")
        if reason and asked:
            raise ValueError(f"column {name} of {table.source} is empty; take it out of --columns")
        if reason is None:
            kept.append(j)
            if (
                not asked
                and len(values) > 5
                and not (values % 1).any()
                and (np.diff(values) > 0).all()
            ):
                account.notes.append(
                    f"Column {name} was analysed, but rises down the file in whole numbers; if it "
                    "is an identifier, leave it out with --columns."
                )
        elif not (reason == "empty" and table.unnamed[j]):
            account.columns_left_out[name] = reason

    names = [table.names[j] for j in kept]
    if not kept:
        why = listing([f"{name} ({reason})" for name, reason in account.columns_left_out.items()])
        raise ValueError(
            f"{table.source} has no column of measurements" + (f"; left out: {why}" if why else "")
        )
    require_few_variables(len(kept), table.source)
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"{table.source} has more than one column named {twice!r}; rename one")
    return kept


def _identifier(table: Table, column: int, masks: Sequence[Array]) -> str | None:
    """Why this column looks like labels for the rows, if it does."""
    values, name = table.values[column], table.names[column]
    numbers = values[np.isfinite(values)]
    if not numbers.size or (numbers % 1).any():
        return None
    hint = "; name it in --columns to analyse it"
    if (
        _ID_NAME.fullmatch(folded(name))
        or re.search("[a-z]I[Dd]$", name)
        or (table.unnamed[column] and column == 0)
    ):
        return "looks like an identifier" + hint
    counts_rows = (
        len(numbers) >= 5 and np.ptp(numbers) == len(numbers) - 1 == len(np.unique(numbers)) - 1
    )
    if counts_rows or all(mask.sum() >= 3 and _counts_up(values[mask]) for mask in masks):
        return "looks like row numbers" + hint
    return None


def _counts_up(values: Array) -> bool:
    return bool(np.isfinite(values).all() and (np.diff(values) == 1).all())


def complete_rows(table: Table, columns: Sequence[int], mask: Array) -> tuple[Array, Array]:
    """A group's rows without missing values, (n, k), and the lines of the others."""
    complete = mask.copy()
    for j in columns:
        complete &= ~np.isnan(table.values[j])
    rows = np.empty((len(columns), int(complete.sum())))
    for row, j in zip(rows, columns, strict=True):
        row[:] = table.values[j][complete]
    return rows.T, table.lines[mask & ~complete]
