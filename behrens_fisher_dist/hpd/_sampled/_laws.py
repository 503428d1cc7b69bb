"""Laws that offer more than a density and draws: this package's mixtures, and laws with a cdf."""

import math
import warnings
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import special

from ..._core import Array, Estimate, Seed
from .._base import Level, Source
from ._calls import UserDensity, draws_of, parameters_needed, repeatable
from ._line import Line
from ._ranking import Ranking, flat_warning
from ._region import SampledRegion, SampledSource
from ._search import LevelSet

_BATCHES, _DRAWN, _STRATA = 32, 8192, 320
_WORTH = 30_000  # plain draws


class MixtureLaw(SampledSource):
    """One of this package's laws whose draws are cheap, but whose density is a long sum.

    With `count`, it takes so many plain draws. Otherwise see `_stratified`.
    """

    def __init__(self, law: Any, count: int | None = None, rng: Seed = None) -> None:
        self.law = self.given = law
        self.dim, self.names, self._count, self._rng = law.dim, law.names, count, rng

    def logpdf(self, points: Array) -> Array:
        return np.asarray(self.law.logpdf(points))

    def marginal(self, indices: Sequence[int]) -> Source:
        law = self.law.marginal(indices)
        if law.dim == 1 and self._count is None:
            return LineLaw(law, ours=True)
        return MixtureLaw(law, self._count, self._rng)

    @cached_property
    def _sample(self) -> tuple[Array, Ranking]:
        if self._count is None and self._rng is None:
            return _shared_sample(self.law)
        if self._count is None:
            return _stratified(self.law, repeatable(self._rng))
        points = draws_of(self.law, self._count, repeatable(self._rng))
        weights = np.full(len(points), 1 / len(points))
        return points, Ranking(self.logpdf(points), weights, np.arange(len(points)))

    @property
    def ranking(self) -> Ranking:
        return self._sample[1]

    @property
    def cloud(self) -> tuple[Array, Array]:
        return self._sample[0], self.ranking.logs

    def region(self, prob: float) -> SampledRegion:
        return self._region(prob, *self.ranking.threshold(prob))

    def _region(self, prob: float, log: float, log_error: float, error: float) -> SampledRegion:
        """At this log threshold. Its error, and that of the mass, gain any of the law's own."""
        total = _with_sampling_error(Estimate(1 - prob, error), self.law).error
        return self.region_at(Level(prob, self.method, log, log_error * total / error, total))

    def outside(self, point: Array) -> Estimate:
        return _with_sampling_error(super().outside(point), self.law)

    def log_volume(self, level: LevelSet, log_threshold: float) -> Estimate:
        """The mean of 1/f over the draws inside."""
        excess = self.ranking.logs - log_threshold
        mean, error = self.ranking.mean(np.exp(-np.where(excess >= 0, excess, np.inf)))
        return Estimate(math.log(mean) - log_threshold, error / mean)


def _stratified(law: Any, rng: np.random.Generator, strata: int = _STRATA) -> tuple[Array, Ranking]:
    """A few weighted draws that are worth many, and their ranking.

    Each batch is sorted by distance from the centre, which nearly sorts it by density. One draw
    is kept from each stratum of distance, and the strata are finest in the tail. If distance says
    little of the density, as with several modes, more are kept.
    """
    edges = np.unique(np.ceil(_DRAWN * np.linspace(0, 1, strata + 1) ** 2).astype(int))
    pilot = draws_of(law, _DRAWN, rng) - law.loc
    scales = np.median(np.abs(pilot), axis=0)
    pilot, whiten = pilot / scales, np.eye(law.dim)
    for _ in range(15):  # Tyler's shape matrix, which needs no moments
        units = pilot @ whiten
        units /= np.hypot.reduce(units, axis=1, keepdims=True)
        whiten = whiten @ np.linalg.inv(np.linalg.cholesky(units.T @ units / _DRAWN * law.dim)).T
    kept = []
    for _ in range(_BATCHES):
        drawn = draws_of(law, _DRAWN, rng)
        z = (drawn - law.loc) / scales @ whiten
        kept.append(drawn[np.argsort(-np.vecdot(z, z))[rng.integers(edges[:-1], edges[1:])]])
    points, weights = np.vstack(kept), np.tile(np.diff(edges), _BATCHES) / (_DRAWN * _BATCHES)
    batches = np.repeat(np.arange(_BATCHES), len(edges) - 1)
    ranking = Ranking(law.logpdf(points), weights, batches)
    if ranking.effective < _WORTH and strata == _STRATA:
        return _stratified(law, rng, 5 * strata)
    return points, ranking


