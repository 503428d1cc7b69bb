"""The verdict on one contrast: the best answer that we have, and where it comes from."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from scipy import special

from ..._core import AccuracyWarning, Array, Frozen, Stored, record, schema
from ..._report import Section, percent, words
from ...classical import TEST_WORDS, MeanTest, OneWayTest, mean_tests
from ...inference import Region
from ...matched import MAX_DIM, matched_half_widths, matched_pvalue, matched_region
from .._analysis import Estimand, Subject
from ._base import Finding, sizes_of
from ._one_way import BOOTSTRAP, ZHANG, run_one_way
from ._posterior import CONTOUR, alone
from ._region import EXTENT, IN_REGION, REGION, leaves_out
from ._region_kinds import HPD
from ._tests import KRISHNAMOORTHY_YU, TESTS


@record
class Verdict(Frozen):
    """Whether the means differ from what was tested, and which variables do.

    `differs` and `pvalue` are for all variables together, and for a pair among several groups they
    allow for the number of pairs. `method` is "matched", "hotelling", "krishnamoorthy-yu",
    "zhang", or the name of a prior, under which `pvalue` is a contour probability. If it is too
    small for a sampled posterior to resolve, it `is_bound`: the true one is below it.

    Each of the `intervals`, (k, 2), comes from its variable alone, and they are adjusted to hold
    together over all variables and pairs. `variables` names those that leave out the tested value.
    """

    differs: Annotated[bool, schema.flags()]
    pvalue: Annotated[float, schema.shares()]
    is_bound: Annotated[bool, schema.flags()] = False
    method: Annotated[str, schema.text()]
    intervals: Annotated[Array, schema.intervals("k")]
    variables: Annotated[tuple[str, ...], schema.listed(schema.text())]
    _labels: tuple[str, ...]

    def _sections(self) -> Sequence[Section]:
        facts = [(name, getattr(self, name)) for name in ("differs", "pvalue", "method")]
        facts.append(("variables", ", ".join(self.variables) or "none"))
        rows = zip(self._labels, self.intervals.reshape(-1, 2), strict=True)
        intervals = [(label, words.span(ends, 3)) for label, ends in rows]
        return [Section("Verdict", facts), Section("Intervals", intervals)]


class VerdictFinding(Finding[Estimand, Verdict]):
    """A result has a subclass that puts it into words. All of them share the one value."""

    key, lazy = "verdict", True

    def compute(self, subject: Estimand) -> Verdict:
        basis = basis_of(subject)
        pvalue, intervals = min(basis.pvalue(subject), 1.0), basis.intervals(subject)
        found = leaves_out(intervals, subject.tested).reshape(len(subject.weights), -1).any(axis=0)
        return Verdict(
            differs=basis.differs(subject, pvalue),
            pvalue=pvalue,
            is_bound=basis.is_bound(subject),
            method=basis.name(subject),
            intervals=intervals,
            variables=tuple(np.array(subject.variables, dtype=object)[found]),
            _labels=subject.components,
        )

    def read(self, saved: Stored, subject: Estimand) -> None:
        subject.found[self.key] = schema.read(
            Verdict, saved[self.key], sizes_of(subject), _labels=subject.components
        )


VERDICT = VerdictFinding()


class Basis(ABC):
    """What a verdict rests on. Its p-value is a contour probability, unless it `is_frequentist`."""

    is_frequentist = True

    @abstractmethod
    def name(self, subject: Subject) -> str:
        """The verdict's `method`."""

    @abstractmethod
    def pvalue(self, subject: Estimand) -> float:
        """Allowing for the other contrasts of its family."""

    def differs(self, subject: Estimand, pvalue: float) -> bool:
        return pvalue < subject.alpha

    def is_bound(self, subject: Estimand) -> bool:
        """Whether the p-value is only known to be below `pvalue`."""
        return False

    def intervals(self, subject: Estimand) -> Array:
        """Each component's, (k, 2): by default, from its posterior alone."""
        level = 1 - _single_alpha(subject)
        return np.array([alone(subject, j).interval(level) for j in range(subject.dim)])

    def region(self, subject: Estimand) -> tuple[str, Region]:
        """What kind of region holds the values that it does not reject, and that region."""
        return "credible", REGION.of(subject)

    @abstractmethod
    def fact(self, subject: Subject) -> str:
        """The method, in a line."""

    @abstractmethod
    def methods(self, subject: Subject) -> str:
        """The method, after "The conclusion is that of"."""


class _Matched(Basis):
    def name(self, subject: Subject) -> str:
        return "matched"

    def pvalue(self, subject: Estimand) -> float:
        return matched_pvalue(*subject.as_two_groups(), subject.tested, subject.family)

    def intervals(self, subject: Estimand) -> Array:
        half_widths = matched_half_widths(*subject.as_two_groups(), _single_alpha(subject))
        return np.asarray(subject.difference[:, None] + np.outer(half_widths, [-1, 1]))

    def region(self, subject: Estimand) -> tuple[str, Region]:
        # With very few rows it warns, but the report has a caution wherever that matters.
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            return "matched", matched_region(*subject.as_two_groups(), _pair_prob(subject))

    def fact(self, subject: Subject) -> str:
        return (
            f"Matched region: calibrated to cover {percent(subject.prob)} of the time. The groups' "
            "spreads may differ."
        )

    def methods(self, subject: Subject) -> str:
        return (
            f"a matched region: the {HPD} of the Jeffreys posterior whose mass is calibrated by "
            f"simulation to make it a {percent(subject.prob)} confidence region"
        )


