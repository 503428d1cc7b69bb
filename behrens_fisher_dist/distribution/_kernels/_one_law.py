"""The kernels of one law, whose lanes are points or rays. `_density.py` has the notation."""

import numpy as np

from ..._core import Array, jit
from ..._lanes import LANES, full, put, rows_from, scratch, take, where
from ._density import InLogs, cross, drop_at, inner_multiple, quadratic_form

# Beyond this |z|, squares could overflow.
FAR = 1e100


@jit.kernel
def point_drops(
    points: Array,
    loc: Array,
    inverse: Array,
    precision: Array,
    heights: Array,
    df: float,
    in_logs: InLogs,
    out: Array,
) -> None:
    """The drop at z = inverse·(x − loc) for each row x; NaN where z is huge or not finite."""
    count, (nodes, dim) = len(points), precision.shape
    offsets, squares, logs = scratch(dim), scratch(dim), scratch(nodes)
    for start in range(0, count, LANES):
        rows, length = rows_from(start, count), full(0.0)
        for j in range(dim):
            offsets[j] = take(points, (rows, j)) - loc[j]
        for j in range(dim):
            z = quadratic_form(inverse, j, offsets)
            squares[j], length = z * z * (1 / df), length + z * z
        drop = drop_at(squares, precision, heights, (df + dim) / 2, in_logs, logs)
        put(out, (rows,), where(length < FAR * FAR, drop, np.nan))


@jit.kernel
def ray_crossings(
    rays: Array,
    precision: Array,
    heights: Array,
    df: float,
    in_logs: InLogs,
    drops: Array,
    radii: Array,
    out: Array,
) -> None:
    """out[0, d, m] is the multiple of the squares rays[m] at which the drop is drops[d].

    out[1, d, m] is its derivative in the drop. radii[d] is as in `inner_multiple`.
    """
    count, (nodes, dim) = len(rays), precision.shape
    power = (df + dim) / 2
    squares, multiples, forms, slopes = scratch(dim), scratch(1), scratch(1, nodes), scratch(nodes)
    for start in range(0, count, LANES):
        rows = rows_from(start, count)
        for j in range(dim):
            squares[j] = take(rays, (rows, j)) * (1 / df)
        for i in range(nodes):
            forms[0, i] = quadratic_form(precision, i, squares)
        for d in range(len(drops)):
            multiples[0] = inner_multiple(forms[0], radii[d], df)
            drop, tolerance = full(drops[d]), full(1e-7 + 1e-14 * drops[d])
            rate = cross(multiples, forms, heights, power, in_logs, drop, tolerance, slopes)
            put(out, (0, d, rows), multiples[0])
            put(out, (1, d, rows), rate)
