"""Checking the user's choices, and running the analysis of groups that are already read."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Seed, check
from .._report import listing
from ..classical import BOOTSTRAPS, as_null
from ..inference import Prior, Summary, as_prior
from ..reading import Dataset, find
from ._analysis import MAX_GROUPS, Analysis
from ._comparison import Comparison
from ._contrast import Contrast, FactorComparison
from ._designs._factors import as_layout, effects_of
from ._designs._hypothesis import as_hypothesis
from ._findings._equivalence import as_margin
from ._findings._one_way import BOOTSTRAP, MENU, ONE_WAY
from ._findings._tests import menu_of
from ._group_comparison import GroupComparison
from ._models._fit import Fit, fit
from ._settings import DEFAULT_PRIOR, Settings


def compare_dataset(given: Dataset, tested: ArrayLike | None, **choices: Any) -> Comparison:
    """Two groups or paired rows against a difference, or one group against a known mean."""
    fitted, prior, settings = _prepared(given, **choices)
    first = fitted.summaries[0]
    point = _as_known_mean(tested, first) if len(given.groups) == 1 else as_null(tested, first)
    analysis = Analysis(fitted, prior, settings, point.copy())
    analysis.require_posteriors()
    (estimand,) = analysis.estimands
    resampled = bool(menu_of(estimand).choose(settings.tests).keys() & BOOTSTRAPS)
    # With a bootstrap, the draws are the region's too only if its method is named.
    points = None if settings.method == "auto" and resampled else settings.draws
    if len(estimand.positions) == 1 and not estimand.is_sampled:
        _require_one_mean_choices(settings, resampled)
    if settings.matched and (settings.method, points) != ("auto", None):
        raise ValueError(
            "a matched region is calibrated for the Jeffreys prior and the default method only"
        )
    analysis.settings = estimand.settings = replace(settings, points=points)
    result = Comparison(estimand)
    result._compute()
    return result


def compare_several(given: Dataset, control: Any, **choices: Any) -> GroupComparison:
    """Every pair of independent groups, or each of them with a control."""
    _require_family(given, 2)
    position = None if control is None else find(str(control), given.groups, "group", "the input")
    analysis = _of_several(given, choices, control=position)
    for pair in analysis.estimands:
        pair.settings = replace(analysis.settings, tests=None, tests_named=False, draws=None)
    result = GroupComparison(analysis)
    result._compute()
    return result


def compare_weighted(given: Dataset, weights: Any, within: Any, **choices: Any) -> Contrast:
    """Any weights over independent groups, and over the variables."""
    _require_family(given, 1)
    hypothesis = as_hypothesis(weights, within, given.groups, _measured(given))
    return Contrast(_of_several(given, choices, hypotheses=[hypothesis]).estimands[0])


def compare_crossed(given: Dataset, repeated: bool, trend: Any, **choices: Any) -> FactorComparison:
    """The effects of the factors whose cells are the groups."""
    _require_family(given, 1)
    layout = as_layout(given, _measured(given), repeated, trend)
    effects = effects_of(layout, _measured(given), len(given.groups))
    return FactorComparison(_of_several(given, choices, hypotheses=effects, layout=layout))


def _of_several(given: Dataset, choices: dict[str, Any], **contrasts: Any) -> Analysis:
    """The analysis of any number of groups. `contrasts` are keywords of `Analysis`."""
    choices["rng"] = _as_seed(choices["rng"])
    fitted, prior, settings = _prepared(given, **choices)
    analysis = Analysis(fitted, prior, settings, np.zeros(len(_measured(given))), **contrasts)
    analysis.require_posteriors()
    if BOOTSTRAP not in MENU.choose(settings.tests) and settings.draws is not None:
        raise ValueError(f"with several groups, draws is for {BOOTSTRAP!r}; add that to the tests")
    if settings.draws is not None:
        check.as_count(settings.draws, "draws")
    if analysis.hypotheses and settings.tests_named:
        # A hypothesis' findings wait until they are asked for, but a test may have to be refused.
        for each in analysis.estimands:
            ONE_WAY.of(each)
    return analysis


def _measured(given: Dataset) -> tuple[str, ...]:
    return given.variables[: len(given.variables) - len(given.covariates)]


def _prepared(
    given: Dataset, *, prob: float, margin: Any = None, matched: Any = False, **choices: Any
) -> tuple[Fit, Prior, Settings]:
    """The other `choices` are fields of `Settings`."""
    settings = Settings(
        check.as_probability(prob),
        prior_named=choices["prior"] is not DEFAULT_PRIOR,
        tests_named=choices["tests"] is not None,
        matched=bool(matched),
        **choices,
    )
    fitted = fit(given, settings)
    first, count = fitted.summaries[0], len(fitted.summaries)
    if margin is not None:
        settings = replace(settings, margin=as_margin(margin, first))
    chosen = as_prior(settings.prior, count, first.dim, first.names)
    if matched and count > 1 and (chosen.label != "jeffreys" or not chosen.is_exact):
        raise ValueError("a matched region is calibrated for the Jeffreys prior only")
    if fitted.adjustment and (chosen.rows.any() or not chosen.each):
        raise ValueError(
            f"the prior {chosen.label} says nothing of slopes; with covariates, use 'jeffreys', "
            "'geisser-cornfield' or a power prior"
        )
    if fitted.sampling and (matched or settings.tests):
        what, flag = ("matched regions", "--matched") if matched else ("classical tests", "--tests")
        raise ValueError(
            f"{what} need complete, normal rows; leave out {flag}, or else --robust and "
            "--incomplete model"
        )
    return fitted, chosen, settings


def _as_known_mean(mean0: Any, summary: Summary) -> Array:
    """A lone zero serves for every variable, as it does in any units."""
    if mean0 is None:
        raise ValueError("mean0 must be the known mean, one number a variable; got None")
    values = check.as_finite(mean0, "mean0")
    if values.size == 1 and not values.any():
        return np.zeros(summary.dim)
    return check.as_vector(mean0, "mean0", summary.dim, summary.names)


def _as_seed(rng: Seed) -> int | None:
    """A seed that can be used again, so that a region does not depend on those before it."""
    generator = check.as_generator(rng)
    return rng if rng is None or isinstance(rng, int) else int(generator.integers(2**62))


def _require_one_mean_choices(settings: Settings, resampled: bool) -> None:
    if settings.matched:
        raise ValueError(
            "paired rows and single groups need no matched region, since the Jeffreys region "
            "already covers at exactly its stated rate; leave out --matched"
        )
    if settings.draws is not None and settings.method in ("auto", "quadrature") and not resampled:
        raise ValueError("this region is exact; draws is for the bootstrap or a sampled method")


def _require_family(data: Dataset, fewest: int) -> None:
    count = len(data.groups)
    if data.paired:
        raise ValueError("this takes independent groups; give paired rows to compare")
    if count < fewest:
        raise ValueError(
            f"there is only the group {data.groups[0]}, and two or more are needed; check --group, "
            "give one file for each group, or compare it with a known mean by --mean0"
        )
    if count > MAX_GROUPS:
        raise ValueError(
            f"there are {count} groups ({listing(data.groups, 5)}), and the limit is {MAX_GROUPS}; "
            "check --group, or choose some with --groups or --where"
        )
