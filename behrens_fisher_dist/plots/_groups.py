"""Pictures of several groups."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._report import percent
from ..comparison import GroupComparison
from . import _far as far
from . import _style as style
from ._verdict import draw_interval, interval_handles

_MOST_ROWS, _MOST_PANELS = 50, 6


def draw_groups(result: GroupComparison, ax: Any) -> Any:
    """Every pair's intervals, a panel a variable; or with too many, which pairs differ."""
    if ax is None:
        ax = _new_axes(result)
    axes = np.atleast_1d(ax)
    if axes.shape != (_panels(result),):
        raise ValueError(f"ax must be a row of {_panels(result)} axes; got shape {axes.shape}")
    if not has_intervals(result):
        _grid(result, axes[0])
        return ax
    for j, panel in enumerate(axes):
        _intervals(result, j, panel)
    labels = [
        " − ".join(style.short(name, 20) for name in key) + (" *" if pair.verdict.differs else "")
        for key, pair in result.pairs.items()
    ]
    axes[0].set_yticks(range(len(labels)), labels, **style.LITERAL)
    return ax


def _new_axes(result: GroupComparison) -> Any:
    level = percent(result.prob)
    if result.verdict.method == "matched":
        level += " matched"
    if not has_intervals(result):
        side = max(2.6 + 0.24 * len(result.groups), 6.0)
        figure = style.new_figure((side, side if result.control is None else 3.0))
        figure.suptitle(f"Pairs that differ ({level}, all together)")
        return figure.subplots()
    width, row = max(2.4 + 2.1 * _panels(result), 7.0), 0.36 if _any_apart(result) else 0.26
    figure = style.new_figure((width, 2.1 + row * len(result.pairs)))
    figure.suptitle(f"Differences of means, with {level} intervals that hold together")
    handles = interval_handles()
    handles.append(Line2D([], [], linestyle="none", label="* the pair differs"))
    if next(iter(result.pairs.values())).equivalence:
        handles.append(Patch(color="0.92", label="margins"))
    if _any_apart(result):
        handles.append(far.arrow_handle("towards zero"))
    columns = 4 if len(handles) < 5 else 3
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
    return figure.subplots(1, _panels(result))


def has_intervals(result: GroupComparison) -> bool:
    return len(result.pairs) <= _MOST_ROWS and len(result.variables) <= _MOST_PANELS


def _panels(result: GroupComparison) -> int:
    return len(result.variables) if has_intervals(result) else 1


def _intervals(result: GroupComparison, j: int, ax: Axes) -> None:
    """On one axis with zero; or if they would be dots there, each about its own centre."""
    pairs, ends = list(result.pairs.values()), result.verdict.intervals[:, j]
    centres, apart = ends.mean(axis=1), far.are_dots(ends)
    origins = centres if apart else np.zeros(len(pairs))
    for row, pair in enumerate(pairs):
        three = np.array([ends[row, 0], centres[row], ends[row, 1]])
        draw_interval(ax, row, three - origins[row], result.variables[j] in pair.verdict.variables)
        if apart:
            text = " to ".join(style.figures(ends[row]))
            ax.annotate(text, (0, row), (0, 5), textcoords="offset points", ha="center", size=7.5)
    if found := pairs[0].equivalence:
        margin, rows = found.margin[j], range(len(pairs))
        ax.barh(rows, 2 * margin, 1, -margin - origins, color="0.92", zorder=0)
        ax.use_sticky_edges = False
    if apart:
        far.mark_rows(ax, float(np.diff(ends).max() / 2), -centres, "zero")
    else:
        ax.axvline(0, color=style.COLOURS[1], linestyle="--", linewidth=1)
    ax.set(yticks=[], ylim=(len(pairs) - 0.4, -0.75 if _any_apart(result) else -0.6))
    ax.locator_params(axis="x", nbins=4)
    name = f"difference in\n{style.short(result.variables[j], 24)}"
    style.label(ax, f"{name}\n(about each estimate)" if apart else name)


def _any_apart(result: GroupComparison) -> bool:
    """Whether some variable's intervals are so far from zero that each gets its own centre."""
    return any(far.are_dots(ends) for ends in result.verdict.intervals.swapaxes(0, 1))


def _grid(result: GroupComparison, ax: Axes) -> None:
    """A cell a pair, with the number of variables that differ wherever the pair does."""
    down = list(dict.fromkeys(b for _, b in result.pairs))
    across = list(dict.fromkeys(a for a, _ in result.pairs))
    for (a, b), pair in result.pairs.items():
        x, y = across.index(a), down.index(b)
        colour = style.COLOURS[0] if pair.verdict.differs else "0.92"
        ax.fill_between([x - 0.46, x + 0.46], y - 0.46, y + 0.46, color=colour, linewidth=0)
        if pair.verdict.differs:
            text = str(len(pair.verdict.variables))
            ax.text(x, y, text, color="white", ha="center", va="center", fontsize="small")
    ax.set_xticks(
        range(len(across)), [style.short(n, 20) for n in across], rotation=90, **style.LITERAL
    )
    ax.set_yticks(range(len(down)), [style.short(n, 20) for n in down], **style.LITERAL)
    ax.set(xlim=(-0.5, len(across) - 0.5), ylim=(len(down) - 0.5, -0.5), aspect="equal")
    ax.set_title(
        "In each, how many variables differ alone; grey: not shown to differ", size="small"
    )
