"""Files of draws. Samplers write plain tables, in which a faulty row is an error."""

import io
import itertools
import math
import re
from collections.abc import Sequence
from typing import IO, Any

import numpy as np
import pandas

from .._core import Array
from .._report import listing
from ..hpd import draw_columns
from ..reading import opened

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE)


def read_draws(paths: Sequence[str]) -> dict[str, Array]:
    """Each column by name, one file after another."""
    files = [_read(path) for path in paths]
    for path, columns in zip(paths, files, strict=True):
        if set(columns) != set(files[0]):
            raise ValueError(
                f"{path} and {paths[0]} differ in the columns "
                f"{listing(sorted(set(columns) ^ set(files[0])))}; give the chains of one model"
            )
    return {name: np.concatenate([columns[name] for columns in files]) for name in files[0]}


def _read(path: str) -> dict[str, Any]:
    with opened(path) as source:
        try:
            if source.head.startswith(b"\x93NUMPY"):
                return draw_columns(np.load(source.stream))
            if source.head.startswith(b"\x89HDF"):
                import xarray

                return draw_columns(xarray.open_datatree(source.stream).load())
            if source.format == "parquet":
                return draw_columns(pandas.read_parquet(source.stream))
            if source.format == "text":
                return draw_columns(_table(source.stream))
        except (ValueError, ImportError, EOFError) as error:
            raise ValueError(f"cannot read draws from {source.name}: {error}".strip()) from None
        raise ValueError(f"{source.name} is not a file of draws; save them as CSV, a row for each")


def _table(stream: IO[bytes]) -> Any:
    """Lines that start with # are comments. The header may be the last of them, or missing."""
    text = io.TextIOWrapper(stream, "utf-8-sig", errors="replace")
    comments, line = [], text.readline()
    while line.startswith("#") or line.isspace():
        comments.append(line)
        line = text.readline()
    delimiter = next((mark for mark in "\t;," if mark in re.sub(r'".*?"', "", line)), r"\s+")
    cells = re.split(delimiter, line.strip())
    options: dict[str, Any] = {"sep": delimiter, "skiprows": len(comments), "comment": "#"}
    rows = (row for row in text if row.strip() and not row.startswith("#"))
    row = next(rows, "")
    if delimiter == ";" and "," in row + "".join(itertools.islice(rows, 1000)):
        options["decimal"] = ","
    counts_from_zero = cells == [str(j) for j in range(len(cells))]  # as pandas names columns
    if all(_NUMBER.fullmatch(cell.strip()) for cell in cells) and not counts_from_zero:
        names = re.split(delimiter, comments[-1].strip("# \n")) if comments else []
        if len(set(names)) != len(cells):
            names = [f"x{j + 1}" for j in range(len(cells))]
        options["names"] = [name.strip() for name in names]
    options |= {"skipinitialspace": True, "low_memory": False}
    text.seek(0)
    frame = pandas.read_csv(text, **options)
    if row.rstrip(" \n").endswith(delimiter) and frame.iloc[:, -1].isna().all():
        # Where only the rows end in a delimiter, pandas has taken their first cells for row names.
        text.seek(0)
        frame = pandas.read_csv(text, index_col=False, **options)
    return frame.iloc[_not_draws("".join(comments)) :]


def _not_draws(comments: str) -> int:
    """How many of CmdStan's first rows are warm-up, or the mean of a variational fit."""
    settings = dict(re.findall(r"^#\s*(\w+) ?= ?(\w+)", comments, re.MULTILINE)[::-1])
    if settings.get("method") == "variational":
        return 1
    if (
        settings.get("save_warmup") not in ("1", "true")
        or settings.get("algorithm") == "fixed_param"
    ):
        return 0
    warmup = settings.get("num_warmup", settings.get("warmup", "0"))  # RStan's name is the second
    return math.ceil(int(warmup) / int(settings.get("thin", "1")))
