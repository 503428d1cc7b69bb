"""Turning what users pass into aligned summaries, and refusing those that cannot be analysed."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._core import Array, Names, NanPolicy, check
from ._summary import Summary, summarise_rows


def group_label(position: int, name: str | None = None) -> str:
    """What errors call the group at `position`, counted from zero."""
    label = f"group {position + 1}"
    return label if name in (None, label, str(position + 1)) else f"{label} ({name})"


GROUP_LABELS = (group_label(0), group_label(1))


def as_summary(
    x: Any, label: str, nan_policy: NanPolicy = "raise", names: Iterable[str] | None = None
) -> Summary:
    return x if isinstance(x, Summary) else Summary(*summarise_rows(x, label, nan_policy, names))


def as_summaries(groups: Sequence[Any], nan_policy: NanPolicy = "raise") -> list[Summary]:
    """One summary a group, all with the variables of the first named group, in its order."""
    summaries = [as_summary(x, group_label(i), nan_policy) for i, x in enumerate(groups)]
    names = next((summary.names for summary in summaries if summary.names), None)
    aligned = []
    for i, summary in enumerate(summaries):
        order = check.match_names(summary.names, names, group_label(i))
        if summary.dim != summaries[0].dim:
            raise ValueError(
                f"group 1 has {summaries[0].dim} variables (columns) but {group_label(i)} has "
                f"{summary.dim}; the groups need the same variables, with observations in rows"
            )
        if summary.names != names:
            summary = Summary(summary.mean[order], summary.cov[order][:, order], summary.n, names)
        aligned.append(summary)
    return aligned


def require_full_rank(summary: Summary, label: str, purpose: str) -> None:
    """Refuse a sample whose covariance is singular, and say why it is."""
    check.require_rows(summary.n, summary.dim, summary.dim + 1, label, purpose)
    require_independent(summary.cov, summary.names, label)


def require_independent(cov: Array, names: Names, label: str) -> None:
    """Refuse constant or collinear columns, by name."""
    columns = np.array(names or [str(j) for j in range(len(cov))])
    counting = "" if names else " (counting from 0)"
    constant = columns[np.diag(cov) == 0]
    if constant.size:
        subject = "column {} is" if constant.size == 1 else "columns {} are"
        raise ValueError(
            f"{subject.format(', '.join(constant) + counting)} constant in {label}, "
            "so there is no spread to estimate; leave out every constant column"
        )
    values, vectors = np.linalg.eigh(check.correlation(cov)[0])
    null = vectors[:, values < check.RANK_TOLERANCE]
    if null.size:
        involved = columns[np.abs(null).max(axis=1) > 1e-5]
        raise ValueError(
            f"columns {', '.join(involved)}{counting} are collinear in {label}: one is a linear "
            f"combination of the others; leave out at least {null.shape[1]} of them"
        )
