"""The groups of an analysis: differenced if paired, and adjusted or sampled if that was asked."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...inference import Group, Summary, as_summary
from ...reading import Dataset
from .._settings import Settings
from ._covariates import Adjustment, adjust
from ._sampling import Sampling, has_gaps, sample

DIFFERENCES = "the paired differences"


class Fit(NamedTuple):
    """`read` has the groups as they were read, unless the result was saved.

    `given` has them as a report shows them: at the covariates' values, or with the sampler's
    centres and spreads. `data` is the same, but that paired rows are one group of differences.
    """

    read: Dataset | None
    given: Dataset
    data: Dataset
    adjustment: Adjustment | None = None
    sampling: Sampling | None = None

    @property
    def summaries(self) -> tuple[Summary, ...]:
        """What priors and tests are given: for each group, normal rows that tell as much."""
        if self.adjustment is None:
            return self.data.summaries
        each = zip(self.data.summaries, self.adjustment.leverages, strict=True)
        lost = len(self.adjustment.covariates)
        return tuple(
            Summary(s.mean, (s.n - lost) * h * s.cov, s.n - lost, s.names) for s, h in each
        )


def fit(read: Dataset, settings: Settings) -> Fit:
    uses_gaps = settings.nan_policy == "model" and has_gaps(read)
    if read.covariates:
        _require_adjustable(read, settings.robust or uses_gaps)
        given, adjustment = adjust(read, settings.at)
        return Fit(read, given, given, adjustment)
    if settings.at is not None:
        raise ValueError("--at gives the covariates' values, so name them with --covariates")
    data = as_analysed(read)
    if not (settings.robust or uses_gaps):
        return Fit(read, read, data)
    given, data, sampling = sample(read, data, settings, uses_gaps)
    return Fit(read, given, data, sampling=sampling)


def as_analysed(given: Dataset) -> Dataset:
    """Paired rows become one group of differences, which have the lines of the first group's."""
    if not given.paired:
        return given
    (summary, first, lines), (_, second, _) = given.samples
    assert first is not None
    assert second is not None
    rows = first - second
    # A constant shift leaves rounding errors, which must not pass for a tiny spread.
    noise = 4 * np.finfo(float).eps * np.abs([first, second]).max(axis=(0, 1))
    rows = np.where(np.ptp(rows, axis=0) <= noise, rows[0], rows)
    return differences(
        given, Group(as_summary(rows, DIFFERENCES, names=summary.names), rows, lines)
    )


def differences(given: Dataset, group: Group) -> Dataset:
    """The data set whose only group is the differences of paired rows."""
    return Dataset((DIFFERENCES,), (group,), given.sources[:1], given.account)


def with_rows(data: Dataset, groups: list[Group]) -> Dataset:
    """The same groups with other rows, which are summarised again."""
    samples = [
        group._replace(summary=as_summary(group.rows, name, names=group.summary.names))
        if group.rows is not None
        else group
        for name, group in zip(data.groups, groups, strict=True)
    ]
    return replace(data, samples=tuple(samples))


def _require_adjustable(read: Dataset, sampled: bool) -> None:
    if read.paired:
        raise ValueError(
            "covariates are for independent groups; leave out --paired or --covariates"
        )
    if sampled:
        raise ValueError(
            "covariates need complete, normal rows; leave out --covariates, or else --robust and "
            "--incomplete model"
        )
