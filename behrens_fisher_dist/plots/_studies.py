"""The whole figure of each kind of study, map and plan, and its captioned pictures for a report."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from matplotlib.figure import Figure

from .._core import page_of
from .._report import percent
from ..coverage import CoverageMap, CoverageStudy, MatchingStudy, SampleSize
from . import _style as style
from ._coverage import MAP_SIZE, calibration, coverage_map
from ._matching import MATCHING_SIZE, matching
from ._power import power_curve

_MOST_MAPS = 12  # in a report

# The kinds that have one picture: what draws it, its size and its caption.
_SINGLE: dict[type, tuple[Callable[..., Any], tuple[float, float], str]] = {
    CoverageStudy: (
        calibration,
        (6.4, 4.8),
        "Each method's coverage less its stated level. Below zero it covers too seldom.",
    ),
    MatchingStudy: (
        matching,
        MATCHING_SIZE,
        "The distance of coverage from the first level, on log scales. Its slope is the order.",
    ),
    SampleSize: (
        power_curve,
        (6.4, 4.4),
        "Power against the number of rows, with bars of two standard errors.",
    ),
}


def study_figure(result: Any) -> Figure:
    """A map has a panel for each method and level."""
    if type(result) in _SINGLE:
        draw, size, _ = _SINGLE[type(result)]
        figure = style.new_figure(size)
        draw(result, ax=figure.subplots())
    else:
        panels = _panels(result)
        columns = min(len(result.methods), 4) if len(result.methods) > 1 else min(len(panels), 3)
        rows = math.ceil(len(panels) / columns)
        figure = style.new_figure((MAP_SIZE[0] * columns, MAP_SIZE[1] * rows))
        for number, panel in enumerate(panels, 1):
            coverage_map(result, *panel, ax=figure.add_subplot(rows, columns, number))
    figure.suptitle(page_of(result).title)
    return figure


def study_pictures(result: Any) -> Iterator[tuple[str, Any]]:
    """Each caption with its figure or axes."""
    if type(result) in _SINGLE:
        yield _SINGLE[type(result)][2], study_figure(result)
        return
    panels = _panels(result)
    for number, (method, prob) in enumerate(panels[:_MOST_MAPS], 1):
        caption = (
            f"Coverage of the {percent(prob)} region of {method} over the pairs of covariances. "
            "▼ is too low and ▲ too high, beyond the simulation's noise."
        )
        if number == _MOST_MAPS < len(panels):
            caption += f" The other {len(panels) - number} maps are not drawn."
        yield caption, coverage_map(result, method, prob)


def _panels(result: CoverageMap) -> list[tuple[str, float]]:
    return [(method, prob) for prob in result.probs.tolist() for method in result.methods]
