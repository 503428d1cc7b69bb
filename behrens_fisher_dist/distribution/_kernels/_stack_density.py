"""The components and densities of many laws with the same df, one law to a lane.

`grid` has the rows a, b and log weight of the mixing law. Component i of a law has the variances
a·roots1 + b·roots2, and roots1 + roots2 = 1. `_density.py` has the rest of the notation.
"""

import numpy as np

from ..._core import Array, jit
from ..._lanes import (
    LANES,
    Lanes,
    any_of,
    exp,
    full,
    inverse_root,
    log,
    log1p,
    maximum,
    minimum,
    put,
    rows_from,
    scratch,
    take,
)
from ._density import InLogs, log_sum, quick_term

_NEGLIGIBLE = 15.0  # in logs


@jit.subroutine
def load_roots(roots1: Array, roots2: Array, rows: Lanes, roots: Lanes) -> None:
    for j in range(roots1.shape[1]):
        roots[0, j], roots[1, j] = take(roots1, (rows, j)), take(roots2, (rows, j))


@jit.subroutine
def load_squares(z: Array, rows: Lanes, df: float, squares: Lanes) -> None:
    """zⱼ²/ν, held to where no sum overflows."""
    for j in range(z.shape[1]):
        value = take(z, (rows, j))
        squares[j] = minimum(1e100, value * value) * (1 / df)


@jit.subroutine
def component(roots: Lanes, squares: Lanes, grid: Array, i: int) -> tuple[Lanes, Lanes]:
    """The log of weight/√|variance|, and Σⱼ squaresⱼ/varianceⱼ.

    That sum is kept as a fraction over the product of the variances. So one log and one division
    serve for as many variances as can be multiplied safely.
    """
    a, b, log_height, form = grid[0, i], grid[1, i], full(grid[2, i]), full(0.0)
    factor = max(a, b, 1 / a, 1 / b)  # no variance is further from 1
    numerator, product, bound = full(0.0), full(1.0), 1.0
    for j in range(len(squares)):
        variance = a * roots[0, j] + b * roots[1, j]
        numerator = numerator * variance + product * squares[j]
        product, bound = product * variance, bound * factor
        if j == len(squares) - 1 or bound * factor > 1e150:
            log_height, form = log_height - 0.5 * log(product), form + numerator / product
            numerator, product, bound = full(0.0), full(1.0), 1.0
    return log_height, form


@jit.subroutine
def set_heights(roots: Lanes, squares: Lanes, grid: Array, heights: Lanes, forms: Lanes) -> Lanes:
    """Fill in `heights`, and the `forms` at `squares`. The result is log Σ weight/√|variance|."""
    for i in range(len(forms)):
        heights[1, i], forms[i] = component(roots, squares, grid, i)
        heights[0, i] = heights[1, i]
    log_total, total = log_sum(heights[0])
    for i in range(len(forms)):
        heights[0, i] *= 1.0 / total
        heights[1, i] -= log_total
    return log_total


@jit.kernel
def many_drops(roots1: Array, roots2: Array, z: Array, grid: Array, df: float, out: Array) -> None:
    """out[0, m] is the drop at z[m] under law m, and out[1, m] is log Σ weight/√|variance|.

    No term exceeds its height, and log heights are concave along the grid. So the nodes are taken
    from the heaviest outwards, until the heights are negligible beside the largest term.
    """
    (count, dim), nodes, centre = z.shape, grid.shape[1], grid[2].argmax()
    roots, squares, heights, terms = scratch(2, dim), scratch(dim), scratch(nodes), scratch(nodes)
    for start in range(0, count, LANES):
        rows, largest, used = rows_from(start, count), full(-np.inf), 0
        load_roots(roots1, roots2, rows, roots)
        load_squares(z, rows, df, squares)
        for first, stop, step in ((centre, nodes, 1), (centre - 1, -1, -1)):
            for i in range(first, stop, step):
                height, form = component(roots, squares, grid, i)
                term = height - (df + dim) / 2 * log1p(form)
                heights[used], terms[used], largest = height, term, maximum(term, largest)
                used += 1
                if not any_of(height > largest - _NEGLIGIBLE):
                    break
        log_total = log_sum(heights[:used])[0]
        put(out, (0, rows), maximum(0.0, log_total - log_sum(terms[:used])[0]))
        put(out, (1, rows), log_total)


@jit.kernel
def plane_drops(
    roots1: Array, roots2: Array, z: Array, grid: Array, df: float, in_logs: InLogs, out: Array
) -> None:
    """`many_drops` for k = 2, where no sum that matters can underflow, so none is kept in logs.

    Here `in_logs` says only that the power is not one that `quick_term` takes.
    """
    roots, squares, weights, power = scratch(2, 2), scratch(2), np.exp(grid[2]), df / 2 + 1
    for start in range(0, len(z), LANES):
        rows, peak, total = rows_from(start, len(z)), full(0.0), full(0.0)
        load_roots(roots1, roots2, rows, roots)
        load_squares(z, rows, df, squares)
        for i in range(len(weights)):
            first = grid[0, i] * roots[0, 0] + grid[1, i] * roots[1, 0]
            second = grid[0, i] * roots[0, 1] + grid[1, i] * roots[1, 1]
            root = inverse_root(first * second)
            form = (squares[0] * second + squares[1] * first) * root * root
            height = weights[i] * root
            peak += height
            if in_logs is None:
                total += quick_term(height, form, power)[0]
            else:
                total += height * exp(-power * log1p(form))
        put(out, (0, rows), maximum(0.0, log(peak) - log(total)))
        put(out, (1, rows), log(peak))
