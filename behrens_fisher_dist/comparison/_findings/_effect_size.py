"""How large the differences are, beside the spread within the groups."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from scipy import special

from ..._core import Array, Frozen, Stored, record, schema
from ..._report import Section, percent, words
from ...distribution import as_distribution, solve_increasing
from ...inference import Variance
from .._analysis import Estimand
from ._base import Finding, sizes_of
from ._mahalanobis import mahalanobis
from ._posterior import POSTERIOR, alone
from ._region import column

_MOST_NODES = 512  # a group; enough for six digits up to a standardised difference of about 30


@record
class EffectSize(Frozen):
    """Each δⱼ/√((σ₁ⱼ² + σ₂ⱼ²)/2), and the pooled Mahalanobis distance between the means.

    `standardised`, (k,), is the sample's value, or under an informative prior the posterior's.
    `medians` and the central `intervals`, (k, 2), are the posterior's, from each variable alone.

    `mahalanobis` is the sample's, which runs high. Its confidence interval, from the noncentral F
    law, allows for that and assumes equal covariances. It is None where unequal spreads and sizes
    would break it. Both are None if the pooled covariance is singular, and with covariates,
    incomplete rows or t rows.

    For paired rows the spread is that of the differences, and for one group its own.
    """

    standardised: Annotated[Array, schema.numbers("k", null=math.nan)]
    medians: Annotated[Array, schema.numbers("k", null=math.nan)]
    intervals: Annotated[Array, schema.intervals("k")]
    mahalanobis: Annotated[float | None, schema.optional(schema.numbers())]
    mahalanobis_interval: Annotated[Array | None, schema.optional(schema.intervals())]
    _labels: tuple[str, ...]

    def _sections(self) -> Sequence[Section]:
        rows = zip(self.standardised, self.medians, self.intervals, strict=True)
        header = ("variable", "standardised", "median", "interval")
        table = [(name, *row) for name, row in zip(self._labels, rows, strict=True)]
        distance = [(name, getattr(self, name)) for name in ("mahalanobis", "mahalanobis_interval")]
        return [Section("Effect sizes", table, header), Section("All variables", distance)]


class _EffectSize(Finding[Estimand, EffectSize | None]):
    """It is None only in a saved result that lacks it, and the prior or the draws for it."""

    key, reader = "effect_size", schema.optional(schema.nested(EffectSize))

    def compute(self, subject: Estimand) -> EffectSize | None:
        if subject.is_sampled and POSTERIOR.of(subject).chains is None:
            return None
        levels = np.array([(1 - subject.prob) / 2, (1 + subject.prob) / 2, 0.5])
        quantiles = _sampled_quantiles if subject.is_sampled else _posterior_quantiles
        found = np.array([quantiles(subject, j, levels) for j in range(subject.dim)])
        distance, interval = None, None
        if not (subject.fit.adjustment or subject.fit.sampling):
            distance, interval = mahalanobis(subject.summaries, subject.difference, subject.prob)
        return EffectSize(
            standardised=found[:, 2] if subject.has_informative_prior else standardised(subject),
            medians=found[:, 2],
            intervals=found[:, :2],
            mahalanobis=distance,
            mahalanobis_interval=interval,
            _labels=subject.variables,
        )

    def read(self, saved: Stored, subject: Estimand) -> None:
        subject.found[self.key] = None
        if saved[self.key]:
            subject.found[self.key] = schema.read(
                EffectSize, saved[self.key], sizes_of(subject), _labels=subject.variables
            )

    def sections(self, subject: Estimand) -> list[Section]:
        effect = self.of(subject)
        if effect is None:
            return []
        columns = {"variable": list(subject.variables), **_spreads(subject)}
        widths = np.ptp(effect.intervals, axis=1)
        name = "standardised difference"
        if subject.has_informative_prior:
            name += " (posterior median)"
        columns[name] = column(effect.standardised, widths, 3)
        if (np.abs(effect.standardised - effect.medians) > 0.3 * widths).any():
            columns["posterior median"] = column(effect.medians, widths, 3)
        columns[f"{percent(subject.prob)} interval"] = column(effect.intervals, widths, 3)
        notes = _distance(subject, effect)
        if subject.design == "paired":
            notes.append(
                "These are in SDs of the differences, so do not compare them with effect sizes "
                "from independent groups."
            )
        return [Section.of_columns("Spread and effect size", columns, notes=notes)]


EFFECT_SIZE = _EffectSize()


def standardised(subject: Estimand) -> Array:
    """Each variable's difference in SDs: the sample's, or under an informative prior its median."""
    if subject.has_informative_prior:
        effect = EFFECT_SIZE.of(subject)
        return np.full(subject.dim, math.nan) if effect is None else effect.standardised
    variances = [np.diag(summary.cov) for summary in subject.data.summaries]
    return np.asarray(subject.difference / np.sqrt(np.mean(variances, axis=0)))


def _spreads(subject: Estimand) -> dict[str, list[str]]:
    titles = ["SD"] if subject.design == "one-group" else ["SD 1", "SD 2"]
    groups = dict(zip(titles, subject.given.summaries, strict=True))
    if subject.design == "paired":
        groups["SD of differences"] = subject.summaries[0]
    return {
        title: [f"{sd:.4g}" if summary.n > 1 else "" for sd in np.sqrt(np.diag(summary.cov))]
        for title, summary in groups.items()
    }


def _distance(subject: Estimand, effect: EffectSize) -> list[str]:
    distance, interval = effect.mahalanobis, effect.mahalanobis_interval
    if distance is None:
        return []
    name, level = "Mahalanobis distance", percent(subject.prob)
    if subject.design == "independent":
        name = "Pooled Mahalanobis distance, assuming equal covariances"
    if subject.has_informative_prior:
        name += ", with no prior"
    if interval is None:
        return [
            f"{name}: {distance:.3g}. These groups' spreads and sizes are too unequal for that, so "
            "it has no interval, and it can be large when the means are equal."
        ]
    if interval[1] == 0:
        return [f"{name}: {distance:.3g}, so small that its {level} interval holds only 0."]
    (shown,) = words.rounded([distance], float(np.ptp(interval)), 3)
    text = f"{name}: {shown} ({level} interval {words.span(interval, 3)})."
    if distance > interval[0] + 0.7 * np.ptp(interval):
        text += " The sample's distance runs high with so few rows; the interval allows for that."
    return [text]


def _sampled_quantiles(subject: Estimand, j: int, levels: Array) -> Array:
    """The chains have the covariances of that variable alone, or else of all."""
    chains = alone(subject, j).chains
    assert chains is not None
    place = j if chains.covariances[0].shape[-1] > 1 else 0
    spread = np.sqrt(np.mean([each[..., place, place] for each in chains.covariances], axis=0))
    return np.asarray(np.quantile((chains.values[..., 0] - subject.origin[j]) / spread, levels))


def _posterior_quantiles(subject: Estimand, j: int, levels: Array) -> Array:
    """Of variable j's effect.

    A lone group is measured by its own SD: that beside a second group with no spread, times √2.
    """
    dist, summaries = as_distribution(alone(subject, j)), subject.summaries
    sizes = subject.prior.rows + [summary.n for summary in summaries]
    if adjustment := subject.fit.adjustment:
        sizes = 1 / adjustment.leverages[list(subject.positions)]
    parts = subject.prior.alone(j, subject.dim).variances(dist, np.resize(sizes, 2))
    found = _quantiles(dist.loc[0] - subject.origin[j], parts, levels)
    return found * math.sqrt(len(summaries) / 2)


def _quantiles(
    center: float, parts: list[tuple[float, Variance, Variance]], levels: Array
) -> Array:
    """Given both variances the effect is normal, so its law is a mixture over a grid of them."""
    unit = math.sqrt(sum(group.squares / group.df / 2 for group in parts[0][1:]))
    count = int(min(48 + 16 * (abs(center) / unit // 1), _MOST_NODES))
    columns = []
    for share, first, second in parts:
        (chi1, weights), (chi2, _) = _chi_squares(first.df, count), _chi_squares(second.df, count)
        variance1, variance2 = first.squares / unit**2 / chi1, second.squares / unit**2 / chi2
        spread = np.sqrt(np.add.outer(variance1, variance2) / 2)
        noise = np.sqrt(np.add.outer(variance1 / first.size, variance2 / second.size))
        grid = np.array(
            [share * np.outer(weights, weights), center / unit / spread, noise / spread]
        )
        columns.append(grid[:, grid[0] > 1e-13])
    weight, mean, sd = np.hstack(columns)

    def excess(x: Array, index: Any) -> tuple[Array, Array]:
        scores = (x[:, None] - mean) / sd
        density = np.exp(-(scores**2) / 2) @ (weight / sd) / math.sqrt(2 * math.pi)
        return special.ndtr(scores) @ weight - levels[index], density

    middle = weight @ mean
    start = middle + special.ndtri(levels) * np.sqrt(weight @ ((mean - middle) ** 2 + sd**2))
    return solve_increasing(excess, start, (mean - 9 * sd).min(), (mean + 9 * sd).max())


@lru_cache(maxsize=256)
def _chi_squares(df: float, count: int) -> tuple[Array, Array]:
    """Nodes and weights for χ²(df): the trapezoid rule in its normal score."""
    scores = np.linspace(-6.5, 6.5, count)
    weights = np.exp(-(scores**2) / 2)
    return np.maximum(special.chdtri(df, special.ndtr(scores)), 1e-100), weights / weights.sum()
