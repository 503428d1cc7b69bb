"""Fitting the matched region's calibration by simulation, and scoring that region in studies."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from .._core import Array, Progress, check, reporter
from .._simulation import (
    Demand,
    Sample,
    Truth,
    UnderPriors,
    in_order,
    root_grid,
    scattered_roots,
    truth_at,
)
from ..hpd import Posteriors, Scores
from ..inference import GROUP_LABELS, updaters
from ._shift import ANCHORS, Shift, features, matched_pvalues, posterior_alphas

MAX_DIM = 5

# Seeds are fixed so that a matched region is a function of the data alone. The key sets the fit's
# replicates apart from those of every study, whatever its seed.
_SEED, _KEY = 0, 2**32 - 1

_BANDWIDTH = 0.06  # of the smoothed indicator of coverage, in normal scores
_REACH = 1.3  # how far g is expected to fall below its typical value in a cell
_RIDGE = 0.03
_MOST_STEPS = 20

# For k = 1, 2 and more: the logits of the true roots, with their negatives, and the replicates.
_GRIDS: dict[int, tuple[list[float], int]] = {
    1: ([0, 0.6, 1.2, 1.8, 2.5, 3.2, 3.9, 4.6, 5.4, 6.2, 7, 12], 150_000),
    2: ([0, 1, 2.2, 3.6, 5.5, 10], 40_000),
    3: ([0, 2, 9], 20_000),
}
_SCATTERED = 128  # further sets of roots for k > 2, where a grid leaves most of the space empty

_SHIFTS: dict[tuple[int, int, int], Array] = {}


@dataclass(frozen=True, eq=False)
class Matched(UnderPriors):
    """The Jeffreys region at the calibrated mass."""

    shift: Shift | None = None

    def ready(self, truth: Truth, progress: Progress) -> Self:
        return dataclasses.replace(self, shift=calibrate(truth.n1, truth.n2, truth.dim, progress))

    def judge(self, sample: Sample, posteriors: Posteriors, z: Array, demand: Demand) -> Scores:
        assert self.shift is not None
        anchors = self.shift.anchor_scores(sample.forms.roots1)
        if z.shape[1] > 2:
            demand = demand._replace(alphas=posterior_alphas(anchors, demand.alphas))
        sharp, plain = super().judge(sample, posteriors, z, demand)
        matched = matched_pvalues(anchors, sharp)
        return Scores(matched, matched if plain is sharp else matched_pvalues(anchors, plain))


class _Cell(NamedTuple):
    """Replicates at one true λ, from the farthest to the nearest: scores, (m,), and terms of g."""

    scores: Array
    terms: Array


def require_calibratable(n1: int, n2: int, dim: int) -> None:
    if dim > MAX_DIM:
        raise ValueError(
            f"matched regions have been validated for k ≤ {MAX_DIM} variables only, and here "
            f"k = {dim}; use fewer variables, or hpd_region with the Jeffreys prior"
        )
    for n, label in zip((n1, n2), GROUP_LABELS, strict=True):
        check.require_rows(n, dim, dim + 1, label, "a matched region")


def calibrate(n1: int, n2: int, dim: int, progress: Progress) -> Shift:
    """The calibration for this design. It is fitted once a process, for both orders of groups."""
    design = (min(n1, n2), max(n1, n2), dim)
    if design not in _SHIFTS:
        cells = _simulate(*design, progress)
        _SHIFTS[design] = np.array(list(in_order(partial(_fit, cells, z) for z in ANCHORS)))
    return Shift(n1, n2, _SHIFTS[design])


def _simulate(n1: int, n2: int, dim: int, progress: Progress) -> list[_Cell]:
    logits, count = _GRIDS[min(dim, 3)]
    points = root_grid(dim, special.expit(np.union1d(logits, np.negative(logits))))
    if dim == 2 and n1 == n2:
        points = points[points.sum(axis=1) < 1 + 1e-9]  # the rest are their mirror images
    if dim > 2:
        edges = special.expit(np.outer([-np.inf, -18, -13, -6, 6, 13, 18, np.inf], np.ones(dim)))
        scattered = scattered_roots(dim, _SCATTERED, _SEED)
        extreme = special.expit(4 * special.logit(scattered[: _SCATTERED // 2]))
        points = np.vstack([points, edges, edges, scattered, extreme])
    jeffreys = UnderPriors("", None, updaters("jeffreys", (n1, n2), dim, None))
    demand = Demand(np.empty(0), count)
    jeffreys.prepare(Sample(truth_at(points[0], n1, n2), 1, _SEED, ()), demand)

    def simulate(number: int) -> _Cell:
        sample = Sample(truth_at(points[number], n1, n2), count, _SEED, (_KEY, number))
        contour = jeffreys.scores(sample, np.zeros(dim), demand).plain
        order = np.argsort(contour)
        scores = -special.ndtri(np.clip(contour[order], 1e-12, 1 - 1e-12))
        terms = features(sample.forms.roots1[order], n1, n2, np.float32)
        return _Cell(scores.astype(np.float32), terms)

    cells = []
    with reporter(progress, "calibrating") as report:
        report(0, count * len(points))
        for cell in in_order(partial(simulate, number) for number in range(len(points))):
            cells.append(cell)
            report(count * len(cells), count * len(points))
    return cells


def _fit(cells: Sequence[_Cell], anchor: float) -> Array:
    """Levenberg–Marquardt steps towards smoothed coverage Φ(anchor) in every cell.

    The ridge is on the variance of g within a cell, because noise in g costs volume. It is
    stronger where few replicates miss. A weaker one on its variance over all cells keeps g tame
    between them when large samples make each cell narrow.
    """
    alpha = special.ndtr(-anchor)
    size, count = cells[0].terms.shape
    thinned = [cell.terms[:, ::37] for cell in cells]
    scatter = np.mean([np.cov(terms) for terms in thinned], axis=0)
    scatter += 0.1 * np.cov(np.hstack(thinned)) + 1e-7 * np.eye(size)
    penalty = _RIDGE**2 * max(1.0, 0.01 / alpha) * scatter

    # Replicates far inside the region cannot matter, and common misses need only a thinned sample.
    quantiles = [cell.scores[int(count * alpha)] for cell in cells]
    stride = max(1, round(alpha / 0.04))
    kept = [
        slice(stride // 2, np.count_nonzero(cell.scores > quantile - _REACH), stride)
        for cell, quantile in zip(cells, quantiles, strict=True)
    ]
    cells = [
        _Cell(c.scores[k] - np.float32(anchor), c.terms[:, k].copy())
        for c, k in zip(cells, kept, strict=True)
    ]
    # Smoothing widens the scores' law; aiming at the widened level takes that bias out.
    target = anchor / np.sqrt(1 + _BANDWIDTH**2)

    def evaluate(coefficients: Array) -> tuple[float, Array, Array]:
        found = np.array([_smoothed(cell, coefficients, count / stride) for cell in cells])
        misses, slopes = target - found[:, 0], found[:, 1:]
        return np.mean(misses**2) + coefficients @ penalty @ coefficients, misses, slopes

    # Start from the g whose mean in each cell is near that cell's own best constant.
    means, damping = np.array([terms.mean(axis=1, dtype=float) for terms in thinned]), 0.01
    shifts = means.T @ (np.array(quantiles) - anchor) / len(cells)
    coefficients = np.linalg.solve(means.T @ means / len(cells) + scatter, shifts)
    loss, misses, slopes = evaluate(coefficients)
    for _ in range(_MOST_STEPS):
        normal = slopes.T @ slopes / len(cells) + penalty + damping * scatter
        downhill = slopes.T @ misses / len(cells) - penalty @ coefficients
        step = np.linalg.solve(normal, downhill)
        if step @ downhill < 0.01 * loss:
            break
        trial = evaluate(coefficients + step)
        if trial[0] < loss:
            coefficients, damping = coefficients + step, damping / 5
            loss, misses, slopes = trial
        else:
            damping *= 10
    return coefficients


def _smoothed(cell: _Cell, coefficients: Array, count: float) -> Array:
    """The normal score of a cell's smoothed coverage, followed by its gradient."""
    shift = np.einsum("t,tm->m", coefficients.astype(np.float32), cell.terms)
    excess = (cell.scores - shift) / _BANDWIDTH
    near = np.flatnonzero(np.abs(excess) < 4)
    missed = np.count_nonzero(excess >= 4) + special.ndtr(excess[near]).sum()
    score = -special.ndtri(min((missed + 0.01) / count, 0.999))
    weights = np.exp(score**2 / 2 - excess[near] ** 2 / 2) / (_BANDWIDTH * count)
    return np.append(score, np.einsum("tm,m->t", cell.terms[:, near], weights))
