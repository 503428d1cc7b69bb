"""One analysis: some groups, their prior, and a list of contrasts of their means.

One mean is the contrast [1], two groups are [1, −1], and several groups are a list of such pairs.
Paired rows are differenced first, which leaves one mean. Any other contrast is a `Hypothesis`. What
is found of an analysis, or of one of its contrasts, is computed by a `Finding` and kept in `found`.
"""

import itertools
import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from .._core import Array, Names
from .._report import listing
from ..inference import Prior, Summary, group_label, summary_within
from ..reading import Dataset
from ._designs._factors import Layout
from ._designs._hypothesis import Hypothesis
from ._models._fit import Fit
from ._settings import Settings

Design = Literal["independent", "paired", "one-group"]

MAX_GROUPS = 50


class Subject:
    """Some groups of an analysis, and what has been found of them.

    `given` and `data` are as in a `Fit`, and `summaries` are what priors and tests are given.
    `positions` are the groups' among those of `analysis`. `estimands` are the contrasts that this
    subject speaks of, and `family` is the number that must hold together.
    """

    analysis: "Analysis"
    fit: Fit  # of all the groups of the analysis
    positions: tuple[int, ...]
    summaries: tuple[Summary, ...]
    estimands: "list[Estimand]"
    family: int
    design: Design
    weights: Any = None  # C, (rows, groups); None stands for all differences

    def __init__(self, given: Dataset, data: Dataset, prior: Prior, settings: Settings) -> None:
        self.given, self.data, self.prior, self.settings = given, data, prior, settings
        account = given.account  # findings add to a subject's notes and warnings, so it has its own
        self.account = replace(account, notes=[*account.notes], warnings=[*account.warnings])
        self.found: dict[str, Any] = {}

    @property
    def variables(self) -> tuple[str, ...]:
        return self.data.variables

    @property
    def components(self) -> tuple[str, ...]:
        """The names of the numbers that a contrast estimates."""
        return self.variables

    @property
    def dim(self) -> int:
        return len(self.components)

    @property
    def prob(self) -> float:
        return self.settings.prob

    @property
    def alpha(self) -> float:
        return 1 - self.settings.prob

    @property
    def is_sampled(self) -> bool:
        """Whether its posterior is known only by draws."""
        return self.fit.sampling is not None or not self.prior.is_exact

    @property
    def has_t_rows(self) -> bool:
        """Whether its rows were taken as multivariate t."""
        return self.fit.sampling is not None and self.fit.sampling.dfs is not None

    @property
    def has_informative_prior(self) -> bool:
        return bool(self.prior.rows.any())

    @property
    def labels(self) -> list[str]:
        """What errors call the groups."""
        names = self.data.groups
        if len(names) == 2:
            return [group_label(i, name) for i, name in enumerate(names)]
        return [f"group {name}" for name in names] if len(names) > 2 else list(names)

    def faults(self) -> dict[str, str]:
        """Each group that has no posterior, with the reason."""
        faults = {}
        for i, (summary, label) in enumerate(zip(self.summaries, self.labels, strict=True)):
            try:
                self.prior.require(i, summary, label)
            except ValueError as error:
                faults[self.data.groups[i]] = str(error)
        return faults


class Analysis(Subject):
    """All the groups. With a `control`, its contrasts are each other group minus that one.

    `tested` is the value that each contrast is tested against. With `hypotheses`, those are its
    contrasts, each at the full level; they are effects if it has a `layout` of factors.
    """

    def __init__(
        self,
        fit: Fit,
        prior: Prior,
        settings: Settings,
        tested: Array,
        control: int | None = None,
        hypotheses: Sequence[Hypothesis] = (),
        layout: Layout | None = None,
    ) -> None:
        super().__init__(fit.given, fit.data, prior, settings)
        self.analysis, self.fit, self.summaries = self, fit, fit.summaries
        self.tested, self.control, self.hypotheses = tested, control, hypotheses
        self.layout = layout
        self.positions = tuple(range(len(fit.data.groups)))
        self.design, self.family = "independent", 1
        if hypotheses:
            self.estimands = [Combination(self, each) for each in hypotheses]
            return
        contrasts: Sequence[tuple[int, ...]] = [self.positions]
        if control is not None:
            contrasts = [(i, control) for i in self.positions if i != control]
        elif len(self.positions) > 1:
            contrasts = list(itertools.combinations(self.positions, 2))
        else:
            self.design = "paired" if fit.given.paired else "one-group"
        self.family = len(contrasts)
        self.estimands = [Estimand(self, positions) for positions in contrasts]

    def require_posteriors(self) -> None:
        """Name every group that has no posterior, and say how to go on without them."""
        faults: dict[str, str] = {}
        for subject in self.estimands if self.hypotheses else [self]:
            faults = subject.faults() | faults
        if not faults:
            return
        first, *others = faults
        sentences = [faults[first], *(warning.rstrip(".") for warning in self.account.warnings)]
        if others and len(self.positions) > 2:
            sentences.append(f"Nor can these groups be used: {listing(others, MAX_GROUPS)}")
        if any(summary.n <= summary.dim for summary in self.summaries) and self.dim > 1:
            sentences.append(
                "Choose variables with --columns, or in Python add what you know by a conjugate "
                "prior (NormalInverseWishart)"
            )
        kept = [name for name in self.data.groups if name not in faults]
        if len(kept) > 1 and not self.hypotheses:
            sentences.append(
                f"To leave out {listing(list(faults))}, pass --groups {shlex.join(kept)} (in "
                "Python, pass only those groups)"
            )
        raise ValueError(". ".join(sentences))


