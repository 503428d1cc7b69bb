"""The basis in which two shape matrices are diag(λ) and diag(1 − λ)."""

import math
from dataclasses import dataclass

import numpy as np

from .._core import Array, check


@dataclass(frozen=True, eq=False)
class Canonical:
    """shape1 = B diag(roots1) B′ and shape2 = B diag(roots2) B′, with roots1 + roots2 = 1.

    The roots are in increasing order of `roots1`. Both sets are stored because either can be
    far below the rounding error of the other.
    """

    roots1: Array
    roots2: Array
    basis: Array  # B
    inverse: Array  # B⁻¹
    log_det: float  # log |det B|

    def whiten(self, offsets: Array) -> Array:
        """Canonical coordinates of offsets from the centre, (..., k)."""
        return offsets @ self.inverse.T


def canonical_form(shape1: Array, shape2: Array, label: str = "shape1 + shape2") -> Canonical:
    """Diagonalise two positive semi-definite matrices together.

    This is a generalised SVD of their factors. It never forms the sum, which would round the
    smaller matrix away. The basis's signs hang on rounding, and seeded draws on those signs, so
    even a reordering of this arithmetic changes what a seed gives.
    """
    dim = len(shape1)
    spread = np.hypot(np.sqrt(shape1.diagonal()), np.sqrt(shape2.diagonal()))
    spread[spread == 0] = 1.0
    factors = [psd_factor(shape).T / spread for shape in (shape1, shape2)]
    sizes = [float(np.linalg.norm(factor)) or 1.0 for factor in factors]
    stacked = np.concatenate([factors[0] / sizes[0], factors[1] / sizes[1]])

    lengths = np.linalg.norm(stacked, axis=0)
    lengths[lengths == 0] = 1.0
    stacked /= lengths
    if len(stacked) < dim or np.linalg.svdvals(stacked)[-1] ** 2 < check.RANK_TOLERANCE:
        raise ValueError(
            f"{label} is singular: some combination of the variables has no spread in either "
            "group; leave out variables that are constant or are combinations of the others"
        )
    triangle = np.asarray(np.linalg.qr(stacked, mode="r"))
    triangle_inverse = np.linalg.inv(triangle)
    orthonormal, rank = stacked @ triangle_inverse, len(factors[0])
    rotation, cosines, sines = _cosine_sine(orthonormal[:rank], orthonormal[rank:])

    first, second = cosines * sizes[0], sines * sizes[1]
    total = np.hypot(first, second)
    order = np.arctan2(first, second).argsort(kind="stable")
    units = spread * lengths
    basis = units[:, None] * (triangle.T @ rotation) * total
    inverse = (triangle_inverse @ rotation / total).T / units
    log_det = np.log([np.abs(triangle.diagonal()), units, total]).sum()
    return Canonical(
        roots1=(first / total)[order] ** 2,
        roots2=(second / total)[order] ** 2,
        basis=basis[:, order],
        inverse=inverse[order],
        log_det=float(log_det),
    )


def whitened_form(shape: Array) -> Canonical:
    """The basis in which one positive definite matrix is the identity."""
    return canonical_form(shape, np.zeros_like(shape))


def psd_factor(matrix: Array) -> Array:
    """F with F F′ = matrix, and as many columns as its rank."""
    scaled, spread = check.correlation(matrix)
    values, vectors = np.linalg.eigh(scaled)
    kept = values > 8 * math.ulp(1.0) * values[-1] * math.sqrt(len(values))
    factor: Array = spread[:, None] * vectors[:, kept] * np.sqrt(values[kept])
    factor[matrix.diagonal() == 0] = 0.0
    return factor


def transform_shape(rows: Array, shape: Array) -> Array:
    """rows·shape·rows′, kept positive semi-definite where `shape` is singular."""
    factor = rows @ psd_factor(shape)
    return np.asarray(factor @ factor.T)


def _cosine_sine(upper: Array, lower: Array) -> tuple[Array, Array, Array]:
    """The shared right singular vectors of two blocks of orthonormal columns, and both values.

    Singular values near 1 do not determine their vectors, so each vector comes from the block in
    which its value is the smaller.
    """
    cosines, rotation = _right_singular(upper)
    sines = np.sqrt(np.maximum(1 - cosines**2, 0.0))
    large = cosines > math.sqrt(0.5)
    if large.any():
        sines[large], turn = _right_singular(lower @ rotation[:, large])
        rotation[:, large] = rotation[:, large] @ turn
        cosines[large] = np.sqrt(1 - sines[large] ** 2)
    sines[sines.argsort()[: len(sines) - len(lower)]] = 0.0
    return rotation, cosines, sines


def _right_singular(block: Array) -> tuple[Array, Array]:
    values = np.zeros(block.shape[1])
    if len(block) == 0:
        return values, np.eye(len(values))
    _, found, vectors = np.linalg.svd(block)
    values[: len(found)] = found
    return values, vectors.T.copy()
