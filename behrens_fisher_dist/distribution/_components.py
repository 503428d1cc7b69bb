"""A finite mixture of normal or t laws, each with its own mean and full covariance."""

import math

import numpy as np
from scipy import special

from .._core import Array, jit
from ._kernels._full_sums import mixture_logs
from ._mixing import log_t_peak
from ._sobol_points import sobol_uniforms

_NUMBERS = 2**20  # in a temporary array
_ENTROPY_POINTS = 2**16


class Components:
    """meansᵢ + factorsᵢ·z with chance weightsᵢ, for z standard normal, or standard t on `df`.

    `factors`, (m, k, k), are lower triangular. `means`, (m, k), are measured from the law's centre.
    """

    def __init__(self, weights: Array, means: Array, factors: Array, df: float = math.inf) -> None:
        self.weights, self.means, self.factors, self.df = weights, means, factors, df
        self.dim = dim = means.shape[1]
        self.log_dets = np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1)
        peak = log_t_peak(df, dim) if df < math.inf else -dim / 2 * math.log(2 * math.pi)
        with np.errstate(divide="ignore"):
            self._log_heights = np.log(weights) - self.log_dets + peak
        roots = lower_inverse(factors)
        self._shifts = np.einsum("mij,mj->mi", roots, means)
        self._roots = np.ascontiguousarray(roots)

    @property
    def typical(self) -> Array:
        """The factor of the component whose volume is the median."""
        order = self.log_dets.argsort()
        return np.asarray(self.factors[order[pick(self.weights[order], np.array(0.5))]])

    def logpdf(self, points: Array, loc: Array | float = 0.0) -> Array:
        """At points (n, k), for a law centred at `loc`."""
        out = np.empty(len(points))

        def fill(part: slice) -> None:
            offsets = np.ascontiguousarray(points[part] - loc)
            mixture_logs(offsets, self._roots, self._shifts, self._log_heights, self.df, out[part])
            out[part][np.isinf(offsets).any(axis=1)] = -np.inf
            out[part][np.isnan(offsets).any(axis=1)] = np.nan

        jit.for_slices(fill, len(points), 64 * min(max(2**20 // self._roots.size, 4), 256))
        return out

    def place(self, uniform: Array, z: Array) -> tuple[Array, Array]:
        """Points from uniform numbers and standard z, (n, k), and each one's own term of log f."""
        picked = pick(self.weights, uniform)
        points, step = self.means[picked], max(_NUMBERS // self.dim**2, 1)
        for start in range(0, len(z), step):
            part = slice(start, start + step)
            points[part] += np.einsum("nij,nj->ni", self.factors[picked[part]], z[part])
        squares = np.einsum("ni,ni->n", z, z)
        if self.df < math.inf:
            squares = (self.df + self.dim) * np.log1p(squares / self.df)
        return points, self._log_heights[picked] - squares / 2

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """As `place`, at random, for normal components."""
        return self.place(rng.random(count), rng.standard_normal((count, self.dim)))

    def entropy(self) -> float:
        """A component's own entropy is known, so Sobol points measure only the gap from log f."""
        cube = sobol_uniforms(self.dim + 2, _ENTROPY_POINTS, np.random.default_rng(0))
        df = min(self.df, 1e7)
        z = special.ndtri(cube[:, 2:]) / np.sqrt(special.chdtri(df, cube[:, 1:2]) / df)
        points, own = self.place(cube[:, 0], z)
        power = (df + self.dim) / 2
        spread = power * (special.digamma(power) - special.digamma(df / 2))
        gap = self.logpdf(points) - own + np.log(self.weights[pick(self.weights, cube[:, 0])])
        return float(spread + self.weights @ self.log_dets - log_t_peak(df, self.dim) - gap.mean())


def pick(weights: Array, uniform: Array) -> Array:
    """The index that each uniform number chooses, among weights that sum to 1."""
    return np.searchsorted(weights.cumsum()[:-1], uniform, side="right")


def lower_inverse(factors: Array) -> Array:
    """The inverses of lower triangular matrices (..., k, k), by forward substitution."""
    inverse = np.zeros_like(factors)
    for i in range(factors.shape[-1]):
        inverse[..., i, :i] = -np.einsum(
            "...j,...jl->...l", factors[..., i, :i], inverse[..., :i, :i]
        )
        inverse[..., i, i] = 1.0
        inverse[..., i, :] /= factors[..., i, i, None]
    return inverse


def firm(covs: Array) -> Array:
    """Covariances (m, k, k) with diagonals raised by a rounding error, so that each factorises."""
    dim = covs.shape[-1]
    return np.asarray(covs * (1 + 4 * dim * math.ulp(1.0) * np.eye(dim)))
