"""Exact powers, for planning to be judged against."""

import math

import numpy as np
from scipy import special, stats


def hotelling_power(cov, difference, n1, n2, prob=0.95):
    """The noncentral F law, for equal covariances."""
    k = len(difference)
    shift = difference @ np.linalg.solve(cov, difference) / (1 / n1 + 1 / n2)
    df = n1 + n2 - k - 1
    critical = special.betaincinv(k / 2, df / 2, prob)
    return stats.ncf.sf(critical / (1 - critical) * df / k, k, df, shift)


def welch_power(var1, var2, difference, n1, n2, prob=0.95):
    """Gauss–Hermite quadrature over the normal scores of both sample variances."""
    scores, weights = special.roots_hermitenorm(60)
    first, second = (
        var / n * stats.chi2.isf(special.ndtr(np.clip(scores, -40, 7)), n - 1) / (n - 1)
        for var, n in ((var1, n1), (var2, n2))
    )
    total = first[:, None] + second
    df = total**2 / (first[:, None] ** 2 / (n1 - 1) + second**2 / (n2 - 1))
    edge, spread = (
        stats.t.ppf((1 + prob) / 2, df) * np.sqrt(total),
        math.sqrt(var1 / n1 + var2 / n2),
    )
    chance = special.ndtr((difference - edge) / spread) + special.ndtr(
        (-difference - edge) / spread
    )
    return weights @ chance @ weights / (2 * np.pi)


def one_sample_power(cov, difference, n, prob=0.95):
    """Hotelling's test of one group, which is the Jeffreys region if the other has no spread."""
    k = len(difference)
    shift = n * difference @ np.linalg.solve(cov, difference)
    return stats.ncf.sf(stats.f.ppf(prob, k, n - k), k, n - k, shift)
