"""Diagonalising many small pairs of matrices, one pair to a lane.

Symmetric matrices use only their lower half.
"""

from typing import Literal

from ..._core import Array, jit
from ..._lanes import (
    LANES,
    Lanes,
    any_of,
    full,
    log,
    maximum,
    put,
    rows_from,
    scratch,
    sqrt,
    take,
    where,
)
from ._eigenvectors import by_jacobi, by_qr


@jit.kernel
def diagonalise(
    first: Array,
    second: Array,
    inverse: Array,
    log_det: Array,
    roots: Array,
    use_qr: Literal[True] | None,
) -> None:
    """Find each T with T(first + second)T′ = I and T·first·T′ diagonal, and log |det T⁻¹|.

    roots[0] and roots[1] get the diagonals of T·first·T′ and T·second·T′. If `use_qr` is None,
    Numba does not compile that branch.
    """
    count, dim, _ = first.shape
    one, two, work = scratch(dim, dim), scratch(dim, dim), scratch(3, dim)
    transform, matrix = scratch(dim, dim), scratch(dim, dim)
    for start in range(0, count, LANES):
        rows = rows_from(start, count)
        for i in range(dim):
            for j in range(i + 1):
                one[i, j], two[i, j] = take(first, (rows, i, j)), take(second, (rows, i, j))
        put(log_det, (rows,), _invert_factor(one, two, matrix, transform))
        _reduce(one, transform, work[0], matrix)
        negligible = full(1e-150)
        for i in range(dim):
            negligible += 1e-15 * abs(matrix[i, i])
        if use_qr is None:
            by_jacobi(matrix, negligible, transform)
        else:
            by_qr(matrix, negligible, transform, work)
        for i in range(dim):
            root1, root2 = _roots(one, two, transform[i])
            put(roots, (0, rows, i), root1)
            put(roots, (1, rows, i), root2)
            for j in range(dim):
                put(inverse, (rows, i, j), transform[i, j])


@jit.subroutine
def _invert_factor(one: Lanes, two: Lanes, factor: Lanes, inverse: Lanes) -> Lanes:
    """The Cholesky factor of one + two, and its inverse. The result is its log determinant."""
    log_det = full(0.0)
    for i in range(len(one)):
        for j in range(i + 1):
            rest = one[i, j] + two[i, j]
            for c in range(j):
                rest -= factor[i, c] * factor[j, c]
            if j < i:
                factor[i, j] = rest * inverse[j, j]
            else:
                factor[i, i] = sqrt(maximum(rest, 1e-16 * (one[i, i] + two[i, i])))
        inverse[i, i], log_det = 1.0 / factor[i, i], log_det + log(factor[i, i])
        for j in range(i):
            total = full(0.0)
            for c in range(j, i):
                total -= factor[i, c] * inverse[c, j]
            inverse[i, j], inverse[j, i] = total * inverse[i, i], full(0.0)
    return log_det


@jit.subroutine
def _reduce(matrix: Lanes, lower: Lanes, row: Lanes, out: Lanes) -> None:
    """out = lower·matrix·lower′, for a lower-triangular matrix. `row` is scratch space."""
    for i in range(len(matrix)):
        for j in range(i + 1):
            half = whole = full(0.0)
            for c in range(i + 1):
                half += lower[i, c] * (matrix[j, c] if c < j else matrix[c, j])
            row[j] = half
            for c in range(j + 1):
                whole += row[c] * lower[j, c]
            out[i, j] = whole


@jit.inlined
def _half_form(matrix: Lanes, x: Lanes) -> Lanes:
    """x′·matrix·x/2, or 0 where that rounds below it."""
    total = full(0.0)
    for i in range(len(x)):
        part = 0.5 * matrix[i, i] * x[i]
        for j in range(i):
            part += matrix[i, j] * x[j]
        total += part * x[i]
    return maximum(0.0, total)


@jit.subroutine
def _roots(one: Lanes, two: Lanes, x: Lanes) -> tuple[Lanes, Lanes]:
    """Both roots of the eigenvector x, each from its own matrix so that a tiny one is kept."""
    first, second = _half_form(one, x), _half_form(two, x)
    singular = first + second < 5e-324
    if any_of(singular):
        # The sum is singular to rounding, so the shares are those of the rounding errors.
        for i in range(len(x)):
            first += where(singular, one[i, i] * x[i] * x[i], 0.0)
            second += where(singular, two[i, i] * x[i] * x[i], 0.0)
    scale = 1.0 / (first + second)
    return first * scale, second * scale
