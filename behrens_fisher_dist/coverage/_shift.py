"""The calibration behind matched regions: the posterior mass to use, given the sample's roots.

The region of level `prob` takes the Jeffreys mass Φ(Φ⁻¹(prob) + g(λ̂)), with g a symmetric
polynomial in the sample roots λ̂. There is one g for each of a few anchor levels. Between them the
normal scores are interpolated, after being put in increasing order, so the regions are nested.
"""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from .._types import Array

ANCHORS = special.ndtri([0.25, 0.5, 0.8, 0.9, 0.95, 0.99, 0.999])
_MAIN_ANCHOR = 4

# Neighbouring anchors' scores stay at least this share of their nominal distance apart.
_LEAST_GAP = 0.2


@cache
def _monomials(dim: int, balanced: bool) -> tuple[tuple[int, ...], ...]:
    """Products of power sums, as their orders. With equal sizes, g is even: groups can swap."""
    degree = 6 if dim <= 2 else 5
    orders = range(1, min(dim, degree) + 1)
    return tuple(
        product
        for length in range(degree + 1)
        for product in itertools.combinations_with_replacement(orders, length)
        if sum(product) <= degree + balanced * (degree % 2) and not (balanced and sum(product) % 2)
    )


def features(roots: Array, n1: int, n2: int) -> Array:
    """The terms of g, (terms, m), at roots (m, k) of S₁/n₁ against S₁/n₁ + S₂/n₂."""
    centred = np.ascontiguousarray((2 * roots.T - 1) * (1 if n1 <= n2 else -1))
    monomials = _monomials(roots.shape[1], n1 == n2)
    sums, powers = [], np.ones_like(centred)
    for _ in range(max(max(product, default=0) for product in monomials)):
        powers *= centred
        sums.append(powers.mean(axis=0))
    terms = np.ones((len(monomials), len(roots)))
    known = {(): terms[0]}
    for term, product in zip(terms[1:], monomials[1:], strict=True):
        before = known.get(product[:-1])
        if before is None:
            before = np.prod([sums[order - 1] for order in product[:-1]], axis=0)
        known[product] = np.multiply(before, sums[product[-1] - 1], out=term)  # type: ignore[index]
    return terms


@dataclass(frozen=True, eq=False)
class Shift:
    """The coefficients of g at each anchor, (anchors, terms), for these sizes."""

    n1: int
    n2: int
    coefficients: Array

    def anchor_scores(self, roots: Array) -> Array:
        """The normal score of the mass used at each anchor, (anchors, m), in increasing order."""
        terms = features(roots, self.n1, self.n2)
        scores = ANCHORS[:, None] + np.einsum("at,tm->am", self.coefficients, terms)
        gaps = _LEAST_GAP * np.diff(ANCHORS)
        for a in range(_MAIN_ANCHOR, len(ANCHORS) - 1):
            np.maximum(scores[a + 1], scores[a] + gaps[a], out=scores[a + 1])
        for a in range(_MAIN_ANCHOR, 0, -1):
            np.minimum(scores[a - 1], scores[a] - gaps[a - 1], out=scores[a - 1])
        return np.asarray(scores)


def posterior_alphas(scores: Array, alphas: Array) -> Array:
    """The posterior mass outside the matched region at each level α, (m, levels)."""
    nominal = -special.ndtri(alphas)
    blend = np.array([np.interp(nominal, ANCHORS, row) for row in np.eye(len(ANCHORS))])
    shifts = np.einsum("am,al->ml", scores - ANCHORS[:, None], blend)
    return np.asarray(special.ndtr(-nominal - shifts))


def matched_pvalues(scores: Array, contour: Array) -> Array:
    """The inverse of `posterior_alphas`: the α at which each contour probability is the edge."""
    observed = -special.ndtri(np.clip(contour, 1e-300, 1 - 1e-16))
    climbed = np.clip((observed - scores[:-1]) / np.diff(scores, axis=0), 0, 1)
    beyond = np.minimum(observed - scores[0], 0) + np.maximum(observed - scores[-1], 0)
    nominal = ANCHORS[0] + np.einsum("a,am->m", np.diff(ANCHORS), climbed) + beyond
    return np.asarray(special.ndtr(-nominal))
