"""The main table of a comparison, for frames and CSV files. It is built by columns."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core import Array
from ._analysis import Estimand
from ._findings._effect_size import EFFECT_SIZE
from ._findings._region import leaves_out
from ._findings._verdict import VERDICT


def as_records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Rows of plain values. A column that is a single value has it in every row."""
    cells = np.broadcast_arrays(*(np.array(values, dtype=object) for values in columns.values()))
    return [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]


def ends(name: str, intervals: Array) -> dict[str, Array]:
    return {f"{name}_lower": intervals[:, 0], f"{name}_upper": intervals[:, 1]}


def verdict_columns(subject: Estimand) -> dict[str, Any]:
    verdict = VERDICT.of(subject)
    return ends("verdict", verdict.intervals) | {
        "verdict_variable_differs": leaves_out(verdict.intervals, subject.tested),
        "verdict_differs": verdict.differs,
        "pvalue": verdict.pvalue,
        "method": verdict.method,
    }


def later_columns(subject: Estimand) -> dict[str, Any]:
    """Those added since 0.2.0. They come last, so that the older columns keep their places."""
    given, effect = subject.given, EFFECT_SIZE.of(subject)
    columns: dict[str, Any] = {}
    numbers = ("1", "2") if len(given.groups) == 2 else ("",)
    for number, name, summary in zip(numbers, given.groups, given.summaries, strict=True):
        spreads = np.sqrt(np.diag(summary.cov)) if summary.n > 1 else math.nan
        columns |= {f"group{number}": name, f"n{number}": summary.n, f"sd{number}": spreads}
    columns |= dict.fromkeys(("effect_size", "effect_lower", "effect_upper"), math.nan)
    if effect:
        columns |= {"effect_size": effect.standardised, **ends("effect", effect.intervals)}
    return columns | verdict_columns(subject)
