"""The pairs of several groups. With many, the report shows the clearest and says so."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core import Stored, counted, schema, waiting
from ..._report import Section, listing, percent, words
from ...hpd import mirrored_region
from .._analysis import Analysis, Estimand
from ._answer import THE_REST
from ._base import Finding
from ._equivalence import EQUIVALENCE, margins
from ._posterior import CONTOUR, POSTERIOR, posterior_methods
from ._region import DIFFERS, EXTENT, FAMILY, IN_REGION, REGION
from ._region_kinds import is_borderline, kind_of
from ._separation import SEPARATION, combination
from ._verdict import VERDICT

# These are saved for every pair.
_OF_EACH: tuple[Finding[Estimand, Any], ...] = (
    POSTERIOR, REGION, IN_REGION, CONTOUR, EXTENT, DIFFERS, SEPARATION, EQUIVALENCE, VERDICT,
)  # fmt: skip
_MOST_PAIRS, _MOST_INTERVALS, _MOST_TERMS = 15, 30, 6


class _Pairs(Finding[Analysis, list[Estimand]]):
    key = "pairs"

    def compute(self, subject: Analysis) -> list[Estimand]:
        """Only what the brief report shows. The rest of a pair is slow, and can wait."""
        FAMILY.of(subject)  # first, so that it shows its own progress
        _find_of_each(subject, (IN_REGION, EQUIVALENCE))
        return subject.estimands

    def write(self, subject: Analysis) -> dict[str, Any]:
        _find_of_each(subject, _OF_EACH)
        pairs = [
            {"groups": pair.given.groups, "difference": pair.difference}
            | {key: value for finding in _OF_EACH for key, value in finding.write(pair).items()}
            for pair in subject.estimands
        ]
        return {self.key: pairs, "differing": differing(subject)}

    def read(self, saved: Stored, subject: Analysis) -> None:
        items = saved[self.key].each(len(subject.estimands))
        for item, pair in zip(items, subject.estimands, strict=True):
            if schema.listed(schema.text())(item["groups"], {}) != pair.given.groups:
                raise item["groups"].fault(str(list(pair.given.groups)))
            for finding in _OF_EACH:
                finding.restore(item, pair)
        if len({EQUIVALENCE.of(pair) is None for pair in subject.estimands}) > 1:
            raise ValueError("all pairs or none must have 'equivalence'")

    def answers(self, subject: Analysis) -> list[str]:
        found = list(filter(None, map(EQUIVALENCE.of, subject.estimands)))
        if not found:
            return []
        return [
            f"The means are shown to be equivalent, with a region within {margins(found[0])}, in "
            f"{sum(each.region_inside for each in found)} of the {len(found)} pairs."
        ]

    def sections(self, subject: Analysis) -> list[Section]:
        _find_of_each(subject, (CONTOUR, EXTENT))
        shown = subject.estimands
        if len(shown) > _MOST_PAIRS:
            nearest = sorted(shown, key=_how_far)
            shown = [pair for pair in nearest if not IN_REGION.of(pair)] or nearest[:1]
        shown = shown[:_MOST_PAIRS]
        return [_regions(subject, shown), _intervals(subject, shown), *_partners(subject)]

    def methods(self, subject: Analysis) -> list[str]:
        first = subject.estimands[0]
        if len(subject.estimands) == 1:
            return REGION.methods(first) + EQUIVALENCE.methods(first)
        which = "Every pair of groups was compared"
        if subject.control is not None:
            which = f"Each other group was compared with {subject.data.groups[subject.control]}"
        regions = kind_of(subject).family_methods(FAMILY.of(subject), subject.prob)
        return [
            posterior_methods(subject),
            f"{which} by whether zero lies in {regions}",
            *EQUIVALENCE.methods(first),
        ]


PAIRS = _Pairs()


def differing(analysis: Analysis) -> tuple[tuple[str, ...], ...]:
    """The pairs whose regions leave out zero."""
    return tuple(pair.given.groups for pair in analysis.estimands if not IN_REGION.of(pair))


def reversed_pair(pair: Estimand) -> Estimand:
    """Its mirror image. Nothing is estimated again, so the two orders agree to the last digit."""
    other = Estimand(pair.analysis, pair.positions[::-1])
    other.settings = pair.settings
    separation = SEPARATION.of(pair)
    if pair.is_sampled:
        other.found[POSTERIOR.key] = POSTERIOR.of(pair).affine(-np.eye(pair.dim), names=pair.names)
    other.found |= {same.key: same.of(pair) for same in (IN_REGION, CONTOUR, EQUIVALENCE)}
    if verdict := pair.found.get(VERDICT.key):
        other.found[VERDICT.key] = replace(verdict, intervals=-verdict.intervals[:, ::-1])
    other.found |= {
        REGION.key: mirrored_region(REGION.of(pair), POSTERIOR.of(other)),
        EXTENT.key: -EXTENT.of(pair)[:, ::-1],
        SEPARATION.key: separation and replace(separation, interval=-separation.interval[::-1]),
        "matched_pvalue": kind_of(pair).pvalue(REGION.of(pair), pair),
    }
    return other


def _find_of_each(analysis: Analysis, findings: Sequence[Finding[Estimand, Any]]) -> None:
    """Compute these of every pair, showing the progress."""
    with waiting(analysis.settings.progress is True):
        for pair in counted(analysis.estimands, "comparing the pairs"):
            for finding in findings:
                finding.of(pair)


def _how_far(pair: Estimand) -> float:
    pvalue = kind_of(pair).pvalue(REGION.of(pair), pair)
    return CONTOUR.of(pair).value if pvalue is None else pvalue


def _regions(analysis: Analysis, shown: Sequence[Estimand]) -> Section:
    kind, family = kind_of(analysis), FAMILY.of(analysis)
    columns = {"pair": [pair.name for pair in shown], "zero is": list(map(_side, shown))}
    if equivalences := list(filter(None, map(EQUIVALENCE.of, shown))):
        columns["equivalent"] = ["yes" if e.region_inside else "unclear" for e in equivalences]
    columns[kind.measure] = [kind.shown(REGION.of(pair), pair) for pair in shown]
    if not all(map(IN_REGION.of, shown)):
        columns["by its simultaneous intervals"] = list(map(_where, shown))
    notes = [
        f"A {kind.measure} is for its pair alone; zero is outside below {1 - family.pair_prob:.3g}."
    ]
    if len(family.regions) > 1:
        notes.insert(0, kind.family_note(family, analysis.prob))
    if any(DIFFERS.of(pair).any() for pair in shown):
        notes[-1] += " Higher and lower describe a pair's first group."
    outside = len(differing(analysis))
    if len(shown) < len(analysis.estimands):
        which = "The nearest pair is"
        if outside > len(shown):
            which = f"The clearest {len(shown)} of the {outside} pairs with zero outside are"
        elif outside:
            which = "Only the pairs with zero outside are"
        notes.append(f"{which} shown; {THE_REST}")
    title = f"The pairs' {kind.name} regions (prior: {analysis.prior.label})"
    return Section.of_columns(title, columns, notes=notes)


def _side(pair: Estimand) -> str:
    side = "inside" if IN_REGION.of(pair) else "outside"
    if not pair.settings.matched and is_borderline(REGION.of(pair), pair):
        return f"{side} (borderline)"
    return side


def _where(pair: Estimand) -> str:
    if IN_REGION.of(pair):
        return ""
    names, (low, high) = np.array(pair.variables), EXTENT.of(pair).T
    sides = {"higher": list(names[low > 0]), "lower": list(names[high < 0])}
    if found := [
        f"{side} {listing(variables, 4)}" for side, variables in sides.items() if variables
    ]:
        return "; ".join(found)
    separation = SEPARATION.of(pair)
    if separation is None:
        return "no variable or combination, so the evidence is weak"
    if len(names) > _MOST_TERMS:
        return "no variable alone, but a combination (see --json)"
    return f"no variable alone, but {combination(separation, pair.variables)}"


def _intervals(analysis: Analysis, shown: Sequence[Estimand]) -> Section:
    rows = []
    for pair in shown:
        for j, ends in enumerate(EXTENT.of(pair)):
            (value,) = words.rounded([pair.difference[j]], float(np.ptp(ends)), 3)
            star = "*" if DIFFERS.of(pair)[j] else ""
            rows.append((pair.name, pair.variables[j], value, words.span(ends, 3), star))
    note = (
        "These hold for all pairs and every combination of the variables at once, which makes them "
        "wide. A star marks those without zero."
    )
    if len(analysis.estimands) > _MOST_PAIRS or len(rows) > _MOST_INTERVALS:
        rows = [row for row in rows if row[-1]][: _MOST_INTERVALS // 2]
        note = f"Every simultaneous interval holds zero; {THE_REST}"
        if starred := sum(int(DIFFERS.of(pair).sum()) for pair in analysis.estimands):
            note = f"These are {len(rows)} of the {starred} intervals without zero; {THE_REST}"
    header = ("pair", "variable", "difference", f"{percent(analysis.prob)} simultaneous", "")
    return Section("The regions' extents", rows, header, [note])


def _partners(analysis: Analysis) -> list[Section]:
    """For many groups, the numbers of those whose region with each one leaves out zero."""
    names, pairs = analysis.data.groups, set(map(frozenset, differing(analysis)))
    if len(analysis.estimands) <= _MOST_PAIRS or not pairs or analysis.control is not None:
        return []
    rows = [
        (number, name, _runs([frozenset((name, other)) in pairs for other in names]))
        for number, name in enumerate(names, 1)
    ]
    return [Section("Every pair's region", rows, ("#", "group", "leaves out zero with #"))]


def _runs(chosen: Sequence[bool]) -> str:
    """Their positions from 1, as in "2–5, 7"."""
    runs = []
    for is_chosen, run in itertools.groupby(enumerate(chosen, 1), lambda item: item[1]):
        first, *rest = (number for number, _ in run)
        if is_chosen:
            runs.append(f"{first}–{rest[-1]}" if rest else str(first))
    return ", ".join(runs)
