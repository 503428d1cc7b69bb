"""Bartlett's lower-triangular factors L of standard Wishart matrices, W = L·L′.

A whole df below k gives a singular Wishart: its factor keeps only the first df columns.
"""

import numpy as np
from scipy import special

from ..._core import Array, jit


def draw_factors(df: float, dim: int, count: int, rng: np.random.Generator) -> Array:
    """Random factors, (count, dim, dim)."""
    factors = np.zeros((count, dim, dim))
    _fill(factors, float(df), rng)
    return factors


@jit.kernel
def _fill(factors: Array, df: float, rng: np.random.Generator) -> None:
    """These are the numbers that NumPy would draw from the generator, in half its time."""
    count, dim, _ = factors.shape
    for j in range(dim):
        if df > j:
            for m, square in enumerate(_chi_squares(df - j, count, rng)):
                factors[m, j, j] = np.sqrt(square)
            for m in range(count):
                for i in range(j + 1, dim):
                    factors[m, i, j] = rng.standard_normal()


@jit.kernel
def _chi_squares(df: float, count: int, rng: np.random.Generator) -> Array:
    """Marsaglia and Tsang's (2000) method, as in `rng.chisquare`, but set up only once."""
    if df <= 2:
        return rng.chisquare(df, count)
    d, squares, found = df / 2 - 1 / 3, np.empty(count), 0
    c = 1 / np.sqrt(9 * d)
    while found < count:
        x = rng.standard_normal()
        v = (1 + c * x) ** 3
        if v > 0:
            u, squares[found] = rng.random(), 2 * d * v
            if u < 1 - 0.0331 * x**4 or np.log(u) < x * x / 2 + d * (1 - v + np.log(v)):
                found += 1
    return squares


def factors_from_uniforms(df: float, dim: int, uniform: Array) -> Array:
    """Factors from points of the unit cube, (count, dim·(dim + 1)/2)."""
    factors = np.zeros((len(uniform), dim, dim))
    rows, columns = np.tril_indices(dim, -1)
    factors[:, rows, columns] = special.ndtri(uniform[:, dim:]) * (columns < df)
    # The last diagonal entry has the fewest degrees of freedom, so it gets the best coordinate.
    for j in range(dim):
        if df > j:
            half = special.gammaincinv((df - j) / 2, uniform[:, dim - 1 - j])
            factors[:, j, j] = np.sqrt(2 * half)
    return factors
