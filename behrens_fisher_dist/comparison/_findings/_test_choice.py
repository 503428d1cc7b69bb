"""Choosing classical tests by name, and running those that can be run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from ..._core import check
from ..._report import words
from ...classical import TEST_WORDS
from ...inference import require_full_rank
from .._analysis import Subject
from ._base import Of

_Test = TypeVar("_Test")


class Menu(NamedTuple):
    """The tests that may be named, those that "all" and "default" stand for, and the best."""

    known: Sequence[str]
    every: Sequence[str]
    default: Sequence[str]
    recommended: str

    def choose(self, tests: str | Sequence[str] | None) -> dict[str, bool]:
        """Each test, and whether it was asked for by its own name."""
        sets = {"default": self.default, "all": self.every}
        if tests is None:
            tests = "default"
        if isinstance(tests, str):
            tests = [tests]
        if not isinstance(tests, Iterable):
            raise ValueError(f"tests must be a test's name or a list of them; got {tests!r}")
        chosen: dict[str, bool] = {}
        for word in tests:
            check.as_choice(word, "tests", (*self.known, *sets))
            for name in sets.get(word, [word]):
                chosen[name] = chosen.get(name, False) or name == word
        return chosen


def can_test(subject: Subject) -> bool:
    """Whether the rows are complete, normal and of full rank. If not, the account says so."""
    if subject.fit.sampling:
        subject.account.note("The classical tests were left out: they need complete, normal rows.")
        return False
    try:
        for summary, label in zip(subject.summaries, subject.labels, strict=True):
            require_full_rank(summary, label, "a classical test")
    except ValueError as error:
        subject.account.note(f"The classical tests were left out: {error}.")
        return False
    return True


def run_each(
    subject: Of, chosen: Mapping[str, bool], run: Callable[[Of, list[str]], dict[str, _Test]]
) -> dict[str, _Test]:
    """A test that cannot run is an error if it was named, and is otherwise noted."""
    found: dict[str, _Test] = {}
    for name, named in chosen.items():
        try:
            found |= run(subject, [name])
        except ValueError as error:
            if named:
                raise
            tell = subject.account.warn if subject.settings.tests_named else subject.account.note
            tell(f"A test was left out: {error}.")
    return found


def tests_methods(tests: Sequence[Any], hypothesis: str) -> list[str]:
    """Of many formulas, a paper would name only the first, which is the recommended one."""
    if not tests:
        return []
    formulas = [test for test in tests[1:] if test.draws is None]
    hidden = formulas if len(formulas) > 2 else []
    named = words.and_list(_named(test) for test in tests if test not in hidden)
    if hidden:
        named += f", and computed {len(hidden)} other classical tests for comparison"
    return [f"We also tested {hypothesis} by {named}."]


def _named(test: Any) -> str:
    name = TEST_WORDS[test.method]
    return f"{name} ({test.draws:,} resamples)" if test.draws else name