@lru_cache(maxsize=4)
def _shared_sample(law: Any) -> tuple[Array, Ranking]:
    """A region, a contour probability and a picture of one law share their draws."""
    return _stratified(law, repeatable(None))


class LineLaw(MixtureLaw):
    """A law of one variable with `cdf`, `sf` and `ppf`, whose regions need no draws."""

    method = "quadrature"

    def __init__(self, law: Any, ours: bool = True) -> None:
        self.given, self.law = law, law if ours else None
        self.dim, self.names = 1, law.names if ours else None
        tails = special.expit(np.linspace(-9, -4, 11))
        with parameters_needed():
            middle = law.ppf(0.5)
        if np.size(middle) != 1 or not np.isfinite(middle):
            raise ValueError(f"dist must be one law with valid parameters; its median is {middle}")
        self._quantiles = law.ppf(np.r_[tails, np.linspace(0.02, 0.98, 97), 1 - tails[::-1]])
        if law.cdf(middle + 4 * math.pi) > 1.5:
            raise ValueError("dist is a law on a circle; pass draws of it, cut opposite their mode")
        self._density = UserDensity(law.logpdf, "dist.logpdf", self._quantiles[:, None])

    def logpdf(self, points: Array) -> Array:
        return self._density(points)

    def marginal(self, indices: Sequence[int]) -> Source:
        return self

    @cached_property
    def line(self) -> Line:
        return Line(self.logpdf, self._quantiles)

    @property
    def cloud(self) -> tuple[Array, Array]:
        return self.line.nodes[:, None], self.line.logs

    def region(self, prob: float) -> SampledRegion:
        from scipy.optimize import brentq

        def gap(log: float) -> float:
            return self._mass_below(log) - (1 - prob)

        logs = self.line.logs[np.isfinite(self.line.logs)]
        low, high = float(logs.min()), float(logs.max()) + 1e-9
        while gap(low) > 0:
            low -= high - low + 1
        while gap(high) < 0:
            high += high - low
        log = brentq(gap, low, high, xtol=1e-13)
        step = 1e-12 * (1 + abs(log))
        if gap(log) > 1e-6:  # the mass jumps here
            log -= step
        error = abs(gap(log)) + 1e-10 * min(prob, 1 - prob)
        if error > 1e-6:
            warnings.warn(flat_warning(prob + error, prob), stacklevel=3)
        slope = (gap(log + 1e-4) - gap(log - 1e-4)) / 2e-4
        return self._region(prob, log, error / max(slope, error), error)

    def outside(self, point: Array) -> Estimate:
        log = float(self.logpdf(point[None])[0])
        if log == -math.inf:
            return _with_sampling_error(Estimate(0.0, 0.0), self.law)
        value = self._mass_below(log + 1e-13 * (1 + abs(log)))
        return _with_sampling_error(Estimate(value, 1e-9 * value), self.law)

    def _mass_below(self, log_threshold: float) -> float:
        starts, ends = self.line.pieces(log_threshold, 1e-12).T
        if not starts.size:
            return 1.0
        gaps = self.given.cdf(starts[1:]).sum() - self.given.cdf(ends[:-1]).sum()
        return float(self.given.cdf(starts[0]) + gaps + self.given.sf(ends[-1]))


def _with_sampling_error(outside: Estimate, law: Any) -> Estimate:
    """Add the error of a mixture that was itself sampled, which resolves no less than one draw."""
    if law is None or not law.mass_error:
        return outside
    least = 1 / law.effective_draws
    value = max(outside.value, least)
    error = law.mass_error * math.sqrt(value * max(1 - value, 0) / (0.95 * 0.05))
    return Estimate(value, max(math.hypot(outside.error, error), least))
