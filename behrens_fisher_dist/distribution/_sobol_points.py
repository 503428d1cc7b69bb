"""Scrambled Sobol points, and estimates with standard errors from independent scrambles."""

import math

import numpy as np
from scipy import special

from .._core import Array, Estimate

SCRAMBLES = 16


def sobol_uniforms(dim: int, points: int, rng: np.random.Generator) -> Array:
    """One scramble, (points, dim), strictly inside the unit cube."""
    from scipy.stats import qmc  # slow to import, and not needed for k ≤ 2

    return np.asarray(qmc.Sobol(dim, rng=rng).random(points) + 2.0**-31)


def scrambles(dim: int, points: int, rng: np.random.Generator) -> Array:
    """SCRAMBLES independent scrambles, one after another: (SCRAMBLES·points, dim)."""
    return np.vstack([sobol_uniforms(dim, points, rng) for _ in range(SCRAMBLES)])


def squared_directions(uniform: Array) -> Array:
    """The squared coordinates of uniformly distributed unit vectors, one a row."""
    squares = special.ndtri(uniform / 2) ** 2
    return np.asarray(squares / squares.sum(axis=1, keepdims=True))


def mean_of_scrambles(values: Array) -> Estimate:
    """The mean of values at the points of `scrambles`, and its standard error."""
    means = values.reshape(SCRAMBLES, -1).mean(axis=1)
    mean = float(means.mean())
    spread = mean * float(np.std(means / mean, ddof=1)) if mean else 0.0
    return Estimate(mean, spread / math.sqrt(SCRAMBLES))


def log_mean_of_scrambles(logs: Array) -> Estimate:
    """The log of the mean of exp(logs), and its standard error."""
    mean, error = mean_of_scrambles(np.exp(logs - logs.max()))
    return Estimate(float(logs.max()) + math.log(mean), error / mean)
