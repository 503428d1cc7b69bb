"""HPD regions that cover at least as often as they claim, whatever the covariances."""

import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._core import AccuracyWarning, Array, NanPolicy, Progress, check, record
from .._simulation import as_study_probs
from ..distribution import BehrensFisher, standard_form
from ..hpd import ExactRegion, region_at_drop
from ..inference import Summary, as_summaries, summaries_posterior
from ._contours import Contours
from ._table import as_design, coverage_range, rule_for


class SavedContours(NamedTuple):
    """The contours of a saved region, which has the p-value `known` of the one at `drop`.

    Any other contour's p-value comes from today's rule.
    """

    summaries: Sequence[Summary]
    prob: float
    drop: float
    known: float | None

    def pvalue(self, drop: float) -> float:
        if self.known is None:
            raise ValueError("release 0.1.0 had no matched p-values; call matched_region again")
        if math.isclose(drop, self.drop, rel_tol=1e-12):
            return self.known
        _, contours = _posterior_contours(*self.summaries)
        return contours.pvalue(drop)


@record
class MatchedRegion(ExactRegion):
    """The Jeffreys HPD region of mass `posterior_mass`, a confidence region of level `prob`.

    `coverage_range` is the lowest and highest coverage over all covariances. It is interpolated
    between the nearest designs at which the rule was fitted, where it was measured on covariances
    that the fit never saw. Its standard error is `coverage_error`, but with k + 4 rows or fewer a
    longer search can find a wider range. The threshold is exact, and `mass_error` is the error of
    `posterior_mass`.
    """

    posterior_mass: float
    coverage_range: tuple[float, float]
    coverage_error: float
    _contours: Contours | SavedContours

    def pvalue(self, delta0: ArrayLike | None = None) -> float:
        """The matched p-value of a difference, zero by default, whatever this region's level.

        `delta0` lies in the matched region of level `prob` when this is at least 1 − prob. For
        one variable it is calibrated down to 1e-9. For several, a value below 0.001 is rough, and
        beside a much larger group one of very few rows can make it several times too small.
        """
        point = (
            np.zeros(self.dim)
            if delta0 is None
            else check.as_vector(delta0, "delta0", self.dim, self.names)
        )
        return self._contours.pvalue(float(standard_form(self.distribution).drops(point[None])[0]))

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        covers = "{:.4f} to {:.4f}".format(*self.coverage_range) + f" (± {self.coverage_error:.4f})"
        facts = [("posterior mass", self.posterior_mass), ("coverage", covers)]
        return "matched region", [*facts, *super()._facts()[1]]


def matched_region(
    x1: Any,
    x2: Any,
    prob: float = 0.95,
    *,
    progress: Progress = True,
    nan_policy: NanPolicy = "raise",
) -> MatchedRegion:
    """The HPD region that covers the true difference at rate `prob`, or a little more often.

    It is for normal data and k ≤ 20. This is a numerical calibration, not a theorem. An
    `AccuracyWarning` gives the coverage achieved where it falls short by more than a tenth of
    1 − prob. There is also one when a group has only k + 1 rows, from k = 4 on.

    Parameters
    ----------
    x1, x2 : array_like, frame or Summary
        Each group's rows, (n, k), or its summary. Named variables are matched by name.
    prob : float
        The confidence level, which is not the region's `posterior_mass`.
    progress : bool or callable
        Has no effect: the calibration comes with the package, so there is no wait to show.
    nan_policy : {"raise", "omit"}
        Whether a row with a missing value is an error, or is left out.

    Returns
    -------
    MatchedRegion
        An `HPDRegion` with its `coverage_range` and a `pvalue` for any difference.

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> region = bf.matched_region([9, 10, 11], [10.3, 11.3, 12.3])
    >>> region.contains(0), region.pvalue() > 0.05
    (True, True)
    """
    (prob,) = as_study_probs(check.as_probability(prob))
    first, second = as_summaries((x1, x2), nan_policy)
    dist, contours = _posterior_contours(first, second)
    found = coverage_range(contours.rule.design, prob)
    if found.falls_short:
        warnings.warn(
            f"at k = {first.dim} and n = ({first.n}, {second.n}) the matched region covers from "
            f"{found.worst:.5g} to {found.best:.5g}, depending on the covariances, which misses "
            f"the target of at least {found.needed:.6g}; more rows would narrow that",
            AccuracyWarning,
            stacklevel=2,
        )
    elif first.dim >= 4 and min(first.n, second.n) == first.dim + 1:
        warnings.warn(
            f"with only {first.dim + 1} rows in a group for {first.dim} variables, the matched "
            "region can cover less often than its coverage_range says, such as 0.90 for a level of "
            "0.95; use fewer variables, or hpd_region with the Jeffreys prior",
            AccuracyWarning,
            stacklevel=2,
        )
    plain = region_at_drop(dist, contours.drop(prob))
    fields: dict[str, Any] = vars(plain) | {"prob": prob}
    return MatchedRegion(
        **fields,
        posterior_mass=plain.prob,
        coverage_range=(found.worst, found.best),
        coverage_error=found.error,
        _contours=contours,
    )


def matched_pvalue(first: Summary, second: Summary, point: Array, family: int = 1) -> float:
    """`matched_region(first, second).pvalue(point)`, by Bonferroni's rule for a `family` of tests.

    The region holds the χ² test's, whose p-value alone takes most of a large family to 1.
    """
    if family > 1:
        offset = first.mean - second.mean - point
        precision = check.definite_inverse(first.cov / first.n + second.cov / second.n)
        if family * special.chdtrc(first.dim, offset @ precision @ offset) >= 1:
            return 1.0
    dist, contours = _posterior_contours(first, second)
    return min(family * contours.pvalue(float(standard_form(dist).drops(point[None])[0])), 1.0)


def matched_half_widths(first: Summary, second: Summary, alpha: float) -> Array:
    """Half of each variable's own matched interval at level 1 − alpha, (k,), for any k."""
    rule = rule_for(as_design(first.n, second.n, 1))
    groups = sorted((first, second), key=lambda group: group.n)
    variances = np.array([group.cov.diagonal() / group.n for group in groups])
    total = variances.sum(axis=0)
    roots1, roots2 = (variances / np.where(total > 0, total, 1))[..., None]
    return np.asarray(np.sqrt(total * rule.criticals(roots1, roots2, alpha)))


def _posterior_contours(first: Summary, second: Summary) -> tuple[BehrensFisher, Contours]:
    """The Jeffreys posterior of the difference, and its contours under the design's rule."""
    rule = rule_for(as_design(first.n, second.n, first.dim))
    dist = summaries_posterior((first, second), "jeffreys")
    return dist, Contours(rule, standard_form(dist).mixture, first.n, second.n)
