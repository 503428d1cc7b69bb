"""An interval for each group's mean of each variable, on its own."""

import numpy as np

from ..._core import Array, schema
from ...inference import as_prior
from .._analysis import Estimand, Subject
from ._base import Finding
from ._posterior import alone


class _MeanIntervals(Finding[Subject, Array]):
    """They are Student's intervals, unless a sampler or an informative prior gives its own."""

    key, reader, lazy = "mean_intervals", schema.intervals("groups", "k"), True

    def compute(self, subject: Subject) -> Array:
        found = []
        for position in subject.positions:
            group = Estimand(subject.analysis, (position,))
            if not subject.has_informative_prior:
                group.prior = as_prior("jeffreys", 1, group.dim, None)
            found.append([alone(group, j).interval(subject.prob) for j in range(group.dim)])
        return np.array(found)


MEAN_INTERVALS = _MeanIntervals()
