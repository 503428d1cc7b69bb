"""Where groups with covariates were compared, and why that may matter."""

from dataclasses import replace

import numpy as np

from ..._report import Section, words
from .._analysis import Subject
from .._models._covariates import Adjustment
from ._base import Finding

_CLEARLY = 0.01  # the p-value below which slopes are said to differ


class _Adjustment(Finding[Subject, Adjustment | None]):
    """It is read with the inputs, since the analysis needs it."""

    key = "adjustment"

    def compute(self, subject: Subject) -> Adjustment | None:
        every, positions = subject.fit.adjustment, list(subject.positions)
        return every and replace(
            every,
            slopes=every.slopes[positions],
            ranges=every.ranges[positions],
            leverages=every.leverages[positions],
        )

    def answers(self, subject: Subject) -> list[str]:
        found = self.of(subject)
        return [f"The groups are compared at {_place(found)}."] if found else []

    def cautions(self, subject: Subject) -> list[str]:
        found, cautions = self.of(subject), []
        if found is None:
            return []
        for a, (name, value) in enumerate(zip(found.covariates, found.at, strict=True)):
            low, high = found.ranges[:, a].T
            outside = [
                f"{words.group(subject.data.groups[i])} ({low[i]:g} to {high[i]:g})"
                for i in np.flatnonzero((value < low) | (value > high))
            ]
            if not outside:
                continue
            remedy = f"No value of {name} is within every group's rows."
            if low.max() <= high.min():
                remedy = f"Every group has rows from {low.max():g} to {high.min():g}: use --at."
            cautions.append(
                f"{name} = {value:.4g} is outside the rows of {words.and_list(outside, 3)}, so the "
                f"answer extrapolates a straight line. {remedy}"
            )
        if found.slopes_pvalue is not None and found.slopes_pvalue < _CLEARLY:
            cautions.append(
                f"the groups' slopes differ (p = {max(found.slopes_pvalue, 1e-300):.1g}), so the "
                "answer depends on where they are compared. Try other values with --at."
            )
        return cautions

    def sections(self, subject: Subject) -> list[Section]:
        found = self.of(subject)
        if found is None:
            return []
        rows = [
            (group, name, "{:g} to {:g}".format(*ends), *(f"{slope:.4g}" for slope in slopes))
            for group, ranges, each in zip(
                subject.data.groups, found.ranges, found.slopes, strict=True
            )
            for name, ends, slopes in zip(found.covariates, ranges, each, strict=True)
        ]
        notes = ["Hotelling's test and the bootstrap of rows do not apply to adjusted means."]
        if found.slopes_pvalue is not None:
            notes.append(f"Zhang's test of equal slopes has {words.p_equals(found.slopes_pvalue)}.")
        header = ("group", "covariate", "range", *subject.data.variables)
        return [Section("Each group's slopes", rows, header, notes)]

    def methods(self, subject: Subject) -> list[str]:
        found = self.of(subject)
        if found is None:
            return []
        return [f"Each group's mean was adjusted to {_place(found)} by its own linear regression."]


ADJUSTMENT = _Adjustment()


def _place(found: Adjustment) -> str:
    each = zip(found.covariates, found.at, strict=True)
    return words.and_list(f"{name} = {value:.5g}" for name, value in each)
