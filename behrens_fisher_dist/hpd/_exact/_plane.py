"""Contours for k = 2, by a midpoint rule over the quarter circle."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from scipy import special

from ..._core import AccuracyWarning, Array, Estimate
from ...distribution import Mixture, Nodes, first_drop, t_radius_tail
from .._integrator import Contour, Mass, solve_drop, too_heavy

_RELATIVE_ERROR = 5e-10
_MAX_ANGLES, _ANGLES_AT_ONCE = 2**14, 2**8


def quarter_circle(nodes: Nodes, count: int) -> tuple[Array, Array]:
    """Directions as (cos²θ, sin²θ), (count, 2), and weights that average over θ.

    In t = log tan θ, each component's directions have a peak of width 1, however eccentric it is.
    So the angles are evenly spaced in t across those peaks. Beyond them the map bends so that
    the integrand is even about both axes, which keeps the midpoint rule's geometric convergence:
    it is Jacobi's elliptic function sc, written as a sum of images.
    """
    low, high = _peaks(nodes)
    t, steps = _log_tangents(math.ceil(high - low + 1.5), count)
    squares = special.expit((t + (low + high) / 2)[:, None] * (-2.0, 2.0))
    return squares, np.sqrt(squares[:, 0] * squares[:, 1]) * steps


@lru_cache(maxsize=128)
def _log_tangents(length: int, count: int) -> tuple[Array, Array]:
    y = (np.arange(count) + 0.5) * (length / count)
    n = np.arange(math.ceil(10 / length))[:, None, None] * 2 * length
    images = n + np.array([y, 2 * length - y, length - y, length + y])
    remainder = -np.expm1(-2 * images)
    t = y - length / 2 + np.array([1, 1, -1, -1]) @ np.log(remainder).sum(axis=0)
    dt = 1 + np.array([1, -1, 1, -1]) @ (2 / remainder - 2).sum(axis=0)
    return t, dt * (2 / math.pi * length / count)


def angles_needed(nodes: Nodes) -> int:
    """A first number of angles, good to about 1e-6 unless the contour has corners."""
    low, high = _peaks(nodes)
    return 4 * math.ceil((high - low) / 2 + 2)


def _peaks(nodes: Nodes) -> list[float]:
    """The lowest and the highest. They move one way along the grid, so its ends have them."""
    ends = nodes.variance[0].tolist(), nodes.variance[-1].tolist()
    return sorted((math.log(two) - math.log(one)) / 2 for one, two in ends)


def plane_masses(
    nodes: Nodes, rule: tuple[Array, Array], drops: Array, outside: bool = True
) -> tuple[Array, Array]:
    """The mass outside (or inside) each contour, and the size of its derivative in the drop.

    `rule` is a `quarter_circle`. Along a ray, a component with the quadratic form q has the mass
    weight/(q·√|variance|), spread as the squared radius of a t law over q.
    """
    squares, weights = rule
    radii, rates = nodes.crossings(squares, drops)
    roots = np.sqrt(nodes.precision)
    shares, masses = np.exp(nodes.log_weight) * roots[:, 0] * roots[:, 1], np.zeros(len(drops))
    for start in range(0, len(squares), _ANGLES_AT_ONCE):
        part = slice(start, start + _ANGLES_AT_ONCE)
        forms = nodes.precision @ squares[part].T
        with np.errstate(over="ignore"):
            tails = t_radius_tail(radii[:, None, part] * forms, 2, nodes.df, upper=outside)
        masses += shares @ (tails / forms) @ weights[part]
    # The mass between two close contours is the density there times the area between them.
    return masses, np.exp(nodes.log_peak - drops + np.log(math.pi * rates @ weights))


class PlaneIntegrator:
    method = "quadrature"

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self._rules: dict[tuple[Nodes, int], tuple[Array, Array]] = {}

    def contour(self, prob: float) -> Contour:
        outside = prob >= 0.5
        drop = first_drop(prob, 2, min(self.mixture.df1, self.mixture.df2))
        count = self._first_count(drop)
        previous = math.inf
        # Double the angles until that no longer moves the drop, which checks Newton's method too.
        while True:
            measure = partial(self._mass, count=count, outside=outside)
            drop, mass = solve_drop(measure, prob, drop, 1e-4)
            if math.isinf(previous) and not self.mixture.reaches(drop):
                raise too_heavy(prob)
            error = abs(drop - previous) * mass.slope + 2e-10 * mass.value
            if _settled(error, mass.value, count):
                return Contour(drop, error, error / mass.slope)
            count, previous = 2 * count, drop

    def outside(self, z: Array, drop: float) -> Estimate:
        return self._converge(lambda count: self._mass(drop, count, True).value, drop)

    def log_volume(self, drop: float) -> Estimate:
        nodes = self.mixture.nodes(drop)

        def area(count: int) -> float:
            squares, weights = quarter_circle(nodes, count)
            return math.pi * float(nodes.crossings(squares, drop)[0] @ weights)

        value, error = self._converge(area, drop)
        return Estimate(math.log(value), error / value)

    def _mass(self, drop: float, count: int, outside: bool) -> Mass:
        nodes = self.mixture.nodes(drop, mass=True)
        if (nodes, count) not in self._rules:
            self._rules[nodes, count] = quarter_circle(nodes, count)
        masses, slopes = plane_masses(nodes, self._rules[nodes, count], np.array([drop]), outside)
        return Mass(float(masses[0]), math.nan, float(slopes[0]))

    def _first_count(self, drop: float) -> int:
        return 2 * angles_needed(self.mixture.nodes(drop, mass=True))

    def _converge(self, integral: Callable[[int], float], drop: float) -> Estimate:
        count = self._first_count(drop)
        value = integral(count)
        while True:
            count, previous = 2 * count, value
            value = integral(count)
            error = abs(value - previous) + 2e-10 * value
            if _settled(error, value, count):
                return Estimate(value, error)


def _settled(error: float, value: float, count: int) -> bool:
    if error <= _RELATIVE_ERROR * value + 1e-305:
        return True
    if count >= _MAX_ANGLES and error > 1e-8 * value:
        message = f"the quadrature stopped at a relative error of {error / value:.1e}"
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return count >= _MAX_ANGLES
