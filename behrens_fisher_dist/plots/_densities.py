"""Pictures along one line: densities and intervals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._core import Array, check
from .._report import percent
from ..distribution import EllipticalBehrensFisher, marginal_intervals
from ..hpd import as_source
from ..inference import Region, is_of_means, region_law, region_scales
from . import _far as far
from . import _style as style
from ._fonts import with_fonts
from ._subject import subject


@with_fonts
def density(
    dist: Any,
    prob: float = 0.95,
    *,
    point: ArrayLike | None = None,
    ax: Axes | None = None,
    log_density: Any = None,
    weights: Any = None,
    var_names: Any = None,
) -> Axes:
    """For k = 1, the density with its HPD region shaded, and `point` marked if it is given.

    `dist`, `log_density`, `weights` and `var_names` are a law or draws, as for `hpd_region`.
    """
    prob = check.as_probability(prob)
    source = as_source(dist, log_density, weights, var_names)
    if source.dim != 1:
        raise ValueError(
            f"density needs k = 1, and here k = {source.dim}; choose a variable with var_names, "
            "or pass dist.marginal(0)"
        )
    tested = None if point is None else check.as_vector(point, "point", 1)
    about = subject(source.law is not None)
    ax = style.axes_or_new(ax, (6.0, 3.8))
    handles = [paint_density(ax, source, prob)]
    ax.set_ylim(bottom=0)
    if tested is not None:
        ax.set_xlim(*far.view(ax.dataLim.intervalx[None], tested)[0], auto=None)
        handles += far.mark_on_axis(ax, tested[0], about.point(tested))
    name = style.short(check.variable_labels(source.names, 1)[0])
    style.label(ax, about.axis(name), "density")
    style.legend(ax, handles)
    return ax


def paint_density(ax: Axes, dist: Any, prob: float) -> Any:
    """A law's or a source's curve, and the shade over its region, which is given back."""
    source = as_source(dist)
    region = source.region(prob)
    pieces = region.pieces()
    low, high = (region if prob >= 0.95 else source.region(0.95)).intervals()[0]
    around = np.array([low, high]) + np.array([-0.3, 0.3]) * (high - low)
    x = np.union1d(crowded(region.center[0], *around), np.linspace(pieces[:, 0], pieces[:, 1], 201))
    logs = source.logpdf(x[:, None])
    possible = np.flatnonzero(logs > -np.inf)
    shown = slice(max(possible[0] - 1, 0), possible[-1] + 2)
    x, logs = x[shown], np.where(logs == np.inf, np.nan, logs)[shown]
    inside = ((x >= pieces[:, :1]) & (x <= pieces[:, 1:])).any(axis=0)
    if source.law is None and region.method == "monte-carlo":  # it may lack its constant
        logs -= region.log_threshold
        areas = np.diff(x) * np.exp((logs[1:] + logs[:-1]) / 2)
        logs -= np.log(np.nansum(areas[inside[1:] & inside[:-1]]) / prob)
    y = np.exp(logs)
    ax.plot(x, y, color=style.COLOURS[0])
    if np.nanmax(y) > 100 * np.median(y[inside]) and source.law is None:  # a pole
        ax.set_ylim(0, 10 * np.median(y[inside]))
    text = f"{percent(prob)} {'interval' if len(pieces) == 1 else 'region'}"
    return ax.fill_between(
        x, y, where=inside.tolist(), color=style.COLOURS[0], alpha=0.25, label=text
    )


def crowded(centre: float, low: float, high: float) -> Array:
    """Points that crowd at the centre, where a heavy-tailed density is a narrow spike."""
    steps = np.sinh(np.linspace(-5, 5, 601)) / np.sinh(5)
    return np.asarray(centre + steps * np.where(steps < 0, centre - low, high - centre))


def squared_radius(
    dist: EllipticalBehrensFisher, prob: float = 0.95, *, ax: Axes | None = None
) -> Axes:
    """For type 2, the density of the squared radius, shaded up to the region's edge."""
    prob = check.as_probability(prob)
    if not isinstance(dist, EllipticalBehrensFisher):
        raise ValueError(
            "squared_radius needs a type 2 distribution, as proportional_posterior gives"
        )
    law = dist.squared_radius
    edge = float(law.ppf(prob))
    x = np.union1d(np.linspace(0, 1, 500)[1:] ** 2 * 1.8 * edge, [edge])
    y = law.pdf(x)

    ax = style.axes_or_new(ax, (6.0, 3.8))
    ax.plot(x, y, color=style.COLOURS[0])
    text = f"{percent(prob)}: up to {edge:.5g}"
    ax.fill_between(x[x <= edge], y[x <= edge], color=style.COLOURS[0], alpha=0.25, label=text)
    # For k = 1 the density is unbounded at zero.
    ax.set(xlim=(0, x[-1]), ylim=(0, 1.05 * (y.max() if dist.dim > 1 else law.pdf(law.ppf(0.15)))))
    style.label(ax, "squared radius", "density")
    style.legend(ax)
    return ax


@with_fonts
def intervals(region: Region, *, point: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """A region's simultaneous intervals and, for an HPD region, each variable's marginal one.

    Variables have their own units, so each is drawn as its distance from `point` (zero by default)
    over its standard error, with its ends written beside it. If that would shrink them to dots,
    each is drawn about its own centre, with an arrow towards `point`.
    """
    style.require_region(region)
    dim, level = region.dim, percent(region.prob)
    tested = np.zeros(dim) if point is None else check.as_vector(point, "point", dim, region.names)
    scale, rows = region_scales(region), np.arange(dim)
    together = region.intervals()
    bars = [(together, 1.4, f"{level} simultaneous")]
    law, about = region_law(region), subject(is_of_means(region))
    if law is not None and dim > 1:
        bars.append((marginal_intervals(law, region.prob), 5.0, f"{level} marginal"))

    apart = far.are_dots((together - tested[:, None]) / scale[:, None])
    origin, handles = region.center if apart else tested, list[Any]()

    ax = style.axes_or_new(ax, intervals_size(dim))
    for ends, width, text in bars:
        low, high = (ends.T - origin) / scale
        handles += [ax.hlines(rows, low, high, color=style.COLOURS[0], linewidth=width, label=text)]
    ax.plot((region.center - origin) / scale, rows, "o", color="white", markeredgecolor="black")
    text = about.point(tested)
    if apart:
        half_width = float(((together[:, 1] - origin) / scale).max())
        handles += far.mark_rows(ax, half_width, (tested - origin) / scale, text)
    else:
        handles += [ax.axvline(0, color=style.COLOURS[1], linestyle="--", label=text)]
    label_intervals(ax, check.variable_labels(region.names, dim), together)
    across = "distance from the estimate" if apart else about.offset(tested)
    style.label(ax, f"{across}, in standard errors", "variable")
    above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1.0), "frameon": False}
    style.legend(ax, handles, ncols=2 if apart else 3, **above)
    return ax


def label_intervals(ax: Axes, names: Sequence[str], intervals: Array) -> None:
    """Each row's variable on the left, and the ends of its interval on the right."""
    style.label_rows(ax, [style.short(name, 28) for name in names])
    numbers = [" to ".join(style.figures(ends)) for ends in intervals]
    ax.secondary_yaxis("right").set_yticks(range(len(names)), numbers, size="small")


def intervals_size(dim: int) -> tuple[float, float]:
    return 7.5, 1.7 + 0.26 * dim
