"""Ghosh and Kim's matching prior, for two groups and one variable."""

from collections.abc import Sequence

import numpy as np

from ..._core import Array, Seed
from ...distribution import BehrensFisher
from .._groups import require_full_rank
from .._proportional import GHOSH_KIM, proportional_posterior, require_one_variable
from .._summary import Summary
from ._base import Prior, Variance


class GhoshKimPrior(Prior):
    """(σ₁²/n₁ + σ₂²/n₂)/(σ₁σ₂)³. It does not factorise, so it serves exactly two groups."""

    label = GHOSH_KIM

    def __init__(self, count: int, dim: int) -> None:
        if count > 2:
            raise ValueError(
                "the Ghosh–Kim prior is for two groups, and gives several no joint posterior; use "
                "'jeffreys', with --matched for less cautious regions, or choose two with --groups"
            )
        require_one_variable(dim, 'proportional_posterior(..., prior="ghosh-kim")')
        self.rows = np.zeros(2)

    def require(self, position: int, summary: Summary, label: str) -> None:
        require_full_rank(summary, label, "this prior")

    def _posterior(self, groups: Sequence[Summary], draws: int | None, rng: Seed) -> BehrensFisher:
        return proportional_posterior(groups[0], groups[1], 1.0, self.label)

    def words(self, groups: Sequence[str], dim: int) -> str:
        return (
            "a probability-matching prior, flat in the means and proportional to "
            "(σ₁²/n₁ + σ₂²/n₂)/(σ₁σ₂)³, which the software names after Ghosh and Kim, and which "
            "mixes two of the posteriors below"
        )

    def variances(
        self, dist: BehrensFisher, sizes: Array
    ) -> list[tuple[float, Variance, Variance]]:
        ((_, first, second),) = super().variances(dist, sizes)
        share = dist.shape1.item() / (dist.shape1.item() + dist.shape2.item())
        return [
            (share, first, second._replace(df=second.df + 2)),
            (1 - share, first._replace(df=first.df + 2), second),
        ]
