"""The bootstrap tests: the law that draws of T² stand for, and those draws for two groups."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core import Array, Values, check
from ._resampling import resampled_statistics, simulated_statistics

BOOTSTRAPS = ("bootstrap", "parametric-bootstrap")


class Sampled(NamedTuple):
    """Draws of T², (..., draws). The observed one counts as one more, so p is never 0.

    The test rejects when p ≤ α, which is when T² exceeds `isf(α)`.
    """

    statistics: Array
    df: float = math.nan

    @property
    def draws(self) -> int:
        return int(self.statistics.shape[-1])

    @property
    def singular(self) -> int:
        return int(np.isinf(self.statistics).sum())

    def sf(self, statistic: Values) -> Values:
        # Tied rows give draws that equal the observed T² but for rounding.
        least = np.asarray(statistic)[..., None] * (1 - 1e-10) - 1e-20
        return (1 + np.count_nonzero(self.statistics >= least, axis=-1)) / (1 + self.draws)

    def isf(self, alpha: float) -> Values:
        place = self.draws - critical_rank(alpha, self.draws)
        return np.partition(self.statistics, place, axis=-1)[..., place]

    def outcome(self, statistic: float) -> dict[str, Any]:
        """A test's fields. The p-value's standard error is about 1/draws, not 0, at either end."""
        pvalue = float(self.sf(statistic))
        error = math.sqrt(pvalue * max(1 - pvalue, 1 / (1 + self.draws)) / self.draws)
        return {"pvalue": pvalue, "pvalue_error": error, "draws": self.draws}


def resample_count(draws: int | None) -> int:
    """How many draws a bootstrap makes, given what the user asked for."""
    return 9999 if draws is None else check.as_count(draws, "draws")


def critical_rank(alpha: float, draws: int) -> int:
    """Which draw, counting down from the largest, is the critical value."""
    rank = math.floor(alpha * (draws + 1) * (1 + 1e-10))
    if rank == 0:
        raise ValueError(
            f"with draws={draws} a bootstrap p-value is never as small as {alpha:.6g}; "
            f"pass draws={round(10 / alpha) - 1} or more"
        )
    return min(rank, draws)


def row_bootstrap(
    residuals: Sequence[Array], inverse: Array, draws: int, rng: np.random.Generator
) -> Array:
    """T², (m, draws), from both groups' centred rows, (m, nᵢ, k), and B⁻¹, (m, k, k)."""
    first, second = (rows @ inverse.mT for rows in residuals)
    return resampled_statistics([first, -second], draws, rng)


def normal_bootstrap(
    roots: Sequence[Array], sizes: Sequence[int], draws: int, rng: np.random.Generator
) -> Array:
    """T², (m, draws), from both groups' canonical roots, (m, k)."""
    spreads = np.sqrt(np.stack(roots, axis=1))
    return simulated_statistics(spreads[..., None] * np.eye(spreads.shape[2]), sizes, draws, rng)
