"""Frequentist tests of a difference of two mean vectors."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Frozen, Names, NanPolicy, Seed, check, record, schema
from .._report import Section
from ..distribution import Canonical, canonical_form
from ..inference import (
    GROUP_LABELS,
    Ellipsoid,
    Group,
    Region,
    Summary,
    as_groups,
    require_independent,
)
from ._bootstrap import BOOTSTRAPS, Sampled, normal_bootstrap, resample_count, row_bootstrap
from ._directional import DirectionalRegion
from ._formulas import (
    DIRECTIONAL,
    FORMULAS,
    Law,
    Problems,
    hotelling_law,
    pooled_variances,
    statistic,
)
from ._gamage import PosteriorRadius
from ._wishart._approximation import WishartApproximation, approximate_sum

TEST_NAMES = (*FORMULAS, "gamage", *BOOTSTRAPS)


@record
class Everything(Ellipsoid):
    """The region of a test that can reject nothing at this level."""

    def boundary(self, points: int = 513) -> Array:
        raise ValueError(
            "this region is unbounded, since too many of the bootstrap's resamples were singular; "
            'use "parametric-bootstrap", or a lower prob'
        )


@record
class MeanTest(Frozen):
    """A test that mean 1 minus mean 2 equals `delta0`.

    `statistic` is T². `df` is the f of the approximating Hotelling T²(k, f); for Johansen's and
    Yanagihara and Yuan's tests it is the denominator df of their F; for those that refer to χ² it
    is k; and for "gamage" and the bootstraps, which have none, it is NaN.

    `pvalue_error` is a bootstrap's standard error, or the numerical error for "gamage". Of a
    bootstrap's `draws`, `singular_draws` had a singular covariance and count as beyond any T².
    `approximation` is Nel and van der Merwe's. Each is None for the other tests.
    """

    method: str
    statistic: Annotated[float, schema.numbers(null=math.inf)]
    pvalue: Annotated[float, schema.shares(null=math.nan)]
    df: Annotated[float, schema.numbers(null=math.nan)]
    difference: Array
    delta0: Array
    names: Names
    approximation: WishartApproximation | None
    pvalue_error: Annotated[float | None, schema.optional(schema.numbers())] = None
    draws: Annotated[int | None, schema.optional(schema.count(1))] = None
    singular_draws: Annotated[int | None, schema.optional(schema.count())] = None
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
        critical_value = self.critical_value(1 - prob)
        kind = Everything if math.isinf(critical_value) else Ellipsoid
        return kind(
            prob=prob,
            center=self.difference,
            names=self.names,
            critical_value=critical_value,
            _form=form,
            _kind=f"confidence region ({self.method})",
        )

    def _sections(self) -> Sequence[Section]:
        rows = [
            ("difference", self.difference),
            ("delta0", self.delta0),
            ("statistic (T²)", self.statistic),
            ("df", None if math.isnan(self.df) else self.df),
            ("p-value", self.pvalue),
            ("its error", self.pvalue_error),
            ("draws", self.draws),
        ]
        notes = []
        if self.singular_draws:
            notes.append(
                f"{self.singular_draws} of the resamples had a singular covariance and count as "
                "extreme, so the p-value cannot fall below their share, however large the "
                "difference."
            )
        shown = [row for row in rows if row[1] is not None]
        return [Section(f"Test of a difference of means ({self.method})", shown, notes=notes)]


def mean_test(
    x1: Any,
    x2: Any,
    method: str = "krishnamoorthy-yu",
    *,
    delta0: ArrayLike | None = None,
    rule: str = "g",
    order: int = 1,
    nan_policy: NanPolicy = "raise",
    draws: int | None = None,
    rng: Seed = None,
) -> MeanTest:
    """Test whether mean 1 minus mean 2 equals `delta0`.

    Parameters
    ----------
    x1, x2 : array_like, frame or Summary
        Each group's rows, (n, k), or its summary. Named variables are matched by name.
    method : str
        "hotelling", "chi2", "james", "yao", "johansen", "johansen-variant", "nel-van-der-merwe",
        "nel-van-der-merwe-h", "krishnamoorthy-yu", "yanagihara-yuan", "oyeyemi-adebayo",
        "bartlett", "modified-bartlett", "gamage", "parametric-bootstrap" or "bootstrap". The last
        needs the rows, and is the only one that does not assume them normal.
    delta0 : array_like, (k,), optional
        Zero by default.
    rule : {"g", "h"}
        With `order`, it chooses the df of "nel-van-der-merwe".
    order : int
        From 1 to k(k + 1)/2. Nel and van der Merwe recommend the rule "h" at the highest order,
        which is also the method "nel-van-der-merwe-h".
    nan_policy : {"raise", "omit"}
        Whether a row with a missing value is an error, or is left out.
    draws : int, optional
        A bootstrap's resamples, 9,999 by default. The other methods draw nothing.
    rng : int or Generator, optional
        Without it, the resamples are the same on every run.

    Returns
    -------
    MeanTest
        Its `statistic`, `df` and `pvalue`, and its `confidence_region`.

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> test = bf.mean_test([9, 10, 11], [10.3, 11.3, 12.3])  # for one variable, Welch's test
    >>> round(test.df, 1), round(test.pvalue, 3)
    (4.0, 0.187)
    """
    check.as_choice(method, "method", TEST_NAMES)
    samples = as_groups((x1, x2), nan_policy)
    first, second = (sample.summary for sample in samples)
    require_test_rows(method, first.n, second.n, first.dim)
    if method == "hotelling":
        pooled = (first.n - 1) * first.cov + (second.n - 1) * second.cov
        require_independent(pooled, first.names, "both groups")
    else:
        for summary, label in zip((first, second), GROUP_LABELS, strict=True):
            require_independent(summary.cov, summary.names, label)
    if method != "nel-van-der-merwe" and (rule, order) != ("g", 1):
        raise ValueError(f'rule and order belong to "nel-van-der-merwe", not to {method!r}')
    null = as_null(delta0, first)
    return mean_tests(samples, [method], null, rule, order, draws=draws, rng=rng)[method]


def as_null(delta0: ArrayLike | None, summary: Summary) -> Array:
    """The difference to test, in the order of the summary's variables."""
    if delta0 is None:
        return np.zeros(summary.dim)
    return check.as_vector(delta0, "delta0", summary.dim, summary.names)


