"""Turning what users pass into aligned summaries, and refusing those that cannot be analysed."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core import Array, Names, NanPolicy, check
from ._frames import as_native
from ._summary import Summary, as_rows, complete_rows, is_series, require_finite, summarise_rows


def group_label(position: int, name: str | None = None) -> str:
    """What errors call the group at `position`, counted from zero."""
    label = f"group {position + 1}"
    return label if name in (None, label, str(position + 1)) else f"{label} ({name})"


GROUP_LABELS = (group_label(0), group_label(1))


def as_summary(x: Any, label: str, names: Iterable[str] | None = None) -> Summary:
    """A summary as it is, or that of complete rows. Errors call them `label`."""
    return x if isinstance(x, Summary) else Summary(*summarise_rows(x, label, "raise", names))


class Group(NamedTuple):
    """A group's summary and, unless only that was given, its rows (n, k) and where each was."""

    summary: Summary
    rows: Array | None = None
    lines: Array | None = None


def as_summaries(groups: Sequence[Any], nan_policy: NanPolicy = "raise") -> list[Summary]:
    """One summary a group, all with the variables of the first named group, in its order."""
    return [sample.summary for sample in as_groups(groups, nan_policy)]


def as_groups(
    groups: Sequence[Any], nan_policy: NanPolicy = "raise", labels: Sequence[str] = ()
) -> list[Group]:
    """As `as_summaries`, with the rows. A `Group` is only put in order. Errors use `labels`."""
    labels = labels or [group_label(i) for i in range(len(groups))]
    groups = [x if isinstance(x, Summary | Group) else as_native(x) for x in groups]
    samples = [_as_group(x, labels[i], nan_policy) for i, x in enumerate(groups)]
    described = [(sample.summary.names, sample.summary.dim) for sample in samples]
    names, orders = _alignment(groups, described, labels)
    aligned = []
    for (summary, rows, lines), order in zip(samples, orders, strict=True):
        if summary.names != names:
            summary = Summary(summary.mean[order], summary.cov[order][:, order], summary.n, names)
        aligned.append(Group(summary, None if rows is None else rows[:, order], lines))
    return aligned


def as_tables(groups: Sequence[Any], labels: Sequence[str]) -> tuple[list[Array], Names]:
    """Every row of each group, with NaN in the gaps and the variables aligned; and their names."""
    groups = [as_native(x) for x in groups]
    read = [as_rows(x, label) for x, label in zip(groups, labels, strict=True)]
    for (rows, names), label in zip(read, labels, strict=True):
        require_finite(rows, names, label, allow_gaps=True)
    names, orders = _alignment(groups, [(names, rows.shape[1]) for rows, names in read], labels)
    return [rows[:, order] for (rows, _), order in zip(read, orders, strict=True)], names


def _alignment(
    groups: Sequence[Any], described: Sequence[tuple[Names, int]], labels: Sequence[str]
) -> tuple[Names, list[list[int] | slice]]:
    """From each group's names and number of variables, the common names and each one's order."""
    found, dim = [names for names, _ in described], described[0][1]
    if len(set(found) - {None}) > 1 and all(
        not isinstance(x, Summary | Group) and is_series(x) for x in groups
    ):
        found = [None] * len(found)  # these names are the groups', as in df["ctl"] and df["trt"]
    names = next(filter(None, found), None)
    if check.is_reordered_count(names):
        found = [found[i] or _counting_labels(x, i) for i, x in enumerate(groups)]
        names = next(filter(None, found))
    orders = []
    for its_names, (_, count), label in zip(found, described, labels, strict=True):
        orders.append(check.match_names(its_names, names, label))
        if count != dim:
            raise ValueError(
                f"{labels[0]} has {dim} variables (columns) but {label} has "
                f"{count}; the groups need the same variables, with observations in rows"
            )
    return names, orders


def _as_group(x: Any, label: str, nan_policy: NanPolicy) -> Group:
    if isinstance(x, Group):
        return x
    if isinstance(x, Summary):
        return Group(x)
    rows, names = as_rows(x, label)
    rows, positions = complete_rows(rows, names, label, nan_policy)
    return Group(as_summary(rows, label, names=names), rows, positions)


def _counting_labels(x: Any, position: int) -> Names:
    """The labels 0, 1, ... of a frame, for matching with one that has them in another order."""
    if isinstance(x, Summary):
        raise ValueError(
            f"{group_label(position)} is a summary without names, and another group has the "
            "columns 0, 1, ... in another order; name the variables, or put them in order"
        )
    return check.labels_of(x, counting=True)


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
