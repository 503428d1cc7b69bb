"""The mixture's density, and where it crosses a level. All the other kernels are built on these.

In canonical coordinates the density is

    f(z) = f(0) Σᵢ heightᵢ (1 + xᵢ)^(−power),   xᵢ = Σⱼ zⱼ² / (ν·varianceᵢⱼ),   power = (ν + k)/2.

Everything here is relative to f(0): a point's *drop* is log f(0) − log f(z). `forms` holds the xᵢ,
and `heights` the heights and then their logs. Each lane has its own point. The heights are plain
numbers if the lanes share a law, and lanes if each has its own.
"""

from typing import Literal, TypeAlias

import numpy as np

from ..._core import Array, jit
from ..._lanes import Lanes, any_of, exp, full, inverse_root, log, log1p, maximum, minimum

# Up to this drop, sums can do without logs. A slope can be as small as the cube of the density.
_SHALLOW = 150.0

# A switch that is off as None, since Numba then leaves the other branch out and compiles sooner.
InLogs: TypeAlias = Literal[True] | None


def needs_logs(power: float, drop: float) -> InLogs:
    """Whether sums up to this drop are beyond `quick_term`. Most posteriors' are not."""
    is_quick = power < 32 and (2 * power).is_integer() and drop <= _SHALLOW
    return None if is_quick else True


@jit.inlined
def quadratic_form(precision: Array, i: int, squares: Lanes) -> Lanes:
    """Σⱼ precision[i, j]·squares[j]."""
    total = precision[i, 0] * squares[0]
    for j in range(1, precision.shape[1]):
        total += precision[i, j] * squares[j]
    return total


@jit.inlined
def quick_term(height: Lanes, x: Lanes, power: float) -> tuple[Lanes, Lanes]:
    """height·(1 + x)^(−power) for a whole or half power, and 1/(1 + x)."""
    halves = np.int64(2 * power)
    if halves & 1:
        root = inverse_root(1.0 + x)
        term, inverse = height * root, root * root
    else:
        term, inverse = full(height), 1.0 / (1.0 + x)
    second = inverse * inverse
    fourth = second * second
    if halves & 2:
        term *= inverse
    if halves & 4:
        term *= second
    for _ in range(halves >> 3):
        term *= fourth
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


@jit.inlined
def drop_at(
    squares: Lanes, precision: Array, heights: Array, power: float, in_logs: InLogs, logs: Lanes
) -> Lanes:
    """The drop where xᵢ = precision[i]·squares. `logs` is scratch space."""
    if in_logs is None:
        total = full(0.0)
        for i in range(len(logs)):
            total += quick_term(heights[0, i], quadratic_form(precision, i, squares), power)[0]
        return -log(total)
    for i in range(len(logs)):
        logs[i] = heights[1, i] - power * log1p(quadratic_form(precision, i, squares))
    return -log_sum(logs)[0]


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
    in_logs: InLogs,
    drop: Lanes,
    tolerance: Lanes,
    slopes: Lanes,
) -> Lanes:
    """Move each multiples[g] of forms[g] to where the density has fallen by `drop`.

    The steps are taken on f^(−1/power), which is concave and nearly straight. Its slope and bend
    come from the mean and the spread, over the terms, of u = form/(1 + x). The last step starts
    within `tolerance` in log f. For the last g, the result is the multiple's derivative in the
    drop, and `slopes` is left with each term times its u.
    """
    rate = full(0.0)
    for step in range(100):
        # Halley's steps soon give way to Newton's, which are sure to converge.
        worst, limit = full(0.0), 0.4 if step < 3 else 0.0
        for g in range(len(forms)):
            multiple, total, first, second = multiples[g], full(0.0), full(0.0), full(0.0)
            if in_logs is None:
                for i in range(len(slopes)):
                    term, inverse = quick_term(heights[0, i], multiple * forms[g, i], power)
                    u = inverse * forms[g, i]
                    slopes[i] = term * u
                    total, first, second = total + term, first + slopes[i], second + slopes[i] * u
                log_total = log(total)
            else:
                for i in range(len(slopes)):
                    slopes[i] = heights[1, i] - power * log1p(multiple * forms[g, i])
                log_total, total = log_sum(slopes)
                for i in range(len(slopes)):
                    u = forms[g, i] / (1.0 + multiple * forms[g, i])
                    slopes[i] *= u
                    first, second = first + slopes[i], second + slopes[i] * u
            gap, scale = drop + log_total, 1.0 / first
            rate, worst = total * scale * (1 / power), maximum(abs(gap), worst)
            s = maximum(gap * (1 / power), -1.0)
            rise = s * (1.0 + s * (1 / 2 + s * (1 / 6)))  # eˢ − 1, or less
            spread = minimum((second * scale) * (total * scale) - 1.0, 100.0)
            bend = minimum(maximum(rise * spread * ((power + 1) / 2), -limit), limit)
            multiples[g] = maximum(multiple + rise * total * scale / (1.0 - bend), multiple * 0.5)
        if not any_of(worst > tolerance):
            break
    return rate
