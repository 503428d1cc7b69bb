"""Choosing how a contour is measured."""

from typing import Any

import numpy as np

from .._core import Seed, check
from ..distribution import Mixture, standard_form
from ._monte_carlo import MonteCarloRule
from ._plane import PlaneRule
from ._rule import Rule
from ._sobol import SobolRule
from ._sphere import SphereRule

METHODS = ("auto", "quadrature", "qmc", "monte-carlo")


def oriented(dist: Any) -> Mixture:
    """The distribution's mixture with its groups and axes in a standard order.

    Masses and volumes do not depend on that order, so fixing it gives the same sampled estimate
    when the groups are swapped or the variables are transformed.
    """
    own = standard_form(dist).mixture
    if (own.df1, own.roots1.sum()) <= (own.df2, own.roots2.sum()):
        return own
    return own.swapped()


def best_rule(
    mixture: Mixture, seed: int = 0, draws: int | None = None
) -> SphereRule | PlaneRule | SobolRule:
    if mixture.is_spherical:
        return SphereRule(mixture)
    return PlaneRule(mixture) if mixture.dim == 2 else SobolRule(mixture, seed, draws)


def choose_rule(mixture: Mixture, method: str, draws: int | None, rng: Seed) -> tuple[str, Rule]:
    """The method that "auto" stands for, and its rule."""
    check.as_choice(method, "method", METHODS)
    if draws is not None:
        draws = check.as_count(draws, "draws", 2)
    if method == "monte-carlo":
        return method, MonteCarloRule(mixture, check.as_generator(rng), draws)
    seed = 0 if rng is None else int(check.as_generator(rng).integers(np.iinfo(np.int64).max))
    rule = SobolRule(mixture, seed, draws) if method == "qmc" else best_rule(mixture, seed, draws)
    if not isinstance(rule, SobolRule):
        return "quadrature", rule
    if method == "quadrature":
        raise ValueError(
            f'method="quadrature" needs k ≤ 2 or proportional shapes, and here k = {mixture.dim}; '
            'use "qmc" or "auto"'
        )
    return "qmc", rule
