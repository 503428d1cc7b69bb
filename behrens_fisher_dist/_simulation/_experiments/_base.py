"""Work that is cut into chunks whose tallies add up.

A chunk's size depends on the design alone and its seed on its number, so the tallies are the same
whoever computes them.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..._core import Array, check
from .._methods._base import Demand, Method
from .._samples._sample import Sample, Truth

Tally: TypeAlias = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Experiment(ABC):
    """Everything needed to compute any chunk, but the seed."""

    truth: Truth
    methods: tuple[Method, ...]
    probs: tuple[float, ...]
    replicates: int

    @abstractmethod
    def draw(self, seed: int, chunk: int) -> Sample: ...

    @abstractmethod
    def measure(self, method: Method, sample: Sample) -> Tally:
        """One method's sums over the sample."""

    @property
    def starts(self) -> range:
        """Where each chunk starts. Its size is a power of two, which falls about as 1/k²."""
        dim, size = self.truth.dim, 2**14
        if dim > 2:
            size = min(2**12, max(64, 2 ** (2**18 // dim**2).bit_length() // 2))
        return range(0, self.replicates, size)

    @property
    def demand(self) -> Demand:
        return Demand(1 - np.array(self.probs), self.replicates)

    def count(self, chunk: int) -> int:
        return min(self.starts.step, self.replicates - self.starts[chunk])

    def tally(self, seed: int, chunk: int) -> Tally:
        """The sums of one chunk, with the methods along the first axis."""
        sample = self.draw(seed, chunk)
        parts = [self.measure(method, sample) for method in self.methods]
        tally = {key: np.array([part[key] for part in parts]) for key in parts[0]}
        if marked := sample.unreliable:
            tally["unreliable"] = np.array([np.sum(marked.get(m.label, 0)) for m in self.methods])
        return tally | sample.tally()

    def prepare(self) -> None:  # noqa: B027
        """Build whatever all chunks share, so that threads need not."""

    def describe(self) -> dict[str, Any]:
        """All that decides the result, given the seed."""
        truth = self.truth
        study = {
            "covariances": [truth.cov1.tolist(), truth.cov2.tolist()],
            "sizes": list(truth.sizes),
            "means": [truth.difference.tolist(), truth.mean.tolist()],
            "methods": [method.identity for method in self.methods],
            "probs": list(self.probs),
            "replicates": self.replicates,
        }
        if digests := [found for method in self.methods if (found := method.fingerprint(truth))]:
            study["the values of your functions"] = digests
        if revised := [method for method in self.methods if method.revision > 1]:
            study["revisions"] = {method.identity: method.revision for method in revised}
        return study


def as_study_probs(probs: Any) -> tuple[float, ...]:
    levels = check.as_probabilities(probs)
    if not (min(levels) >= 1e-4 and max(levels) <= 1 - 1e-5):
        raise ValueError(f"probs must lie from 0.0001 to 0.99999 in a study; got {list(levels)}")
    return levels
