"""One method's power as a function of the size of group 1, and searches along it."""

import dataclasses
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special

from ..._core import AccuracyWarning, Array, Estimate
from ..._simulation import Demand, Method, Power, Runner, Truth, limiting_power, make_truth
from ...classical import BOOTSTRAPS, hotelling_law
from .._resolve import resolve_methods
from .._simulated import SURE

MOST_ROWS = 10**8
QUICK = "krishnamoorthy-yu"

_UNRELIABLE = (
    "under {}, over 1% of the posteriors at some size looked improper, piled up at one value or "
    "had too few effective draws; check this plan's sizes with coverage_study"
)


@dataclass(frozen=True, eq=False)
class PowerCurve:
    """`populations` gives the covariances and the difference; its sizes are not used."""

    populations: Truth
    method: Any
    ratio: float
    prob: float
    seed: int
    # For each n1 that was tried, the replicates so far and their sums of products.
    _sums: dict[int, tuple[int, Array]] = field(default_factory=dict, init=False)

    @property
    def alpha(self) -> float:
        return 1 - self.prob

    @cached_property
    def region(self) -> Method:
        """The method for the largest groups, where only a mistake can be refused."""
        return self._resolved(self.truth(self.largest))

    @property
    def label(self) -> str:
        return self.region.label

    @property
    def words(self) -> str:
        return self.region.words(self.populations.dim)

    def sizes(self, n1: int) -> tuple[int, int]:
        return n1, self.n2(n1)

    def n2(self, n1: int) -> int:
        return math.ceil(self.ratio * n1 * (1 - 1e-14))

    @property
    def largest(self) -> int:
        """The last n1 at which neither group has more than MOST_ROWS."""
        return int(MOST_ROWS / max(self.ratio, 1))

    @cached_property
    def least(self) -> int:
        """The first n1 at which the method can be used."""
        return _first_size(self._allows, self.populations.dim + 1, 2, self.largest)

    def truth(self, n1: int) -> Truth:
        given = self.populations
        return make_truth(given.cov1, given.cov2, n1, self.n2(n1), given.difference)

    def _resolved(self, truth: Truth) -> Method:
        return resolve_methods([self.method], truth, Demand(np.array([self.alpha])))[0]

    def _allows(self, n1: int) -> bool:
        """Whether the method can be used on groups so small."""
        try:
            self._resolved(self.truth(n1))
        except ValueError:
            return False
        return min(n1, self.n2(n1)) > 1

    def scaled(self, factor: float) -> Self:
        """The curve for this multiple of the difference."""
        given = self.populations
        populations = dataclasses.replace(given, difference=factor * given.difference)
        return dataclasses.replace(self, populations=populations)

    def limit(self, n1: int) -> float:
        """The power that known covariances would give."""
        return limiting_power(self.region, self.truth(n1), self.alpha)

    def power(self, n1: int, enough: Callable[[Estimate], bool] = lambda _: True) -> Estimate:
        """Simulate until the estimate is good `enough`, or the replicates reach their limit."""
        stand_in, effort = self._stand_in(n1), self.region.effort
        method, limit = self._resolved(stand_in), self.limit(n1)
        done, products = self._sums.get(n1, (0, np.zeros(1)))
        while True:
            if done:
                excess, error = np.array(Power.excess(method, products)) * (stand_in.n1 / n1)
                found = Estimate(float(np.clip(limit + excess, 0, 1)), float(error))
                if enough(found) or done == effort.most:
                    return found
            wanted = min(max(4 * done, effort.first), effort.most)
            more = Power(stand_in, (method,), (self.prob,), wanted - done, first=done)
            (tally,) = Runner({}, self.seed).totals("plan", more)
            if np.sum(tally.get("unreliable", 0)) > more.replicates / 100:
                warnings.warn(_UNRELIABLE.format(method.label), AccuracyWarning, stacklevel=2)
            done, products = self._sums[n1] = wanted, products + tally["products"][0, 0]

    def size_for(self, power: float, guess: int | None = None, margin: float = 0) -> int:
        """The first n1 whose power is at least `margin` standard errors above `power`.

        Without a `guess`, the search starts from known covariances, and then from a quick test.
        """

        def settled(found: Estimate) -> bool:
            return abs(found.value - power) > (SURE + 1) * found.error

        def suffices(n1: int) -> bool:
            found = self.power(n1, settled)
            return found.value - margin * found.error >= power

        bounds = self.least, self.largest
        if guess is None and self.method in ("matched", *BOOTSTRAPS):
            guess = dataclasses.replace(self, method=QUICK).size_for(power)
        elif guess is None:
            guess = _first_size(lambda n1: self.limit(n1) >= power, self.least, *bounds)
        return _first_size(suffices, guess, *bounds)

    def _stand_in(self, n1: int) -> Truth:
        """The design that is simulated for n1.

        Without a formula, a region's own numerical error would outweigh one row of very many. So
        smaller groups stand in, whose means have the same covariances: the excess falls as 1/n.
        """
        truth, effort = self.truth(n1), self.region.effort
        rows = (effort.rows + effort.rows_per_variable * truth.dim) / min(self.ratio, 1)
        if n1 <= rows:
            return truth
        m1 = math.ceil(rows)
        cov1, cov2 = truth.cov1 * (m1 / n1), truth.cov2 * (self.n2(m1) / truth.n2)
        return make_truth(cov1, cov2, m1, self.n2(m1), truth.difference)


class PairedCurve(PowerCurve):
    """Hotelling's test of one group, the pairs' differences, whose power is exact."""

    label = "hotelling"
    words = "Hotelling's T² test of the differences within pairs"

    def power(self, n1: int, enough: Callable[[Estimate], bool] = lambda _: True) -> Estimate:
        given = self.populations
        law = hotelling_law(given.dim, n1 - 1)
        shift = min(n1 * (given.form.whiten(given.difference) ** 2).sum(), 1e9)
        missed = special.ncfdtr(given.dim, law.denominator, shift, law.isf(self.alpha) / law.scale)
        return Estimate(1 - float(np.nan_to_num(missed)), 0.0)  # NaN is an underflow


def _first_size(holds: Callable[[int], bool], guess: int, least: int, most: int) -> int:
    """The size from which `holds` is true, or most + 1: by doubling strides, then by halving."""
    low, high, size, stride = least - 1, most + 1, min(max(guess, least), most), 1
    while high - low > 1:
        if holds(size):
            high, size = size, size - stride
        else:
            low, size = size, size + stride
        stride *= 2
        if not low < size < high:
            size = (low + high) // 2
    return high
