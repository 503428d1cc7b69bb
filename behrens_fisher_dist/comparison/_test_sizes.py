"""How often each test rejects equal means at the sizes at hand, by a small simulation.

The tests do worst when the covariances are proportional, so only their ratio is searched. With
Wishart matrices W₁ and W₂, the roots b of W₁ against W₁ + W₂ then serve every ratio. In their basis
the difference has a uniform direction, and its squared length is an independent
χ²(k)/χ²(n₁ + n₂ − k − 1).
"""

import math
from functools import lru_cache, partial

import numpy as np
from scipy import special

from .._core import Array, Estimate
from ..classical import FORMULAS, Problems, SumOfWisharts, pvalues

LEVEL = 0.05
TOO_OFTEN = 1.5 * LEVEL  # Bradley's liberal bound

# The smaller group's shares of the variance of the difference.
_SHARES = np.array([0.25, 0.5, 0.75, 0.9, 0.97, 0.992, 0.999])
_REPLICATES = 2000
_ROOTS = 4000  # many roots vary less, so fewer sets of them are drawn


@lru_cache(maxsize=256)
def worst_size(method: str, n1: int, n2: int, dim: int) -> Estimate | None:
    """The highest rate of false rejections at the 5% level, with a bound on its standard error.

    It is None for a test without a formula, or whose answer depends on the units.
    """
    if method not in FORMULAS or (method == "nel-van-der-merwe" and dim > 1):
        return None
    problems = _null_problems(min(n1, n2), max(n1, n2), dim)
    size = float((pvalues(method, problems) < LEVEL).mean(axis=-1).max())
    return Estimate(size, math.sqrt(size * (1 - size) / _REPLICATES))


@lru_cache(maxsize=1)
def _null_problems(small: int, large: int, dim: int) -> Problems:
    """A stack of (shares, replicates) data sets with equal means."""
    rng, df = np.random.default_rng(0), small + large - 1 - dim
    roots = np.resize(_roots(small - 1, large - 1, dim, rng), (_REPLICATES, dim))
    first = np.multiply.outer(_SHARES / (small - 1), roots)
    second = np.multiply.outer((1 - _SHARES) / (large - 1), 1 - roots)
    # Evenly spaced quantiles of the length remove most of the noise.
    lengths = special.fdtri(dim, df, (np.arange(_REPLICATES) + 0.5) / _REPLICATES) * dim / df
    squares = rng.chisquare(1, roots.shape)
    squares *= (rng.permutation(lengths) / squares.sum(axis=1))[:, None]
    total = first + second
    shares = np.array([first, second]) / total
    covariances = partial(np.expand_dims, shares, -1)  # right for one variable, and else unused
    return Problems(shares[0], shares[1], np.sqrt(squares / total), small, large, covariances)


def _roots(df1: int, df2: int, dim: int, rng: np.random.Generator) -> Array:
    count = min(max(_ROOTS // dim, 40), _REPLICATES)
    first, second = (
        np.reshape(SumOfWisharts([df], [np.eye(dim)]).rvs(count, rng), (count, dim, dim))
        for df in (df1, df2)
    )
    inverse = np.linalg.inv(np.linalg.cholesky(first + second))
    return np.asarray(np.clip(np.linalg.eigvalsh(inverse @ first @ inverse.mT), 0, 1))
