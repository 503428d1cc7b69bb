"""What helps when rows do not look normal. Each remedy is tried before it is advised."""

from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import numpy as np

from ..._core import schema
from ..._report import listing, words
from ...inference import Group
from .._analysis import Analysis, Estimand, Subject
from .._models._fit import fit, with_rows
from .._normality._check import NormalityCheck, check_groups
from ._base import Finding
from ._checks import CHECKS, flagged_groups, is_mild
from ._tests import TESTS
from ._verdict import VERDICT
from ._verdict_table import evidence

_FAR = 4  # SDs of the other rows, beyond which one value is named as the cause


class _Rerun(NamedTuple):
    """The verdict without the outliers, and whether the rows that are left look `normal`.

    `changed` names the contrasts whose answer is not what it was.
    """

    differs: Annotated[bool, schema.flags()]
    pvalue: Annotated[float, schema.shares()]
    is_bound: Annotated[bool, schema.flags()]
    normal: Annotated[bool, schema.flags()]
    changed: Annotated[tuple[str, ...], schema.listed(schema.text())]


class _Value(NamedTuple):
    variable: Annotated[str, schema.text()]
    value: Annotated[float, schema.numbers()]


class Remedies(NamedTuple):
    """`farthest` is the outliers' wildest value. `log` names the variables whose logs help."""

    without_outliers: Annotated[_Rerun | None, schema.optional(schema.nested(_Rerun))] = None
    farthest: Annotated[_Value | None, schema.optional(schema.nested(_Value))] = None
    log: Annotated[tuple[str, ...], schema.listed(schema.text())] = ()


class _Remedies(Finding[Subject, Remedies]):
    key, reader, lazy = "remedies", schema.nested(Remedies), True

    def compute(self, subject: Subject) -> Remedies:
        flagged = flagged_groups(subject)
        if not flagged or subject.fit.read is None or subject.settings.robust:
            return Remedies()
        log = () if all(map(is_mild, flagged.values())) else _helpful_logs(subject.analysis)
        if not any(len(found.positions) for found in flagged.values()):
            return Remedies(log=log)
        return Remedies(_without_outliers(subject), _farthest(subject), log)

    def cautions(self, subject: Subject) -> list[str]:
        if subject.has_t_rows:
            return []
        flagged, remedies = flagged_groups(subject), self.of(subject)
        outlying = {name: found for name, found in flagged.items() if len(found.lines)}
        cautions = []
        if outlying:
            cautions.append(self._outlier_caution(subject, outlying))
        if not flagged or all(map(is_mild, flagged.values())):
            return cautions
        fault = f"the rows of {words.and_list(map(words.group, flagged), 4)} do not look normal"
        if remedies.log:
            chosen = "" if remedies.log == subject.data.variables else f" {' '.join(remedies.log)}"
            cautions.append(
                f"{fault}, but their logarithms do. Use --log{chosen} to compare ratios."
            )
        elif not (remedies.without_outliers and remedies.without_outliers.normal):
            cautions.append(f"{fault}, so the p-value may be off. {_without_normality(subject)}")
        return cautions

    def _outlier_caution(self, subject: Subject, groups: dict[str, NormalityCheck]) -> str:
        remedies, unit = self.of(subject), subject.account.unit
        count = sum(len(found.lines) for found in groups.values())
        places = []
        for name, found in groups.items():
            noun = unit if len(found.lines) == 1 else f"{unit}s"
            places.append(f"{noun} {listing(list(found.lines), 4)} ({words.group(name)})")
        text = words.and_list(places, 3) + (" is an outlier" if count == 1 else " are outliers")
        if far := remedies.farthest:
            text += f", with {far.variable} = {far.value:g}"
        them = "it" if count == 1 else "them"
        if again := remedies.without_outliers:
            text += f". Without {them} {_outcome(subject, again)}"
        return (
            f"{text}. Nothing was removed: check {them} for a slip, or a code that means missing."
        )


REMEDIES = _Remedies()


def _outcome(subject: Subject, again: _Rerun) -> str:
    outcome = "the answer is the same"
    if again.changed and len(subject.estimands) > 1:
        return f"the answer changes for {words.and_list(again.changed, 3)}"
    if again.changed:
        outcome = "there is a difference" if again.differs else "no difference is shown"
    if len(subject.estimands) > subject.family:  # effects, which have no p-value together
        return outcome
    return f"{outcome} ({evidence(subject, again.pvalue, again.is_bound)})"


