"""From paths or a frame to named groups: the cells, then the layout, then the rows and columns."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .._core import check
from .._report import listing
from ..inference import Group, Summary, as_groups
from ._account import Account
from ._cells import Grid
from ._contents import arranged, contents_of
from ._dataset import Dataset, Incomplete
from ._guess._blocks import find_blocks, several_tables
from ._guess._group_column import group_candidates, group_column
from ._guess._layout import find_layout
from ._guess._transposed import refuse_if_transposed, with_groups_from_names
from ._names import find, folded, require_two
from ._options import ReadOptions
from ._select._groups import split_groups
from ._select._long import refuse_occasions_in_rows, turned
from ._select._rows import observations
from ._select._samples import table_samples
from ._select._separate import (
    Part,
    chosen_parts,
    named_apart,
    renamed_parts,
    require_distinct_starts,
    require_one_group,
    table_part,
    with_shared_names,
)
from ._select._summary_table import summary_parts
from ._select._weights import with_weights
from ._select._wide import side_by_side
from ._sources._typed import frame_grid
from ._table import Table


def load(paths: Sequence[str], options: ReadOptions, *, pair: bool = True) -> Dataset:
    """One file or sheet that holds all the groups, or one for each. `pair` asks for exactly two."""
    options, account = replace(options, only_two=pair), Account(files=tuple(paths))
    return _from_contents(list(contents_of(paths, options, account)), options, account)


def load_one_group(paths: Sequence[str], options: ReadOptions) -> Dataset:
    """The group that the options choose, or else all the rows of one table."""
    account = Account(files=tuple(paths))
    first, *rest = contents_of(paths, options, account)
    if isinstance(first, Grid) and not (rest or options.group or options.groups or options.wide):
        trial = copy.deepcopy(account)
        table = _table(first, options, trial)[0]
        ungrouped = table.locate("group") in (None, *table.located(options.exclude))
        if ungrouped and not summary_parts(table, options, trial):
            return _from_whole(table, options, trial)
    data = _from_contents([first, *rest], options, account)
    if len(data.groups) > 1:
        raise ValueError(
            f"a known mean is compared with one group, and there are {len(data.groups)}: "
            f"{listing(data.groups)}; choose one with --groups A"
        )
    return data


def _from_whole(table: Table, options: ReadOptions, account: Account) -> Dataset:
    if titles := [table.titles[j] for j in group_candidates(table, options)]:
        flag = "--factors tells them apart" if options.repeated else "--groups chooses one"
        account.warn(
            f"All of {table.source} was taken as one group, though {listing(titles, 3)} could hold "
            f"several; {flag}."
        )
    part = table_part(observations(table, None, options, account), options, account)
    return _dataset([part], [table], options, account)


def _from_contents(
    contents: Sequence[Grid | list[Part]], options: ReadOptions, account: Account
) -> Dataset:
    if len(contents) > 1:
        return _from_several(contents, options, account)
    content = contents[0]
    if isinstance(content, Grid):
        try:
            return _from_one(content, options, account)
        except ValueError as error:
            whole = not (options.range or options.transpose)
            if whole and len(blocks := find_blocks(content, options)) > 1:
                raise ValueError(f"{error}. Note that {several_tables(blocks, content)}") from None
            raise
    parts = [part._replace(name=part.name or f"group {i}") for i, part in enumerate(content, 1)]
    parts = chosen_parts(parts, options, parts[0].source, account)
    return _dataset(parts, [], options, account)


def load_frame(frame: Any, options: ReadOptions) -> Dataset:
    """A frame that holds all the groups. Its rows are numbered by position, from 0."""
    account = Account(unit="row")
    grid = frame_grid(frame, "the frame", "", 0, indexed=options.transpose)
    return _from_contents(arranged(grid, options, account), options, account)


def load_frames(frames: Sequence[Any], names: Sequence[str], options: ReadOptions) -> Dataset:
    """A frame for each group."""
    grids = [frame_grid(frame, name, name, 0) for frame, name in zip(frames, names, strict=True)]
    return _from_several(grids, options, Account(unit="row"))


def _table(grid: Grid, options: ReadOptions, account: Account) -> tuple[Table, list[str]]:
    table, upper = find_layout(grid, options, account)
    return with_weights(table, options, account), upper


def _from_one(grid: Grid, options: ReadOptions, account: Account) -> Dataset:
    refuse_if_transposed(grid, options, account)
    table, upper = _table(grid, options, account)
    if parts := summary_parts(table, options, account):
        parts = chosen_parts(parts, options, table.source, account)
    elif options.wide:
        tables, options = side_by_side(table, upper, options, account)
        parts = [Part(t.label, t.source, observations(t, None, options, account)) for t in tables]
        parts = chosen_parts(parts, options, table.source, account)
    else:
        if options.transpose and not (options.group or options.factors):
            table = with_groups_from_names(table, account)
        if options.repeated and not options.long:
            refuse_occasions_in_rows(table, options)
        if not (factors := _factors(table, options, account)):
            return _from_whole(replace(table, label="all"), options, account)
        rows = observations(table, factors[0], options, account)
        parts = split_groups(rows, factors, options, account)
    return _dataset(parts, [table], options, account)


def _factors(table: Table, options: ReadOptions, account: Account) -> list[int]:
    """The columns that make the groups. Only repeated measures can do without."""
    if options.factors:
        return table.find_all(options.factors)
    if options.ungrouped:
        return []
    try:
        return [group_column(table, options, account)]
    except ValueError:
        if options.repeated and not (options.group or options.groups):
            return []
        raise


def _from_several(
    contents: Sequence[Grid | list[Part]], options: ReadOptions, account: Account
) -> Dataset:
    if options.wide or options.factors:
        flag = "--wide" if options.wide else "--factors"
        raise ValueError(
            f"{flag} is for one table that holds all the groups; give one file or sheet"
        )
    grids = [content for content in contents if isinstance(content, Grid)]
    tables = [_table(grid, options, account)[0] for grid in grids]
    if options.header is None:
        require_distinct_starts(tables)
    tables = with_shared_names(tables, account)
    parts, remaining = [], iter(tables)
    for content in contents:
        if isinstance(content, Grid):
            table = observations(next(remaining), None, options, account)
            parts.append(table_part(table, options, account))
        else:
            require_one_group([part.name for part in content], content[0].source)
            parts.append(content[0]._replace(name=content[0].name or content[0].aliases[0]))
    parts = named_apart(parts)
    if len(options.groups) == len(parts):
        parts = renamed_parts(parts, options.groups, account)
    else:
        parts = chosen_parts(parts, options, "the input", account)
    return _dataset(parts, tables, options, account)


def _dataset(
    parts: Sequence[Part], originals: Sequence[Table], options: ReadOptions, account: Account
) -> Dataset:
    """The parts' measurements. `originals` are the tables that they were cut from."""
    if options.paired is not None:
        require_two([part.name for part in parts], "the paired data")
    from_rows = iter(_samples_of_tables(parts, originals, options, account))
    samples: list[Group] = []
    incomplete = []
    for part in parts:
        if isinstance(part.content, Summary):
            sample, gaps = Group(part.content), Incomplete.none(part.content.dim)
        else:
            sample, gaps = next(from_rows)
        samples.append(_respelled(sample, samples[0], part, parts[0]) if samples else sample)
        incomplete.append(gaps)
    aligned = as_groups(samples)
    variables = aligned[0].summary.names or ()
    for i, (sample, gaps) in enumerate(zip(samples, incomplete, strict=True)):
        order = check.match_names(sample.summary.names, variables, "the table")
        incomplete[i] = gaps._replace(rows=gaps.rows[:, order])
    return Dataset(
        groups=tuple(part.name for part in parts),
        samples=tuple(aligned),
        sources=tuple(part.source for part in parts),
        account=account,
        paired=options.paired is not None,
        factors={title: tuple(part.levels[title] for part in parts) for title in parts[0].levels},
        covariates=variables[len(variables) - len(options.covariates) :],
        incomplete=tuple(incomplete),
    )


