"""The sources for draws, with their density or without, and for laws from elsewhere."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._core import Array, Estimate, Seed, check
from ..._report import listing
from .._base import Source
from ._calls import UserDensity, draws_of, repeatable
from ._chain import batches_of
from ._draws import Draws, as_draws
from ._estimate import KernelDensity
from ._ranking import Ranking
from ._region import SampledSource
from ._search import LevelSet, LogDensity
from ._volume import bridged_log_volume

_LAW_DRAWS = 100_000
MOST_ESTIMATED = 4  # variables


class DrawsAlone(SampledSource):
    """The density is a kernel estimate."""

    method = "kernel"

    def __init__(self, draws: Draws) -> None:
        self.dim, self.names, self._draws = draws.points.shape[1], draws.names, draws

    @cached_property
    def _estimate(self) -> KernelDensity:
        if self.dim > MOST_ESTIMATED:
            labels = check.variable_labels(self.names, self.dim)
            raise ValueError(
                f"draws alone give a region for up to {MOST_ESTIMATED} variables, and these have "
                f"{self.dim} ({listing(labels, 12)}); choose some with var_names, or pass their "
                "log_density"
            )
        return KernelDensity(self._draws.points, self._draws.weights)

    def logpdf(self, points: Array) -> Array:
        return self._estimate.logpdf(points)

    def marginal(self, indices: Sequence[int]) -> Source:
        return DrawsAlone(self._draws.of(indices))

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking(self._estimate.held_out, self._draws.weights, self._estimate.batches)

    @property
    def cloud(self) -> tuple[Array, Array]:
        return self._draws.points, self._estimate.at_draws

    def log_volume(self, level: LevelSet, log_threshold: float) -> Estimate:
        return self._estimate.log_volume(log_threshold)


class DrawsWithDensity(SampledSource):
    """The density is the user's, and need not be normalised."""

    def __init__(self, draws: Draws, function: Any, name: str, given: Any = None) -> None:
        self.dim, self.names, self.given = draws.points.shape[1], draws.names, given
        self._draws, self._density = draws, UserDensity(function, name, draws.points)
        self._logs = self._density(draws.points)
        if (missing := np.flatnonzero(self._logs == -np.inf)).size:
            raise ValueError(
                f"{name} is NaN or -inf at {missing.size:,} of the draws, such as "
                f"{draws.points[missing[0]].tolist()}; it must be the log density of these draws, "
                "with the variables in the same order"
            )

    def logpdf(self, points: Array) -> Array:
        return self._density(points)

    def marginal(self, indices: Sequence[int]) -> Source:
        return DrawsAlone(self._draws.of(indices))

    @cached_property
    def ranking(self) -> Ranking:
        points, weights, _ = self._draws
        if self.given is not None:
            return Ranking(self._logs, weights, np.arange(len(points)))
        return Ranking(self._logs, weights, batches_of(points, self._logs))

    @property
    def cloud(self) -> tuple[Array, Array]:
        return self._draws.points, self._logs

    def log_volume(self, level: LevelSet, log_threshold: float) -> Estimate:
        return bridged_log_volume(level, self._draws.weights[self._logs >= log_threshold])


def foreign_law(dist: Any, count: int | None, rng: Seed, drawn_by: LogDensity | None) -> Source:
    """Any law with `logpdf` and `rvs`. If `rvs` has another log density, that is `drawn_by`."""
    points = draws_of(dist, count or _LAW_DRAWS, repeatable(rng))
    weights = None
    if drawn_by is not None:
        logs = UserDensity(dist.logpdf, "dist.logpdf", points)(points) - drawn_by(points)
        weights = np.exp(logs - logs.max())
    names = getattr(dist, "names", None)
    if not (isinstance(names, tuple | list) and len(names) == points.shape[1]):
        names = None
    draws = as_draws(points, weights, check.as_names(names, points.shape[1]))
    return DrawsWithDensity(draws, dist.logpdf, "dist.logpdf", dist)