def mean_tests(
    groups: Sequence[Group | Summary],
    methods: Iterable[str],
    null: Array,
    rule: str = "g",
    order: int = 1,
    *,
    draws: int | None = None,
    rng: Seed = None,
) -> dict[str, MeanTest]:
    """Several tests of groups that have been checked, all from one canonical form.

    "bootstrap" refuses summaries, and "bartlett" groups too small for its correction.
    """
    samples = [Group(group) if isinstance(group, Summary) else group for group in groups]
    first, second = (sample.summary for sample in samples)
    count = resample_count(draws)
    difference = first.mean - second.mean
    means = np.array([first.cov / first.n, second.cov / second.n])
    form = canonical_form(means[0], means[1])
    z = form.whiten(difference - null)
    if not np.abs(z).max() < 1e150:
        raise ValueError("delta0 is too many standard errors away to square; check its units")
    problem = Problems(form.roots1, form.roots2, z, first.n, second.n, partial(np.array, means))

    dfs = np.array([first.n, second.n]) - 1.0
    rules = {
        "nel-van-der-merwe": (rule, order),
        "nel-van-der-merwe-h": ("h", first.dim * (first.dim + 1) // 2),
    }

    def run(method: str) -> MeanTest:
        observed, approximation = float(statistic(method, problem)), None
        law: Law
        if method in BOOTSTRAPS:
            law = _bootstrap_law(method, samples, form, count, rng)
            outcome = law.outcome(observed) | {"singular_draws": law.singular}
        elif method == "gamage":
            law = PosteriorRadius(problem)
            outcome = law.outcome(observed)
        elif method in rules:
            approximation = approximate_sum(means, dfs, *rules[method])
            law = hotelling_law(first.dim, approximation.df)
            outcome = {"pvalue": float(law.sf(observed))}
        else:
            law = _formula_law(method, problem)
            outcome = {"pvalue": float(law.sf(observed))}
        return MeanTest(
            method=method,
            statistic=observed,
            df=float(law.df),
            difference=difference,
            delta0=null,
            names=first.names,
            approximation=approximation,
            _form=form,
            _problem=problem,
            _law=law,
            **outcome,
        )

    return {method: run(method) for method in methods}


def _formula_law(method: str, problem: Problems) -> Law:
    if method == "bartlett" and (c := sum(problem.traces()) / problem.dim) >= 1:
        raise ValueError(
            f"'bartlett' multiplies T² by 1 − c, and with so few rows c = {c:.3g}, which leaves no "
            f"test; use 'modified-bartlett', or at least {problem.dim + 3} rows a group"
        )
    return FORMULAS[method](problem)


def _bootstrap_law(
    method: str, samples: Sequence[Group], form: Canonical, draws: int, rng: Seed
) -> Sampled:
    generator = check.as_generator(0 if rng is None else rng)
    if method == "parametric-bootstrap":
        roots, sizes = (form.roots1[None], form.roots2[None]), [s.summary.n for s in samples]
        return Sampled(normal_bootstrap(roots, sizes, draws, generator)[0])
    residuals = []
    for (_, rows, _), label in zip(samples, GROUP_LABELS, strict=True):
        if rows is None:
            raise ValueError(
                f"'bootstrap' resamples rows, and {label} is only a summary; give its rows, or "
                "use 'parametric-bootstrap', which assumes that they are normal"
            )
        shifted = rows - rows[0]
        residuals.append((shifted - shifted.mean(axis=0))[None])
    return Sampled(row_bootstrap(residuals, form.inverse[None], draws, generator)[0])


def require_test_rows(method: str, n1: int, n2: int, dim: int) -> None:
    """With more than k rows a group, every test's degrees of freedom are positive."""
    if method == "hotelling":
        check.require_rows(n1 + n2, dim, dim + 2, "group 1 with group 2", "Hotelling's test")
        return
    purpose = repr(method)
    if method not in ("chi2", "bartlett", "modified-bartlett", *BOOTSTRAPS):
        purpose += ", whose degrees of freedom may otherwise not be positive,"
    for n, label in zip((n1, n2), GROUP_LABELS, strict=True):
        check.require_rows(n, dim, dim + 1, label, purpose)
