"""Draws in order of their density, whose quantiles are thresholds (Hyndman's method)."""

import math
import warnings

import numpy as np

from ..._core import AccuracyWarning, Array, Estimate

_ENOUGH = 10  # effective draws on the rarer side of a contour


class Ranking:
    """`logs` is the log density at each draw, and the `weights` sum to 1.

    `batches` numbers each draw's batch from 0. Errors take the batches to be independent, but not
    the draws within one. `effective` is the number of independent draws that would place a contour
    as well.
    """

    def __init__(self, logs: Array, weights: Array, batches: Array) -> None:
        self.logs, self._weights, self._batches = logs, weights, batches
        order = np.argsort(logs)
        self._sorted, self._below = logs[order], np.cumsum(weights[order])
        share, error = self.mean(logs <= self._quantile(0.1))
        self.effective = float(1 / (weights @ weights))
        if share < 0.9 and error > 0:
            self.effective = share * (1 - share) / error**2

    def mean(self, values: Array) -> Estimate:
        """The mean of one value a draw, with its standard error by batch means."""
        mean = float(self._weights @ values)
        sums = np.bincount(self._batches, self._weights * (values - mean))
        return Estimate(mean, math.sqrt(sums @ sums * len(sums) / (len(sums) - 1)))

    def outside(self, log: float) -> Estimate:
        """The mass no denser than this. Neither it nor its error is below one draw's share."""
        share, error = self.mean(self.logs <= log)
        least = 1 / self.effective
        return Estimate(max(share, least), max(error, least))

    def threshold(self, prob: float) -> tuple[float, float, float]:
        """The log threshold that leaves `prob` inside, its error, and the error of that mass."""
        rare = min(prob, 1 - prob) * self.effective
        log = self._quantile(1 - prob)
        advice = f"{round(_ENOUGH / min(prob, 1 - prob)):,} independent draws would do"
        worth = f"these draws count for {self.effective:,.0f} independent ones"
        if rare < 1 or log == -math.inf:
            raise ValueError(
                f"{worth}, too few to place the contour for prob = {prob:g}; {advice}, or use a "
                "less extreme prob"
            )
        if rare < _ENOUGH * 0.7:
            message = f"{worth}, too few to trust the contour for prob = {prob:g}; {advice}"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        held, error = self.mean(self.logs >= log)
        error = max(error, 1 / self.effective)
        low, high = self._quantile(1 - prob - error), self._quantile(1 - prob + error)
        if held - prob > 3 * error:
            warnings.warn(flat_warning(held, prob), stacklevel=4)
            error = held - prob
        return log, (high - low) / 2 if low > -math.inf else high - log, error

    def _quantile(self, share: float) -> float:
        return float(self._sorted[np.searchsorted(self._below[:-1], share - 1e-12)])


def flat_warning(held: float, prob: float) -> AccuracyWarning:
    return AccuracyWarning(
        f"the density is flat at this level, so no one region of mass {prob:g} is the smallest; "
        f"this one has all of the flat part, and holds {held:.4g}"
    )
