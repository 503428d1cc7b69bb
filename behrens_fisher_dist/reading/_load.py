"""From one or two paths to two named groups."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._core import Array, listing
from ..inference import Summary, as_summaries, as_summary
from ._account import Account
from ._dataset import Dataset, ReadOptions, choose_groups, find, folded
from ._selection import complete_rows, measurements, split_groups
from ._source import opened
from ._summaries import read_summaries
from ._table import Table


def load(paths: Sequence[str], options: ReadOptions) -> Dataset:
    """One file that holds both groups, or one file for each."""
    if list(paths).count("-") > 1:
        raise ValueError("standard input can hold only one of the two files")
    account = Account()
    if len(paths) == 1:
        groups = _both(paths[0], options, account)
    else:
        (name1, first), (name2, second) = (_one(path, options, account) for path in paths)
        if name1 == name2:
            name1, name2 = paths if paths[0] != paths[1] else (f"{name1} (1)", f"{name2} (2)")
        name1, name2 = options.groups or (name1, name2)
        groups = [(name1, first), (name2, _renamed(second, first, paths))]
    names, summaries = zip(*groups, strict=True)
    return Dataset(names, tuple(as_summaries(summaries)), account)


def _both(path: str, options: ReadOptions, account: Account) -> list[tuple[str, Summary]]:
    with opened(path) as source:
        if source.is_settings:
            groups = read_summaries(source, options, account)
            names = [name or f"group {i + 1}" for i, (name, _) in enumerate(groups)]
            chosen = choose_groups(options.groups, names, source.name)
            if others := [name for i, name in enumerate(names) if i not in chosen]:
                account.notes.append(f"Groups left out: {listing(others)}.")
            return [(names[i], groups[i][1]) for i in chosen]
        table = Table(source, options, True, account)
    masks = split_groups(table, options.groups, account)
    return list(zip(masks, _summarise(table, masks, options, account), strict=True))


def _one(path: str, options: ReadOptions, account: Account) -> tuple[str, Summary]:
    with opened(path) as source:
        stem = Path(source.name).stem
        if source.is_settings:
            groups = read_summaries(source, options, account)
            _require_one_group([name for name, _ in groups], source.name)
            return groups[0][0] or stem, groups[0][1]
        table = Table(source, options, False, account)
    labels = list({folded(label): label for label in table.labels[::-1] if label}.values())
    _require_one_group(labels, table.source)
    name = labels[0] if labels else stem
    return name, _summarise(table, {name: np.ones(len(table.lines), bool)}, options, account)[0]


def _require_one_group(names: Sequence[str], source: str) -> None:
    if len(names) > 1:
        raise ValueError(
            f"with two files each must hold one group, but {source} has {len(names)}: "
            f"{listing(names)}; give that file alone"
        )


def _summarise(
    table: Table, masks: dict[str, Array], options: ReadOptions, account: Account
) -> list[Summary]:
    columns = measurements(table, list(masks.values()), bool(options.columns), account)
    names = [table.names[j] for j in columns]
    summaries, incomplete = [], []
    for group, mask in masks.items():
        rows, lines = complete_rows(table, columns, mask)
        if not len(rows):
            gaps = [table.names[j] for j in columns if np.isnan(table.values[j][mask]).any()]
            raise ValueError(
                f"every row of {group} in {table.source} has a missing value, in {listing(gaps)}; "
                "choose the complete columns with --columns"
            )
        summaries.append(as_summary(rows, group, names=names))
        incomplete.append(lines)
    account.drop(table.source, "missing values", np.sort(np.concatenate(incomplete)))
    return summaries


def _renamed(second: Summary, first: Summary, paths: Sequence[str]) -> Summary:
    """The second file's summary with the first file's spelling of each variable."""
    if first.names is None or second.names is None:
        return second
    if sorted(map(folded, first.names)) != sorted(map(folded, second.names)):
        raise ValueError(
            f"the files have different measurements: {listing(first.names)} in {paths[0]}, but "
            f"{listing(second.names)} in {paths[1]}; rename them, or choose with --columns"
        )
    names = [first.names[find(name, first.names, "column", paths[0])] for name in second.names]
    return Summary(second.mean, second.cov, second.n, names)
