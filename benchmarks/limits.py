"""The best that any sensible and valid interval can do at k = 1: python -m benchmarks.limits.

A rule picks a critical value for each band of the sample's variance ratio. Let it pick at random,
never below Student's, and no lower for a more extreme ratio. Coverage and power are then linear in
its chances, so the best rule is a linear programme.
"""

import numpy as np
from scipy import optimize, sparse, special, stats

from behrens_fisher_dist._core import Array

from .timing import print_header, print_row

BANDS, CHOICES = 60, 90
SHIFT = 3.75  # the true difference for power, in standard errors


def limits(n: int, prob: float) -> tuple[float, float]:
    """At equal variances, the least coverage and the most power over Welch's, at n rows each."""
    df, alpha = n - 1, 1 - prob
    criticals = stats.t(2 * df).isf(alpha / 2) ** 2 * np.geomspace(1, 30, CHOICES)
    shares = stats.beta(df / 2, df / 2).ppf((np.arange(4000) + 0.5) / 4000)

    def rejections(root: float, shift: float = 0.0) -> Array:
        first, second = 2 * root * shares, 2 * (1 - root) * (1 - shares)
        law = stats.ncf(1, 2 * df, shift**2) if shift else stats.f(1, 2 * df)
        bands = np.digitize(np.abs(np.log(first / second)), np.linspace(0, 9, BANDS)) - 1
        found = np.zeros((BANDS, CHOICES))
        np.add.at(found, bands, law.sf(np.outer(first + second, criticals)) / len(shares))
        return found.ravel()

    sizes = np.array([rejections(root) for root in special.expit([*np.arange(0, 9, 0.4), 14])])
    rising = sparse.kron(np.diff(np.eye(BANDS), axis=0), np.tri(CHOICES))
    upper = sparse.vstack([sizes / alpha, rising]), [1.1] * len(sizes) + [0] * rising.shape[0]
    chances = sparse.kron(np.eye(BANDS), np.ones((1, CHOICES))), np.ones(BANDS)
    size, power = (
        -optimize.linprog(-aim, *upper, *chances).fun
        for aim in (sizes[0] / alpha, rejections(0.5, SHIFT))
    )
    welch = stats.t(df / (shares**2 + (1 - shares) ** 2)).isf(alpha / 2) ** 2
    return 1 - alpha * size, power / stats.ncf(1, 2 * df, SHIFT**2).sf(welch).mean()


if __name__ == "__main__":
    print_header("n", "level", "least coverage", "most power over Welch's")
    for n, prob in ((3, 0.95), (3, 0.99), (4, 0.99)):
        coverage, power = limits(n, prob)
        print_row((n, n), prob, f"{coverage:.4f}", f"{power:.2f}")
