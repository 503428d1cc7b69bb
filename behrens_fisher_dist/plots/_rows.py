"""The rows of a comparison, as the pictures of the data and of the checks take them."""

from typing import NamedTuple

import numpy as np

from .._core import Array
from ..comparison import Comparison, Contrast, FactorComparison, GroupComparison
from ..inference import Summary

Compared = Comparison | GroupComparison | Contrast | FactorComparison


class DrawnGroup(NamedTuple):
    """`outliers` are positions in `rows`, and `lines` are what the report calls them."""

    name: str
    rows: Array
    summary: Summary
    outliers: Array = np.array([], dtype=int)
    lines: Array = np.array([], dtype=int)
    checked: bool = False
    flagged: bool = False
    finding: str = ""


def groups_of(result: Compared) -> list[DrawnGroup]:
    """The groups that have rows. Paired data are one group, of differences."""
    if not isinstance(result, Compared):
        raise ValueError(f"result must come from compare; got {type(result).__name__}")
    names, summaries = result.groups, result.summaries
    if isinstance(result, Comparison) and result.paired_summary:
        names, summaries = (" minus ".join(names),), (result.paired_summary,)
    groups = []
    for i, rows in enumerate(result.rows):
        if rows is None:
            continue
        found = result.checks[i] if result.checks else None
        marks = (found.positions, found.lines, True, found.flagged, found.finding) if found else ()
        groups.append(DrawnGroup(names[i], rows, summaries[i], *marks))
    return groups


def require_rows(groups: list[DrawnGroup]) -> list[DrawnGroup]:
    if not groups:
        raise ValueError(
            "this result has no rows, since it came from summaries or from a saved file; "
            "compare the rows themselves to draw them"
        )
    return groups
