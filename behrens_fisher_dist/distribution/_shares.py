"""Means over all directions of a function of s = Σλⱼeⱼ², group 1's share of the variance along e.

For a uniform unit vector the eⱼ² are Dirichlet(½, ..., ½). So the share over j + 1 axes is
(1 − B)·(that over the first j) + B·λ, with B ~ Beta(½, j/2), and the mean is k − 1 integrals.
Their terms are all positive, so it stays accurate when it comes from directions that no sample
would ever hold. Functions of s take its logit, which tells shares near 1 apart.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from .._core import Array, Estimate

LogFunction: TypeAlias = Callable[[Array], Array]

# Logits, of shares and of B, are held to this. B lies beyond it with probability below 1e-9.
_REACH = 44.0
_GAUSS_NODES, _PLANE_NODES = 8, 24
_TILTS = np.arange(-15, 15.1, 1.5)


def log_mean(log_function: LogFunction, roots1: Array, roots2: Array) -> Estimate:
    """The log of the mean over directions, and its error, for one set of roots, (k,)."""
    logits = _logits(roots1, roots2)
    fine, coarse = (_nested_rule(log_function, logits, step) for step in (0.1, 0.15))
    # The two rules can err alike, by up to about 1e-8 an axis.
    return Estimate(fine, abs(fine - coarse) + 5e-8 * (len(logits) - 1))


def _logits(first: Array, second: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.clip(np.log(first) - np.log(second), -_REACH, _REACH))


def _nested_rule(log_function: LogFunction, logits: Array, step: float) -> float:
    """Integrate out one axis at a time, by the trapezoid rule in logit B."""
    from scipy.interpolate import make_interp_spline

    if np.ptp(logits) < 1e-10:
        return float(log_function(logits[:1])[0])
    grid = np.linspace(logits.min(), logits.max(), 12 + int(np.ptp(logits) / step))
    u = np.arange(-_REACH, _REACH, step * min(2.5, 12 / math.sqrt(len(logits))))
    logs = log_function(grid)
    for j in range(len(logits) - 1, 0, -1):
        log_weights = special.log_softmax((special.log_expit(u) + j * special.log_expit(-u)) / 2)
        before = grid[:, None] if j > 1 else logits[:1, None]
        first, second = (
            special.expit(-u) * special.expit(sign * before)
            + special.expit(u) * special.expit(sign * logits[j])
            for sign in (1, -1)
        )
        terms = make_interp_spline(grid, logs, k=5)(np.log(first / second)) + log_weights
        logs = special.logsumexp(terms, axis=1)
    return float(logs[0])


def gauss_rule(roots: Array) -> tuple[Array, Array]:
    """Shares and their weights, (m, nodes), for stacks of roots and functions that vary gently.

    Golub and Welsch's rule, from the moments E sⁿ = n!/(k/2)ₙ · [tⁿ] Π(1 − λⱼt)^(−1/2).
    """
    count, dim = roots.shape
    if dim == 1:
        return roots, np.ones_like(roots)
    if dim == 2:
        # The share is densest at the ends here, which takes more nodes. They are Chebyshev's.
        squares = np.cos((np.arange(_PLANE_NODES) + 0.5) * (math.pi / 2 / _PLANE_NODES)) ** 2
        return roots @ [squares, 1 - squares], np.full((count, _PLANE_NODES), 1 / _PLANE_NODES)
    centre, spread = roots.mean(axis=1, keepdims=True), roots.std(axis=1, keepdims=True)
    # Equal roots need no rule, so any distinct ones can stand in for them.
    scaled = np.where(spread > 1e-9, roots - centre, np.linspace(-1, 1, dim))
    scaled /= scaled.std(axis=1, keepdims=True)
    orders = np.arange(2 * _GAUSS_NODES)
    power, sums, series = np.ones_like(scaled), *np.ones((2, len(orders), count))
    for n in orders[1:]:
        power *= scaled
        sums[n] = np.einsum("mj->m", power)
        series[n] = np.einsum("im,im->m", sums[n:0:-1], series[:n]) / (2 * n)
    moments = series.T * special.factorial(orders) / special.poch(dim / 2, orders)
    hankel = np.add.outer(orders[:_GAUSS_NODES], orders[:_GAUSS_NODES])
    inverse = np.linalg.inv(np.linalg.cholesky(moments[:, hankel]))
    nodes, vectors = np.linalg.eigh(inverse @ moments[:, hankel + 1] @ inverse.mT)
    return np.clip(centre + spread * nodes, 0, 1), vectors[:, 0] ** 2


def tilted_draws(roots1: Array, roots2: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Logits of shares and log weights, (m, draws), whose weighted sums are unbiased for means.

    Each direction is that of a normal vector stretched towards the largest or the smallest root,
    by one of a ladder of factors. Its density depends on s alone, and it is weighed against the
    sum of all the ladder's densities, so no weight exceeds 1.
    """
    dim, odds = roots1.shape[1], np.exp(_TILTS)
    places = roots1 - roots1.min(axis=1, keepdims=True)
    places /= places.max(axis=1, keepdims=True) + 1e-300
    precision = places[:, None] * odds[:, None] + (1 - places[:, None])
    squares = rng.standard_normal(precision.shape) ** 2 / precision
    squares /= squares.sum(axis=2, keepdims=True)
    first, second, place = (np.einsum("mdj,mj->md", squares, x) for x in (roots1, roots2, places))
    forms = place[..., None] * odds + np.maximum(1 - place[..., None], 0)
    log_densities = (np.log(precision).sum(axis=2)[:, None] - dim * np.log(forms)) / 2
    return _logits(first, second), -special.logsumexp(log_densities, axis=2)
