"""What all pictures share: colours, line styles, and text that is only ever text."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._core import printable

# Okabe and Ito's palette, darkest first.
COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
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


def line_style(number: int) -> dict[str, Any]:
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": _DASHES[number % len(_DASHES)]}


def new_figure(size: tuple[float, float]) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained")


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.0, 4.5)) -> Axes:
    return new_figure(size).add_subplot() if ax is None else ax


def short(name: str, most: int = 48) -> str:
    text = printable(name)
    return text if len(text) <= most else text[: most - 1] + "…"


def label(ax: Axes, x: str | None = None, y: str | None = None) -> None:
    if x is not None:
        ax.set_xlabel(x, **LITERAL)
    if y is not None:
        ax.set_ylabel(y, **LITERAL)


def legend(ax: Axes, handles: Any = None, **options: Any) -> None:
    box = ax.legend(handles=handles, fontsize="small", framealpha=0.9, **options)
    for text in box.get_texts():
        text.set(**LITERAL)


def tested_label(point: Any) -> str:
    return "tested difference" if point.any() else "no difference"
