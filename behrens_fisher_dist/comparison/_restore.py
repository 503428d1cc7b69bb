"""A comparison as it was saved. What release 0.1.0 did not save is derived, where it can be."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._core import Array, Estimate, Stored, is_first_release
from ..classical import TEST_NAMES, MeanTest, restore_box, restore_mean_test
from ..inference import Summary, mean_posterior, summaries_posterior
from ._effect_size import EffectSize, find_effect_size
from ._findings import RECOMMENDED
from ._one_mean import DIFFERENCES, ONE_MEAN_TESTS, beside_nothing
from ._prior_share import PriorShare, find_prior_share
from ._priors import restore_priors
from ._restore_parts import (
    restore_checks,
    restore_equivalence,
    restore_groups,
    restore_separation,
    restore_verdict,
)
from ._restore_region import NoPosterior, matched_pvalue, restore_outline, restore_region
from ._result import Comparison
from ._separation import find_separation

_OLD_MATCHED = (
    "Its matched region could be far too small, and has been replaced. Do not rely on this verdict "
    "or these simultaneous intervals: compare the groups again."
)
_OLD_CONJUGATE = (
    "It did not save the parameters of a conjugate prior. The numbers stand, but there are no "
    "effect sizes, and only the intervals can be drawn."
)


def restore_comparison(saved: Stored) -> tuple[Comparison, list[str]]:
    """The comparison, and what is known to be wrong with it or lacking."""
    old = is_first_release(saved, "design")
    design = "independent" if old else saved["design"].text(("independent", "paired", "one-group"))
    fields = restore_groups(saved, 1 if design == "one-group" else 2)
    summaries, dim = fields["summaries"], len(fields["variables"])
    null = saved["delta0"].array(dim)
    fields |= restore_verdict(saved, dim) | {"design": design, "delta0": null}
    if design == "paired":
        cov, first = saved["paired_covariance"].array(dim, dim), summaries[0]
        summaries = (Summary(fields["difference"], cov, first.n, first.names),)
        fields["paired_summary"] = summaries[0]
    tests = _tests(saved["tests"], summaries, null)
    fields |= {
        "marginal_intervals": saved["marginal_intervals"].intervals(dim),
        "box_m": restore_box(saved["box_m"], fields["summaries"]) if saved["box_m"] else None,
        "matched_pvalue": matched_pvalue(saved),
        "_tests": tests,
        "_rows": (None,) * len(summaries),
    }
    if not old:
        return Comparison(**fields, **_findings(saved, fields, summaries)), []
    result = Comparison(
        **fields,
        **_derived(saved, fields),
        recommended_pvalue=tests[RECOMMENDED].pvalue if RECOMMENDED in tests else None,
        equivalence=None,
        checks=None,
    )
    return result, [_OLD_MATCHED] * bool(saved["matched"]) + [_OLD_CONJUGATE] * (not result.priors)


def _tests(saved: Stored, summaries: Sequence[Summary], null: Array) -> dict[str, MeanTest]:
    tests = {}
    for name, own in saved.items():
        Stored(name, "tests").text(TEST_NAMES if len(summaries) == 2 else ONE_MEAN_TESTS)
        if len(summaries) == 2:
            tests[name] = restore_mean_test(own, name, summaries, null)
        else:
            formula = RECOMMENDED if name == "hotelling" else name
            test = restore_mean_test(own, formula, beside_nothing(summaries[0]), null)
            tests[name] = replace(test, method=name)
    return tests


def _findings(
    saved: Stored, fields: dict[str, Any], summaries: Sequence[Summary]
) -> dict[str, Any]:
    """`summaries` are those that were analysed: for paired rows, of their differences."""
    dim, count = summaries[0].dim, len(summaries)
    groups = (DIFFERENCES,) if "paired_summary" in fields else fields["groups"]
    priors = restore_priors(saved, summaries)
    dist = (
        summaries_posterior(summaries, priors or fields["prior"])
        if count == 2
        else mean_posterior(summaries[0], priors[0] if priors else fields["prior"], groups[0])
    )
    recommended = saved["recommended_pvalue"]
    return {
        "priors": priors,
        "posterior": dist,
        "region": restore_region(saved, dist, fields["prob"], summaries, fields["delta0"]),
        "separation": restore_separation(saved["separation"], dim),
        "effect_size": _effect_size(saved["effect_size"], dim),
        "equivalence": restore_equivalence(saved["equivalence"], dim),
        "prior_share": _prior_share(saved["prior_share"], count),
        "checks": restore_checks(saved["checks"], groups, summaries),
        "recommended_pvalue": recommended.share() if recommended else None,
        "_sizes": {
            name: Estimate(own["worst_size"].share(), own["worst_size_error"].share())
            for name, own in saved["tests"].items()
            if own["worst_size"]
        },
    }


def _derived(saved: Stored, fields: dict[str, Any]) -> dict[str, Any]:
    summaries, prob, null = fields["summaries"], fields["prob"], fields["delta0"]
    priors = restore_priors(saved, summaries)
    if not priors:
        outline = restore_outline(saved, prob, summaries[0])
        return {
            "priors": (),
            "posterior": NoPosterior(outline),
            "region": outline,
            "separation": None,
            "effect_size": None,
            "prior_share": find_prior_share(summaries, np.full(2, math.nan), null),
        }
    dist = summaries_posterior(summaries, priors)
    region = restore_region(saved, dist, prob, summaries, null)
    return {
        "priors": priors,
        "posterior": dist,
        "region": region,
        "separation": find_separation(region, null),
        "effect_size": find_effect_size(summaries, dist, np.zeros(2), prob),
        "prior_share": None,
    }


def _effect_size(saved: Stored, dim: int) -> EffectSize:
    distance, interval = saved["mahalanobis"], saved["mahalanobis_interval"]
    return EffectSize(
        standardised=saved["standardised"].array(dim, null=math.nan),
        medians=saved["medians"].array(dim, null=math.nan),
        intervals=saved["intervals"].intervals(dim),
        mahalanobis=distance.number() if distance else None,
        mahalanobis_interval=interval.intervals() if interval else None,
    )


def _prior_share(saved: Stored, count: int) -> PriorShare | None:
    if not saved:
        return None
    alone = saved["jeffreys_contour_probability"]
    return PriorShare(
        weights=saved["weights"].shares(count),
        jeffreys_contour_probability=alone.share() if alone else None,
    )
