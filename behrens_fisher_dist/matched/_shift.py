"""The calibration behind matched regions: the posterior mass to use, given the sample's roots.

The region of level `prob` takes the Jeffreys mass Φ(Φ⁻¹(prob) + g(λ̂)), with g a smooth
symmetric function of the sample roots λ̂. There is one g for each of a few anchor levels. Between
them the normal scores are interpolated, after being put in increasing order, so regions are nested.
"""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from .._core import Array

ANCHORS = special.ndtri([0.5, 0.8, 0.9, 0.95, 0.99, 0.999])
_MAIN_ANCHOR = 3

# Neighbouring anchors' scores stay at least this share of their nominal distance apart.
_LEAST_GAP = 0.2

# g is a polynomial of this degree in tanh((logit λ̂ − centre)/width). A small group's sample roots
# fall below its true ones, so the centre is negative.
_DEGREE, _CENTRE, _WIDTH = 6, -1.0, 1.6
_EDGE = 24.0  # logits beyond this count as the edge itself


@cache
def _monomials(dim: int) -> tuple[tuple[int, ...], ...]:
    """Products of power sums, as their orders, shortest first."""
    return tuple(
        product
        for length in range(_DEGREE + 1)
        for product in itertools.combinations_with_replacement(range(1, dim + 1), length)
        if sum(product) <= _DEGREE
    )


def features(roots: Array, n1: int, n2: int, dtype: type = np.float64) -> Array:
    """The terms of g, (terms, m), at roots (m, k) of S₁/n₁ against S₁/n₁ + S₂/n₂.

    They are of the smaller group's roots, or the mean over both groups when the sizes are equal,
    so that swapping the groups changes nothing.
    """
    logits: Array = np.ascontiguousarray(np.log((roots + 1e-30) / (1 - roots + 1e-30)).T, dtype)
    if n1 == n2:
        terms = _terms(logits)
        terms += _terms(-logits)
        return np.multiply(terms, 0.5, out=terms)
    return _terms(logits if n1 < n2 else -logits)


def _terms(logits: Array) -> Array:
    x = np.tanh((logits - _CENTRE) / _WIDTH)
    sums = [power.mean(axis=0) for power in itertools.accumulate([x] * len(x), np.multiply)]
    monomials = _monomials(len(x))
    terms = np.empty((len(monomials), x.shape[1]), x.dtype)
    terms[0] = 1.0
    for term, product in zip(terms[1:], monomials[1:], strict=True):
        np.multiply(terms[monomials.index(product[:-1])], sums[product[-1] - 1], out=term)
    if len(x) <= 2:
        return terms
    # With more variables, Jeffreys' coverage keeps changing at roots far too small for x to tell
    # apart. These terms follow that slow approach to the edge.
    far = np.tanh(np.clip(logits, -_EDGE, _EDGE) / (_EDGE / 2)).mean(axis=0)
    return np.vstack([terms, *itertools.accumulate([far] * _DEGREE, np.multiply)])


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
