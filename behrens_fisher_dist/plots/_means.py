"""Pictures with a panel for each variable: cells' means, adjusted means, and contrasts."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeGuard

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._core import Array
from .._report import percent
from ..comparison import Comparison, Contrast, FactorComparison, GroupComparison, mean_intervals
from . import _style as style
from ._fonts import with_fonts
from ._verdict import draw_interval, interval_handles

_MOST_PANELS = 12


class Picture(NamedTuple):
    """`draw(ax, j)` draws panel j of `total`, and gives the legend's handles."""

    title: str
    total: int
    draw: Callable[[Axes, int], list[Any]]
    height: float = 2.9  # of a panel, in inches

    @property
    def panels(self) -> int:
        return min(self.total, _MOST_PANELS)


@with_fonts
def means(result: Comparison | GroupComparison | FactorComparison, *, ax: Any = None) -> Any:
    """Each group's means, with an interval for each on its own.

    Factors get an interaction plot of each variable, and repeated occasions a profile plot. Groups
    with covariates get their lines against the first covariate, and their adjusted means. Whether
    two intervals overlap is no test: the verdict is that.

    Parameters
    ----------
    result : FactorComparison, or a Comparison or GroupComparison with covariates
    ax : Axes or array of Axes, optional
        One for each variable, of the first twelve; for repeated occasions, one in all.

    Examples
    --------
    >>> import pandas as pd
    >>> import behrens_fisher_dist as bf
    >>> frame = pd.DataFrame({"diet": [*"aaabbb"] * 2, "sex": [*"ffffffmmmmmm"]})
    >>> frame["gain"] = [5.1, 5.6, 4.8, 9.0, 9.9, 9.4, 5.3, 4.7, 5.5, 9.1, 9.6, 10.1]
    >>> bf.plots.means(bf.compare_factors(frame, ["diet", "sex"]))[0].get_ylabel()
    'gain'
    """
    if isinstance(result, FactorComparison):
        return _draw(_of_factors(result), ax)
    if not is_adjusted(result):
        raise ValueError(
            "result must come from compare_factors, or from a comparison with covariates; for "
            "other groups' means, use plots.data"
        )
    return _draw(_of_adjusted(result), ax)


def is_adjusted(result: Any) -> TypeGuard[Comparison | GroupComparison]:
    """Whether it compares groups with covariates, whose adjusted means `means` draws."""
    return isinstance(result, Comparison | GroupComparison) and bool(result.adjustment)


def _draw(picture: Picture, ax: Any) -> Any:
    """On these axes, or else on a new figure with a title."""
    if ax is not None:
        if np.size(ax) != picture.panels:
            raise ValueError(f"ax must be {picture.panels} axes; got {np.size(ax)}")
        for j, panel in enumerate(np.ravel(ax)):
            handles = picture.draw(panel, j)
        style.legend(panel, handles)
        return ax
    rows, columns = style.grid(picture.panels)
    figure = style.new_figure((max(1.2 + 3.2 * columns, 6.4), 1.3 + picture.height * rows))
    for j in range(picture.panels):
        handles = picture.draw(figure.add_subplot(rows, columns, j + 1), j)
    title = picture.title
    if picture.total > picture.panels:
        title += f"\n(the first {picture.panels} of {picture.total} variables)"
    figure.suptitle(title, **style.LITERAL)
    if len(handles) > 1:
        columns = min(len(handles), 4)
        style.legend(figure, handles, loc="outside lower center", ncols=columns, frameon=False)
    return np.array(figure.axes)


def _of_adjusted(result: Any) -> Picture:
    found, ends = result.adjustment, mean_intervals(result)
    at, name = found.at[0], style.short(found.covariates[0], 30)
    step = 0.012 * np.ptp([*found.ranges[:, 0].ravel(), at])

    def draw(ax: Axes, j: int) -> list[Any]:
        handles = []
        for i, (group, summary) in enumerate(zip(result.groups, result.summaries, strict=True)):
            look, span = _look(i, group), found.ranges[i, 0]
            extended = np.array([min(span[0], at), max(span[1], at)])
            for x, width in ((extended, 0.5), (span, 1.6)):
                heights = summary.mean[j] + (x - at) * found.slopes[i, 0, j]
                ax.plot(x, heights, linewidth=width, **style.line_style(i))
            place = at + step * (i - (len(result.groups) - 1) / 2)
            _points(ax, np.array([place]), summary.mean[[j]], ends[[i], j], look)
            handles.append(Line2D([], [], **look))
        style.label(ax, name, style.short(result.variables[j], 30))
        return handles

    title = (
        f"Means at {name} = {at:.5g}, with {percent(result.prob)} intervals and each group's slope"
    )
    return Picture(title, len(result.variables), draw)


