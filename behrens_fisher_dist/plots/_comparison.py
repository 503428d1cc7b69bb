"""The picture of a comparison, which shows the region that gave its verdict."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from numpy.typing import ArrayLike

from .._core import Default, check
from .._report import percent
from ..comparison import Comparison, Contrast, FactorComparison, GroupComparison, verdict_region
from ..hpd import hpd_region
from ..inference import Region, region_law
from . import _style as style
from ._corner import KINDS, corner, corner_size, shadows
from ._densities import intervals_size
from ._fonts import with_fonts
from ._groups import draw_groups
from ._means import draw_contrast, means
from ._regions import overlay, regions
from ._subject import DIFFERENCE, MEAN, about
from ._verdict import density_and_interval, verdict_intervals

MAX_CORNER = 6

_ANY_KIND = Default("marginal")


@with_fonts
def comparison(
    result: Comparison | GroupComparison | Contrast | FactorComparison,
    probs: ArrayLike | None = None,
    *,
    ax: Any = None,
    kind: str = _ANY_KIND,
) -> Any:
    """The picture that suits a comparison, with the tested difference marked or pointed to.

    That is the density for k = 1, the regions for k = 2, a corner plot up to k = 6 and the
    verdict's intervals beyond. A matched region is drawn beside the credible one, and the legend
    says which gave the verdict.

    Several groups get every pair's intervals. Beyond 50 pairs or 6 variables they get one grid of
    the pairs that differ. A contrast gets its intervals, and factors get the picture of `means`.

    Parameters
    ----------
    result : Comparison, GroupComparison, Contrast or FactorComparison
    probs : array_like, optional
        The levels of the credible regions. By default they are the comparison's own, and 0.99 if
        nothing else is drawn beside them.
    ax : Axes or array of Axes, optional
        (k, k) for a corner plot, and a row of k for the intervals of several groups.
    kind : {"marginal", "shadow"}
        What a corner plot shows: each pair of variables' own credible regions, or the joint
        region's shadows. Unless it is named, a matched verdict gets shadows.

    Examples
    --------
    >>> import numpy as np
    >>> import behrens_fisher_dist as bf
    >>> first, second = np.random.default_rng(0).normal(size=(2, 8, 3))
    >>> bf.plots.comparison(bf.compare(first, second), kind="shadow").shape
    (3, 3)
    """
    check.as_choice(kind, "kind", KINDS)
    if isinstance(result, Contrast | FactorComparison):
        if probs is not None:
            raise ValueError("a contrast is drawn at its own prob only; leave out probs")
        return draw_contrast(result, ax) if isinstance(result, Contrast) else means(result, ax=ax)
    if isinstance(result, GroupComparison):
        if probs is not None:
            raise ValueError("several groups are drawn at their own prob only; leave out probs")
        return draw_groups(result, ax)
    if not isinstance(result, Comparison):
        raise ValueError(f"result must come from compare; got {type(result).__name__}")
    layout = _layout(result, kind)
    if ax is None:
        ax = _new_axes(result, layout)
    elif layout == "single":
        ax = style.axes_or_new(ax)
    with labelled_for(result):
        return _draw(result, probs, ax, layout)


def labelled_for(result: Comparison) -> AbstractContextManager[None]:
    """One group's picture is of its mean, where the others' are of a difference."""
    return about(DIFFERENCE if result.mean0 is None else MEAN)


def has_posterior(result: Comparison) -> bool:
    """A saved result whose prior is lost has no more than its intervals."""
    return region_law(result.region) is not None


def _is_matched(result: Comparison) -> bool:
    return result.verdict.method == "matched"


def _layout(result: Comparison, kind: str) -> str:
    """The kind of a corner plot, or else "single" or "intervals"."""
    dim = len(result.variables)
    if not has_posterior(result) or dim > MAX_CORNER:
        return "intervals"
    if dim <= 2:
        return "single"
    if kind == "marginal" and result.matched_pvalue is not None:
        return "intervals"
    return "shadow" if kind is _ANY_KIND and _is_matched(result) else str(kind)


def _new_axes(result: Comparison, layout: str) -> Any:
    dim = len(result.variables)
    sizes = {"intervals": intervals_size(dim), "single": (5.6 + dim, 2.6 + 1.4 * dim)}
    figure = style.new_figure(sizes.get(layout, corner_size(dim)))
    title = " minus ".join(style.short(name, 30) for name in result.groups)
    figure.suptitle(f"{title}, paired" if result.design == "paired" else title, **style.LITERAL)
    return figure.subplots(dim, dim) if layout in KINDS else figure.subplots()


def _draw(result: Comparison, probs: ArrayLike | None, ax: Any, layout: str) -> Any:
    if layout == "intervals":
        return verdict_intervals(result, ax)
    dist, point = result.posterior, result.delta0
    asked = () if probs is None else check.as_probabilities(probs)
    if layout == "marginal":
        return corner(dist, asked or (result.prob, 0.99), point=point, ax=ax)
    if layout == "shadow":
        return shadows(_joint(result, asked), range(dist.dim), point, ax)
    if dist.dim == 1:
        return density_and_interval(result, asked[0] if asked else result.prob, ax)
    if _is_matched(result) or result.region.prob != result.prob:
        return overlay(_joint(result, asked), point=point, ax=ax)
    ax = regions(dist, asked or (result.prob, 0.99), point=point, ax=ax)
    ax.get_legend().set_title(f"credible regions\n(verdict: {percent(result.prob)})")
    return ax


def _joint(result: Comparison, levels: Sequence[float]) -> dict[str, Region]:
    """Joint regions by label, with the verdict's first."""
    kind, region = verdict_region(result)
    drawn = {f"{percent(round(region.prob, 5))} {kind} (verdict)": region}
    for level in sorted(levels or [region.prob]):
        if kind != "credible" or level != region.prob:
            drawn[f"{percent(round(level, 5))} credible"] = hpd_region(result.posterior, level)
    return drawn
