"""The command's reader, for Python."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._dataset import Groups
from ._load import load, load_frame
from ._options import read_options

Name: TypeAlias = str | int
Some: TypeAlias = Name | Iterable[Name] | None
Where: TypeAlias = Mapping[Any, Any] | str | Iterable[str] | None


def read_groups(
    *paths: Any,
    group: Name | None = None,
    groups: Some = None,
    columns: Some = None,
    exclude: Some = None,
    missing: float | Some | Iterable[float] = None,
    where: Where = None,
    log: bool | Some = None,
    long: Some = None,
    wide: bool = False,
    paired: Name | bool = False,
    header: bool | None = None,
    sheet: Some = None,
    sheets: Some = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Groups:
    """Read groups as the command does: from one file or frame that holds them all, or a file each.

    The result maps each group's name to a pandas frame of its complete rows, indexed by their line
    in the file, or to a `Summary` if the file has only that. Its `notes` say what was left out
    and what was assumed. It has all the groups, unless `groups` names some, and `compare` takes
    it whole if there are two.

    The keywords are the command's flags, and errors call them so. A column is a name, or else a
    position from 1. `where` maps a column to its value or values. `log` is True or some columns,
    `long` is (id, variable, value), and `header=False` is --no-header. With `paired`, the column
    of identifiers, two groups have their complete pairs in one order, and are compared as pairs.
    """
    options = read_options(
        group=group, groups=groups, columns=columns, exclude=exclude, missing=missing, where=where,
        log=log, long=long, wide=wide, header=header, sheet=sheet, sheets=sheets,
        delimiter=delimiter, decimal=decimal, encoding=encoding, paired=paired,
    )  # fmt: skip
    named = [os.fspath(path) for path in paths if isinstance(path, str | os.PathLike)]
    if paths and len(named) == len(paths):
        return Groups(_dataset=load(named, options, pair=False))
    if len(paths) != 1 or isinstance(paths[0], list | tuple):
        raise ValueError("give one frame, or paths one by one as in read_groups('a.csv', 'b.csv')")
    return Groups(_dataset=load_frame(paths[0], options, pair=False))
