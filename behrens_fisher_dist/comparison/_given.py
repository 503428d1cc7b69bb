"""What users pass to `compare`, as two named groups."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from .._core import NanPolicy, check
from ..inference import Summary, as_samples, frames, group_label
from ..reading import Account, Dataset, Groups, load_frame, read_options, two_of

UNNAMED = ("group 1", "group 2")


def as_dataset(
    x1: Any, x2: Any, groups: Sequence[Any], nan_policy: NanPolicy, reading: Mapping[str, Any]
) -> Dataset:
    """`reading` has the keywords that choose a frame's rows and columns."""
    check.as_choice(nan_policy, "nan_policy", ("raise", "omit"))
    if isinstance(groups, str) or len(groups) != 2:
        raise ValueError(f"groups must be a pair of names; got {groups!r}")
    if isinstance(x1, str | os.PathLike):
        raise ValueError("compare takes data, not a path; write compare(read_groups(path))")
    names = () if groups is UNNAMED else tuple(map(str, groups))
    if x2 is None and not isinstance(x1, Groups):
        return load_frame(x1, read_options(groups=names, **reading))
    if given := [key for key, value in reading.items() if value is not None and value is not False]:
        raise ValueError(f"{given[0]}= is for one frame that holds both groups, given without x2")
    return two_of(x1, names) if x2 is None else _separate(x1, x2, names, nan_policy)


def _separate(x1: Any, x2: Any, names: tuple[str, ...], nan_policy: NanPolicy) -> Dataset:
    given = [x if isinstance(x, Summary) else frames.as_native(x) for x in (x1, x2)]
    samples = as_samples(given, nan_policy)
    own = [getattr(x, "name", None) for x in given]
    if not names and all(isinstance(name, str) and name for name in own) and own[0] != own[1]:
        names = () if samples[0].summary.names else tuple(map(str, own))
    names = names or UNNAMED
    labels = tuple(group_label(i, name) for i, name in enumerate(names))
    notes = [
        f"Left out {len(x) - sample.summary.n} incomplete rows of {label}."
        for x, sample, label in zip(given, samples, labels, strict=True)
        if not isinstance(x, Summary) and len(x) > sample.summary.n
    ]
    return Dataset(names, tuple(samples), labels, Account(notes=notes, unit="row"))
