"""Contour probabilities for many laws, one contour each, in any dimension.

The laws are prepared one to a lane, as in `_stack_density.py`. Then each has rays in its lanes.
"""

import numpy as np

from ..._core import Array, Values, jit
from ..._lanes import (
    LANES,
    Lanes,
    expm1,
    full,
    log,
    maximum,
    minimum,
    put,
    rows_from,
    scratch,
    take,
    to_integer,
    where,
)
from ._density import InLogs, cross, inner_multiple, quadratic_form
from ._stack_density import load_roots, set_heights

NET_BITS, SQUARE_BITS = 30, 14
_COARSE = NET_BITS - SQUARE_BITS
_BATCHES = 8
_BLOCK = 64  # rays that are taken together
_NEGLIGIBLE = 12.0  # a component this far below the contour, in logs, does not move it
_TOLERANCE = 0.05  # in log f, at the start of the last step of `cross`

# An estimate is settled once it is this many standard errors from every level α, or its standard
# error is below this share of α(1 − α). That error ignores the evenness of Sobol points, and is
# about twice too high. Stopping early biases a coverage by up to 4e-5, so large studies take more
# `inflation`, which multiplies the error.
_MARGIN = 2.5
_RESOLUTION = 0.01


@jit.inlined
def _tail(squared: Lanes, table: Array) -> Lanes:
    """P(R² > squared). `table` holds the first log, their rate, and the tails."""
    position = minimum(maximum((log(squared) - table[0]) * table[1], 0.0), table.size - 3.001)
    i = to_integer(position)
    below = take(table, (i + 2,))
    return below + (position - i) * (take(table, (i + 3,)) - below)


@jit.inlined
def _own_form(log_height: Lanes, drop: Lanes, power: float) -> Lanes:
    """The xᵢ at which a term alone has fallen to the contour; 0 if it starts below."""
    return expm1(maximum((log_height + drop) * (1 / power), 0.0))


@jit.kernel
def many_components(
    roots1: Array,
    roots2: Array,
    levels: Array,
    grid: Array,
    df: float,
    table: Array,
    drops: Array,
    out: Array,
) -> None:
    """Each level's drop, and in out[m] the four rows that `many_outsides` needs of law m.

    They are the heights, their logs, the radii of `inner_multiple`, and the chances that
    `Nodes.outside_chances` explains.
    """
    (count, dim), nodes, weights = roots1.shape, grid.shape[1], np.exp(grid[2])
    roots, heights, masses = scratch(2, dim), scratch(2, nodes), scratch(2, nodes)
    power = (df + dim) / 2
    for start in range(0, count, LANES):
        rows = rows_from(start, count)
        load_roots(roots1, roots2, rows, roots)
        log_total = set_heights(roots, roots[0], grid, heights, masses[0])  # any point will do
        drop = minimum(maximum(log_total - take(levels, (rows,)), 0.0), 500.0 * power)
        put(drops, (rows,), drop)
        highest, guessed, bounded = full(-np.inf), full(0.0), full(0.0)
        for i in range(nodes):
            highest = maximum(heights[1, i], highest)
        for i in range(nodes):
            guess = _own_form(heights[1, i], drop - highest, power)
            bound = _own_form(heights[1, i], drop, power)
            masses[0, i] = weights[i] * _tail(df * guess, table)
            masses[1, i] = weights[i] * _tail(df * bound, table)
            guessed, bounded = guessed + masses[0, i], bounded + masses[1, i]
            put(out, (rows, 0, i), heights[0, i])
            put(out, (rows, 1, i), heights[1, i])
            put(out, (rows, 2, i), df * bound)
        for i in range(nodes):
            put(out, (rows, 3, i), masses[0, i] * (0.8 / guessed) + masses[1, i] * (0.2 / bounded))


@jit.subroutine
def _settled(values: Array, used: int, alphas: Array, inflation: float) -> tuple[float, bool]:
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
        unknown = inflation * (error + 0.5 * alpha * (1.0 - alpha) / used)
        if abs(mean - alpha) < _MARGIN * unknown and unknown > _RESOLUTION * alpha * (1.0 - alpha):
            settled = False
    return mean, settled


@jit.kernel
def many_outsides(
    roots1: Array,
    roots2: Array,
    components: Array,
    drops: Array,
    alphas: Array,
    inflation: float,
    grid: Array,
    df: float,
    in_logs: InLogs,
    table: Array,
    net: Values,
    quantiles: Array,
    shifts: Values,
    out: Array,
) -> None:
    """The mass outside the contour at drops[m] under law m, just accurately enough.

    `net` holds Sobol points as integers, (k + 1, points), which shifts[m] makes uniform and
    independent of the other replicates'. One coordinate picks a component, and the others pick
    `quantiles` of χ²(1) for a direction. The points double until the estimate is clear of every α.
    That estimate is out[0, m]; the first block's is out[1, m].
    """
    (count, dim), nodes, points = roots1.shape, grid.shape[1], net.shape[1]
    groups, power, weights = _BLOCK // LANES, (df + dim) / 2, np.exp(grid[2])
    precision, near, values = np.empty((nodes, dim)), np.empty((3, nodes)), np.empty(points)
    squares, slopes, forms = scratch(dim), scratch(nodes), scratch(groups * nodes)
    multiples, lengths, factors = scratch(groups), scratch(groups), scratch(groups)
    for m in range(count):
        kept, chances = 0, components[m, 3]
        for i in range(nodes):
            if components[m, 1, i] + drops[m] > -_NEGLIGIBLE:
                for row in range(3):
                    near[row, kept] = components[m, row, i]
                for j in range(dim):
                    variance = grid[0, i] * roots1[m, j] + grid[1, i] * roots2[m, j]
                    precision[kept, j] = 1.0 / (df * variance)
                kept += 1
        kept_forms = forms[: groups * kept].reshape(groups, kept)
        drop, tolerance = full(drops[m]), full(_TOLERANCE)
        for used in range(_BLOCK, points + 1, _BLOCK):
            for g in range(groups):
                rows = rows_from(used - _BLOCK + g * LANES, points)
                picked = _pick((take(net, (0, rows)) ^ shifts[m, 0]) + 0.5, chances)
                a, b = take(grid, (0, picked)), take(grid, (1, picked))
                factors[g] = take(weights, (picked,)) / take(chances, (picked,))
                lengths[g] = full(0.0)
                for j in range(dim):
                    cell = (take(net, (j + 1, rows)) ^ shifts[m, j + 1]) >> _COARSE
                    square = take(quantiles, (cell,))
                    lengths[g] += square
                    squares[j] = square * (a * roots1[m, j] + b * roots2[m, j])
                for i in range(kept):
                    kept_forms[g, i] = quadratic_form(precision, i, squares)
                multiples[g] = inner_multiple(kept_forms[g], near[2], df)
            cross(multiples, kept_forms, near, power, in_logs, drop, tolerance, slopes[:kept])
            for g in range(groups):
                rows = rows_from(used - _BLOCK + g * LANES, points)
                put(values, (rows,), factors[g] * _tail(multiples[g] * lengths[g], table))
            if used & (used - 1) == 0:
                out[0, m], settled = _settled(values, used, alphas, inflation)
                if used == _BLOCK:
                    out[1, m] = out[0, m]
                if settled:
                    break


@jit.inlined
def _pick(points: Lanes, chances: Array) -> Lanes:
    """The component that each point picks."""
    uniform, picked, running = points * 0.5**NET_BITS, full(0), 0.0
    for i in range(len(chances) - 1):
        running += chances[i]
        picked = where(uniform > running, i + 1, picked)
    return picked
