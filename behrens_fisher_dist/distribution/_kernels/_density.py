"""The mixture's density, and where it crosses a level. All the other kernels are built on these.

In canonical coordinates the density is

    f(z) = f(0) Σᵢ heightᵢ (1 + xᵢ)^(−power),   xᵢ = Σⱼ zⱼ² / (ν·varianceᵢⱼ),   power = (ν + k)/2.

Everything here is relative to f(0): a point's *drop* is log f(0) − log f(z). `forms` holds the xᵢ,
and `heights` the heights and then their logs. Each lane has its own point. The heights are plain
numbers if the lanes share a law, and lanes if each has its own.
"""

import numpy as np

from ..._core import Array, jit
from ..._lanes import Lanes, any_of, exp, full, inverse_root, log, log1p, maximum, minimum

# Up to this drop, terms can be summed without logs, and none that matters underflows.
_SHALLOW = 450.0


@jit.inlined
def quadratic_form(precision: Array, i: int, squares: Lanes) -> Lanes:
    """Σⱼ precision[i, j]·squares[j]."""
    total = precision[i, 0] * squares[0]
    for j in range(1, precision.shape[1]):
        total += precision[i, j] * squares[j]
    return total


@jit.inlined
def is_quick(power: float) -> bool:
    """Whether `quick_term` takes this power. Posteriors mostly have such powers."""
    return power < 32 and 2 * power == np.floor(2 * power)


@jit.inlined
def quick_term(height: Lanes, x: Lanes, power: float) -> tuple[Lanes, Lanes]:
    """height·(1 + x)^(−power) for a whole or half power, and 1/(1 + x)."""
    bits = np.int64(power)
    if bits == power:
        term, inverse = full(height), 1.0 / (1.0 + x)
    else:
        root = inverse_root(1.0 + x)
        term, inverse = height * root, root * root
    square = inverse
    while bits:
        if bits & 1:
            term *= square
        square, bits = square * square, bits >> 1
    return term, inverse


@jit.inlined
def log_sum(logs: Lanes) -> tuple[Lanes, Lanes]:
    """log Σ exp(logs). They are left as terms over the largest, whose sum comes second."""
    largest, total = full(-np.inf), full(0.0)
    for i in range(len(logs)):
        largest = maximum(logs[i], largest)
    for i in range(len(logs)):
        logs[i] = exp(logs[i] - largest)
        total += logs[i]
    return largest + log(total), total


@jit.subroutine
def drop_at(
    multiple: Lanes, forms: Lanes, heights: Lanes, power: float, depth: Lanes, slopes: Lanes
) -> tuple[Lanes, Lanes]:
    """The drop at multiple·forms, and the derivative of the multiple in the drop.

    A drop beyond `depth` may only be known to be so. `slopes` is left in proportion to
    each term's derivative in the multiple.
    """
    total = slope = full(0.0)
    if is_quick(power) and not any_of(full(depth) > _SHALLOW):
        for i in range(len(forms)):
            term, inverse = quick_term(heights[0, i], multiple * forms[i], power)
            slopes[i] = term * (inverse * forms[i])
            total, slope = total + term, slope + slopes[i]
        return -log(total), total / (power * slope)
    for i in range(len(forms)):
        slopes[i] = heights[1, i] - power * log1p(multiple * forms[i])
    log_total, total = log_sum(slopes[: len(forms)])
    for i in range(len(forms)):
        slopes[i] *= forms[i] / (1.0 + multiple * forms[i])
        slope += slopes[i]
    return -log_total, total / (power * slope)


@jit.inlined
def inner_multiple(forms: Lanes, radii: Array, df: float) -> Lanes:
    """Where a ray leaves the widest single term's contour, which is inside the mixture's.

    Term i alone has fallen to the level where ν·xᵢ = radii[i], which is 0 if it starts below.
    """
    least = full(np.inf)
    for i in range(len(forms)):
        least = minimum(forms[i] * (df / radii[i]), least)
    return 1.0 / least


@jit.subroutine
def cross(
    multiples: Lanes,
    forms: Lanes,
    heights: Lanes,
    power: float,
    drop: Lanes,
    tolerance: Lanes,
    slopes: Lanes,
) -> Lanes:
    """Move each multiples[g] of forms[g] to where the density has fallen by `drop`.

    Newton's steps are taken on f^(−1/power), which is concave, so from inside they never overshoot.
    The last one starts within `tolerance` in log f. The result is the last multiple's derivative.
    """
    rate = full(0.0)
    for _ in range(100):
        worst = full(0.0)
        for g in range(len(forms)):
            found, rate = drop_at(multiples[g], forms[g], heights, power, drop, slopes)
            gap = maximum(drop - found, -power)
            multiples[g] = maximum(multiples[g] + gap * (1.0 + 0.5 * gap / power) * rate, 0.0)
            worst = maximum(abs(drop - found), worst)
        if not any_of(worst > tolerance):
            break
    return rate