class Estimand(Subject):
    """One contrast: the mean of the group at its first position, minus that of any second.

    `within` is U, (k, r), which takes the measured variables to its own.
    """

    def __init__(self, analysis: Analysis, positions: tuple[int, ...]) -> None:
        data = analysis.data.subset(positions)
        given = analysis.given if analysis.given.paired else data
        super().__init__(given, data, analysis.prior.among(positions), analysis.settings)
        self.analysis, self.fit = analysis, analysis.fit
        self.positions, self.tested = positions, analysis.tested
        self.design, self.family, self.estimands = analysis.design, analysis.family, [self]
        self.summaries = tuple(analysis.summaries[i] for i in positions)
        self.weights = np.array([[1.0, -1.0][: len(positions)]])
        self.within = np.eye(len(data.variables))
        self.names: Names = data.summaries[0].names
        name = " minus ".join(given.groups)
        if self.design == "one-group":
            name = f"the mean of {given.groups[0]}"
        self.hypothesis = Hypothesis(name, (name,), self.weights, data.variables)

    @property
    def name(self) -> str:
        return self.hypothesis.name

    @property
    def variables(self) -> tuple[str, ...]:
        return self.hypothesis.variables

    @property
    def components(self) -> tuple[str, ...]:
        rows = self.hypothesis.rows
        if len(rows) == 1:
            return self.variables
        return tuple(f"{row}: {name}" for row in rows for name in self.variables)

    @property
    def origin(self) -> Array:
        """What differences are measured from: one group's known mean, and otherwise zero."""
        return self.tested if self.design == "one-group" else np.zeros(self.dim)

    @property
    def difference(self) -> Array:
        """The observed value of the contrast, less the origin."""
        terms = [np.outer(c, s.mean) for c, s in zip(self.weights.T, self.summaries, strict=True)]
        return np.asarray(np.sum(terms, axis=0).ravel() - self.origin)

    def as_two_groups(self) -> tuple[Summary, Summary]:
        """For one row of two weights, the rescaled groups whose difference it is."""
        if self.weights.tolist() == [[1, -1]]:
            return self.summaries[0], self.summaries[1]
        first, second = (
            Summary(c * group.mean, c**2 * group.cov, group.n, group.names)
            for c, group in zip(self.weights[0] * [1, -1], self.summaries, strict=True)
        )
        return first, second


class Combination(Estimand):
    """The contrast C·M·U of a `Hypothesis`, by rows, over the groups that have a weight."""

    def __init__(self, analysis: Analysis, hypothesis: Hypothesis) -> None:
        weights, within = hypothesis.weights, hypothesis.within
        positions = np.flatnonzero(weights.any(axis=0))
        if weights.shape[0] == 1 and len(positions) == 2:  # so that [−1, 1] is a plain difference
            positions = positions[np.argsort(-weights[0, positions], kind="stable")]
        super().__init__(analysis, tuple(positions.tolist()))
        self.weights = weights[:, positions]
        self.hypothesis = hypothesis._replace(weights=self.weights)
        if within is not None:
            self.within, self.prior = within, self.prior.within(within)
            self.summaries = tuple(
                summary_within(group, within, hypothesis.variables) for group in self.summaries
            )
        if within is not None or len(weights) > 1:
            self.names = self.components
        self.tested = np.zeros(self.dim)
        others = [name for name in analysis.data.groups if name not in self.data.groups]
        if others:
            self.account.warn(f"Not in this contrast: {listing(others, 4)}.")
