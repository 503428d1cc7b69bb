"""Fitting a rule: a round of simulations, a second where the first leaves doubt, and the fit."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from .._core import Array, Progress, reporter
from .._simulation import THREADS, Workers
from ..classical import hotelling_law
from ._loss import Cells, Loss
from ._prior import Prior
from ._rule import ANCHORS, Design, Rule
from ._terms import SPLINES
from ._trials import Round, Trials, true_roots

# Sets of true roots, and pairs of covariances at each, from these k upwards. Many small cells
# generalise better than few large ones.
_CELLS = {1: (32, 12_000), 2: (200, 800), 3: (480, 360), 8: (720, 360), 13: (960, 400)}
_STREAM = 100

_MAIN = int(np.argmin(np.abs(special.ndtr(ANCHORS) - 0.95)))


def is_large(design: Design) -> bool:
    """Whether Krishnamoorthy and Yu's critical value will do, with no fit.

    Its error is of second order in the gap between L and U, here measured as an error in α.
    """
    low, _ = design.bounds(special.ndtri(0.99))
    return bool(hotelling_law(design.dim, design.small - 1.0).sf(np.exp(low)) < 1.25 * 0.01)


def fit_rule(design: Design, progress: Progress, workers: Workers) -> Rule:
    """The `workers` simulate. The fits stay on this machine, since each needs all the trials."""
    prior = Prior(design)
    if is_large(design):
        return Rule(design, np.array([prior.fit(score) for score in ANCHORS]))
    count, pairs = _CELLS[max(dim for dim in _CELLS if dim <= design.dim)]
    first = Round(true_roots(design.dim, count, _STREAM), pairs, _STREAM)
    with reporter(progress, "calibrating") as report:
        # The second round is half the size of the first, and fitting takes about as long again.
        half = first.replicates
        report(0, 2 * half)
        cells = _gather(first, design, workers, lambda done: report(done, 2 * half))
        start, turn = _find_turn(Loss(design, cells, prior, ANCHORS[_MAIN]), prior)
        second = Round(_doubtful_roots(cells, prior, start, turn), pairs, _STREAM + 1)
        cells = cells.joined(
            _gather(second, design, workers, lambda done: report(half + done, 2 * half))
        )
        losses = [Loss(design, cells, prior, score) for score in ANCHORS[:-1]]
        coefficients = list(THREADS.in_order(partial(loss.fit, start, turn) for loss in losses))
        report(2 * half, 2 * half)
    return Rule(design, np.array([*coefficients, np.arange(len(start)) < SPLINES]))


def _gather(
    training: Round, design: Design, workers: Workers, advance: Callable[[int], None]
) -> Cells:
    cells = training.run(design, partial(_cell, design), advance, workers)
    return Cells._make([*map(np.array, zip(*cells, strict=True)), training.roots])


def _cell(design: Design, trials: Trials) -> list[Array]:
    usual = design.usual_heights(trials.roots1[:32], trials.roots2[:32], ANCHORS[_MAIN])
    arrays = design.terms(*trials[:2]), trials.observed.T, trials.weights.T, usual.mean()
    return [np.array(array, np.float32, order="C") for array in arrays]


def _doubtful_roots(cells: Cells, prior: Prior, start: Array, turn: int) -> Array:
    """Half as many new sets of roots, each close to one that is in doubt at 95% or 99%."""
    pilots = (Loss(prior.design, cells, prior, score) for score in ANCHORS[_MAIN : _MAIN + 2])
    rankings = np.vstack(
        list(THREADS.in_order(partial(loss.doubts, start, turn) for loss in pilots))
    )
    rng, count = np.random.default_rng(_STREAM), len(cells.roots) // 2
    logits = special.logit(cells.roots[np.resize(rankings.T[: count // len(rankings)], count)])
    below, above, shift = 0.2 * rng.standard_normal((3, count, 1))
    return np.sort(special.expit(logits * np.exp(np.where(logits < 0, below, above)) + shift))


def _find_turn(loss: Loss, prior: Prior) -> tuple[Array, int]:
    """A first fit, and the spline at which h stops falling.

    A smaller group's share of the variance tends to be underestimated, so h must start to rise
    earlier than Krishnamoorthy and Yu's. The turn moves down while the fit presses against it.
    """
    found, turn = loss.centre, prior.turn
    while True:
        found = loss.descend(found, turn)
        pressing = found[turn - 1] - found[turn] < 2e-3
        if prior.design.small == prior.design.large or turn == 1 or not pressing:
            return found, turn
        turn -= 1
