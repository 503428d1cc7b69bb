"""Whole figures, as the command writes them."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._core import check, files, percent
from ..comparison import Comparison, GroupComparison
from ..coverage import CoverageMap, CoverageStudy, SampleSize
from ..hpd import hpd_region
from ..matched import MatchedRegion
from . import _style as style
from ._coverage import MAP_SIZE, calibration, coverage_map
from ._densities import density, intervals, intervals_size
from ._groups import draw_groups, groups_axes, groups_size
from ._power import power_curve
from ._regions import corner, overlay, regions

Result = Comparison | GroupComparison | CoverageStudy | CoverageMap | SampleSize

_FORMATS = (".png", ".svg", ".pdf")
_MAX_CORNER = 6


def comparison(
    result: Comparison | GroupComparison, probs: ArrayLike | None = None, *, ax: Any = None
) -> Any:
    """The picture that suits a comparison, with the tested difference marked.

    That is the density for k = 1, the regions for k = 2, a corner plot up to k = 6 (whose `ax` is
    an array) and the intervals beyond. The levels are the comparison's own and 0.99, or `probs`.
    A matched region is drawn beside the plain one for k = 2, and otherwise as intervals.

    Several groups get every pair's intervals, on a row of k axes. Beyond 50 pairs or 6 variables
    they get one grid of the pairs that differ.
    """
    if isinstance(result, GroupComparison):
        if probs is not None:
            raise ValueError("several groups are drawn at their own prob only; leave out probs")
        if ax is None:
            ax = groups_axes(result, style.new_figure(groups_size(result)))
        return draw_groups(result, ax)
    if not isinstance(result, Comparison):
        raise ValueError(f"result must come from compare; got {type(result).__name__}")
    ax = _draw(result, probs, ax)
    if result.mean0 is not None:
        _speak_of_means(ax)
    return ax


def _speak_of_means(axes: Any) -> None:
    """One group's picture is of its mean, where the others' are of a difference."""
    for ax in np.ravel(axes):
        for text in (ax.xaxis.label, ax.yaxis.label):
            words = re.sub("^difference in ", "mean of ", text.get_text())
            text.set_text(
                re.sub("^difference( from the tested one)?,", "mean minus known mean,", words)
            )
        for text in ax.get_legend().get_texts() if ax.get_legend() else ():
            text.set_text(re.sub("^(no|tested) difference$", "known mean", text.get_text()))


def _draw(result: Comparison, probs: ArrayLike | None, ax: Any) -> Any:
    levels = (result.prob, 0.99) if probs is None else check.as_probabilities(probs)
    dist, point, kind = result.posterior, result.delta0, _kind(result)
    if ax is None:
        ax = _comparison_axes(result, style.new_figure(_size(result)))
    if kind == "intervals":
        return intervals(result.region, point=point, ax=ax)
    if kind == "corner":
        return corner(dist, levels, point=point, ax=ax)
    if dist.dim == 1:
        return density(dist, levels[0], point=point, ax=ax)
    if isinstance(result.region, MatchedRegion):
        plain = {
            f"{percent(p)} credible": hpd_region(dist, p)
            for p in ((result.prob,) if probs is None else levels)
        }
        return overlay(
            {f"{percent(result.prob)} matched": result.region, **plain}, point=point, ax=ax
        )
    return regions(dist, levels, point=point, ax=ax)


def _kind(result: Comparison) -> str:
    dim = result.posterior.dim
    if dim > _MAX_CORNER or (dim != 2 and isinstance(result.region, MatchedRegion)):
        return "intervals"
    return "corner" if dim > 2 else "single"


def _size(result: Comparison) -> tuple[float, float]:
    dim = result.posterior.dim
    sizes = {"intervals": intervals_size(dim), "corner": (2.3 * dim, 2.2 * dim)}
    return sizes.get(_kind(result), (5.6 + dim, 2.6 + 1.4 * dim))


def _comparison_axes(result: Comparison, figure: Figure) -> Any:
    title = " minus ".join(style.short(name, 30) for name in result.groups)
    figure.suptitle(title + ", paired" * (result.design == "paired"), **style.LITERAL)
    count = result.posterior.dim if _kind(result) == "corner" else 1
    return figure.subplots(count, count)


def figure_of(result: Result, probs: Any = None) -> Figure:
    """A result's picture, on a figure that pyplot does not know of."""
    if isinstance(result, GroupComparison):
        figure = Figure(groups_size(result), layout="constrained")
        comparison(result, probs, ax=groups_axes(result, figure))
        return figure
    if isinstance(result, Comparison):
        figure = Figure(_size(result), layout="constrained")
        comparison(result, probs, ax=_comparison_axes(result, figure))
        return figure
    if isinstance(result, SampleSize):
        figure = Figure((6.4, 4.4), layout="constrained")
        power_curve(result, ax=figure.subplots())
        return figure
    if isinstance(result, CoverageStudy):
        figure = Figure((6.4, 4.8), layout="constrained")
        calibration(result, ax=figure.subplots())
    else:
        panels = [(method, prob) for prob in result.probs.tolist() for method in result.methods]
        columns = min(len(result.methods), 4) if len(result.methods) > 1 else min(len(panels), 3)
        rows = math.ceil(len(panels) / columns)
        figure = Figure((MAP_SIZE[0] * columns, MAP_SIZE[1] * rows), layout="constrained")
        for number, (method, prob) in enumerate(panels, 1):
            coverage_map(result, method, prob, ax=figure.add_subplot(rows, columns, number))
    figure.suptitle(f"Coverage at k = {result.roots.shape[-1]}, n = ({result.n1}, {result.n2})")
    return figure


def require_picture_path(path: files.PathLike) -> str:
    """The format of a path that a picture can be saved to."""
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        raise ValueError(f"cannot tell the format of {path}; end its name in .png, .svg or .pdf")
    files.require_writable(path)
    return suffix[1:]


def save(picture: Any, path: files.PathLike, *, dpi: float = 150) -> None:
    """Write a figure, or the figure of some axes, as PNG, SVG or PDF: whole or not at all."""
    kind = require_picture_path(path)
    figure = picture if isinstance(picture, Figure) else np.ravel(picture)[0].figure
    with files.replacing(path) as stream:
        figure.savefig(stream, format=kind, dpi=dpi)
