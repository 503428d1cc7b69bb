"""The matched region as a method that coverage studies can score."""

import dataclasses
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from .._core import Array, Progress
from .._simulation import THREADS, Demand, Sample, Truth, UnderPriors, Workers
from ..hpd import Posteriors, Scores
from ..inference import updaters
from ._calibration import VERSION, as_design, calibrated
from ._rule import Rule

_DIGITS, _TAIL = 5.0, 1e-5


@dataclass(frozen=True, eq=False)
class Matched(UnderPriors):
    """Its contour is known without the posterior's mass, so it needs no rays and no draws."""

    rule: Rule | None = None
    revision = VERSION

    def ready(self, truth: Truth, progress: Progress, workers: Workers = THREADS) -> Self:
        design = as_design(truth.n1, truth.n2, truth.dim)
        return dataclasses.replace(self, rule=calibrated(design, progress, workers))

    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        found = self._pvalues(sample, sample.forms.whiten(sample.error - point))
        return Scores(found, found)

    def judge(self, sample: Sample, posteriors: Posteriors, z: Array, demand: Demand) -> Scores:
        first, second = (update.scale for update in self.updates)
        found = self._pvalues(
            sample, z * np.sqrt(first * sample.forms.roots1 + second * sample.forms.roots2)
        )
        return Scores(found, found)

    def _pvalues(self, sample: Sample, z: Array) -> Array:
        """For points in the coordinates where |z|² is T²."""
        assert self.rule is not None
        roots1, roots2, dim = sample.forms.roots1, sample.forms.roots2, z.shape[1]
        if sample.truth.n1 > sample.truth.n2:
            roots1, roots2 = roots2, roots1
        if dim == 1:
            return self.rule.pvalues(roots1, roots2, z[:, 0] ** 2)
        radii = self.rule.design.radii(_DIGITS, _TAIL)
        diagonal, bound, levels = radii.diagonal(roots1, roots2, z[:, None])[..., 0]
        found = self.rule.pvalues(roots1, roots2, diagonal)
        # Only where the cheap bound leaves it open can the χ² ball reach beyond the contour.
        near = np.flatnonzero(special.chdtrc(dim, bound) > found)
        least = radii.least(roots1[near], roots2[near], levels[near])
        found[near] = np.maximum(found[near], special.chdtrc(dim, least))
        return found


def matched_method(label: str, truth: Truth) -> Matched:
    as_design(truth.n1, truth.n2, truth.dim)
    return Matched(label, "matched", updaters("jeffreys", (truth.n1, truth.n2), truth.dim, None))
