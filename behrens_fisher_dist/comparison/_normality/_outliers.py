"""Rows too far from the others to be normal. Each p-value allows for the search."""

import math

import numpy as np
from scipy import special

from ..._core import Array, check
from ._mardia import distance_pvalues, squared_lengths, whitened

_ROUNDS = 3
_SUSPECT = 12  # median absolute deviations, which is 8 standard deviations
_MEDIAN_ROWS = 10_000
_CLUSTER_SHARE = 0.01  # of the level, which the search for clusters may spend


def find_outliers(rows: Array, z: Array, level: float) -> tuple[Array, float]:
    """Their positions, and the p-value of any cluster among them. `z` is the whitened rows.

    A far row hides a less far one, so the search is repeated without those found.
    """
    cluster, pvalue = _cluster(rows)
    found = _far(z, level)
    found[cluster] |= pvalue <= level
    before = 0
    for _ in range(_ROUNDS - 1):
        if found.sum() == before or not _is_testable(rest := rows[~found]):
            break
        before = found.sum()
        found[~found] = _far(whitened(rest), level)
    return np.flatnonzero(found), pvalue


def _far(z: Array, level: float) -> Array:
    (n, dim), squares = z.shape, squared_lengths(z)
    found = squares > (n - 1) * special.betainccinv(dim / 2, (n - dim - 1) / 2, 0.1 / n) * 0.99
    found[found] = distance_pvalues(squares[found], n, dim) <= level
    return np.asarray(found)


def _cluster(rows: Array) -> tuple[Array, float]:
    """Rows that hide each other, as repeated codes for "missing" do, and their p-value.

    Medians choose s suspects, and the nearest is tested against the other rows by Hotelling's T².
    Multiplying by the number of sets of s rows, and by s(s − 1), allows for any such choice.
    """
    n, dim = rows.shape
    some = rows[:: -(-n // _MEDIAN_ROWS)]
    median = np.median(some, axis=0)
    spread = np.median(np.abs(some - median), axis=0)
    limit = _SUSPECT * np.where(spread > 0, spread, np.inf)
    suspect = ((rows > median + limit) | (rows < median - limit)).any(axis=1)
    s = int(suspect.sum())
    if not 2 <= s < n / 2 or not _is_testable(rest := rows[~suspect]):
        return np.array([], dtype=int), 1.0
    m, offsets = n - s, rows[suspect] - rest.mean(axis=0)
    precision = check.definite_inverse(np.atleast_2d(np.cov(rest.T)))
    t2 = (offsets @ precision * offsets).sum(axis=1).min() * m / (m + 1)
    tail = special.fdtrc(dim, m - dim, t2 * (m - dim) / (dim * (m - 1)))
    log_sets = -math.log(n + 1) - special.betaln(m + 1, s + 1)
    log_p = _log_tail(tail, t2, m, dim) + log_sets + math.log(s * (s - 1) / _CLUSTER_SHARE)
    return np.flatnonzero(suspect), math.exp(min(log_p, 0.0))


def _log_tail(tail: float, t2: float, m: int, dim: int) -> float:
    """Where the tail underflows, the leading term of its series."""
    if tail > 1e-300:
        return math.log(tail)
    a, b, x = (m - dim) / 2, dim / 2, 1 / (1 + t2 / (m - 1))
    return float(
        special.xlogy(a, x) + (b - 1) * math.log1p(-x) - math.log(a) - special.betaln(a, b)
    )


def _is_testable(rows: Array) -> bool:
    if len(rows) < rows.shape[1] + 2:
        return False
    return check.is_definite(np.atleast_2d(np.cov((rows - rows[0]).T)))
