"""A verdict's numbers, each to the digits that matter."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ..._core import Array
from ..._report import Section, percent, words
from ...inference import Summary
from .._analysis import Estimand, Subject
from ._data import cell_title
from ._effect_size import standardised
from ._posterior import estimate
from ._verdict import Verdict, basis_of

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


def row_of(subject: Estimand, verdict: Verdict, j: int) -> Row:
    ends, tested = verdict.intervals[j], subject.tested[j]
    unit, digits = float(np.ptp(ends)) / 2, 2
    # An end that is printed as the tested value would contradict the mark beside it.
    while digits < 6 and words.rounded([tested], unit, digits)[0] in words.rounded(
        ends, unit, digits
    ):
        digits += 1
    centre, *limits = words.rounded([estimate(subject)[j], *ends], unit, digits)
    return Row(subject.components[j], centre, limits, not ends[0] <= tested <= ends[1], unit)


def cells_of(subject: Estimand, verdict: Verdict, j: int) -> tuple[list[str], list[str]]:
    """For a difference, each group's "mean (SD)"; and its estimate, interval, size and mark."""
    row, effect = row_of(subject, verdict, j), standardised(subject)[j]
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


def distances(subject: Estimand, verdict: Verdict) -> Array:
    """How far each interval's centre is from the tested value, in half-widths."""
    low, high = verdict.intervals.T
    return np.asarray(np.abs(low + high - 2 * subject.tested) / np.maximum(high - low, 1e-300))


def estimate_title(subject: Subject) -> str:
    """Under an informative prior the estimate is not the observed difference."""
    return "posterior difference" if subject.has_informative_prior else "difference"


def variables_table(subject: Estimand, verdict: Verdict, chosen: Iterable[int]) -> Section:
    """Each group's mean, and the difference with its interval, for the chosen variables."""
    names, level = subject.given.groups, percent(subject.prob)
    above, header = ["", *(name[:24] for name in names)], ["", *[cell_title(subject)] * len(names)]
    known = subject.design == "one-group" or subject.tested.any()
    if known:
        above.append("known" if subject.design == "one-group" else "tested")
        header.append("mean" if subject.design == "one-group" else "difference")
    above += ["", f"{level} interval" if subject.design == "one-group" else "", "", ""]
    header += [estimate_title(subject), f"{level} interval", "in SDs", ""]
    if subject.design == "one-group":
        header[-3] = "of the mean"
    rows = []
    for j in chosen:
        means, difference = cells_of(subject, verdict, j)
        tested = [f"{subject.tested[j]:g}"] if known else []
        rows.append((subject.variables[j], *means, *tested, *difference))
    return Section("", rows, header, above=above, align="l" + "r" * (len(header) - 2))


def pvalue_text(pvalue: float, alpha: float) -> str:
    """Two digits, or as many more as keep it on its side of alpha."""
    floor = min(_SMALLEST_SHOWN, float(f"{alpha:.3g}"))
    if pvalue < floor:
        return f"< {floor:g}"
    for digits in range(2, 7):
        text = f"{pvalue:.{digits}g}"
        if not np.isclose(float(text), alpha, rtol=1e-9, atol=0):
            break
    return "> 0.99" if float(text) >= 1 else text


class Evidence(Protocol):
    @property
    def pvalue(self) -> float: ...

    @property
    def is_bound(self) -> bool: ...


def shown_pvalue(subject: Subject, found: Evidence) -> str:
    """As in "0.03" or "< 0.001"."""
    text = pvalue_text(found.pvalue, subject.alpha)
    return f"< {text}" if found.is_bound and text[0].isdigit() else text


def evidence(subject: Subject, found: Evidence) -> str:
    """As in "p = 0.03" or "p < 0.001"."""
    text = shown_pvalue(subject, found)
    measure = "p" if basis_of(subject).is_frequentist else "contour probability"
    return f"{measure} = {text}" if text[0].isdigit() else f"{measure} {text}"