def _samples_of_tables(
    parts: Sequence[Part], originals: Sequence[Table], options: ReadOptions, account: Account
) -> list[tuple[Group, Incomplete]]:
    tables = [replace(p.content, label=p.name) for p in parts if isinstance(p.content, Table)]
    if not tables:
        return []
    if options.long:
        tables = [turned(table, options, account) for table in tables]
    for name in options.exclude:
        if not any(name in t.titles or t.locate(name) is not None for t in (*tables, *originals)):
            originals[0].find(name)  # for its error, which lists the columns
    return table_samples(tables, options, account)


def _respelled(sample: Group, model: Group, part: Part, first: Part) -> Group:
    """The sample with the first group's spelling of each variable, for when one is a summary."""
    spelled, wanted = sample.summary.names, model.summary.names
    if spelled is None or wanted is None or spelled == wanted:
        return sample
    if sorted(map(folded, spelled)) != sorted(map(folded, wanted)):
        raise ValueError(
            f"the files have different measurements: {listing(wanted)} in {first.source}, but "
            f"{listing(spelled)} in {part.source}; rename them, or choose with --columns"
        )
    names = [wanted[find(name, wanted, "column", first.source)] for name in spelled]
    summary = sample.summary
    return sample._replace(summary=Summary(summary.mean, summary.cov, summary.n, names))
