"""The verdict on several groups, which is that of their pairs, and the head of their report."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np

from ..._core import counted, record, schema
from ..._report import Section, percent, words
from .._analysis import Analysis, Estimand
from ._answer import (
    IN_COMBINATION,
    THE_REST,
    difference_in_words,
    how_large_at_most,
    liberal_match,
    liberal_test,
    table_notes,
    verdict_methods,
    worth_confirming,
)
from ._base import Finding
from ._data import cell_title, size_range
from ._one_way import ONE_WAY, is_reliable
from ._region import IN_REGION
from ._verdict import VERDICT, Verdict, basis_of
from ._verdict_table import (
    cells_of,
    clearest,
    distances,
    estimate_title,
    evidence,
    pvalue_text,
    pvalue_title,
)

_MOST_ROWS = 9  # of the brief table
_MOST_NAMED = 3  # groups or pairs, in a sentence


@record
class GroupVerdict(Verdict):
    """Whether any pair differs. `pvalue` is the least of the pairs', which allow for their number.

    `pairs` are those that differ. `intervals`, (pairs, k, 2), has every pair's, in the order of the
    result's `pairs`, and `variables` names those that differ in any of them.
    """

    pairs: Annotated[tuple[tuple[str, ...], ...], schema.listed(schema.listed(schema.text(), 2))]


class _GroupAnswer(Finding[Analysis, GroupVerdict]):
    """It is saved for other programs to read. It is restored from the pairs' verdicts."""

    key, lazy = "verdict", True

    def compute(self, subject: Analysis) -> GroupVerdict:
        each = {pair: VERDICT.of(pair) for pair in counted(subject.estimands, "the verdicts")}
        found = {name for verdict in each.values() for name in verdict.variables}
        least = min(each.values(), key=lambda verdict: verdict.pvalue)
        return GroupVerdict(
            differs=any(verdict.differs for verdict in each.values()),
            pvalue=least.pvalue,
            is_bound=least.is_bound,
            method=basis_of(subject).name(subject),
            intervals=np.array([verdict.intervals for verdict in each.values()]),
            variables=tuple(name for name in subject.variables if name in found),
            pairs=tuple(pair.given.groups for pair, verdict in each.items() if verdict.differs),
            _labels=tuple(f"{pair.name}: {name}" for pair in each for name in subject.variables),
        )

    def answers(self, subject: Analysis) -> list[str]:
        return [_headline(subject), _how_large(subject)]

    def cautions(self, subject: Analysis) -> list[str]:
        smallest = min(subject.estimands, key=lambda pair: sorted(s.n for s in pair.summaries))
        return [*liberal_test(smallest), *liberal_match(subject.estimands)]

    def tables(self, subject: Analysis) -> list[Section]:
        pairs, notes = subject.estimands, table_notes(subject)
        chosen: dict[Estimand, Sequence[int]] = dict.fromkeys(pairs, range(subject.dim))
        if len(pairs) * subject.dim > _MOST_ROWS:
            shown = set(sorted(pairs, key=_clarity)[:_MOST_ROWS])
            count = _MOST_ROWS // len(shown)
            chosen = {pair: clearest(pair, count) for pair in pairs if pair in shown}
            notes.append(f"Only the clearest are shown; {THE_REST}")
        elif len(self.of(subject).pairs) < len(pairs):
            notes.append('"Unclear" is not "equal".')
        if any(VERDICT.of(pair).differs != bool(VERDICT.of(pair).variables) for pair in chosen):
            notes.append("A pair's p is for all variables together, so it can disagree with them.")
        return [replace(_table(subject, chosen, means=False), notes=[" ".join(notes)])]

    def facts(self, subject: Analysis) -> list[tuple[str, str]]:
        facts = [("Method", basis_of(subject).fact(subject))]
        if not subject.settings.matched and basis_of(subject).is_frequentist:
            count = sum(not IN_REGION.of(pair) for pair in subject.estimands)
            text = (
                f"Zero is outside Jeffreys' credible regions in {count} of {subject.family} pairs"
            )
            if count < len(self.of(subject).pairs):
                text += ", since they are wider"
            facts.append(("Bayesian", f"{text}."))
        return facts

    def methods(self, subject: Analysis) -> list[str]:
        return verdict_methods(subject)


GROUP_VERDICT = _GroupAnswer()


def paper_table(subject: Analysis) -> Section:
    table = _table(subject, dict.fromkeys(subject.estimands, range(subject.dim)), means=True)
    notes = [*table_notes(subject), basis_of(subject).fact(subject)]
    return replace(table, title=_headline(subject), notes=notes)


def _clarity(pair: Estimand) -> tuple[float, float]:
    """A key that sorts the clearest pairs first."""
    return VERDICT.of(pair).pvalue, -distances(pair).max()


def _headline(subject: Analysis) -> str:
    verdict = GROUP_VERDICT.of(subject)
    names, count = [words.group(name) for name in subject.data.groups], len(verdict.pairs)
    sizes = size_range([summary.n for summary in subject.data.summaries])
    groups = f"{len(names)} groups (n = {sizes})"
    if subject.control is not None:
        claim = f"None of the {groups} is shown to differ from {names[subject.control]}"
        if count:
            found = words.and_list([words.group(name) for name, _ in verdict.pairs], _MOST_NAMED)
            verb = "differs" if count == 1 else "differ"
            claim = f"Of {groups}, {found} {verb} from {names[subject.control]}"
    elif count:
        share = "every pair" if count == subject.family else f"{count} of {subject.family} pairs"
        claim = f"The {groups} differ, in {share}"
    else:
        claim = f"No pair of the {groups} is shown to differ"
    text = f"{claim}: {evidence(subject, verdict.pvalue, verdict.is_bound)}"
    return f"{text}, allowing for {subject.family} pairs." if subject.family > 1 else f"{text}."


def _how_large(subject: Analysis) -> str:
    verdict = GROUP_VERDICT.of(subject)
    if verdict.variables:
        pair = max(subject.estimands, key=lambda each: distances(each).max())
        text = difference_in_words(pair, clearest(pair, 1)[0], against=True)
        return f"Most clearly, {text}." if verdict.differs else worth_confirming(text)
    if verdict.differs:
        return IN_COMBINATION
    test = ONE_WAY.of(subject).recommended
    if test and test.pvalue < subject.alpha and is_reliable(subject):
        return (
            f"Yet one test of all the groups finds that their means are not all equal (p = "
            f"{test.pvalue:.2g}), so small differences may be spread over many pairs."
        )
    return how_large_at_most(subject.estimands)


def _table(subject: Analysis, chosen: dict[Estimand, Sequence[int]], *, means: bool) -> Section:
    """A pair's p-value is for all its variables, and stands in its first row."""
    header = ["pair", pvalue_title(subject), "variable"]
    if means:
        header += [f"{which}: {cell_title(subject)}" for which in ("first", "second")]
    header += [estimate_title(subject), f"{percent(subject.prob)} interval", "in SDs", ""]
    rows = []
    for pair, variables in chosen.items():
        verdict = VERDICT.of(pair)
        start = [pair.name, pvalue_text(verdict.pvalue, pair.alpha, verdict.is_bound)]
        for j in variables:
            groups, difference = cells_of(pair, j)
            rows.append((*start, pair.variables[j], *(groups if means else ()), *difference))
            start = ["", ""]
    return Section("", rows, header, align="lrl" + "r" * (len(header) - 4))
