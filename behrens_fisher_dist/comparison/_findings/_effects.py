"""The effects of crossed factors, each a contrast with its own verdict."""

from dataclasses import replace
from typing import Any

from ..._core import Stored
from ..._report import Section, words
from .._analysis import Analysis, Estimand
from .._designs._factors import OCCASION
from ._answer import liberal_test
from ._base import Finding
from ._contrast_answer import (
    CONTRAST_VERDICT,
    ESTIMATE,
    WORST_SIZE,
    clearest_part,
    contrast_methods,
    estimates_table,
    liberal_contrasts,
)
from ._data import size_range
from ._one_way import ONE_WAY
from ._posterior import POSTERIOR
from ._verdict import VERDICT, basis_of
from ._verdict_table import mark, pvalue_text, pvalue_title

_OF_EACH: tuple[Finding[Any, Any], ...] = (ESTIMATE, VERDICT, POSTERIOR, WORST_SIZE, ONE_WAY)


class _Effects(Finding[Analysis, list[Estimand]]):
    key = "effects"

    def compute(self, subject: Analysis) -> list[Estimand]:
        return subject.estimands

    def write(self, subject: Analysis) -> dict[str, Any]:
        effects = [
            {key: value for finding in _OF_EACH for key, value in finding.write(effect).items()}
            for effect in subject.estimands
        ]
        return {self.key: effects}

    def read(self, saved: Stored, subject: Analysis) -> None:
        items = saved[self.key].each(len(subject.estimands))
        for item, effect in zip(items, subject.estimands, strict=True):
            for finding in _OF_EACH:
                finding.restore(item, effect)

    def answers(self, subject: Analysis) -> list[str]:
        found = [each for each in subject.estimands if VERDICT.of(each).differs]
        answers = [headline(subject)]
        if not found:
            answers.append("That does not show that there is none: --full has the intervals.")
        crossed = [each.hypothesis.factors for each in found if len(each.hypothesis.factors) > 1]
        if crossed:
            *others, last = crossed[0]
            answers.append(
                f"The effect of {last} depends on {words.and_list(others)}, so each main effect is "
                "only an average."
            )
        return answers

    def cautions(self, subject: Analysis) -> list[str]:
        liberal = [text for each in subject.estimands for text in liberal_test(each)]
        return [*liberal[:1], *liberal_contrasts(subject.estimands)]

    def tables(self, subject: Analysis) -> list[Section]:
        sizes = [
            f"{each.name}: {clearest_part(each)}."
            for each in subject.estimands
            if VERDICT.of(each).differs
        ]
        tables = [effects_table(subject)]
        if sizes:
            tables.append(Section("The clearest estimate of each", notes=sizes))
        return tables + [table for each in subject.estimands for table in ONE_WAY.tables(each)]

    def facts(self, subject: Analysis) -> list[tuple[str, str]]:
        methods = dict.fromkeys(basis_of(each).fact(each) for each in subject.estimands)
        facts = [("" if i else "Method", text) for i, text in enumerate(methods)]
        return [*facts, *(("Trend", text) for text in _spacings(subject))]

    def sections(self, subject: Analysis) -> list[Section]:
        sections = []
        for each in subject.estimands:
            table = estimates_table(each, range(each.dim))
            sections.append(replace(table, title=f"The estimates of {each.name}"))
            sections += [*CONTRAST_VERDICT.sections(each), *ONE_WAY.sections(each)]
        return sections

    def methods(self, subject: Analysis) -> list[str]:
        assert subject.layout is not None
        names = words.and_list(each.name for each in subject.estimands)
        sentences = [
            f"We tested the effects {names}, weighing all levels equally, with no adjustment for "
            "the number of effects."
        ]
        if subject.layout.repeated:
            sentences.append("The variables were repeated occasions, with any covariances.")
        return [*sentences, *_spacings(subject), *contrast_methods(subject.estimands)]


EFFECTS = _Effects()


def headline(subject: Analysis) -> str:
    assert subject.layout is not None
    sizes = [summary.n for summary in subject.data.summaries]
    rows = f"{len(sizes)} groups (n = {size_range(sizes)})"
    if len(sizes) == 1:
        rows = f"{sizes[0]:,} subjects"
    if subject.layout.repeated:
        rows += f" on {len(subject.variables)} occasions"
    found = [each.name for each in subject.estimands if VERDICT.of(each).differs]
    if not found:
        return f"In {rows}, no effect is shown."
    effects = "is an effect" if len(found) == 1 else "are effects"
    return f"In {rows}, there {effects} of {words.and_list(found)}."


def effects_table(subject: Analysis) -> Section:
    assert subject.layout is not None
    verdicts = [VERDICT.of(each) for each in subject.estimands]
    pvalues = [pvalue_text(each.pvalue, subject.alpha, each.is_bound) for each in verdicts]
    columns = {
        "effect": [effect.name for effect in subject.estimands],
        pvalue_title(subject): pvalues,
        "": [mark(verdict.differs) for verdict in verdicts],
        "method": [verdict.method for verdict in verdicts],
    }
    if subject.layout.repeated:
        columns["asks"] = [_question(effect) for effect in subject.estimands]
    elif len(subject.variables) > 1:
        shown = [_some_of(verdict.variables, subject.variables) for verdict in verdicts]
        columns["variables that show it alone"] = shown
    notes = ["Each effect has its own p, and weighs the other factors' levels equally."]
    return Section.of_columns("", columns, notes=notes, align="lr")


def _some_of(found: tuple[str, ...], variables: tuple[str, ...]) -> str:
    if not found:
        return ""
    return "all" if found == variables else words.and_list(found, 2)


def _question(effect: Estimand) -> str:
    """The three of profile analysis."""
    factors = effect.hypothesis.factors
    if OCCASION not in factors:
        return "do the levels of the profiles differ?"
    is_slope = len(effect.variables) < len(effect.data.variables) - 1
    if len(factors) == 1:
        return (
            "does the mean profile rise or fall?" if is_slope else "is the mean profile not flat?"
        )
    return "do the profiles' slopes differ?" if is_slope else "are the profiles not parallel?"


def _spacings(subject: Analysis) -> list[str]:
    assert subject.layout is not None
    return [
        f"The levels of {name} were taken as {', '.join(f'{value:g}' for value in values)}, and "
        "its slope is per unit."
        for name, values in subject.layout.trends.items()
    ]
