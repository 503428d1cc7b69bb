"""The region of a density that is known only by its values, and what it asks of its source."""

import math
from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..._core import Array, Estimate, Values, record
from .._base import HPDRegion, Level, Source, impossible
from .._contour import ContourProbability
from ._line import Line
from ._ranking import Ranking
from ._search import LevelSet
from ._tracing import mesh, outlines, resampled, signed_area

_DENT = 1e-3  # the share of its hull that a convex outline may miss
_MOST_CUTS = 12


class SampledSource(Source):
    """A density with draws from it. `given` is the law that the user gave, if any."""

    given: Any = None
    method = "monte-carlo"

    @property
    @abstractmethod
    def ranking(self) -> Ranking:
        """The draws' densities, which set the thresholds."""

    @property
    @abstractmethod
    def cloud(self) -> tuple[Array, Array]:
        """Points that are spread over the whole law, (m, k), and the log density at each."""

    @abstractmethod
    def log_volume(self, level: LevelSet, log_threshold: float) -> Estimate:
        """Of a level set of more than two variables."""

    @cached_property
    def line(self) -> Line:
        """For k = 1, the density on a grid."""
        return Line(self.logpdf, np.quantile(self.cloud[0], np.linspace(0, 1, 513)))

    def region(self, prob: float) -> "SampledRegion":
        return self.region_at(Level(prob, self.method, *self.ranking.threshold(prob)))

    def region_at(self, level: Level, log_volume: float | None = None) -> "SampledRegion":
        points, logs = self.cloud
        if not -math.inf < level.log_threshold <= logs.max():
            raise impossible(level)
        center = np.median(points, axis=0) if self.law is None else self.law.loc
        if self.logpdf(center[None])[0] < level.log_threshold:
            center = points[logs.argmax()]
        return SampledRegion(
            **level._asdict(),
            center=center,
            names=self.names,
            distribution=self.given,
            _source=self,
            _saved_log_volume=log_volume,
        )

    def outside(self, point: Array) -> Estimate:
        return self.ranking.outside(float(self.logpdf(point[None])[0]))


@record
class SampledRegion(HPDRegion):
    """A highest density region that may have several parts, and holes.

    Its `center` is the law's centre or the draws' median, or the densest draw if that is outside.
    """

    _source: SampledSource

    _VOLUME_TOLERANCE = 0.05

    @cached_property
    def _level(self) -> LevelSet:
        points, logs = self._source.cloud
        inside = points[logs >= self.log_threshold]
        if len(inside) <= 2 * self.dim:
            raise ValueError(
                f"only {len(inside)} draws lie in this region, too few to trace its shape; use "
                "more draws, or a higher prob"
            )
        return LevelSet(self._source.logpdf, self.log_threshold, inside)

    @cached_property
    def _parts(self) -> Any:
        if self.dim == 1:
            return self._source.line.pieces(self.log_threshold, 1e-12)
        return outlines(self._level, [0, 1])

    @cached_property
    def _extent(self) -> Array:
        return self._search(np.eye(self.dim))

    def _holds(self, points: Array) -> Values:
        return self._source.logpdf(points) >= self.log_threshold

    def _ranges(self, rows: Array) -> Array:
        if np.array_equal(rows, np.eye(self.dim)):
            return self._extent.copy()
        ends, moving = np.zeros((len(rows), 2)), rows.any(axis=1)
        if moving.any():
            ends[moving] = self._search(rows[moving])
        return ends

    def _search(self, rows: Array) -> Array:
        if self.dim == 1:
            return np.sort(rows * self._parts.flat[[0, -1]], axis=1)
        both = np.vstack([-rows, rows])
        slopes = both * self._level.scales
        slopes /= np.abs(slopes).max(axis=1, keepdims=True)
        ends = np.vecdot(both, self._level.restore(self._level.farthest(slopes)))
        if self.dim == 2:
            ends = np.maximum(ends, (np.vstack(self._parts) @ both.T).max(axis=0))
        return np.column_stack([-ends[: len(rows)], ends[len(rows) :]])

    def _pieces(self) -> Array | list[Array]:
        return self._parts.copy() if self.dim == 1 else [part.copy() for part in self._parts]

    def _boundary(self, points: int) -> Array:
        if len(self._parts) > 1:
            raise ValueError(
                f"this region has {len(self._parts)} outlines, as it has several parts or holes; "
                "pieces() gives them all"
            )
        return resampled(self._level, self._parts[0], points)

    def _shadow(self, pair: list[int]) -> list[Array]:
        if self.dim > 2:
            return outlines(self._level, pair)
        turn = 1 if pair == [0, 1] else -1
        return [part[::turn, pair] for part in self._parts]

    def _mesh(self, tolerance: float) -> tuple[Array, Array]:
        return mesh(self._level, tolerance)

    def _scales(self) -> Array:
        return np.asarray(np.ptp(self._parts)[None] / 4 if self.dim == 1 else self._level.scales)

    def _log_size(self) -> tuple[float, float]:
        if self.dim == 1:
            return math.log(np.diff(self._parts).sum()), 1e-9
        if self.dim > 2:
            return self._source.log_volume(self._level, self.log_threshold)
        # A polygon misses about a quarter of what it would with half its vertices.
        parts = [part / self._level.scales for part in self._parts]
        area = sum(map(signed_area, parts))
        halved = np.array([signed_area(np.vstack([part[:-1:2], part[:1]])) for part in parts])
        missed = np.abs([signed_area(part) for part in parts] - halved).sum() / 3
        return math.log(area) + float(np.log(self._level.scales).sum()), float(missed / area)

    def _convex(self) -> bool:
        from scipy.spatial import ConvexHull

        z = (self._parts[0] - self._level.origin) / self._level.scales
        return len(self._parts) == 1 and bool(signed_area(z) > (1 - _DENT) * ConvexHull(z).volume)

    def _law(self) -> Any:
        return self._source.law

    def _is_of_means(self) -> bool:
        return self._source.law is not None

    def _contour_probability(self, point: Array) -> ContourProbability:
        return self._source.contour_probability(point)

    def _separating_weights(self, point: Array) -> Array | None:
        """Gilbert's method: move a point of the hull towards `point` until a plane parts them."""
        if self.dim == 1:
            return None if self._extent[0, 0] <= point[0] <= self._extent[0, 1] else np.ones(1)
        level = self._level
        target, nearest = (point - level.origin) / level.scales, np.zeros(self.dim)
        for _ in range(_MOST_CUTS):
            slope = np.linalg.solve(level.correlation, target - nearest)
            step = level.farthest(slope[None])[0] - nearest
            if slope @ (target - nearest - step) > 0:
                return np.asarray(slope / level.scales)
            share = slope @ step / (step @ np.linalg.solve(level.correlation, step))
            nearest += step * min(share, 1)
            if np.allclose(nearest, target):
                break
        return None

    def _mirrored(self, dist: Any) -> Self:
        source: Any = type(self._source)
        return replace(
            self,
            center=-self.center,
            distribution=dist,
            _source=source(dist),
            _saved_log_volume=self.log_volume,
        )

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        kind, facts = super()._facts()
        if self.distribution is None:
            ranking = self._source.ranking
            facts.append(("effective draws", f"{min(ranking.effective, len(ranking.logs)):,.0f}"))
        if self.dim == 1 and len(self._parts) > 1:
            facts.append(("parts", self._parts))
        if self.dim == 2 and len(self._parts) > 1:
            holes = sum(signed_area(part / self._level.scales) < 0 for part in self._parts)
            facts += [("parts", len(self._parts) - holes), ("holes", holes)]
        return kind, facts
