"""The pictures of an HTML report, with their captions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._report import percent
from ..comparison import Comparison, Contrast, FactorComparison, GroupComparison, verdict_region
from ..inference import region_scales
from . import _style as style
from ._comparison import MAX_CORNER, comparison, has_posterior, labelled_for
from ._corner import shadows
from ._data import data_axes, draw_data, select
from ._fonts import with_fonts
from ._groups import has_intervals
from ._means import is_adjusted, means
from ._qq import checked_groups, qq
from ._rows import Compared, groups_of
from ._studies import study_pictures
from ._surface import surface

Captioned = tuple[str, Any]  # a caption, and its figure or axes

_CHOSEN = 4  # the variables whose shadows are shown, of too many

_NO_TEST = "Whether two intervals overlap is no test of their difference."
_SHADOWS = (
    "A point outside any shadow is outside the region, but one inside them all may be outside too."
)


@with_fonts
def report_figures(result: Any) -> list[tuple[str, Figure]]:
    """Each picture's plain-text caption and figure, in order. Pyplot does not know of them."""
    pictures = _of_comparison if isinstance(result, Compared) else study_pictures
    with style.off_screen():
        return [(caption, style.figure_with(picture)) for caption, picture in pictures(result)]


def _of_comparison(result: Any) -> Iterator[Captioned]:
    if is_adjusted(result):
        caption = f"The adjusted means. A line is thin beyond its group's rows. {_NO_TEST}"
        yield caption, means(result)
    if isinstance(result, Comparison):
        with labelled_for(result):
            pictures = list(_of_region(result))
        yield from pictures
    else:
        yield _caption(result), comparison(result)
    if groups_of(result):
        yield from _of_rows(result)


def _of_region(result: Comparison) -> Iterator[Captioned]:
    (kind, region), dim, point = verdict_region(result), len(result.variables), result.delta0
    level = f"{percent(round(region.prob, 5))} {kind}"
    subject = "the difference of means" if result.mean0 is None else "the mean"
    tested = "The tested value" if result.mean0 is None else "The known mean"
    verdict = f"{tested} is {'outside' if result.verdict.differs else 'inside'} the {level} region."
    if not has_posterior(result) or dim > MAX_CORNER:
        shown = f"Each variable's {percent(result.prob)} interval for {subject}."
    elif dim > 2:
        shown = f"The shadows of the {level} region for {subject}, pair by pair. {_SHADOWS}"
    else:
        shown = f"The {level} {'interval' if dim == 1 else 'region'} for {subject}."
    yield f"{shown} {verdict}", comparison(result, kind="shadow")

    if not has_posterior(result):
        return
    if dim == 3:
        caption = f"The {level} region itself, with its shadows on the walls."
        yield caption, surface(region, point=point)
    if dim > MAX_CORNER:
        apart = np.abs(region.center - point) / region_scales(region)
        chosen = sorted(np.argsort(-apart, kind="stable")[:_CHOSEN].tolist())
        caption = (
            f"The shadows of the {level} region on the {_CHOSEN} of its {dim} variables that are "
            f"farthest from the tested value, in standard errors. {_SHADOWS}"
        )
        yield caption, shadows({level: region}, chosen, point, None)


def _caption(result: GroupComparison | Contrast | FactorComparison) -> str:
    if isinstance(result, Contrast):
        return "The contrast's estimates. The dashed line is zero."
    if isinstance(result, FactorComparison):
        return f"Each group's means. Parallel lines mean no interaction. {_NO_TEST}"
    level = percent(result.prob)
    if has_intervals(result):
        return f"Each pair's differences of means, with {level} intervals that hold all together."
    return (
        f"The pairs of groups that differ, at {level} for all together. There are too many "
        "intervals to draw, so a cell gives the number of variables that differ on their own."
    )


def _of_rows(result: Compared) -> Iterator[Captioned]:
    chosen, words = select(result), ["The data."]
    if result.adjustment:
        words = ["The rows, each moved along its group's slopes as the mean was."]
    elif isinstance(result, Comparison) and result.design == "paired":
        words = ["The differences within the pairs."]
    if any(len(group.outliers) for group in chosen.groups):
        words.append("Flagged outliers are ringed. They were not removed.")
    # The caption has the notes, so the picture needs no footnote.
    yield " ".join(words + chosen.notes), draw_data(chosen._replace(notes=[]), data_axes(chosen))

    checked, _ = checked_groups(result)
    if checked:
        caption = (
            "Q-Q plots of the rows' squared Mahalanobis distances, against their exact law for "
            "normal samples of this size. Points above the band at the right are outliers or heavy "
            "tails; a few just outside it are to be expected."
        )
        yield caption, qq(result)
