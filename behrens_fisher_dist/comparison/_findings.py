"""The numbers of a comparison, which its report puts into words."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from .._core import Array, Estimate, Recorded, record
from ..classical import BoxM, MeanTest
from ..distribution import BehrensFisher
from ..hpd import ContourProbability, HPDRegion
from ..inference import Summary
from ..reading import Account
from ._checks import Checks
from ._effect_size import EffectSize
from ._equivalence import Equivalence
from ._prior_share import PriorShare
from ._priors import GroupPriors
from ._separation import Separation
from ._test_sizes import worst_size

RECOMMENDED = "krishnamoorthy-yu"


@record
class Findings(Recorded):
    """The fields of `Comparison`."""

    design: Literal["independent", "paired", "one-group"] = "independent"
    groups: tuple[str, ...]
    summaries: tuple[Summary, ...]
    n: tuple[int, ...]
    variables: tuple[str, ...]
    difference: Array
    prior: str
    priors: GroupPriors
    prob: float
    delta0: Array
    posterior: BehrensFisher
    region: HPDRegion
    in_region: bool
    contour_probability: ContourProbability
    marginal_intervals: Array
    simultaneous_intervals: Array
    box_m: BoxM | None
    separation: Separation | None
    effect_size: EffectSize | None
    equivalence: Equivalence | None
    prior_share: PriorShare | None
    checks: Checks | None
    recommended_pvalue: float | None
    matched_pvalue: float | None = None
    paired_summary: Summary | None = None
    _rows: tuple[Array | None, ...]
    _tests: dict[str, MeanTest]
    _sizes: dict[str, Estimate] | None = None
    _account: Account

    @property
    def rows(self) -> tuple[Array | None, ...]:
        """Each group's analysed rows, (n, k) and read-only, or None where there is only a summary.

        They are in the order of `checks`, so paired data have one entry: the differences. The
        flagged outliers are `rows[i][checks[i].positions]`. The JSON has no rows.
        """
        return read_only(self._rows)

    @property
    def mean0(self) -> Array | None:
        """The known mean that one group was compared with."""
        return self.delta0 if self.design == "one-group" else None

    @property
    def disagreement(self) -> bool:
        """Whether the region and the recommended test give opposite verdicts on `delta0`."""
        pvalue = self.recommended_pvalue
        return pvalue is not None and (pvalue >= 1 - self.prob) != self.in_region

    @property
    def tests(self) -> Mapping[str, MeanTest]:
        """The classical tests, by name."""
        return dict(self._tests)

    def worst_size(self, test: str) -> Estimate | None:
        """How often a test of two independent groups can reject at the 5% level, at these sizes.

        It has a `value` and an `error`, and is None for a test that is not simulated.
        """
        if self.design != "independent":
            return None
        if self._sizes is not None and test in self._tests:
            return self._sizes.get(test)
        return worst_size(test, self.n[0], self.n[1], len(self.variables))


def read_only(groups: Sequence[Array | None]) -> tuple[Array | None, ...]:
    """Views, since the rows may be millions."""
    return tuple(None if rows is None else np.broadcast_to(rows, rows.shape) for rows in groups)
