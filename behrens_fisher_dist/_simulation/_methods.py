"""The regions that a study judges. Each scores a whole sample of replicates at once."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from .._core import Array, Progress
from ..classical import DIRECTIONAL, FORMULAS, Problems, pooled_variances, pvalues, statistic
from ..hpd import Posteriors, Scores
from ..inference import PowerPrior, Updater, log_ball_volume, proportional
from ._edge import critical_statistics
from ._linear import canonical_forms
from ._sample import Sample, Truth
from ._workers import THREADS, Workers


class Demand(NamedTuple):
    """What the scores are for: the levels α = 1 − prob, and the size of the whole study."""

    alphas: Array
    replicates: int
    draws: int | None = None  # a replicate, for nested Monte Carlo
    rough: bool = False  # unbiased p-values will do, and too few are wanted to repay a spline


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """All that the engine knows of a region.

    `identity` holds what tells this method from another, for checkpoints. `revision` rises when a
    release corrects the method, so that counts from before and after are never added up.
    """

    label: str
    identity: Any
    revision: ClassVar[int] = 1

    @abstractmethod
    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        """Each replicate's p-value for a difference that lies `point` from the true one."""

    @abstractmethod
    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        """An unbiased estimate of each region's volume, (m, levels), over exp(`log_unit`)."""

    @abstractmethod
    def reach(self, sample: Sample, directions: Array, demand: Demand) -> Array:
        """The r², (m,), at which an observed difference r·directions[m] leaves zero on the edge."""

    def ready(self, truth: Truth, progress: Progress, workers: Workers = THREADS) -> Self:
        """This method after any slow set-up, which waits until there is work to do."""
        return self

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
            # The volume is the mean over directions of a ball's, and for k ≤ 2 one will do.
            directions = sample.stream(3).standard_normal(problems.z.shape)
            problems = dataclasses.replace(problems, z=directions)
        law = FORMULAS[self.name](problems)
        logs = np.column_stack([logs + dim / 2 * np.log(law.isf(a)) for a in demand.alphas])
        return np.asarray(np.exp(logs - log_unit))

    def reach(self, sample: Sample, directions: Array, demand: Demand) -> Array:
        problems = self.problems(sample, sample.error - directions)
        critical = FORMULAS[self.name](problems).isf(demand.alphas[0])
        return np.asarray(critical / statistic(self.name, problems))


@dataclass(frozen=True, eq=False)
class Credible(Method):
    """An HPD region."""

    @abstractmethod
    def posteriors(self, sample: Sample, point: Array) -> tuple[Posteriors, Array]:
        """Each replicate's posterior, and the point in its canonical coordinates."""

    def judge(self, sample: Sample, posteriors: Posteriors, z: Array, demand: Demand) -> Scores:
        if demand.draws:
            return posteriors.outside_by_sampling(z, demand.draws, sample.stream(2))
        if demand.rough and not posteriors.tilted:
            drops, log_sums = posteriors.drops(z)
            levels = log_sums - drops
            return Scores(*posteriors.ray_masses(levels, np.empty(0), 0, sample.stream(2)))
        return posteriors.outside(z, demand.alphas, demand.replicates, sample.stream(2))

    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        return self.judge(sample, *self.posteriors(sample, point), demand)

    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        # A region's volume is the posterior mean of 1/f inside it, so one draw will do.
        posteriors, _ = self.posteriors(sample, np.zeros(sample.truth.dim))
        z = posteriors.draw(sample.stream(3))
        inside = self.judge(sample, posteriors, z, demand).sharp[:, None] >= demand.alphas
        return np.exp(np.where(inside, -posteriors.log_density(z)[:, None] - log_unit, -math.inf))

    def reach(self, sample: Sample, directions: Array, demand: Demand) -> Array:
        posteriors, z = self.posteriors(sample, sample.error - directions)
        unit = 1 / (sample.forms.whiten(directions) ** 2).sum(axis=1)

        def pvalues_at(statistics: Array) -> Array:
            points = z * np.sqrt(unit * statistics)[:, None]
            return self.judge(sample, posteriors, points, demand._replace(rough=True)).plain

        return np.asarray(unit * critical_statistics(pvalues_at, sample, demand.alphas[0]))


@dataclass(frozen=True, eq=False)
class UnderPriors(Credible):
    """The HPD region under one prior a group, given in the truth's canonical coordinates."""

    updates: Sequence[Updater]

    def posteriors(self, sample: Sample, point: Array) -> tuple[Posteriors, Array]:
        truth = sample.truth
        if all(isinstance(update.prior, PowerPrior) for update in self.updates):
            # These only rescale each covariance, so one decomposition serves them all.
            scales = (update.scale for update in self.updates)
            forms, z = sample.forms.rescaled(sample.forms.whiten(sample.error - point), *scales)
        else:
            groups = zip(self.updates, sample.means(), sample.covariances, strict=True)
            (loc1, shape1), (loc2, shape2) = (up(mean, up.n * cov) for up, mean, cov in groups)
            forms = canonical_forms(shape1, shape2)
            z = forms.whiten(loc1 - loc2 - truth.form.whiten(truth.difference) - point)
        df1, df2 = (update.df for update in self.updates)
        return Posteriors(forms.roots1, forms.roots2, forms.log_det, df1, df2, truth.dim == 1), z


@dataclass(frozen=True, eq=False)
class Proportional(Credible):
    """The proportional model. Its known shape is `whitening`⁻¹ times its own transpose."""

    df1: float
    df2: float
    whitening: Array
    ghosh_kim: bool

    def posteriors(self, sample: Sample, point: Array) -> tuple[Posteriors, Array]:
        dim = sample.truth.dim
        scales = proportional.group_scale(sample.covariances, self.whitening.T @ self.whitening)
        total = scales.sum(axis=0)
        roots1, roots2 = np.repeat((scales / total)[..., None], dim, axis=2)
        z = np.einsum("ij,mj->mi", self.whitening, sample.error - point) / np.sqrt(total)[:, None]
        log_det = dim / 2 * np.log(total) - np.linalg.slogdet(self.whitening)[1]
        return Posteriors(
            roots1, roots2, log_det, self.df1, self.df2, True, tilted=self.ghosh_kim
        ), z
