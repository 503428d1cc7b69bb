"""The baseline: Girón and del Castillo's recipe in vectorised NumPy."""

import numpy as np
from scipy import linalg, special

from behrens_fisher_dist._core import Array

DRAWS = 10_000
NODES = 64


class Recipe:
    """Draw from the posterior, evaluate a 64-node mixture density, and take a quantile.

    It is given every easy advantage: the shapes are diagonalised once, the nodes are computed once,
    and large inputs go in batches that fit the cache.
    """

    def __init__(self, dim: int, df1: float, df2: float) -> None:
        self.dim, self.df1, self.df2 = dim, df1, df2
        x, weights = special.roots_jacobi(NODES, df2 / 2 - 1, df1 / 2 - 1)
        self.w, self.weights = (x[:, None] + 1) / 2, weights / weights.sum()

    def density(self, x: Array, shape1: Array, shape2: Array) -> Array:
        roots, vectors = linalg.eigh(shape1, shape1 + shape2)
        scales = self.df1 * roots / self.w + self.df2 * (1 - roots) / (1 - self.w)
        power = (self.df1 + self.df2 + self.dim) / 2
        constant = special.poch(power - self.dim / 2, self.dim / 2) / np.pi ** (self.dim / 2)
        heights = (
            constant * abs(np.linalg.det(vectors)) * self.weights / np.sqrt(scales.prod(axis=1))
        )
        return np.concatenate(
            [
                (1 + (x[start : start + DRAWS] @ vectors) ** 2 @ (1 / scales).T) ** -power @ heights
                for start in range(0, len(x), DRAWS)
            ]
        )

    def thresholds(
        self, shape1: Array, shape2: Array, probs: Array, rng: np.random.Generator
    ) -> Array:
        first, second = (
            rng.standard_normal((DRAWS, self.dim))
            @ np.linalg.cholesky(shape).T
            / np.sqrt(rng.chisquare(df, (DRAWS, 1)) / df)
            for shape, df in ((shape1, self.df1), (shape2, self.df2))
        )
        return np.quantile(self.density(first - second, shape1, shape2), 1 - probs)

    def replicate(
        self, cov1: Array, cov2: Array, n: int, probs: Array, rng: np.random.Generator
    ) -> Array:
        """Whether each region covers, for one simulated pair of samples."""
        x1, x2 = (
            rng.standard_normal((n, self.dim)) @ np.linalg.cholesky(c).T for c in (cov1, cov2)
        )
        shape1, shape2 = (np.cov(x.T) * (n - 1) / (n * self.df1) for x in (x1, x2))
        at_truth = self.density((x1.mean(axis=0) - x2.mean(axis=0))[None], shape1, shape2)
        return np.asarray(at_truth >= self.thresholds(shape1, shape2, probs, rng))
