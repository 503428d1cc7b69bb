"""The posterior of the difference of two means."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, NanPolicy, check
from ..distribution import BehrensFisher, EllipticalBehrensFisher, GhoshKim
from ._groups import GROUP_LABELS, as_summaries, require_full_rank, require_independent
from ._priors import GHOSH_KIM, PowerPrior, Prior, updaters
from ._summary import Summary


def posterior(
    x1: Any, x2: Any, prior: Prior = "jeffreys", *, nan_policy: NanPolicy = "raise"
) -> BehrensFisher:
    """The posterior of mean 1 minus mean 2, with unrelated covariances.

    `x1` and `x2` are (n, k) arrays, frames or summaries. `prior` is "jeffreys",
    "geisser-cornfield", a `PowerPrior`, a `NormalInverseWishart`, or a pair, one a group. For one
    variable it may also be "ghosh-kim", whose intervals cover much nearer to their stated rate.
    """
    return summaries_posterior(as_summaries((x1, x2), nan_policy), prior)


def summaries_posterior(
    summaries: Sequence[Summary], prior: Prior, labels: Sequence[str] = GROUP_LABELS
) -> BehrensFisher:
    """`posterior` for aligned summaries; errors call the groups by `labels`."""
    dim, names = summaries[0].dim, summaries[0].names
    if isinstance(prior, str) and prior == GHOSH_KIM:
        require_one_variable(dim, 'proportional_posterior(..., prior="ghosh-kim")')
        for summary, label in zip(summaries, labels, strict=True):
            require_full_rank(summary, label, "this prior")
        return proportional_posterior(summaries[0], summaries[1], 1.0, prior)
    updates = updaters(prior, [summary.n for summary in summaries], dim, names, labels)
    parts = []
    for summary, update, label in zip(summaries, updates, labels, strict=True):
        if isinstance(update.prior, PowerPrior):
            require_independent(summary.cov, names, label)
        parts.append((*update(summary.mean, summary.cov), update.df))
    (loc1, shape1, df1), (loc2, shape2, df2) = parts
    return BehrensFisher(loc1 - loc2, shape1, shape2, df1, df2, names=names)


def proportional_posterior(
    x1: Any, x2: Any, shape: ArrayLike, prior: str = "jeffreys", *, nan_policy: NanPolicy = "raise"
) -> EllipticalBehrensFisher:
    """The posterior of mean 1 minus mean 2 when the covariances are σ₁²·shape and σ₂²·shape.

    `shape` is known, (k, k), and two rows a group are enough. `prior` is "jeffreys", which is
    1/(σ₁σ₂), or "ghosh-kim", which is (σ₁²/n₁ + σ₂²/n₂)/(σ₁σ₂)³ and is less conservative.
    """
    tilted = check.as_choice(prior, "prior", ("jeffreys", GHOSH_KIM)) == GHOSH_KIM
    first, second = as_summaries((x1, x2), nan_policy)
    known = check.as_definite(shape, "shape", first.dim, first.names)
    precision = check.definite_inverse(known)
    scales, dfs = [], []
    for summary, label in zip((first, second), GROUP_LABELS, strict=True):
        dfs.append(proportional_df(summary.n, summary.dim, label))
        scales.append(float(proportional_scale(summary.cov / summary.n, precision)))
        if scales[-1] == 0:
            raise ValueError(
                f"every column is constant in {label}, so it has no spread to estimate"
            )
    angle = math.atan2(math.sqrt(scales[1]), math.sqrt(scales[0]))
    loc = first.mean - second.mean
    law = GhoshKim if tilted else EllipticalBehrensFisher
    return law(loc, sum(scales) * known, angle, *dfs, names=first.names)


def require_one_variable(dim: int, remedy: str) -> None:
    if dim != 1:
        raise ValueError(
            f"the Ghosh–Kim prior is for one variable, and here k = {dim}; use a matched region, "
            f"or {remedy} if the covariances are known up to a factor each"
        )


def proportional_df(n: int, dim: int, label: str) -> float:
    check.require_rows(n, dim, 2, label, "the proportional model")
    return float((n - 1) * dim)


def proportional_scale(cov_of_mean: Array, precision: Array) -> Array:
    """s²/n for stacks (..., k, k) of sample covariances divided by n."""
    return np.asarray(np.einsum("...ij,ij->...", cov_of_mean, precision) / len(precision))
