"""Box's test that the groups have one covariance."""

import math
from typing import Any

from ..._core import Stored, check, schema
from ..._report import Section, words
from ...classical import BoxM, box_test, restore_box
from ...inference import Summary
from .._analysis import Subject
from ._base import Finding


class _Box(Finding[Subject, BoxM | None]):
    key = "box_m"

    def compute(self, subject: Subject) -> BoxM | None:
        groups = _spreads(subject)
        if subject.fit.sampling:
            return None
        if len(groups) > 1 and all(g.n > g.dim and check.is_definite(g.cov) for g in groups):
            return box_test(groups)
        return None

    def write(self, subject: Subject) -> dict[str, Any]:
        box = self.of(subject)
        return {self.key: box and schema.write(box) | {"exact_pvalue": box.exact_pvalue}}

    def read(self, saved: Stored, subject: Subject) -> None:
        box = saved[self.key]
        if box and len(subject.summaries) == 1:
            raise box.fault("null, for paired rows or one group")
        subject.found[self.key] = restore_box(box, _spreads(subject)) if box else None

    def sections(self, subject: Subject) -> list[Section]:
        box = self.of(subject)
        if box is None:
            return []
        f_form = words.p_equals(box.f_pvalue) if math.isfinite(box.f_statistic) else "out of range"
        note = (
            f"Box's M test: exact {words.p_equals(box.exact_pvalue)}. (Large-sample forms: χ² = "
            f"{box.statistic:.5g} on {box.df} df, {words.p_equals(box.pvalue)}; F, {f_form}.)"
        )
        return [Section("Are the covariances equal?", notes=[note])]


BOX = _Box()


def _spreads(subject: Subject) -> list[Summary]:
    """The rows' covariances, on the degrees of freedom that any covariates leave."""
    each = zip(subject.data.summaries, subject.summaries, strict=True)
    return [Summary(rows.mean, rows.cov, left.n) for rows, left in each]
