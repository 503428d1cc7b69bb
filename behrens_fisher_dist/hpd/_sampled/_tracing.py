"""Outlines, shadows and meshes of a level set, from a lattice of points that are in or out.

The lattice crowds where the draws do, and is refined until it resolves them. Each vertex is then
found on the set's edge, between a node inside and its neighbour outside.
"""

import itertools
import warnings
from typing import NamedTuple

import numpy as np
import scipy  # which loads a sub-package only when it is used

from ..._core import AccuracyWarning, Array
from ._search import LevelSet

_PLANE_NODES, _SHADOW_NODES = (96, 192, 384, 768), (48, 96, 192)  # along a side
_RESOLVED = 0.99  # of the draws inside, in cells with at least two corners inside
_SPECK = 6  # nodes
_NEIGHBOURS = np.array([step for step in itertools.product((-1, 0, 1), repeat=2) if any(step)])


class _Lattice(NamedTuple):
    """A point z for each node, (n, ..., n, k), and whether it is inside. The border never is."""

    points: Array
    inside: Array


def outlines(level: LevelSet, pair: list[int]) -> list[Array]:
    """The closed outlines of the shadow on two variables, the largest first."""
    from contourpy import contour_generator

    points, inside = _lattice(level, pair, _PLANE_NODES if level.dim == 2 else _SHADOW_NODES)
    # Halfway between 0 and 1, each vertex lies at the middle of a side of a cell.
    lines = contour_generator(z=inside.T.astype(float), line_type="Separate").lines(0.5)
    middles = np.vstack(lines)  # type: ignore[arg-type]
    one, other = (tuple(end(middles.round(1)).astype(int).T) for end in (np.floor, np.ceil))
    first_inside = inside[one][:, None]
    within = np.where(first_inside, points[one], points[other])
    beyond = np.where(first_inside, points[other], points[one])
    vertices = level.restore(level.edge(within, beyond))[:, pair]
    found = np.split(vertices, np.cumsum([len(line) for line in lines])[:-1])
    for outline in found:
        outline[-1] = outline[0]
    return sorted(found, key=lambda outline: -signed_area(outline / level.scales[pair]))


