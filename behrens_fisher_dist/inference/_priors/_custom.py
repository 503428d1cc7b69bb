"""A prior of the user's own, from its log density."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import numpy as np

from ..._core import Array, Frozen, Seed, check
from ..._report import Section
from ...distribution import NormalMixture
from .._groups import require_full_rank
from .._importance._posterior import sampled_posterior
from .._summary import Summary
from .._user_function import call_on_stacks
from ._base import Prior


class CustomPrior(Frozen, Prior):
    """Any prior for two groups that is flat in their means.

    Its posterior is a `NormalMixture`, found by importance sampling of the covariances.

    Parameters
    ----------
    log_density
        `log_density(cov1, cov2, n1, n2)` takes stacks of the groups' covariances, (m, k, k), and
        their sizes, and gives (m,). It is the log of the prior's density, up to a constant, against
        Lebesgue measure on the covariances' distinct elements: for k = 1, on the variances and not
        the standard deviations. It may be improper, and is -inf where the density is zero.
    name
        What reports and tables call it.

    Examples
    --------
    >>> import numpy as np
    >>> from behrens_fisher_dist.inference import CustomPrior, posterior
    >>> def half_cauchy_sds(cov1, cov2, n1, n2):
    ...     variances = np.array([cov1[:, 0, 0], cov2[:, 0, 0]])
    ...     return -(np.log1p(variances) + np.log(variances) / 2).sum(axis=0)
    >>> prior = CustomPrior(half_cauchy_sds, name="half-Cauchy")
    >>> dist = posterior([9, 10, 11, 14, 12], [1, 2, 4, 3, 3], prior)
    >>> [round(end) for end in dist.interval(0.95)]
    [6, 11]
    """

    log_density: Callable[[Array, Array, int, int], Any]
    name: str
    is_exact = False

    def __init__(self, log_density: Callable[[Array, Array, int, int], Any], *, name: str) -> None:
        if not callable(log_density):
            raise ValueError(
                f"log_density must be a function of (cov1, cov2, n1, n2); got {log_density!r}"
            )
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"name must be some text, for reports to call it by; got {name!r}")
        self._set(log_density=log_density, name=name, label=name, rows=np.zeros(2))

    def _sections(self) -> Sequence[Section]:
        return [Section("Custom prior", [("name", self.name)])]

    @property
    def saved(self) -> list[dict[str, str]]:
        return [{"custom": self.name}]

    def require(self, position: int, summary: Summary, label: str) -> None:
        require_full_rank(summary, label, "a custom prior")

    def _posterior(self, groups: Sequence[Summary], draws: int | None, rng: Seed) -> NormalMixture:
        first, second = groups
        draws = None if draws is None else check.as_count(draws, "draws")
        generator = check.as_generator(0 if rng is None else rng)
        log_prior = log_prior_at(self, first.n, second.n)
        return sampled_posterior(log_prior, self.name, first, second, draws, generator)

    def words(self, groups: Sequence[str], dim: int) -> str:
        return (
            f"a custom prior on the covariances ({self.name}), flat in the means, with the "
            "covariances drawn by importance sampling"
        )


def log_prior_at(prior: CustomPrior, n1: int, n2: int) -> Callable[[Array, Array], Array]:
    """Its log density for these sizes, as a function of two stacks, with every answer checked."""
    described = f"the log_density of the prior {prior.name!r}"

    def log_prior(cov1: Array, cov2: Array) -> Array:
        stacks = {"cov1": cov1, "cov2": cov2}
        return call_on_stacks(prior.log_density, described, stacks, n1, n2, (-np.inf, 1e300))

    return log_prior


def without_function(name: str) -> CustomPrior:
    """The prior of a saved result, which holds no code."""
    return CustomPrior(functools.partial(_not_saved, name), name=name)


def _not_saved(name: str, *_: object) -> NoReturn:
    raise ValueError(f"a saved result holds no code; make the CustomPrior {name!r} again")
