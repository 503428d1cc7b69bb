"""The whole comparison of two groups: the Bayesian answer, with the classical tests beside it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _validate as check
from ._account import Account
from ._display import Table
from ._progress import Progress
from ._records import Recorded
from ._report import report_tables
from ._types import Array, NanPolicy, Seed
from .classical._box import BoxM
from .classical._formulas import LAWS
from .classical._mean_test import MeanTest, mean_test
from .coverage._matched import MatchedRegion, matched_region
from .distribution._type1 import BehrensFisher, marginal_intervals
from .hpd._contour import ContourProbability, contour_probability
from .hpd._region import HPDRegion, hpd_region
from .inference._groups import as_summaries, group_label, require_full_rank
from .inference._posterior import summaries_posterior
from .inference._priors import Prior, prior_label
from .inference._summary import Summary


class Comparison(Recorded):
    """What `compare` found. Printing it gives the report.

    `in_region` says whether `delta0` lies in `region`. The intervals are (k, 2). `tests` is empty,
    and `box_m` is None, if a group's covariance is singular, as a conjugate prior allows.
    """

    groups: tuple[str, str]
    summaries: tuple[Summary, Summary]
    n: tuple[int, int]
    variables: tuple[str, ...]
    difference: Array
    prior: str
    prob: float
    delta0: Array
    posterior: BehrensFisher
    region: HPDRegion
    in_region: bool
    contour_probability: ContourProbability
    marginal_intervals: Array
    simultaneous_intervals: Array
    box_m: BoxM | None
    _tests: dict[str, MeanTest]
    _account: Account

    def __init__(self, **values: Any) -> None:
        self._set(**values)

    @property
    def tests(self) -> Mapping[str, MeanTest]:
        """The classical tests, by name."""
        return dict(self._tests)

    def _with_account(self, account: Account) -> "Comparison":
        return Comparison(**vars(self) | {"_account": account})

    def _tables(self) -> Sequence[Table]:
        return report_tables(self)

    def _records(self) -> list[dict[str, Any]]:
        columns = {
            "mean1": self.summaries[0].mean,
            "mean2": self.summaries[1].mean,
            "difference": self.difference,
            "marginal_lower": self.marginal_intervals[:, 0],
            "marginal_upper": self.marginal_intervals[:, 1],
            "simultaneous_lower": self.simultaneous_intervals[:, 0],
            "simultaneous_upper": self.simultaneous_intervals[:, 1],
        }
        return [
            {"variable": name} | {key: float(values[j]) for key, values in columns.items()}
            for j, name in enumerate(self.variables)
        ]

    def _contents(self) -> dict[str, Any]:
        def pick(source: Any, names: str) -> dict[str, Any]:
            return {name: getattr(source, name) for name in names.split()}

        region = self.region
        return {
            "kind": "comparison",
            **pick(self, "groups n variables difference prior prob delta0 in_region"),
            "means": [summary.mean for summary in self.summaries],
            "covariances": [summary.cov for summary in self.summaries],
            "contour_probability": self.contour_probability.value,
            "contour_probability_error": self.contour_probability.error,
            **pick(region, "method log_threshold mass_error volume log_volume"),
            "is_convex": region.is_convex if region.dim <= 2 else None,
            **pick(self, "marginal_intervals simultaneous_intervals"),
            "matched": pick(region, "posterior_mass coverage_range coverage_error")
            if isinstance(region, MatchedRegion)
            else None,
            "tests": {
                name: pick(test, "statistic df pvalue") for name, test in self._tests.items()
            },
            "box_m": self.box_m
            and pick(self.box_m, "m statistic df pvalue f_statistic f_df f_pvalue"),
            "columns_left_out": self._account.columns_left_out,
            "rows_dropped": [dropped._asdict() for dropped in self._account.rows_dropped],
            "notes": self._account.notes,
        }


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
    null = (
        np.zeros(dist.dim)
        if delta0 is None
        else check.as_vector(delta0, "delta0", dist.dim, dist.names)
    )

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
        tests = {name: mean_test(first, second, name, delta0=null) for name in LAWS}
    return Comparison(
        groups=tuple(map(str, groups)),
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
        box_m=BoxM(summaries) if tests else None,
        _tests=tests,
        _account=account,
    )


def _omitted(given: Sequence[Any], summaries: Sequence[Summary], labels: Sequence[str]) -> Account:
    notes = [
        f"Left out {len(x) - summary.n} incomplete rows of {label}."
        for x, summary, label in zip(given, summaries, labels, strict=True)
        if not isinstance(x, Summary) and len(x) > summary.n
    ]
    return Account(notes=notes)
