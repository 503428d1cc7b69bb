"""What the results of simulations have in common: their design, and the words for it."""

import math
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from .._core import AccuracyWarning, Array, Recorded, record, schema
from .._report import percent, words
from .._simulation import Experiment

SURE = 3  # standard errors
_MATTERS = 1e-3  # a share of the replicates
COVER = "regions for a difference of two means cover the true value"


@record
class Simulated(Recorded):
    """Some methods' coverage at some levels.

    `methods` has their labels, and `descriptions` has them in words, if the release that saved the
    result kept those. `unreliable` counts, for each method, the replicates whose sampled posterior
    looked improper, piled up at one value or had too few effective draws; of several designs, at
    the worst. It is None if no method samples its posteriors.
    """

    methods: Annotated[tuple[str, ...], schema.listed(schema.text(), "methods")]
    descriptions: Annotated[
        tuple[str, ...] | None, schema.optional(schema.listed(schema.text(), "methods"))
    ] = None
    probs: Annotated[Array, schema.shares("probs")]
    n1: Annotated[int, schema.count(1)]
    n2: Annotated[int, schema.count(1)]
    replicates: Annotated[int, schema.count(1)]
    seed: Annotated[int, schema.count(most=math.inf)]
    unreliable: Annotated[Array | None, schema.optional(schema.counts("methods"))] = None

    def _cautions(self) -> list[str]:
        return unreliable_words(self.methods, self.unreliable, self.replicates)

    def _aim(self, dim: int, event: str = COVER) -> list[str]:
        """The first sentences of a paragraph of methods."""
        levels = words.and_list(map(percent, self.probs))
        levels += " levels" if len(self.probs) > 1 else " level"
        used = self.descriptions or [f"the method {label}" for label in self.methods]
        return [
            f"We estimated how often {event}, for independent groups of {self.n1:,} and "
            f"{self.n2:,} observations on {words.counted(dim, 'variable')}, at the {levels}.",
            f"We used {'; '.join(used)}.",
        ]

    @property
    def _usual(self) -> int:
        """The place of the level nearest to 95%."""
        return int(np.abs(self.probs - 0.95).argmin())

    def _shortfalls(self, subject: str, coverage: Array, error: Array) -> str:
        """Which methods fall short, at the level nearest to 95%."""
        j = self._usual
        coverage, error, level = coverage[:, j], error[:, j], self.probs[j]
        places = max(1, int(-np.log10(np.nanmax([*error, 1e-8]))) - 1)
        by_method = zip(self.methods, coverage, strict=True)
        named = np.array([f"{method} ({share:.{places}%})" for method, share in by_method])
        gaps = coverage - level
        if self.unreliable is not None:
            gaps[self.unreliable / self.replicates > SURE * error] = np.nan
        kinds = {
            "too low for": gaps < -SURE * error,
            f"within {SURE} standard errors of the level for": np.abs(gaps) <= SURE * error,
            "above the level for": gaps > SURE * error,
            "unknown for": np.isnan(gaps + error),
        }
        parts = [f"{text} {words.and_list(named[at])}" for text, at in kinds.items() if at.any()]
        return f"At the {percent(level)} level, {subject} is {'; and '.join(parts)}."


def design_of(experiment: Experiment, seed: int, unreliable: Array | None) -> dict[str, Any]:
    """The fields of `Simulated`. It warns of unreliable replicates, if they could matter."""
    labels, count = tuple(method.label for method in experiment.methods), experiment.replicates
    for text in unreliable_words(labels, unreliable, count, _MATTERS * count):
        warnings.warn(text, AccuracyWarning, stacklevel=3)
    return {
        "methods": labels,
        "unreliable": unreliable,
        "descriptions": tuple(method.words(experiment.truth.dim) for method in experiment.methods),
        "probs": np.array(experiment.probs),
        "n1": experiment.truth.n1,
        "n2": experiment.truth.n2,
        "replicates": count,
        "seed": seed,
    }


def unreliable_words(
    labels: Sequence[str], counts: Array | None, total: int, least: float = 0
) -> list[str]:
    """A sentence for each method with more than `least` unreliable replicates."""
    if counts is None:
        return []
    return [
        f"Under {label}, the posterior of {count:,} of {total:,} replicates looked improper, piled "
        "up at one value or had too few effective draws. They are counted as found, so its figures "
        f"may be wrong by up to {count / total:.2g}. Check the prior's sign, its poles and the "
        "units that it assumes, or add rows."
        for label, count in zip(labels, counts, strict=True)
        if count > least
    ]


def with_error(share: float, error: float) -> str:
    """To four places. The error is never shown as zero, which would claim an exact answer."""
    return f"{share:.4f} ± {max(error, 1e-4):.4f}"


def covariance_words(cov1: Array, cov2: Array) -> str:
    name = "covariance" if len(cov1) > 1 else "variance"
    return f"{words.matrix(name, cov1)} in group 1 and {words.matrix(name, cov2)} in group 2"
