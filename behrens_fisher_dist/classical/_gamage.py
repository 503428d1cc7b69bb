"""Gamage, Mathew and Weerahandi's generalised p-value: P(|z|² > T²) under the Jeffreys posterior.

Along a direction in which group 1 has the share s, |z|² is the squared radius of a spherical law,
a beta mixture of F laws. The p-value is the mean of its tail over directions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._core import Array
from ..distribution import common_grid, shares, t_radius_tail
from ._formulas import Problems, hotelling_law

_SMALLEST = 1e-300


class PosteriorRadius(NamedTuple):
    """The law of |z|², for one problem."""

    problem: Problems
    df: float = math.nan

    def outcome(self, statistic: float) -> dict[str, Any]:
        """A test's fields: the p-value and its numerical error."""
        if statistic == 0:
            return {"pvalue": 1.0, "pvalue_error": 0.0}
        p = self.problem
        found = shares.log_mean(lambda x: self._log_tails(statistic, x), p.roots1, p.roots2)
        pvalue = min(math.exp(found.value), 1.0)
        return {"pvalue": pvalue, "pvalue_error": pvalue * found.error}

    def sf(self, statistic: float) -> float:
        return float(self.outcome(statistic)["pvalue"])

    def isf(self, alpha: float) -> float:
        from scipy import optimize

        def gap(log_statistic: float) -> float:
            return math.log(self.sf(math.exp(log_statistic)) / alpha)

        # Each group's own squared radius is at most Hotelling's T².
        p = self.problem
        high = 4 * hotelling_law(p.dim, min(p.n1, p.n2) - 1).isf(alpha / 2)
        low = special.chdtri(p.dim, alpha) / 4
        return math.exp(optimize.brentq(gap, math.log(low), math.log(high), xtol=1e-9))

    def _log_tails(self, statistic: float, logits: Array) -> Array:
        p = self.problem
        df1, df2 = float(p.n1 - p.dim), float(p.n2 - p.dim)
        # Either group alone gives about a lower bound, which says how deep the nodes must reach.
        least = max(
            hotelling_law(p.dim, n - 1).sf(statistic / max(float(roots.mean()), 1e-20))
            for n, roots in ((p.n1, p.roots1), (p.n2, p.roots2))
        )
        grid = common_grid(df1, df2, p.dim, 10.0, 25 - math.log(max(least, 1e-280)))
        first = np.outer(special.expit(logits), grid.a * ((p.n1 - 1) / df1))
        second = np.outer(special.expit(-logits), grid.b * ((p.n2 - 1) / df2))
        tails = t_radius_tail(statistic / (first + second), p.dim, df1 + df2)
        return np.asarray(np.log(tails @ np.exp(grid.log_weight) + _SMALLEST))
