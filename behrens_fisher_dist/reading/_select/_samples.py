"""From each group's table to its rows of measurements."""

from collections.abc import Sequence

import numpy as np

from ..._core import Array
from ..._report import listing, words
from ...inference import Group, as_summary
from .._account import Account
from .._cells import Kind
from .._dataset import Incomplete
from .._names import may_name_identifier
from .._options import ReadOptions
from .._table import Table
from ._columns import Choice, choose_columns
from ._long import refuse_if_long
from ._pairing import Identifiers, paired_rows, take_identifiers
from ._values import Entry, logged
from ._warnings import warn_of_values
from ._weights import counted_rows, repeated_rows

_MOST_NAMED = 5


def table_samples(
    tables: Sequence[Table], options: ReadOptions, account: Account
) -> list[tuple[Group, Incomplete]]:
    """Each table is one group, and all get the same variables, followed by any covariates."""
    tables = [counted_rows(table, account) for table in tables]
    ids: Sequence[Identifiers] = ()
    if options.paired is not None:
        tables, ids = zip(*(take_identifiers(t, options, account) for t in tables), strict=True)
    choice = choose_columns(tables, options, account)
    if not options.long and not options.wide:
        refuse_if_long(tables[0].source, choice)
    if options.repeated and len(choice.measured) < 2:
        raise ValueError(
            f"--repeated needs two or more occasions, and {tables[0].source} has only "
            f"{choice.measured[0][0].title}; if each row is an occasion, pass --long ID TIME VALUE"
        )
    warn_of_values(choice, tables, options, account)
    entries = choice.measured + choice.covariates
    if options.log is not None:
        entries = _with_logarithms(choice, tables, options.log, account)

    titles, k = [entry[0].title for entry in entries], len(choice.measured)
    gaps = [np.array([np.isnan(e[i].numbers) for e in entries]) for i in range(len(tables))]
    complete = _complete_rows(gaps, titles, tables)
    incomplete: list[Array] = [np.empty(0, int) for _ in tables]
    if not all(rows.all() for rows in complete):
        incomplete = _incomplete_rows(gaps, k, tables, ids, account)
        if options.repeated:
            _name_absentees(gaps, choice, tables, account)
    chosen = _kept_rows(complete, tables, ids, account)
    weighted = (repeated_rows(tables, some, bool(ids)) for some in (chosen, incomplete))
    found = []
    for i, (kept, gapped) in enumerate(zip(*weighted, strict=True)):
        rows = np.array([entry[i].numbers[kept] for entry in entries]).T
        partial = np.array([entry[i].numbers[gapped] for entry in entries]).T
        summary, lines = as_summary(rows, tables[i].label, names=titles), tables[i].lines
        found.append((Group(summary, rows, lines[kept]), Incomplete(partial, lines[gapped])))
    return found


def _complete_rows(
    gaps: Sequence[Array], titles: list[str], tables: Sequence[Table]
) -> list[Array]:
    """Which of each group's rows have every variable. Its `gaps` are (variables, rows)."""
    complete = [np.asarray(~missing.any(axis=0)) for missing in gaps]
    for table, missing, rows in zip(tables, gaps, complete, strict=True):
        if rows.any():
            continue
        never = [title for title, cells in zip(titles, missing, strict=True) if cells.all()]
        some = [title for title, cells in zip(titles, missing, strict=True) if cells.any()]
        message = (
            f"every row of {table.label} in {table.source} has a missing value, in "
            f"{listing(never or some)}; choose the complete columns with --columns or --exclude"
        )
        if len(tables) > 2:
            message += ", or the other groups with --groups"
        raise ValueError(message)
    return complete


def _kept_rows(
    usable: Sequence[Array], tables: Sequence[Table], ids: Sequence[Identifiers], account: Account
) -> Sequence[Array | slice]:
    """Each group's `usable` rows, which if paired need such a partner. The rest are dropped."""
    dropped: dict[str, list[Array]] = {}
    for table, rows in zip(tables, usable, strict=True):
        dropped.setdefault(table.source, []).append(table.lines[~rows])
    for source, lines in dropped.items():
        account.drop(source, "missing values", np.sort(np.concatenate(lines)), incomplete=True)
    if ids:
        return paired_rows(tables, ids, usable, account)
    return [slice(None) if rows.all() else rows for rows in usable]


def _incomplete_rows(
    gaps: Sequence[Array],
    k: int,
    tables: Sequence[Table],
    ids: Sequence[Identifiers],
    account: Account,
) -> list[Array]:
    """The rows or pairs that have some of the k variables but not all, and every covariate."""
    usable = [np.asarray(~cells[k:].any(axis=0)) for cells in gaps]
    if not ids:
        usable = [rows & ~cells[:k].all(axis=0) for rows, cells in zip(usable, gaps, strict=True)]
    lenient = Account(rows_dropped=list(account.rows_dropped))
    account.dropped_anyway = lenient.rows_dropped  # the same list, so it gets what follows
    kept = _kept_rows(usable, tables, ids, lenient)
    rows = [np.arange(len(table.lines))[some] for table, some in zip(tables, kept, strict=True)]
    if not ids:
        return [
            some[missing[:, some].any(axis=0)] for some, missing in zip(rows, gaps, strict=True)
        ]
    both = np.vstack([gaps[0][:k, rows[0]], gaps[1][:k, rows[1]]])
    useless = both.all(axis=0)
    for table, some in zip(tables, rows, strict=True):
        lenient.drop(table.source, "missing values", table.lines[some[useless]], incomplete=True)
    return [some[both.any(axis=0) & ~useless] for some in rows]


def _name_absentees(
    gaps: Sequence[Array], choice: Choice, tables: Sequence[Table], account: Account
) -> None:
    """Say which subjects lack which occasions."""
    ids = [e for e in choice.others if e[0].kind is Kind.SUBJECT or may_name_identifier(e[0].name)]
    titles, absences = [entry[0].title for entry in choice.measured], []
    for i, (table, missing) in enumerate(zip(tables, gaps, strict=True)):
        missing = missing[: len(titles)]
        for row in np.flatnonzero(missing.any(axis=0))[:_MOST_NAMED]:
            subject = f"{table.unit} {table.lines[row]}"
            if ids and (name := ids[0][i].written(row)):
                subject = f"{ids[0][i].title} {name}"
            lacked = [titles[j] for j in np.flatnonzero(missing[:, row])]
            absences.append(f"{subject} lacks {words.and_list(lacked, 2)}")
    if absences:
        account.warn_of_gaps(f"Among those dropped, {'; '.join(absences[:_MOST_NAMED])}.")


def _with_logarithms(
    choice: Choice, tables: Sequence[Table], names: Sequence[str], account: Account
) -> list[Entry]:
    """The variables and covariates. No `names` means all the variables."""
    first, entries = tables[0], choice.measured + choice.covariates
    wanted = [first.columns[first.find(name)] for name in names]
    for column in wanted:
        if column not in [entry[0] for entry in entries]:
            raise ValueError(f"--log names {column.title}, which is not among the columns analysed")
    account.logged = tuple(column.title for column in wanted or (e[0] for e in choice.measured))
    return [logged(e, tables) if e[0].title in account.logged else e for e in entries]