def _without_normality(subject: Subject) -> str:
    if subject.analysis.hypotheses or subject.fit.adjustment or subject.fit.sampling:
        return "Do not rest much on a p-value that is near the level."
    if subject.analysis is subject or subject.family > 1:
        return (
            "Check a pair with --groups A B --tests bootstrap, which does not assume normal rows."
        )
    if subject.settings.tests_named:
        test = subject.found[TESTS.key].chosen.get("bootstrap")
        if test:
            return f"The bootstrap, which does not assume that, has p = {test.pvalue:.2g}."
    return "Check it with --tests bootstrap, which does not assume normal rows."


def _without_outliers(subject: Subject) -> _Rerun | None:
    analysis, checks, read = subject.analysis, CHECKS.of(subject.analysis), subject.fit.read
    assert checks is not None
    assert read is not None
    groups = []
    for i, (summary, rows, lines) in enumerate(read.samples):
        found = checks[0 if read.paired else i]
        if found and rows is not None and lines is not None:
            rows, lines = (np.delete(each, found.positions, axis=0) for each in (rows, lines))
        groups.append(Group(summary, rows, lines))
    settings = replace(analysis.settings, method="auto", points=None, tests=None, rng=None)
    try:
        again = Analysis(
            fit(with_rows(read, groups), settings), analysis.prior, settings,
            analysis.tested, analysis.control, analysis.hypotheses,
        )  # fmt: skip
        again.require_posteriors()
    except ValueError:
        return None
    after = {each: VERDICT.of(_counterpart(each, again)) for each in subject.estimands}
    clearest = min(after.values(), key=lambda verdict: verdict.pvalue)
    return _Rerun(
        differs=any(verdict.differs for verdict in after.values()),
        pvalue=clearest.pvalue,
        is_bound=clearest.is_bound,
        normal=not flagged_groups(again).keys() & subject.data.groups,
        changed=tuple(e.name for e, now in after.items() if now.differs != VERDICT.of(e).differs),
    )


def _counterpart(contrast: Estimand, again: Analysis) -> Estimand:
    """A pair's is found in either order."""
    if again.hypotheses:
        return next(each for each in again.estimands if each.name == contrast.name)
    return next(each for each in again.estimands if {*each.positions} == {*contrast.positions})


def _helpful_logs(analysis: Analysis) -> tuple[str, ...]:
    """The positive variables, if all groups look normal once those are replaced by their logs."""
    read = analysis.fit.read
    assert read is not None
    tables: list[Any] = [group.rows for group in read.samples]
    if read.account.logged or any(rows is None for rows in tables):
        return ()
    positive = np.all([rows.min(axis=0) > 0 for rows in tables], axis=0)
    positive[len(analysis.variables) :] = False  # the covariates
    if not positive.any():
        return ()
    groups = [
        group._replace(rows=np.log(rows, out=rows.copy(), where=positive))
        for group, rows in zip(read.samples, tables, strict=True)
    ]
    plain = replace(analysis.settings, nan_policy="omit")
    checks = check_groups(fit(with_rows(read, groups), plain).data)
    if checks is None or checks.flagged:
        return ()
    return tuple(np.array(read.variables, dtype=object)[positive])


def _farthest(subject: Subject) -> _Value | None:
    """The outliers' value that is most SDs from the other rows, if it is far on its own."""
    checks, best, most = CHECKS.of(subject), None, float(_FAR)
    if subject.fit.adjustment:  # its values are not those in the table
        return None
    assert checks is not None
    for found, (_, rows, _) in zip(checks, subject.data.samples, strict=True):
        if not found or not len(found.positions) or rows is None:
            continue
        outliers, others = rows[found.positions], np.delete(rows, found.positions, axis=0)
        scores = np.abs(outliers - others.mean(axis=0)) / np.maximum(others.std(axis=0), 1e-150)
        i, j = np.unravel_index(scores.argmax(), scores.shape)
        if scores[i, j] > most:
            best, most = _Value(subject.data.variables[j], float(outliers[i, j])), scores[i, j]
    return best
