"""Two ways to the eigenvectors of a symmetric matrix, one matrix to a lane.

Each finds an orthogonal Q such that Q·matrix·Q′ is diagonal but for `negligible` entries, and
replaces `rows` by Q·rows. It uses up the lower half of `matrix`.
"""

from ..._core import jit
from ..._lanes import Lanes, any_of, full, sqrt, where


@jit.inlined
def _tangent(first: Lanes, second: Lanes, off: Lanes, negligible: Lanes) -> Lanes:
    """The tangent of the least rotation that diagonalises [[first, off], [off, second]]."""
    half = 0.5 * (second - first)
    length = sqrt(half * half + off * off)
    return where(abs(off) > negligible, off / (half + where(half < 0.0, -length, length)), 0.0)


@jit.inlined
def _turn(x: Lanes, y: Lanes, cosine: Lanes, sine: Lanes) -> tuple[Lanes, Lanes]:
    return cosine * x - sine * y, sine * x + cosine * y


@jit.subroutine
def by_jacobi(matrix: Lanes, negligible: Lanes, rows: Lanes) -> None:
    """Sweeps of plane rotations, each of which makes one entry zero."""
    for _ in range(50):
        turned = False
        for p in range(len(matrix)):
            for q in range(p):
                if any_of(abs(matrix[p, q]) > negligible):
                    _rotate(matrix, negligible, rows, p, q)
                    turned = True
        if not turned:
            break


@jit.inlined
def _rotate(matrix: Lanes, negligible: Lanes, rows: Lanes, p: int, q: int) -> None:
    tangent = _tangent(matrix[p, p], matrix[q, q], matrix[p, q], negligible)
    cosine = 1.0 / sqrt(1.0 + tangent * tangent)
    sine, shift = tangent * cosine, tangent * matrix[p, q]
    matrix[p, p], matrix[q, q], matrix[p, q] = matrix[p, p] - shift, matrix[q, q] + shift, full(0.0)
    for c in range(len(matrix)):
        rows[p, c], rows[q, c] = _turn(rows[p, c], rows[q, c], cosine, sine)
        if c != p and c != q:
            x, y = (p, c) if c < p else (c, p), (q, c) if c < q else (c, q)
            matrix[x], matrix[y] = _turn(matrix[x], matrix[y], cosine, sine)


@jit.subroutine
def by_qr(matrix: Lanes, negligible: Lanes, rows: Lanes, work: Lanes) -> None:
    """Householder's reduction to a tridiagonal matrix, and then shifted QR steps.

    The shifts are explicit: an implicit one would be lost in a lane whose matrix has split.
    """
    diagonal, off = work[0], work[1]  # off[i] joins i − 1 and i
    for i in range(len(matrix) - 1, 0, -1):
        off[i] = _reflect(matrix, i, rows, work[2])
    for i in range(len(matrix)):
        diagonal[i] = matrix[i, i]
    for last in range(len(matrix) - 1, 0, -1):
        for _ in range(50):
            if not any_of(abs(off[last]) > negligible):
                break
            tangent = _tangent(diagonal[last - 1], diagonal[last], off[last], negligible)
            _qr_step(diagonal, off, last, diagonal[last] + tangent * off[last], rows)


@jit.subroutine
def _reflect(matrix: Lanes, n: int, rows: Lanes, w: Lanes) -> Lanes:
    """Reflect the first n coordinates so that row n has one entry among them, which is returned."""
    v, squares, along = matrix[n], full(0.0), full(0.0)
    for j in range(n):
        squares += v[j] * v[j]
    entry = where(v[n - 1] < 0.0, sqrt(squares), -sqrt(squares))
    scale = where(squares > 1e-300, 1.0 / (squares - v[n - 1] * entry), 0.0)  # 2/|v|²
    v[n - 1] -= entry
    for i in range(n):
        total = full(0.0)
        for j in range(n):
            total += (matrix[i, j] if j < i else matrix[j, i]) * v[j]
        w[i] = scale * total
        along += w[i] * v[i]
    for i in range(n):
        w[i] -= 0.5 * scale * along * v[i]
        for j in range(i + 1):
            matrix[i, j] -= v[i] * w[j] + w[i] * v[j]
    for c in range(len(rows)):
        total = full(0.0)
        for i in range(n):
            total += v[i] * rows[i, c]
        for i in range(n):
            rows[i, c] -= scale * total * v[i]
    return entry


@jit.subroutine
def _qr_step(diagonal: Lanes, off: Lanes, last: int, shift: Lanes, rows: Lanes) -> None:
    """Write the tridiagonal less `shift`, up to row `last`, as QR. Replace it by RQ + shift."""
    pivot, cosine, sine = diagonal[0] - shift, full(1.0), full(0.0)
    for i in range(last):
        before, length = cosine, sqrt(pivot * pivot + off[i + 1] * off[i + 1])
        off[i], usable = sine * length, length > 1e-150
        cosine, sine = where(usable, pivot / length, 1.0), where(usable, off[i + 1] / length, 0.0)
        beside, following = _turn(before * off[i + 1], diagonal[i + 1] - shift, cosine, -sine)
        diagonal[i], pivot = before * pivot + sine * beside + shift, following
        for c in range(len(rows)):
            rows[i, c], rows[i + 1, c] = _turn(rows[i, c], rows[i + 1, c], cosine, -sine)
    diagonal[last], off[last] = cosine * pivot + shift, sine * pivot
