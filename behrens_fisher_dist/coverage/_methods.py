"""The regions that a study judges. Each scores a whole sample of replicates at once."""

import dataclasses
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from ..classical._formulas import DIRECTIONAL, LAWS, Problems, pooled_variances, pvalues
from ..inference._posterior import proportional_scale
from ..inference._priors import GroupPrior, PowerPrior, power_scale, update
from ..inference._region import log_ball_volume
from ._linear import canonical_forms
from ._posteriors import Posteriors, Scores
from ._sample import Sample


class Demand(NamedTuple):
    """What the scores are for: the levels α = 1 − prob, and the size of the whole study."""

    alphas: Array
    replicates: int
    draws: int | None = None  # a replicate, for nested Monte Carlo


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """`identity` holds all that tells this method from another, for checkpoints."""

    label: str
    identity: Any

    @abstractmethod
    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        """Each replicate's p-value for a difference that lies `point` from the true one."""

    @abstractmethod
    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        """An unbiased estimate of each region's volume, (m, levels), over exp(`log_unit`)."""

    def prepare(self, sample: Sample, demand: Demand) -> None:
        """Build, on a token sample, whatever all chunks share, so that threads need not."""
        self.scores(sample, np.zeros(sample.truth.dim), demand)


@dataclass(frozen=True, eq=False)
class Test(Method):
    """A classical confidence region."""

    name: str

    def problems(self, sample: Sample, point: Array) -> Problems:
        forms, truth = sample.forms, sample.truth
        z = forms.whiten(sample.error - point)
        return Problems(forms.roots1, forms.roots2, z, truth.n1, truth.n2, sample.user_covariances)

    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        found = pvalues(self.name, self.problems(sample, point))
        return Scores(found, found)

    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        problems, dim = self.problems(sample, np.zeros(sample.truth.dim)), sample.truth.dim
        logs = sample.forms.log_det + log_ball_volume(dim)
        if self.name == "hotelling":
            logs += np.log(pooled_variances(problems)).sum(axis=1) / 2
        if self.name in DIRECTIONAL:
            # The volume is the mean over directions of a ball's, so one direction will do.
            directions = sample.stream(3).standard_normal(problems.z.shape)
            problems = dataclasses.replace(problems, z=directions)
        law = LAWS[self.name](problems)
        logs = np.column_stack([logs + dim / 2 * np.log(law.isf(a)) for a in demand.alphas])
        return np.asarray(np.exp(logs - log_unit))


@dataclass(frozen=True, eq=False)
class Credible(Method):
    """An HPD region."""

    df1: float
    df2: float

    @abstractmethod
    def posteriors(self, sample: Sample, point: Array) -> tuple[Posteriors, Array]:
        """Each replicate's posterior, and the point in its canonical coordinates."""

    def judge(self, sample: Sample, posteriors: Posteriors, z: Array, demand: Demand) -> Scores:
        if demand.draws:
            return posteriors.outside_by_sampling(z, demand.draws, sample.stream(2))
        return posteriors.outside(z, demand.alphas, demand.replicates, sample.stream(2))

    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        return self.judge(sample, *self.posteriors(sample, point), demand)

    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        # A region's volume is the posterior mean of 1/f inside it, so one draw will do.
        posteriors, _ = self.posteriors(sample, np.zeros(sample.truth.dim))
        z = posteriors.draw(sample.stream(3))
        inside = self.judge(sample, posteriors, z, demand).sharp[:, None] >= demand.alphas
        return np.exp(np.where(inside, -posteriors.log_density(z)[:, None] - log_unit, -math.inf))


@dataclass(frozen=True, eq=False)
class UnderPriors(Credible):
    """The HPD region under one prior a group, given in the truth's canonical coordinates."""

    priors: tuple[GroupPrior, GroupPrior]

    def posteriors(self, sample: Sample, point: Array) -> tuple[Posteriors, Array]:
        truth = sample.truth
        groups = list(zip(self.priors, (truth.n1, truth.n2), (self.df1, self.df2), strict=True))
        if all(isinstance(prior, PowerPrior) for prior in self.priors):
            # These only rescale each covariance, so one decomposition serves them all.
            scales = (power_scale(n, df) for _, n, df in groups)
            forms, z = sample.forms.rescaled(sample.forms.whiten(sample.error - point), *scales)
        else:
            (loc1, shape1), (loc2, shape2) = (
                update(prior, mean, n * cov, n, df)
                for (prior, n, df), mean, cov in zip(
                    groups, sample.means(), sample.covariances, strict=True
                )
            )
            forms = canonical_forms(shape1, shape2)
            z = forms.whiten(loc1 - loc2 - truth.form.whiten(truth.difference) - point)
        spherical = truth.dim == 1
        return Posteriors(
            forms.roots1, forms.roots2, forms.log_det, self.df1, self.df2, spherical
        ), z


@dataclass(frozen=True, eq=False)
class Proportional(Credible):
    """The proportional model. Its known shape is `whitening`⁻¹ times its own transpose."""

    whitening: Array

    def posteriors(self, sample: Sample, point: Array) -> tuple[Posteriors, Array]:
        dim = sample.truth.dim
        scales = proportional_scale(sample.covariances, self.whitening.T @ self.whitening)
        total = scales.sum(axis=0)
        roots1, roots2 = np.repeat((scales / total)[..., None], dim, axis=2)
        z = np.einsum("ij,mj->mi", self.whitening, sample.error - point) / np.sqrt(total)[:, None]
        log_det = dim / 2 * np.log(total) - np.linalg.slogdet(self.whitening)[1]
        return Posteriors(roots1, roots2, log_det, self.df1, self.df2, True), z
