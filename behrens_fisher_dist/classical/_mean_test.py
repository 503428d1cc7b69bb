"""Frequentist tests of a difference of two mean vectors."""

import dataclasses
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Frozen, Names, NanPolicy, Table, check, record
from ..distribution import Canonical, canonical_form
from ..inference import GROUP_LABELS, Ellipsoid, Region, Summary, as_summaries, require_independent
from ._approximation import WishartApproximation, approximate_sum
from ._directional import DirectionalRegion
from ._formulas import DIRECTIONAL, LAWS, Law, Problems, hotelling_law, pooled_variances, statistic


@record
class MeanTest(Frozen):
    """A test that mean 1 minus mean 2 equals `delta0`.

    `statistic` is T². `df` is the f of the approximating Hotelling T²(k, f); for Johansen's and
    Yanagihara and Yuan's tests it is the denominator df of their F; for "chi2" and "james" it is k.
    `approximation` is set for Nel and van der Merwe's test only.
    """

    method: str
    statistic: float
    pvalue: float
    df: float
    difference: Array
    delta0: Array
    names: Names
    approximation: WishartApproximation | None
    _form: Canonical
    _problem: Problems
    _law: Law

    def critical_value(self, alpha: float = 0.05) -> float:
        """The T² above which the test rejects at level `alpha`."""
        return float(self._law.isf(check.as_probability(alpha, "alpha")))

    def confidence_region(self, prob: float = 0.95) -> Region:
        """The set of `delta0` that the test does not reject at level 1 − prob."""
        prob = check.as_probability(prob)
        form = self._form
        if self.method in DIRECTIONAL:
            return DirectionalRegion(
                prob=prob,
                center=self.difference,
                names=self.names,
                _form=form,
                _problem=self._problem,
                _method=self.method,
            )
        if self.method == "hotelling":
            spread = np.sqrt(pooled_variances(self._problem))
            form = dataclasses.replace(
                form,
                basis=form.basis * spread,
                inverse=form.inverse / spread[:, None],
                log_det=form.log_det + float(np.log(spread).sum()),
            )
        return Ellipsoid(
            prob=prob,
            center=self.difference,
            names=self.names,
            critical_value=self.critical_value(1 - prob),
            _form=form,
            _kind=f"confidence region ({self.method})",
        )

    def _tables(self) -> Sequence[Table]:
        rows = [
            ("difference", self.difference),
            ("delta0", self.delta0),
            ("statistic (T²)", self.statistic),
            ("df", self.df),
            ("p-value", self.pvalue),
        ]
        return [Table(f"Test of a difference of means ({self.method})", rows)]


def mean_test(
    x1: Any,
    x2: Any,
    method: str = "krishnamoorthy-yu",
    *,
    delta0: ArrayLike | None = None,
    rule: str = "g",
    order: int = 1,
    nan_policy: NanPolicy = "raise",
) -> MeanTest:
    """Test whether mean 1 minus mean 2 equals `delta0` (zero by default).

    `method` is "hotelling", "chi2", "james", "yao", "johansen", "johansen-variant",
    "nel-van-der-merwe", "krishnamoorthy-yu", "yanagihara-yuan" or "oyeyemi-adebayo". `rule` ("g"
    or "h") and `order` choose Nel and van der Merwe's degrees of freedom.
    """
    check.as_choice(method, "method", LAWS)
    summaries = first, second = as_summaries((x1, x2), nan_policy)
    require_test_rows(method, first.n, second.n, first.dim)
    if method == "hotelling":
        pooled = (first.n - 1) * first.cov + (second.n - 1) * second.cov
        require_independent(pooled, first.names, "both groups")
    else:
        for summary, label in zip(summaries, GROUP_LABELS, strict=True):
            require_independent(summary.cov, summary.names, label)
    if method != "nel-van-der-merwe" and (rule, order) != ("g", 1):
        raise ValueError(f'rule and order belong to "nel-van-der-merwe", not to {method!r}')
    return mean_tests(summaries, [method], as_null(delta0, first), rule, order)[method]


def as_null(delta0: ArrayLike | None, summary: Summary) -> Array:
    """The difference to test, in the order of the summary's variables."""
    if delta0 is None:
        return np.zeros(summary.dim)
    return check.as_vector(delta0, "delta0", summary.dim, summary.names)


def mean_tests(
    summaries: Sequence[Summary],
    methods: Iterable[str],
    null: Array,
    rule: str = "g",
    order: int = 1,
) -> dict[str, MeanTest]:
    """Several tests of summaries that have been checked, all from one canonical form."""
    first, second = summaries
    difference = first.mean - second.mean
    means = np.array([first.cov / first.n, second.cov / second.n])
    form = canonical_form(means[0], means[1])
    z = form.whiten(difference - null)
    if not np.abs(z).max() < 1e150:
        raise ValueError("delta0 is too many standard errors away to square; check its units")
    problem = Problems(form.roots1, form.roots2, z, first.n, second.n, partial(np.array, means))

    def run(method: str) -> MeanTest:
        approximation = None
        if method == "nel-van-der-merwe":
            approximation = approximate_sum(means, np.array([first.n, second.n]) - 1.0, rule, order)
        law = hotelling_law(first.dim, approximation.df) if approximation else LAWS[method](problem)
        observed = float(statistic(method, problem))
        return MeanTest(
            method=method,
            statistic=observed,
            pvalue=float(law.sf(observed)),
            df=float(law.df),
            difference=difference,
            delta0=null,
            names=first.names,
            approximation=approximation,
            _form=form,
            _problem=problem,
            _law=law,
        )

    return {method: run(method) for method in methods}


def require_test_rows(method: str, n1: int, n2: int, dim: int) -> None:
    """With more than k rows a group, every test's degrees of freedom are positive."""
    if method == "hotelling":
        check.require_rows(n1 + n2, dim, dim + 2, "group 1 with group 2", "Hotelling's test")
        return
    purpose = f"{method!r}, whose degrees of freedom may otherwise not be positive,"
    for n, label in zip((n1, n2), GROUP_LABELS, strict=True):
        check.require_rows(n, dim, dim + 1, label, "'chi2'" if method == "chi2" else purpose)
