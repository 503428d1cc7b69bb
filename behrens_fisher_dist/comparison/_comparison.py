"""The result for one contrast: two groups, a pair among several, paired rows, or one group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._core import Array, Estimate, Stored, schema
from .._report import Section
from ..classical import MeanTest
from ..inference import Group, Region, Summary, restore_prior
from ._analysis import Analysis, Design, Estimand
from ._findings._answer import ANSWER, paper_table
from ._findings._box import BOX
from ._findings._checks import CHECKS
from ._findings._covariates import ADJUSTMENT
from ._findings._data import DATA
from ._findings._effect_size import EFFECT_SIZE
from ._findings._equivalence import EQUIVALENCE
from ._findings._posterior import CONTOUR, MARGINALS, POSTERIOR
from ._findings._prior_share import PRIOR_SHARE
from ._findings._region import DIFFERS, EXTENT, IN_REGION, REGION, VOLUME
from ._findings._region_kinds import kind_of
from ._findings._remedies import REMEDIES
from ._findings._sampling import SAMPLING
from ._findings._separation import SEPARATION
from ._findings._tests import TESTS, disagrees, size_of
from ._findings._verdict import basis_of
from ._inputs import read_fit, read_inputs, read_settings
from ._models._fit import differences
from ._records import as_records, ends, later_columns
from ._view import View


class Comparison(View[Estimand]):
    """What `compare` or `compare_mean` found, or a pair of `compare_groups`. It prints as a report.

    `verdict` is the answer. The rest describes the posterior, its region and the classical tests.

    `in_region` says whether `delta0` lies in `region`. The intervals are (k, 2), and `differs`,
    (k,), marks the `simultaneous_intervals` that leave out `delta0`. `tests` is empty, and `box_m`
    is None, if a group's covariance is singular, as a conjugate prior allows.

    `separation` is None unless a combination's interval leaves out `delta0`, `equivalence` without
    a margin, `prior_share` without an informative prior, `checks` without rows, `adjustment`
    without covariates, and `sampling` unless rows are incomplete or robust.

    `design` is "independent", "paired" or "one-group", and only the first has a `box_m`. For one
    group the posterior, the region and the intervals are of its mean, `delta0` is `mean0`, and
    `difference` is measured from that.

    Among several groups, a pair's region has the family's `pair_prob`. Its `contour_probability`,
    `matched_pvalue` and `tests` are for this pair alone, so compare them with 1 − `pair_prob`.
    """

    _kind = "comparison"

    _data = DATA
    verdict = ANSWER
    adjustment = ADJUSTMENT
    sampling = SAMPLING
    posterior = POSTERIOR
    region = REGION
    _volume = VOLUME
    in_region = IN_REGION
    marginal_intervals = MARGINALS
    simultaneous_intervals = EXTENT
    differs = DIFFERS
    separation = SEPARATION
    effect_size = EFFECT_SIZE
    equivalence = EQUIVALENCE
    prior_share = PRIOR_SHARE
    checks = CHECKS
    _remedies = REMEDIES
    _tests = TESTS
    box_m = BOX
    contour_probability = CONTOUR

    @property
    def design(self) -> Design:
        """How the rows were collected."""
        return self._subject.design

    @property
    def difference(self) -> Array:
        """The first group's sample mean minus the second's, or minus `mean0`."""
        return np.broadcast_to(self._subject.difference, self._subject.dim)

    @property
    def delta0(self) -> Array:
        """The value that was tested."""
        return np.broadcast_to(self._subject.tested, self._subject.dim)

    @property
    def mean0(self) -> Array | None:
        """The known mean that one group was compared with."""
        return self.delta0 if self.design == "one-group" else None

    @property
    def paired_summary(self) -> Summary | None:
        """The summary of paired rows' differences."""
        return self._subject.summaries[0] if self.design == "paired" else None

    @property
    def matched_pvalue(self) -> float | None:
        """The p-value of `delta0`, if `region` is a matched one."""
        return kind_of(self._subject).pvalue(self.region, self._subject)

    @property
    def tests(self) -> Mapping[str, MeanTest]:
        """The classical tests, by name."""
        return dict(self._tests.chosen)

    @property
    def recommended_pvalue(self) -> float | None:
        """That of Krishnamoorthy and Yu's test, or for one mean of Hotelling's."""
        return self._tests.recommended_pvalue

    @property
    def disagreement(self) -> bool:
        """Whether the region and the recommended test give opposite answers on `delta0`."""
        return disagrees(self._subject)

    def worst_size(self, test: str) -> Estimate | None:
        """How often a test of two independent groups can reject at the 5% level, at these sizes.

        It has a `value` and an `error`, and is None for a test that is not simulated.
        """
        return size_of(self._subject, test)

    def _title(self) -> str:
        if self.design == "one-group":
            return f"Mean of {self.groups[0]} against a known mean"
        title = "Means of {} and {}".format(*self.groups)
        return f"{title}, paired" if self.design == "paired" else title

    def _records(self) -> list[dict[str, Any]]:
        means = {f"mean{i}": summary.mean for i, summary in enumerate(self.summaries, 1)}
        if self.mean0 is not None:
            means = {"mean": self.summaries[0].mean, "mean0": self.mean0}
        columns = {"variable": self.variables, **means, "difference": self.difference}
        columns |= ends("marginal", self.marginal_intervals)
        columns |= ends("simultaneous", self.simultaneous_intervals)
        return as_records(columns | later_columns(self._subject))

    def _paper_table(self) -> Section:
        return paper_table(self._subject)

    def _contents(self) -> dict[str, Any]:
        return {
            "design": self.design,
            "family_size": self._subject.family,
            "difference": self.difference,
            "delta0": self.delta0,
            "mean0": self.mean0,
            "paired_covariance": self.paired_summary and self.paired_summary.cov,
            "standard_deviations": [np.sqrt(np.diag(summary.cov)) for summary in self.summaries],
        } | super()._contents()

    @classmethod
    def _saved_subject(cls, saved: Stored, known: Mapping[str, Any]) -> Estimand:
        design = schema.text(("independent", "paired", "one-group"))(saved["design"], {})
        sizes = {"groups": 1 if design == "one-group" else 2}
        given = data = read_inputs(saved, sizes)
        if design == "paired":
            given, first = replace(given, paired=True), given.summaries[0]
            mean = schema.numbers("k")(saved["difference"], sizes)
            cov = schema.numbers("k", "k")(saved["paired_covariance"], sizes)
            data = differences(given, Group(Summary(mean, cov, first.n, first.names)))
        prior = known.get("prior") or restore_prior(saved, len(data.groups), sizes)
        settings = read_settings(saved, bool(saved["matched"]))
        tested = schema.numbers("k")(saved["delta0"], sizes)
        fit = read_fit(saved, sizes, given, data)
        (subject,) = Analysis(fit, prior, settings, tested).estimands
        subject.family = schema.count(1)(saved["family_size"], {})
        return subject


def verdict_region(result: Comparison) -> tuple[str, Region]:
    """The kind of region that gave the verdict, as an adjective, and that region."""
    subject = result._subject  # noqa: SLF001 (this file's own class)
    return basis_of(subject).region(subject)
