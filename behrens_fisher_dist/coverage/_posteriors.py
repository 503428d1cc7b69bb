"""Densities, draws and contour probabilities for a stack of posteriors with the same df."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from .._types import Array
from ..distribution._draws import draw_canonical
from ..distribution._kernels import BLOCK
from ..distribution._mixing import log_t_peak, total_df
from ..distribution._mixture import Mixture, common_grid
from ..distribution._sobol_points import sobol_uniforms, squared_directions
from ..distribution._t_radius import t_radius_tail
from ..hpd._monte_carlo import sampled_drops
from ..hpd._rule import first_drop
from ._density_kernels import many_drops, plane_drops
from ._outside_kernel import many_outsides
from ._splines import plane_spline, sphere_spline, spline_tolerance

_POOL = 2**14


class Scores(NamedTuple):
    """Two estimates of each replicate's contour probability or p-value.

    `sharp` has been refined near the levels asked for. `plain` has not, so its errors do not depend
    on those levels, and the calibration curve is drawn from it.
    """

    sharp: Array
    plain: Array


class Posteriors(NamedTuple):
    """Canonical roots, (m, k), and log |det B|, (m,)."""

    roots1: Array
    roots2: Array
    log_det: Array
    df1: float
    df2: float
    spherical: bool

    def outside(self, z: Array, alphas: Array, replicates: int, rng: np.random.Generator) -> Scores:
        """The contour probability of z[m] under posterior m.

        Near the levels alphas[m] it is sharp enough for a study of `replicates` in all.
        """
        count, dim = z.shape
        tolerance = spline_tolerance(replicates)
        if self.spherical:
            spline = sphere_spline(self.df1, self.df2, dim, tolerance)
            found = spline.outside(
                self.roots1[:, :1], self.roots2[:, :1], np.einsum("mj,mj->m", z, z)
            )
            return Scores(found, found)
        drops, log_sums = self._drops(z)
        if dim == 2:
            found = plane_spline(self.df1, self.df2, tolerance).outside(
                self.roots1, self.roots2, drops
            )
            return Scores(found, found)

        pool = sobol_uniforms(dim + 1, _POOL, rng)
        pool[:, 1:] = squared_directions(pool[:, 1:])
        starts = np.asarray(rng.integers(_POOL // BLOCK, size=count) * BLOCK)
        bounds = np.array(np.broadcast_to(alphas, (count, alphas.shape[-1])), order="C")
        grid, df = _mass_grid(self.df1, self.df2, dim), total_df(self.df1, self.df2)
        out = np.empty((2, count))
        table = _tail_table(df, dim)
        many_outsides(
            self.roots1, self.roots2, log_sums - drops, bounds, grid, df, table, pool, starts, out
        )
        return Scores(*np.minimum(out, 1.0))

    def outside_by_sampling(self, z: Array, draws: int, rng: np.random.Generator) -> Scores:
        """The same by the paper's method: the share of posterior draws no denser than z[m]."""
        found = np.empty(len(z))
        for m, point in enumerate(z):
            mixture = Mixture(self.roots1[m], self.roots2[m], self.df1, self.df2, 7.0)
            found[m] = np.mean(sampled_drops(mixture, draws, rng) >= mixture.drops(point[None]))
        return Scores(found, found)

    def draw(self, rng: np.random.Generator) -> Array:
        """One z from each posterior."""
        return draw_canonical(self, len(self.roots1), rng)

    def log_density(self, z: Array) -> Array:
        drops, log_sums = self._drops(z)
        peak = log_t_peak(total_df(self.df1, self.df2), z.shape[1])
        return np.asarray(peak + log_sums - drops - self.log_det)

    def _drops(self, z: Array) -> Array:
        out, grid = np.empty((2, len(z))), _density_grid(self.df1, self.df2, z.shape[1])
        density = plane_drops if z.shape[1] == 2 else many_drops
        density(self.roots1, self.roots2, z, grid, total_df(self.df1, self.df2), out)
        return out


@lru_cache(maxsize=64)
def _mass_grid(df1: float, df2: float, dim: int) -> Array:
    """Nodes for the mass outside a contour, which the rest could change by 1e-7 at most."""
    return np.array(common_grid(df1, df2, dim, digits=5.0, depth=-math.log(1e-7)))


@lru_cache(maxsize=64)
def _density_grid(df1: float, df2: float, dim: int) -> Array:
    """Nodes for the density at the true difference, out to a study's deepest contour.

    That point is no posterior draw, and components of negligible weight can dominate there.
    """
    depth = first_drop(1 - 1e-5, dim, min(df1, df2)) + 6
    grid = np.array(common_grid(df1, df2, dim, digits=7.0, depth=depth))
    return np.ascontiguousarray(grid[:, grid[:2].max(axis=0) < 1e130])


@lru_cache(maxsize=64)
def _tail_table(df: float, dim: int) -> Array:
    """The tail of a component's squared radius on a grid of logs, as the kernel reads it."""
    low = math.log(special.chdtri(dim, 1 - 1e-9)) - 2 - 10 / df
    high = math.log(special.chdtri(dim, 1e-12)) + 60 / df
    logs = np.linspace(low, min(high, 600), 2**14)
    tails = t_radius_tail(np.exp(logs), dim, df)
    return np.concatenate([[low, 1 / (logs[1] - logs[0])], np.maximum(tails, 1e-30)])
