"""What an analysis was given, in its saved result: the groups, the account and the prior."""

from typing import Annotated, Any, NamedTuple

from .._core import Array, Stored, schema
from ..inference import Group, Summary
from ..reading import Account, Dataset, DroppedRows
from ._analysis import Subject
from ._models._covariates import Adjustment
from ._models._fit import Fit
from ._models._sampling import Sampling
from ._settings import Settings


class _Dropped(NamedTuple):
    source: Annotated[str, schema.text()]
    reason: Annotated[str, schema.text()]
    rows: Annotated[int, schema.count(1)]
    lines: Annotated[list[int], schema.listed(schema.count())]
    incomplete: Annotated[bool, schema.flags()]


class _Inputs(NamedTuple):
    groups: Annotated[tuple[str, ...], schema.listed(schema.text(), "groups")]
    n: Annotated[tuple[int, ...], schema.listed(schema.count(1), "groups")]
    variables: Annotated[tuple[str, ...], schema.listed(schema.text(), "k")]
    named: Annotated[bool, schema.flags()]
    means: Annotated[list[Array], schema.numbers("groups", "k")]
    covariances: Annotated[list[Array], schema.numbers("groups", "k", "k")]
    columns_left_out: Annotated[dict[str, str], schema.mapping(schema.text())]
    rows_dropped: Annotated[list[_Dropped], schema.listed(schema.nested(_Dropped))]
    where: Annotated[dict[str, tuple[str, ...]], schema.mapping(schema.listed(schema.text()))]
    line_unit: Annotated[str, schema.text(("line", "row", "column"))]
    notes: Annotated[list[str], schema.listed(schema.text())]
    warnings: Annotated[list[str], schema.listed(schema.text())]
    logged: Annotated[tuple[str, ...], schema.listed(schema.text())]
    files: Annotated[tuple[str, ...], schema.listed(schema.text())]


def write_inputs(subject: Subject) -> dict[str, Any]:
    summaries, account, prior = subject.given.summaries, subject.account, subject.analysis.prior
    if subject is not subject.analysis:  # its own prior may be for combinations of the variables
        prior = prior.among(subject.positions)
    inputs = _Inputs(
        groups=subject.given.groups,
        n=tuple(summary.n for summary in summaries),
        variables=subject.given.variables,
        named=summaries[0].names is not None,
        means=[summary.mean for summary in summaries],
        covariances=[summary.cov for summary in summaries],
        columns_left_out=account.columns_left_out,
        rows_dropped=[_Dropped(*dropped) for dropped in account.rows_dropped],
        where=account.where,
        line_unit=account.unit,
        notes=account.notes,
        warnings=account.warnings,
        logged=account.logged,
        files=account.files,
    )
    return {
        **inputs._asdict(),
        "prob": subject.prob,
        "prior": prior.label,
        "prior_named": subject.settings.prior_named,
        "tests_named": subject.settings.tests_named,
        "priors": prior.saved,
    }


def read_settings(saved: Stored, matched: bool) -> Settings:
    named = {key: schema.flags()(saved[key], {}) for key in ("prior_named", "tests_named")}
    return Settings(schema.level()(saved["prob"], {}), matched=matched, progress=False, **named)


def read_fit(saved: Stored, sizes: schema.Sizes, given: Dataset, data: Dataset) -> Fit:
    sizes = sizes | {"groups": len(data.groups)}
    adjustment = schema.optional(schema.nested(Adjustment))(saved["adjustment"], sizes)
    if adjustment and not (adjustment.leverages > 0).all():
        raise saved["adjustment"]["leverages"].fault("positive")
    sampling = schema.optional(schema.nested(Sampling))(saved["sampling"], sizes)
    return Fit(None, given, data, adjustment, sampling)


def read_inputs(saved: Stored, sizes: schema.Sizes) -> Dataset:
    """The groups as they were read, but without their rows."""
    inputs = schema.read(_Inputs, saved, sizes)
    names = inputs.variables if inputs.named else None
    moments = zip(inputs.means, inputs.covariances, inputs.n, strict=True)
    account = Account(
        columns_left_out=inputs.columns_left_out,
        rows_dropped=[
            DroppedRows(*dropped._replace(lines=list(dropped.lines)))
            for dropped in inputs.rows_dropped
        ],
        notes=list(inputs.notes),
        warnings=list(inputs.warnings),
        logged=inputs.logged,
        files=inputs.files,
        unit=inputs.line_unit,
        where=inputs.where,
    )
    groups = tuple(Group(Summary(mean, cov, n, names)) for mean, cov, n in moments)
    return Dataset(inputs.groups, groups, inputs.groups, account)
