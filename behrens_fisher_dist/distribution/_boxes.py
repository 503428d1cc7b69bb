"""Probabilities of boxes for k > 1, as a mixture of t probabilities."""

import warnings

import numpy as np
from scipy import special

from .._core import AccuracyWarning, Array
from ._canonical import Canonical
from ._mixture import Mixture
from ._sobol_points import SCRAMBLES, scrambles

_TARGET_ERROR = 2e-6  # standard error


def box_probability(form: Canonical, mixture: Mixture, lower: Array, upper: Array) -> float:
    """P(lower < x − loc ≤ upper), by Genz's separation of variables within each component.

    Each component gets scrambled Sobol points in proportion to its weight. The points are doubled
    until independent scrambles agree.
    """
    nodes = mixture.to_digits(8).nodes(0, mass=True)
    weights = np.exp(nodes.log_weight)
    rng = np.random.default_rng(0)
    for exponent in range(8, 15, 2):
        uniform = scrambles(mixture.dim, 2**exponent, rng).reshape(SCRAMBLES, -1, mixture.dim)
        radial = np.ones(uniform.shape[:2])
        if nodes.df < 1e15:
            radial = np.sqrt(2 * special.gammaincinv(nodes.df / 2, uniform[..., 0]) / nodes.df)
            radial = np.maximum(radial, 1e-300)
        estimates = np.zeros(SCRAMBLES)
        for weight, variance in zip(weights, nodes.variance, strict=True):
            if weight > 1e-10:
                used = 2 ** max(2, int(exponent + 2 / 3 * np.log2(weight / weights.max()) + 0.5))
                factor = form.basis * np.sqrt(variance)
                inside = _conditional_products(
                    factor, lower, upper, radial[:, :used], uniform[:, :used]
                )
                estimates += weight * inside.mean(axis=1)
        error = estimates.std(ddof=1) / np.sqrt(SCRAMBLES)
        if error < _TARGET_ERROR:
            break
    if error > 10 * _TARGET_ERROR:
        warnings.warn(f"cdf has a standard error of {error:.1e}", AccuracyWarning, stacklevel=3)
    return float(np.clip(estimates.mean(), 0, 1))


def _conditional_products(
    factor: Array, lower: Array, upper: Array, radial: Array, uniform: Array
) -> Array:
    """Genz's integrand for covariance factor·factor′, with the limits scaled by `radial`."""
    spread = np.linalg.norm(factor, axis=1)
    lower, upper = lower / spread, upper / spread
    order = np.argsort(special.ndtr(upper) - special.ndtr(lower), kind="stable")
    triangle = np.asarray(np.linalg.qr((factor / spread[:, None])[order].T, mode="r")).T
    product = np.ones_like(radial)
    normals = np.zeros_like(uniform)
    for j, variable in enumerate(order):
        centre, scale = normals[..., :j] @ triangle[j, :j], max(abs(triangle[j, j]), 1e-150)
        low = special.ndtr((lower[variable] * radial - centre) / scale)
        width = special.ndtr((upper[variable] * radial - centre) / scale) - low
        product *= width
        if j + 1 < len(order):
            level = np.clip(low + width * uniform[..., j + 1], 1e-300, 1 - 1e-16)
            normals[..., j] = special.ndtri(level) * np.sign(triangle[j, j])
    return product
