"""Compiled sums over the nodes of the mixture.

In canonical coordinates the density is

    f(z) = f(0) Σᵢ heightᵢ (1 + qᵢ/ν)^(−power),   qᵢ = Σⱼ precisionᵢⱼ zⱼ²,   power = (ν + k)/2.

Everything here is relative to f(0): a point's *drop* is log f(0) − log f(z). Points are taken
BLOCK at a time, in the innermost loop, which is the loop that the compiler vectorises.
"""

import numpy as np

from .._jit import inlined, kernel, subroutine
from .._types import Array
from ._elementary import exp, log1p

BLOCK = 64

# Up to this drop, terms can be summed without rescaling, and none that matters underflows.
_SHALLOW = 450.0


@subroutine
def quadratic_forms(precision: Array, squares: Array, forms: Array) -> None:
    """forms[i, b] = qᵢ for the point whose zⱼ² are squares[:, b]."""
    for i in range(precision.shape[0]):
        first = precision[i, 0]
        for b in range(BLOCK):
            forms[i, b] = first * squares[0, b]
        for j in range(1, precision.shape[1]):
            factor = precision[i, j]
            for b in range(BLOCK):
                forms[i, b] += factor * squares[j, b]


@inlined
def _integer_power(x: float, n: int) -> float:
    """xⁿ for n < 32. The same n serves a whole loop, so the tests cost nothing."""
    result = 1.0
    for bit in range(5):
        result *= x if n >> bit & 1 else 1.0
        x *= x
    return result


@subroutine
def _sum_terms(
    forms: Array, heights: Array, df: float, power: float, deep: np.bool_, state: Array
) -> None:
    """Sum the terms at squared radii state[0], scaled by exp(state[1]) if `deep`.

    The sums go to state[2], and minus their derivatives in the squared radius, over power/ν, to
    state[3]. `heights` has the heights in its first row and their logs in its second.
    """
    inverse_df = 1.0 / df
    whole = int(min(power, 32.0))
    elementary = whole < 32 and not deep
    for b in range(BLOCK):
        state[2, b] = 0.0
        state[3, b] = 0.0
    for i in range(forms.shape[0]):
        height, log_height = heights[0, i], heights[1, i]
        if elementary and power == whole:
            for b in range(BLOCK):
                base = 1.0 / (1.0 + state[0, b] * forms[i, b] * inverse_df)
                term = height * _integer_power(base, whole)
                state[2, b] += term
                state[3, b] += term * (base * forms[i, b])
        elif elementary and power == whole + 0.5:
            for b in range(BLOCK):
                base = 1.0 / (1.0 + state[0, b] * forms[i, b] * inverse_df)
                term = height * np.sqrt(base) * _integer_power(base, whole)
                state[2, b] += term
                state[3, b] += term * (base * forms[i, b])
        else:
            for b in range(BLOCK):
                x = state[0, b] * forms[i, b] * inverse_df
                term = exp(log_height + state[1, b] - power * log1p(x))
                state[2, b] += term
                state[3, b] += term * (forms[i, b] / (1.0 + x))


@subroutine
def block_drops(forms: Array, heights: Array, df: float, power: float, state: Array) -> None:
    """The drop of each point of a block, left in state[0]."""
    for b in range(BLOCK):
        state[0, b] = 1.0
        state[1, b] = 0.0
    _sum_terms(forms, heights, df, power, np.False_, state)
    deep: np.bool_ = np.False_
    for b in range(BLOCK):
        deep |= state[2, b] < np.exp(-_SHALLOW)
    if deep:
        for b in range(BLOCK):
            state[1, b] = np.inf
        for i in range(forms.shape[0]):
            log_height = heights[1, i]
            for b in range(BLOCK):
                own = power * log1p(forms[i, b] / df) - log_height
                state[1, b] = own if own < state[1, b] else state[1, b]
        for b in range(BLOCK):
            # Past 2⁵³ the rounding of the largest term's own log could overflow the sum.
            state[1, b] *= 1.0 - 2.0**-50
        _sum_terms(forms, heights, df, power, deep, state)
    for b in range(BLOCK):
        state[0, b] = state[1, b] - np.log(state[2, b])


@subroutine
def block_crossings(
    forms: Array, heights: Array, df: float, power: float, drop: float, tolerance: float,
    state: Array,
) -> None:  # fmt: skip
    """For each ray of a block, the squared radius at which the density has fallen by `drop`.

    The radii are left in state[0]. Each starts where the ray leaves the widest single term's
    contour, which is inside. f^(−1/power) is concave in the squared radius, so Newton's steps on
    it then rise to the root without overshooting. The last one starts within `tolerance` in log f.
    """
    deep = np.bool_(drop > _SHALLOW)
    shift = drop if deep else 0.0
    for b in range(BLOCK):
        state[0, b] = 0.0
        state[1, b] = shift
    for i in range(forms.shape[0]):
        excess = (heights[1, i] + drop) / power
        if excess > 0.0:
            reach = df * (exp(excess) - 1.0 if excess > 1e-5 else excess * (1.0 + excess / 2))
            for b in range(BLOCK):
                own = reach / forms[i, b]
                state[0, b] = own if own > state[0, b] else state[0, b]
    scale = np.exp(drop - shift)
    for _ in range(100):
        _sum_terms(forms, heights, df, power, deep, state)
        unsettled = 0
        for b in range(BLOCK):
            ratio = state[2, b] * scale
            size = log1p(abs(ratio - 1.0))
            gap = size if ratio > 1.0 else -size
            step = gap * (1.0 + 0.5 * gap / power) * (df / power) * state[2, b] / state[3, b]
            moved = state[0, b] + step
            state[0, b] = moved if moved > 0.0 else 0.0
            unsettled += size > tolerance
        if unsettled == 0:
            break


@subroutine
def _load_block(squares: Array, start: int, block: Array) -> int:
    """Transpose up to BLOCK rows into `block`, padded with the last, and return their number."""
    count = min(BLOCK, squares.shape[0] - start)
    for b in range(BLOCK):
        row = start + min(b, count - 1)
        for j in range(squares.shape[1]):
            block[j, b] = squares[row, j]
    return count


@kernel
def along_rays(
    squares: Array, precision: Array, heights: Array, df: float, power: float, drops: Array,
    out: Array,
) -> None:  # fmt: skip
    """For points with zⱼ² in the rows of `squares`, their drops or their rays' crossings.

    With no `drops`, out[0, 0, m] is the drop at point m. Otherwise out[0, d, m] is the multiple
    of row m at which the drop is drops[d], and out[1, d, m] its derivative in the drop. One kernel
    serves both, to spend less time compiling.
    """
    block = np.empty((squares.shape[1], BLOCK))
    forms = np.empty((precision.shape[0], BLOCK))
    state = np.empty((4, BLOCK))
    for start in range(0, squares.shape[0], BLOCK):
        count = _load_block(squares, start, block)
        quadratic_forms(precision, block, forms)
        for d in range(out.shape[1]):
            if drops.size:
                block_crossings(forms, heights, df, power, drops[d], 1e-7, state)
            else:
                block_drops(forms, heights, df, power, state)
            for b in range(count):
                out[0, d, start + b] = state[0, b]
                out[1, d, start + b] = df / power * state[2, b] / state[3, b]
