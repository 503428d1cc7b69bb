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
    factors: Some = None,
    columns: Some = None,
    covariates: Some = None,
    exclude: Some = None,
    missing: float | Some | Iterable[float] = None,
    where: Where = None,
    log: bool | Some = None,
    long: Some = None,
    wide: bool = False,
    repeated: bool = False,
    paired: Name | bool = False,
    weights: Name | None = None,
    range: str | Iterable[str] | None = None,
    transpose: bool = False,
    header: bool | None = None,
    sheet: Some = None,
    sheets: Some = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Groups:
    """Read groups as the command does: from one file or frame that holds them all, or a file each.

    The keywords are the command's flags, and errors call them so. A column is a name, or else a
    position from 1.

    Parameters
    ----------
    *paths : path or frame
        Text tables, workbooks, Parquet, SPSS, Stata or summary files; or one frame.
    group : column, optional
        The column of group labels, which is found by default.
    groups : list of str, optional
        The groups to keep, in order.
    factors : one to three columns, optional
        Instead of `group`: each combination of their levels is a group, such as "Adelie/female".
    covariates : columns, optional
        Numbers to adjust for. They come last in each group's frame.
    columns, exclude : columns, optional
        The variables to use, or those to leave out.
    missing : codes, optional
        More values that mean missing, such as -999.
    where : mapping, optional
        From a column to the value or values of the rows to keep.
    log : bool or columns, optional
        Take natural logarithms of all variables, or of these.
    long : three columns, optional
        (id, variable, value), for a table with one row a subject and variable.
    wide : bool
        Whether the groups stand side by side.
    repeated : bool
        Whether the variables are occasions. A table without groups is then the one group "all".
    paired : column, optional
        The identifiers. Two groups then have their complete pairs in one order, and are compared as
        pairs.
    weights : column, optional
        Whole numbers that say how many cases each row stands for; by default, an SPSS file's.
    range : str, optional
        The cells of a sheet or text file that hold the table, such as "B3:D20"; or one a group.
    transpose : bool
        Whether each sample is a column, and each variable a row.
    header : bool, optional
        Whether the first row has the names, which is detected by default.
    sheet, sheets : optional
        A workbook's sheet (or one a file); or one sheet a group.
    delimiter, decimal, encoding : str, optional
        Those of a text file, which are detected by default.

    Returns
    -------
    Mapping
        From each group's name to a pandas frame of its complete rows, indexed by their line in the
        file, or to a `Summary` if the file has only that. Its `notes` say what was left out and
        what was assumed. `compare` and `compare_groups` take it whole.

    Examples
    --------
    >>> import pandas as pd
    >>> import behrens_fisher_dist as bf
    >>> frame = pd.DataFrame({"diet": list("aaabbb"), "mass": [5.1, 4.8, 5.3, 6.2, None, 6.6]})
    >>> groups = bf.read_groups(frame, group="diet")
    >>> {name: len(rows) for name, rows in groups.items()}
    {'a': 3, 'b': 2}
    """
    options = read_options(
        group=group, groups=groups, columns=columns, exclude=exclude, missing=missing, where=where,
        log=log, long=long, wide=wide, header=header, sheet=sheet, sheets=sheets,
        delimiter=delimiter, decimal=decimal, encoding=encoding, paired=paired, weights=weights,
        range=range, transpose=transpose, factors=factors, covariates=covariates,
        repeated=repeated,
    )  # fmt: skip
    named = [os.fspath(path) for path in paths if isinstance(path, str | os.PathLike)]
    if paths and len(named) == len(paths):
        return Groups(_dataset=load(named, options, pair=False))
    if len(paths) != 1 or isinstance(paths[0], list | tuple):
        raise ValueError("give one frame, or paths one by one as in read_groups('a.csv', 'b.csv')")
    return Groups(_dataset=load_frame(paths[0], options))
