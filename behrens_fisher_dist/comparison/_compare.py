"""The whole comparison of two groups: the Bayesian answer, with the classical tests beside it."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from .._core import NanPolicy, Progress, Seed, check
from ..classical import LAWS, as_null, box_test, mean_tests
from ..distribution import marginal_intervals
from ..hpd import contour_probability, hpd_region
from ..inference import (
    Prior,
    Summary,
    as_summaries,
    group_label,
    prior_label,
    require_full_rank,
    summaries_posterior,
)
from ..matched import matched_region
from ..reading import Account
from ._result import Comparison


def compare(
    x1: Any,
    x2: Any,
    *,
    prior: Prior = "jeffreys",
    prob: float = 0.95,
    delta0: ArrayLike | None = None,
    groups: Sequence[str] = ("group 1", "group 2"),
    matched: bool = False,
    method: str = "auto",
    draws: int | None = None,
    rng: Seed = None,
    progress: Progress = True,
    nan_policy: NanPolicy = "raise",
) -> Comparison:
    """Compare the means of two groups, given as rows or summaries.

    `delta0` is the difference to test (zero by default) and `groups` names the groups. With
    `matched`, the region is `matched_region`'s, and `progress` shows its calibration. `method`,
    `draws` and `rng` go to `hpd_region`.
    """
    prob = check.as_probability(prob)
    if isinstance(groups, str) or len(groups) != 2:
        raise ValueError(f"groups must be a pair of names; got {groups!r}")
    if matched and (prior_label(prior), method, draws) != ("jeffreys", "auto", None):
        raise ValueError(
            "a matched region is calibrated for the Jeffreys prior and the default method only"
        )
    labels = [group_label(i, str(name)) for i, name in enumerate(groups)]
    summaries = first, second = as_summaries((x1, x2), nan_policy)
    dist = summaries_posterior(summaries, prior, labels)
    null = as_null(delta0, first)

    options: dict[str, Any] = {"method": method, "draws": draws, "rng": rng}
    region = (
        matched_region(first, second, prob, progress=progress)
        if matched
        else hpd_region(dist, prob, **options)
    )
    account = _omitted((x1, x2), summaries, labels)
    try:
        for summary, label in zip(summaries, labels, strict=True):
            require_full_rank(summary, label, "a classical test")
    except ValueError as error:
        account.notes.append(f"The classical tests were left out: {error}.")
        tests = {}
    else:
        tests = mean_tests(summaries, LAWS, null)
    return Comparison(
        groups=(str(groups[0]), str(groups[1])),
        summaries=(first, second),
        n=(first.n, second.n),
        variables=check.variable_labels(dist.names, dist.dim),
        difference=first.mean - second.mean,
        prior=prior_label(prior),
        prob=prob,
        delta0=null,
        posterior=dist,
        region=region,
        in_region=bool(region.contains(null[None])[0]),
        contour_probability=contour_probability(dist, null, **options),
        marginal_intervals=marginal_intervals(dist, prob),
        simultaneous_intervals=region.intervals(),
        box_m=box_test(summaries) if tests else None,
        _tests=tests,
        _account=account,
    )


def with_account(result: Comparison, account: Account) -> Comparison:
    """The same result, with the reader's account of where its data came from."""
    return dataclasses.replace(result, _account=account)


def _omitted(given: Sequence[Any], summaries: Sequence[Summary], labels: Sequence[str]) -> Account:
    notes = [
        f"Left out {len(x) - summary.n} incomplete rows of {label}."
        for x, summary, label in zip(given, summaries, labels, strict=True)
        if not isinstance(x, Summary) and len(x) > summary.n
    ]
    return Account(notes=notes)
