"""The rows themselves, by group."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._core import Array, check
from . import _style as style
from ._fonts import with_fonts
from ._rows import Compared, DrawnGroup, groups_of, require_rows

_MOST_VARIABLES, _MOST_SCATTERED = 6, 5
_MOST_ROWS = 6000  # over all groups, besides the outliers and the extremes
_MOST_LABELS, _MOST_VECTORS = 8, 300


class Selection(NamedTuple):
    """What a picture of the data shows, and in `notes`, what it leaves out."""

    groups: list[DrawnGroup]
    shown: list[Array]  # each group's positions
    variables: list[int]
    names: list[str]
    notes: list[str]

    @property
    def has_many_groups(self) -> bool:
        return len(self.groups) > _MOST_SCATTERED

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the axes: a corner of scatter plots, or for many groups a row of strips."""
        count = len(self.variables)
        return (count,) if self.has_many_groups else (count, count)


@with_fonts
def data(result: Compared, variables: Any = None, *, ax: Any = None) -> Any:
    """The rows of each group, with the flagged outliers ringed and numbered as in the report.

    Each variable has a strip for each group, with a bar at its mean. Up to five groups also get a
    scatter plot of each pair of variables. Paired rows are drawn as their differences. Beyond 6,000
    rows a random part is drawn, with every outlier and each variable's extremes. The picture says
    what it leaves out.

    Parameters
    ----------
    result : any comparison
        One that was made from rows.
    variables : sequence of int or str, optional
        By default all, or the six in which the outliers and then the groups stand out most.
    ax : array of Axes, optional
        (v, v) for v variables; for more than five groups, (v,).

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> control = [[1.2, 3.4], [1.9, 3.1], [1.4, 3.9], [1.7, 3.3]]
    >>> treated = [[2.2, 4.4], [2.9, 4.0], [2.1, 4.9], [2.6, 4.2]]
    >>> bf.plots.data(bf.compare(control, treated)).shape
    (2, 2)
    """
    chosen = select(result, variables)
    if ax is None:
        return draw_data(chosen, data_axes(chosen))
    if np.shape(ax) != chosen.shape and (np.size(ax), len(chosen.variables)) != (1, 1):
        raise ValueError(f"ax must be axes of shape {chosen.shape}; got shape {np.shape(ax)}")
    draw_data(chosen, np.reshape(ax, chosen.shape))
    return ax


