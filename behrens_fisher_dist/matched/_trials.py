"""Simulated data sets for fitting and checking a calibration.

Diagonalising a pair of sample covariances costs far more than scoring a difference under it, so
each pair is tried with several differences. Their lengths are stratified, with long ones drawn more
often and weighted down. A pair is then worth from 3 to 100 plain replicates.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import special

from .._core import Array
from .._simulation import THREADS, Sample, Workers, root_grid, truth_at
from ..distribution import sobol
from ._rule import Design

DIFFERENCES = 16
ACCURACY = 2.5, 2e-3  # of the contours: their digits, and the smallest tail to which those hold

# The seed is fixed so that a matched region is a function of the data alone. The key sets these
# replicates apart from those of every study, whatever its seed.
_SEED, _KEY = 0, 2**32 - 1
_QUANTILES = 4096
_FEW_DF = 4  # n − k, up to which misses come mostly from a nearly singular covariance

_Result = TypeVar("_Result")


class Trials(NamedTuple):
    """Sample roots, (m, k), and the true differences' log c and weights, (m, DIFFERENCES).

    The weights of a row add up to 1 on average.
    """

    roots1: Array
    roots2: Array
    observed: Array
    weights: Array


class Round(NamedTuple):
    """`pairs` pairs of covariances at each row of `roots`, on the random numbers of `stream`."""

    roots: Array
    pairs: int
    stream: int

    @property
    def replicates(self) -> int:
        return len(self.roots) * self.pairs * DIFFERENCES

    def run(
        self,
        design: Design,
        keep: Callable[[Trials], _Result],
        advance: Callable[[int], None],
        workers: Workers = THREADS,
    ) -> Sequence[_Result]:
        """What `keep` makes of each row's trials. `advance` is told of the replicates done."""
        jobs = (
            partial(_simulate, design, roots, self.pairs, (_KEY, self.stream, row), keep)
            for row, roots in enumerate(self.roots)
        )
        results = []
        for result in workers.in_order(jobs):
            results.append(result)
            advance(len(results) * self.pairs * DIFFERENCES)
        return results


def _simulate(
    design: Design,
    roots: Array,
    pairs: int,
    key: tuple[int, ...],
    keep: Callable[[Trials], _Result],
) -> _Result:
    if design.small == design.large and roots.mean() < 0.5:
        roots = 1 - roots  # the rule is symmetric, so let the first group dominate
    sample = Sample(truth_at(roots, design.small, design.large), pairs, _SEED, key)
    rng, stratum = sample.stream(1), _QUANTILES // DIFFERENCES
    picks = rng.integers(stratum, size=(pairs, DIFFERENCES)) + stratum * np.arange(DIFFERENCES)
    squared, weights = _chi_squares(design.dim, upper=True)[:, picks]
    weights /= DIFFERENCES
    if design.small - design.dim <= _FEW_DF:
        weights *= _flatten(sample, rng)[:, None]
    forms = sample.forms
    if design.dim == 1:
        diagonal = squared * forms.inverse[:, 0] ** 2
    else:
        errors = rng.standard_normal((pairs, DIFFERENCES, design.dim))
        errors *= np.sqrt(squared / np.einsum("mrj,mrj->mr", errors, errors))[..., None]
        z = errors @ forms.inverse.mT
        diagonal = design.radii(*ACCURACY).diagonal(forms.roots1, forms.roots2, z)[0]
    return keep(Trials(forms.roots1, forms.roots2, np.log(diagonal), weights))


def _flatten(sample: Sample, rng: np.random.Generator) -> Array:
    """Make the smaller group's covariances nearly singular more often, and give their weights.

    That is where its misses are. The last variable's residual variance is an independent χ², and
    the roots are in increasing order, so this is the variable that the group dominates most.
    """
    truth, count = sample.truth, sample.count
    picks = ((np.arange(count) + rng.random(count)) * (_QUANTILES / count)).astype(np.intp)
    new, weights = _chi_squares(truth.n1 - truth.dim, upper=False)[:, rng.permutation(picks)]
    explained = (sample.factors[0][:, -1, :-1] ** 2).sum(axis=1)
    sample.covariances[0, :, -1, -1] = (explained + new) * truth.form.roots1[-1] / (truth.n1 - 1)
    return np.asarray(weights)


@lru_cache(maxsize=64)
def _chi_squares(df: int, upper: bool) -> Array:
    """χ² quantiles whose areas in one tail are the squares of an even grid, and their weights."""
    even = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    inverse = special.gammainccinv if upper else special.gammaincinv
    return np.array([2 * inverse(df / 2, even**2), 2 * even])


def true_roots(dim: int, count: int, stream: int) -> Array:
    """About `count` sets of roots: equal, split between two values, and scattered.

    The hard cases are among the first two kinds, and near the edges. Another `stream` gives others.
    """
    rng = np.random.default_rng([_KEY, stream])

    def evenly(count: int) -> Array:
        return _logits((np.arange(count) + rng.uniform(0.2, 0.8)) / count)

    equal = np.outer(evenly(max(count // min(dim, 2) ** 3, 12)), np.ones(dim))
    if dim == 1:
        return np.asarray(special.expit(equal))
    if dim == 2:
        pairs = root_grid(2, evenly(int(np.sqrt(1.5 * count))))
        edge = np.column_stack([equal[:, 0], np.full(len(equal), np.inf)])
        return np.asarray(special.expit(np.vstack([equal, pairs, edge])))
    corners = np.where(np.tri(dim - 1, dim, dtype=bool), -np.inf, np.inf)
    corners = np.tile(corners, (1 + count // 500, 1))
    left = max(count - len(equal) - len(corners), 0)
    split, scatter = np.split(sobol.sobol_uniforms(3, 2**11, rng)[:left], [left * 3 // 5])
    lower = 1 + np.floor((dim - 1) * np.sin(np.pi / 2 * split[:, 2:]) ** 2)
    two = np.where(np.arange(dim) < lower, _logits(split[:, :1]), _logits(split[:, 1:2]))
    noise = 15 ** scatter[:, 1:2] * rng.standard_normal((len(scatter), dim))
    many = 0.7 * (_logits(0.07 + 0.86 * scatter[:, :1]) + noise)
    return np.asarray(special.expit(np.sort(np.vstack([equal, corners, two, many]))))


def _logits(uniform: Array) -> Array:
    """Logits that are dense near zero and reach ±16, with an eighth of them on the edges."""
    x = 2 * uniform - 1
    return np.asarray(np.where(np.abs(x) > 0.88, np.copysign(np.inf, x), 1.9 * np.sinh(3.2 * x)))
