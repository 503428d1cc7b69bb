"""One prior for each group, which leaves the groups' posteriors independent."""

from collections.abc import Sequence

import numpy as np

from ..._core import Array, Seed
from ...distribution import BehrensFisher
from .._groups import require_independent
from .._summary import Summary
from ._base import GroupPrior, Prior


class Independent(Prior):
    """`labels` are the short names of `each`, as the user gave them."""

    def __init__(self, each: Sequence[GroupPrior], labels: Sequence[str]) -> None:
        self.each, self._labels = tuple(each), tuple(labels)
        self.label = " / ".join(dict.fromkeys(labels))
        self.rows = np.array([prior._rows() for prior in each])

    def require(self, position: int, summary: Summary, label: str) -> None:
        if self.updater(position, summary.n, summary.dim, label).is_flat:
            require_independent(summary.cov, summary.names, label)

    def _posterior(self, groups: Sequence[Summary], draws: int | None, rng: Seed) -> BehrensFisher:
        terms = []
        for position, group in enumerate(groups):
            update = self.updater(position, group.n, group.dim)
            terms.append((*update(group.mean, group.cov), update.df))
        loc1, shape1, df1 = terms[0]
        # One mean's t law is a Behrens–Fisher law with no second term.
        loc2, shape2, df2 = terms[1] if len(terms) == 2 else (0.0, 0 * shape1, df1)
        return BehrensFisher(loc1 - loc2, shape1, shape2, df1, df2, names=groups[0].names)

    def words(self, groups: Sequence[str], dim: int) -> str:
        each = [prior._words(dim) for prior in self.each]
        if len(each) == 1:
            return each[0]
        if len(set(each)) == 1:
            return f"{each[0]}, for each group"
        return "; ".join(f"{text}, for {group}" for text, group in zip(each, groups, strict=True))

    def among(self, positions: Sequence[int]) -> "Independent":
        return Independent([self.each[i] for i in positions], [self._labels[i] for i in positions])

    def alone(self, j: int, dim: int) -> "Independent":
        return Independent([prior._alone(j, dim) for prior in self.each], self._labels)

    def within(self, matrix: Array) -> "Independent":
        return Independent([prior._within(matrix) for prior in self.each], self._labels)
