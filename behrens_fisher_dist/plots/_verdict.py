"""The verdict's intervals for one contrast."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._report import percent
from ..comparison import Comparison
from . import _far as far
from . import _style as style
from ._densities import label_intervals, paint_density
from ._subject import subject


def _look(differs: bool) -> dict[str, Any]:
    colour = style.COLOURS[0] if differs else "0.5"
    return {"color": colour, "marker": "o", "markerfacecolor": colour if differs else "white"}


def draw_interval(ax: Axes, row: int, three: Any, differs: bool) -> None:
    """One row's lower end, estimate and upper end."""
    ax.plot(three, [row] * 3, markevery=[1], **_look(differs))


def interval_handles() -> list[Any]:
    marks = (("differs", True), ("unclear", False))
    return [Line2D([], [], label=text, **_look(differs)) for text, differs in marks]


def density_and_interval(result: Comparison, prob: float, ax: Axes) -> Axes:
    """For k = 1, the posterior with its credible interval, and any other that gave the verdict."""
    shade, ends = paint_density(ax, result.posterior, prob), result.verdict.intervals[0]
    shade.set_label(f"{percent(prob)} credible")
    handles, label = [shade], f"{percent(result.prob)} {result.verdict.method} (verdict)"
    if np.allclose(ends, result.posterior.interval(prob), rtol=0, atol=1e-4 * np.ptp(ends)):
        shade.set_label(f"{percent(prob)} credible (verdict)")
    else:
        height = 0.06 * ax.dataLim.y1
        handles[:0] = ax.plot(ends, [height] * 2, "|-", color="black", markersize=10, label=label)
    ax.set_ylim(bottom=0)
    ax.set_xlim(*far.view(ax.dataLim.intervalx[None], result.delta0)[0], auto=None)
    handles += far.mark_on_axis(ax, result.delta0[0], subject().point(result.delta0))
    style.label(ax, subject().axis(style.short(result.variables[0])), "posterior density")
    style.legend(ax, handles)
    return ax


def verdict_intervals(result: Comparison, ax: Axes) -> Axes:
    """Each variable's interval, as its distance from the tested value in the groups' SDs.

    If that would shrink them to dots, each is drawn about its own centre.
    """
    verdict, tested = result.verdict, result.delta0
    centres, summaries = verdict.intervals.mean(axis=1), result.summaries
    if result.paired_summary:
        summaries = (result.paired_summary,)
    scale = np.sqrt(np.mean([np.diag(summary.cov) for summary in summaries], axis=0))
    scale = np.where(scale > 0, scale, np.ptp(verdict.intervals, axis=1))
    apart = far.are_dots((verdict.intervals - tested[:, None]) / scale[:, None])
    origin = centres if apart else tested
    low, high = (verdict.intervals.T - origin) / scale
    for j, name in enumerate(result.variables):
        draw_interval(ax, j, [low[j], (low[j] + high[j]) / 2, high[j]], name in verdict.variables)
    handles, point = interval_handles(), subject().point(tested)
    if apart:
        handles += far.mark_rows(ax, float(high.max()), (tested - origin) / scale, point)
    else:
        handles.append(ax.axvline(0, color=style.COLOURS[1], linestyle="--", label=point))
    label_intervals(ax, result.variables, verdict.intervals)
    across = "distance from the estimate" if apart else subject().offset(tested)
    style.label(ax, f"{across}, in SDs\n({percent(result.prob)} intervals that hold together)")
    style.legend(ax, handles, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    return ax
