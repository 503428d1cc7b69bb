"""What users pass to the comparisons in Python (arrays, frames, summaries), as a `Dataset`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._core import Array, NanPolicy, check
from .._report import listing
from ..inference import Group, Summary, as_groups, as_rows, as_summary, frames, group_label
from ._account import Account
from ._dataset import Dataset, Groups, Incomplete, some_of
from ._load import load_frame, load_frames
from ._options import read_options

UNNAMED = ("group 1", "group 2")


def as_dataset(
    x1: Any,
    x2: Any,
    groups: Sequence[Any],
    nan_policy: NanPolicy,
    reading: Mapping[str, Any],
    paired: bool | str | int = False,
) -> Dataset:
    """Two groups. `reading` has the keywords that choose a frame's rows and columns."""
    _check_policy(nan_policy)
    if isinstance(groups, str) or len(groups) != 2:
        raise ValueError(f"groups must be a pair of names; got {groups!r}")
    _refuse_path(x1, "compare")
    names = () if groups is UNNAMED else tuple(map(str, groups))
    by_column = isinstance(paired, str) or type(paired) is int
    paired = paired if by_column else bool(paired)
    if x2 is None and not isinstance(x1, Groups):
        return _only_two(load_frame(x1, read_options(groups=names, paired=paired, **reading)))
    adjusted = reading.get("covariates") is not None and not paired
    if (by_column or adjusted) and _are_frames([x1, x2]):
        return load_frames([x1, x2], names or UNNAMED, read_options(paired=paired, **reading))
    if by_column and x2 is not None:
        raise ValueError(
            f"paired={paired!r} names a column of two frames; to pair rows in order, pass "
            "paired=True"
        )
    _refuse_reading(reading, "both groups, given without x2")
    if x2 is None:
        data = _only_two(some_of(x1, names))
        if paired and not data.paired:
            raise ValueError(
                'rows are paired as they are read; write read_groups(..., paired="ID")'
            )
        return data
    x1, x2 = _native(x1), _native(x2)
    samples = _as_groups([x1, x2], nan_policy, UNNAMED)
    data = _described([x1, x2], samples, names or _names_of_series(x1, x2, samples[0].summary))
    return _paired_in_order(data, x1, x2) if paired else data


def _only_two(data: Dataset) -> Dataset:
    count, names = len(data.groups), listing(data.groups)
    if count > 2:
        raise ValueError(
            f"there are {count} groups: {names}; use compare_groups, or choose two with groups="
        )
    if count < 2:
        raise ValueError(f"there is only the group {names}, and two are needed; check group=")
    return data


def as_several(given: Any, nan_policy: NanPolicy, reading: Mapping[str, Any]) -> Dataset:
    """Any number of groups, from a mapping or a frame."""
    _check_policy(nan_policy)
    _refuse_path(given, "compare_groups")
    if isinstance(given, list | tuple | np.ndarray):
        raise ValueError(
            'groups must map names to rows or summaries, as in {"a": x1, "b": x2, "c": x3}, or be '
            f"a frame; got {type(given).__name__}"
        )
    if not isinstance(given, Mapping):
        alone = reading.get("repeated") and reading.get("group") is None
        return load_frame(given, read_options(**reading, ungrouped=bool(alone)))
    if isinstance(given, Groups):
        _refuse_reading(reading, "all the groups; give it to read_groups")
        return some_of(given, ())
    names = tuple(map(str, given))
    if len(set(names)) < max(len(names), 1):
        raise ValueError(f"groups must have different names, and at least one; got {list(given)}")
    if reading.get("covariates") is not None and _are_frames(list(given.values())):
        return load_frames(list(given.values()), names, read_options(**reading))
    _refuse_reading(reading, "all the groups")
    return _named(list(given.values()), names, nan_policy)


def _native(x: Any) -> Any:
    return x if isinstance(x, Summary) else frames.as_native(x)


def _are_frames(groups: Sequence[Any]) -> bool:
    return all(frames.frame_columns(x) is not None for x in groups)


def as_one_group(x: Any, nan_policy: NanPolicy) -> Dataset:
    """One group, from rows, a summary, or what `read_groups` gave."""
    if isinstance(x, str | os.PathLike):
        raise ValueError("compare_mean takes rows or a Summary, not a path; read the file first")
    if not isinstance(x, Groups):
        return _named([x], ("the group",), nan_policy)
    if len(x) > 1:
        raise ValueError(f"compare_mean takes one group, and got {listing(list(x))}; pass x[name]")
    return some_of(x, ())


def _check_policy(nan_policy: NanPolicy) -> None:
    check.as_choice(nan_policy, "nan_policy", ("raise", "omit", "model"))


def _as_groups(given: Sequence[Any], nan_policy: NanPolicy, labels: Sequence[str]) -> list[Group]:
    """The complete rows. "model" reads as "omit" does, since the others are kept in any case."""
    _check_policy(nan_policy)
    try:
        return as_groups(given, "raise" if nan_policy == "raise" else "omit", labels)
    except ValueError:
        for x, label in zip(given, labels, strict=True):
            if nan_policy != "raise" and not isinstance(x, Summary):
                _require_observed(x, label)
        raise


def _require_observed(x: Any, label: str) -> None:
    rows, names = as_rows(x, label)
    titles = check.variable_labels(names, rows.shape[1])
    never = [title for title, values in zip(titles, rows.T, strict=True) if np.isnan(values).all()]
    if never and len(rows):
        raise ValueError(
            f"{label} has no complete rows, as it has no value of {listing(never)}; leave that out"
        ) from None


