"""What every result of a comparison does with its findings: report, save and restore them."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, Self, TypeVar

import numpy as np

from .._core import Array, Recorded, Stored, waiting
from .._report import Section
from ..inference import GroupPrior, Summary
from ._analysis import Subject
from ._findings._base import Finding
from ._findings._means import MEAN_INTERVALS
from ._inputs import write_inputs

_Of = TypeVar("_Of", bound=Subject)
_Part = TypeVar("_Part")

# In place of a finding's value: an older release did not save it, so it is to be computed.
UNSAVED: Any = object()


class View(Recorded, Generic[_Of]):
    """The findings of a subject. They are the class's attributes, in the report's order."""

    _subject: _Of

    def __init__(self, subject: _Of) -> None:
        self._set(_subject=subject)

    @classmethod
    def _findings(cls) -> list[Finding[Any, Any]]:
        return [item for item in vars(cls).values() if isinstance(item, Finding)]

    @property
    def groups(self) -> tuple[str, ...]:
        """The groups' names."""
        return self._subject.given.groups

    @property
    def summaries(self) -> tuple[Summary, ...]:
        """Each group's mean, covariance and size: adjusted for covariates, or the sampler's."""
        return self._subject.given.summaries

    @property
    def n(self) -> tuple[int, ...]:
        """Each group's number of rows."""
        return tuple(summary.n for summary in self.summaries)

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables' names, or x1, x2, ..."""
        return self._subject.variables

    @property
    def prior(self) -> str:
        """The prior's short name."""
        return self._subject.prior.label

    @property
    def priors(self) -> tuple[GroupPrior, ...]:
        """Each group's `PowerPrior` or `NormalInverseWishart`. A joint prior gives none."""
        return self._subject.prior.each

    @property
    def prob(self) -> float:
        """The level of the whole comparison."""
        return self._subject.prob

    @property
    def rows(self) -> tuple[Array | None, ...]:
        """Each group's analysed rows, (n, k) and read-only, or None where there is only a summary.

        They are in the order of `checks`, so paired data have one entry: the differences. The
        flagged outliers are `rows[i][checks[i].positions]`. The JSON has no rows. They are the
        complete ones, and with covariates they are adjusted as the means are.
        """
        each = (group.rows for group in self._subject.data.samples)
        # Views, since the rows may be millions.
        return tuple(None if rows is None else np.broadcast_to(rows, rows.shape) for rows in each)

    def _gather(self, part: Callable[[Finding[Any, Any]], list[_Part]]) -> list[_Part]:
        return [item for finding in self._findings() for item in part(finding)]

    def _sections(self) -> Sequence[Section]:
        subject = self._subject
        lead, *answers = self._gather(lambda finding: finding.answers(subject))
        cautions = self._gather(lambda finding: finding.cautions(subject))
        return [
            Section("", lead=lead, notes=answers, cautions=cautions),
            *self._gather(lambda finding: finding.tables(subject)),
            Section("", facts=self._gather(lambda finding: finding.facts(subject))),
        ]

    def _details(self) -> Sequence[Section]:
        self._compute()  # first, since a finding may add a note to the account
        return self._gather(lambda finding: finding.sections(self._subject))

    def _hints(self) -> Sequence[Section]:
        more = "More: --full (in Python, report(full=True)), --plot FILE, --output report.html"
        return [Section("", notes=[more])]

    def _methods(self) -> list[str]:
        return self._gather(lambda finding: finding.methods(self._subject))

    def _contents(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for finding in self._findings():
            found |= finding.write(self._subject)
        # The inputs are written last, since a finding may add a note to their account.
        return write_inputs(self._subject) | found

    def _compute(self) -> None:
        with waiting(self._subject.settings.progress is True):
            for finding in self._findings():
                if not finding.lazy:
                    finding.of(self._subject)

    @classmethod
    @abstractmethod
    def _saved_subject(cls, saved: Stored, known: Mapping[str, Any]) -> _Of:
        """The subject of a saved result, of which nothing has been found yet."""

    @classmethod
    def _restore(cls, saved: Stored, known: Mapping[str, Any]) -> Self:
        """`known` has the value of each finding that is not to be read from `saved`."""
        subject = cls._saved_subject(saved, known)
        subject.found |= {key: value for key, value in known.items() if value is not UNSAVED}
        for finding in cls._findings():
            if finding.key not in known:
                finding.restore(saved, subject)
        return cls(subject)


def mean_intervals(result: View[Any]) -> Array:
    """For each group's mean of each variable on its own, (groups, k, 2)."""
    return MEAN_INTERVALS.of(result._subject)  # noqa: SLF001 (this file's own class)
