"""From each group's table to its rows of measurements."""

from collections.abc import Sequence

import numpy as np

from .._core import Array, listing
from ..inference import Sample, as_summary
from ._account import Account
from ._columns import choose_columns
from ._doubts import note_doubts
from ._long import refuse_if_long
from ._options import ReadOptions
from ._table import Table
from ._values import Entry, logged


def table_samples(tables: Sequence[Table], options: ReadOptions, account: Account) -> list[Sample]:
    """Each table is one group, and all get the same variables."""
    choice = choose_columns(tables, options, account)
    if not options.long and not options.wide:
        refuse_if_long(tables[0].source, *choice)
    note_doubts(choice, tables, bool(options.columns), account)
    entries = choice.measured
    if options.log is not None:
        entries = _with_logarithms(entries, tables, options.log)

    samples = []
    dropped: dict[str, list[Array]] = {}
    for i, table in enumerate(tables):
        columns = [entry[i].numbers for entry in entries]
        complete = ~np.any([np.isnan(values) for values in columns], axis=0)
        if not complete.any():
            gaps = [entry[0].title for entry in entries if np.isnan(entry[i].numbers).any()]
            raise ValueError(
                f"every row of {table.label} in {table.source} has a missing value, in "
                f"{listing(gaps)}; choose the complete columns with --columns or --exclude"
            )
        kept = slice(None) if complete.all() else complete
        rows = np.array([values[kept] for values in columns]).T
        summary = as_summary(rows, table.label, names=[entry[0].title for entry in entries])
        samples.append(Sample(summary, rows, table.lines[kept]))
        dropped.setdefault(table.source, []).append(table.lines[~complete])
    for source, lines in dropped.items():
        account.drop(source, "missing values", np.sort(np.concatenate(lines)))
    return samples


def _with_logarithms(
    entries: list[Entry], tables: Sequence[Table], names: Sequence[str]
) -> list[Entry]:
    first = tables[0]
    wanted = [first.columns[first.find(name)] for name in names]
    for column in wanted:
        if not any(entry[0] is column for entry in entries):
            raise ValueError(f"--log names {column.title}, which is not among the columns analysed")
    return [
        logged(entry, tables) if not names or any(entry[0] is c for c in wanted) else entry
        for entry in entries
    ]
