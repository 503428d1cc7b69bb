"""Finding the pairs whose regions miss each joint draw of the groups' means.

Most differences lie well inside their regions or well outside, which two ellipsoids show without
computing any density.
"""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from .._core import Array, Values, jit
from .._lanes import LANES, Lanes, any_of, put, rows_from, scratch, take, where
from ..distribution import Nodes, drop_at, quadratic_form, standard_form
from ._exact._region import ExactRegion

_MARGIN = 1.001  # by which each ellipsoid is moved away from the contour, for its error

Pair: TypeAlias = tuple[int, int]


def boundary_drop(region: ExactRegion) -> float:
    return standard_form(region.distribution).log_peak - region.log_threshold


class Boundaries:
    """The pairs' regions about their centres, as the arrays that the kernel takes."""

    def __init__(self, regions: Mapping[Pair, ExactRegion]) -> None:
        laws = [standard_form(region.distribution) for region in regions.values()]
        drops = np.array([boundary_drop(region) for region in regions.values()])
        mixtures = [law.mixture.nodes(drop) for law, drop in zip(laws, drops, strict=True)]
        sizes, dim = np.array([len(nodes.precision) for nodes in mixtures]), len(laws[0].loc)
        precision = np.zeros((len(laws), max(sizes), dim))
        heights = np.zeros((len(laws), 2, max(sizes)))
        for p, nodes in enumerate(mixtures):
            precision[p, : sizes[p]] = nodes.precision / nodes.df
            heights[p, :, : sizes[p]] = nodes.heights
        pairs = np.array(list(regions))
        # How often each group is in each pair: (groups, pairs).
        self._members = (np.arange(pairs.max() + 1)[:, None, None] == pairs).sum(axis=2)
        self._arrays = (
            pairs,
            np.array([law.form.inverse for law in laws], order="C"),
            np.array([_ellipsoids(*both) for both in zip(mixtures, drops, strict=True)]),
            sizes,
            precision,
            heights,
            np.array([nodes.power for nodes in mixtures]),
            drops,
        )

    def misses(self, means: Array, chosen: Values) -> Values:
        """Whether the chosen pairs' regions miss draws of `means`, (groups, k, n): (chosen, n)."""
        missed = np.zeros((len(chosen), means.shape[2]), np.int8)
        _find_misses(means, chosen, *self._arrays, missed)
        return missed

    def other_misses(self, background: Array, changes: Mapping[Pair, Array]) -> list[Values]:
        """For each pair, how many others miss once its two means in `background` are changed.

        Only the pairs that share a group with it need be tried again.
        """
        members, counts = self._members, []
        before = self.misses(background, np.arange(members.shape[1]))
        total, means = before.sum(axis=0, dtype=np.int32), background.copy()
        for (a, b), changed in changes.items():
            common = members[a] + members[b]
            means[[a, b]] = changed
            after = self.misses(means, np.flatnonzero(common == 1))
            means[[a, b]] = background[[a, b]]
            counts.append(
                total
                - before[common > 0].sum(axis=0, dtype=np.int32)
                + after.sum(axis=0, dtype=np.int32)
            )
        return counts


def _ellipsoids(nodes: Nodes, drop: float) -> Array:
    """The w of two ellipsoids Σ wⱼzⱼ² ≤ 1: one inside the contour, and one around it.

    The density is convex in the zⱼ², so they are a tangent there, and the chord between the axes.
    """
    dim = nodes.precision.shape[1]
    radii, _ = nodes.crossings(np.vstack([np.ones(dim), np.eye(dim)]), drop)
    shares, rates = nodes.shares(np.full((1, dim), radii[0]))
    slopes = (shares * rates)[0] @ nodes.precision
    return np.array([_MARGIN * slopes / (slopes.sum() * radii[0]), 1 / (_MARGIN * radii[1:])])


@jit.inlined
def _square(inverse: Array, difference: Lanes, squares: Lanes) -> None:
    for j in range(len(squares)):
        z = quadratic_form(inverse, j, difference)
        squares[j] = z * z


@jit.kernel
def _find_misses(
    means: Array,
    chosen: Values,
    pairs: Values,
    inverses: Array,
    ellipsoids: Array,
    sizes: Values,
    precision: Array,
    heights: Array,
    powers: Array,
    drops: Array,
    missed: Values,
) -> None:
    groups, dim, count = means.shape
    starts, logs = range(0, count, LANES), scratch(precision.shape[1])
    draws, difference, squares = scratch(groups, len(starts), dim), scratch(dim), scratch(dim)
    values, between = np.empty(count), np.empty(count, np.int64)
    for g in range(groups):
        for i, start in enumerate(starts):
            for j in range(dim):
                draws[g, i, j] = take(means, (g, j, rows_from(start, count)))
    for c, p in enumerate(chosen):
        a, b, inverse, found = pairs[p, 0], pairs[p, 1], inverses[p], 0
        # List the draws that are between the ellipsoids.
        for i, start in enumerate(starts):
            for j in range(dim):
                difference[j] = draws[a, i, j] - draws[b, i, j]
            _square(inverse, difference, squares)
            is_beyond = quadratic_form(ellipsoids[p], 0, squares) > 1.0
            if any_of(is_beyond):
                outer = quadratic_form(ellipsoids[p], 1, squares)
                put(values, (rows_from(start, count),), where(is_beyond, outer, 0.0))
                for n in range(start, min(start + LANES, count)):
                    missed[c, n], between[found] = values[n] > 1.0, n
                    found += (values[n] > 0.0) & (values[n] <= 1.0)
        # Find the density at those.
        for start in range(0, found, LANES):
            rows = take(between, (rows_from(start, found),))
            for j in range(dim):
                difference[j] = take(means, (a, j, rows)) - take(means, (b, j, rows))
            _square(inverse, difference, squares)
            drop = drop_at(squares, precision[p], heights[p], powers[p], True, logs[: sizes[p]])
            put(values, (rows,), drop)
        for n in between[:found]:
            missed[c, n] = values[n] > drops[p]
