"""Regions that are star-shaped about their centre, so that a radius describes them."""

from abc import abstractmethod

import numpy as np

from .._core import Array, Values, record
from ..distribution import Canonical
from ._mesh import mesh
from ._outline import even_outline, outline
from ._region import Region


@record
class StarRegion(Region):
    """A region that every ray from `center` leaves once.

    Subclasses describe it in canonical coordinates z, with x = center + B·z, in which it is
    even in every zⱼ.
    """

    _form: Canonical

    @abstractmethod
    def _radius(self, directions: Array) -> Array:
        """The multiple of each z in `directions`, (m, k), that lies on the boundary."""

    @abstractmethod
    def _support(self, slopes: Array) -> Array:
        """The largest c′z in the region for each row c of `slopes`, (m, k), of unit length."""

    @abstractmethod
    def _shadow_radius(self, plane: Array, directions: Array) -> Array:
        """The multiple of each of `directions`, (m, 2), on the edge of the image of z ↦ plane·z.

        `plane`, (2, k), has orthonormal rows, and k is at least 3.
        """

    def _holds(self, points: Array) -> Values:
        z = self._form.whiten(points - self.center)
        size = np.abs(z).max(axis=1, initial=0.0)
        inside = size == 0
        inside[~inside] = size[~inside] <= self._radius(z[~inside] / size[~inside, None])
        return inside

    @property
    def log_volume(self) -> float:
        """The log of `volume`, which stays finite where the volume overflows."""
        return self._size[0] + self._form.log_det

    def _scales(self) -> Array:
        return np.asarray(np.linalg.norm(self._form.basis, axis=1))

    def _ranges(self, rows: Array) -> Array:
        slopes = rows @ self._form.basis
        half_width = np.hypot.reduce(np.abs(slopes), axis=1)
        moving = half_width > 0
        if moving.any():
            half_width[moving] *= self._support(slopes[moving] / half_width[moving, None])
        middle = rows @ self.center
        return np.column_stack([middle - half_width, middle + half_width])

    def _pieces(self) -> Array | list[Array]:
        return self.intervals() if self.dim == 1 else [self.boundary(1025)]

    def _boundary(self, points: int) -> Array:
        z = outline(self._radius, points)
        if np.linalg.slogdet(self._form.basis)[0] < 0:
            z = z[::-1]
        return np.asarray(self.center + z @ self._form.basis.T)

    def _shadow(self, pair: list[int]) -> list[Array]:
        self._require_bounded()
        rows, plane = self._form.basis[pair], _canonical_plane(self._form, pair)
        slopes = rows @ plane.T

        def radius(directions: Array) -> Array:
            if self.dim == 2:
                return self._radius(directions @ plane)
            return self._shadow_radius(plane, directions)

        # The longest arms lie along the axes of the least and the greatest root.
        edge = even_outline(radius, plane.T[[0, -1]], slopes)
        if np.linalg.slogdet(slopes)[0] < 0:
            edge = edge[::-1]
        return [self.center[pair] + edge @ slopes.T]

    def _mesh(self, tolerance: float) -> tuple[Array, Array]:
        self._require_bounded()
        # The region is most nearly round about the axis whose root stands apart.
        below, above = np.diff(self._form.roots1)
        z, triangles = mesh(self._radius, 0 if below > above else 2, tolerance)
        if np.linalg.slogdet(self._form.basis)[0] < 0:
            triangles = triangles[:, [0, 2, 1]]
        return self.center + z @ self._form.basis.T, triangles

    def _require_bounded(self) -> None:
        if not np.isfinite(self._radius(np.eye(self.dim))).all():
            raise ValueError(
                "this region is unbounded, so it has no edge; use another method, or a lower prob"
            )


def _canonical_plane(form: Canonical, pair: list[int]) -> Array:
    """Orthonormal rows in z, (2, k), that span two variables and are their own canonical axes."""
    plane = np.linalg.qr(form.basis[pair].T)[0].T
    return np.asarray(np.linalg.eigh(plane * form.roots1 @ plane.T)[1].T @ plane)
