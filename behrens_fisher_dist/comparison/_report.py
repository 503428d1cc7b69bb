"""A comparison in words and tables."""

import math

import numpy as np

from .._core import Table, percent
from ..matched import MatchedRegion
from ..reading import Account
from ._findings import Findings

_REMARKS = {
    "krishnamoorthy-yu": "recommended",
    "hotelling": "assumes equal covariances",
    "chi2": "for large samples only",
    "nel-van-der-merwe": "depends on the units",
}


def report_tables(result: Findings, account: Account) -> list[Table]:
    tables = [_data(result, account), _intervals(result), _verdict(result)]
    return [*tables, _classical(result)] if result.tests else tables


def _data(result: Findings, account: Account) -> Table:
    rows = [(f"group {i + 1}", name, f"n = {result.n[i]}") for i, name in enumerate(result.groups)]
    return Table("Data", rows, notes=account.sentences(result.variables))


def _intervals(result: Findings) -> Table:
    level, several = percent(result.prob), len(result.variables) > 1
    rows = []
    for j, name in enumerate(result.variables):
        alone, together = result.marginal_intervals[j], result.simultaneous_intervals[j]
        means = (summary.mean[j] for summary in result.summaries)
        shown = _rounded([*means, result.difference[j], *alone, *together], float(np.ptp(alone)))
        rows.append((name, *shown[:3], " to ".join(shown[3:5]), " to ".join(shown[5:])))
    header = (
        "variable",
        "mean 1",
        "mean 2",
        "difference",
        f"{level} marginal",
        f"{level} simultaneous",
    )
    note = (
        "A marginal interval is for one variable, chosen before seeing the data. The simultaneous "
        "intervals hold for all variables together, so use them to see which ones differ."
    )
    title = "Difference of means: {} minus {}".format(*result.groups)
    return Table(title, rows, header, [note] * several + _why_marginals_are_wider(result))


def _why_marginals_are_wider(result: Findings) -> list[str]:
    alone, together = (
        np.ptp(x, axis=1) for x in (result.marginal_intervals, result.simultaneous_intervals)
    )
    if not (alone > (1 + 1e-6) * together).any():
        return []
    if isinstance(result.region, MatchedRegion):
        return [
            "A marginal interval is wider than the simultaneous one here because it comes from the "
            "Jeffreys posterior as it is, which is cautious with few rows. Only the simultaneous "
            "intervals are calibrated, so quote those."
        ]
    return [
        "A marginal interval is wider than the simultaneous one here only because the region was "
        "sampled, and came out a little small."
    ]


def _rounded(values: list[float], width: float) -> list[str]:
    """The values to the same decimal place, at four digits of an interval's width."""
    places = 3 - math.floor(math.log10(width)) if 0 < width < math.inf else 99
    return [
        f"{value:.{max(places, 0)}f}" if -6 < places < 10 else f"{value:.6g}" for value in values
    ]


def _verdict(result: Findings) -> Table:
    region, level = result.region, percent(result.prob)
    zero = not result.delta0.any()
    values = ", ".join(f"{value:g}" for value in result.delta0)
    subject = "Zero (no difference)" if zero else f"The difference ({values})"
    kind = "matched" if isinstance(region, MatchedRegion) else "credible"
    if result.in_region:
        claim = "equal means" if zero else "it"
        finding = f"inside the {level} {kind} region: the data are consistent with {claim}"
        finding += ", which does not show that the means are equal" * zero
    else:
        claim = "the means differ" if zero else "the true difference is another"
        finding = f"outside the {level} {kind} region: the data indicate that {claim}"
    notes = [f"{subject} is {finding}."]
    notes += _calibration(result, region) if isinstance(region, MatchedRegion) else _contour(result)
    if region.dim == 2 and not region.is_convex:
        notes.append("The region is not convex, so no ellipse describes it well.")
    return Table(f"Bayesian answer (prior: {result.prior})", notes=notes)


def _contour(result: Findings) -> list[str]:
    contour, alpha = result.contour_probability, 1 - result.prob
    error = f" ± {contour.error:.1g}" * (contour.method != "quadrature" and contour.value > 1e-300)
    notes = [
        f"Its contour probability is {_probability(contour.value)}{error}. That is the posterior "
        f"probability of all differences no more plausible than it; below {alpha:.4g} it falls "
        "outside the region."
    ]
    if abs(contour.value - alpha) < 4 * (contour.error + result.region.mass_error):
        notes.append("It is within numerical error of the region's edge, so call this borderline.")
    return notes


def _calibration(result: Findings, region: MatchedRegion) -> list[str]:
    pvalue, (low, high) = region.pvalue(result.delta0), region.coverage_range
    # The calibration stops at 0.001, and smaller values are cautious.
    rough = f" (a cautious figure is {pvalue:.0e})" * (pvalue > 1e-15)
    shown = f"{pvalue:.3g}" if pvalue >= 0.001 else f"below 0.001{rough}"
    places = max(1, math.ceil(-math.log10(1 - result.prob) - 0.5))
    return [
        f"Its matched p-value is {shown}; below {1 - result.prob:.4g} it falls outside the region.",
        f"The region holds {region.posterior_mass:.1%} of the posterior, calibrated by simulation. "
        f"For normal data it covered the true difference in {low:.{places}%} to {high:.{places}%} "
        "of samples, depending on the covariances. Report it as a confidence region.",
    ]


def _classical(result: Findings) -> Table:
    rows = [
        (
            name,
            f"{test.statistic:.5g}",
            f"{test.df:.5g}",
            _probability(test.pvalue),
            _REMARKS.get(name, ""),
        )
        for name, test in sorted(
            result.tests.items(), key=lambda item: item[0] != "krishnamoorthy-yu"
        )
    ]
    box = result.box_m
    assert box is not None
    f_form = (
        f"p = {_probability(box.f_pvalue)}" if math.isfinite(box.f_statistic) else "out of range"
    )
    note = (
        f"Box's M test of equal covariances: χ² = {box.statistic:.5g} on {box.df} df, "
        f"p = {_probability(box.pvalue)} (F form: {f_form}). "
        "Only Hotelling's test assumes them equal."
    )
    return Table(
        "Classical tests of the same difference", rows, ("test", "T²", "df", "p-value", ""), [note]
    )


def _probability(value: float) -> str:
    return "below 1e-300" if value <= 1e-300 else f"{value:.4g}"
