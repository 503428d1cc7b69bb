"""Tests as they were saved. Formulas give back their laws, but a bootstrap's draws are gone."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

from .._core import Array, Stored
from ..inference import Summary
from ._bootstrap import BOOTSTRAPS
from ._box import BoxM, box_test
from ._formulas import Law
from ._mean_test import MeanTest, mean_tests
from ._one_way import OneWayTest, one_way_tests


class _SavedDraws(NamedTuple):
    """What is left of a bootstrap's law: some pairs of a level and its critical value."""

    critical_values: Sequence[Array] = ()

    def isf(self, alpha: float) -> float:
        for level, value in self.critical_values:
            if math.isclose(level, alpha):
                return float(value)
        raise ValueError(
            "a saved result does not keep a bootstrap's draws; run the test again for this "
            "critical value or region"
        )


def restore_mean_test(
    saved: Stored, method: str, summaries: Sequence[Summary], null: Array
) -> MeanTest:
    formula = "chi2" if method in BOOTSTRAPS else method
    test = mean_tests(summaries, [formula], null)[formula]
    if method in BOOTSTRAPS:
        singular = saved["singular_draws"].count()
        test = replace(test, method=method, singular_draws=singular, _law=cast(Law, _SavedDraws()))
    return replace(test, df=saved["df"].number(null=math.nan), **_numbers(saved, method))


def restore_one_way_test(saved: Stored, method: str, summaries: Sequence[Summary]) -> OneWayTest:
    numbers = _numbers(saved, method)
    if method in BOOTSTRAPS:
        known = [row.array(2, null=math.inf) for row in saved.get("critical_values", []).each()]
        return OneWayTest(method=method, df=None, _law=cast(Law, _SavedDraws(known)), **numbers)
    test = one_way_tests(summaries, [method])[method]
    if not isinstance(test.df, tuple):
        return replace(test, df=saved["df"].count(1), **numbers)
    return replace(test, df=_df(saved["df"]), f_statistic=saved["f_statistic"].number(), **numbers)


def restore_box(saved: Stored, summaries: Sequence[Summary]) -> BoxM:
    box = replace(
        box_test(summaries),
        m=saved["m"].number(),
        statistic=saved["statistic"].number(),
        df=saved["df"].count(1),
        pvalue=_pvalue(saved["pvalue"]),
        f_statistic=saved["f_statistic"].number(null=math.inf),
        f_df=_df(saved["f_df"]),
        f_pvalue=_pvalue(saved["f_pvalue"]),
    )
    if "exact_pvalue" in saved:  # without it, it follows from M
        vars(box)["exact_pvalue"] = saved["exact_pvalue"].share()
    return box


def _numbers(saved: Stored, method: str) -> dict[str, Any]:
    error = saved.get("pvalue_error", None)
    return {
        "statistic": saved["statistic"].number(null=math.inf),
        "pvalue": _pvalue(saved["pvalue"]),
        "pvalue_error": error.number() if error else None,
        "draws": saved["draws"].count(1) if method in BOOTSTRAPS else None,
    }


def _pvalue(saved: Stored) -> float:
    return saved.share() if saved else math.nan


def _df(saved: Stored) -> tuple[int, float]:
    numerator, denominator = saved.each(2)
    return numerator.count(1), denominator.number(null=math.inf)
