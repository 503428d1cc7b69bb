"""The matched region as a method that coverage studies can score."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .._core import Array
from .._simulation import Demand, Sample, Truth, UnderPriors
from ..hpd import Posteriors, Scores
from ..inference import updaters
from ._table import VERSION, as_design, rule_for

_DIGITS, _TAIL = 5.0, 1e-5  # the accuracy of the contours, and the smallest tail to which it holds


@dataclass(frozen=True, eq=False)
class Matched(UnderPriors):
    """Its contour is known without the posterior's mass, so it needs no rays and no draws."""

    revision = VERSION

    def words(self, dim: int) -> str:
        return "the matched region (a Jeffreys HPD region whose mass is calibrated by simulation)"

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
        roots1, roots2, dim = sample.forms.roots1, sample.forms.roots2, z.shape[1]
        rule = rule_for(as_design(sample.truth.n1, sample.truth.n2, dim))
        if sample.truth.n1 > sample.truth.n2:
            roots1, roots2 = roots2, roots1
        if dim == 1:
            return rule.pvalues(roots1, roots2, z[:, 0] ** 2)
        radii = rule.design.radii(_DIGITS, _TAIL)
        diagonal, bound, drops = radii.diagonal(roots1, roots2, z[:, None])[..., 0]
        found = rule.pvalues(roots1, roots2, diagonal)
        # The χ² region can cross the contour only where a cheap bound on its least radius allows.
        near = np.flatnonzero(special.chdtrc(dim, bound) > found)
        least = radii.least(roots1[near], roots2[near], drops[near])
        found[near] = np.maximum(found[near], special.chdtrc(dim, least))
        return found


def matched_method(label: str, truth: Truth) -> Matched:
    as_design(truth.n1, truth.n2, truth.dim)
    return Matched(label, "matched", updaters("jeffreys", (truth.n1, truth.n2), truth.dim, None))
