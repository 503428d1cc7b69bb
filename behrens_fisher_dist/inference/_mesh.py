"""A closed mesh on the edge of a star-shaped set in space that is even in every coordinate.

One octant is a grid of meridians and parallels, whose lines are split until the mesh is close to
the edge along every ray. The arms lie along the axes, so the first corners are their tips.
"""

import itertools
import warnings

import numpy as np

from .._core import AccuracyWarning, Array
from ._outline import Radius

_MOST_POINTS, _MOST_WORK = 120_000, 1_500_000  # of one octant: in one grid, and in all


def mesh(radius: Radius, pole: int, tolerance: float) -> tuple[Array, Array]:
    """Vertices, (m, 3), and triangles, (t, 3), that are anticlockwise from outside.

    The grid's edges stray by about `tolerance` of the radius at most. The meridians meet on the
    axis `pole`.
    """

    def onto(points: Array) -> Array:
        return points * radius(points.reshape(-1, 3)).reshape(*points.shape[:-1], 1)

    def stray(one: Array, other: Array) -> Array:
        """At two points, since a chord across an inflection can have its middle on the edge."""
        points = np.array([2 * one + other, one + 2 * other]) / 3
        scale = radius(points.reshape(-1, 3)).reshape(points.shape[:-1])
        return np.asarray(np.abs(scale - 1).max(axis=0))

    top, *ends = onto(np.roll(np.eye(3), -pole, axis=0))
    equator, heights = np.array(ends), np.eye(2)  # a parallel is so much equator, and so much top
    work = 0
    while True:
        grid = onto(equator[:, None] * heights[:, :1] + top * heights[:, 1:])
        around, up = stray(grid[:-1], grid[1:]), stray(grid[:, :-1], grid[:, 1:])
        rising, falling = stray(grid[:-1, :-1], grid[1:, 1:]), stray(grid[1:, :-1], grid[:-1, 1:])
        # A cell's diagonal may stray twice as far. Beyond that, its worse pair of sides is split.
        cells = np.minimum(rising, falling) / 2
        around, up = np.maximum(around[:, :-1], around[:, 1:]), np.maximum(up[:-1], up[1:])
        wide = np.maximum(around, np.where(around >= up, cells, 0)).max(axis=1) > tolerance
        tall = np.maximum(up, np.where(around < up, cells, 0)).max(axis=0) > tolerance
        if not (wide.any() or tall.any()):
            break
        size = (len(equator) + wide.sum()) * (len(heights) + tall.sum())
        work += size
        if size > _MOST_POINTS or work > _MOST_WORK:
            message = "this region's arms are too thin for the mesh, whose volume may be far off"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
            break
        equator, heights = onto(_split(equator, wide)), _split(heights, tall)
    return _mirrored(grid.reshape(-1, 3), _triangles(rising <= falling))


def _split(points: Array, chosen: Array) -> Array:
    at = np.flatnonzero(chosen)
    return np.insert(points, at + 1, (points[at] + points[at + 1]) / 2, axis=0)


def _triangles(rising: Array) -> Array:
    """Two a cell, on either side of its better diagonal. The top parallel is a single point."""
    meridians, parallels = np.add(rising.shape, 1)
    index = np.arange(meridians * parallels).reshape(meridians, parallels)
    index[:, -1] = index[0, -1]
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    pairs = np.where(rising, [[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]])
    triangles = np.moveaxis(pairs, 1, -1).reshape(-1, 3)
    return np.asarray(triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])


def _mirrored(points: Array, triangles: Array) -> tuple[Array, Array]:
    """All eight octants. A point on a mirror is its own image, which joins them."""
    flips = np.array(list(itertools.product((0, 1), repeat=3)))
    octants = (flips[:, None] * (points != 0)) @ [4, 2, 1]
    labels = octants * len(points) + np.arange(len(points))
    # An odd number of mirrors reverses the triangles.
    turned = [triangles[:, ::-1] if flip.sum() % 2 else triangles for flip in flips]
    each = [octant[corners] for octant, corners in zip(labels, turned, strict=True)]
    used, faces = np.unique(np.vstack(each), return_inverse=True)
    images = (1 - 2 * flips[:, None]) * points
    return images.reshape(-1, 3)[used], faces.reshape(-1, 3)
