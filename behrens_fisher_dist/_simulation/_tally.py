"""One study's work, cut into chunks whose tallies add up.

A chunk's size depends on the design alone and its seed on its number, so the tallies are the same
whoever computes them.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from scipy import special

from .._core import Array, Progress, check
from ..inference import log_ball_volume
from ._conditional import conditional_sums
from ._methods import Demand, Method, Test
from ._population import Population
from ._rows import RowSample
from ._sample import Sample, Truth
from ._workers import Workers

Tally: TypeAlias = dict[str, Array]

CURVE_STEPS = 100


def chunk_size(dim: int, nested: bool = False) -> int:
    if nested:
        return 64
    return 2**14 if dim <= 2 else min(2**12, max(64, 2 ** (2**18 // dim**2).bit_length() // 2))


@dataclass(frozen=True, eq=False)
class Plan:
    """Everything needed to compute any chunk of one study, but the seed."""

    truth: Truth
    methods: tuple[Method, ...]
    probs: tuple[float, ...]
    replicates: int
    stream: int = 0  # plans with the same stream share their random numbers
    draws: int | None = None
    conditional: bool = False
    volume: bool = False
    power: bool = False
    population: Population | None = None  # normal
    sample: type[Sample] = Sample  # of normal rows

    @property
    def starts(self) -> range:
        """Where each chunk starts."""
        return range(0, self.replicates, chunk_size(self.truth.dim, self.draws is not None))

    @property
    def demand(self) -> Demand:
        return Demand(1 - np.array(self.probs), self.replicates, self.draws)

    @property
    def log_unit(self) -> Array:
        """The log volume of the χ² ball at each level, which keeps sums of volumes in range."""
        dim = self.truth.dim
        return np.asarray(
            log_ball_volume(dim) + dim / 2 * np.log(special.chdtri(dim, self.demand.alphas))
        )

    def describe(self) -> dict[str, Any]:
        """All that decides the result, given the seed."""
        truth = self.truth
        revisions = {
            method.identity: method.revision for method in self.methods if method.revision > 1
        }
        extras = {
            "revisions": revisions,
            "population": self.population and self.population.identity,
        }
        return {
            "covariances": [truth.cov1.tolist(), truth.cov2.tolist()],
            "sizes": [truth.n1, truth.n2],
            "means": [truth.difference.tolist(), truth.mean.tolist()],
            "methods": [method.identity for method in self.methods],
            "probs": list(self.probs),
            "replicates": self.replicates,
            "options": [self.starts.step, self.draws, self.conditional, self.volume, self.power],
        } | {key: value for key, value in extras.items() if value}

    def ready(self, progress: Progress, workers: Workers) -> Self:
        methods = tuple(method.ready(self.truth, progress, workers) for method in self.methods)
        return dataclasses.replace(self, methods=methods)

    def prepare(self) -> None:
        sample = Sample(self.truth, 1, 0, ())
        for method in self.methods:
            method.prepare(sample, self.demand)

    def count(self, chunk: int) -> int:
        return min(self.starts.step, self.replicates - self.starts[chunk])

    def tally(self, seed: int, chunk: int) -> Tally:
        drawn = self.truth, self.count(chunk), seed, (self.stream, chunk)
        sample = RowSample(*drawn, self.population) if self.population else self.sample(*drawn)
        parts = [self._tally(method, sample) for method in self.methods]
        tally = {key: np.array([part[key] for part in parts]) for key in parts[0]}
        if isinstance(sample, RowSample):
            tally["redrawn"] = np.array([sample.redrawn.sum()])
        return tally

    def _tally(self, method: Method, sample: Sample) -> Tally:
        demand, truth = self.demand, self.truth
        scores = method.scores(sample, np.zeros(truth.dim), demand)
        tally = {
            "covered": _accepted(scores.sharp, demand.alphas),
            "curve": _histogram(scores.plain),
        }
        if self.power:
            at_zero = method.scores(sample, -truth.form.whiten(truth.difference), demand)
            tally["rejected"] = sample.count - _accepted(at_zero.sharp, demand.alphas)
        if self.volume:
            volumes = method.volumes(sample, demand, self.log_unit)
            tally["volume"] = np.array([volumes.sum(axis=0), (volumes**2).sum(axis=0)])
        if self.conditional and isinstance(method, Test):
            tally["conditional"] = conditional_sums(method, sample, demand.alphas)
        return tally


def _accepted(pvalues: Array, alphas: Array) -> Array:
    if np.isnan(pvalues).any():
        raise ArithmeticError("a replicate's p-value could not be computed, so nothing was counted")
    # A share of draws can equal α, which as 1 − prob has been rounded.
    return np.asarray(np.count_nonzero(pvalues >= alphas[:, None] * (1 - 1e-10), axis=1))


def _histogram(pvalues: Array) -> Array:
    """Counts of 1 − p, the smallest prob whose region covers, in steps of 1/CURVE_STEPS."""
    steps = np.clip((1 - pvalues) * CURVE_STEPS - 1e-9, 0, CURVE_STEPS - 1)
    return np.bincount(steps.astype(np.intp), minlength=CURVE_STEPS)


def as_study_probs(probs: Any) -> tuple[float, ...]:
    levels = check.as_probabilities(probs)
    if not (min(levels) >= 1e-4 and max(levels) <= 1 - 1e-5):
        raise ValueError(f"probs must lie from 0.0001 to 0.99999 in a study; got {list(levels)}")
    return levels


def share(counts: Array, total: int) -> tuple[Array, Array]:
    """A proportion and its standard error, which is about 1/total rather than 0 at either end."""
    kept = np.clip(counts, 0.5, total - 0.5) / total
    return counts / total, np.sqrt(kept * (1 - kept) / total)
