"""What credible and confidence regions share: membership, volume, intervals and outline."""

import math
import warnings
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._core import AccuracyWarning, Array, Frozen, Names, Table, Values, check, percent, record
from ..distribution import Canonical


@record
class Region(Frozen):
    """A region for a vector of means, star-shaped about `center`.

    Subclasses describe it in canonical coordinates z, with x = center + B·z, in which it is
    even in every zⱼ.
    """

    prob: float
    center: Array
    names: Names
    _form: Canonical

    @abstractmethod
    def _radius(self, directions: Array) -> Array:
        """The multiple of each z in `directions`, (m, k), that lies on the boundary."""

    @abstractmethod
    def _support(self, slopes: Array) -> Array:
        """The largest c′z in the region for each row c of `slopes`, (m, k), of unit length."""

    @abstractmethod
    def _log_size(self) -> tuple[float, float]:
        """The log of the volume in z, and its error."""

    @abstractmethod
    def _convex(self) -> bool:
        """Whether the region is convex, for k = 2."""

    @abstractmethod
    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        """What kind of region this is, and the rows that describe it."""

    def _holds(self, points: Array) -> Values:
        """Membership of finite points, (m, k)."""
        z = self._form.whiten(points - self.center)
        reach = np.abs(z).max(axis=1, initial=0.0)
        inside = reach == 0
        inside[~inside] = reach[~inside] <= self._radius(z[~inside] / reach[~inside, None])
        return inside

    @property
    def dim(self) -> int:
        """The number of variables, k."""
        return self.center.size

    def contains(self, points: ArrayLike) -> Values:
        """Whether each point, (..., k), lies in the region."""
        x = check.as_points(points, "points", self.dim, self.names)
        if np.isnan(x).any():
            raise ValueError("points contains NaN, which is neither in nor out; remove it")
        flat = x.reshape(-1, self.dim)
        inside = np.asarray(np.isfinite(flat).all(axis=1))
        inside[inside] = self._holds(flat[inside])
        return inside.reshape(x.shape[:-1]) if x.ndim > 1 else bool(inside[0])

    @cached_property
    def _size(self) -> tuple[float, float]:
        log_size, error = self._log_size()
        if error > 0.02:
            message = f"this region's volume has a relative error of about {error:.0%}"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        return log_size, error

    @property
    def log_volume(self) -> float:
        """The log of `volume`, which stays finite where the volume overflows."""
        return self._size[0] + self._form.log_det

    @property
    def log_volume_error(self) -> float:
        """The numerical error of `log_volume`, which is the relative error of `volume`."""
        return self._size[1]

    @property
    def volume(self) -> float:
        """The region's length (k = 1), area (k = 2) or volume."""
        with np.errstate(over="ignore"):
            return float(np.exp(self.log_volume))

    def intervals(self, contrasts: ArrayLike | None = None) -> Array:
        """Simultaneous intervals, (m, 2): the range of c′x over the region.

        `contrasts` holds one c a row, (m, k). By default there is one interval a variable.
        """
        rows = np.eye(self.dim)
        if contrasts is not None:
            rows = check.as_points(contrasts, "contrasts", self.dim, self.names)
            rows = check.as_finite(rows, "contrasts").reshape(-1, self.dim)
        slopes = rows @ self._form.basis
        half_width = np.hypot.reduce(np.abs(slopes), axis=1)
        moving = half_width > 0
        if moving.any():
            half_width[moving] *= self._support(slopes[moving] / half_width[moving, None])
        middle = rows @ self.center
        return np.column_stack([middle - half_width, middle + half_width])

    def boundary(self, points: int = 513) -> Array:
        """For k = 2, a closed anticlockwise outline, (points, 2): its last row is its first.

        Every point lies on the boundary, and they crowd where it bends.
        """
        self._require_plane("boundary")
        z = _outline(self._radius, check.as_count(points, "points", 5))
        if np.linalg.slogdet(self._form.basis)[0] < 0:
            z = z[::-1]
        return np.asarray(self.center + z @ self._form.basis.T)

    @property
    def is_convex(self) -> bool:
        """For k ≤ 2, whether the region is convex."""
        if self.dim == 1:
            return True
        self._require_plane("is_convex")
        return self._convex()

    def _require_plane(self, what: str) -> None:
        if self.dim != 2:
            raise ValueError(
                f"{what} needs k = 2 variables, and this region has k = {self.dim}; "
                "use intervals(), or take the region of two of the variables"
            )

    def _tables(self) -> Sequence[Table]:
        kind, facts = self._facts()
        labels = check.variable_labels(self.names, self.dim)
        rows = list(zip(labels, self.center, *self.intervals().T, strict=True))
        return [
            Table(f"{percent(self.prob)} {kind}", [*facts, ("volume", self.volume)]),
            Table("Simultaneous intervals", rows, ("variable", "center", "lower", "upper")),
        ]


def region_scales(region: Region) -> Array:
    """A natural unit for each variable, (k,): about the standard error of its difference."""
    return np.asarray(np.linalg.norm(region._form.basis, axis=1))  # noqa: SLF001


def log_ball_volume(dim: int) -> float:
    """The log of the volume of the unit ball."""
    return dim / 2 * math.log(math.pi) - math.lgamma(dim / 2 + 1)


def _outline(radius: Callable[[Array], Array], points: int) -> Array:
    """Start at the tips on the axes, then keep splitting the chords that miss the most area."""
    vertices = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]])
    vertices *= radius(vertices)[:, None]
    while len(vertices) < points:
        middles = (vertices[:-1] + vertices[1:]) / 2
        scale = radius(middles)
        wedges = vertices[:-1, 0] * vertices[1:, 1] - vertices[:-1, 1] * vertices[1:, 0]
        missed = np.abs(scale - 1) * wedges
        # A chord across an inflection can have its middle on the curve; its neighbours cannot.
        missed += (np.roll(missed, 1) + np.roll(missed, -1)) / 8
        count = min(points - len(vertices), max(4, len(middles) // 8 * 4))
        split = np.sort(np.argsort(-missed, kind="stable")[:count])
        vertices = np.insert(vertices, split + 1, middles[split] * scale[split, None], axis=0)
    return vertices
