"""A linear combination whose range over a contour leaves out a given point.

There is one exactly when the point is outside the contour's convex hull. The contour is even in
each zⱼ, so the search stays where the point and the slopes are positive.
"""

import numpy as np

from .._core import Array
from ..distribution import Nodes
from ._geometry import farthest

_MOST_CUTS = 300


def separating_slope(nodes: Nodes, drop: float, point: Array) -> Array | None:
    """A c with c′point above every c′z inside the contour, or None.

    The direction of the point itself is Fisher's discriminant. The normal where its ray crosses the
    contour serves for any convex one. After those, each failure gives a point of the hull, and the
    next slope is the one that best separates those found so far.
    """
    target = np.abs(point) / np.abs(point).max()
    edge = target**2 * nodes.crossings(target[None] ** 2, drop)[0]
    shares, rates = nodes.shares(edge[None])
    normal = target * ((shares * rates) @ nodes.precision)[0]
    slopes, hull = [target, normal / normal.max()], []
    for _ in range(_MOST_CUTS):
        found = [farthest(nodes, drop, slope) for slope in slopes]
        ratios = [c @ np.abs(point) / (c @ z) for c, z in zip(slopes, found, strict=True)]
        if max(ratios) > 1:
            return np.asarray(slopes[int(np.argmax(ratios))] * np.sign(point))
        hull += found
        slope = _widest_gap(np.abs(point), np.array(hull))
        if slope is None:
            break
        slopes = [slope]
    return None


def _widest_gap(point: Array, hull: Array) -> Array | None:
    """The shortest c ≥ 0 with c′(point − z) ≥ 1 for all rows z, by Lawson and Hanson's method."""
    from scipy.optimize import nnls  # slow to import, and seldom needed

    dim, units = len(point), hull.max(axis=0) + point + 1e-100
    rows = np.block([[(point - hull) / units, np.ones((len(hull), 1))], [np.eye(dim, dim + 1)]])
    last = np.eye(dim + 1)[-1]
    weights, gap = nnls(rows.T, last, maxiter=50 * len(rows))
    slope = np.maximum(weights @ rows[:, :-1], 0) / units
    return np.asarray(slope / slope.max()) if gap > 1e-7 else None
