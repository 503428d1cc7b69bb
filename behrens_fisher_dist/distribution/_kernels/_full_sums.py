"""The log density of a mixture whose components share no axes.

    log f(x) = log Σᵢ heightᵢ g(|Rᵢ(x − meanᵢ)|²)

Rᵢ is the inverse of a Cholesky factor. g(q) is exp(−q/2), or for t laws (1 + q/df)^(−(df + k)/2).
"""

import numpy as np

from ..._core import Array, jit
from ..._lanes import LANES, full, log1p, put, rows_from, scratch, take
from ._density import log_sum

_BATCH = 64  # terms that are summed at once, few enough to stay in the nearest cache


@jit.kernel
def mixture_logs(
    points: Array, roots: Array, shifts: Array, log_heights: Array, df: float, out: Array
) -> None:
    """`roots` are the Rᵢ, and `shifts` are Rᵢ·meanᵢ."""
    count, dim = shifts.shape
    x, terms = scratch(dim), scratch(_BATCH)
    for start in range(0, len(points), LANES):
        rows, used = rows_from(start, len(points)), 0
        for j in range(dim):
            x[j] = take(points, (rows, j))
        for i in range(count):
            q = full(0.0)
            for r in range(dim):
                z = full(-shifts[i, r])
                for j in range(r + 1):
                    z += roots[i, r, j] * x[j]
                q += z * z
            if df < np.inf:
                q = (df + dim) * log1p(q * (1 / df))
            terms[used], used = log_heights[i] - 0.5 * q, used + 1
            if used == _BATCH or i == count - 1:
                terms[0], used = log_sum(terms[:used])[0], 1
        put(out, (rows,), terms[0])
