"""The range of a rule's coverage, on roots and random numbers that its fit never saw."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from .._core import Array, Progress, reporter
from ._fit import is_large
from ._rule import ANCHORS, KNOTS, Rule, blend
from ._trials import ACCURACY, DIFFERENCES, Round, Trials, true_roots

# The target lets coverage fall short by this share of α.
_ALLOWED = 0.1

# Each round keeps the cells that cover least and most at each anchor: (pairs a cell, cells kept).
_CELLS, _ROUNDS = 240, ((250, 4), (1200, 1))
_LAST_PAIRS, _MOST_REPEATS = 5000, 5

_CHECKED = KNOTS < 4.6
_PROBS = special.ndtr(KNOTS[_CHECKED])
_UNITS = np.minimum(_PROBS, 1 - _PROBS)
_SEARCHED = np.isin(KNOTS[_CHECKED], ANCHORS) & (_PROBS < 0.995)


class Achieved(NamedTuple):
    """The lowest and highest coverage at one level, and their standard error."""

    worst: float
    best: float
    error: float
    needed: float

    @property
    def falls_short(self) -> bool:
        return self.worst + 2 * self.error < self.needed


def achieved(table: Array, prob: float) -> Achieved:
    """Read one level from the table of `check_rule`."""
    unit = min(prob, 1 - prob)
    worst, best, error = unit * (table @ blend(special.ndtri([prob]), KNOTS[_CHECKED])[0])
    low, high = np.clip([prob - worst, prob - best], 0, 1).tolist()
    return Achieved(low, high, float(error), prob - _ALLOWED * unit)


def check_rule(rule: Rule, progress: Progress) -> Array:
    """The largest and smallest shortfall in coverage, and their error, in units of α: (3, levels).

    The figures come from a last round of their own, so having been picked does not bias them.
    """
    design, total = rule.design, 100
    if is_large(design):
        corners = np.tri(design.dim + 1, design.dim, -1)[:: (design.dim + 1) // 2]
        roots = np.vstack([corners, np.outer([0.1, 0.5, 0.9], np.ones(design.dim))])
        return _extremes(_measure(rule, Round(roots, 1000, 1), lambda _: None))
    roots = true_roots(design.dim, _CELLS if design.dim > 1 else 40, 1)
    # One variable costs so little that it can have more pairs.
    more = 1 if design.dim > 1 else 6
    with reporter(progress, "checking the calibration") as report:

        def measure(stream: int, pairs: int) -> Array:
            work, part = Round(roots, more * pairs, stream), min(stream, 3)
            return _measure(
                rule,
                work,
                lambda done: report((part - 1) * share + share * done // work.replicates, total),
            )

        share = _CELLS * _ROUNDS[0][0] * DIFFERENCES
        total = 3 * share
        for stream, (pairs, kept) in enumerate(_ROUNDS, 1):
            order = np.argsort(measure(stream, pairs)[:, 0, _SEARCHED], axis=0)
            roots = roots[np.union1d(order[:kept], order[-kept:])]
        found = measure(3, _LAST_PAIRS)
    return _extremes(_settled(rule, roots, found, more * _LAST_PAIRS))


def _settled(rule: Rule, roots: Array, found: Array, pairs: int) -> Array:
    """Give more replicates to the cells that may or may not miss the target."""
    for repeat in range(1, _MOST_REPEATS + 1):
        excess = (found[:, 0] - _ALLOWED) / found[:, 1]
        doubtful = ((excess > 0) & (excess < 4))[:, _SEARCHED].any(axis=1)
        if not doubtful.any():
            break
        again = _measure(rule, Round(roots[doubtful], pairs, 3 + repeat), lambda _: None)
        before, share = found[doubtful], 1 / (repeat + 1)
        found[doubtful, 0] = (1 - share) * before[:, 0] + share * again[:, 0]
        found[doubtful, 1] = np.hypot((1 - share) * before[:, 1], share * again[:, 1])
    return found


def _extremes(found: Array) -> Array:
    shortfalls, errors = found[:, 0], found[:, 1]
    worst = shortfalls.argmax(axis=0), np.arange(len(_PROBS))
    return np.array([shortfalls[worst], shortfalls.min(axis=0), errors[worst]])


def _measure(rule: Rule, work: Round, advance: Callable[[int], None]) -> Array:
    """Each cell's shortfall and its standard error, (cells, 2, levels)."""
    return np.array(work.run(rule.design, partial(_shortfalls, rule), advance))


def _shortfalls(rule: Rule, trials: Trials) -> Array:
    criticals = rule.log_criticals(trials.roots1, trials.roots2)[_CHECKED]
    if rule.design.dim > 1:
        criticals = np.maximum(criticals, _floors(rule, trials))
    # The rarer of a miss and a hit is the one counted, since the weights add noise of their own.
    sign = np.where(_PROBS < 0.5, -1.0, 1.0)[:, None]
    criticals *= sign
    rare = np.zeros_like(criticals)
    for observed, weights in zip(trials.observed.T.copy(), trials.weights.T.copy(), strict=True):
        rare += weights * (sign * observed > criticals)
    count = rare.shape[1]
    error = np.maximum(rare.std(axis=1) / np.sqrt(count), 1 / (count * DIFFERENCES))
    return np.array([sign[:, 0] * (rare.mean(axis=1) / _UNITS - 1), error / _UNITS])


def _floors(rule: Rule, trials: Trials) -> Array:
    """The log c that the χ² ball forces, (levels, m).

    Where it forces any, the ball touches the contour on the axis that the larger group dominates.
    """
    (count, dim), scores = trials.roots1.shape, ANCHORS[[0, 2, 4]]
    squared = special.chdtri(dim, special.ndtr(-scores))
    z = np.zeros((count, len(scores), dim))
    z[np.arange(count), :, trials.roots1.argmin(axis=1)] = np.sqrt(squared)
    diagonal = rule.design.radii(*ACCURACY).diagonal(trials.roots1, trials.roots2, z)[0]
    ratios = np.einsum("ls,ms->lm", blend(KNOTS[_CHECKED], scores), np.log(diagonal / squared))
    return np.asarray(np.log(special.chdtri(dim, 1 - _PROBS))[:, None] + ratios)
