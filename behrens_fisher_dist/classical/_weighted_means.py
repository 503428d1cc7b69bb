"""A hypothesis CM = 0 on the groups' means M, as weighted least squares.

Let Rᵢ whiten group i's sample mean mᵢ. Then T = d′V⁻¹d is the least value of Σ|Rᵢ(mᵢ − μᵢ)|² over
all means μᵢ that meet the hypothesis; by default, over a common mean. With Uᵢ group i's block of an
orthonormal basis of those Rᵢμᵢ, the matrix Mᵢ = V⁻¹Vᵢ has the nonzero roots of I − UᵢUᵢ′. So many
groups need no matrix of order (groups − 1)·k.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._core import Array, Values
from ..distribution import whitened_form
from ..inference import Summary
from ._wishart._bartlett import draw_factors

_BATCH = 2**16  # numbers in one batch of Wishart factors


class WeightedMeans(NamedTuple):
    """`blocks` has the Uᵢ, (..., groups, k, free means), and `dfs` each nᵢ − 1."""

    statistic: Values
    blocks: Array
    dfs: Array

    @property
    def dim(self) -> int:
        """The number of contrasts, q."""
        groups, k, free = self.blocks.shape[-3:]
        return int(groups * k - free)

    def traces(self) -> tuple[Values, Values]:
        """Σᵢ (tr Mᵢ)²/fᵢ and Σᵢ tr(Mᵢ²)/fᵢ."""
        shares = np.eye(self.blocks.shape[-2]) - self.blocks @ self.blocks.mT
        return (
            np.einsum("...jj->...", shares) ** 2 @ (1 / self.dfs),
            np.einsum("...ij,...ij->...", shares, shares) @ (1 / self.dfs),
        )


def weighted_means(summaries: Sequence[Summary], weights: Array | None = None) -> WeightedMeans:
    """`weights` is C, (rows, groups), with independent rows."""
    whitenings = np.array([whitened_form(group.cov / group.n).inverse for group in summaries])
    means = np.array([group.mean for group in summaries])
    groups, k = means.shape
    if weights is None or _are_contrasts(weights):
        # Each variable is measured from the group that knows it best, so nothing large cancels.
        best = np.abs(whitenings).max(axis=1).argmax(axis=0)
        means = means - means[best, np.arange(k)]
    allowed = np.ones((groups, 1))
    if weights is not None:
        allowed = linalg.null_space(weights / np.abs(weights).max(axis=1, keepdims=True))
    design = np.einsum("ga,gij->giaj", allowed, whitenings)
    basis = np.linalg.qr(design.reshape(groups * k, allowed.shape[1] * k))[0]
    with np.errstate(over="ignore", invalid="ignore"):
        whitened = np.einsum("gij,gj->gi", whitenings, means).ravel()
    if not np.abs(whitened).max() < 1e150:
        raise ValueError("the means are too many standard errors apart to square; check the units")
    residuals = whitened - basis @ (basis.T @ whitened)
    dfs = np.array([group.n - 1.0 for group in summaries])
    blocks = basis.reshape(groups, k, basis.shape[1])
    return WeightedMeans(float(residuals @ residuals), blocks, dfs)


def _are_contrasts(weights: Array) -> bool:
    """Whether each row sums to zero, so that a shift of all the means changes nothing."""
    return bool((np.abs(weights.sum(axis=1)) / np.abs(weights).sum(axis=1) <= 1e-12).all())


def null_statistics(problem: WeightedMeans, draws: int, rng: np.random.Generator) -> Array:
    """T, (draws,), from normal groups that meet the hypothesis, with the observed covariances."""
    found = []
    for count in _batches(draws, max(problem.blocks[0].size, 1)):
        each = zip(problem.blocks, problem.dfs, strict=True)
        grams = (_gram(_redrawn(block, df, count, rng)) for block, df in each)
        found.append(_residual_squares(sum(grams)))
    return np.concatenate(found)


def null_problems(
    problem: WeightedMeans, draws: int, rng: np.random.Generator
) -> Iterator[WeightedMeans]:
    """Stacks of whole problems from such groups, which also give each formula's df."""
    for count in _batches(draws, max(problem.blocks.size, 1)):
        each = zip(problem.blocks, problem.dfs, strict=True)
        rows = np.stack([_redrawn(block, df, count, rng) for block, df in each], axis=1)
        gram = _gram(rows.reshape(count, -1, rows.shape[-1]))
        orthonormal = np.linalg.inv(np.linalg.cholesky(gram[:, :-1, :-1])).mT
        blocks = rows[..., :-1] @ orthonormal[:, None]
        yield WeightedMeans(_residual_squares(gram), blocks, problem.dfs)


def _batches(draws: int, size: int) -> Array:
    return np.diff([*range(0, draws, max(256, _BATCH // size)), draws])


def _redrawn(block: Array, df: float, count: int, rng: np.random.Generator) -> Array:
    """[Uᵢ, a drawn mean], whitened again by a drawn covariance: (count, k, free means + 1)."""
    k, free = block.shape
    factors, rows = draw_factors(df, k, count, rng), np.empty((count, k, free + 1))
    rows[..., :free], rows[..., free] = block, rng.standard_normal((count, k))
    for i in range(k):
        rows[:, i] -= np.einsum("mj,mjc->mc", factors[:, i, :i], rows[:, :i])
        rows[:, i] /= factors[:, i, i, None]
    return np.asarray(np.sqrt(df) * rows)


def _gram(rows: Array) -> Array:
    return np.asarray(np.ascontiguousarray(rows.mT) @ rows)


def _residual_squares(gram: Values) -> Array:
    """Of the last column, after its regression on the others."""
    fitted = gram[:, -1:, :-1] @ np.linalg.solve(gram[:, :-1, :-1], gram[:, :-1, -1:])
    return np.asarray(gram[:, -1, -1] - fitted[:, 0, 0])
