"""The classical tests of one contrast, with a mark on those that fail at the sizes at hand."""

import math
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from ..._core import Estimate, Stored, schema
from ..._report import Section, words
from ...classical import LAWS, TEST_NAMES, MeanTest, mean_tests, restore_mean_test
from ...inference import Group, Summary
from .._analysis import Estimand, Subject
from .._test_sizes import LEVEL, TOO_OFTEN, worst_size
from ._base import Finding
from ._region import IN_REGION, REGION
from ._test_choice import Menu, can_test, run_each, tests_methods

KRISHNAMOORTHY_YU = "krishnamoorthy-yu"
_NOT_FOR_COVARIATES = ("hotelling", "bootstrap")  # they would overlook the error in the slopes

_SAVED_SIZES = "worst_sizes"
_REMARKS = {
    KRISHNAMOORTHY_YU: "the best of these",
    "hotelling": "assumes equal covariances",
    "bootstrap": "does not assume normal rows",
    "chi2": "for large samples only",
}


class Tests(NamedTuple):
    """The `chosen` tests by name."""

    chosen: dict[str, MeanTest]
    recommended_pvalue: float | None


class _Tests(Finding[Estimand, Tests]):
    key = "tests"

    def compute(self, subject: Estimand) -> Tests:
        menu = menu_of(subject)
        chosen = menu.choose(subject.settings.tests)
        if not can_test(subject):
            return Tests({}, None)
        # Those that are sure to run share one canonical form.
        sure = [name for name, named in chosen.items() if named or name in menu.default]
        found = run_tests(subject, list(dict.fromkeys([*sure, menu.recommended])))
        rest = {name: False for name in chosen if name not in found}
        found |= run_each(subject, rest, run_tests)
        shown = {name: found[name] for name in chosen if name in found}
        return Tests(shown, found[menu.recommended].pvalue)

    def write(self, subject: Estimand) -> dict[str, Any]:
        found, tests = self.of(subject), {}
        for name, test in found.chosen.items():
            size, error = size_of(subject, name) or (None, None)
            tests[name] = schema.write(test) | {"worst_size": size, "worst_size_error": error}
        return {
            self.key: tests,
            "recommended_pvalue": found.recommended_pvalue,
            "disagreement": disagrees(subject),
        }

    def read(self, saved: Stored, subject: Estimand) -> None:
        share = schema.optional(schema.shares())
        summaries = [group.summary for group in _two_groups(subject)]
        chosen, sizes = {}, {}
        for name, item in saved[self.key].items():
            schema.text(menu_of(subject).known)(Stored(name, self.key), {})
            test = restore_mean_test(item, _formula(subject, name), summaries, subject.tested)
            chosen[name] = replace(test, method=name)
            if "worst_size" in item:
                size, error = share(item["worst_size"], {}), share(item["worst_size_error"], {})
                sizes[name] = None if size is None else Estimate(size, error)
        subject.found[self.key] = Tests(chosen, share(saved["recommended_pvalue"], {}))
        subject.found[_SAVED_SIZES] = sizes

    def tables(self, subject: Estimand) -> list[Section]:
        return self._table(subject) if subject.settings.tests_named else []

    def sections(self, subject: Estimand) -> list[Section]:
        return [] if subject.settings.tests_named else self._table(subject)

    def _table(self, subject: Estimand) -> list[Section]:
        tests = _in_order(subject)
        if not tests:
            return []
        sizes = {test.method: size_of(subject, test.method) for test in tests}
        failing = {name: s.value for name, s in sizes.items() if s and s.value > TOO_OFTEN}
        rows = [_row(subject, test, failing.get(test.method)) for test in tests]
        notes = _failures(failing, [name for name, size in sizes.items() if size is None])
        notes += [note for test in tests for note in _resampling(test)]
        tested = "mean" if subject.design == "one-group" else "difference"
        header = ("test", "T²", "df", "p-value", "")
        return [Section(f"Classical tests of the same {tested}", rows, header, notes)]

    def methods(self, subject: Estimand) -> list[str]:
        return tests_methods(_in_order(subject), "this value")


TESTS = _Tests()


def menu_of(subject: Subject) -> Menu:
    if subject.fit.adjustment:
        apt = [name for name in TEST_NAMES if name not in _NOT_FOR_COVARIATES]
        return Menu(TEST_NAMES, apt, [name for name in LAWS if name in apt], KRISHNAMOORTHY_YU)
    if len(subject.summaries) == 2:
        return Menu(TEST_NAMES, TEST_NAMES, tuple(LAWS), KRISHNAMOORTHY_YU)
    known = ("hotelling", "bootstrap")
    every = known[:1] if subject.data.samples[0].rows is None else known
    return Menu(known, every, known[:1], "hotelling")


