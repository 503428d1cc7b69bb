"""The classical regions that a formula for the critical value does not settle."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._core import Array
from ..classical import (
    BOOTSTRAPS,
    DIRECTIONAL,
    Sampled,
    critical_rank,
    hotelling_law,
    log_radius_powers,
    normal_bootstrap,
    row_bootstrap,
)
from ..distribution import shares
from ..hpd import Posteriors, Scores
from ..inference import log_ball_volume
from ._methods import Demand, Method, Test
from ._sample import Sample

# The most numbers that one step holds at a time, and the logits at which radii are tabulated.
_HELD = 2**20
_LOGITS = np.linspace(-44, 44, 881)

_DRAWS = 999


def classical_method(label: str, name: str, dim: int, demand: Demand, volume: bool) -> Method:
    """The method for a test's name. Here `demand.draws` is for the bootstraps."""
    if name in BOOTSTRAPS:
        alpha = float(demand.alphas.min())
        draws = demand.draws or max(_DRAWS, math.ceil(1 / alpha - 1.001))
        critical_rank(alpha, draws)
        return Bootstrap(label, {name: draws}, draws, name == "parametric-bootstrap")
    if name == "gamage":
        return Gamage(label, name)
    return (Directional if name in DIRECTIONAL and volume and dim > 2 else Test)(label, name, name)


@dataclass(frozen=True, eq=False)
class Directional(Test):
    """Yao's region, or Oyeyemi and Adebayo's, with volumes for k > 2.

    Most of such a volume can lie in directions so rare that they must be sought out.
    """

    revision = 2

    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        from scipy.interpolate import CubicSpline

        p, rng = self.problems(sample, np.zeros(sample.truth.dim)), sample.stream(3)
        table = [log_radius_powers(self.name, p, alpha, _LOGITS) for alpha in demand.alphas]
        log_powers = CubicSpline(_LOGITS, np.transpose(table))
        logits, log_weights = shares.tilted_draws(p.roots1, p.roots2, rng)
        logs = special.logsumexp(log_powers(logits) + log_weights[..., None], axis=1)
        logs += sample.forms.log_det[:, None] + log_ball_volume(p.dim)
        return np.asarray(np.exp(logs - log_unit))


@dataclass(frozen=True, eq=False)
class Ellipsoidal(Method):
    """A region T² ≤ c, with a c for each replicate."""

    @abstractmethod
    def pvalues(self, sample: Sample, statistics: Array, demand: Demand) -> Array:
        """For each replicate's T², (m,)."""

    @abstractmethod
    def critical_values(self, sample: Sample, demand: Demand) -> Array:
        """Each replicate's c, (m, levels)."""

    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        statistics = (sample.forms.whiten(sample.error - point) ** 2).sum(axis=1)
        found = self.pvalues(sample, statistics, demand)
        return Scores(found, found)

    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        dim = sample.truth.dim
        logs = sample.forms.log_det[:, None] + log_ball_volume(dim) - log_unit
        return np.asarray(np.exp(logs) * self.critical_values(sample, demand) ** (dim / 2))

    def reach(self, sample: Sample, directions: Array, demand: Demand) -> Array:
        statistics = (sample.forms.whiten(directions) ** 2).sum(axis=1)
        return np.asarray(self.critical_values(sample, demand)[:, 0] / statistics)


@dataclass(frozen=True, eq=False)
class Bootstrap(Ellipsoidal):
    """Each replicate is resampled `draws` times, alike for coverage, power and volume."""

    draws: int
    parametric: bool

    def pvalues(self, sample: Sample, statistics: Array, demand: Demand) -> Array:
        found = np.concatenate([law.sf(statistics[part]) for part, law in self._laws(sample)])
        return np.asarray(found * (1 - 1e-7))  # so that a p-value equal to α rejects

    def critical_values(self, sample: Sample, demand: Demand) -> Array:
        laws = self._laws(sample)
        return np.vstack([np.transpose([law.isf(a) for a in demand.alphas]) for _, law in laws])

    def _laws(self, sample: Sample) -> Iterator[tuple[slice, Sampled]]:
        forms, truth, rng = sample.forms, sample.truth, sample.stream(5)
        step = max(1, _HELD // (self.draws + truth.dim**2))
        if self.parametric:
            for start in range(0, sample.count, step):
                part = slice(start, start + step)
                roots, sizes = (forms.roots1[part], forms.roots2[part]), (truth.n1, truth.n2)
                yield part, Sampled(normal_bootstrap(roots, sizes, self.draws, rng))
            return
        for block, groups in sample.residuals():
            for start in range(0, len(groups[0]), step):
                rows = [group[start : start + step] for group in groups]
                part = slice(block.start + start, block.start + start + len(rows[0]))
                yield part, Sampled(row_bootstrap(rows, forms.inverse[part], self.draws, rng))


@dataclass(frozen=True, eq=False)
class Gamage(Ellipsoidal):
    """The mean over directions of a spherical posterior's tail, by a Gauss rule."""

    def pvalues(self, sample: Sample, statistics: Array, demand: Demand) -> Array:
        return _posterior_tails(sample, demand, statistics, *shares.gauss_rule(sample.forms.roots1))

    def critical_values(self, sample: Sample, demand: Demand) -> Array:
        from scipy.optimize import elementwise

        truth, (nodes, weights) = sample.truth, shares.gauss_rule(sample.forms.roots1)

        def gap(logs: Array, index: Array, alpha: Array) -> Array:
            tails = _posterior_tails(sample, demand, np.exp(logs), nodes[index], weights[index])
            return np.asarray(np.log(np.maximum(tails, 1e-300) / alpha))

        def solve(alpha: float) -> Array:
            high = 4 * hotelling_law(truth.dim, min(truth.n1, truth.n2) - 1).isf(alpha / 2)
            ends = np.log([special.chdtri(truth.dim, alpha) / 4, high])
            options = {"args": (np.arange(sample.count), alpha), "tolerances": {"xatol": 1e-6}}
            return np.asarray(np.exp(elementwise.find_root(gap, tuple(ends), **options).x))

        return np.column_stack([solve(alpha) for alpha in demand.alphas])


def _posterior_tails(
    sample: Sample, demand: Demand, statistics: Array, nodes: Array, weights: Array
) -> Array:
    truth, dim = sample.truth, sample.truth.dim
    df1, df2 = float(truth.n1 - dim), float(truth.n2 - dim)
    first = (truth.n1 - 1) / df1 * nodes.reshape(-1, 1)
    second = (truth.n2 - 1) / df2 * (1 - nodes.reshape(-1, 1))
    total = first + second
    z = np.sqrt(statistics.repeat(nodes.shape[1])[:, None] / total) * np.eye(1, dim)
    spheres = Posteriors(first / total, second / total, np.zeros(len(z)), df1, df2, True)
    tails = spheres.outside(z, demand.alphas, demand.replicates, sample.stream(2)).sharp
    return np.asarray((tails.reshape(nodes.shape) * weights).sum(axis=1))
