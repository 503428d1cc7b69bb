"""The errors of a rule's coverage in simulated data sets, as something to minimise.

No well-behaved rule covers exactly at every pair of covariances (Linnik), and a fit that tries to
oscillates. So the loss is gentle on covering too often, and has a steep wall against too seldom.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from .._core import Array, jit
from ._prior import Prior
from ._rule import Design, heights
from ._solver import Residuals, Valley, minimise

# Errors are in units of α: the target allows a shortfall of 0.1 and an excess of 0.4, or of 0.1
# with 4k + 4 rows. The walls stand inside those limits, to leave room for noise.
_SHORTFALL_WALL, _EXCESS_WALL = 0.03, 0.27
_GENTLE_WALL, _STEEPEST_WALL = 3.0, 50.0
_EQUAL_COVARIANCES = 3.0  # the weight of cells near them, which is what keeps the power

_BANDWIDTH = 0.12  # of the smoothed indicator of a miss, in normal scores

# Of log c in the logit of equal roots. At 1, an interval's half-width in standard errors changes no
# faster than the ratio of the spreads does.
_STEEPEST_RISE = 1.0


class Cells(NamedTuple):
    """Arrays (cells, terms or differences, pairs), and Krishnamoorthy and Yu's h in each cell."""

    terms: Array
    observed: Array
    weights: Array
    usual: Array
    roots: Array

    def joined(self, other: "Cells") -> "Cells":
        return Cells._make(map(np.concatenate, zip(self, other, strict=True)))


class Loss:
    """The errors of coverage at one level, as residuals."""

    def __init__(self, design: Design, cells: Cells, prior: Prior, score: float) -> None:
        # Misses are common at low levels, so fewer pairs will do.
        pairs = cells.terms.shape[-1] // (4 if score <= 0 else 1)
        self.terms = cells.terms[..., :pairs]
        self.observed, self.shares = (np.ascontiguousarray(x[..., :pairs]) for x in cells[1:3])
        # At low levels the rarer event is a hit, so the noise in the weights' sum is taken out.
        self.totals = self.shares.sum(axis=1).mean(axis=1, dtype=float) if score < 0 else 1.0
        self.prior, self.centre = prior, prior.centre(score)
        low, high = design.bounds(score + _BANDWIDTH * np.array([-0.5, 0, 0.5]))
        self.low, self.span = float(low[1]), float(high[1] - low[1])
        self.penalty = prior.penalty(self.span)
        self.widths = np.ptp(low) + cells.usual * (np.ptp(high) - np.ptp(low))
        # Smoothing widens the scores' law; aiming at the widened level takes that bias out.
        self.alpha = special.ndtr(-score / np.sqrt(1 + _BANDWIDTH**2))
        self.unit = min(self.alpha, 1 - self.alpha)

        equal = np.log(design.large / design.small)  # the logit of the roots at equal covariances
        offsets = special.logit(np.clip(cells.roots, 1e-9, 1 - 1e-9)) - equal
        nearness = np.exp(-(offsets**2).mean(axis=1) / 2)
        self.weights = np.sqrt(1 + _EQUAL_COVARIANCES**2 * nearness)
        self.two_sided = design.small >= 4 * design.dim + 4
        # A steep wall would only chase noise where few replicates miss.
        self.wall = float(min(_GENTLE_WALL * np.sqrt(pairs * self.unit), _STEEPEST_WALL))
        self.wall = max(self.wall, _GENTLE_WALL) if score > 0 else _GENTLE_WALL

    def fit(self, start: Array, turn: int) -> Array:
        """A steep wall has many local minima, so it is approached from a gentle one."""
        for wall in sorted({_GENTLE_WALL, self.wall}):
            start = self.descend(start, turn, wall)
        return start

    def descend(self, start: Array, turn: int, wall: float = _GENTLE_WALL) -> Array:
        valley = Valley(turn, _STEEPEST_RISE / self.span)
        return minimise(self.residuals(wall), start, self.prior.metric, valley)

    def doubts(self, start: Array, turn: int) -> Array:
        """Two rankings of the cells that need more data, (2, cells).

        They are the cells that fall short in a first fit, and those that it passes through whatever
        their noise, because no others are like them.
        """
        errors, slopes = self.errors(self.descend(start, turn))
        stacked = np.vstack([slopes / np.sqrt(len(errors)), self.penalty])
        leverages = (np.linalg.qr(stacked)[0][: len(errors)] ** 2).sum(axis=1)
        return np.argsort([-errors, -leverages])

    def residuals(self, wall: float) -> Residuals:
        excess_wall, excess = (
            (wall, _SHORTFALL_WALL) if self.two_sided else (_GENTLE_WALL, _EXCESS_WALL)
        )
        penalty, scale = self.penalty, len(self.weights) ** -0.5

        def evaluate(coefficients: Array) -> tuple[Array, Array]:
            errors, slopes = self.errors(coefficients)
            short, over = wall * (errors > _SHORTFALL_WALL), excess_wall * (errors < -excess)
            values = (
                self.weights * errors
                + short * (errors - _SHORTFALL_WALL)
                + over * (errors + excess)
            )
            slopes *= (self.weights + short + over)[:, None]
            return (
                np.append(scale * values, penalty @ (coefficients - self.centre)),
                np.vstack([scale * slopes, penalty]),
            )

        return evaluate

    def errors(self, coefficients: Array) -> tuple[Array, Array]:
        """Each cell's shortfall in coverage, in units of α, and its gradient."""
        terms, observed, weights = self.terms, self.observed, self.shares
        h, rates = heights(np.einsum("t,ctm->cm", coefficients.astype(np.float32), terms))
        misses, slopes = np.zeros((2, *h.shape), np.float32)
        _smoothed_misses(observed, weights, self.low + self.span * h, self.widths, misses, slopes)
        gradient = np.einsum("ctm,cm->ct", terms, slopes * rates).astype(float)
        errors = (misses.mean(axis=1, dtype=float) + 1 - self.totals - self.alpha) / self.unit
        return errors, gradient * (self.span / self.unit / h.shape[1])


@jit.kernel
def _smoothed_misses(
    observed: Array, weights: Array, criticals: Array, widths: Array, misses: Array, slopes: Array
) -> None:
    """Add up each pair's weight beyond its critical value, and the derivative in that value.

    The step is smoothed by Epanechnikov's kernel, with standard deviation widths[cell].
    """
    one, half = np.float32(1.0), np.float32(0.5)
    for c in range(observed.shape[0]):
        rate = np.float32(1.0 / (np.sqrt(5.0) * widths[c]))
        for r in range(observed.shape[1]):
            for m in range(observed.shape[2]):
                x = (observed[c, r, m] - criticals[c, m]) * rate
                x = x if x < one else one
                x = x if x > -one else -one
                bump = weights[c, r, m] * half * half * (one - x * x)
                misses[c, m] += weights[c, r, m] * half * (one + x) + bump * x
                slopes[c, m] -= np.float32(3.0) * bump * rate
