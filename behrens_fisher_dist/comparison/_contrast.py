"""The results for any weights over the groups, and for the effects of crossed factors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._core import Array, Frozen, Stored, schema
from .._report import Section, listing, words
from ..classical import OneWayTest
from ..hpd import ContourProbability, HPDRegion
from ..inference import restore_prior
from ._analysis import Analysis, Estimand
from ._designs._factors import Layout, effects_of
from ._designs._hypothesis import Hypothesis
from ._findings import _contrast_answer as answer
from ._findings._checks import CHECKS
from ._findings._covariates import ADJUSTMENT
from ._findings._data import DATA
from ._findings._effects import EFFECTS, effects_table, headline
from ._findings._means import MEAN_INTERVALS
from ._findings._one_way import ONE_WAY
from ._findings._posterior import CONTOUR, POSTERIOR
from ._findings._prior_share import PRIOR_WEIGHTS
from ._findings._region import REGION
from ._findings._remedies import REMEDIES
from ._findings._sampling import SAMPLING
from ._findings._verdict import basis_of
from ._findings._verdict_table import mark
from ._inputs import read_fit, read_inputs, read_settings
from ._records import as_records, verdict_columns
from ._view import View


class Contrast(View[Estimand]):
    """What `compare_contrast` found, or an effect of `compare_factors`. It prints as a report.

    `verdict` says whether C·M·U is zero, where M has the means of `groups`, which are those with a
    weight. `estimate` is its sample value, row after row, and `labels` names each of its numbers.
    The `posterior`, its credible `region` and the verdict's intervals are in that order too.

    `worst_size` is how often Zhang's test can reject a true hypothesis at the 5% level with groups
    of these sizes. It is None unless that test gives the verdict and a group is small.
    """

    _kind = "contrast"

    _data = DATA
    verdict = answer.CONTRAST_VERDICT
    estimate = answer.ESTIMATE
    worst_size = answer.WORST_SIZE
    adjustment = ADJUSTMENT
    sampling = SAMPLING
    posterior = POSTERIOR
    prior_weights = PRIOR_WEIGHTS
    checks = CHECKS
    _remedies = REMEDIES
    _tests = ONE_WAY

    @property
    def name(self) -> str:
        """The effect, or the weights as text."""
        return self._subject.name

    @property
    def weights(self) -> Array:
        """C, (rows, groups)."""
        return np.array(self._subject.weights)

    @property
    def within(self) -> Array:
        """U, (measured variables, `variables`)."""
        return self._subject.within.copy()

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the numbers in `estimate`."""
        return self._subject.components

    @property
    def region(self) -> HPDRegion:
        """The posterior's HPD region."""
        return REGION.of(self._subject)

    @property
    def contour_probability(self) -> ContourProbability:
        """That of zero. Like `region`, it is found when asked for, and is slow for many cells."""
        return CONTOUR.of(self._subject)

    @property
    def tests(self) -> Mapping[str, OneWayTest]:
        """The classical tests that the contrast is zero, by name."""
        return dict(self._tests.chosen)

    def _title(self) -> str:
        return f"The contrast {self.name}"

    def _records(self) -> list[dict[str, Any]]:
        rows = self._subject.hypothesis.rows
        columns = {
            "effect": self.name,
            "contrast": [row for row in rows for _ in self.variables],
            "variable": self.variables * len(rows),
            "estimate": self.estimate,
        }
        return as_records(columns | verdict_columns(self._subject))

    def _paper_table(self) -> Section:
        subject = self._subject
        table = answer.estimates_table(subject, range(subject.dim))
        notes = [*table.notes, basis_of(subject).fact(subject)]
        return replace(table, title=answer.headline(subject), notes=notes)

    @classmethod
    def _saved_subject(cls, saved: Stored, known: Mapping[str, Any]) -> Estimand:
        return _saved_analysis(saved, is_factorial=False).estimands[0]


class Effects(Frozen, Mapping[str, Contrast]):
    """Each effect by its name. An interaction's factors may come in any order."""

    _listed: dict[str, Contrast]

    def __init__(self, analysis: Analysis) -> None:
        self._set(_listed={effect.name: Contrast(effect) for effect in analysis.estimands})

    def __getitem__(self, key: str) -> Contrast:
        for name, effect in self._listed.items():
            if sorted(name.split(":")) == sorted(str(key).split(":")):
                return effect
        raise KeyError(f"there is no effect {key!r}; there are: {listing(list(self))}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def _sections(self) -> Sequence[Section]:
        return [Section("Effects", [(name, mark(e.verdict.differs)) for name, e in self.items()])]


class FactorComparison(View[Analysis]):
    """What `compare_factors` found. It prints as a report.

    `effects[name]` is a `Contrast` with its own verdict, as for "species", "species:sex",
    "occasion" or "trend(dose)". The `groups` are the cells, and `factors` has each one's levels.
    `mean_intervals`, (groups, k, 2), has an interval for each mean on its own.
    """

    _kind = "factor-comparison"

    _data = DATA
    _effects = EFFECTS
    mean_intervals = MEAN_INTERVALS
    adjustment = ADJUSTMENT
    sampling = SAMPLING
    prior_weights = PRIOR_WEIGHTS
    checks = CHECKS
    _remedies = REMEDIES

    effects: Effects
    _layout: Layout

    def __init__(self, subject: Analysis) -> None:
        self._set(_subject=subject, _layout=subject.layout, effects=Effects(subject))

    @property
    def factors(self) -> Mapping[str, tuple[str, ...]]:
        """For each factor, its level in each of `groups`."""
        return dict(self._layout.factors)

    @property
    def repeated(self) -> bool:
        """Whether the variables are occasions."""
        return self._layout.repeated

    @property
    def trends(self) -> Mapping[str, tuple[float, ...]]:
        """For each factor with a trend, the values of its levels."""
        return dict(self._layout.trends)

    def _title(self) -> str:
        return f"Effects of {words.and_list(self._layout.levels(self.variables))}"

    def _records(self) -> list[dict[str, Any]]:
        return [row for effect in self.effects.values() for row in effect._records()]

    def _paper_table(self) -> Section:
        return replace(effects_table(self._subject), title=headline(self._subject))

    def _contents(self) -> dict[str, Any]:
        return {"layout": self._layout} | super()._contents()

    @classmethod
    def _saved_subject(cls, saved: Stored, known: Mapping[str, Any]) -> Analysis:
        return _saved_analysis(saved, is_factorial=True)


def _saved_analysis(saved: Stored, is_factorial: bool) -> Analysis:
    sizes: schema.Sizes = {}
    data, layout = read_inputs(saved, sizes), None
    if is_factorial:
        layout = schema.read(Layout, saved["layout"], sizes)
        hypotheses = effects_of(layout, data.variables, len(data.groups))
    else:
        hypotheses = [schema.read(Hypothesis, saved["hypothesis"], sizes)]
    if not hypotheses or not hypotheses[0].weights.any(axis=0).all():
        raise ValueError("its weights do not go with its groups")
    prior = restore_prior(saved, len(data.groups), sizes)
    fit, settings = read_fit(saved, sizes, data, data), read_settings(saved, False)
    return Analysis(fit, prior, settings, np.zeros(sizes["k"]), None, hypotheses, layout)
