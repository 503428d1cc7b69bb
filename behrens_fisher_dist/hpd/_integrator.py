"""What every way of measuring the mass inside a contour provides.

A contour is named by its *drop*, log f(0) − log f, which no change of coordinates alters. The
density falls along every ray from the centre, so a ray crosses each contour once.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from .._core import Array, Estimate
from ..distribution import Mixture, t_radius_tail

# No probability below this is told apart from it.
SMALLEST = 1e-300

# No float can hold a weight below exp(−this), so a window for masses need go no deeper.
MAX_MASS_DEPTH = 750.0


class Mass(NamedTuple):
    """The mass on one side of a contour, its error, and the size of its derivative in the drop."""

    value: float
    error: float
    slope: float


class Contour(NamedTuple):
    """The contour that holds a wanted mass, with the error in that mass and in the drop."""

    drop: float
    mass_error: float
    drop_error: float


class Integrator(Protocol):
    """A way of measuring contours. `method` is the name that users know it by."""

    method: str

    def contour(self, prob: float) -> Contour:
        """The contour with mass `prob` inside."""

    def outside(self, z: Array, drop: float) -> Estimate:
        """The mass outside the contour through z, whose drop is given."""


def hazard_gap(mass: Mass, prob: float) -> tuple[float, float]:
    """How far `mass` is from holding `prob`, and the derivative of that in the drop.

    `mass` is of the smaller side: outside if prob ≥ ½, inside otherwise. The gap is measured in
    log(−log(mass outside)), which is close to linear in log(drop) from the centre to the far tails.
    """
    if not 0 < mass.value < 1:
        nothing_outside = mass.value <= 0 if prob >= 0.5 else not mass.value <= 0
        return (math.inf if nothing_outside else -math.inf), math.nan
    if prob >= 0.5:
        outside, hazard = mass.value, -math.log(mass.value)
    else:
        outside, hazard = 1 - mass.value, -math.log1p(-mass.value)
    return math.log(hazard / -math.log1p(-prob)), mass.slope / outside / hazard


def solve_drop(
    mass: Callable[[float], Mass], prob: float, start: float, tolerance: float
) -> tuple[float, Mass]:
    """The drop at which `mass`, of the smaller side, holds `prob`, and the last mass computed."""
    x = math.log(start)
    low, high = x - 10, x + 10
    # Newton's method in log(drop), inside a shrinking bracket.
    for _ in range(200):
        drop = math.exp(x)
        found = mass(drop)
        gap, slope = hazard_gap(found, prob)
        if gap < 0:
            low = x
        elif gap > 0:
            high = x
        moved = x - gap / (slope * drop) if slope * drop > 0 else math.nan
        if abs(gap) < tolerance or high - low < 1e-15 * (1 + abs(x)):
            break
        x = moved if low < moved < high else (low + high) / 2
    if not abs(gap) < max(0.1, tolerance):
        raise too_heavy(prob)
    return (math.exp(moved) if low < moved < high else drop), found


def is_negligible(mixture: Mixture, drop: float) -> bool:
    """Whether the mass outside this contour is certainly too small for a float."""
    nodes = mixture.nodes(drop, mass=True)
    # A component's mass outside its own contour bounds its mass outside the true one.
    tails = t_radius_tail(nodes.component_radii(drop), mixture.dim, nodes.df)
    return bool(np.exp(nodes.log_weight) @ tails < SMALLEST)


def too_heavy(prob: float) -> ValueError:
    """The error for tails so heavy that the contour cannot be represented."""
    return ValueError(
        f"the contour that holds prob = {prob:.15g} lies beyond the range of floating point; "
        "use a less extreme prob, or more degrees of freedom"
    )
