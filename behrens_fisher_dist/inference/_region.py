"""What credible and confidence regions share: membership, volume, intervals and shape."""

import math
import warnings
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import AccuracyWarning, Array, Frozen, Names, Values, check, record
from .._report import Section, percent

_MESH_TOLERANCE = 1.2e-3


@record
class Region(Frozen):
    """A set of points that holds the mass `prob`, or covers the truth with that probability.

    `center` is a point inside it. A region may have dents, holes and several parts.
    """

    prob: float
    center: Array
    names: Names

    # The relative error of a volume above which there is a warning.
    _VOLUME_TOLERANCE = 0.02

    @abstractmethod
    def _holds(self, points: Array) -> Values:
        """Membership of finite points, (m, k)."""

    @abstractmethod
    def _ranges(self, rows: Array) -> Array:
        """The least and the greatest c′x in the region, (m, 2), for each c of `rows`, (m, k)."""

    @abstractmethod
    def _pieces(self) -> Array | list[Array]:
        """`pieces`, for k ≤ 2."""

    @abstractmethod
    def _boundary(self, points: int) -> Array:
        """`boundary`, for k = 2."""

    @abstractmethod
    def _shadow(self, pair: list[int]) -> list[Array]:
        """The closed outlines of the projection on two different variables."""

    @abstractmethod
    def _mesh(self, tolerance: float) -> tuple[Array, Array]:
        """`surface`, for k = 3, with edges that may stray by this share of the radius."""

    @abstractmethod
    def _scales(self) -> Array:
        """A natural unit for each variable, (k,): about its standard error."""

    @abstractmethod
    def _log_size(self) -> tuple[float, float]:
        """The log of the volume, in the region's own coordinates, and its error."""

    @abstractmethod
    def _convex(self) -> bool:
        """Whether the region is convex, for k = 2."""

    @abstractmethod
    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        """What kind of region this is, and the rows that describe it."""

    def _law(self) -> Any:
        """The law, if it is one of this package's, whose marginals may be drawn beside it."""
        return None

    def _is_of_means(self) -> bool:
        """Whether its variables are means or their differences, and not anyone's parameters."""
        return True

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
        if error > self._VOLUME_TOLERANCE:
            message = f"this region's volume has a relative error of about {error:.0%}"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        return log_size, error

    @property
    def log_volume(self) -> float:
        """The log of `volume`, which stays finite where the volume overflows."""
        return self._size[0]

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
        return self._ranges(rows)

    def pieces(self, i: int | str | None = None, j: int | str | None = None) -> Values:
        """The separate parts of a region of one or two variables, or of its shadow on `i` and `j`.

        Returns
        -------
        ndarray, (p, 2), or list of ndarray
            For k = 1, the intervals in increasing order. Otherwise closed outlines, each (m, 2)
            with its first row repeated last: anticlockwise around a part, clockwise around a hole.
        """
        if i is not None or j is not None:
            return self._shadow(self._pair(i, j))
        if self.dim > 2:
            raise ValueError(
                f"pieces needs k ≤ 2 variables, and this region has k = {self.dim}; "
                "pieces(i, j) gives those of its shadow on two of them"
            )
        return self._pieces()

    def boundary(self, points: int = 513) -> Array:
        """For k = 2, a closed anticlockwise outline, (points, 2): its last row is its first.

        Every point lies on the boundary, and they crowd where it bends. A region with several
        parts or with holes has `pieces` instead.
        """
        self._require_plane("boundary")
        return self._boundary(check.as_count(points, "points", 5))

    def shadow(self, i: int | str, j: int | str) -> Array:
        """The outline of the region's projection on two variables, dents included.

        It encloses the pairs that some point of the region has, so its extent is the simultaneous
        intervals. It is larger than the region of those two variables alone.

        Parameters
        ----------
        i, j : int or str
            Two different variables, by position from 0 or by name.

        Returns
        -------
        ndarray, (m, 2)
            Points on the edge, anticlockwise, usually about a thousand. The last row is the first.
            Several parts are joined by bridges of no width; `pieces(i, j)` has them apart.

        Examples
        --------
        >>> import numpy as np
        >>> import behrens_fisher_dist as bf
        >>> dist = bf.BehrensFisher([1, 2, 3], np.diag([9, 1, 1]), np.diag([1, 1, 9]), 3, 3)
        >>> region = bf.hpd_region(dist)
        >>> np.allclose(region.shadow(0, 2).max(axis=0), region.intervals()[[0, 2], 1])
        True
        """
        first, *others = self._shadow(self._pair(i, j))
        return np.vstack([first, *(np.vstack([outline, first[:1]]) for outline in others)])

    def _pair(self, i: object, j: object) -> list[int]:
        if self.dim == 1:
            raise ValueError("shadow needs k ≥ 2 variables, and here k = 1; use intervals()")
        pair = [check.variable_indices([one], self.dim, self.names)[0] for one in (i, j)]
        if pair[0] == pair[1]:
            raise ValueError(f"a shadow needs two different variables; got {i!r} and {j!r}")
        return pair

    def surface(self) -> tuple[Array, Array]:
        """For k = 3, a closed mesh on the region's boundary, whose volume is within 1% of its own.

        Returns
        -------
        vertices : ndarray, (m, 3)
            Points on the boundary. They crowd where it bends, and along the arms.
        triangles : ndarray of int, (t, 3)
            Positions in `vertices`, anticlockwise as seen from outside.

        Examples
        --------
        >>> import numpy as np
        >>> import behrens_fisher_dist as bf
        >>> dist = bf.BehrensFisher([0, 0, 0], np.diag([9, 1, 1]), np.diag([1, 1, 9]), 3, 3)
        >>> region = bf.hpd_region(dist)
        >>> vertices, triangles = region.surface()
        >>> bool(0.99 < np.linalg.det(vertices[triangles]).sum() / 6 / region.volume < 1.01)
        True
        """
        return region_mesh(self, _MESH_TOLERANCE)

    @property
    def is_convex(self) -> bool:
        """For k ≤ 2, whether the region is convex."""
        if self.dim == 1:
            return len(self._pieces()) == 1
        self._require_plane("is_convex")
        return self._convex()

    def _require_plane(self, what: str) -> None:
        if self.dim != 2:
            raise ValueError(
                f"{what} needs k = 2 variables, and this region has k = {self.dim}; "
                "use intervals(), or take the region of two of the variables"
            )

    def _sections(self) -> Sequence[Section]:
        kind, facts = self._facts()
        labels = check.variable_labels(self.names, self.dim)
        rows = list(zip(labels, self.center, *self.intervals().T, strict=True))
        return [
            Section(f"{percent(self.prob)} {kind}", [*facts, ("volume", self.volume)]),
            Section("Simultaneous intervals", rows, ("variable", "center", "lower", "upper")),
        ]


def region_scales(region: Region) -> Array:
    """A natural unit for each variable, (k,): about its standard error."""
    return region._scales()  # noqa: SLF001


def region_law(region: Region) -> Any:
    """The law that a region is a contour of, if it is one of this package's; or else None."""
    return region._law()  # noqa: SLF001


def is_of_means(region: Region) -> bool:
    """Whether a region's variables are means or their differences, and not anyone's parameters."""
    return region._is_of_means()  # noqa: SLF001


def region_mesh(region: Region, tolerance: float) -> tuple[Array, Array]:
    """`surface`, with edges that may stray by this share of the radius."""
    if region.dim != 3:
        raise ValueError(
            f"surface needs k = 3 variables, and this region has k = {region.dim}; "
            "use shadow(i, j), or take the region of three of the variables"
        )
    return region._mesh(tolerance)  # noqa: SLF001


def log_ball_volume(dim: int) -> float:
    """The log of the volume of the unit ball."""
    return dim / 2 * math.log(math.pi) - math.lgamma(dim / 2 + 1)
