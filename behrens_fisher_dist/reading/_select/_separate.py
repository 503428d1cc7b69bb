"""Groups that come in separate files or sheets: their names, and which of them --groups means."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from ..._report import listing
from ...inference import Summary
from .._account import Account
from .._guess._first_row import open_question
from .._labels import labels_of, means_missing
from .._names import find_all, folded, matches, require_once, require_two
from .._options import ReadOptions
from .._table import Table


class Part(NamedTuple):
    """One group. `aliases` are the other names by which the user may know it.

    `levels` has each factor's title with this group's level, if the groups came from columns.
    """

    name: str
    source: str
    content: Table | Summary
    aliases: tuple[str, ...] = ()
    levels: Mapping[str, str] = {}


def table_part(table: Table, options: ReadOptions, account: Account) -> Part:
    """A table that is one group, named by its --group column if it has one."""
    aliases = [table.label, table.source, PurePath(table.source).name]
    start = table.take(slice(1000))
    for column in start.take(start.rows_with_numbers()).columns:
        names = labels_of(column).merged(folded).names
        if len(names) == 1:
            aliases += names
        if len(names) > 1 and folded(column.name) == "group" and options.group is None:
            account.note(
                f"All of {table.source} was taken as one group, though its column {column.title} "
                f"has {listing(names, 5)}; --where chooses among them."
            )
    if options.group is None:
        return Part(table.label, table.source, table, tuple(aliases))
    j = table.find(options.group)
    labels = labels_of(table.columns[j].take(table.rows_with_numbers(but=j)))
    names = labels.merged(folded).names
    names = [name for name in names if not means_missing(name, options.missing)] or names
    require_one_group(names, table.source)
    return Part(names[0] if names else table.label, table.source, table.without(j), tuple(aliases))


def require_one_group(names: Sequence[str], source: str) -> None:
    if len(names) > 1:
        raise ValueError(
            f"with several files each must hold one group, but {source} has {len(names)}: "
            f"{listing(names)}; give that file alone"
        )


def named_apart(parts: Sequence[Part]) -> list[Part]:
    """The parts with names that all differ."""
    names = [part.name for part in parts]
    if len(set(names)) < len(parts):
        names = [part.source for part in parts]
    if len(set(names)) < len(parts):
        names = [f"{part.name} ({i})" for i, part in enumerate(parts, 1)]
    return [part._replace(name=name) for part, name in zip(parts, names, strict=True)]


def chosen_parts(
    parts: Sequence[Part], options: ReadOptions, source: str, account: Account
) -> list[Part]:
    """The parts that --groups names, or else all."""
    names = [part.name for part in parts]
    chosen = find_all(options.groups, names, "group", source) or list(range(len(parts)))
    if options.only_two:
        require_two([names[i] for i in chosen], source)
    if others := [name for i, name in enumerate(names) if i not in chosen]:
        account.note(f"Groups left out: {listing(others)}.")
    return [parts[i] for i in chosen]


def renamed_parts(parts: Sequence[Part], wanted: Sequence[str], account: Account) -> list[Part]:
    """One part for each name: its own if the name is a part's, and otherwise the next unclaimed."""
    require_once(wanted, wanted, "group")
    claims = [_claim(name, parts) for name in wanted]
    claimed = [i for i in claims if i is not None]
    if len(set(claimed)) < len(claimed):
        raise ValueError(
            f"{listing(wanted)} in --groups both fit {parts[claimed[0]].source}; name the groups "
            f"as {listing([part.name for part in parts])}"
        )
    free = [i for i in range(len(parts)) if i not in claimed]
    order = [free.pop(0) if i is None else i for i in claims]
    if any(not matches(name, [parts[i].name]) for name, i in zip(wanted, order, strict=True)):
        pairs = (f"{name} is {parts[i].source}" for name, i in zip(wanted, order, strict=True))
        account.note(f"Named the groups so that {', and '.join(pairs)}.")
    return [parts[i]._replace(name=name) for name, i in zip(wanted, order, strict=True)]


def _claim(name: str, parts: Sequence[Part]) -> int | None:
    """The one part that has this name, or this alias, or this word in its name."""
    if len(found := matches(name, [part.name for part in parts])) == 1:
        return found[0]
    word = re.compile(rf"(?<![^\W_]){re.escape(folded(name))}(?![^\W\d_])")
    by_alias = [bool(matches(name, part.aliases)) for part in parts]
    by_word = [any(word.search(folded(a)) for a in (p.name, *p.aliases[:1])) for p in parts]
    if sum(by_alias) == 1:
        return by_alias.index(True)
    return by_word.index(True) if sum(by_word) == 1 and not name.isdigit() else None


def require_distinct_starts(tables: Sequence[Table]) -> None:
    """A first row that every table has may be a header of numbers, whatever it looks like."""
    starts = {tuple(column.cell(0) for column in table.columns) for table in tables}
    seconds = {tuple(c.cell(1) for c in table.columns) for table in tables if len(table.lines) > 1}
    if len(starts) == 1 and len(seconds) > 1 and not any(table.headed for table in tables):
        raise open_question(f"{tables[0].source}, line {tables[0].lines[0]}")


def with_shared_names(tables: Sequence[Table], account: Account) -> list[Table]:
    """Tables without a header take the column names of one that has as many columns."""
    model = next((table for table in tables if table.headed), None)
    shared = []
    for table in tables:
        if model and not table.headed and len(table.columns) == len(model.columns):
            account.note(
                f"Gave the columns of {table.source} the names of {model.source}, in order."
            )
            pairs = zip(table.columns, model.columns, strict=True)
            table = replace(
                table, columns=[replace(c, name=named.name) for c, named in pairs], headed=True
            )
        shared.append(table)
    return shared
