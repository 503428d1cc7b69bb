"""Contour probabilities of whole families, interpolated from exact values.

For k = 2 a contour probability depends on two roots and a drop, and for a spherical law on one root
and a radius. A spline through a few thousand exact values then gives each replicate's in a fraction
of a microsecond. Every spline is checked against exact values between its knots, and refined until
it agrees.
"""

import itertools
import math
import warnings
from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np
import scipy  # which loads a sub-package only when it is used
from scipy import special

from .._core import AccuracyWarning, Array, jit
from .._lanes import (
    LANES,
    Lanes,
    full,
    log,
    maximum,
    minimum,
    put,
    rows_from,
    scratch,
    sqrt,
    take,
    to_integer,
)
from ..distribution import Mixture, SquaredRadius, common_grid, first_drop
from ._exact._plane import angles_needed, plane_masses, quarter_circle

# Probabilities closer than this to 0 or 1 are beyond the ends of the splines.
_EXTREME = 1e-7
_LOGIT_SCALE = 4.0


def spline_tolerance(replicates: int) -> float:
    """The error allowed in a probability p, as a share of √(p(1 − p)).

    Even if it had one sign throughout, it would move a coverage by under a fifth of its standard
    error. All studies of up to 10⁶ replicates share one spline.
    """
    return 0.2 / math.sqrt(10 ** max(6, math.ceil(math.log10(replicates))))


@jit.kernel
def _evaluate(
    coefficients: Array, span: float, roots1: Array, roots2: Array, y: Array, out: Array
) -> None:
    """A cubic B-spline in the positions of one or two roots, and in y, each on [0, 1].

    SciPy's map_coordinates gives the same values at several times the cost.
    """
    weights, flat, skipped = scratch(3, 4), coefficients.ravel(), 2 - roots1.shape[1]
    _, height, width = coefficients.shape
    weights[0, 0] = full(1.0)
    for start in range(0, len(out), LANES):
        rows, corner, total = rows_from(start, len(out)), full(0), full(0.0)
        for axis in range(skipped, 3):
            if axis < 2:
                index = rows, axis - skipped
                position = _position(take(roots1, index), take(roots2, index), span)
            else:
                position = take(y, (rows,))
            cells = coefficients.shape[axis] - 3
            position = minimum(maximum(position, 0.0), 1.0) * cells
            cell = to_integer(minimum(position, cells - 1))
            corner, t = corner * (cells + 3) + cell, position - cell
            s = 1.0 - t
            weights[axis, 0], weights[axis, 1] = s * s * s / 6, 2 / 3 - t * t * (1 - t / 2)
            weights[axis, 3], weights[axis, 2] = t * t * t / 6, 2 / 3 - s * s * (1 - s / 2)
        for i in range(1 if skipped else 4):
            for j in range(4):
                line, nearby = full(0.0), flat[(i * height + j) * width :]
                for n in range(4):
                    line += weights[2, n] * take(nearby[n:], (corner,))
                total += weights[0, i] * weights[1, j] * line
        put(out, (rows,), total)


@jit.inlined
def _position(first: Lanes, second: Lanes, span: float) -> Lanes:
    """asinh(logit/_LOGIT_SCALE) for a pair of roots, with ±span mapped to 1 and 0."""
    x = log((first + 1e-100) / (second + 1e-100)) * (1 / _LOGIT_SCALE)
    return log(x + sqrt(x * x + 1.0)) * (0.5 / span) + 0.5