def _of_factors(result: FactorComparison) -> Picture:
    centres, ends = np.array([summary.mean for summary in result.summaries]), result.mean_intervals
    title = f"Means, each with its own {percent(result.prob)} interval"
    if result.adjustment:
        title = f"Adjusted {title.lower()}"
    if result.repeated:
        series = dict(zip(result.groups, zip(centres, ends, strict=True), strict=True))

        def profiles(ax: Axes, _: int) -> list[Any]:
            style.label(ax, "occasion", "mean")
            return _lines(ax, result.variables, result.trends.get("occasion"), series)

        return Picture(title, 1, profiles, 3.4)

    factors = dict(result.factors)
    across = next(iter(result.trends or factors))
    of_groups = factors.pop(across)
    levels = list(dict.fromkeys(of_groups))
    cells: dict[str, list[int]] = {}
    for i in np.argsort([levels.index(level) for level in of_groups], kind="stable"):
        cells.setdefault("/".join(each[i] for each in factors.values()), []).append(i)

    def interaction(ax: Axes, j: int) -> list[Any]:
        style.label(ax, style.short(across, 30), style.short(result.variables[j], 30))
        each = {name: (centres[at, j], ends[at, j]) for name, at in cells.items()}
        return _lines(ax, levels, result.trends.get(across), each)

    return Picture(title, len(result.variables), interaction)


def draw_contrast(result: Contrast, axes: Any) -> Any:
    """Each of its rows' intervals, a panel a variable."""
    frame = result.to_frame()
    count, dim = len(result.weights), len(result.variables)
    _, columns = style.grid(min(dim, _MOST_PANELS))

    def draw(ax: Axes, j: int) -> list[Any]:
        parts = frame[j::dim]
        for row, part in enumerate(parts.itertuples()):
            three = part.verdict_lower, part.estimate, part.verdict_upper
            draw_interval(ax, row, three, part.verdict_variable_differs)
        ax.axvline(0, color=style.COLOURS[1], linestyle="--", linewidth=1)
        is_named = count > 1 and j % columns == 0
        style.label_rows(ax, [style.short(name, 36) if is_named else "" for name in parts.contrast])
        ax.locator_params(axis="x", nbins=4)
        style.label(ax, style.short(result.variables[j], 30))
        return interval_handles()

    title = (
        f"{style.short(result.name, 60)}\nwith {percent(result.prob)} intervals that hold together"
    )
    return _draw(Picture(title, dim, draw, 1.0 + 0.3 * count), axes)


def _look(number: int, name: str) -> dict[str, Any]:
    marker = style.MARKERS[number % len(style.MARKERS)]
    return style.line_style(number) | {"marker": marker, "label": style.short(name, 30)}


def _lines(
    ax: Axes,
    levels: Sequence[str],
    values: Sequence[float] | None,
    series: dict[str, tuple[Array, Array]],
) -> list[Any]:
    """Each series' means and intervals over the levels, which stand at their `values` if any."""
    x = np.arange(len(levels)) if values is None else np.array(values)
    order, step = np.argsort(x), min(0.04 * np.ptp(x), 0.4 * np.ptp(x) / (len(x) * len(series)))
    handles = []
    for i, (name, (centres, ends)) in enumerate(series.items()):
        places = x[order] + step * (i - (len(series) - 1) / 2)
        handles += _points(ax, places, centres[order], ends[order], _look(i, name))
    tilt: dict[str, Any] = {"rotation": 30, "ha": "right"} if sum(map(len, levels)) > 30 else {}
    ax.set_xticks(x, [style.short(level, 20) for level in levels], **style.LITERAL, **tilt)
    ax.margins(x=0.1)
    return handles


def _points(ax: Axes, x: Array, centres: Array, ends: Array, look: dict[str, Any]) -> list[Any]:
    ax.vlines(x, *ends.T, color=look["color"], linewidth=1.4)
    return list(ax.plot(x, centres, markersize=5, **look))
