"""How often each test rejects equal means at the sizes at hand, by a small simulation.

Coverage maps find the worst covariances to be of two kinds, so only those are tried: proportional
ones, and those where each variable's spread is all in one group or all in the other.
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
_SPLITS = (0.5, 0.7, 0.85)  # its shares of the variables
_TRACE = 1e-4  # of the other group's spread, without which some tests' df are infinite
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
    """A stack of (covariances, replicates) data sets with equal means."""
    rng = np.random.default_rng(0)
    counts = sorted({round(part * dim) for part in _SPLITS} - {0, dim})
    cases = [_proportional(small - 1, large - 1, dim, rng)]
    cases += [_split(small - 1, large - 1, dim, count, rng) for count in counts]
    first, second, squares = np.concatenate(cases, axis=1)
    covariances = partial(np.expand_dims, (first, second), -1)  # used for one variable only
    return Problems(first, second, np.sqrt(squares), small, large, covariances)


def _proportional(df1: int, df2: int, dim: int, rng: np.random.Generator) -> Array:
    """Both groups' roots and the zⱼ², (3, shares, replicates, k).

    The roots of W₁ against W₁ + W₂, for standard Wishart matrices, serve every share. In their
    basis the difference has a uniform direction and an independent length.
    """
    roots = np.resize(_roots(df1, df2, dim, rng), (_REPLICATES, dim))
    first = np.multiply.outer(_SHARES / df1, roots)
    second = np.multiply.outer((1 - _SHARES) / df2, 1 - roots)
    squares = rng.chisquare(1, roots.shape)
    squares *= (_hotelling(dim, df1 + df2, rng) / (df1 + df2) / squares.sum(axis=1))[:, None]
    return np.asarray(np.broadcast_arrays(first, second, squares) / (first + second))


def _split(df1: int, df2: int, dim: int, count: int, rng: np.random.Generator) -> Array:
    """The same when `count` variables vary in the first group only, and the rest in the second."""
    first, second, squares = case = np.zeros((3, 1, _REPLICATES, dim))
    first[...] = np.where(np.arange(dim) < count, 1 - _TRACE, _TRACE)
    second[...] = 1 - first
    squares[..., 0], squares[..., -1] = (
        _hotelling(count, df1, rng),
        _hotelling(dim - count, df2, rng),
    )
    return case


def _hotelling(dim: int, df: int, rng: np.random.Generator) -> Array:
    """T²(dim, df) at evenly spaced levels, which removes most of the noise, in random order."""
    levels = (rng.permutation(_REPLICATES) + 0.5) / _REPLICATES
    return np.asarray(special.fdtri(dim, df - dim + 1, levels) * df * dim / (df - dim + 1))


def _roots(df1: int, df2: int, dim: int, rng: np.random.Generator) -> Array:
    count = min(max(_ROOTS // dim, 40), _REPLICATES)
    first, second = (
        np.reshape(SumOfWisharts([df], [np.eye(dim)]).rvs(count, rng), (count, dim, dim))
        for df in (df1, df2)
    )
    inverse = np.linalg.inv(np.linalg.cholesky(first + second))
    return np.asarray(np.clip(np.linalg.eigvalsh(inverse @ first @ inverse.mT), 0, 1))
