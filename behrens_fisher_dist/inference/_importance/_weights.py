"""Weighted draws, and their effective number."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from ..._core import Array, Values

_NARROW = 1e-4  # of the spread that n rows leave

# From two stacks of covariances, (m, k, k), to their log prior densities, (m,).
LogPrior: TypeAlias = Callable[[Array, Array], Array]


class Weighted(NamedTuple):
    """Draws of both covariances, (m, draws, k, k), and their log weights up to a constant."""

    cov1: Array
    cov2: Array
    log_weights: Array

    @property
    def weights(self) -> Array:
        """(m, draws). Each row sums to 1, or is zero if the prior ruled out every draw."""
        return normalised(self.log_weights)

    @property
    def effective_draws(self) -> Array:
        return effective_draws(self.weights)


class Proposal(Protocol):
    def draw(self, draws: int, rng: np.random.Generator) -> Weighted:
        """The log weights of different calls have the same constant."""


def weighted(log_prior: LogPrior, cov1: Array, cov2: Array, log_rest: Array) -> Weighted:
    """`log_rest` is the log of the likelihood over the proposal's density, (m, draws)."""
    dim = cov1.shape[-1]
    logs = log_prior(cov1.reshape(-1, dim, dim), cov2.reshape(-1, dim, dim))
    return Weighted(cov1, cov2, log_rest + logs.reshape(log_rest.shape))


def normalised(logs: Array) -> Array:
    weights = np.exp(logs - np.maximum(logs.max(axis=-1, keepdims=True), -1e300))
    return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1))


def effective_draws(weights: Array) -> Array:
    """Kish's count, along the last axis of weights that sum to 1 or are all zero."""
    return np.asarray(weights.sum(axis=-1) / np.maximum((weights**2).sum(axis=-1), 1e-300))


def piles_up(covs: Array, n: int) -> Values:
    """Whether an entry of equally weighted draws, (..., draws, k, k), varies far too little.

    A proposal can shrink onto a pole of the prior, and then has many effective draws.
    """
    low, middle, high = np.quantile(covs, [0.25, 0.5, 0.75], axis=-3)
    spread = np.sqrt(np.einsum("...jj->...j", middle))
    least = _NARROW / np.sqrt(n) * spread[..., None, :] * spread[..., None]
    return np.asarray((high - low < least).any(axis=(-2, -1)))
