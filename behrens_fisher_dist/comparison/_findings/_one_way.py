"""The classical tests that several groups have one mean, or that a contrast is zero."""

import contextlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._core import Stored, schema
from ..._report import Section, words
from ...classical import ONE_WAY_TESTS, OneWayTest, one_way_tests, restore_one_way_test
from .._analysis import Subject
from .._test_sizes import LEVEL, TOO_OFTEN
from ._base import Finding
from ._test_choice import Menu, can_test, run_each, tests_methods

ZHANG, BOOTSTRAP = "zhang", "parametric-bootstrap"
MENU = Menu(ONE_WAY_TESTS, ONE_WAY_TESTS, ONE_WAY_TESTS, ZHANG)

_SAFE_ROWS = 4  # a variable; with fewer, the one-way tests were found to reject over 7.5%


class OneWayTests(NamedTuple):
    """`recommended` is Zhang's test, or the bootstrap where the rows are too few for that."""

    chosen: dict[str, OneWayTest]
    recommended: OneWayTest | None


class _OneWay(Finding[Subject, OneWayTests]):
    key = "tests"

    def compute(self, subject: Subject) -> OneWayTests:
        chosen = MENU.choose(subject.settings.tests)
        if not can_test(subject):
            return OneWayTests({}, None)
        found = run_each(subject, {ZHANG: False} | chosen, run_one_way)
        shown = {name: found[name] for name in chosen if name in found}
        return OneWayTests(shown, found.get(ZHANG) or found.get(BOOTSTRAP))

    def write(self, subject: Subject) -> dict[str, Any]:
        chosen, recommended = self.of(subject)
        return {
            self.key: {name: _contents(test) for name, test in chosen.items()},
            "recommended_pvalue": recommended and recommended.pvalue,
        }

    def read(self, saved: Stored, subject: Subject) -> None:
        """Only the p-value of Zhang's test is saved, unless it was chosen."""
        chosen = {}
        for name, item in saved[self.key].items():
            schema.text(ONE_WAY_TESTS)(Stored(name, self.key), {})
            chosen[name] = restore_one_way_test(item, name, subject.summaries, subject.weights)
        recommended = chosen.get(ZHANG)
        pvalue = schema.optional(schema.shares())(saved["recommended_pvalue"], {})
        if recommended is None and pvalue is not None:
            with contextlib.suppress(ValueError):
                recommended = run_one_way(subject, [ZHANG])[ZHANG]
                recommended = replace(recommended, pvalue=pvalue)
        subject.found[self.key] = OneWayTests(chosen, recommended or chosen.get(BOOTSTRAP))

    def tables(self, subject: Subject) -> list[Section]:
        return self._table(subject) if subject.settings.tests_named else []

    def sections(self, subject: Subject) -> list[Section]:
        return [] if subject.settings.tests_named else self._table(subject)

    def _table(self, subject: Subject) -> list[Section]:
        tests = self._in_order(subject)
        if not tests:
            return []
        bootstrap = tests.get(BOOTSTRAP)
        rows = [
            (name, f"{test.statistic:.5g}", _df(test), _shown(test), _remark(test, bootstrap))
            for name, test in tests.items()
        ]
        notes, fewest = [], min(summary.n for summary in subject.summaries)
        if not is_reliable(subject) and any(t.pvalue < subject.alpha for t in tests.values()):
            notes.append(
                f"With only {fewest} rows in a group, any of these tests can reject too often, so "
                "go by the verdict."
            )
        header = ("test", "T", "df", "p-value", "")
        return [Section(f"Tests {_hypothesis(subject)}", rows, header, notes)]

    def methods(self, subject: Subject) -> list[str]:
        return tests_methods(list(self._in_order(subject).values()), _hypothesis(subject))

    def _in_order(self, subject: Subject) -> dict[str, OneWayTest]:
        """The recommended test, and then the chosen ones."""
        chosen, recommended = self.of(subject)
        return {test.method: test for test in (recommended, *chosen.values()) if test}


ONE_WAY = _OneWay()


def run_one_way(subject: Subject, names: list[str]) -> dict[str, OneWayTest]:
    chosen = subject.settings
    return one_way_tests(
        subject.summaries, names, subject.weights, draws=chosen.draws, rng=chosen.rng
    )


def _hypothesis(subject: Subject) -> str:
    if subject.weights is None:
        return "that all groups have one mean"
    return f"that {subject.estimands[0].name} is zero"


def is_reliable(subject: Subject) -> bool:
    """Whether every group has the rows that these tests need to keep their level."""
    return min(summary.n for summary in subject.summaries) >= _SAFE_ROWS * len(subject.variables)


def _shown(test: OneWayTest) -> str:
    """Its p-value. A bootstrap's can be no smaller than one over its draws."""
    if test.draws is not None and test.pvalue * (test.draws + 1) < 1.5:
        return f"≤ {test.pvalue:.2g}"
    return words.probability(test.pvalue, test.pvalue_error or 0.0)


def _contents(test: OneWayTest) -> dict[str, Any]:
    """A bootstrap's draws are not saved, so the critical values that the report needs are."""
    contents: dict[str, Any] = schema.write(test)
    if test.draws is not None:
        levels = [alpha for alpha in (TOO_OFTEN, LEVEL, LEVEL / 5) if alpha * (test.draws + 1) >= 1]
        contents["critical_values"] = [(round(a, 6), test.critical_value(a)) for a in levels]
    return contents


def _df(test: OneWayTest) -> str:
    return "" if test.df is None else ", ".join(f"{df:.5g}" for df in np.atleast_1d(test.df))


def _remark(test: OneWayTest, bootstrap: OneWayTest | None) -> str:
    """The bootstrap's draws show how often each formula would reject, at these covariances."""
    if test.draws is not None:
        return f"{test.draws:,} draws"
    remarks = ["the best formula"] if test.method == ZHANG else []
    if bootstrap and (bootstrap.draws or 0) >= 999:
        with contextlib.suppress(ValueError):  # a saved bootstrap may lack these values
            if test.critical_value(LEVEL) < bootstrap.critical_value(TOO_OFTEN):
                remarks.append("unreliable: rejects too often at these sizes")
            elif test.critical_value(LEVEL) > bootstrap.critical_value(LEVEL / 5):
                remarks.append("very cautious at these sizes")
    if not remarks and test.method == "chi2":
        return "for large samples only"
    return "; ".join(remarks)
