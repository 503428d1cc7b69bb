"""The density of a sum of Wisharts, by sequential importance sampling.

Take coordinates in which the point is the identity. Each term is FᵢFᵢ′ for a triangular Fᵢ, and the
terms add up to I when the rows of [F₁ F₂ ...] are orthonormal, which for equal scales makes them a
matrix Dirichlet. Given the rows above it, a row is normal. So it can be conditioned exactly on
being orthogonal to them, and then stretched to unit length; the density is the mean product of the
weights that those steps incur. The scales are first tilted until the sum has mean I, which keeps
the weights even far out in the tails.
"""

import math

import numpy as np

from ..._core import Array, Estimate, check
from ...distribution import psd_factor, sobol
from ._bartlett import factors_from_uniforms

_MAX_DIM = 30


class WishartSumDensity:
    def __init__(self, dfs: Array, scales: Array, draws: int, rng: np.random.Generator) -> None:
        self.dfs, self.dim = dfs, scales.shape[-1]
        if self.dim > _MAX_DIM:
            raise ValueError(f"the density is limited to k ≤ {_MAX_DIM}; got k = {self.dim}")
        self.inverse_factors = np.linalg.inv(np.linalg.cholesky(scales))
        points = 2 ** math.ceil(math.log2(draws / sobol.SCRAMBLES))
        cube = sobol.scrambles(len(dfs) * self.dim * (self.dim + 1) // 2, points, rng)
        self.factors = np.array(
            [
                factors_from_uniforms(df, self.dim, cube[:, i :: len(dfs)])
                for i, df in enumerate(dfs)
            ]
        )

    def log_at(self, matrix: Array) -> Estimate:
        """The log density at a symmetric matrix, and its standard error."""
        if (np.diag(matrix) <= 0).any() or not check.is_definite(matrix):
            return Estimate(-math.inf, 0.0)
        root = psd_factor(matrix)
        halves = self.inverse_factors @ root
        precisions = halves.mT @ halves
        theta = _tilt(precisions, self.dfs)
        tilted = np.linalg.inv(precisions + theta)
        # With two terms this rotation makes both tilted scales diagonal, which evens the weights.
        rotation = np.linalg.eigh(tilted[0])[1]
        choleskys = np.linalg.cholesky(rotation.T @ tilted @ rotation)

        rows = np.zeros_like(self.factors)
        logs = sum(self._add_row(rows, choleskys, j) for j in range(self.dim))
        mean, error = sobol.log_mean_of_scrambles(np.asarray(logs))
        untilt = self.dfs @ np.linalg.slogdet(halves @ choleskys)[1] + theta.trace() / 2
        return Estimate(float(mean + untilt - (self.dim + 1) * np.linalg.slogdet(root)[1]), error)

    def _add_row(self, rows: Array, choleskys: Array, j: int) -> Array:
        """Fill row j of `rows`, (terms, draws, k, k), and return the log of each draw's weight."""
        above = rows[..., :j, : j + 1]
        spread = choleskys[:, j, j, None, None]
        slopes = np.linalg.solve(choleskys[:, :j, :j].mT, choleskys[:, j, :j, None])[..., 0]
        mean = np.einsum("tl,tnlm->tnm", slopes, above)
        noise = spread * self.factors[..., j, : j + 1]

        # Condition on the inner products with the rows above being zero.
        weighted = above * spread[..., None] ** 2
        gram = (weighted @ above.mT).sum(axis=0)
        overlaps = np.einsum("tnlm,stnm->nls", above, np.array([mean, noise]))
        solved = np.linalg.solve(gram, overlaps)
        mean, noise = np.array([mean, noise]) - np.einsum("tnlm,nls->stnm", weighted, solved)
        misfit = (overlaps * solved)[..., 0].sum(axis=1)
        logs = -(misfit + np.linalg.slogdet(gram)[1] + j * math.log(2 * math.pi)) / 2

        # From a point inside the unit sphere, the noise's ray crosses it exactly once.
        start = mean * (0.99 / np.maximum(np.sqrt(_inner(mean, mean)), 0.99))[:, None]
        ray = noise / np.sqrt(_inner(noise / spread, noise / spread))[:, None]
        along, squared = _inner(start, ray), _inner(ray, ray)
        outward = np.sqrt(along**2 + squared * (1 - _inner(start, start)))
        stretch = (outward - along) / squared
        row = rows[..., j, : j + 1] = start + stretch[:, None] * ray

        free, residual = self.dfs.sum() - j, (row - mean) / spread
        logs += (free - 1) * np.log(stretch) - _inner(residual, residual) / 2 - np.log(outward)
        return np.asarray(logs - free / 2 * math.log(2) - math.lgamma(free / 2))


def _inner(x: Array, y: Array) -> Array:
    return np.asarray(np.einsum("tnm,tnm->n", x, y))


def _tilt(precisions: Array, dfs: Array) -> Array:
    """The Θ for which Wisharts of scales (Pᵢ + Θ)⁻¹ have total mean I.

    Θ maximises the concave Σnᵢ log|Pᵢ + Θ| − tr Θ. It need only be close: an error here costs
    variance, not bias.
    """
    dim = precisions.shape[-1]
    identity = np.eye(dim)

    def objective(theta: Array) -> float:
        roots = np.linalg.eigvalsh(precisions + theta)
        if roots.min() > 0:
            return float(dfs @ np.log(roots).sum(axis=1) - theta.trace())
        return -np.inf

    theta = (dfs.sum() - np.linalg.eigvalsh(precisions).min() * (1 - 1e-12)) * identity
    for _ in range(200):
        scales = np.linalg.inv(precisions + theta)
        gradient = (np.tensordot(dfs, scales, axes=1) - identity).ravel()
        if np.abs(gradient).max() < 1e-9:
            break
        hessian = np.einsum("t,til,tjm->ijlm", dfs, scales, scales).reshape(dim * dim, -1)
        step = np.linalg.lstsq(hessian, gradient, rcond=1e-14)[0].reshape(dim, dim)
        step, here = (step + step.T) / 2, objective(theta)
        size = next((s for s in 0.5 ** np.arange(60) if objective(theta + s * step) > here), 0.0)
        if not size:
            break
        theta = theta + size * step
    return np.asarray(theta)
