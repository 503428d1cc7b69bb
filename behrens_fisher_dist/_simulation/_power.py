"""Power with an error that falls as 1/n, so that one row can be told at any size.

A replicate draws the covariances and the axis on which the observed difference lies. The chance of
its lying beyond the region's edge on that axis is exact. From it is taken the same chance for the
region that knows the covariances, whose power is exact too. What is left is of order 1/√n, and
regression on the covariances' errors, whose moments are known, leaves order 1/n.
"""

import math

import numpy as np
from scipy import special

from .._core import Array, Estimate
from ._methods import Demand, Method, Test
from ._normal import INVERSION_ERROR, beyond_radius, outside_ellipsoid
from ._sample import Sample, Truth
from ._tally import chunk_size
from ._tests import Bootstrap

# The first and the most replicates, and the numerical error in log radius, by kind of method.
_FORMULA, _BOOTSTRAP, _OTHER = (1024, 2**15, 0.0), (128, 2**11, 2e-3), (512, 2**13, 2e-4)


def limiting_power(truth: Truth, alpha: float, pooled: bool) -> float:
    """The power of T² against χ², were the covariances known."""
    axes = special.chdtri(truth.dim, alpha) * _weights(truth, pooled) @ _roots(truth)
    return outside_ellipsoid(truth.form.whiten(truth.difference), axes)


def _roots(truth: Truth) -> Array:
    return np.array([truth.form.roots1, truth.form.roots2])


def _weights(truth: Truth, pooled: bool) -> Array:
    """The wᵢ for which T² divides by w₁S₁/n₁ + w₂S₂/n₂."""
    n = np.array([truth.n1, truth.n2], float)
    return n * (n - 1) / (n.sum() - 2) * (1 / n).sum() if pooled else np.ones(2)


class PowerEstimator:
    """How far a method's power lies above `limiting_power`, to a precision that can be raised."""

    def __init__(self, method: Method, truth: Truth, alpha: float, seed: int) -> None:
        self._method, self._truth, self._alpha, self._seed = method, truth, alpha, seed
        self._pooled = method.identity == "hotelling"
        others = _BOOTSTRAP if isinstance(method, Bootstrap) else _OTHER
        self._first, self._most, self._floor = _FORMULA if isinstance(method, Test) else others
        self._chunks: list[Array] = []
        self.replicates = 0
        self.refine()

    def refine(self) -> bool:
        """Take four times the replicates, unless they have reached their limit."""
        if self.replicates == self._most:
            return False
        wanted = min(max(4 * self.replicates, self._first), self._most)
        while self.replicates < wanted:
            count = min(wanted - self.replicates, chunk_size(self._truth.dim))
            self._chunks.append(
                self._draw(Sample(self._truth, count, self._seed, (self.replicates,)))
            )
            self.replicates += count
        rows = np.hstack(self._chunks)
        mean, error = _controlled_mean(rows[:-1])
        numerical = self._floor * rows[-1].mean()
        self.excess = Estimate(mean, math.hypot(error, numerical, INVERSION_ERROR))
        return True

    def _draw(self, sample: Sample) -> Array:
        """Each replicate's excess, the controls, and the fall of its chance with log radius."""
        truth, alpha = self._truth, self._alpha
        center = truth.form.whiten(truth.difference)
        axes = center + sample.error
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        reach = self._method.reach(sample, axes, Demand(np.array([alpha]), 1))
        if np.isnan(reach).any():
            raise ArithmeticError("a replicate's region could not be computed")

        weights = _weights(truth, self._pooled)
        variances = weights @ _roots(truth)
        statistics = axes**2 @ (1 / variances)
        known = np.sqrt(special.chdtri(truth.dim, alpha) / statistics)
        chance, fall = beyond_radius(np.sqrt(reach), axes @ center, truth.dim)
        limit, known_fall = beyond_radius(known, axes @ center, truth.dim)
        normals = axes / variances / np.sqrt(statistics)[:, None]
        return np.vstack([chance - limit, known_fall * _controls(sample, normals, weights), fall])


def _controls(sample: Sample, normals: Array, weights: Array) -> Array:
    """Of mean zero: the variance's error across the region's edge, its square, and the trace's."""
    truth = sample.truth
    errors = sample.covariances - _roots(truth)[:, None, None] * np.eye(truth.dim)
    error = np.tensordot(weights, errors, 1)
    across = np.einsum("mi,mij,mj->m", normals, error, normals)
    parts = normals**2 @ _roots(truth).T * weights
    variance = parts**2 @ (2 / np.array([truth.n1 - 1, truth.n2 - 1]))
    return np.array([across, across**2 - variance, np.einsum("mjj->m", error)])


def _controlled_mean(rows: Array) -> Estimate:
    """The mean of the first row, less its regression on the others, whose means are zero.

    Each half is corrected by the other half's slopes, which keeps the mean unbiased.
    """
    rows = np.vstack([rows[0], rows[1:] / (rows[1:].std(axis=1, keepdims=True) + 1e-30)])
    halves, corrected = (rows[:, ::2], rows[:, 1::2]), []
    for own, other in (halves, halves[::-1]):
        cov = np.cov(other)
        corrected.append(own[0] - np.linalg.lstsq(cov[1:, 1:], cov[1:, 0], 1e-9)[0] @ own[1:])
    values = np.concatenate(corrected)
    return Estimate(float(values.mean()), float(values.std()) / math.sqrt(values.size))