class _KrishnamoorthyYu(_Matched):
    """For more variables than matched regions serve. Each variable alone still has its own."""

    def name(self, subject: Subject) -> str:
        return KRISHNAMOORTHY_YU

    def pvalue(self, subject: Estimand) -> float:
        return subject.family * self._test(subject).pvalue

    def region(self, subject: Estimand) -> tuple[str, Region]:
        return "Krishnamoorthy–Yu", self._test(subject).confidence_region(_pair_prob(subject))

    def _test(self, subject: Estimand) -> MeanTest:
        tests = mean_tests(subject.as_two_groups(), [KRISHNAMOORTHY_YU], subject.tested)
        return tests[KRISHNAMOORTHY_YU]

    def fact(self, subject: Subject) -> str:
        return f"Krishnamoorthy and Yu's test, a Welch's test for many (over {MAX_DIM}) variables."

    def methods(self, subject: Subject) -> str:
        return f"Krishnamoorthy and Yu's test at the {percent(subject.alpha)} level"


class _Zhang(Basis):
    """For any other contrast. For one group it is Hotelling's test, and for one number Welch's."""

    def name(self, subject: Subject) -> str:
        return "hotelling" if len(subject.summaries) == 1 else self._test(subject).method

    def pvalue(self, subject: Estimand) -> float:
        return self._test(subject).pvalue

    def _test(self, subject: Subject) -> OneWayTest:
        try:
            return run_one_way(subject, [ZHANG])[ZHANG]
        except ValueError:  # the rows are too few for its F law
            return run_one_way(subject, [BOOTSTRAP])[BOOTSTRAP]

    def intervals(self, subject: Estimand) -> Array:
        each = zip(subject.weights.T, subject.summaries, strict=True)
        parts = np.array([np.outer(c**2, np.diag(s.cov) / s.n).ravel() for c, s in each])
        variance, dfs = parts.sum(axis=0), np.array([s.n - 1 for s in subject.summaries])
        df = 1 / ((1 / dfs) @ (parts / variance) ** 2)
        half_widths = -special.stdtrit(df, _single_alpha(subject) / 2) * np.sqrt(variance)
        return np.asarray(subject.difference[:, None] + np.outer(half_widths, [-1, 1]))

    def fact(self, subject: Subject) -> str:
        if len(subject.summaries) == 1:
            return "Hotelling's T², a paired t test for several variables, exact for normal rows."
        if self.name(subject) == BOOTSTRAP:
            return "A parametric bootstrap, since the rows are too few for Zhang's test."
        return "Zhang's test, a Welch's ANOVA for any contrast. The groups' spreads may differ."

    def methods(self, subject: Subject) -> str:
        return f"{TEST_WORDS[self.name(subject)]} at the {percent(subject.alpha)} level"


class _Credible(Basis):
    is_frequentist = False

    def name(self, subject: Subject) -> str:
        return subject.prior.label

    def pvalue(self, subject: Estimand) -> float:
        contour = CONTOUR.of(subject)
        value = contour.upper_bound if self.is_bound(subject) else contour.value
        if subject.family == 1:
            return value
        return value * subject.alpha / (1 - REGION.of(subject).prob)

    def is_bound(self, subject: Estimand) -> bool:
        return CONTOUR.of(subject).is_bound

    def differs(self, subject: Estimand, pvalue: float) -> bool:
        return not IN_REGION.of(subject)

    def intervals(self, subject: Estimand) -> Array:
        return EXTENT.of(subject) if subject.dim == 1 else super().intervals(subject)

    def fact(self, subject: Subject) -> str:
        prior = f"your prior, {subject.prior.label}"
        if not subject.settings.prior_named:
            prior = "Jeffreys' prior"
        return (
            f"The {percent(subject.prob)} credible region under {prior}. A contour probability is "
            "read like a p-value."
        )

    def methods(self, subject: Subject) -> str:
        return f"the {percent(subject.prob)} credible region described next"


class _Hotelling(Basis):
    """For one mean, the Jeffreys region is exact."""

    def name(self, subject: Subject) -> str:
        return "hotelling"

    def pvalue(self, subject: Estimand) -> float:
        exact = TESTS.of(subject).recommended_pvalue
        return CONTOUR.of(subject).value if exact is None else exact

    def fact(self, subject: Subject) -> str:
        test = "The paired t test" if subject.design == "paired" else "The one-sample t test"
        if subject.dim > 1:
            test += " for several variables (Hotelling's T²)"
        return f"{test}, exact for normal rows."

    def methods(self, subject: Subject) -> str:
        return "Hotelling's one-sample T² test, whose region is the credible one described next"


def basis_of(subject: Subject) -> Basis:
    if subject.settings.matched:
        return _Matched()
    if subject.settings.prior_named or subject.is_sampled:
        return _Credible()
    if subject.design != "independent":
        return _Hotelling()
    if subject.weights is not None and subject.weights.shape != (1, 2):
        return _Zhang()
    return _Matched() if subject.dim <= MAX_DIM else _KrishnamoorthyYu()


def _single_alpha(subject: Estimand) -> float:
    """Bonferroni's error rate for one variable of one contrast."""
    return subject.alpha / (subject.family * subject.dim)


def _pair_prob(subject: Estimand) -> float:
    return subject.prob if subject.family == 1 else 1 - subject.alpha / subject.family
