"""A comparison of several groups as it was saved."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._core import Stored
from ..classical import ONE_WAY_TESTS, OneWayTest, one_way_tests, restore_box, restore_one_way_test
from ..inference import Summary, summaries_posterior
from ._group_findings import BOOTSTRAP, DEFAULT_TEST
from ._group_result import GroupComparison
from ._pairs import PairComparison, Pairs, pair_numbers
from ._priors import restore_priors
from ._restore_parts import (
    restore_checks,
    restore_equivalence,
    restore_groups,
    restore_separation,
    restore_verdict,
)
from ._restore_region import matched_pvalue, restore_region


def restore_group_comparison(saved: Stored) -> tuple[GroupComparison, list[str]]:
    fields = restore_groups(saved)
    groups, summaries = fields["groups"], fields["summaries"]
    if len(set(groups)) < max(len(groups), 2):
        raise saved["groups"].fault("two or more different names")
    control = saved["control"].text(groups) if saved["control"] else None
    fields["priors"] = restore_priors(saved, summaries)
    fields["pair_prob"] = saved["pair_prob"].level()
    numbers = pair_numbers(len(groups), None if control is None else groups.index(control))
    pairs = [
        _pair(own, a, b, fields)
        for own, (a, b) in zip(saved["pairs"].each(len(numbers)), numbers, strict=True)
    ]
    if len({(pair.equivalence is None, pair.matched_pvalue is None) for pair in pairs}) > 1:
        raise ValueError("all pairs or none must have 'equivalence', and so for 'matched'")
    weights = saved["prior_weights"]
    result = GroupComparison(
        control=control,
        prior_weights=weights.shares(len(groups)) if weights else None,
        matched=saved["matched"].flag(),
        joint_error=saved["joint_error"].share(),
        pairs=Pairs(_listed={pair.groups: pair for pair in pairs}),
        box_m=restore_box(saved["box_m"], summaries) if saved["box_m"] else None,
        checks=restore_checks(saved["checks"], groups, summaries),
        _rows=(None,) * len(groups),
        _chosen=tuple(name for name, _ in saved["tests"].items()),
        _tests=_tests(saved, summaries),
        **fields,
    )
    return result, []


def _pair(saved: Stored, a: int, b: int, fields: dict[str, Any]) -> PairComparison:
    groups, summaries = ((fields[key][a], fields[key][b]) for key in ("groups", "summaries"))
    if saved["groups"].texts() != groups:
        raise saved["groups"].fault(str(list(groups)))
    dim, priors = summaries[0].dim, fields["priors"]
    dist = summaries_posterior(summaries, (priors[a], priors[b]) if priors else fields["prior"])
    return PairComparison(
        groups=groups,
        summaries=summaries,
        variables=fields["variables"],
        posterior=dist,
        region=restore_region(saved, dist, fields["pair_prob"], summaries, np.zeros(dim)),
        matched_pvalue=matched_pvalue(saved),
        differs=saved["differs"].flags(dim),
        separation=restore_separation(saved["separation"], dim),
        equivalence=restore_equivalence(saved["equivalence"], dim),
        **restore_verdict(saved, dim),
    )


def _tests(saved: Stored, summaries: tuple[Summary, ...]) -> dict[str, OneWayTest]:
    """The recommended test is among them, though only its p-value is saved unless it was chosen."""
    tests = {
        name: restore_one_way_test(own, Stored(name, "tests").text(ONE_WAY_TESTS), summaries)
        for name, own in saved["tests"].items()
    }
    pvalue = saved["recommended_pvalue"]
    if pvalue and DEFAULT_TEST not in tests:
        try:
            test = one_way_tests(summaries, [DEFAULT_TEST])[DEFAULT_TEST]
        except ValueError:
            if BOOTSTRAP not in tests:
                raise
        else:
            tests[DEFAULT_TEST] = replace(test, pvalue=pvalue.share())
    return tests
