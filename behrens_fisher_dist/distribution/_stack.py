"""Many distributions with the same df, each asked about one point, as simulations need."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy import special

from .._core import Array, Values
from . import _sobol_points as sobol
from ._draws import draw_canonical
from ._kernels._density import needs_logs
from ._kernels._stack_density import many_drops, plane_drops
from ._kernels._stack_outside import NET_BITS, SQUARE_BITS, many_components, many_outsides
from ._kernels._stack_radii import diagonal_radii, least_radii
from ._mixing import log_t_peak, total_df
from ._mixture import common_grid
from ._t_radius import first_drop, t_radius_tail

_MOST_RAYS = 2**14


@dataclass(frozen=True, eq=False)
class Stack:
    """Canonical roots, (m, k), and log |det B|, (m,)."""

    roots1: Array
    roots2: Array
    log_det: Array
    df1: float
    df2: float
    tilted: bool = field(default=False, kw_only=True)  # as for a `Mixture`

    def draw(self, rng: np.random.Generator) -> Array:
        """One z from each posterior."""
        return draw_canonical(self, len(self.roots1), rng)

    def log_density(self, z: Array) -> Array:
        """The log density of law m at z[m], per unit of the original variables."""
        if self.tilted:
            return np.asarray(np.logaddexp(*(part.log_density(at) for part, at in self._parts(z))))
        drops, log_sums = self.drops(z)
        peak = log_t_peak(total_df(self.df1, self.df2), z.shape[1])
        return np.asarray(peak + log_sums - drops - self.log_det)

    def _parts(self, z: Array) -> Iterator[tuple["Stack", Array]]:
        """The two laws that a tilted one mixes, each times its share, and z in their own terms."""
        for gain1, gain2, share in ((0, 2, self.roots1[:, 0]), (2, 0, self.roots2[:, 0])):
            df1, df2 = self.df1 + gain1, self.df2 + gain2
            first, second = self.roots1 * (self.df1 / df1), self.roots2 * (self.df2 / df2)
            total = first + second
            log_det = self.log_det + np.log(total).sum(axis=1) / 2 - np.log(share + 1e-300)
            yield Stack(first / total, second / total, log_det, df1, df2), z / np.sqrt(total)

    def drops(self, z: Array) -> Array:
        """The drop at z[m] under law m, and the log of the sum that gives its peak: (2, m)."""
        out, grid = np.empty((2, len(z))), _density_grid(self.df1, self.df2, z.shape[1])
        df = total_df(self.df1, self.df2)
        if z.shape[1] == 2:
            plane_drops(self.roots1, self.roots2, z, grid, df, needs_logs(df / 2 + 1, 0), out)
        else:
            many_drops(self.roots1, self.roots2, z, grid, df, out)
        return out

    def ray_masses(
        self, levels: Array, alphas: Array, replicates: int, rng: np.random.Generator
    ) -> Array:
        """Two estimates of the mass outside each contour, (2, m), as `many_outsides` gives them.

        A level is the log of Σ weight·kernel/√|variance|, whichever nodes are kept. Near the
        `alphas` the first estimate is sharp enough for a study of `replicates` in all.
        """
        (count, dim), roots = self.roots1.shape, (self.roots1, self.roots2)
        grid, df = _mass_grid(self.df1, self.df2, dim), total_df(self.df1, self.df2)
        table, drops = _tail_table(df, dim), np.empty(count)
        components = np.empty((count, 4, grid.shape[1]))
        many_components(*roots, levels, grid, df, table, drops, components)
        shifts, out = rng.integers(2**NET_BITS, size=(count, dim + 1)), np.empty((2, count))
        # The kernel multiplies its errors by this, so that a larger study takes more rays.
        inflation = math.sqrt(math.sqrt(max(replicates / 1e6, 1.0)))
        laws, rays = (*roots, components, drops), (*_net(dim), shifts)
        in_logs = needs_logs((df + dim) / 2, drops.max(initial=0))
        many_outsides(*laws, alphas, inflation, grid, df, in_logs, table, *rays, out)
        return np.minimum(out, 1.0)


class Radii:
    """Squared radii of contours, for laws with these df and shapes scales[i]·diag(rootsᵢ).

    They are right to about `digits` digits, for contours that leave out at least `tail`.
    """

    def __init__(
        self, dfs: Sequence[float], scales: Sequence[float], dim: int, digits: float, tail: float
    ) -> None:
        grid = _density_grid(dfs[0], dfs[1], dim, digits, tail) * np.array([*scales, 1.0])[:, None]
        df = total_df(*dfs)
        self._law, self._power = (grid, df, 10 ** (-digits / 2)), (df + dim) / 2
        self._narrowest = df * grid[:2].min()

    def diagonal(self, roots1: Array, roots2: Array, z: Array) -> Array:
        """For the points z, (m, r, k), the three measures of `diagonal_radii`: (3, m, r)."""
        out = np.empty((3, *z.shape[:2]))
        # No term falls faster than the narrowest component's could.
        farthest = np.einsum("mrj,mrj->mr", z, z).max(initial=0)
        in_logs = needs_logs(self._power, self._power * np.log1p(farthest / self._narrowest))
        points = np.ascontiguousarray(z.swapaxes(0, 1))
        diagonal_radii(roots1, roots2, points, *self._law, in_logs, out)
        return out

    def least(self, roots1: Array, roots2: Array, drops: Array) -> Array:
        """The least |z|² on each contour, (m,)."""
        out, in_logs = np.empty(len(drops)), needs_logs(self._power, drops.max(initial=0))
        least_radii(roots1, roots2, drops, *self._law, in_logs, out)
        return out


@lru_cache(maxsize=64)
def _mass_grid(df1: float, df2: float, dim: int) -> Array:
    """Nodes for the mass outside a contour, which the rest could change by 1e-7 at most."""
    return np.array(common_grid(df1, df2, dim, digits=5.0, depth=-math.log(1e-7)))


@lru_cache(maxsize=64)
def _density_grid(
    df1: float, df2: float, dim: int, digits: float = 7.0, tail: float = 1e-5
) -> Array:
    """Nodes for the density at the true difference, out to a study's deepest contour.

    That point is no posterior draw, and components of negligible weight can dominate there.
    """
    depth = first_drop(1 - tail, dim, min(df1, df2)) + 6
    grid = np.array(common_grid(df1, df2, dim, digits, depth=depth))
    return np.ascontiguousarray(grid[:, grid[:2].max(axis=0) < 1e130])


@lru_cache(maxsize=64)
def _tail_table(df: float, dim: int) -> Array:
    """The tail of a component's squared radius on a grid of logs, as the kernel reads it."""
    low = math.log(special.chdtri(dim, 1 - 1e-9)) - 2 - 10 / df
    high = math.log(special.chdtri(dim, 1e-12)) + 60 / df
    logs = np.linspace(low, min(high, 600), 2**14)
    tails = t_radius_tail(np.exp(logs), dim, df)
    return np.concatenate([[low, 1 / (logs[1] - logs[0])], np.maximum(tails, 1e-30)])


@lru_cache(maxsize=8)
def _net(dim: int) -> tuple[Values, Array]:
    """Sobol points as integers, (k + 1, points), and evenly spaced quantiles of χ²(1)."""
    uniform = sobol.sobol_uniforms(dim + 1, _MOST_RAYS, np.random.default_rng(0))
    squares = special.ndtri((np.arange(2**SQUARE_BITS) + 0.5) / 2 ** (SQUARE_BITS + 1)) ** 2
    return np.ascontiguousarray(uniform.T * 2**NET_BITS, dtype=np.int64), squares
