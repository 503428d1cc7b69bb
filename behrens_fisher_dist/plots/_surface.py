"""A region of three variables, in space."""

from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from numpy.typing import ArrayLike

from .._core import Array, check
from .._report import percent
from ..inference import Region, is_of_means, region_mesh
from . import _far as far
from . import _style as style
from ._fonts import with_fonts
from ._subject import subject

_STRAY = 3e-3  # of the mesh, which is under a pixel
_ELEVATION, _AZIMUTHS = 22.0, (-55.0, -35.0, -70.0, -20.0)
_BACK_PANES = (0, 1, 0)  # the end of each axis that is farthest from those eyes


@with_fonts
def surface(region: Region, *, point: ArrayLike | None = None, ax: Any = None) -> Any:
    """For k = 3, a region's surface, with its shadows on the walls.

    Parameters
    ----------
    region : Region
        Any region of three variables.
    point : array_like, (3,), optional
        A tested difference. The legend says whether it is inside, which no one view can show.
    ax : Axes3D, optional
        Axes made with `projection="3d"`.

    Examples
    --------
    >>> import numpy as np
    >>> import behrens_fisher_dist as bf
    >>> dist = bf.BehrensFisher([1, 2, 3], np.diag([99, 1, 1]), np.diag([1, 1, 99]), 2, 2)
    >>> bf.plots.surface(bf.hpd_region(dist), point=[0, 0, 0]).get_zlabel()
    'difference in x3'
    """
    style.require_region(region)
    if ax is not None and getattr(ax, "name", None) != "3d":
        raise ValueError('ax must be three-dimensional, as from add_subplot(projection="3d")')
    vertices, triangles = region_mesh(region, _STRAY)
    tested = None if point is None else check.as_vector(point, "point", 3, region.names)
    extents = region.intervals()
    limits = far.view(extents + np.diff(extents) * [-0.08, 0.08], tested)
    width, panes = limits[:, 1] - limits[:, 0], limits[range(3), _BACK_PANES]
    azimuth = _azimuth(None if tested is None else (tested - region.center) / width)
    eye = _eye(azimuth)

    if ax is None:
        ax = style.new_figure((7.0, 6.6)).add_subplot(projection="3d")
    ax.computed_zorder = False
    for j in range(3):
        edge = np.insert(region.shadow(*np.delete(range(3), j)), j, panes[j], axis=1)
        ax.add_collection3d(Poly3DCollection([edge], facecolor="0.8", edgecolor="0.55", lw=0.6))
    faces = vertices[triangles]
    colours = _lit((faces - region.center) / width, eye)
    skin = Poly3DCollection(faces, facecolors=colours, linewidths=0, antialiased=False, zorder=3)
    ax.add_collection3d(skin).set_rasterized(True)

    handles = [
        Patch(color=style.COLOURS[6], label=f"{percent(region.prob)} region"),
        Patch(color="0.8", label="its shadows"),
    ]
    if tested is not None:
        handles += _mark(ax, region, tested, limits, eye)
    ax.set(xlim=limits[0], ylim=limits[1], zlim=limits[2])
    ax.set_box_aspect((1, 1, 1), zoom=0.88)
    ax.view_init(_ELEVATION, azimuth)
    names, about = check.variable_labels(region.names, 3), subject(is_of_means(region))
    for axis, name in zip((ax.xaxis, ax.yaxis, ax.zaxis), names, strict=True):
        axis.set_label_text(about.axis(style.short(name, 28)), **style.LITERAL)
        axis.labelpad = 11  # in space, a label does not make way for the ticks' numbers
    ax.locator_params(nbins=5)
    ax.tick_params(labelsize="small")
    style.legend(ax, handles, loc="upper center", ncols=2, frameon=False)
    return ax


def _eye(azimuth: float) -> Array:
    up, around = np.radians([_ELEVATION, azimuth])
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def _azimuth(towards: Array | None) -> float:
    """The first that does not look along the line to the tested point, or else the best."""
    if towards is None or not towards.any():
        return _AZIMUTHS[0]
    return min(_AZIMUTHS, key=lambda a: max(abs(_eye(a) @ towards) / np.hypot.reduce(towards), 0.7))


def _lit(faces: Array, eye: Array) -> Array:
    """Colours from a lamp above the eye. `faces` are in units of the axes, as they are seen."""
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    # Both sides of a thin sheet are lit alike, so that it cannot matter which is painted last.
    normals *= np.sign(normals @ eye)[:, None]
    lamp = eye + np.array([-0.35, -0.35, 0.6])
    light = normals @ lamp / np.maximum(np.hypot.reduce(normals, axis=1), 1e-300)
    share = ((1 + light / np.hypot.reduce(lamp)) / 2)[:, None] ** 2
    return np.asarray((1 - share) * to_rgb("#003452") + share * to_rgb("#8FD0F5"))


def _mark(ax: Any, region: Region, tested: Array, limits: Array, eye: Array) -> list[Any]:
    side = "inside" if region.contains(tested) else "outside"
    text = f"{subject(is_of_means(region)).point(tested)} ({side})"
    if not far.is_beyond(limits, tested):
        for j in range(3):
            foot = np.where(np.arange(3) == j, limits[j, _BACK_PANES[j]], tested)
            look = {"linestyle": ":", "linewidth": 1, "marker": "x", "markevery": [1]}
            ax.plot(*np.transpose([tested, foot]), color=style.COLOURS[1], zorder=2, **look)
        return list(ax.plot(*tested[:, None], label=text, **style.TESTED))
    tail, head = far.arrow_ends(limits, region.center, tested, 0.25)
    width = limits[:, 1] - limits[:, 0]
    barb = np.cross((head - tail) / width, eye) * width / 7
    back = head + (tail - head) / 3
    stroke = np.transpose([tail, head, back + barb, head, back - barb])
    ax.plot(*stroke, color=style.COLOURS[1], linewidth=2.2, zorder=5)
    return [far.arrow_handle(f"towards {text}")]
