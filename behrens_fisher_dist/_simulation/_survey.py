"""One plan at many sets of roots, and the sets at which each method covers least and most."""

import dataclasses
from typing import NamedTuple

import numpy as np

from .._core import Array
from ._runner import Runner
from ._sample import truth_at
from ._tally import Plan, share


class Found(NamedTuple):
    """Coverages and their standard errors, and the roots that they were found at."""

    coverage: Array
    error: Array
    roots: Array


def survey(plan: Plan, roots: Array, runner: Runner, confirming: int) -> tuple[Found, Found, Found]:
    """The coverage at every row of `roots`, (methods, probs, points), then the worst and the best.

    Those two, (methods, probs), are estimated again on `confirming` new replicates.
    """

    def covered(stage: str, points: Array, like: Plan) -> Found:
        sizes = like.truth.n1, like.truth.n2
        plans = [dataclasses.replace(like, truth=truth_at(point, *sizes)) for point in points]
        counts = np.stack([tally["covered"] for tally in runner.run(stage, plans)], axis=-1)
        return Found(*share(counts, like.replicates), points)

    grid = covered("map", roots, plan)
    picked = np.array([grid.coverage.argmin(axis=-1), grid.coverage.argmax(axis=-1)])
    distinct, which = np.unique(picked, return_inverse=True)
    fresh = dataclasses.replace(plan, replicates=confirming, stream=plan.stream + 1)
    again = covered("extremes", roots[distinct], fresh)
    worst, best = (
        Found(
            np.take_along_axis(again.coverage, index[..., None], -1)[..., 0],
            np.take_along_axis(again.error, index[..., None], -1)[..., 0],
            again.roots[index],
        )
        for index in which.reshape(picked.shape)
    )
    return grid, worst, best