def run_tests(subject: Estimand, names: list[str]) -> dict[str, MeanTest]:
    groups, chosen = _two_groups(subject), subject.settings
    if len(subject.summaries) == 1 and "bootstrap" in names and groups[0].rows is None:
        raise ValueError("'bootstrap' resamples rows, and only a summary was given; give the rows")
    if subject.fit.adjustment and (unfit := {*names} & {*_NOT_FOR_COVARIATES}):
        raise ValueError(f"{min(unfit)!r} does not apply with covariates; choose another test")
    formulas = [_formula(subject, name) for name in names]
    found = mean_tests(groups, formulas, subject.tested, draws=chosen.draws, rng=chosen.rng)
    if len(subject.summaries) == 1 and KRISHNAMOORTHY_YU in found:
        df = subject.summaries[0].n - 1.0
        found["hotelling"] = replace(found.pop(KRISHNAMOORTHY_YU), method="hotelling", df=df)
    return found


def size_of(subject: Estimand, test: str) -> Estimate | None:
    """How often a test of two independent groups can reject at the 5% level, at their sizes."""
    if subject.design != "independent":
        return None
    saved = subject.found.get(_SAVED_SIZES, {})
    if test in saved:
        return cast(Estimate | None, saved[test])
    first, second = subject.summaries
    return worst_size(test, first.n, second.n, subject.dim)


def disagrees(subject: Estimand) -> bool:
    """Whether the region and the recommended test give opposite answers."""
    pvalue = TESTS.of(subject).recommended_pvalue
    if pvalue is None:
        return False
    return (pvalue >= 1 - REGION.of(subject).prob) != IN_REGION.of(subject)


def _two_groups(subject: Estimand) -> list[Group]:
    """Beside as many rows of zeros, Krishnamoorthy and Yu's test is Hotelling's of one sample."""
    groups = list(subject.data.samples)
    if subject.fit.adjustment:
        groups = [Group(summary) for summary in subject.summaries]
    if len(groups) == 1:
        summary, rows, _ = groups[0]
        nothing = Summary(0 * summary.mean, 0 * summary.cov, summary.n, summary.names)
        groups.append(Group(nothing, None if rows is None else np.zeros_like(rows)))
    return groups


def _formula(subject: Estimand, name: str) -> str:
    """The test of `_two_groups` that gives this one."""
    return KRISHNAMOORTHY_YU if name == menu_of(subject).recommended else name


def _in_order(subject: Estimand) -> list[MeanTest]:
    """The chosen tests, with the recommended one first."""
    recommended = menu_of(subject).recommended
    return sorted(TESTS.of(subject).chosen.values(), key=lambda test: test.method != recommended)


def _row(subject: Estimand, test: MeanTest, size: float | None) -> tuple[str, ...]:
    remarks = []
    if test.method == "hotelling" and subject.design != "independent":
        remarks.append("exact for normal rows")
    elif test.method == "nel-van-der-merwe" and subject.dim > 1:
        remarks.append("depends on the units, unlike nel-van-der-merwe-h")
    elif test.method in _REMARKS:
        remarks.append(_REMARKS[test.method])
    if size is not None:
        remarks.append(f"unreliable: up to {size:.0%} false positives")
    df = "" if math.isnan(test.df) else f"{test.df:.5g}"
    pvalue = words.probability(test.pvalue)
    if test.pvalue_error and test.pvalue_error > 1e-5 * test.pvalue:
        pvalue = words.probability(test.pvalue, test.pvalue_error)
    return test.method, f"{test.statistic:.5g}", df, pvalue, "; ".join(remarks)


def _resampling(test: MeanTest) -> list[str]:
    """Why a bootstrap's p-value is no smaller, when that is not the data's doing."""
    if test.draws is None:
        return []
    floor = ((test.singular_draws or 0) + 1) / (test.draws + 1)
    if test.pvalue > 2 * floor:
        return []
    cause = f"{test.draws:,} resamples"
    if test.singular_draws:
        cause += f", {test.singular_draws:,} of them singular"
    return [f"The {test.method} cannot give a p-value below {floor:.2g} here ({cause})."]


def _failures(failing: dict[str, float], unknown: list[str]) -> list[str]:
    if not failing:
        return []
    text = (
        f"False positives are the share of true hypotheses that a test rejects at the {LEVEL:.0%} "
        "level, for these sample sizes and the worst covariances tried (simulated, ± 1 point)."
    )
    if unknown and failing.keys() - {"chi2", "hotelling"}:
        text += f" Not simulated: {', '.join(unknown)}."
    return [text]
