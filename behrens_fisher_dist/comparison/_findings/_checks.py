"""Whether each group's rows look normal."""

from typing import Any

import numpy as np

from ..._core import Stored, schema
from ..._report import Section, listing, words
from .._analysis import Subject
from .._normality._check import Checks, NormalityCheck, as_checks, check_groups, checks_table
from ._base import Finding

_MOST_LISTED = 6  # groups; of more, only those that are flagged
_FEW_ROWS = 30
_MILD = 0.01


class _Checks(Finding[Subject, Checks | None]):
    key = "checks"

    def compute(self, subject: Subject) -> Checks | None:
        if subject.analysis is subject:
            return check_groups(subject.data)
        every = self.of(subject.analysis)
        if every is None:
            return None
        return as_checks(subject.data.groups, [every[i] for i in subject.positions])

    def write(self, subject: Subject) -> dict[str, Any]:
        checks = self.of(subject)
        return {self.key: checks and {"flagged": checks.flagged, "groups": list(checks)}}

    def read(self, saved: Stored, subject: Subject) -> None:
        subject.found[self.key] = None
        if saved[self.key]:
            items = saved[self.key]["groups"].each(len(subject.summaries))
            sizes = np.array([group.n for group in subject.data.summaries])
            if sampling := subject.fit.sampling:  # only complete rows were checked
                sizes -= sampling.incomplete_rows[list(subject.positions)]
            dim = len(subject.data.variables)
            each = [
                schema.read(NormalityCheck, item, {}, n=n, dim=dim) if item else None
                for item, n in zip(items, sizes.tolist(), strict=True)
            ]
            subject.found[self.key] = as_checks(subject.data.groups, each)

    def facts(self, subject: Subject) -> list[tuple[str, str]]:
        checks, flagged = self.of(subject), flagged_groups(subject)
        if subject.has_t_rows:
            return []
        if checks is None:
            text = "Assumed, and not checked, since only summaries were given."
        elif not any(checks):
            text = "Assumed, and not checked, since the rows are too few."
        elif flagged and all(map(is_mild, flagged.values())):
            text = (
                f"Not quite, in {words.and_list(map(words.group, flagged), 4)}. With so many rows "
                "the means' intervals suffer little."
            )
        elif flagged:
            found = [f"{words.group(name)} ({each.finding})" for name, each in flagged.items()]
            text = f"In doubt for {words.and_list(found, 3)}."
        elif unchecked := _unchecked(checks):
            text = f"No outlier or skew found, but {words.and_list(unchecked, 4)} was not checked."
        elif min(summary.n for summary in subject.summaries) < _FEW_ROWS:
            text = "No outlier or skew found, though so few rows can hide them."
        else:
            text = "No outlier or skew found."
        return [("Normality", text)]

    def sections(self, subject: Subject) -> list[Section]:
        checks = self.of(subject)
        if checks is None:
            return []
        if len(checks) <= _MOST_LISTED:
            return [checks_table(checks)]
        flagged, unchecked = flagged_groups(subject), _unchecked(checks)
        clear = len(checks) - len(flagged) - len(unchecked)
        notes = [f"Nothing was found in {clear} of the {len(checks)} groups."]
        if unchecked:
            notes.append(f"Not checked, for want of k + 2 rows: {listing(unchecked)}.")
        return [checks_table(as_checks(flagged, flagged.values()), notes)]

    def methods(self, subject: Subject) -> list[str]:
        checks = self.of(subject)
        if checks is None or not any(checks):
            return []
        text = (
            "Normality was checked by Mardia's skewness and kurtosis and by a search for outliers"
        )
        if unchecked := _unchecked(checks):
            text += f" (but not in {words.and_list(unchecked)})"
        if flagged := flagged_groups(subject):
            where = words.and_list(flagged)
            return [f"{text}; a departure was found in {where}, and no outlier was removed."]
        return [f"{text}; no departure was found."]


CHECKS = _Checks()


def flagged_groups(subject: Subject) -> dict[str, NormalityCheck]:
    checks = CHECKS.of(subject)
    if checks is None:
        return {}
    each = zip(checks.groups, checks, strict=True)
    return {name: found for name, found in each if found and found.flagged}


def is_mild(found: NormalityCheck) -> bool:
    """Whether the sample mean is all but normal: its skewness and excess kurtosis fall as 1/n."""
    return max(found.skewness, found.kurtosis / (found.dim + 2)) / (found.n * found.dim) < _MILD


def _unchecked(checks: Checks) -> list[str]:
    return [name for name, found in zip(checks.groups, checks, strict=True) if found is None]
