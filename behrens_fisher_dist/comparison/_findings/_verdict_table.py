"""A verdict's numbers, each to the digits that matter."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..._core import Array
from ..._report import Section, percent, words
from ...inference import Summary
from .._analysis import Estimand, Subject
from ._data import cell_title
from ._effect_size import standardised
from ._posterior import estimate
from ._verdict import VERDICT, basis_of

_SMALLEST_SHOWN = 0.001  # p-value


class Row(NamedTuple):
    """One component of one contrast, as text. `unit` is the length that set its decimals."""

    variable: str
    estimate: str
    ends: list[str]
    differs: bool
    unit: float

    @property
    def interval(self) -> str:
        return " to ".join(self.ends)

    @property
    def mark(self) -> str:
        return mark(self.differs)


def mark(differs: bool) -> str:
    return "differs" if differs else "unclear"


def row_of(subject: Estimand, j: int) -> Row:
    ends, tested = VERDICT.of(subject).intervals[j], subject.tested[j]
    unit = float(np.ptp(ends)) / 2
    # An end that is printed as the tested value would contradict the mark beside it.
    for digits in range(2, 7):
        shown, *limits = words.rounded([tested, *ends], unit, digits)
        if shown not in limits:
            break
    (centre,) = words.rounded([estimate(subject)[j]], unit, digits)
    return Row(subject.components[j], centre, limits, not ends[0] <= tested <= ends[1], unit)


def cells_of(subject: Estimand, j: int) -> tuple[list[str], list[str]]:
    """For a difference, each group's "mean (SD)"; and its estimate, interval, size and mark."""
    row, effect = row_of(subject, j), standardised(subject)[j]
    in_sds = "" if np.isnan(effect) else f"{effect:z.1f}"
    means = _means_and_spreads(subject.given.summaries, j, row.unit)
    return means, [row.estimate, row.interval, in_sds, row.mark]


def _means_and_spreads(summaries: Sequence[Summary], j: int, width: float) -> list[str]:
    """All to one decimal place, which shows even a spread that is small beside the interval."""
    spreads = [float(np.sqrt(group.cov[j, j])) for group in summaries]
    unit = min([width, *(3 * spread for spread in spreads if spread > 0)])
    cells = []
    for group, spread in zip(summaries, spreads, strict=True):
        mean, sd = words.rounded([group.mean[j], spread], unit, 2)
        cells.append(mean if group.n == 1 else f"{mean} ({sd})")
    return cells


def distances(subject: Estimand) -> Array:
    """How far each interval's centre is from the tested value, in half-widths."""
    low, high = VERDICT.of(subject).intervals.T
    return np.asarray(np.abs(low + high - 2 * subject.tested) / np.maximum(high - low, 1e-300))


def clearest(subject: Estimand, count: int) -> list[int]:
    """The positions of the `count` components that are farthest from the tested value, in order."""
    return sorted(np.argsort(-distances(subject), kind="stable")[:count].tolist())


def pvalue_title(subject: Subject) -> str:
    return "p" if basis_of(subject).is_frequentist else "contour p"


def estimate_title(subject: Subject) -> str:
    """Under an informative prior the estimate is not the observed difference."""
    return "posterior difference" if subject.has_informative_prior else "difference"


def variables_table(subject: Estimand, chosen: Iterable[int]) -> Section:
    """Each group's mean, and the difference with its interval, for the chosen variables."""
    interval = f"{percent(subject.prob)} interval"
    known = subject.design == "one-group" or subject.tested.any()
    # Each column's title has two lines.
    titles = [("", ""), *((name[:24], cell_title(subject)) for name in subject.given.groups)]
    if subject.design == "one-group":
        titles += [("known", "mean"), ("", estimate_title(subject)), (interval, "of the mean")]
    elif known:
        titles += [("tested", "difference"), ("", estimate_title(subject)), ("", interval)]
    else:
        titles += [("", estimate_title(subject)), ("", interval)]
    above, header = zip(*titles, ("", "in SDs"), ("", ""), strict=True)
    rows = []
    for j in chosen:
        means, difference = cells_of(subject, j)
        tested = [f"{subject.tested[j]:g}"] if known else []
        rows.append((subject.variables[j], *means, *tested, *difference))
    return Section("", rows, header, above=above, align="l" + "r" * (len(header) - 2))


def pvalue_text(pvalue: float, alpha: float, is_bound: bool = False) -> str:
    """As in "0.03" or "< 0.001"."""
    sign, figure = _rounded_pvalue(pvalue, alpha, is_bound)
    return figure if sign == "=" else f"{sign} {figure}"


def evidence(subject: Subject, pvalue: float, is_bound: bool) -> str:
    """As in "p = 0.03" or "p < 0.001"."""
    measure = "p" if basis_of(subject).is_frequentist else "contour probability"
    return " ".join([measure, *_rounded_pvalue(pvalue, subject.alpha, is_bound)])


def _rounded_pvalue(pvalue: float, alpha: float, is_bound: bool) -> tuple[str, str]:
    """A sign, and two digits or as many more as keep the p-value on its side of alpha."""
    floor = min(_SMALLEST_SHOWN, float(f"{alpha:.3g}"))
    if pvalue < floor:
        return "<", f"{floor:g}"
    for digits in range(2, 7):
        figure = f"{pvalue:.{digits}g}"
        if not np.isclose(float(figure), alpha, rtol=1e-9, atol=0):
            break
    if float(figure) >= 1:
        return ">", "0.99"
    return "<" if is_bound else "=", figure
