"""The verdict on one contrast in words: the head of the report, and its main table."""

from dataclasses import replace

import numpy as np

from ..._report import Section, percent, words
from ...matched import is_rough
from .._analysis import Estimand, Subject
from .._test_sizes import TOO_OFTEN
from ._equivalence import EQUIVALENCE
from ._posterior import CONTOUR
from ._region import IN_REGION, REGION, tested_name
from ._region_kinds import is_borderline, short_level
from ._tests import KRISHNAMOORTHY_YU, TESTS, disagrees, size_of
from ._verdict import VERDICT, VerdictFinding, basis_of
from ._verdict_table import clearest, distances, evidence, row_of, variables_table

THE_REST = "--output FILE.csv, or to_frame(), has them all."
IN_COMBINATION = "No variable shows it on its own: the difference is in a combination of them."

_MOST_SHOWN = 20  # variables


class _Answer(VerdictFinding):
    def answers(self, subject: Estimand) -> list[str]:
        return [_headline(subject), _how_large(subject)]

    def cautions(self, subject: Estimand) -> list[str]:
        liberal = [*liberal_test(subject), *liberal_match([subject])]
        return [*liberal, *_against_the_test(subject), *_borderline(subject)]

    def tables(self, subject: Estimand) -> list[Section]:
        chosen, notes = clearest(subject, _MOST_SHOWN), table_notes(subject)
        if len(chosen) < subject.dim:
            notes.append(f"These are the clearest {len(chosen)} variables; {THE_REST}")
        if len(self.of(subject).variables) < subject.dim and EQUIVALENCE.of(subject) is None:
            notes.append('"Unclear" is not "equal": --margin tests that.')
        return [replace(variables_table(subject, chosen), notes=[" ".join(notes)])]

    def facts(self, subject: Estimand) -> list[tuple[str, str]]:
        facts = [("Method", basis_of(subject).fact(subject))]
        if basis_of(subject).is_frequentist:
            facts.append(("Bayesian", _credible_answer(subject)))
        return facts

    def methods(self, subject: Estimand) -> list[str]:
        return verdict_methods(subject)


ANSWER = _Answer()


def paper_table(subject: Estimand) -> Section:
    table = variables_table(subject, range(subject.dim))
    notes = [*table_notes(subject), basis_of(subject).fact(subject)]
    return replace(table, title=_headline(subject), notes=notes)


def scope(subject: Subject) -> str:
    """All that is looked at, as in "3 variables and 6 pairs". It is empty for one of each."""
    counts = {"variable": subject.dim, "pair": subject.family}
    return " and ".join(words.counted(count, noun) for noun, count in counts.items() if count > 1)


def table_notes(subject: Subject) -> list[str]:
    notes = []
    if subject.design != "one-group" and subject.analysis is not subject:
        names = map(words.group, subject.given.groups)
        notes.append("Differences are {} minus {}.".format(*names))
    if subject.fit.adjustment:
        notes.append("The means are adjusted, and the SDs are about each group's regression.")
    if subject.design == "paired":
        notes.append('"In SDs" uses the SD of the paired differences.')
    if scope(subject):
        notes.append(f"The intervals allow for looking at {scope(subject)}.")
    return notes


def verdict_methods(subject: Subject) -> list[str]:
    basis = basis_of(subject)
    sentence = f"The conclusion is that of {basis.methods(subject)}"
    if subject.family > 1 and basis.is_frequentist:
        sentence += f", with Bonferroni's adjustment for the {subject.family} pairs"
    sentences = [f"{sentence}."]
    if subject.dim > 1:
        sentences.append(
            "Each variable's interval comes from that variable alone, with Bonferroni's adjustment "
            f"for the {scope(subject)}."
        )
    return sentences


def liberal_test(subject: Estimand) -> list[str]:
    """A caution where the verdict is a test's, and that test rejects too often at these sizes."""
    if VERDICT.of(subject).method != KRISHNAMOORTHY_YU:
        return []
    size = size_of(subject, KRISHNAMOORTHY_YU)
    if size is None or size.value <= TOO_OFTEN:
        return []
    return [
        f"with so few rows this test can give up to {size.value:.0%} false positives at the 5% "
        "level. Go by the intervals, or choose at most 20 variables with --columns."
    ]


def liberal_match(contrasts: list[Estimand]) -> list[str]:
    """A caution where a matched region can cover too seldom, and that could decide the answer."""
    for each in contrasts:
        verdict, fewest = VERDICT.of(each), min(group.n for group in each.summaries)
        is_close = verdict.method == "matched" and each.alpha / 10 < verdict.pvalue < each.alpha
        if is_close and is_rough(fewest, each.dim, each.alpha / each.family):
            return [
                f"with only {fewest} rows in a group for {each.dim} variables, a p-value can be "
                "half of what it should be. Go by the intervals, or choose fewer with --columns."
            ]
    return []


