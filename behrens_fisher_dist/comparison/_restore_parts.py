"""The parts of a saved comparison that two groups and several have alike."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core import Array, Stored, check
from ..hpd import ContourProbability
from ..inference import Summary
from ..reading import Account, DroppedRows
from ._checks import Checks, NormalityCheck
from ._equivalence import Equivalence
from ._separation import Separation


def restore_groups(saved: Stored, count: int | None = None) -> dict[str, Any]:
    """The fields that describe the data, the level and the prior's name."""
    groups, variables = saved["groups"].texts(count), saved["variables"].texts()
    count, dim = len(groups), len(variables)
    plain = variables == check.variable_labels(None, dim)
    names = variables if saved.get("named", not plain).flag() else None
    means, covs = saved["means"].array(count, dim), saved["covariances"].array(count, dim, dim)
    sizes = tuple(own.count(1) for own in saved["n"].each(count))
    return {
        "groups": groups,
        "summaries": tuple(Summary(*own, names) for own in zip(means, covs, sizes, strict=True)),
        "n": sizes,
        "variables": variables,
        "prior": saved["prior"].text(),
        "prob": saved["prob"].level(),
        "_account": _account(saved),
    }


def _account(saved: Stored) -> Account:
    return Account(
        columns_left_out={name: why.text() for name, why in saved["columns_left_out"].items()},
        rows_dropped=[
            DroppedRows(
                own["source"].text(),
                own["reason"].text(),
                own["rows"].count(1),
                own["lines"].counts(None).tolist(),
            )
            for own in saved["rows_dropped"].each()
        ],
        notes=list(saved["notes"].texts()),
        unit=saved.get("line_unit", "line").text(("line", "row")),
    )


def restore_verdict(saved: Stored, dim: int) -> dict[str, Any]:
    """The fields that a comparison of two groups has, and so has each pair of several."""
    return {
        "difference": saved["difference"].array(dim),
        "in_region": saved["in_region"].flag(),
        "simultaneous_intervals": saved["simultaneous_intervals"].intervals(dim),
        "contour_probability": ContourProbability(
            value=saved["contour_probability"].share(),
            error=saved["contour_probability_error"].share(),
            method=saved["method"].text(),
        ),
    }


def restore_separation(saved: Stored, dim: int) -> Separation | None:
    if not saved:
        return None
    weights = saved["weights"].array(dim)
    if not weights.any():
        raise saved["weights"].fault("a combination, with some weight that is not zero")
    return Separation(weights=weights, interval=saved["interval"].intervals())


def restore_equivalence(saved: Stored, dim: int) -> Equivalence | None:
    if not saved:
        return None
    return Equivalence(
        margin=saved["margin"].array(dim),
        probability=saved["probability"].share(),
        probability_error=saved["probability_error"].share(),
        region_inside=saved["region_inside"].flag(),
        within=saved["within"].flags(dim),
    )


def restore_checks(
    saved: Stored, groups: tuple[str, ...], summaries: Sequence[Summary]
) -> Checks | None:
    if not saved:
        return None
    each = tuple(
        _check(own, summary) if own else None
        for own, summary in zip(saved["groups"].each(len(groups)), summaries, strict=True)
    )
    return Checks(groups=groups, flagged=saved["flagged"].flag(), _each=each)


def _check(saved: Stored, summary: Summary) -> NormalityCheck:
    def places(own: Stored) -> Array:
        return np.array([item.count() for item in own.each()], dtype=np.int64)

    return NormalityCheck(
        n=summary.n,
        dim=summary.dim,
        skewness=saved["skewness"].number(null=math.nan),
        kurtosis=saved["kurtosis"].number(null=math.nan),
        pvalue=saved["pvalue"].share(),
        pvalue_error=saved["pvalue_error"].share(),
        outliers=places(saved["outliers"]),
        lines=places(saved["lines"]),
        positions=places(saved.get("positions", saved["outliers"].value)),
        flagged=saved["flagged"].flag(),
        finding=saved["finding"].text(),
    )
