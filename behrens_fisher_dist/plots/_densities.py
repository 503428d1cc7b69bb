"""Pictures along one line: densities and intervals."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._core import check, percent
from ..distribution import (
    BehrensFisher,
    EllipticalBehrensFisher,
    as_distribution,
    marginal_intervals,
)
from ..hpd import HPDRegion
from ..inference import Region, region_scales
from . import _style as style


def density(
    dist: BehrensFisher,
    prob: float = 0.95,
    *,
    point: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """For k = 1, the density with its HPD interval shaded, and `point` marked if it is given."""
    prob = check.as_probability(prob)
    if as_distribution(dist).dim != 1:
        raise ValueError(
            f"density needs k = 1, and here k = {dist.dim}; pass dist.marginal(0), say"
        )
    tested = None if point is None else check.as_vector(point, "point", 1)
    low, high = dist.interval(prob)
    reach = max(0.8 * (high - low), float(np.ptp(dist.interval(0.9))))
    # Points crowd at the centre, where a heavy-tailed density is a narrow spike.
    offsets = np.sinh(np.linspace(-5, 5, 601)) / np.sinh(5)
    x, inside = dist.loc[0] + reach * offsets, dist.loc[0] + (high - low) / 2 * offsets

    ax = style.axes_or_new(ax, (6.0, 3.8))
    ax.plot(x, dist.pdf(x), color=style.COLOURS[0])
    text = f"{percent(prob)} interval"
    ax.fill_between(inside, dist.pdf(inside), color=style.COLOURS[0], alpha=0.25, label=text)
    if tested is not None:
        ax.plot(tested, [0], clip_on=False, label=style.tested_label(tested), **style.TESTED)
    ax.set_ylim(bottom=0)
    name = style.short(check.variable_labels(dist.names, 1)[0])
    style.label(ax, f"difference in {name}", "density")
    style.legend(ax)
    return ax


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


def intervals(region: Region, *, point: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """A region's simultaneous intervals and, for an HPD region, each variable's marginal one.

    Variables have their own units, so each is drawn as its distance from `point` (zero by default)
    over its standard error, with its ends written beside it.
    """
    if not isinstance(region, Region):
        raise ValueError(
            f"region must be a region, as hpd_region gives; got {type(region).__name__}"
        )
    dim, level = region.dim, percent(region.prob)
    tested = np.zeros(dim) if point is None else check.as_vector(point, "point", dim, region.names)
    scale, rows = region_scales(region), np.arange(dim)
    together = region.intervals()
    bars = [(together, 1.4, f"{level} simultaneous")]
    if isinstance(region, HPDRegion) and dim > 1:
        bars.append(
            (marginal_intervals(region.distribution, region.prob), 5.0, f"{level} marginal")
        )

    ax = style.axes_or_new(ax, intervals_size(dim))
    for ends, width, text in bars:
        low, high = (ends.T - tested) / scale
        ax.hlines(rows, low, high, color=style.COLOURS[0], linewidth=width, label=text)
    ax.plot((region.center - tested) / scale, rows, "o", color="white", markeredgecolor="black")
    ax.axvline(0, color=style.COLOURS[1], linestyle="--", label=style.tested_label(tested))
    ax.set_yticks(
        rows,
        [style.short(n, 28) for n in check.variable_labels(region.names, dim)],
        **style.LITERAL,
    )
    ax.set_ylim(dim - 0.4, -0.6)
    numbers = ax.secondary_yaxis("right")
    numbers.set_yticks(
        rows, [f"{low:.4g} to {high:.4g}" for low, high in together], fontsize="small"
    )
    origin = " from the tested one" if tested.any() else ""
    style.label(ax, f"difference{origin}, in standard errors", "variable")
    style.legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=3, frameon=False)
    return ax


def intervals_size(dim: int) -> tuple[float, float]:
    return 7.5, 1.7 + 0.26 * dim
