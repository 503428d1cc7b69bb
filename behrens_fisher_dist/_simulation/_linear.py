"""Canonical forms of many small pairs of matrices at once.

This is much cheaper than the method for a single pair. It keeps tiny roots accurate when the pairs
are given in coordinates where the truth is diagonal, as simulated ones are. That matters: with few
degrees of freedom, a root of 1e-12 in place of 0 adds a thin arm to a region, just where the true
difference tends to lie.
"""

from typing import NamedTuple

import numpy as np

from .._core import Array, jit

# Above this order LAPACK is faster than Jacobi rotations.
_JACOBI_LIMIT = 12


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
    reduced, inverse, log_det = np.empty_like(first), np.empty_like(first), np.empty(count)
    # The smaller matrix is the one diagonalised, since the larger may round to the identity.
    pair = (first, second) if first[0].trace() <= second[0].trace() else (second, first)
    _reduce(*pair, dim <= _JACOBI_LIMIT, reduced, inverse, log_det)
    if dim > _JACOBI_LIMIT:
        inverse = np.linalg.eigh(reduced)[1].mT @ inverse
    roots1, roots2 = np.empty((count, dim)), np.empty((count, dim))
    _roots(first, second, inverse, roots1, roots2)
    return Canonicals(roots1, roots2, inverse, log_det)


@jit.kernel
def _roots(first: Array, second: Array, inverse: Array, roots1: Array, roots2: Array) -> None:
    """Each root from its own matrix, so that neither is the rounding error of the other."""
    count, dim = roots1.shape
    for m in range(count):
        for r in range(dim):
            one = two = 0.0
            for i in range(dim):
                row1, row2 = (
                    0.5 * first[m, i, i] * inverse[m, r, i],
                    0.5 * second[m, i, i] * inverse[m, r, i],
                )
                for j in range(i):
                    row1 += first[m, i, j] * inverse[m, r, j]
                    row2 += second[m, i, j] * inverse[m, r, j]
                one += row1 * inverse[m, r, i]
                two += row2 * inverse[m, r, i]
            one, two = max(one, 0.0), max(two, 0.0)
            if one + two == 0.0:
                # The sum is singular to rounding, so the shares are those of the rounding errors.
                for i in range(dim):
                    one += first[m, i, i] * inverse[m, r, i] ** 2
                    two += second[m, i, i] * inverse[m, r, i] ** 2
            scale = 1.0 / (one + two)
            roots1[m, r], roots2[m, r] = one * scale, two * scale


@jit.kernel
def scaled_grams(factors: Array, scales: Array, out: Array) -> None:
    """out[m] = D·L·L′·D for the lower-triangular L = factors[m] and D = diag(scales)."""
    for m in range(factors.shape[0]):
        for i in range(factors.shape[1]):
            for j in range(i + 1):
                total = 0.0
                for c in range(j + 1):
                    total += factors[m, i, c] * factors[m, j, c]
                out[m, i, j] = out[m, j, i] = total * scales[i] * scales[j]


@jit.kernel
def _apply(matrices: Array, vectors: Array, out: Array) -> None:
    for m in range(matrices.shape[0]):
        for i in range(matrices.shape[1]):
            total = 0.0
            for j in range(matrices.shape[2]):
                total += matrices[m, i, j] * vectors[m, j]
            out[m, i] = total


@jit.kernel
def _reduce(
    first: Array, second: Array, rotate: bool, reduced: Array, inverse: Array, log_det: Array
) -> None:
    """Find T with T(first + second)T′ = I, and reduced = T·first·T′, diagonal if `rotate`."""
    dim = first.shape[1]
    work = np.empty((dim, dim))
    for m in range(first.shape[0]):
        # The Cholesky factor of the sum goes to `work`, and its inverse is built row by row.
        log_det[m] = 0.0
        for i in range(dim):
            for j in range(i + 1):
                total = first[m, i, j] + second[m, i, j]
                floor = 1e-16 * total
                for c in range(j):
                    total -= work[i, c] * work[j, c]
                work[i, j] = total * inverse[m, j, j] if j < i else np.sqrt(max(total, floor))
            log_det[m] += np.log(work[i, i])
            inverse[m, i, i] = 1.0 / work[i, i]
            for j in range(i):
                total = 0.0
                for c in range(j, i):
                    total -= work[i, c] * inverse[m, c, j]
                inverse[m, i, j] = total * inverse[m, i, i]
                inverse[m, j, i] = 0.0
        for i in range(dim):
            for j in range(i + 1):
                total = 0.0
                for c in range(i + 1):
                    total += inverse[m, i, c] * first[m, j, c]
                work[i, j] = total
            for j in range(i + 1):
                total = 0.0
                for c in range(j + 1):
                    total += work[i, c] * inverse[m, j, c]
                reduced[m, i, j] = reduced[m, j, i] = total
        if rotate:
            _jacobi(reduced, inverse, m)


@jit.subroutine
def _jacobi(matrices: Array, rows: Array, m: int) -> None:
    """Diagonalise matrices[m] by plane rotations, and apply the same ones to rows[m]."""
    dim, negligible = matrices.shape[1], 1e-150
    for p in range(dim):
        negligible += 1e-15 * abs(matrices[m, p, p])
    for _ in range(50):
        turned = False
        for p in range(dim):
            for q in range(p):
                off = matrices[m, p, q]
                if abs(off) <= negligible:
                    continue
                turned = True
                half = 0.5 * (matrices[m, q, q] - matrices[m, p, p])
                tangent = off / (half + np.copysign(np.sqrt(half * half + off * off), half))
                cosine = 1.0 / np.sqrt(1.0 + tangent * tangent)
                sine = tangent * cosine
                at_p, at_q = matrices[m, p, p] - tangent * off, matrices[m, q, q] + tangent * off
                for c in range(dim):
                    x, y = matrices[m, p, c], matrices[m, q, c]
                    matrices[m, p, c], matrices[m, q, c] = (
                        cosine * x - sine * y,
                        sine * x + cosine * y,
                    )
                    x, y = rows[m, p, c], rows[m, q, c]
                    rows[m, p, c], rows[m, q, c] = cosine * x - sine * y, sine * x + cosine * y
                matrices[m, p, p], matrices[m, q, q] = at_p, at_q
                matrices[m, p, q] = matrices[m, q, p] = 0.0
                for c in range(dim):
                    matrices[m, c, p], matrices[m, c, q] = matrices[m, p, c], matrices[m, q, c]
        if not turned:
            break