def select(result: Compared, variables: Any = None) -> Selection:
    groups, notes = require_rows(groups_of(result)), []
    dim = groups[0].summary.dim
    names = check.variable_labels(groups[0].summary.names, dim)
    if any(rows is None for rows in result.rows):
        notes.append("Groups that were given as summaries are not shown.")
    if variables is not None:
        columns = check.variable_indices(variables, dim, names)
    elif len(columns := _telling(groups)) < dim:
        notes.append(
            f"Of the {dim} variables, these are the {len(columns)} in which outliers or groups "
            "stand out most."
        )
    shown = [_thinned(group, columns, _MOST_ROWS // len(groups)) for group in groups]
    if (count := sum(map(len, shown))) < (total := sum(len(group.rows) for group in groups)):
        notes.append(
            f"{count:,} of the {total:,} rows are shown: every outlier, each variable's extremes, "
            "and others at random."
        )
    return Selection(groups, shown, columns, [names[j] for j in columns], notes)


def data_axes(chosen: Selection) -> Any:
    count = len(chosen.variables)
    if count > 1 and not chosen.has_many_groups:
        figure = style.new_figure((max(2.2 * count, 6.6), max(2.1 * count, 6.0)))
        return figure.subplots(count, count)
    figure = style.new_figure((max(2.0 + 2.0 * count, 6.6), 2.2 + 0.3 * len(chosen.groups)))
    return np.reshape(figure.subplots(1, count), chosen.shape)


def draw_data(chosen: Selection, axes: Any) -> Any:
    count = len(chosen.variables)
    handles = [
        Line2D([], [], label=f"{style.short(group.name, 30)} (n = {len(group.rows):,})", **_look(i))
        for i, group in enumerate(chosen.groups)
    ]
    keys = [Line2D([], [], label="mean", **_MEAN)]
    if any(len(group.outliers) for group in chosen.groups):
        keys.append(Line2D([], [], label="flagged outlier", **style.OUTLIER))
    strips = axes.diagonal() if axes.ndim == 2 else axes
    for ax, j in zip(strips, chosen.variables, strict=True):
        _strips(ax, chosen, j)
    if axes.ndim == 2 and count > 1:
        for row, column in zip(*np.tril_indices(count, -1), strict=True):
            _scatter(axes[row, column], chosen, [chosen.variables[column], chosen.variables[row]])
        style.frame_corner(axes, chosen.names, np.array([ax.get_xlim() for ax in strips]))
        style.corner_legend(axes, handles + keys)
        for ax in strips:
            _name_strips(ax, chosen)
    else:
        for ax, name in zip(strips, chosen.names, strict=True):
            style.label(ax, style.short(name, 24))
            ax.locator_params(axis="x", nbins=4)
        labels = [str(handle.get_label()) for handle in handles]
        strips[0].set_yticks(range(len(labels)), labels, **style.LITERAL)
        above = {"loc": "lower right", "bbox_to_anchor": (1, 1), "frameon": False}
        style.legend(strips[-1], keys, ncols=2, **above).set_in_layout(count == 1)
        strips[0].set_title(" ")
    style.footnote(strips[0], chosen.notes)
    return axes


_MEAN: dict[str, Any] = {
    "marker": "|",
    "markersize": 15,
    "markeredgewidth": 1.6,
    "color": "black",
    "linestyle": "none",
}


def _look(number: int) -> dict[str, Any]:
    number %= len(style.MARKERS)
    colour = style.COLOURS[(0, 5, 3, 4, 2)[number]]
    return {"marker": style.MARKERS[number], "color": colour, "linestyle": "none"}


def _strips(ax: Axes, chosen: Selection, j: int) -> None:
    for i, (group, shown) in enumerate(zip(chosen.groups, chosen.shown, strict=True)):
        # Steps of the golden ratio spread tied values evenly.
        heights = i + 0.6 * ((np.arange(len(shown)) * 0.618034 + 0.5) % 1 - 0.5)
        _dots(ax, chosen, i, np.column_stack([group.rows[shown, j], heights]))
        if chosen.has_many_groups and i % 2:
            ax.axhspan(i - 0.5, i + 0.5, color="0.95", linewidth=0, zorder=0)
    means = [group.summary.mean[j] for group in chosen.groups]
    ax.plot(means, range(len(means)), **_MEAN)
    ax.margins(x=0.09)
    ax.set(yticks=[], ylim=(len(means) - 0.4, -0.6))


def _name_strips(ax: Axes, chosen: Selection) -> None:
    """So that their heights are not read off the axis of the scatter plots beside them."""
    ax.set_facecolor("0.96")
    for i, group in enumerate(chosen.groups):
        place: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center"}
        name = style.short(group.name, 24)
        ax.text(0.03, i - 0.42, name, size="x-small", color="0.3", **place, **style.LITERAL)
        if i:
            ax.axhline(i - 0.55, color="white", linewidth=2)


def _scatter(ax: Axes, chosen: Selection, pair: list[int]) -> None:
    """Tighter groups lie on top, since a wide one would bury them."""
    areas = [np.linalg.det(group.summary.cov[np.ix_(pair, pair)]) for group in chosen.groups]
    for i, (group, shown) in enumerate(zip(chosen.groups, chosen.shown, strict=True)):
        depth = sum(area < areas[i] for area in areas) / len(areas)
        _dots(ax, chosen, i, group.rows[shown][:, pair], zorder=2 - depth)


def _dots(ax: Axes, chosen: Selection, i: int, points: Array, zorder: float = 2) -> None:
    group, total = chosen.groups[i], sum(map(len, chosen.shown))
    size, alpha = np.interp(np.log10(total), [1.5, 3.7], [5, 1.6]), 0.8 if total < 1000 else 0.5
    look = _look(0 if chosen.has_many_groups else i)
    look |= {"markersize": size, "alpha": alpha, "markeredgewidth": 0, "zorder": zorder}
    ax.plot(*points.T, label=group.name, rasterized=total > _MOST_VECTORS, **look)
    numbered = sum(len(other.outliers) for other in chosen.groups) <= _MOST_LABELS
    marked = points[np.searchsorted(chosen.shown[i], group.outliers)]
    style.ring(ax, marked, group.lines if numbered else ())


def _telling(groups: list[DrawnGroup]) -> list[int]:
    """Each outlier's most extreme variable, and then those whose means differ most."""
    means = np.array([group.summary.mean for group in groups])
    spreads = np.sqrt([np.diag(group.summary.cov) for group in groups]) + 1e-300
    apart = (np.ptp(means, axis=0) if len(groups) > 1 else np.abs(means[0])) / spreads.mean(axis=0)
    blamed = np.zeros(means.shape[1], dtype=bool)
    for group, mean, spread in zip(groups, means, spreads, strict=True):
        blamed[(np.abs(group.rows[group.outliers] - mean) / spread).argmax(axis=1)] = True
    return sorted(np.lexsort((-apart, ~blamed))[:_MOST_VARIABLES].tolist())


def _thinned(group: DrawnGroup, columns: list[int], most: int) -> Array:
    if len(group.rows) <= most:
        return np.arange(len(group.rows))
    ends = [end(group.rows[:, j]) for j in columns for end in (np.argmin, np.argmax)]
    some = np.random.default_rng(0).choice(len(group.rows), most, replace=False)
    return np.unique(np.concatenate([some, ends, group.outliers]))
