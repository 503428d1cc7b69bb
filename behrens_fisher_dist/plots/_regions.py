"""Regions in the plane."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from numpy.typing import ArrayLike

from .._core import Array, Names, check, percent
from ..distribution import BehrensFisher, as_distribution
from ..hpd import hpd_region
from ..inference import Region
from . import _style as style
from ._densities import density

# A region narrower than this share of the picture gets a magnified inset.
_TOO_SMALL = 0.06
_MAX_CORNER = 12


def regions(
    dist: BehrensFisher,
    probs: ArrayLike = (0.95, 0.99),
    *,
    point: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """For k = 2, the HPD regions at several levels, with `point` marked if it is given."""
    return _draw(_levels(as_distribution(dist), probs), True, point, ax)


def overlay(
    regions: Mapping[str, Region], *, point: ArrayLike | None = None, ax: Axes | None = None
) -> Axes:
    """For k = 2, the outlines of any regions, by label: of several priors and tests, say."""
    if (
        not isinstance(regions, Mapping)
        or not regions
        or not all(isinstance(r, Region) for r in regions.values())
    ):
        raise ValueError('regions must map labels to regions, as in {"Jeffreys": hpd_region(dist)}')
    return _draw(regions, False, point, ax)


def corner(
    dist: BehrensFisher,
    probs: ArrayLike = (0.95, 0.99),
    *,
    point: ArrayLike | None = None,
    ax: Any = None,
) -> Any:
    """Each variable's marginal density, and each pair's exact marginal HPD regions.

    `ax` is a (k, k) array of axes, and so is the result. A marginal region holds its mass for that
    pair alone, so it is smaller than the shadow of the joint region.
    """
    dim = as_distribution(dist).dim
    if not 2 <= dim <= _MAX_CORNER:
        raise ValueError(
            f"a corner plot takes 2 to {_MAX_CORNER} variables, and here k = {dim}; "
            "choose some with dist.marginal(...), or use plots.intervals"
        )
    levels = sorted(set(check.as_probabilities(probs)))
    tested = None if point is None else check.as_vector(point, "point", dim, dist.names)
    axes: Any = (
        style.new_figure((2.3 * dim, 2.2 * dim)).subplots(dim, dim)
        if ax is None
        else np.asarray(ax)
    )
    if axes.shape != (dim, dim):
        raise ValueError(f"ax must be a {dim} x {dim} array of axes; got shape {axes.shape}")
    names = check.variable_labels(dist.names, dim)
    for row, column in np.ndindex(dim, dim):
        cell = axes[row, column]
        if column > row:
            cell.set_axis_off()
            continue
        pair = [column, row][: 1 + (row != column)]
        marginal, marked = dist.marginal(pair), None if tested is None else tested[pair]
        if row == column:
            density(marginal, levels[0], point=marked, ax=cell)
            cell.get_legend().remove()
            cell.set_yticks([])
        else:
            _draw(_levels(marginal, levels), True, marked, cell, alone=False)
        if row != dim - 1:
            cell.sharex(axes[-1, column])
        cell.locator_params(nbins=4)
        cell.tick_params(labelbottom=row == dim - 1, labelsize="small")
        across = style.short(names[column], 24) if row == dim - 1 else ""
        style.label(
            cell,
            across,
            "density" if row == column else style.short(names[row], 24) * (column == 0),
        )
    for column in range(dim):
        limits = np.array([cell.dataLim.intervalx for cell in axes[column:, column]])
        low, high = limits[:, 0].min(), limits[:, 1].max()
        axes[-1, column].set_xlim(low - (high - low) / 20, high + (high - low) / 20)
    handles = axes[1, 0].get_legend_handles_labels()[0]
    style.legend(axes[0, -1], handles, loc="upper right", title="marginal regions")
    return axes


def _levels(dist: BehrensFisher, probs: ArrayLike) -> dict[str, Region]:
    if dist.dim != 2:
        raise ValueError(
            f"regions are drawn for k = 2, and here k = {dist.dim}; use plots.density for k = 1, "
            "or plots.corner for more"
        )
    return {percent(p): hpd_region(dist, p) for p in sorted(set(check.as_probabilities(probs)))}


def _draw(
    regions: Mapping[str, Region], filled: bool, point: Any, ax: Axes | None, alone: bool = True
) -> Axes:
    names: Names = next((region.names for region in regions.values() if region.names), None)
    outlines = [
        region.boundary(1025)[:, check.match_names(region.names, names, f"the region {key!r}")]
        for key, region in regions.items()
    ]
    tested = None if point is None else check.as_vector(point, "point", 2, names)
    ax = style.axes_or_new(ax, (7.2, 5.0))
    labels = [style.short(str(key)) for key in regions]
    handles = _paint(ax, outlines, labels, filled, tested)
    if alone:
        x, y = (f"difference in {style.short(name)}" for name in check.variable_labels(names, 2))
        style.label(ax, x, y)
        _magnify(ax, outlines, labels, filled, tested)
        style.legend(ax, handles, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return ax


def _paint(
    ax: Axes, outlines: Sequence[Array], labels: Sequence[str], filled: bool, tested: Array | None
) -> list[Any]:
    handles = []
    for number, (outline, text) in enumerate(zip(outlines, labels, strict=True)):
        line = style.line_style(number)
        if filled:
            line["color"] = style.COLOURS[0]
            shade = to_rgba(style.COLOURS[0], 0.4 / (len(outlines) + 1))
            ax.fill(*outline.T, facecolor=shade, edgecolor="none")
        handles += ax.plot(*outline.T, linewidth=1.4, label=text, **line)
    if tested is not None:
        handles += ax.plot(*tested[:, None], label=style.tested_label(tested), **style.TESTED)
    return handles


def _magnify(
    ax: Axes,
    outlines: Sequence[Array],
    labels: Sequence[str],
    filled: bool,
    tested: Array | None,
) -> None:
    small = [o for o in outlines if (np.ptp(o, axis=0) / ax.dataLim.size).max() < _TOO_SMALL]
    if not small:
        return
    points = np.vstack(small)
    low, high, margin = points.min(axis=0), points.max(axis=0), np.ptp(points, axis=0) / 5
    # Widen the picture, so that the inset hides nothing.
    left, right = ax.get_xlim()
    ax.set_xlim(left, right + 0.6 * (right - left))
    inset = ax.inset_axes((0.68, 0.6, 0.3, 0.37))
    _paint(inset, outlines, labels, filled, tested)
    inset.set(
        xlim=(low[0] - margin[0], high[0] + margin[0]),
        ylim=(low[1] - margin[1], high[1] + margin[1]),
    )
    inset.tick_params(labelsize="x-small")
    inset.locator_params(nbins=3)
    ax.indicate_inset_zoom(inset, edgecolor="0.3")
