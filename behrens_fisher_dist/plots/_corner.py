"""Corner plots: of marginal regions, or of a joint region's shadows."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._core import Array, Names, check
from .._report import percent
from ..hpd import as_source
from ..inference import Region, is_of_means, region_law
from . import _far as far
from . import _style as style
from ._densities import crowded, paint_density
from ._fonts import with_fonts
from ._regions import Outlines, paint_outlines, regions_at
from ._subject import Subject, subject

KINDS = ("marginal", "shadow")
_MAX_CORNER = 12


@with_fonts
def corner(
    dist: Any,
    probs: ArrayLike = (0.95, 0.99),
    *,
    point: ArrayLike | None = None,
    ax: Any = None,
    kind: str | None = None,
    log_density: Any = None,
    weights: Any = None,
    var_names: Any = None,
) -> Any:
    """A panel for each variable and each pair. The legend says which kind of region it shows.

    Parameters
    ----------
    dist
        A law or draws of 2 to 12 variables, as for `hpd_region`; or any region, which is drawn at
        its own level.
    probs : array_like
        The levels of a law's regions.
    point : array_like, (k,), optional
        A tested difference to mark.
    ax : array of Axes, (k, k), optional
    kind : {"marginal", "shadow"}, optional
        A law's default is "marginal": each pair's own HPD regions, which hold their mass for that
        pair alone. "shadow" gives the projections of the joint region, which are larger: a point
        outside any of them is outside the region. A region has only shadows.
    log_density, weights, var_names
        As for `hpd_region`. The marginal regions of draws, and of another package's law, come from
        the draws alone.

    Returns
    -------
    array of Axes, (k, k)

    Examples
    --------
    >>> import numpy as np
    >>> import behrens_fisher_dist as bf
    >>> dist = bf.BehrensFisher([1, 2, 3], np.diag([9, 1, 1]), np.diag([1, 1, 9]), 3, 3)
    >>> bf.plots.corner(dist, 0.95, point=[0, 0, 0], kind="shadow").shape
    (3, 3)
    """
    kind = None if kind is None else check.as_choice(kind, "kind", KINDS)
    if isinstance(dist, Region):
        if kind == "marginal":
            raise ValueError("a region has only shadows; pass a distribution for marginal regions")
        tested = _tested(point, dist.dim, dist.names)
        return shadows({percent(dist.prob): dist}, range(dist.dim), tested, ax)
    source = as_source(dist, log_density, weights, var_names)
    dim, tested = source.dim, _tested(point, source.dim, source.names)
    if kind == "shadow":
        return shadows(regions_at(source, probs), range(dim), tested, ax)

    def outlines(i: int, j: int) -> Outlines:
        found = regions_at(source.marginal([i, j]), probs)
        return {text: region.pieces() for text, region in found.items()}

    def diagonal(cell: Axes, j: int) -> None:
        paint_density(cell, source.marginal([j]), min(check.as_probabilities(probs)))

    axes, about = _axes(ax, dim), subject(source.law is not None)
    labels = check.variable_labels(source.names, dim)
    _draw(axes, range(dim), labels, about, outlines, diagonal, tested, "marginal regions")
    return axes


def _tested(point: ArrayLike | None, dim: int, names: Names) -> Array | None:
    """The point to mark, once the number of variables is known to suit a corner plot."""
    if not 2 <= dim <= _MAX_CORNER:
        raise ValueError(
            f"a corner plot takes 2 to {_MAX_CORNER} variables, and here k = {dim}; "
            "choose some with var_names or dist.marginal(...), or use plots.intervals"
        )
    return None if point is None else check.as_vector(point, "point", dim, names)


def shadows(
    regions: Mapping[str, Region], chosen: Sequence[int], tested: Array | None, ax: Any
) -> Any:
    """The shadows of regions about one centre. The diagonal has the first one's intervals."""
    first, axes = next(iter(regions.values())), _axes(ax, len(chosen))
    ends, law = first.intervals(np.eye(first.dim)[list(chosen)]), region_law(first)

    def outlines(i: int, j: int) -> Outlines:
        return {text: region.pieces(i, j) for text, region in regions.items()}

    def diagonal(cell: Axes, j: int) -> None:
        low, high = ends[chosen.index(j)]
        if law is not None:
            cell.axvspan(low, high, color=style.COLOURS[0], alpha=0.2, linewidth=0)
            x = crowded(first.center[j], low - (high - low) / 20, high + (high - low) / 20)
            cell.plot(x, law.marginal(j).pdf(x), color=style.COLOURS[0])
        else:
            cell.fill_between([low, high], 0.4, 0.5, color=style.COLOURS[0], alpha=0.5, linewidth=0)
            text = " to ".join(style.figures(np.array([low, high])))
            cell.text((low + high) / 2, 0.55, text, ha="center", size="small")
            cell.set_ylim(0, 1)

    title = "shadows of the joint region\n(diagonal: simultaneous intervals)"
    labels, about = check.variable_labels(first.names, first.dim), subject(is_of_means(first))
    _draw(axes, chosen, labels, about, outlines, diagonal, tested, title)
    return axes


def corner_size(dim: int) -> tuple[float, float]:
    return max(2.3 * dim, 5.8), max(2.2 * dim, 5.5)


def _axes(ax: Any, dim: int) -> Any:
    axes = style.new_figure(corner_size(dim)).subplots(dim, dim) if ax is None else np.asarray(ax)
    if axes.shape != (dim, dim):
        raise ValueError(f"ax must be a {dim} x {dim} array of axes; got shape {axes.shape}")
    return axes


def _draw(
    axes: Any,
    chosen: Sequence[int],
    labels: Sequence[str],
    about: Subject,
    outlines: Callable[[int, int], Outlines],
    diagonal: Callable[[Axes, int], None],
    tested: Array | None,
    title: str,
) -> None:
    count, at = len(chosen), list(chosen)
    for row, column in zip(*np.tril_indices(count, -1), strict=True):
        handles = paint_outlines(axes[row, column], outlines(at[column], at[row]), filled=True)
    extents = np.empty((count, 2))
    for j in range(count):
        diagonal(axes[j, j], at[j])
        axes[j, j].set(yticks=[], ylim=(0, None))
        style.label(axes[j, j], y="density" if axes[j, j].lines else "")
        spans = [c.dataLim.intervalx for c in axes[j:, j]]
        spans += [c.dataLim.intervaly for c in axes[j, :j]]
        extents[j] = np.min(spans), np.max(spans)
    limits = far.view(extents, None if tested is None else tested[at])
    style.frame_corner(axes, [labels[j] for j in at], limits, about)
    if tested is not None:
        marks: list[list[Any]] = []
        for row, column in zip(*np.tril_indices(count), strict=True):
            cell, pair, text = axes[row, column], [at[column], at[row]], about.point(tested)
            if row == column:
                marks.append(far.mark_on_axis(cell, tested[pair[0]], text))
            else:
                middle = extents[[column, row]].mean(axis=1)
                marks.append(far.mark(cell, middle, tested[pair], text))
        marks.sort(key=len)
        handles += marks[-1]  # with an arrow's, if any panel has one
    style.corner_legend(axes, handles, title)
