"""Counting the replicates whose region covers, with their power and volume."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..._core import Array
from ...inference import log_ball_volume
from .._methods._base import Demand, Method
from .._samples._population import Population
from .._samples._rows import RowSample
from .._samples._sample import Sample
from ._base import Experiment, Tally
from ._conditional import conditional_sums, regression_estimate

_CURVE_STEPS = 100
_NESTED_CHUNK = 64


@dataclass(frozen=True, eq=False)
class Counting(Experiment):
    """The experiment of a study, or of one point of a map."""

    stream: int = 0  # those with the same stream share their random numbers
    draws: int | None = None  # for nested Monte Carlo
    conditional: bool = False
    volume: bool = False
    power: bool = False
    population: Population | None = None  # normal
    sample: type[Sample] = Sample  # of normal rows

    @property
    def starts(self) -> range:
        return range(0, self.replicates, _NESTED_CHUNK) if self.draws else super().starts

    @property
    def demand(self) -> Demand:
        return super().demand._replace(draws=self.draws)

    @property
    def _log_unit(self) -> Array:
        """The log volume of the χ² ball at each level, which keeps sums of volumes in range."""
        dim, alphas = self.truth.dim, self.demand.alphas
        return np.asarray(log_ball_volume(dim) + dim / 2 * np.log(special.chdtri(dim, alphas)))

    def describe(self) -> dict[str, Any]:
        study = super().describe()
        study["options"] = [self.starts.step, self.draws, self.conditional, self.volume, self.power]
        if self.population:
            study["population"] = self.population.identity
        return study

    def prepare(self) -> None:
        token = Sample(self.truth, 1, 0, ())
        for method in self.methods:
            method.scores(token, np.zeros(self.truth.dim), self.demand)

    def draw(self, seed: int, chunk: int) -> Sample:
        drawn = self.truth, self.count(chunk), seed, (self.stream, chunk)
        return RowSample(*drawn, self.population) if self.population else self.sample(*drawn)

    def measure(self, method: Method, sample: Sample) -> Tally:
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
            volumes = method.volumes(sample, demand, self._log_unit)
            tally["volume"] = np.array([volumes.sum(axis=0), (volumes**2).sum(axis=0)])
        if self.conditional:
            tally["conditional"] = conditional_sums(method, sample, demand.alphas)
        return tally

    def estimates(self, tally: Tally) -> dict[str, Any]:
        """The figures that the total tally gives, by their names in a `CoverageStudy`."""
        count = self.replicates
        coverage, curve = tally["covered"] / count, tally["curve"].cumsum(axis=1)[:, :-1] / count
        error, found = share_error(coverage, count), {}
        if self.conditional:
            coverage, error = regression_estimate(tally["conditional"], count, self.demand.alphas)
            with np.errstate(divide="ignore"):
                found["variance_ratio"] = coverage * (1 - coverage) / count / error**2
        if self.power:
            found["power"] = tally["rejected"] / count
            found["power_error"] = share_error(found["power"], count)
        if self.volume:
            mean, square = np.moveaxis(tally["volume"], 1, 0) / count
            with np.errstate(over="ignore", invalid="ignore"):
                unit = np.exp(self._log_unit + self.truth.form.log_det)
                spread = np.sqrt(np.maximum(square - mean**2, 0.0) / max(count - 1, 1))
            spread[np.isinf(square)] = np.inf
            found["mean_volume"], found["mean_volume_error"] = mean * unit, spread * unit
        return found | {
            "counts": tally["covered"],
            "coverage": coverage,
            "standard_error": error,
            "curve_probs": np.arange(1, _CURVE_STEPS) / _CURVE_STEPS,
            "curve": curve,
            "curve_error": share_error(curve, count),
            "redrawn": int(np.sum(tally.get("redrawn", 0))),
        }


def share_error(share: Array, total: int) -> Array:
    """A proportion's standard error, which is about 1/total rather than 0 at either end."""
    kept = np.clip(share, 0.5 / total, 1 - 0.5 / total)
    return np.asarray(np.sqrt(kept * (1 - kept) / total))


def _accepted(pvalues: Array, alphas: Array) -> Array:
    if np.isnan(pvalues).any():
        raise ArithmeticError("a replicate's p-value could not be computed, so nothing was counted")
    # A share of draws can equal α, which as 1 − prob has been rounded.
    return np.array([np.count_nonzero(pvalues >= alpha * (1 - 1e-10)) for alpha in alphas])


def _histogram(pvalues: Array) -> Array:
    """Counts of 1 − p, the smallest prob whose region covers, in steps of 1/_CURVE_STEPS."""
    steps = np.clip((1 - pvalues) * _CURVE_STEPS - 1e-9, 0, _CURVE_STEPS - 1)
    return np.bincount(steps.astype(np.intp), minlength=_CURVE_STEPS)
