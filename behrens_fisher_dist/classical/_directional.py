"""Confidence regions of the tests whose critical value depends on the direction."""

import dataclasses
import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from .._core import Array, Values, record
from ..distribution import shares
from ..inference import StarRegion, log_ball_volume
from ._fibres import share_shadow
from ._formulas import LAWS, Problems, pvalues


@record
class DirectionalRegion(StarRegion):
    """The differences that Yao's test, or Oyeyemi and Adebayo's, does not reject."""

    _problem: Problems
    _method: str

    def _holds(self, points: Array) -> Values:
        z = np.clip(self._form.whiten(points - self.center), -1e150, 1e150)
        return pvalues(self._method, dataclasses.replace(self._problem, z=z)) >= 1 - self.prob

    def _radius(self, directions: Array) -> Array:
        problems = dataclasses.replace(self._problem, z=directions)
        critical = LAWS[self._method](problems).isf(1 - self.prob)
        return np.asarray(np.sqrt(critical / (directions**2).sum(axis=-1)))

    def _support(self, slopes: Array) -> Array:
        """The critical value depends on the unit vector e through Σλⱼeⱼ² alone. With that fixed,
        c′e is largest at eⱼ ∝ cⱼ/(a + b·λⱼ), which leaves a search over one number.
        """
        roots = self._form.roots1
        if np.ptp(roots) < 1e-14:
            return self._radius(slopes)
        above, below = (roots - roots.min()) / np.ptp(roots), (roots.max() - roots) / np.ptp(roots)

        def extent(slope: Array, s: Array) -> Array:
            # The floor lets the search turn towards an end axis on which the slope is zero.
            divisors = np.outer(np.exp(s), above) + np.outer(1 / np.exp(s), below)
            rays = np.maximum(slope, 1e-10) / divisors
            return np.asarray(self._radius(rays) * (rays @ slope))

        return np.array([_largest(partial(extent, slope)) for slope in np.abs(slopes)])

    def _shadow_radius(self, plane: Array, directions: Array) -> Array:
        return share_shadow(self._radius, self._form.roots1, plane, directions)

    def _log_size(self) -> tuple[float, float]:
        """From the mean of radiusᵏ over directions."""
        p = self._problem
        powers = partial(log_radius_powers, self._method, p, 1 - self.prob)
        mean, error = shares.log_mean(powers, p.roots1, p.roots2)
        return log_ball_volume(self.dim) + mean, error

    def _convex(self) -> bool:
        # A polar curve is convex where h + h″ ≥ 0, with h the reciprocal of the radius.
        step = math.pi / 2 / 4096
        angles = step * np.arange(-1, 4098)
        h = 1 / self._radius(np.column_stack([np.cos(angles), np.sin(angles)]))
        return bool((1 + np.diff(h, 2) / step**2 / h[1:-1]).min() > -1e-6)

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        return f"confidence region ({self._method})", []


def log_radius_powers(method: str, p: Problems, alpha: float, logits: Array) -> Array:
    """The log of radiusᵏ along directions in which group 1's share has these logits."""
    first, second = (np.outer(special.expit(x), np.ones(p.dim)) for x in (logits, -logits))
    along = dataclasses.replace(p, roots1=first, roots2=second, z=np.ones_like(first))
    return np.asarray(p.dim / 2 * np.log(LAWS[method](along).isf(alpha)))


def _largest(function: Callable[[Array], Array]) -> float:
    """The global maximum of a smooth function of one number, by a grid and zooming on its peaks."""
    grid = np.linspace(-24, 24, 481)
    values = function(grid)
    padded = np.pad(values, 1)
    peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    best = values.max()
    for peak in peaks[np.argsort(-values[peaks])][:3]:
        centre, width = grid[peak], 0.1
        for _ in range(6):
            near = centre + width * np.linspace(-1, 1, 17)
            found = function(near)
            centre, width, best = near[found.argmax()], width / 8, max(best, found.max())
    return float(best)