def signed_area(outline: Array) -> float:
    """Positive if the closed outline is anticlockwise."""
    x, y = (outline - outline[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def resampled(level: LevelSet, outline: Array, count: int) -> Array:
    """An outline of two variables with so many vertices, each moved sideways onto the edge."""
    z = (outline - level.origin) / level.scales
    if count <= len(z):
        return np.asarray(outline[np.linspace(0, len(z) - 1, count).round().astype(int)])
    extra = np.linspace(0, len(z) - 1, count - len(z) + 2)[1:-1]
    sides = extra.astype(int)
    places = np.arange(len(sides)) - np.searchsorted(sides, sides) + 1  # on each side, from 1
    shares = places / (np.bincount(sides)[sides] + 1)
    chords = z[sides + 1] - z[sides]
    new, outwards = z[sides] + shares[:, None] * chords, chords[:, ::-1] * [0.25, -0.25]
    brackets = (level.excess(new - outwards) >= 0) & (level.excess(new + outwards) < 0)
    if brackets.any():
        new[brackets] = level.edge((new - outwards)[brackets], (new + outwards)[brackets])
    return np.insert(outline, sides + 1, level.restore(new), axis=0)


def mesh(level: LevelSet, tolerance: float) -> tuple[Array, Array]:
    """For three variables, vertices and outward triangles, by marching tetrahedra."""
    first = round(1.1 / tolerance**0.5)
    points, inside = _lattice(level, [0, 1, 2], (first, 2 * first, 4 * first))
    count, points, inside = len(inside), points.reshape(-1, 3), inside.ravel()
    paths = np.cumsum([[0, *order] for order in itertools.permutations((1, count, count**2))], 1)
    corners = inside[np.arange(len(inside) - paths.max())[:, None] + np.unique(paths)]
    cells = np.flatnonzero(corners.any(axis=1) & ~corners.all(axis=1))
    solids = (cells[:, None, None] + paths).reshape(-1, 4)
    solids = np.take_along_axis(solids, np.argsort(~inside[solids], axis=1, kind="stable"), 1)
    # With its corners inside first, a tetrahedron is cut across these of its edges.
    cuts = [(1, [0, 0, 0], [1, 2, 3]), (3, [0, 1, 2], [3, 3, 3])]
    cuts += [(2, [0, 0, 1], [2, 3, 3]), (2, [0, 1, 1], [2, 3, 2])]
    held = inside[solids].sum(axis=1)
    within = np.vstack([solids[held == number][:, ends] for number, ends, _ in cuts])
    beyond = np.vstack([solids[held == number][:, ends] for number, _, ends in cuts])

    middles = points[within] + points[beyond]
    normals = np.cross(middles[:, 1] - middles[:, 0], middles[:, 2] - middles[:, 0])
    inwards = np.vecdot(normals, points[beyond[:, 0]] - points[within[:, 0]]) < 0
    edges, triangles = np.unique(within * len(inside) + beyond, return_inverse=True)
    triangles = triangles.reshape(-1, 3)
    triangles[inwards] = triangles[inwards, ::-1]
    vertices = level.edge(points[edges // len(inside)], points[edges % len(inside)])
    return level.restore(vertices), triangles


def _lattice(level: LevelSet, chosen: list[int], counts: tuple[int, ...]) -> _Lattice:
    """A lattice over the chosen variables, sheared to follow a set that is thin and slanted."""
    rows, correlation = np.eye(level.dim)[chosen], level.correlation[np.ix_(chosen, chosen)]
    axes = level.fibre_axes(rows) if level.dim > len(chosen) else None
    if np.linalg.cond(correlation) > 5:
        rows = np.asarray(np.linalg.solve(np.linalg.cholesky(correlation), rows), np.float64)
    extremes = level.farthest(np.vstack([rows, -rows]))
    thinning = (len(level.cloud) + len(extremes)) // 20_000 + 1
    cloud = np.vstack([level.cloud[::thinning], extremes])
    seen, margin = cloud @ rows.T, 0.02
    for count in counts:
        ticks = [_ticks(values, count, margin) for values in seen.T]
        nodes = np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1)
        cells = np.array([np.searchsorted(*each) - 1 for each in zip(ticks, seen.T, strict=True)])
        points = nodes @ _regression(level, rows)
        values = level.excess(points)
        if axes is not None:
            _flood(level, rows, axes, points, values, cloud, cells)
        inside = np.pad((values >= 0)[(slice(1, -1),) * len(rows)], 1)
        overflows, specks = (inside != (values >= 0)).any(), _specks(inside) | _specks(~inside)
        inside ^= specks
        offsets = itertools.product((0, 1), repeat=len(rows))
        corners = np.sum([inside[tuple(cells + np.c_[list(step)])] for step in offsets], axis=0)
        if overflows:
            margin *= 8
        elif np.mean(corners >= 2) >= _RESOLVED and not (specks.any() and count == counts[0]):
            return _Lattice(points, inside)
    message = "parts of this region are too thin to follow, so its outline and area are rough"
    warnings.warn(message, AccuracyWarning, stacklevel=5)
    return _Lattice(points, inside)


def _specks(marked: Array) -> Array:
    """Groups of a few nodes close beside a larger group: where a lattice breaks up a thin tip."""
    labels = scipy.ndimage.label(marked)[0]
    small = marked & (np.bincount(labels.ravel())[labels] <= _SPECK)
    near = small & scipy.ndimage.maximum_filter(marked & ~small, 2 * _SPECK + 1)
    return np.isin(labels, labels[near])


def _ticks(values: Array, count: int, margin: float) -> Array:
    """A blend of even steps and quantiles of the values, which reaches a little beyond them."""
    quantiles = np.quantile(values, np.linspace(0, 1, 101))
    low, width = quantiles[0], np.ptp(quantiles)
    knots = np.r_[low - margin * width, quantiles, low + (1 + margin) * width]
    places = (knots - low) / width + 0.7 * np.r_[0, np.linspace(0, 1, 101), 1]
    return np.interp(np.linspace(places[0], places[-1], count), places, knots)


def _regression(level: LevelSet, rows: Array) -> Array:
    """How z moves, on average in the cloud, with each entry of rows·z: (d, k)."""
    if len(rows) == level.dim:
        return np.asarray(np.linalg.inv(rows).T)
    return np.linalg.solve(rows @ level.correlation @ rows.T, rows @ level.correlation)


def _flood(
    level: LevelSet,
    rows: Array,
    axes: Array,
    points: Array,
    values: Array,
    cloud: Array,
    cells: Array,
) -> None:
    """Move the nodes about a shadow's edge, in place, to the summits of their fibres.

    A node starts from a draw in its cell or from its best neighbour, so the shadow spreads along
    every arm that has a draw in it.
    """
    lifts = np.array([_regression(level, rows), np.linalg.pinv(rows).T])

    def offer(at: tuple[Array, ...], starts: Array) -> Array:
        before = values[at]
        for moved in starts + (points[at] - starts) @ rows.T @ lifts:
            found = level.excess(moved)
            better = found > values[at]
            where = tuple(index[better] for index in at)
            points[where], values[where] = moved[better], found[better]
        return np.asarray(values[at] > before)

    used, first = np.unique(cells, axis=1, return_index=True)
    for step in itertools.product((0, 1), repeat=2):
        at = used + np.c_[list(step)]
        missed = values[tuple(at)] < 0
        if missed.any():
            offer(tuple(at[:, missed]), cloud[first[missed]])

    block = np.ones((3, 3), bool)
    climbed, known = np.zeros((2, *values.shape), bool)
    while ((inside := values >= 0) & ~known).any():
        beside_new = scipy.ndimage.binary_dilation(inside & ~known, block) & ~inside
        if beside_new.any():
            nodes = np.argwhere(beside_new)
            around = (nodes[:, None] + _NEIGHBOURS).clip(0, len(values) - 1)
            best = around[np.arange(len(nodes)), values[around[..., 0], around[..., 1]].argmax(1)]
            climbed[beside_new] &= ~offer(tuple(nodes.T), points[tuple(best.T)])
        rim = scipy.ndimage.binary_dilation(inside) & ~scipy.ndimage.binary_erosion(inside)
        at = rim & ~climbed
        points[at], values[at] = level.climb(points[at], values[at], axes)
        climbed, known = climbed | at, inside
