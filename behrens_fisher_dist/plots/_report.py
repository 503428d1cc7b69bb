"""The pictures of an HTML report, with their captions."""

from matplotlib.figure import Figure

from ..comparison import Comparison, GroupComparison
from ..coverage import CoverageMap, CoverageStudy, SampleSize
from ._figures import Result, figure_of

_CAPTIONS = {
    Comparison: "Where the posterior puts the means, and the value that was tested.",
    GroupComparison: "The differences between the groups' means, pair by pair.",
    CoverageStudy: "Each method's coverage less its stated level. Below zero it covers too seldom.",
    CoverageMap: "Coverage over the pairs of covariances, which enter only through their roots.",
    SampleSize: "Power against the number of rows, with bars of two standard errors.",
}


def report_figures(result: Result) -> list[tuple[str, Figure]]:
    """Each picture's plain-text caption and figure, in order. Pyplot does not know of them."""
    return [(_CAPTIONS[type(result)], figure_of(result))]
