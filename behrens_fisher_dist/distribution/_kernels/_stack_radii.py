"""Squared radii of contours, for many laws at once, as `_stack_density.py` sets them out.

The last step of `cross` starts within `tolerance` in log f, and so ends below the square of that.
"""

import numpy as np

from ..._core import Array, jit
from ..._lanes import (
    LANES,
    Lanes,
    full,
    log1p,
    maximum,
    minimum,
    put,
    rows_from,
    scratch,
    take,
    where,
)
from ._density import InLogs, cross, log_sum
from ._stack_density import component, load_roots, load_squares, set_heights

_RAYS = 64


@jit.subroutine
def _extreme_axes(roots: Lanes, grid: Array, df: float, ends: Lanes) -> None:
    """The forms at |z| = 1 on the axes that have the least root of either group: (2, nodes).

    A precision is convex in the root, so the densest and thinnest ways out are along these.
    """
    for side in range(2):
        first, second, least = roots[0, 0], roots[1, 0], roots[side, 0]
        for j in range(roots.shape[1]):
            less, least = roots[side, j] < least, minimum(roots[side, j], least)
            first, second = where(less, roots[0, j], first), where(less, roots[1, j], second)
        for i in range(grid.shape[1]):
            ends[side, i] = (1 / df) / (grid[0, i] * first + grid[1, i] * second)


@jit.kernel
def diagonal_radii(
    roots1: Array,
    roots2: Array,
    z: Array,
    grid: Array,
    df: float,
    tolerance: float,
    in_logs: InLogs,
    out: Array,
) -> None:
    """Measure the contour through each point z[r, m] under law m.

    out[0, m, r] is the |z|² at which it crosses the diagonal, where all zⱼ² are equal. log f is
    convex in the zⱼ², so its tangent there bounds an ellipsoid inside the contour: out[1, m, r] is
    the least |z|² on that. out[2, m, r] is the contour's drop.
    """
    (points, count, dim), nodes = z.shape, grid.shape[1]
    roots, squares, radius, power = scratch(2, dim), scratch(dim), scratch(1), (df + dim) / 2
    heights, ends, diagonal = scratch(2, nodes), scratch(2, nodes), scratch(1, nodes)
    logs, slopes = scratch(nodes), scratch(nodes)
    for start in range(0, count, LANES):
        rows = rows_from(start, count)
        load_roots(roots1, roots2, rows, roots)
        for j in range(dim):
            squares[j] = full(1 / (dim * df))
        set_heights(roots, squares, grid, heights, diagonal[0])
        _extreme_axes(roots, grid, df, ends)
        for r in range(points):
            load_squares(z[r], rows, df, squares)
            for i in range(nodes):
                logs[i] = heights[1, i] - power * log1p(component(roots, squares, grid, i)[1])
            drop = -log_sum(logs)[0]
            radius[0] = full(0.0)
            for j in range(dim):
                radius[0] += df * squares[j]
            cross(radius, diagonal, heights, power, in_logs, drop, tolerance + 1e-12 * drop, slopes)
            along = first = last = full(0.0)
            for i in range(nodes):
                share = slopes[i] / diagonal[0, i]
                along, first = along + slopes[i], first + share * ends[0, i]
                last += share * ends[1, i]
            put(out, (0, rows, r), radius[0])
            put(out, (1, rows, r), radius[0] * along / maximum(first, last))
            put(out, (2, rows, r), drop)


@jit.kernel
def least_radii(
    roots1: Array,
    roots2: Array,
    drops: Array,
    grid: Array,
    df: float,
    tolerance: float,
    in_logs: InLogs,
    out: Array,
) -> None:
    """The least |z|² on the contour at drops[m], from rays between the two extreme axes."""
    (count, dim), nodes = roots1.shape, grid.shape[1]
    roots, radius, power = scratch(2, dim), scratch(1), (df + dim) / 2
    heights, ends = scratch(2, nodes), scratch(2, nodes)
    forms, slopes = scratch(1, nodes), scratch(nodes)
    for start in range(0, count, LANES):
        rows = rows_from(start, count)
        load_roots(roots1, roots2, rows, roots)
        set_heights(roots, roots[0], grid, heights, slopes)  # any point will do
        drop = minimum(maximum(take(drops, (rows,)), 1e-12), 500.0 * power)
        _extreme_axes(roots, grid, df, ends)
        radius[0], least = full(0.0), full(np.inf)
        for ray in range(_RAYS):
            share = ray / (_RAYS - 1)
            for i in range(nodes):
                forms[0, i] = (1 - share) * ends[0, i] + share * ends[1, i]
            cross(radius, forms, heights, power, in_logs, drop, full(tolerance), slopes)
            least = minimum(radius[0], least)
        put(out, (rows,), least)
