"""Tests that several groups share one mean, or that a contrast of their means is zero."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated

import numpy as np

from .._core import Array, Frozen, Seed, Stored, check, record, schema
from .._report import Section
from ..inference import Summary
from ._bootstrap import Sampled, resample_count
from ._formulas import ONE_WAY_LAWS, Law, ScaledF
from ._weighted_means import WeightedMeans, null_problems, null_statistics, weighted_means

ONE_WAY_TESTS = (*ONE_WAY_LAWS, "parametric-bootstrap")


def read_df(saved: Stored, sizes: schema.Sizes) -> tuple[int, float] | int:
    """The saved df of a χ² law, or the pair of an F law."""
    if not isinstance(saved.value, list):
        return int(schema.count(1)(saved, sizes))
    numerator, denominator = saved.each(2)
    return schema.count(1)(numerator, sizes), schema.numbers(null=math.inf)(denominator, sizes)


@record
class OneWayTest(Frozen):
    """A test that all groups have the same mean, or that a contrast of the means is zero.

    `statistic` is T = d′V⁻¹d, for the q contrasts d: (groups − 1)·k for equal means. Zhang's and
    Johansen's tests refer `f_statistic`, a multiple of T, to an F law, and `df` is its pair
    (q, denominator). For "james" and "chi2" `df` is q. The bootstrap has none, and alone has
    `draws` and a `pvalue_error`, its standard error.
    """

    method: str
    statistic: Annotated[float, schema.numbers(null=math.inf)]
    df: Annotated[tuple[int, float] | int | None, schema.optional(read_df)]
    pvalue: Annotated[float, schema.shares(null=math.nan)]
    pvalue_error: Annotated[float | None, schema.optional(schema.numbers())] = None
    f_statistic: Annotated[float | None, schema.optional(schema.numbers())] = None
    draws: Annotated[int | None, schema.optional(schema.count(1))] = None
    _law: Law

    def critical_value(self, alpha: float = 0.05) -> float:
        """The T above which the test rejects at level `alpha`."""
        return float(self._law.isf(check.as_probability(alpha, "alpha")))

    def _sections(self) -> Sequence[Section]:
        rows = [
            ("statistic (T)", self.statistic),
            ("F", self.f_statistic),
            ("df", self.df),
            ("p-value", self.pvalue),
            ("its error", self.pvalue_error),
            ("draws", self.draws),
        ]
        shown = [row for row in rows if row[1] is not None]
        return [Section(f"Test of the groups' means ({self.method})", shown)]


def one_way_tests(
    summaries: Sequence[Summary],
    methods: Iterable[str],
    weights: Array | None = None,
    *,
    draws: int | None = None,
    rng: Seed = None,
) -> dict[str, OneWayTest]:
    """Several tests of two or more groups whose variables are aligned and of full rank.

    The hypothesis is that `weights`, (rows, groups), times the means is zero; without them, that
    the means are equal.

    "zhang" raises a ValueError where its df is not positive, which takes a group of only k + 1
    rows. The bootstrap's draws are the same on every run unless `rng` is given.
    """
    names = [check.as_choice(method, "one-way test", ONE_WAY_TESTS) for method in methods]
    count = resample_count(draws)
    problem = weighted_means(summaries, weights)
    return {
        name: _by_formula(name, problem) if name in ONE_WAY_LAWS else _sampled(problem, count, rng)
        for name in names
    }


def zhang_size(summaries: Sequence[Summary], weights: Array, alpha: float, draws: int) -> float:
    """How often Zhang's test rejects a true hypothesis, at these sizes and covariances."""
    stacks = null_problems(weighted_means(summaries, weights), draws, np.random.default_rng(0))
    with np.errstate(all="ignore"):  # where it has no df, it does not reject
        pvalues = [ONE_WAY_LAWS["zhang"](stack).sf(stack.statistic) for stack in stacks]
    return float(np.mean(np.concatenate(pvalues) < alpha))


def _by_formula(method: str, problem: WeightedMeans) -> OneWayTest:
    law, observed = ONE_WAY_LAWS[method](problem), problem.statistic
    df: tuple[int, float] | int = problem.dim
    f_statistic = None
    if isinstance(law, ScaledF):
        df, f_statistic = (problem.dim, float(law.denominator)), float(observed / law.scale)
        if law.denominator <= 0:
            raise ValueError(
                f"{method!r} has no F law for so many groups with so few rows: its denominator df "
                f"is {law.denominator:.3g}; use 'parametric-bootstrap', or at least "
                f"{problem.blocks.shape[1] + 2} rows a group"
            )
    return OneWayTest(
        method=method,
        statistic=observed,
        df=df,
        pvalue=float(law.sf(observed)),
        f_statistic=f_statistic,
        _law=law,
    )


def _sampled(problem: WeightedMeans, draws: int, rng: Seed) -> OneWayTest:
    law = Sampled(null_statistics(problem, draws, check.as_generator(0 if rng is None else rng)))
    outcome = law.outcome(problem.statistic)
    return OneWayTest(
        method="parametric-bootstrap", statistic=problem.statistic, df=None, _law=law, **outcome
    )
