"""Compiled contour probabilities for many distributions, one contour each, in any dimension."""

import numpy as np

from .._core import Array, jit
from ._elementary import exp
from ._kernels import BLOCK, aligned, block_crossings, quadratic_forms

_BATCHES = 8

# An estimate is settled once it is this many standard errors from every level α, or its standard
# error is below this share of α(1 − α). A replicate is then misjudged with probability about
# 0.004·α(1 − α), either way alike, which moves a coverage by about 0.06 of its standard error.
_MARGIN = 4.0
_RESOLUTION = 0.005


@jit.inlined
def _radial_tail(squared: float, table: Array) -> float:
    """P(R² > squared), where `table` holds the first log radius, their rate, and the tails."""
    position = (np.log(max(squared, 1e-300)) - table[0]) * table[1]
    position = min(max(position, 0.0), table.size - 3.001)
    i = int(position)
    return float(table[i + 2] + (position - i) * (table[i + 3] - table[i + 2]))


@jit.subroutine
def set_up(
    roots1: Array, roots2: Array, grid: Array, variance: Array, precision: Array, heights: Array
) -> float:
    """Fill in one distribution's components, and return the log of their heights' sum."""
    total = 0.0
    for i in range(grid.shape[1]):
        product, log_height = 1.0, grid[2, i]
        for j in range(roots1.size):
            variance[i, j] = grid[0, i] * roots1[j] + grid[1, i] * roots2[j]
            precision[i, j] = 1.0 / variance[i, j]
            product *= variance[i, j]
            if j == roots1.size - 1 or not 1e-100 < product < 1e100:
                log_height -= 0.5 * np.log(product)
                product = 1.0
        heights[0, i], heights[1, i] = exp(log_height), log_height
        total += heights[0, i]
    log_total = np.log(total)
    for i in range(grid.shape[1]):
        heights[0, i] /= total
        heights[1, i] -= log_total
    return float(log_total)


@jit.subroutine
def _choose_chances(
    weights: Array, heights: Array, df: float, power: float, drop: float, table: Array,
    chances: Array,
) -> None:  # fmt: skip
    """Cumulative chances of picking each component, in chances[0], and weight over chance.

    They blend a guess at each one's mass outside the contour with an upper bound on it.
    """
    top = -np.inf
    for i in range(weights.size):
        top = max(top, heights[1, i])
    guesses = bounds = running = 0.0
    for i in range(weights.size):
        own = df * np.expm1((heights[1, i] + drop - top) / power)
        chances[0, i] = weights[i] * _radial_tail(own, table)
        own = df * np.expm1((heights[1, i] + drop) / power)
        chances[1, i] = weights[i] * _radial_tail(own, table)
        guesses += chances[0, i]
        bounds += chances[1, i]
    for i in range(weights.size):
        chance = 0.8 * chances[0, i] / guesses + 0.2 * chances[1, i] / bounds
        running += chance
        chances[0, i], chances[1, i] = running, weights[i] / chance


@jit.subroutine
def _settled(values: Array, used: int, alphas: Array) -> tuple[float, bool]:
    """The mean of the first `used` values, and whether it can be told from every level."""
    size = used // _BATCHES
    total = squares = 0.0
    for batch in range(_BATCHES):
        part = 0.0
        for n in range(batch * size, (batch + 1) * size):
            part += values[n]
        total += part / size
        squares += (part / size) ** 2
    mean = total / _BATCHES
    error = np.sqrt(max(squares / _BATCHES - mean * mean, 0.0) / (_BATCHES - 1))
    settled = True
    for alpha in alphas:
        # The second term covers components too rare to have been picked yet.
        doubt = error + 0.5 * alpha * (1.0 - alpha) / used
        if abs(mean - alpha) < _MARGIN * doubt and doubt > _RESOLUTION * alpha * (1.0 - alpha):
            settled = False
    return mean, settled


@jit.kernel
def many_outsides(
    roots1: Array, roots2: Array, levels: Array, alphas: Array, grid: Array, df: float,
    table: Array, pool: Array, starts: Array, out: Array,
) -> None:  # fmt: skip
    """The mass outside the contour at levels[m] under roots[m], just accurately enough.

    A level is the log of Σ weight·kernel/√|variance|, which is the same whichever nodes are kept.
    `pool` holds Sobol points, each a uniform number and a squared direction. Replicate m takes the
    aligned block around starts[m], which is itself a net, and doubles it until the estimate is
    clear of every α in alphas[m]. That estimate is out[0, m]; the first block's is out[1, m].
    """
    count, dim = roots1.shape
    nodes, power = grid.shape[1], (df + dim) / 2
    weights = np.empty(nodes)
    for i in range(nodes):
        weights[i] = np.exp(grid[2, i])
    variance, precision = np.empty((nodes, dim)), np.empty((nodes, dim))
    heights, chances = np.empty((2, nodes)), np.empty((2, nodes))
    rays, state = aligned(dim), aligned(dim + 3)
    forms, terms = aligned(nodes), aligned(nodes)
    values = np.empty(pool.shape[0])
    for m in range(count):
        log_total = set_up(roots1[m], roots2[m], grid, variance, precision, heights)
        drop = min(max(log_total - levels[m], 0.0), 500.0 * power)
        _choose_chances(weights, heights, df, power, drop, table, chances)
        for used in range(BLOCK, pool.shape[0] + 1, BLOCK):
            first = used - BLOCK
            for b in range(BLOCK):
                point = (first + b) ^ starts[m]
                picked = 0
                for i in range(nodes - 1):
                    picked += chances[0, i] < pool[point, 0]
                values[first + b] = chances[1, picked]
                for j in range(dim):
                    rays[j, b] = pool[point, j + 1] * variance[picked, j]
            quadratic_forms(precision, df, rays, forms)
            block_crossings(forms, heights, power, drop, 1e-2, terms, state)
            for b in range(BLOCK):
                values[first + b] *= _radial_tail(state[2, b], table)
            if used & (used - 1) == 0:
                out[0, m], settled = _settled(values, used, alphas[m])
                if used == BLOCK:
                    out[1, m] = out[0, m]
                if settled:
                    break
