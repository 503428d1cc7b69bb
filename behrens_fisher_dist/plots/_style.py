"""What all pictures share: colours, line styles, and text that is only ever text."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from .._core import Array
from .._report import printable
from ..inference import Region
from ._subject import PARAMETERS, Subject

# Okabe and Ito's palette, darkest first.
COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = "os^Dv"
_DASHES = ("-", "--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 2)))

# Names come from files, where a dollar sign or a backslash is not TeX.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}

TESTED: dict[str, Any] = {
    "marker": "X",
    "markersize": 9,
    "color": COLOURS[1],
    "markeredgecolor": "white",
    "linestyle": "none",
    "zorder": 5,
}

OUTLIER: dict[str, Any] = {
    "marker": "o",
    "markersize": 10,
    "markerfacecolor": "none",
    "markeredgewidth": 1.4,
    "color": COLOURS[1],
    "linestyle": "none",
}

_off_screen = ContextVar("off_screen", default=False)


def line_style(number: int) -> dict[str, Any]:
    """The colour and dashes of the line with this number, from 0."""
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": _DASHES[number % len(_DASHES)]}


@contextmanager
def off_screen() -> Iterator[None]:
    """Pyplot does not know of the figures made inside, so they need no screen and no closing."""
    token = _off_screen.set(True)
    try:
        yield
    finally:
        _off_screen.reset(token)


def new_figure(size: tuple[float, float]) -> Figure:
    if _off_screen.get():
        return Figure(size, layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained")


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.0, 4.5)) -> Axes:
    if isinstance(ax, np.ndarray):
        raise ValueError(f"ax must be one Axes; got an array of shape {ax.shape}")
    return new_figure(size).add_subplot() if ax is None else ax


def grid(panels: int) -> tuple[int, int]:
    """The rows and columns for so many panels: at most three across, and four as a square."""
    columns = 2 if panels == 4 else min(panels, 3)
    return math.ceil(panels / columns), columns


def figure_with(picture: Any) -> Figure:
    """The whole figure of a figure, of axes, or of an array of axes."""
    return picture if isinstance(picture, Figure) else np.ravel(picture)[0].figure.figure


def require_region(region: Any) -> None:
    if not isinstance(region, Region):
        raise ValueError(
            f"region must be a region, as hpd_region gives; got {type(region).__name__}"
        )


def short(name: str, most: int = 48) -> str:
    """A name that is safe to draw, cut to at most so many characters."""
    text = printable(name)
    return text if len(text) <= most else text[: most - 1] + "…"


def figures(values: Array) -> list[str]:
    """Four significant figures, or as many as tell the values apart."""
    needed = np.log10(np.abs(values).max() / np.ptp(values)) + 2 if np.ptp(values) else 0
    return [f"{value:.{int(np.clip(np.ceil(needed), 4, 16))}g}" for value in values]


def label(ax: Axes, x: str | None = None, y: str | None = None) -> None:
    if x is not None:
        ax.set_xlabel(x, **LITERAL)
    if y is not None:
        ax.set_ylabel(y, **LITERAL)


def label_rows(ax: Axes, labels: Sequence[str]) -> None:
    """Name the rows at heights 0, 1, ..., from the top down."""
    ax.set_yticks(range(len(labels)), labels, **LITERAL)
    ax.set_ylim(len(labels) - 0.4, -0.6)


def legend(owner: Axes | Figure, handles: Any = None, **options: Any) -> Legend:
    """The labels are set last, since Matplotlib 3.9 leaves out one that starts with "_"."""
    if handles is None:
        handles, _ = cast(Axes, owner).get_legend_handles_labels()
    box = owner.legend(handles, [" "] * len(handles), fontsize="small", framealpha=0.9, **options)
    for text, handle in zip(box.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), **LITERAL)
    return box


def corner_legend(axes: Any, handles: Any, title: str | None = None) -> None:
    """In the empty corner, where it may spread without moving the panels."""
    box = legend(axes[0, -1], handles, loc="upper right", title=title, title_fontsize="small")
    box.set_in_layout(False)


def frame_corner(
    axes: Any, names: Sequence[str], limits: Array, subject: Subject = PARAMETERS
) -> None:
    """Give each variable its limits, (k, 2), across and down, and label the outer edges."""
    labels = [subject.axis(short(name, 24), 24) for name in names]
    for row, column in np.ndindex(axes.shape):
        cell, last = axes[row, column], row == len(axes) - 1
        if column > row:
            cell.set_axis_off()
            continue
        if not last:
            cell.sharex(axes[-1, column])
        cell.set_xlim(*limits[column])
        cell.locator_params(axis="x", nbins=4)
        cell.tick_params(labelbottom=last, labelleft=column == 0, labelsize="small")
        label(cell, labels[column] if last else "")
        cell.xaxis.offsetText.set(visible=last, fontsize="small")
        if column < row:
            cell.set_ylim(*limits[row])
            cell.locator_params(axis="y", nbins=4)
            cell.yaxis.offsetText.set(visible=column == 0, fontsize="small")
            label(cell, y=labels[row] if column == 0 else "")


def ring(ax: Axes, points: Array, numbers: Iterable[int]) -> None:
    """Mark outliers, (m, 2), and number as many as there are numbers."""
    if len(points):
        ax.plot(*points.T, label="flagged outlier", rasterized=len(points) > 300, **OUTLIER)
    for point, number in zip(points, numbers, strict=False):
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "top"}
        ax.annotate(str(number), point, (0, -7), fontsize="x-small", color=COLOURS[1], **place)


def footnote(ax: Axes, notes: Sequence[str]) -> None:
    """Say under the figure what it leaves out."""
    if notes:
        width = int(15 * figure_with(ax).get_figwidth())
        ax.figure.supxlabel(textwrap.fill(" ".join(notes), width), fontsize="small", color="0.3")