def _all_rows(x: Any, sample: Group) -> Array:
    """The rows with their gaps, and with the columns in the sample's order."""
    rows = as_rows(x, "x")[0]
    found, wanted = check.labels_of(x, counting=True), sample.summary.names
    if found and wanted and sorted(found) == sorted(wanted):
        return rows[:, check.match_names(found, wanted, "x")]
    return rows


def _refuse_path(x: Any, function: str) -> None:
    if isinstance(x, str | os.PathLike):
        raise ValueError(f"{function} takes data, not a path; write {function}(read_groups(path))")


def _refuse_reading(reading: Mapping[str, Any], what: str) -> None:
    if given := [key for key, value in reading.items() if not _is_default(value)]:
        raise ValueError(f"{given[0]}= is for one frame that holds {what}")


def _is_default(value: Any) -> bool:
    return value is None or value is False or (isinstance(value, tuple | list) and not value)


def _names_of_series(x1: Any, x2: Any, summary: Summary) -> tuple[str, ...]:
    """The names of two series such as df["ctl"] and df["trt"], unless they name the variable."""
    names = [getattr(x, "name", None) for x in (x1, x2)]
    if summary.names or not all(isinstance(name, str) and name for name in names):
        return UNNAMED
    return UNNAMED if names[0] == names[1] else tuple(map(str, names))


def _named(groups: Sequence[Any], names: tuple[str, ...], nan_policy: NanPolicy) -> Dataset:
    given = [_native(x) for x in groups]
    labels = [group_label(i, name) for i, name in enumerate(names)] if len(names) > 1 else names
    return _described(given, _as_groups(given, nan_policy, labels), names)


def _described(given: Sequence[Any], samples: Sequence[Group], names: tuple[str, ...]) -> Dataset:
    labels = tuple(group_label(i, name) for i, name in enumerate(names))
    account, lenient = Account(unit="row"), Account()
    incomplete = [Incomplete.none(sample.summary.dim) for sample in samples]
    for i, (x, sample, name) in enumerate(zip(given, samples, names, strict=True)):
        if sample.lines is not None and len(sample.lines) < len(x):
            omitted = np.delete(np.arange(len(x)), sample.lines)
            rows = _all_rows(x, sample)[omitted]
            empty = np.isnan(rows).all(axis=1)
            account.drop(name, "missing values", omitted, incomplete=True)
            lenient.drop(name, "missing values", omitted[empty], incomplete=True)
            incomplete[i] = Incomplete(rows[~empty], omitted[~empty])
    account.dropped_anyway = lenient.rows_dropped
    detached = tuple(map(_detached, samples, given))
    return Dataset(names, detached, labels, account, incomplete=tuple(incomplete))


def _detached(sample: Group, x: Any) -> Group:
    """A result keeps its rows, so they must not change with the caller's array."""
    if sample.rows is None or isinstance(x, list | tuple) or hasattr(x, "columns"):
        return sample  # lists and frames were copied as they were read
    shared = np.may_share_memory(sample.rows, x)
    return sample._replace(rows=sample.rows.copy()) if shared else sample


def _paired_in_order(data: Dataset, x1: Any, x2: Any) -> Dataset:
    """Row i with row i. A pair with an incomplete row is left out whole."""
    if any(sample.rows is None for sample in data.samples):
        raise ValueError(
            "paired=True needs the rows, since two summaries say nothing of the pairs; give a "
            "Summary of the differences to compare_mean"
        )
    if len(x1) != len(x2):
        raise ValueError(
            f"paired groups need the same number of rows; got {len(x1)} and {len(x2)}. For frames "
            'with a column of identifiers, pass paired="ID"'
        )
    _refuse_crossed_labels(x1, x2)
    lines: list[Any] = [sample.lines for sample in data.samples]
    shared, *positions = np.intersect1d(lines[0], lines[1], return_indices=True)
    if not len(shared):
        raise ValueError("every pair has a missing value; leave out the columns with most gaps")
    samples = []
    for (summary, rows, _), kept, label in zip(data.samples, positions, data.sources, strict=True):
        assert rows is not None
        samples.append(
            Group(as_summary(rows[kept], label, names=summary.names), rows[kept], shared)
        )
    account = Account(unit="row")
    lost = np.setdiff1d(np.arange(len(x1)), shared)
    account.drop("each group", "a missing value in the pair", lost, incomplete=True)
    paired = Dataset(data.groups, tuple(samples), data.sources, account, paired=True)
    if not len(lost):
        return paired
    first, second = (
        _all_rows(x, sample)[lost] for x, sample in zip((x1, x2), samples, strict=True)
    )
    useful = ~np.isnan([first, second]).all(axis=(0, 2))
    lenient = Account()
    lenient.drop("each group", "missing values", lost[~useful], incomplete=True)
    account.dropped_anyway = lenient.rows_dropped
    return replace(
        paired, incomplete=tuple(Incomplete(rows[useful], lost[useful]) for rows in (first, second))
    )


def _refuse_crossed_labels(x1: Any, x2: Any) -> None:
    """pandas would pair by its index, so that and the order must not tell two stories."""
    first, second = (getattr(x, "index", None) for x in (x1, x2))
    if first is None or second is None or callable(first) or callable(second):
        return
    shared = set(first) & set(second)
    if any(a != b and (a in shared or b in shared) for a, b in zip(first, second, strict=True)):
        raise ValueError(
            "paired=True pairs rows in order, but the same index labels are in different rows of "
            "the two groups; align them, as with x2.loc[x1.index], or if the order is right use "
            "reset_index(drop=True)"
        )
