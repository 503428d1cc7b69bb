"""One plan at many sets of roots, and the sets at which each method covers least and most."""

import dataclasses
from functools import partial
from typing import NamedTuple

import numpy as np

from .._core import Array
from ._runner import Run, Runner
from ._sample import CommonSample, kept_noise, truth_at
from ._search import search_extremes
from ._tally import Plan, share

# The extremes get this many times a grid point's replicates.
_CONFIRMATION = 4


class Found(NamedTuple):
    """Coverages and their standard errors, and the roots that they were found at."""

    coverage: Array
    error: Array
    roots: Array


def survey(plan: Plan, roots: Array, runner: Runner, search: bool) -> tuple[Found, Found, Found]:
    """The coverage at every row of `roots`, (methods, probs, points), then the worst and the best.

    Those two, (methods, probs), are sought among all roots if `search`, and otherwise among these.
    They are then estimated on new replicates, so that having been picked does not bias them.
    """
    plan = dataclasses.replace(plan, sample=CommonSample)
    with runner.stage("map") as run:
        coverage = _coverage(run, plan, roots)
    fresh = dataclasses.replace(
        plan, replicates=_CONFIRMATION * plan.replicates, stream=plan.stream + 1
    )
    if search:
        points, extremes = _searched(plan, fresh, roots, coverage, runner)
    else:
        index = np.array([coverage.argmin(axis=-1), coverage.argmax(axis=-1)])
        with runner.stage("extremes") as run:
            points, extremes = roots[index], _confirmed(run, fresh, roots, index)
    kept_noise.cache_clear()
    worst, best = map(partial(_found, fresh), extremes, points)
    return _found(plan, coverage, roots), worst, best


def _searched(
    plan: Plan, fresh: Plan, roots: Array, coverage: Array, runner: Runner
) -> tuple[Array, Array]:
    """The extremes' roots and coverages, (2, methods, probs, ...). Each method has its own path."""
    points, extremes = [], []
    with runner.stage("search") as run:
        for method, known in zip(plan.methods, coverage, strict=True):
            alone = dataclasses.replace(plan, methods=(method,))
            points.append(search_extremes(partial(_coverage, run, alone), roots, known))
    with runner.stage("extremes of the search") as run:
        for method, own in zip(plan.methods, points, strict=True):
            sets, index = np.unique(own.reshape(-1, roots.shape[1]), axis=0, return_inverse=True)
            alone = dataclasses.replace(fresh, methods=(method,))
            extremes.append(_confirmed(run, alone, sets, index.reshape(2, 1, -1)))
    return np.stack(points, axis=1), np.concatenate(extremes, axis=1)


def _confirmed(run: Run, fresh: Plan, roots: Array, index: Array) -> Array:
    """The coverage of each method and level at its own two rows of `roots`, (2, methods, probs)."""
    distinct, which = np.unique(index, return_inverse=True)
    again = _coverage(run, fresh, roots[distinct])
    return np.take_along_axis(again[None], which.reshape(*index.shape, 1), -1)[..., 0]


def _coverage(run: Run, plan: Plan, roots: Array, stream: int = 0) -> Array:
    """The coverage at each set of roots, (methods, probs, points)."""
    sizes = plan.truth.n1, plan.truth.n2
    plan = dataclasses.replace(plan, stream=plan.stream + stream)
    tallies = run([dataclasses.replace(plan, truth=truth_at(point, *sizes)) for point in roots])
    counts: Array = np.stack([tally["covered"] for tally in tallies], axis=-1)
    return counts / plan.replicates


def _found(plan: Plan, coverage: Array, roots: Array) -> Found:
    return Found(coverage, share(coverage * plan.replicates, plan.replicates)[1], roots)
