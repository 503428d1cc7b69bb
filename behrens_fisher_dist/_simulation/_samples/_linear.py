"""Canonical forms of many small pairs of matrices at once.

This is much cheaper than the method for a single pair. It keeps tiny roots accurate when the pairs
are given in coordinates where the truth is diagonal, as simulated ones are. That matters: with few
degrees of freedom, a root of 1e-12 in place of 0 adds a thin arm to a region, just where the true
difference tends to lie.
"""

from typing import Literal, NamedTuple

import numpy as np

from ..._core import Array, jit
from ..._lanes import LANES, full, put, rows_from, scratch, take
from ._diagonalise import diagonalise

# QR is quicker, by 40% beyond this many variables. But it leaves the roots in another order, on
# which a seed's rays depend, so moving this changes seeded counts within their error.
_MOST_FOR_JACOBI = 15


class Canonicals(NamedTuple):
    """Stacks of roots, (m, k), maps into canonical coordinates, (m, k, k), and log |det B|."""

    roots1: Array
    roots2: Array
    inverse: Array
    log_det: Array

    def whiten(self, offsets: Array) -> Array:
        z = np.empty_like(self.roots1)
        _apply(self.inverse, np.ascontiguousarray(offsets), z)
        return z

    def rescaled(self, z: Array, scale1: float, scale2: float) -> tuple["Canonicals", Array]:
        """The form, and the points, after multiplying each matrix by a number.

        Its `inverse` is left as it was, so it serves these points only.
        """
        if scale1 == scale2:
            log_det = self.log_det + z.shape[1] / 2 * np.log(scale1)
            return self._replace(log_det=log_det), z / np.sqrt(scale1)
        first, second = scale1 * self.roots1, scale2 * self.roots2
        total = first + second
        log_det = self.log_det + np.einsum("mj->m", np.log(total)) / 2
        return Canonicals(first / total, second / total, self.inverse, log_det), z / np.sqrt(total)


def canonical_forms(first: Array, second: Array) -> Canonicals:
    """Diagonalise each pair from two stacks, (m, k, k), whose sums are positive definite."""
    count, dim, _ = first.shape
    inverse, log_det, roots = np.empty_like(first), np.empty(count), np.empty((2, count, dim))
    use_qr: Literal[True] | None = True if dim > _MOST_FOR_JACOBI else None
    # The smaller matrix is the one diagonalised, since the larger may round to the identity.
    if first[0].trace() <= second[0].trace():
        diagonalise(first, second, inverse, log_det, roots, use_qr)
        return Canonicals(roots[0], roots[1], inverse, log_det)
    diagonalise(second, first, inverse, log_det, roots, use_qr)
    return Canonicals(roots[1], roots[0], inverse, log_det)


@jit.kernel
def scaled_grams(factors: Array, scales: Array, out: Array) -> None:
    """out[m] = D·L·L′·D for the lower-triangular L = factors[m] and D = diag(scales)."""
    count, dim, _ = factors.shape
    factor = scratch(dim, dim)
    for start in range(0, count, LANES):
        rows = rows_from(start, count)
        for i in range(dim):
            for j in range(i + 1):
                factor[i, j], total = take(factors, (rows, i, j)), full(0.0)
                for c in range(j + 1):
                    total += factor[i, c] * factor[j, c]
                total = total * scales[i] * scales[j]
                put(out, (rows, i, j), total)
                put(out, (rows, j, i), total)


@jit.kernel
def _apply(matrices: Array, vectors: Array, out: Array) -> None:
    for m in range(matrices.shape[0]):
        for i in range(matrices.shape[1]):
            total = 0.0
            for j in range(matrices.shape[2]):
                total += matrices[m, i, j] * vectors[m, j]
            out[m, i] = total
