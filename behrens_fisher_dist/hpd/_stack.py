"""Contour probabilities for a stack of posteriors with the same df."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core import Array, Values
from ..distribution import Mixture, Stack
from ._monte_carlo import sampled_drops
from ._splines import plane_spline, sphere_spline, spline_tolerance
from ._surrogate import screened


class Scores(NamedTuple):
    """Two estimates of each replicate's contour probability or p-value.

    `sharp` has been refined near the levels asked for. `plain` has not, so its errors do not depend
    on those levels, and the calibration curve is drawn from it.
    """

    sharp: Array
    plain: Array


@dataclass(frozen=True, eq=False)
class Posteriors(Stack):
    """`spherical` says that each posterior's roots are all equal."""

    spherical: bool

    def outside(self, z: Array, alphas: Array, replicates: int, rng: np.random.Generator) -> Scores:
        """The contour probability of z[m] under posterior m.

        Near the levels `alphas` it is sharp enough for a study of `replicates` in all.
        """
        dim = z.shape[1]
        tolerance = spline_tolerance(replicates)
        if self.spherical:
            spline = sphere_spline(self.df1, self.df2, dim, tolerance, self.tilted)
            found = spline.outside(
                self.roots1[:, :1], self.roots2[:, :1], np.einsum("mj,mj->m", z, z)
            )
            return Scores(found, found)
        drops, log_sums = self.drops(z)
        if dim == 2:
            found = plane_spline(self.df1, self.df2, tolerance).outside(
                self.roots1, self.roots2, drops
            )
            return Scores(found, found)

        def by_rays(rows: Values) -> Array:
            some = Stack(self.roots1[rows], self.roots2[rows], self.log_det[rows], *dfs)
            return some.ray_masses(log_sums[rows] - drops[rows], alphas, replicates, rng)

        dfs = self.df1, self.df2
        return Scores(*screened(self, drops, log_sums, alphas, by_rays))

    def outside_by_sampling(self, z: Array, draws: int, rng: np.random.Generator) -> Scores:
        """The same by the paper's method: the share of posterior draws no denser than z[m]."""
        found = np.empty(len(z))
        for m, point in enumerate(z):
            mixture = Mixture(
                self.roots1[m], self.roots2[m], self.df1, self.df2, 7.0, tilted=self.tilted
            )
            found[m] = np.mean(sampled_drops(mixture, draws, rng) >= mixture.drops(point[None]))
        return Scores(found, found)
