"""Matching the rows of two groups by their identifiers. Nothing is guessed."""

from collections.abc import Sequence

import numpy as np

from ..._core import Array
from ..._report import listing
from .._account import PAIRS, Account
from .._labels import labels_of, means_missing, quoted
from .._names import plain
from .._numbers import is_missing
from .._options import ReadOptions
from .._table import Table

Identifiers = dict[str, int]  # from each identifier to its row


def take_identifiers(
    table: Table, options: ReadOptions, account: Account
) -> tuple[Table, Identifiers]:
    """The table without the column of --paired, and that column. Side by side, lines can serve."""
    if not options.paired:
        return table, {f"{table.unit} {line}": row for row, line in enumerate(table.lines)}
    j = table.find(options.paired)
    column = table.columns[j]
    if j in table.located(options.columns):
        raise ValueError(f"{column.title} identifies the pairs; take it out of --columns")
    spelled = labels_of(column)
    labels = spelled.merged(lambda name: None if _is_no_one(name, options) else plain(name))
    if (counts := labels.counts()).max(initial=0) > 1:
        code = int(np.argmax(counts > 1))
        raise ValueError(
            f"{column.title} {labels.names[code]} is in {table.label} more than once "
            f"({table.source}, {table.unit}s {listing(list(table.lines[labels.codes == code]), 5)})"
            ", so its partner is unclear; correct it, choose rows with --where, or pass --long if "
            "each row holds one variable"
        )
    account.columns_left_out[column.title] = PAIRS
    reason = f"no {column.title}"
    if written := spelled.take(labels.codes < 0).in_use().names:
        reason += f", only {quoted(written, 5)}"
    account.drop_and_warn(table.source, reason, table.lines[labels.codes < 0])
    rows = {plain(labels.names[c]): row for row, c in enumerate(labels.codes.tolist()) if c >= 0}
    return table.without(j), rows


def _is_no_one(name: str, options: ReadOptions) -> bool:
    """Whether an identifier means missing. Nan, Nil and 99 may be subjects."""
    return means_missing(name, options.missing) or (is_missing(name) and not name.istitle())


def paired_rows(
    tables: Sequence[Table], ids: Sequence[Identifiers], complete: Sequence[Array], account: Account
) -> list[Array]:
    """Each group's rows of the complete pairs, in one order. `complete` marks the usable rows."""
    usable = [
        {name: row for name, row in rows.items() if whole[row]}
        for rows, whole in zip(ids, complete, strict=True)
    ]
    shared = [name for name in usable[0] if name in usable[1]]
    if not shared:
        has = (
            f"{t.label} has {listing(list(rows), 5) or 'none'}"
            for t, rows in zip(tables, usable, strict=True)
        )
        raise ValueError(
            f"no identifier has a complete row in both groups: {', and '.join(has)}; check "
            "--paired, and that each subject is spelled alike in both. If a row holds both values "
            "of a pair, pass --wide"
        )
    for i, (table, other) in enumerate([tables, tables[::-1]]):
        lone = [name for name in usable[i] if name not in usable[1 - i]]
        for why, names in (
            ("no partner", [name for name in lone if name not in ids[1 - i]]),
            ("an incomplete partner", [name for name in lone if name in ids[1 - i]]),
        ):
            reason = f"{why} in {other.label} for {listing(names, 5)}"
            lines = table.lines[[usable[i][name] for name in names]]
            account.drop(table.source, reason, lines, incomplete=True)
    return [np.array([rows[name] for name in shared]) for rows in usable]
