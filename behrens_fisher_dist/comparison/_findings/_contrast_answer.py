"""The verdict on any weights over the groups: the head of the report, and its main table."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core import Array, schema
from ..._report import Section, percent, words
from ...classical import zhang_size
from ...inference import Summary
from .._analysis import Estimand
from .._test_sizes import LEVEL, TOO_OFTEN
from ._answer import THE_REST, liberal_match, liberal_test
from ._base import Finding
from ._one_way import ZHANG
from ._posterior import posterior_methods
from ._verdict import VERDICT, VerdictFinding, basis_of
from ._verdict_table import clearest, distances, evidence, row_of

_MOST_SHOWN = 12  # components
_RATIOS = (1, 9, 100)  # of the smallest group's covariance to the others'
_REPLICATES = 2000


class _ContrastAnswer(VerdictFinding):
    def answers(self, subject: Estimand) -> list[str]:
        verdict, part = self.of(subject), clearest_part(subject)
        if verdict.variables and verdict.differs:
            detail = f"Most clearly, {part}."
        elif verdict.variables:
            detail = f"Yet on its own, {part}, which is worth confirming."
        elif verdict.differs:
            detail = "No estimate shows it on its own: it is in a combination of them."
        else:
            detail = "That does not show that it is zero: the intervals say how large it may be."
        return [headline(subject), detail]

    def cautions(self, subject: Estimand) -> list[str]:
        cautions = [*liberal_test(subject), *liberal_contrasts([subject])]
        of_groups, of_variables = (
            np.abs(each.sum(axis=1)) > 1e-6 * np.abs(each).sum(axis=1)
            for each in (subject.weights, subject.within.T)
        )
        if of_groups.any() and of_variables.any():
            cautions.append(
                "the weights do not add up to zero, so this is no comparison of the groups: it "
                "asks whether a weighted sum of their means is itself zero."
            )
        return cautions

    def tables(self, subject: Estimand) -> list[Section]:
        table = estimates_table(subject, clearest(subject, _MOST_SHOWN))
        if subject.dim > _MOST_SHOWN:
            table = replace(table, notes=[*table.notes, f"Only the clearest are shown; {THE_REST}"])
        return [table]

    def sections(self, subject: Estimand) -> list[Section]:
        columns = {"group": list(subject.data.groups)}
        for i, row in enumerate(subject.weights, 1):
            title = f"row {i}" if len(subject.weights) > 1 else "weight"
            columns[title] = [f"{weight:.4g}" for weight in row]
        return [Section.of_columns(f"The weights of {subject.name}", columns)]

    def facts(self, subject: Estimand) -> list[tuple[str, str]]:
        """The credible region's answer is not beside it, since many terms make that slow."""
        return [("Method", basis_of(subject).fact(subject))]

    def methods(self, subject: Estimand) -> list[str]:
        return [f"We asked whether {subject.name} is zero.", *contrast_methods([subject])]


class _WorstSize(Finding[Estimand, float | None]):
    """How often Zhang's test can reject at the 5% level, where the rows are few enough to ask."""

    key, reader, lazy = "worst_size", schema.optional(schema.shares()), True

    def compute(self, subject: Estimand) -> float | None:
        sizes, dim = [group.n for group in subject.summaries], len(subject.variables)
        if VERDICT.of(subject).method != ZHANG or min(sizes) >= 4 * (dim + 1):
            return None
        found = []
        for ratio in _RATIOS:
            variances = np.where(np.arange(len(sizes)) == np.argmin(sizes), ratio, 1)
            each = zip(variances, sizes, strict=True)
            groups = [Summary(np.zeros(dim), variance * np.eye(dim), n) for variance, n in each]
            found.append(zhang_size(groups, subject.weights, LEVEL, _REPLICATES))
        return max(found)


class _Estimate(Finding[Estimand, Array]):
    """Its hypothesis is saved with it, and is read with the inputs."""

    key, reader = "estimate", schema.numbers("k")

    def compute(self, subject: Estimand) -> Array:
        return subject.difference

    def write(self, subject: Estimand) -> dict[str, Any]:
        return {"hypothesis": subject.hypothesis} | super().write(subject)


CONTRAST_VERDICT, WORST_SIZE, ESTIMATE = _ContrastAnswer(), _WorstSize(), _Estimate()


def headline(subject: Estimand) -> str:
    verdict = VERDICT.of(subject)
    verb = "differs from" if verdict.differs else "is not shown to differ from"
    text = f"The contrast {subject.name} {verb} zero: "
    text += evidence(subject, verdict.pvalue, verdict.is_bound)
    return f"{text} for its {subject.dim} estimates together." if subject.dim > 1 else f"{text}."


def clearest_part(subject: Estimand) -> str:
    """As in "high - low is 3.1 for mass (95% interval 1.0 to 5.2)"."""
    j = int(distances(subject).argmax())
    row, (i, column) = row_of(subject, j), divmod(j, len(subject.variables))
    return (
        f"{subject.hypothesis.rows[i]} is {row.estimate} for {subject.variables[column]} "
        f"({percent(subject.prob)} interval {row.interval})"
    )


def estimates_table(subject: Estimand, chosen: Iterable[int]) -> Section:
    rows, notes = [row_of(subject, j) for j in chosen], []
    if subject.dim > 1:
        notes.append(f"The intervals allow for looking at {subject.dim} estimates.")
    return Section(
        "",
        [(row.variable, row.estimate, row.interval, row.mark) for row in rows],
        ("", "estimate", f"{percent(subject.prob)} interval", ""),
        notes,
        align="lrr",
    )


def liberal_contrasts(contrasts: list[Estimand]) -> list[str]:
    """A caution where the verdict's method can reject too often at these sizes."""
    sizes = {each.name: WORST_SIZE.of(each) or 0.0 for each in contrasts}
    liberal = [name for name, size in sizes.items() if size > TOO_OFTEN]
    if not liberal:
        return liberal_match(contrasts)
    test = "this test" if len(contrasts) == 1 else f"the test of {words.and_list(liberal, 3)}"
    return [
        f"with so few rows {test} can give up to {max(sizes.values()):.0%} false positives at the "
        "5% level. Go by the intervals, or get a cautious answer with --prior jeffreys."
    ]


def contrast_methods(contrasts: list[Estimand]) -> list[str]:
    bases: dict[str, list[str]] = {}
    for each in contrasts:
        bases.setdefault(basis_of(each).methods(each), []).append(each.name)
    sentences = [
        f"The conclusion on {words.and_list(names)} is that of {basis}."
        for basis, names in bases.items()
    ]
    sentences.append(posterior_methods(contrasts[0]))
    if any(each.dim > 1 for each in contrasts):
        sentences.append(
            "Each estimate's interval comes from its variable alone, with Bonferroni's adjustment "
            "for the estimates of its contrast."
        )
    return sentences
