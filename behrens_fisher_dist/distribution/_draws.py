"""Random draws in canonical coordinates."""

import math
from typing import Protocol

import numpy as np

from .._core import Array


class Terms(Protocol):
    """Both t terms in canonical form. The roots are (k,), or (count, k) for one law a draw."""

    @property
    def roots1(self) -> Array: ...
    @property
    def roots2(self) -> Array: ...
    @property
    def df1(self) -> float: ...
    @property
    def df2(self) -> float: ...


def draw_canonical(terms: Terms, count: int, rng: np.random.Generator) -> Array:
    """`count` draws of z, (count, k): normal, given each group's inverse-gamma scale."""
    variance = np.zeros((count, terms.roots1.shape[-1]))
    for roots, df in ((terms.roots1, terms.df1), (terms.roots2, terms.df2)):
        if math.isinf(df):
            variance += roots
        else:
            # With a df far below 1 the chi-square can underflow to zero.
            variance += (1 / np.maximum(rng.chisquare(df, count) / df, 1e-300))[:, None] * roots
    return np.sqrt(variance, out=variance) * rng.standard_normal(variance.shape)
