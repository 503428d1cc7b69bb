"""Highest posterior density regions."""

import numpy as np

from .._core import Array, Seed, Values, check, record
from ..distribution import BehrensFisher, Nodes, standard_form
from ..inference import Region
from ._geometry import is_convex, support
from ._methods import best_rule, choose_rule, oriented
from ._rule import too_heavy


@record
class HPDRegion(Region):
    """The points where the density of `distribution` is at least `threshold`.

    `mass_error` is the error in the mass that the region holds, and `log_threshold_error` the
    error in its level: standard errors for the sampled methods, error estimates for quadrature.
    """

    distribution: BehrensFisher
    method: str
    log_threshold: float
    log_threshold_error: float
    mass_error: float
    _drop: float

    @property
    def threshold(self) -> float:
        """The density on the boundary."""
        with np.errstate(over="ignore"):
            return float(np.exp(self.log_threshold))

    @property
    def _nodes(self) -> Nodes:
        return standard_form(self.distribution).mixture.nodes(self._drop)

    def _holds(self, points: Array) -> Values:
        return standard_form(self.distribution).drops(points) <= self._drop

    def _radius(self, directions: Array) -> Array:
        return np.sqrt(self._nodes.crossings(directions**2, self._drop)[0])

    def _support(self, slopes: Array) -> Array:
        if standard_form(self.distribution).mixture.is_spherical:
            return self._radius(slopes)
        return np.array([support(self._nodes, self._drop, slope) for slope in slopes])

    def _log_size(self) -> tuple[float, float]:
        rule = best_rule(oriented(self.distribution))
        return rule.log_volume(self._drop)

    def _convex(self) -> bool:
        return standard_form(self.distribution).mixture.is_spherical or is_convex(
            self._nodes, self._drop
        )

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        return "highest posterior density region", [
            ("method", self.method),
            ("log threshold", self.log_threshold),
            ("mass error", f"{self.mass_error:.2g}"),
        ]


def hpd_region(
    dist: BehrensFisher,
    prob: float = 0.95,
    *,
    method: str = "auto",
    draws: int | None = None,
    rng: Seed = None,
) -> HPDRegion:
    """The smallest region that holds mass `prob`.

    Methods:

    - "quadrature": right to 1e-8, for k ≤ 2 and for proportional shapes in any k.
    - "qmc": right to 2e-4 in any k. `draws` fixes the number of points instead. Without `rng`
      the points are the same on every run.
    - "monte-carlo": the density quantile of `draws` random draws (10,000 by default).
    - "auto": quadrature where it applies, and otherwise qmc.
    """
    prob = check.as_probability(prob)
    mixture, form = oriented(dist), standard_form(dist).form
    method, rule = choose_rule(mixture, method, draws, rng)
    drop, mass_error, drop_error = rule.contour(prob)
    if not (drop > 1e-12 and mixture.reaches(drop)):
        raise too_heavy(prob)
    return HPDRegion(
        prob=prob,
        center=dist.loc,
        names=dist.names,
        distribution=dist,
        method=method,
        log_threshold=mixture.log_peak - form.log_det - drop,
        log_threshold_error=float(drop_error),
        mass_error=mass_error,
        _form=form,
        _drop=drop,
    )
