"""The data and the model: what was read and left out, and what was assumed."""

from collections.abc import Sequence

import numpy as np

from ..._core import schema
from ..._report import Section, listing, words
from ...inference import Summary
from .._analysis import Subject
from ._base import Finding

_MANY_LOST = 0.1  # of the rows
_MOST_MEANS = 6  # variables, in the table of several groups
_MOST_NAMED = 10  # groups, in a sentence


class _Data(Finding[Subject, int]):
    """Its value is the number of rows that were left out, and that the sampler could use."""

    key, reader = "recoverable_rows", schema.count()

    def compute(self, subject: Subject) -> int:
        fit = subject.fit
        if fit.read is None or fit.adjustment or subject.settings.nan_policy == "model":
            return 0
        if not subject.prior.each:
            return 0
        return sum(len(fit.read.incomplete[i].rows) for i in subject.positions)

    def cautions(self, subject: Subject) -> list[str]:
        used, noun = sum(s.n for s in subject.data.summaries), "rows"
        lost, recoverable = subject.account.incomplete_rows, self.of(subject)
        if subject.design == "paired":
            lost, noun = recoverable, "pairs"
        elif len(subject.positions) < len(subject.analysis.positions):
            lost = recoverable  # the account has the other groups' rows too
        if not lost or lost < _MANY_LOST * (lost + used):
            return []
        text = (
            f"{lost:,} of {lost + used:,} {noun} were left out for missing values, which can bias "
            "the answer."
        )
        if recoverable >= _MANY_LOST * (recoverable + used):
            text += ' To use what they have, pass --incomplete model (nan_policy="model").'
        return [text]

    def facts(self, subject: Subject) -> list[tuple[str, str]]:
        used = f"{sum(summary.n for summary in subject.data.summaries):,}"
        if subject.design == "paired":
            used += " pairs"
        remarks = subject.account.remarks()
        return [("Rows", " ".join([f"{used} used.", *remarks]) if remarks else f"All {used} used.")]

    def sections(self, subject: Subject) -> list[Section]:
        given, title = subject.given, "Data"
        header, columns = ["group", "n"], [given.groups, [s.n for s in given.summaries]]
        dim = len(given.variables)
        # A difference of two groups has their means in the table of its verdict.
        lacks_means = subject.analysis is subject or subject.analysis.hypotheses
        if subject.design == "paired":
            title += f": {given.summaries[0].n} pairs"
        elif lacks_means and dim <= _MOST_MEANS:
            title += f": {cell_title(subject)}"
            header += given.variables
            columns += [_means_and_spreads(given.summaries, j) for j in range(dim)]
        rows = list(zip(*columns, strict=True))
        return [Section(title, rows, header, subject.account.sentences(given.variables))]

    def methods(self, subject: Subject) -> list[str]:
        return [_design(subject), *_left_out(subject)]


DATA = _Data()


def cell_title(subject: Subject) -> str:
    """The t model has a centre and a scale. For whole pairs, only their differences have."""
    sampling = subject.fit.sampling
    if sampling is None or sampling.dfs is None:
        return "mean (SD)"
    if subject.design == "paired" and not sampling.incomplete_rows.any():
        return "mean (SD)"
    return "centre (scale)"


def _means_and_spreads(summaries: Sequence[Summary], j: int) -> list[str]:
    """Every group's "mean (SD)" of variable j."""
    pairs = [(summary.mean[j], np.sqrt(summary.cov[j, j])) for summary in summaries]
    unit = float(np.median([spread for _, spread in pairs]))
    return ["{} ({})".format(*words.rounded(pair, unit, 3)) for pair in pairs]


def _design(subject: Subject) -> str:
    names, sizes = subject.given.groups, [summary.n for summary in subject.given.summaries]
    variables, normal, spreads = "one variable", "normal", "variances"
    measured = subject.given.variables
    if subject.has_t_rows:
        normal = "t"
    if len(measured) > 1:
        variables, normal = f"{len(measured)} variables", f"multivariate {normal}"
        spreads = "covariance matrices"
    if subject.given.summaries[0].names:
        variables += f" ({listing(measured, 12, 500)})"
    if subject.design == "one-group":
        return (
            f"We compared the mean of {names[0]} (n = {sizes[0]:,}) with a known mean on "
            f"{variables}, treating the observations as independent and {normal}."
        )
    if subject.design == "paired":
        return (
            f"We compared {words.and_list(names)} on {variables} in {sizes[0]:,} pairs, treating "
            f"the differences within pairs as independent and {normal}."
        )
    if len(names) == 1:
        return f"We analysed {variables} in {sizes[0]:,} rows, taken as independent and {normal}."
    groups = words.and_list(f"{name} (n = {n:,})" for name, n in zip(names, sizes, strict=True))
    if len(names) > _MOST_NAMED:
        groups = f"{len(names)} groups (n = {size_range(sizes)} each)"
    return (
        f"We compared the means of {groups} on {variables}, treating the groups as independent "
        f"{normal} samples whose {spreads} may differ."
    )


def size_range(sizes: Sequence[int]) -> str:
    return " to ".join(dict.fromkeys([f"{min(sizes):,}", f"{max(sizes):,}"]))


def _left_out(subject: Subject) -> list[str]:
    sentences, account = [], subject.account
    if account.where:
        kept = (f"{column} was {' or '.join(values)}" for column, values in account.where.items())
        sentences.append(f"We used the rows in which {words.and_list(kept)}.")
    if account.incomplete_rows and subject.design == "paired":
        sentences.append("Incomplete pairs were left out.")
    elif account.incomplete_rows:
        rows = words.counted(account.incomplete_rows, "row")
        sentences.append(f"We left out {rows} with missing values.")
    return sentences
