"""HPD regions whose frequentist coverage is the stated level, whatever the covariances."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from .._core import AccuracyWarning, NanPolicy, Progress, check, record
from .._simulation import (
    Plan,
    Runner,
    Test,
    as_study_probs,
    root_grid,
    root_values,
    scattered_roots,
    survey,
    truth_at,
)
from ..distribution import canonical_form
from ..hpd import HPDRegion, hpd_region
from ..inference import as_summaries, summaries_posterior, updaters
from ._calibration import Matched, calibrate, require_calibratable
from ._shift import posterior_alphas

# These levels are checked together, since that costs no more than one of them.
_USUAL_PROBS = (0.9, 0.95, 0.99)
_STREAM = 2**31


class _Achieved(NamedTuple):
    worst: float
    best: float
    error: float
    allowed: float  # the largest distance from prob that meets the target


_ACHIEVED: dict[tuple[int, int, int, float], _Achieved] = {}


@record
class MatchedRegion(HPDRegion):
    """The Jeffreys HPD region of mass `posterior_mass`, whose frequentist coverage is `prob`.

    `coverage_range` is the lowest and highest coverage over all covariances, from simulations that
    the calibration never saw, with standard error `coverage_error`.
    """

    posterior_mass: float
    coverage_range: tuple[float, float]
    coverage_error: float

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
    """The HPD region that covers the true difference at rate `prob`, for normal data and k ≤ 5.

    This is a numerical calibration, not a theorem, and the region's posterior mass is not `prob`.
    The first call for a design (n1, n2, k) simulates for some seconds; later ones reuse that. An
    `AccuracyWarning` gives the coverage achieved where it misses the target.
    """
    (prob,) = as_study_probs(check.as_probability(prob))
    first, second = as_summaries((x1, x2), nan_policy)
    require_calibratable(first.n, second.n, first.dim)
    dist = summaries_posterior((first, second), "jeffreys")

    roots = canonical_form(first.cov / first.n, second.cov / second.n).roots1
    scores = calibrate(first.n, second.n, first.dim, progress).anchor_scores(roots[None])
    mass = 1 - posterior_alphas(scores, np.array([1 - prob])).item()

    achieved = _verify(min(first.n, second.n), max(first.n, second.n), first.dim, prob, progress)
    if max(prob - achieved.worst, achieved.best - prob) > achieved.allowed:
        warnings.warn(
            f"at k = {first.dim} and n = ({first.n}, {second.n}) the matched region covers from "
            f"{achieved.worst:.4f} to {achieved.best:.4f}, depending on the covariances, which "
            f"misses the target of {prob:g} ± {achieved.allowed:.4f}; more rows would narrow that",
            AccuracyWarning,
            stacklevel=2,
        )
    fields: dict[str, Any] = vars(hpd_region(dist, mass)) | {"prob": prob}
    return MatchedRegion(
        **fields,
        posterior_mass=mass,
        coverage_range=(achieved.worst, achieved.best),
        coverage_error=achieved.error,
    )


def _verify(n1: int, n2: int, dim: int, prob: float, progress: Progress) -> _Achieved:
    """Map the calibrated region's coverage on other roots and other random numbers."""
    if (n1, n2, dim, prob) not in _ACHIEVED:
        probs = _USUAL_PROBS if prob in _USUAL_PROBS else (prob,)
        points = root_grid(dim, root_values({1: 16, 2: 8}.get(dim, 5), 3.6 if dim <= 2 else 2.8))
        if dim > 2:
            points = np.vstack([points, scattered_roots(dim, 64, _STREAM)])
        truth = truth_at(points[0], n1, n2)
        methods = (
            Matched("", None, updaters("jeffreys", (n1, n2), dim, None)),
            Test("", None, "krishnamoorthy-yu"),
        )[: 1 + (dim > 2)]
        replicates = 2**14 if dim <= 2 else 2**13
        plan = Plan(truth, methods, probs, replicates, _STREAM).ready(progress)
        runner = Runner({}, 0, None, None, None, progress)
        _, worst, best = survey(plan, points, runner, 12 * replicates)
        extremes = np.array([worst.coverage, best.coverage])
        for j, level in enumerate(probs):
            allowed = 0.1 * (1 - level) + 0.001
            if dim > 2:
                allowed = max(allowed, np.abs(extremes[:, 1, j] - level).max() / 2)
            low, high = sorted(extremes[:, 0, j].tolist())
            error = float(worst.error[0, j])
            _ACHIEVED[n1, n2, dim, level] = _Achieved(low, high, error, float(allowed))
    return _ACHIEVED[n1, n2, dim, prob]
