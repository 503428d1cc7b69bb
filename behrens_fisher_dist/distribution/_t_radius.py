"""The squared radius of a standard k-variate t, which is k times F(k, ν)."""

import math

import numpy as np
from scipy import special

from .._core import Array
from ._mixing import log_t_peak

# Beyond this, ν no longer changes any tail that a float can hold.
_CHI_SQUARE_DF = 1e22


def t_radius_tail(squared: Array, dim: int, df: float, *, upper: bool = True) -> Array:
    """P(R² > squared), or P(R² ≤ squared), to full relative accuracy."""
    if df > _CHI_SQUARE_DF:
        return np.asarray((special.gammaincc if upper else special.gammainc)(dim / 2, squared / 2))
    ratio = squared / df
    if dim == 2:
        log_tail = -df / 2 * np.log1p(ratio)
        return np.asarray(np.exp(log_tail) if upper else -np.expm1(log_tail))
    # The beta variable is ratio/(1 + ratio). Rounding it near 1 would cost digits, so the slow
    # complementary function takes over where that matters.
    rest = 1 / (1 + ratio)
    out = np.empty_like(rest)
    if upper:
        slow = ratio < (1e-3 if df > 1e3 else 1e-6)
        out[~slow] = special.betainc(df / 2, dim / 2, rest[~slow])
        lower = special.betainc(dim / 2, df / 2, ratio[slow] * rest[slow])
        out[slow] = 1 - lower
        slow &= out < 1e-3
        out[slow] = special.betaincc(dim / 2, df / 2, ratio[slow] * rest[slow])
    else:
        far = ratio > 1e3
        out[~far] = special.betainc(dim / 2, df / 2, ratio[~far] * rest[~far])
        out[far] = special.betaincc(df / 2, dim / 2, rest[far])
    return out


def t_radius_log_flux(squared: Array, dim: int, df: float) -> Array:
    """The log of the density of log R², which is `squared` times the density of R²."""
    constant = log_t_peak(df, dim) + dim / 2 * math.log(math.pi) - math.lgamma(dim / 2)
    with np.errstate(divide="ignore"):
        return constant + dim / 2 * np.log(squared) - (df + dim) / 2 * np.log1p(squared / df)


def first_drop(prob: float, dim: int, df: float) -> float:
    """The drop of the `prob` contour of one t distribution."""
    df = min(df, 1e6)
    if prob < 0.5:
        return -(df + dim) / 2 * math.log1p(-special.betaincinv(dim / 2, df / 2, prob))
    return -(df + dim) / 2 * math.log(max(special.betaincinv(df / 2, dim / 2, 1 - prob), 1e-200))
