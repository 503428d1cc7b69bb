"""Choosing how a contour is measured."""

from typing import Any

import numpy as np

from ..._core import Seed, check
from ...distribution import Mixture, standard_form
from .._integrator import Integrator
from .._monte_carlo import MonteCarloIntegrator
from ._plane import PlaneIntegrator
from ._sobol import SobolIntegrator
from ._sphere import SphereIntegrator

METHODS = ("auto", "quadrature", "qmc", "monte-carlo")


def oriented(dist: Any) -> Mixture:
    """The distribution's mixture with its groups and axes in a standard order.

    Masses and volumes do not depend on that order, so fixing it gives the same sampled estimate
    when the groups are swapped or the variables are transformed.
    """
    mixture = standard_form(dist).mixture
    if (mixture.df1, mixture.roots1.sum()) <= (mixture.df2, mixture.roots2.sum()):
        return mixture
    return mixture.swapped


def best_integrator(
    mixture: Mixture, seed: int = 0, draws: int | None = None
) -> SphereIntegrator | PlaneIntegrator | SobolIntegrator:
    """Quadrature where it applies, and otherwise Sobol points."""
    if mixture.is_spherical:
        return SphereIntegrator(mixture)
    if mixture.dim == 2:
        return PlaneIntegrator(mixture)
    return SobolIntegrator(mixture, seed, draws)


def choose_integrator(mixture: Mixture, method: str, draws: int | None, rng: Seed) -> Integrator:
    """The integrator that a user's `method` asks for."""
    check.as_choice(method, "method", METHODS)
    if draws is not None:
        draws = check.as_count(draws, "draws", 2)
    if method == "monte-carlo":
        return MonteCarloIntegrator(mixture, check.as_generator(rng), draws)
    seed = 0 if rng is None else int(check.as_generator(rng).integers(np.iinfo(np.int64).max))
    if method == "qmc":
        return SobolIntegrator(mixture, seed, draws)
    integrator = best_integrator(mixture, seed, draws)
    if method not in ("auto", integrator.method):
        raise ValueError(
            f'method="quadrature" needs k ≤ 2 or proportional shapes, and here k = {mixture.dim}; '
            'use "qmc" or "auto"'
        )
    return integrator
