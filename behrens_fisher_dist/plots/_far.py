"""A tested point so far away that showing it would shrink the regions: an arrow stands for it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._core import Array
from . import _style as style

_MOST_GROWTH = 2.5  # of an axis, to take in the point
_ARROW = 0.15  # its length, as a share of the axes
_THINNEST_BAR = 0.1  # of the longest interval, as a share of the axis


def view(extents: Array, point: Array | None) -> Array:
    """Limits, (d, 2), for things of these extents, (d, 2), with the point or room for an arrow."""
    low, high = extents.T
    if point is not None:
        width = high - low
        far = np.maximum(high, point) - np.minimum(low, point) > _MOST_GROWTH * width
        shown = np.where(far, np.clip(point, low - width / 4, high + width / 4), point)
        low, high = np.minimum(low, shown), np.maximum(high, shown)
    return np.column_stack([low - (high - low) / 20, high + (high - low) / 20])


def is_beyond(limits: Array, point: Array) -> bool:
    return bool(((point < limits[:, 0]) | (point > limits[:, 1])).any())


def arrow_ends(limits: Array, origin: Array, point: Array, length: float = _ARROW) -> Array:
    """The tail and the head, (2, d), on the line from `origin` to `point`, just inside `limits`."""
    width = limits[:, 1] - limits[:, 0]
    step = (point - origin) / width
    step /= np.abs(step).max()
    room = np.where(step > 0, limits[:, 1] - origin, origin - limits[:, 0]) / width - 0.015
    longest = (room[step != 0] / np.abs(step[step != 0])).min()
    return np.asarray(
        origin + np.outer([longest - length / np.linalg.norm(step), longest], step * width)
    )


def mark(ax: Axes, origin: Array, point: Array, text: str) -> list[Any]:
    """Mark the point, or point to it from `origin` if it is off the axes. Gives the handles."""
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    beyond = is_beyond(limits, point)
    line = Line2D(*point[:, None], label=text, clip_on=beyond, **style.TESTED)
    ax.add_artist(line)
    if not beyond:
        return [line]
    arrow(ax, *arrow_ends(limits, origin, point))
    return [line, arrow_handle()]


def mark_on_axis(ax: Axes, value: float, text: str) -> list[Any]:
    """The same for a picture of one variable, whose other axis starts at zero."""
    low, high = ax.get_xlim()
    height = 0.0 if low <= value <= high else ax.get_ylim()[1] / 5
    return mark(ax, np.array([(low + high) / 2, height]), np.array([value, height]), text)


def arrow(ax: Axes, tail: Any, head: Any) -> None:
    look = {"arrowstyle": "-|>", "color": style.COLOURS[1], "linewidth": 1.8}
    ax.annotate("", head, tail, arrowprops=look | {"shrinkA": 0, "shrinkB": 0}, zorder=5)


def arrow_handle(text: str = "towards it, off the picture") -> Line2D:
    look: dict[str, Any] = {"marker": r"$\rightarrow$", "markersize": 13, "linestyle": "none"}
    return Line2D([], [], color=style.COLOURS[1], label=text, **look)


def are_dots(ends: Array) -> bool:
    """Whether intervals, (m, 2), would be mere dots on one axis that also holds zero."""
    return bool(np.diff(ends).max() < _THINNEST_BAR * np.ptp([*ends.ravel(), 0]))


def mark_rows(ax: Axes, half_width: float, tested: Array, text: str) -> list[Any]:
    """For intervals drawn about their centres, to `half_width` at most: each row's tested value."""
    edge, rows = 1.6 * half_width, np.arange(len(tested))
    near = np.abs(tested) < 0.97 * edge
    ax.set_xlim(-edge, edge)
    for row in rows[~near]:
        side = np.sign(tested[row])
        arrow(ax, (1.15 * half_width * side, row), (0.98 * edge * side, row))
    (line,) = ax.plot(tested[near], rows[near], label=text, **style.TESTED)
    return [line, arrow_handle()]
