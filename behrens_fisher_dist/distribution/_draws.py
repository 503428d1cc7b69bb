"""Random draws in canonical coordinates."""

import math

import numpy as np

from .._types import Array
from ._mixture import Mixture


def draw_canonical(mixture: Mixture, count: int, rng: np.random.Generator) -> Array:
    """`count` draws of z, (count, k): normal, given each group's inverse-gamma scale."""
    variance = np.zeros((count, mixture.dim))
    for roots, df in ((mixture.roots1, mixture.df1), (mixture.roots2, mixture.df2)):
        if math.isinf(df):
            variance += roots
        else:
            # With a df far below 1 the chi-square can underflow to zero.
            variance += (1 / np.maximum(rng.chisquare(df, count) / df, 1e-300))[:, None] * roots
    return np.sqrt(variance, out=variance) * rng.standard_normal((count, mixture.dim))