class _Spline(ABC):
    """A function of `axes` roots and one more coordinate, each mapped to [0, 1]."""

    axes: int
    first_levels: int
    tilted = False

    def __init__(self, df1: float, df2: float, dim: int, tolerance: float) -> None:
        self.df1, self.df2, self.dim = df1, df2, dim
        # A group with root λ still shapes the tails with probability λ^(df/2), or else λ.
        # So the splines span these values of asinh(logit(λ)/_LOGIT_SCALE), on either side of 0.
        self.span = math.asinh(min(15 / min(df1 / 2, df2 / 2, 1), 200) / _LOGIT_SCALE)
        roots, levels = 19, self.first_levels
        for _ in range(7):
            self.coefficients = self._fit(roots, levels)
            across, along = self._error(levels), self._error(None, roots)
            self.error = max(across, along)
            if self.error <= tolerance:
                return
            if across > tolerance:
                roots += 2 * (roots // 4)
            if along > tolerance:
                levels += 2 * (levels // 3)
        message = f"contour probabilities in this study are only good to {self.error / 2:.1e}"
        warnings.warn(message, AccuracyWarning, stacklevel=2)

    @abstractmethod
    def _exact(self, mixture: Mixture, y: Array) -> Array:
        """The function that is interpolated."""

    @abstractmethod
    def _probability(self, values: Array, y: Array) -> Array:
        """The contour probabilities that values of that function stand for."""

    def _roots(self, position: Array) -> tuple[Array, Array]:
        """The inverse of `_position`."""
        logits = _LOGIT_SCALE * np.sinh(self.span * (2 * position - 1))
        return special.expit(logits), special.expit(-logits)

    def _at(self, position: Array, y: Array) -> Array:
        roots = self._roots(np.resize(position, self.dim))
        return self._exact(Mixture(*roots, self.df1, self.df2, 7.5, tilted=self.tilted), y)

    def _fit(self, roots: int, levels: int) -> Array:
        """The coefficients, from so many knots in each root and in the last coordinate, y."""
        y = np.linspace(0, 1, levels)
        values = np.full((roots,) * self.axes + (levels,), np.nan)
        for index in itertools.combinations_with_replacement(range(roots), self.axes):
            if np.isnan(values[index][0]):
                values[index] = values[index[::-1]] = self._at(np.array(index) / (roots - 1), y)
                if self.df1 == self.df2:
                    mirror = tuple(roots - 1 - i for i in index)
                    values[mirror] = values[mirror[::-1]] = values[index]
        # A quintic spline fills in a finer grid, on which the much cheaper cubic is as good.
        for axis in range(values.ndim):
            size = values.shape[axis]
            fine = [np.linspace(0, size - 1, 2 * size - 1)]
            fill = [
                scipy.ndimage.map_coordinates(e, fine, order=5, mode="mirror") for e in np.eye(size)
            ]
            values = np.moveaxis(np.tensordot(values, fill, (axis, 0)), -1, axis)
        coefficients = np.pad(scipy.ndimage.spline_filter(values, 3, mode="mirror"), 1, "reflect")
        return np.ascontiguousarray(coefficients.reshape(-1, *coefficients.shape[-2:]))

    def _error(self, levels: int | None, roots: int | None = None) -> float:
        """The largest error on the knots in y and between them in the roots, or the reverse."""
        rng = np.random.default_rng(0)
        y = np.linspace(0, 1, levels or 101)
        worst = 0.0
        for position in rng.beta(3, 3, (40 if levels else 12, self.axes)):
            position = np.round(position * (roots - 1)) / (roots - 1) if roots else position
            exact = self._probability(self._at(position, y), y)
            found = self._outside(*self._roots(np.tile(position, (len(y), 1))), y)
            worst = max(worst, np.max(np.abs(found - exact) / np.sqrt(exact * (1 - exact) + 1e-5)))
        return worst

    def _outside(self, roots1: Array, roots2: Array, y: Array) -> Array:
        roots1, roots2 = np.ascontiguousarray(roots1), np.ascontiguousarray(roots2)
        values, y = np.empty(len(y)), np.clip(y, 0, 1)
        _evaluate(self.coefficients, self.span, roots1, roots2, y, values)
        return self._probability(values, y)


class PlaneSpline(_Spline):
    """−log(p)/drop against √drop, which is bounded, smooth, and even about the centre."""

    axes, first_levels = 2, 21

    def __init__(self, df1: float, df2: float, tolerance: float) -> None:
        self.deepest = first_drop(1 - _EXTREME, 2, min(df1, df2)) + 3
        self.grid = common_grid(df1, df2, 2, 1.5 - math.log10(tolerance), -math.log(_EXTREME / 10))
        super().__init__(df1, df2, 2, tolerance)

    def outside(self, roots1: Array, roots2: Array, drops: Array) -> Array:
        return self._outside(roots1, roots2, np.sqrt(drops / self.deepest))

    def _exact(self, mixture: Mixture, y: Array) -> Array:
        drops = np.maximum(self.deepest * y**2, 1e-30)
        nodes = mixture.components(self.grid)
        masses, slopes = plane_masses(nodes, quarter_circle(nodes, angles_needed(nodes)), drops)
        # The mass at the centre's contour is the rule's own total, which takes out its error.
        return np.concatenate([slopes[:1], -np.log(masses[1:] / masses[0]) / drops[1:]])

    def _probability(self, values: Array, y: Array) -> Array:
        return np.asarray(np.exp(-values * self.deepest * y**2))


class SphereSpline(_Spline):
    """The normal score of p against a log radius that is stretched near its centre."""

    axes, first_levels = 1, 49

    def __init__(self, df1: float, df2: float, dim: int, tolerance: float, tilted: bool) -> None:
        self.tilted = tilted
        self.width = 3 * math.sqrt(2 / dim)
        ones = np.ones(dim)
        laws = [SquaredRadius(Mixture(ones, 0 * ones, df, df)) for df in (df1, df2)]
        low = min(law.ppf(_EXTREME) for law in laws)
        high = 4 * max(min(law.isf(_EXTREME), 1e200) for law in laws)
        self.start, self.end = np.arcsinh(np.log(np.array([low, high]) / dim) / self.width)
        super().__init__(df1, df2, dim, tolerance)

    def outside(self, roots1: Array, roots2: Array, squared: Array) -> Array:
        stretched = np.arcsinh(np.log(squared / self.dim + 1e-300) / self.width)
        return self._outside(roots1, roots2, (stretched - self.start) / (self.end - self.start))

    def _exact(self, mixture: Mixture, y: Array) -> Array:
        squared = self.dim * np.exp(self.width * np.sinh(self.start + (self.end - self.start) * y))
        law, low = SquaredRadius(mixture), squared < self.dim
        # A floor far below any level keeps the scores bounded where light tails underflow.
        below, above = law.cdf(squared[low]) + 1e-11, law.sf(squared[~low]) + 1e-11
        return np.concatenate([-special.ndtri(below), special.ndtri(above)])

    def _probability(self, values: Array, y: Array) -> Array:
        return np.asarray(special.ndtr(values))


plane_spline = lru_cache(maxsize=16)(PlaneSpline)
sphere_spline = lru_cache(maxsize=64)(SphereSpline)
