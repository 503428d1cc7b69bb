"""Regions and contour probabilities of anything that has a source."""

from typing import Any, cast

from numpy.typing import ArrayLike

from .._core import Seed, check
from ..distribution import BehrensFisher, Distribution
from ._base import HPDRegion, Level, Source
from ._contour import ContourProbability
from ._exact._methods import METHODS
from ._exact._region import ExactSource
from ._sampled._calls import is_law, is_written_in
from ._sampled._inputs import chosen_labels, given_draws
from ._sampled._laws import LineLaw, MixtureLaw
from ._sampled._sources import DrawsAlone, DrawsWithDensity, foreign_law

_PACKAGE = __name__.partition(".")[0]


def hpd_region(
    dist: Any,
    prob: float = 0.95,
    *,
    log_density: Any = None,
    weights: Any = None,
    var_names: Any = None,
    method: str = "auto",
    draws: int | None = None,
    rng: Seed = None,
) -> HPDRegion:
    """The smallest region that holds mass `prob`, from a law or from draws.

    Parameters
    ----------
    dist
        A distribution, such as `posterior` gives, or any object with `logpdf` and `rvs`. Or draws:
        an array (m, k) or (chains, draws, k), a frame, or ArviZ's data. Keep a chain's draws in
        their order, and its repeats. Without `log_density`, draws may have up to four variables.
    prob
        The mass inside the region.
    log_density
        For draws, their log density up to a constant, and -inf where they cannot be. It takes
        points (m, k), or one point at a time.
    weights
        For draws, a weight for each, or the name of the column that has them.
    var_names
        The variables to use, by name or position. The default is all but a sampler's own columns.
    method
        For a Behrens–Fisher law:

        - "quadrature": right to 1e-8, for k ≤ 2 and for proportional shapes in any k.
        - "qmc": right to 2e-4 in any k.
        - "monte-carlo": the density quantile of random draws.
        - "auto": quadrature where it applies, and otherwise qmc.

        Other laws take Monte Carlo, or for k = 1 their `cdf` if they are this package's or SciPy's.
    draws
        The number of points to take from a law: by default as many as qmc needs, 10,000 for Monte
        Carlo on a Behrens–Fisher law, and 100,000 from another package's law.
    rng
        A seed or a generator. Without one, "auto" and "qmc" use the same points on every run.

    Examples
    --------
    >>> import numpy as np
    >>> import behrens_fisher_dist as bf
    >>> region = bf.hpd_region(bf.posterior([9, 10, 11, 14], [1, 2, 2.5, 3, 4, 2]), 0.95)
    >>> bool(region.contains(0)), region.intervals().round(1).tolist()
    (False, [[5.0, 12.2]])
    >>> rng = np.random.default_rng(0)
    >>> two_modes = rng.normal(size=4000) + rng.choice([-10, 10], 4000)
    >>> bf.hpd_region(two_modes).pieces().round().tolist()
    [[-12.0, -8.0], [8.0, 12.0]]
    """
    prob = check.as_probability(prob)
    source = as_source(dist, log_density, weights, var_names, method, draws, rng)
    return source.region(prob)


def contour_probability(
    dist: Any,
    point: ArrayLike,
    *,
    log_density: Any = None,
    weights: Any = None,
    var_names: Any = None,
    method: str = "auto",
    draws: int | None = None,
    rng: Seed = None,
) -> ContourProbability:
    """The mass of all points no denser than `point`, (k,).

    The point lies in the `prob` HPD region when this is at least 1 − prob. A mass too small for the
    draws to resolve `is_bound`, and has an `upper_bound`.

    Parameters
    ----------
    dist
        A law or draws, as for `hpd_region`, or a region that it gave.
    point
        The point to judge.
    log_density, weights, var_names, method, draws, rng
        As for `hpd_region`.

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> dist = bf.BehrensFisher(0, 1, 1, df1=1, df2=1)  # a Cauchy law of scale 2
    >>> round(bf.contour_probability(dist, 2).value, 6)
    0.5
    """
    if isinstance(dist, HPDRegion):
        _refuse("a region", log_density=log_density, weights=weights, var_names=var_names)
        return dist.contour_probability(point)
    source = as_source(dist, log_density, weights, var_names, method, draws, rng)
    return source.contour_probability(check.as_vector(point, "point", source.dim, source.names))


def restored_region(dist: Distribution, log_volume: float | None = None, **level: Any) -> HPDRegion:
    """A law's region from the saved fields of its `Level`; a ValueError if that is no contour."""
    return as_source(dist).region_at(Level(**level), log_volume)


def as_source(
    dist: Any,
    log_density: Any = None,
    weights: Any = None,
    var_names: Any = None,
    method: str = "auto",
    draws: int | None = None,
    rng: Seed = None,
) -> Source:
    """The source for the arguments of `hpd_region`. A source is its own."""
    if isinstance(dist, Source):
        return dist
    check.as_choice(method, "method", METHODS)
    if draws is not None:
        draws = check.as_count(draws, "draws", 2)
    if not is_law(dist):
        given = given_draws(dist, weights, var_names)
        _require_sampled(method, "draws")
        _refuse("draws, which are all used", draws=draws)
        if log_density is None:
            return DrawsAlone(given)
        if not callable(log_density):
            raise ValueError(
                "log_density must be a function, because its values at the draws do not say which "
                f"other points are inside; got {type(log_density).__name__}. Pass the function, or "
                "leave it out"
            )
        return DrawsWithDensity(given, log_density, "log_density")

    _refuse("a law, which has its own density", log_density=log_density, weights=weights)
    source = _law_source(dist, method, draws, rng)
    if var_names is None:
        return source
    labels = list(check.variable_labels(source.names, source.dim))
    return source.marginal([labels.index(label) for label in chosen_labels(labels, var_names)])


def _law_source(dist: Any, method: str, draws: int | None, rng: Seed) -> Source:
    ours = isinstance(dist, Distribution) and is_written_in(dist, "logpdf", _PACKAGE)
    if ours:
        dist = dist.simplest()
        if isinstance(dist, BehrensFisher):
            return ExactSource(dist, method, draws, rng)
        has_cdf = dist.dim == 1
    else:
        has_cdf = all(is_written_in(dist, name, "scipy") for name in ("logpdf", "cdf", "sf", "ppf"))
    if has_cdf and (method == "quadrature" or (method == "auto" and draws is None)):
        return LineLaw(dist, ours)
    _require_sampled(method, f"this {type(dist).__name__}")
    if ours:
        return MixtureLaw(dist, draws, rng)
    drawn_by = None
    if isinstance(dist, Distribution) and is_written_in(dist, "rvs", _PACKAGE):
        # A subclass changed the density alone, so its draws are still its parent's.
        parent = next(c for c in type(dist).__mro__ if is_written_in(c, "logpdf", _PACKAGE))
        drawn_by = cast(Any, parent).logpdf.__get__(dist)
    return foreign_law(dist, draws, rng, drawn_by)


def _require_sampled(method: str, what: str) -> None:
    if method not in ("auto", "monte-carlo"):
        raise ValueError(f'method="{method}" is not available for {what}; use "auto"')


def _refuse(what: str, **arguments: Any) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise ValueError(f"{name} does not go with {what}; leave it out")
