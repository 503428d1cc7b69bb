"""The exact null law of Box's M, by inverting its moment generating function.

For groups with fᵢ degrees of freedom, f = Σfᵢ and u = 1 − 2t,

    E exp(tM) = g(u)/g(1),   g(u) = Π Γₖ(fᵢu/2)·fᵢ^(−k·fᵢu/2) / (Γₖ(fu/2)·f^(−k·fu/2)).

P(M > m) is the integral of E exp(tM)·exp(−tm)/(2πi·t) along a path that passes between 0 and the
first pole of g. Through the saddle point nothing cancels, so tiny tails keep their digits.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from .._core import Array

# A hyperbola that leans to the right, where exp(−tm) dies out however slowly g does.
_STEP, _LEAN = 0.05, 0.5
_ALONG = np.arange(_STEP / 2, 7, _STEP)
_PATH = 1j * np.sinh(_ALONG) + _LEAN * (np.cosh(_ALONG) - 1)
_TANGENT = 1j * np.cosh(_ALONG) + _LEAN * np.sinh(_ALONG)


def box_tail(m: float, dfs: Array, dim: int) -> float:
    """P(M > m) for normal groups with one covariance, to about nine digits."""
    if m < 1e-20:
        return 1.0

    def cumulants(t: Array) -> Array:
        return np.asarray(_log_g(1 - 2 * t, dfs, dim) - _log_g(np.ones(1), dfs, dim))

    def exponent(t: Array) -> Array:
        return np.asarray(cumulants(t) - t * m - np.log(t + 0j))

    pole = (1 - (dim - 1) / dfs.min()) / 2
    mean = cumulants(np.array([pole / 1000]))[0].real / (pole / 1000)
    if m > mean:
        residue = 0
        saddle, width = _saddle(exponent, lambda x: pole * special.expit(x), 30)
    else:  # the path passes to the left of 0, and gives the tail less the residue there
        residue = 1
        saddle, width = _saddle(exponent, lambda x: -np.exp(x), 60)
    heights = np.exp(exponent(saddle + width * _PATH))
    integral = (heights @ _TANGENT).imag * width * _STEP / math.pi
    return float(np.clip(integral + residue, 0, 1))


def _saddle(
    exponent: Callable[[Array], Array], place: Callable[[Array], Array], span: float
) -> tuple[float, float]:
    """The real t = place(x) at which `exponent` is least, and the width of the dip there."""
    x = 0.0
    while span > 0.01:
        grid = x + np.linspace(-span, span, 17)
        t = place(grid)
        values = exponent(t).real
        best = 1 + int(values[1:-1].argmin())
        x, span = grid[best], span / 8
    bend = values[best - 1] - 2 * values[best] + values[best + 1]
    return t[best], abs(t[best + 1] - t[best - 1]) / 2 / math.sqrt(max(bend, span**2))


def _log_g(u: Array, dfs: Array, dim: int) -> Array:
    """log g(u) and a constant. The large terms of Stirling's formula cancel, and are left out."""
    halves = np.append(dfs, dfs.sum()) / 2
    rests = _stirling_rest(np.multiply.outer(u + 0j, halves)[..., None], np.arange(dim) / 2)
    power = dim * (dim + 1) * (len(dfs) - 1) / 4
    by_group = rests.sum(axis=-1)
    return np.asarray(by_group[:, :-1].sum(axis=1) - by_group[:, -1] - power * np.log(u + 0j))


def _stirling_rest(z: Array, a: Array) -> Array:
    """log Γ(z − a) − ((z − a − ½)·log z − z + ½·log 2π)."""
    w = z - a
    series = (w - 0.5) * special.log1p(-a / z) + a + 1 / (12 * w) - 1 / (360 * w**3)
    direct = special.loggamma(w) - (w - 0.5) * np.log(z) + z - math.log(2 * math.pi) / 2
    return np.asarray(np.where(np.abs(w) > 300, series, direct))
