"""Newton's method inside a shrinking bracket, for many equations at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._types import Array


def solve_increasing(
    function: Callable[[Array, Any], tuple[Array, Array]],
    start: Array,
    low: float,
    high: float,
    tolerance: float = 1e-8,
) -> Array:
    """Roots of increasing functions in [low, high]; an end of that range if there is none.

    `function(x, index)` gives the values and slopes of the equations numbered `index`. An equation
    is done once a Newton step starts within `tolerance` of zero, so it ends near that squared.
    """
    x = np.array(start, dtype=np.float64)
    lower, upper = np.full_like(x, low), np.full_like(x, high)
    index = np.arange(x.size)
    for _ in range(200):
        here = x[index]
        value, slope = function(here, index)
        lower[index] = np.where(value < 0, here, lower[index])
        upper[index] = np.where(value > 0, here, upper[index])
        with np.errstate(all="ignore"):
            moved = here - value / slope
        close = np.abs(value) < tolerance
        usable = (moved > lower[index]) & (moved < upper[index])
        middle = (lower[index] + upper[index]) / 2
        x[index] = np.where(usable, moved, np.where(close, here, middle))
        index = index[~close & (upper[index] - lower[index] > 1e-15 * (1 + np.abs(here)))]
        if not index.size:
            return x
    raise ArithmeticError("the search for a quantile did not converge")
