"""The result for several groups."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .._core import Frozen, Stored, schema
from .._report import Section, listing
from ..classical import OneWayTest
from ..inference import restore_prior
from ._analysis import Analysis
from ._comparison import Comparison
from ._findings._box import BOX
from ._findings._checks import CHECKS
from ._findings._covariates import ADJUSTMENT
from ._findings._data import DATA
from ._findings._group_answer import GROUP_VERDICT, paper_table
from ._findings._one_way import ONE_WAY
from ._findings._pairs import PAIRS, differing, reversed_pair
from ._findings._prior_share import PRIOR_WEIGHTS
from ._findings._region import FAMILY
from ._findings._remedies import REMEDIES
from ._findings._sampling import SAMPLING
from ._inputs import read_fit, read_inputs, read_settings
from ._records import as_records, ends, later_columns
from ._view import View


class Pairs(Frozen, Mapping[tuple[str, str], Comparison]):
    """`pairs[a, b]` is a minus b. Each pair is listed once, but either order finds it."""

    _listed: dict[tuple[str, str], Comparison]

    def __init__(self, analysis: Analysis) -> None:
        self._set(_listed={pair.given.groups: Comparison(pair) for pair in analysis.estimands})

    def __getitem__(self, key: tuple[Any, Any]) -> Comparison:
        if isinstance(key, tuple) and len(key) == 2:
            a, b = map(str, key)
            if (a, b) in self._listed:
                return self._listed[a, b]
            if (b, a) in self._listed:
                return Comparison(reversed_pair(self._listed[b, a]._subject))
        raise KeyError(f"there is no pair {key!r}; there are: {listing(list(self), 10)}")

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def _sections(self) -> Sequence[Section]:
        rows = [(*key, pair.verdict.differs) for key, pair in self.items()]
        return [Section("Pairs", rows, ("group", "minus", "differs"))]


class GroupComparison(View[Analysis]):
    """What `compare_groups` found. It prints as a report.

    `verdict` is the answer, and each pair has its own.

    `pairs[a, b]` is the `Comparison` of a minus b, with a region of mass `pair_prob`. The regions
    hold together with posterior probability `prob`, whose standard error is `joint_error`. If they
    are `matched`, `pair_prob` is Bonferroni's confidence level and has no error.

    `tests` is empty, and `box_m` is None, if a group's covariance is singular, as a conjugate prior
    allows. `prior_weights` is such a prior's share of each posterior mean.
    """

    _kind = "group-comparison"

    _data = DATA
    verdict = GROUP_VERDICT
    adjustment = ADJUSTMENT
    sampling = SAMPLING
    _pairs = PAIRS
    _family = FAMILY
    prior_weights = PRIOR_WEIGHTS
    checks = CHECKS
    _remedies = REMEDIES
    _tests = ONE_WAY
    box_m = BOX

    pairs: Pairs

    def __init__(self, subject: Analysis) -> None:
        self._set(_subject=subject, pairs=Pairs(subject))

    @property
    def control(self) -> str | None:
        """The group that each of the others was compared with."""
        position = self._subject.control
        return None if position is None else self.groups[position]

    @property
    def matched(self) -> bool:
        """Whether the pairs' regions are matched ones."""
        return self._subject.settings.matched

    @property
    def pair_prob(self) -> float:
        """The level of each pair's region."""
        return self._family.pair_prob

    @property
    def joint_error(self) -> float:
        """The standard error of the regions' joint mass."""
        return self._family.joint_error

    @property
    def differing(self) -> tuple[tuple[str, ...], ...]:
        """The pairs whose regions leave out zero."""
        return differing(self._subject)

    @property
    def tests(self) -> Mapping[str, OneWayTest]:
        """The tests that all groups have one mean, by name."""
        return dict(self._tests.chosen)

    @property
    def recommended_test(self) -> OneWayTest | None:
        """Zhang's test, or the bootstrap where the rows are too few for that."""
        return self._tests.recommended

    def _title(self) -> str:
        title = f"Means of {len(self.groups)} groups"
        return title if self.control is None else f"{title}, against {self.control}"

    def _records(self) -> list[dict[str, Any]]:
        return [row for pair in self.pairs.values() for row in as_records(_columns(pair))]

    def _paper_table(self) -> Section:
        return paper_table(self._subject)

    def _contents(self) -> dict[str, Any]:
        return {"control": self.control, "matched": self.matched} | super()._contents()

    @classmethod
    def _saved_subject(cls, saved: Stored, known: Mapping[str, Any]) -> Analysis:
        sizes: schema.Sizes = {}
        data = read_inputs(saved, sizes)
        if len(set(data.groups)) < max(len(data.groups), 2):
            raise saved["groups"].fault("two or more different names")
        control = schema.optional(schema.text(data.groups))(saved["control"], {})
        prior = restore_prior(saved, len(data.groups), sizes)
        settings = read_settings(saved, schema.flags()(saved["matched"], {}))
        position = None if control is None else data.groups.index(control)
        fit = read_fit(saved, sizes, data, data)
        return Analysis(fit, prior, settings, np.zeros(sizes["k"]), position)


def _columns(pair: Comparison) -> dict[str, Any]:
    columns = {
        "group1": pair.groups[0],
        "group2": pair.groups[1],
        "variable": pair.variables,
        "mean1": pair.summaries[0].mean,
        "mean2": pair.summaries[1].mean,
        "difference": pair.difference,
        **ends("simultaneous", pair.simultaneous_intervals),
        "variable_differs": pair.differs,
        "pair_differs": not pair.in_region,
    }
    if pair.equivalence:
        columns["within_margin"] = pair.equivalence.within
    return columns | later_columns(pair._subject)