def _headline(subject: Estimand) -> str:
    verdict = VERDICT.of(subject)
    names = [words.group(name) for name in subject.given.groups]
    sizes = [summary.n for summary in subject.given.summaries]
    groups = " and ".join(f"{name} (n = {n:,})" for name, n in zip(names, sizes, strict=True))
    if subject.design == "paired":
        groups = f"{' and '.join(names)} ({sizes[0]:,} pairs)"
    if subject.design == "one-group" or subject.tested.any():
        what = "The mean of" if subject.design == "one-group" else "The difference between"
        verb = "differs from" if verdict.differs else "is not shown to differ from"
        claim = f"{what} {groups} {verb} {words.vector(subject.tested)}"
    elif verdict.differs:
        claim = f"{groups} differ"
    else:
        claim = f"No difference is shown between {groups}"
    text = f"{claim}: {evidence(subject, verdict.pvalue, verdict.is_bound)}"
    if subject.dim > 1:
        text += f" for the {subject.dim} variables together"
    if subject.family > 1:
        text += f", allowing for {subject.family} pairs"
    return f"{text}."


def _how_large(subject: Estimand) -> str:
    verdict, j = VERDICT.of(subject), int(distances(subject).argmax())
    if not verdict.variables and not verdict.differs:
        return how_large_at_most([subject])
    text = difference_in_words(subject, j)
    if not verdict.variables:
        return f"{IN_COMBINATION} The nearest is that {text}."
    if others := [name for name in verdict.variables if name != subject.variables[j]]:
        verb = "differs" if len(others) == 1 else "differ"
        text += f"; {words.and_list(others, 4)} also {verb}"
    return f"{text}." if verdict.differs else worth_confirming(text)


def worth_confirming(difference: str) -> str:
    """For a variable that differs when the variables together do not."""
    return (
        f"Yet on its own, {difference}. The joint test has little power when few of many variables "
        "differ, so this is worth confirming."
    )


def difference_in_words(subject: Estimand, j: int, against: bool = False) -> str:
    """As in "mass is 9.7 lower in Adelie (95% interval 6.6 to 12.9)". It may name both groups."""
    row, level = row_of(subject, j), f"{percent(subject.prob)} interval"
    size, interval = row.estimate.lstrip("-"), VERDICT.of(subject).intervals[j]
    if subject.design == "one-group":
        side = "above" if interval.mean() > subject.tested[j] else "below"
        known = f"{subject.tested[j]:g}"
        return f"{row.variable} is {size} {side} {known} ({level} of the mean {row.interval})"
    if subject.tested.any() or not row.differs:
        return f"{row.variable} has a difference of {row.estimate} ({level} {row.interval})"
    side, ends = "higher", row.ends
    if interval[1] < 0:
        side, ends = "lower", [end.lstrip("-") for end in reversed(row.ends)]
    group = words.group(subject.given.groups[0])
    if against:
        group += f" than in {words.group(subject.given.groups[1])}"
    return f"{row.variable} is {size} {side} in {group} ({level} {' to '.join(ends)})"


def how_large_at_most(contrasts: list[Estimand]) -> str:
    """What a null result leaves open."""
    largest = 0.0
    for each in contrasts:
        spread = np.sqrt(np.mean([np.diag(summary.cov) for summary in each.data.summaries], axis=0))
        farthest = np.abs(VERDICT.of(each).intervals.T - each.tested).max(axis=0)
        largest = max(largest, float((farthest / np.where(spread > 0, spread, np.inf)).max()))
    if not largest:
        return "That does not show that there is none."
    (size,) = words.rounded([largest], largest, 2)
    return f"That does not show that there is none: the data allow differences of up to {size} SDs."


def _credible_answer(subject: Estimand) -> str:
    point, contour = tested_name(subject).capitalize(), CONTOUR.of(subject).value
    level, inside = percent(subject.prob), contour >= subject.alpha
    if not subject.settings.matched:
        level, inside = short_level(REGION.of(subject).prob), IN_REGION.of(subject)
    elif subject.family > 1:
        return f"{point} has the contour probability {contour:.2g} under Jeffreys' prior."
    text = f"{point} is {'inside' if inside else 'outside'} Jeffreys' {level} credible region"
    if subject.design != "independent":
        return f"{text}, which is the same as that test's."
    if inside != VERDICT.of(subject).differs:
        text += " too"
    elif inside:
        text += ", a wider one"
    if CONTOUR.of(subject).is_bound:
        return f"{text} (contour probability below {CONTOUR.of(subject).upper_bound:.1g})."
    return f"{text} (contour probability {contour:.2g})."


def _against_the_test(subject: Estimand) -> list[str]:
    """A flat prior that the user named may give another answer than the default would."""
    chosen, pvalue = subject.settings, TESTS.of(subject).recommended_pvalue
    if chosen.matched or not chosen.prior_named or subject.has_informative_prior:
        return []
    if pvalue is None or not disagrees(subject):
        return []
    return [
        f"the classical test disagrees (p = {pvalue:.2g}). With few rows a credible region need "
        "not keep its error rate; leave out --prior for an answer that does."
    ]


def _borderline(subject: Estimand) -> list[str]:
    if basis_of(subject).is_frequentist or not is_borderline(REGION.of(subject), subject):
        return []
    return [f"{tested_name(subject)} is within numerical error of the region's edge: a close call."]
