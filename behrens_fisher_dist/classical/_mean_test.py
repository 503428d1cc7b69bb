"""Frequentist tests of a difference of two mean vectors."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Frozen, Names, NanPolicy, Table, check
from ..distribution import Canonical, canonical_form
from ..inference import GROUP_LABELS, Ellipsoid, Region, Summary, as_summaries, require_independent
from ._approximation import WishartApproximation
from ._directional import DirectionalRegion
from ._formulas import DIRECTIONAL, LAWS, Law, Problems, hotelling_law, pooled_variances, statistic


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

    def __init__(
        self, summaries: Sequence[Summary], method: str, delta0: Any, rule: str, order: int
    ) -> None:
        first, second = summaries
        difference = first.mean - second.mean
        null = np.zeros(first.dim)
        if delta0 is not None:
            null = check.as_vector(delta0, "delta0", first.dim, first.names)
        means = np.array([first.cov / first.n, second.cov / second.n])
        form = canonical_form(means[0], means[1])
        z = form.whiten(difference - null)
        if not np.abs(z).max() < 1e150:
            raise ValueError("delta0 is too many standard errors away to square; check its units")
        problem = Problems(form.roots1, form.roots2, z, first.n, second.n, partial(np.array, means))

        law, approximation = LAWS[method](problem), None
        if method == "nel-van-der-merwe":
            dfs = np.array([first.n - 1.0, second.n - 1.0])
            approximation = WishartApproximation(means, dfs, rule, order)
            law = hotelling_law(first.dim, approximation.df)
        elif (rule, order) != ("g", 1):
            raise ValueError(f'rule and order belong to "nel-van-der-merwe", not to {method!r}')
        observed = float(statistic(method, problem))
        self._set(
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

    def critical_value(self, alpha: float = 0.05) -> float:
        """The T² above which the test rejects at level `alpha`."""
        return float(self._law.isf(check.as_probability(alpha, "alpha")))

    def confidence_region(self, prob: float = 0.95) -> Region:
        """The set of `delta0` that the test does not reject at level 1 − prob."""
        prob = check.as_probability(prob)
        form = self._form
        if self.method in DIRECTIONAL:
            return DirectionalRegion(
                self.difference, form, self._problem, self.method, prob, self.names
            )
        if self.method == "hotelling":
            spread = np.sqrt(pooled_variances(self._problem))
            form = dataclasses.replace(
                form,
                basis=form.basis * spread,
                inverse=form.inverse / spread[:, None],
                log_det=form.log_det + float(np.log(spread).sum()),
            )
        kind = f"confidence region ({self.method})"
        return Ellipsoid(
            self.difference, form, self.critical_value(1 - prob), prob, self.names, kind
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
    return MeanTest(summaries, method, delta0, rule, order)


def require_test_rows(method: str, n1: int, n2: int, dim: int) -> None:
    """With more than k rows a group, every test's degrees of freedom are positive."""
    if method == "hotelling":
        check.require_rows(n1 + n2, dim, dim + 2, "group 1 with group 2", "Hotelling's test")
        return
    purpose = f"{method!r}, whose degrees of freedom may otherwise not be positive,"
    for n, label in zip((n1, n2), GROUP_LABELS, strict=True):
        check.require_rows(n, dim, dim + 1, label, "'chi2'" if method == "chi2" else purpose)
