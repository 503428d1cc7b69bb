"""A contrast's posterior, and what is read off it without a region."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core import Array, Names, Stored, schema
from ..._report import Section
from ...distribution import Distribution, marginal_intervals, pack_mixture, unpack_mixture
from ...hpd import ContourProbability, contour_probability
from ...inference import Prior, Summary, contrast_posterior
from .._analysis import Estimand, Subject
from .._models._sampling import sampled_posterior
from ._base import Finding, sizes_of

PAPER = "Girón and del Castillo, 2010"


class _Posterior(Finding[Estimand, Any]):
    """A sampled one is saved, and any other follows from the summaries."""

    key = "posterior"

    def compute(self, subject: Estimand) -> Any:
        weights, names = subject.weights, subject.names
        if sampling := subject.fit.sampling:
            return sampled_posterior(sampling, subject.positions, weights, subject.within, names)
        return _updated(subject, subject.prior, subject.summaries, weights, names)

    def write(self, subject: Estimand) -> dict[str, Any]:
        dist = self.of(subject)
        sampled = {self.key: pack_mixture(dist)} if subject.is_sampled else {}
        return {"posterior_center": dist.loc} | sampled

    def read(self, saved: Stored, subject: Estimand) -> None:
        if subject.is_sampled:
            subject.found[self.key] = unpack_mixture(saved[self.key], sizes_of(subject))

    def sections(self, subject: Estimand) -> list[Section]:
        if not subject.is_sampled:
            return []
        dist = self.of(subject)
        note = (
            f"It is worth {dist.effective_draws:,.0f} independent draws, and the mass that it "
            f"gives to a 95% region has a standard error of {dist.mass_error:.4f}."
        )
        return [Section("The posterior was sampled", notes=[note])]


class _Contour(Finding[Estimand, ContourProbability]):
    key = "contour_probability"

    def compute(self, subject: Estimand) -> ContourProbability:
        chosen = subject.settings
        return contour_probability(
            POSTERIOR.of(subject),
            subject.tested,
            method=chosen.method,
            draws=chosen.points,
            rng=chosen.rng,
        )

    def write(self, subject: Estimand) -> dict[str, Any]:
        contour = self.of(subject)
        return {self.key: contour.value, f"{self.key}_error": contour.error}

    def read(self, saved: Stored, subject: Estimand) -> None:
        subject.found[self.key] = ContourProbability(
            value=schema.shares()(saved[self.key], {}),
            error=schema.shares()(saved[f"{self.key}_error"], {}),
            method=schema.text()(saved["method"], {}),
        )


class _Marginals(Finding[Estimand, Array]):
    key, reader = "marginal_intervals", schema.intervals("k")

    def compute(self, subject: Estimand) -> Array:
        return marginal_intervals(POSTERIOR.of(subject), subject.prob)


POSTERIOR, CONTOUR, MARGINALS = _Posterior(), _Contour(), _Marginals()


def alone(subject: Estimand, j: int) -> Distribution:
    """The posterior of component j, analysed without the others wherever the prior allows."""
    row, column = divmod(j, len(subject.variables))
    weights, sampling = subject.weights[[row]], subject.fit.sampling
    if subject.is_sampled:
        within = subject.within[:, [column]]
        drawn = sampling and sampled_posterior(sampling, subject.positions, weights, within, None)
        marginal: Distribution = drawn or POSTERIOR.of(subject).marginal(j)
        return marginal
    prior = subject.prior.alone(column, len(subject.variables))
    groups = [Summary(s.mean[column], s.cov[column, column], s.n) for s in subject.summaries]
    return _updated(subject, prior, groups, weights, None)


def _updated(
    subject: Estimand, prior: Prior, groups: Sequence[Summary], weights: Array, names: Names
) -> Distribution:
    if weights.tolist() in ([[1]], [[1, -1]]):
        return prior.posterior(groups, subject.labels, rng=subject.settings.rng)
    return contrast_posterior(groups, weights, prior, subject.labels, names)


def estimate(subject: Estimand) -> Array:
    """The observed contrast, or under an informative prior the posterior's centre."""
    if subject.has_informative_prior:
        return np.asarray(POSTERIOR.of(subject).loc - subject.origin)
    return subject.difference


def posterior_methods(subject: Subject) -> str:
    """The prior and the posterior, for the methods paragraph."""
    prior = subject.prior.words(subject.data.groups, len(subject.variables))
    if subject.is_sampled:
        return f"We used {prior}. The posterior is a mixture of normal laws over the draws."
    if subject.analysis.hypotheses:
        return f"We used {prior}. A contrast's posterior is a sum of t vectors ({PAPER})."
    kind = "a multivariate" if subject.dim > 1 else "a"
    laws = {
        "independent": f"a difference of means is {kind} Behrens–Fisher distribution ({PAPER})",
        "paired": f"the mean difference is {kind} t distribution",
        "one-group": f"the mean is {kind} t distribution",
    }
    return f"We used {prior}. The posterior of {laws[subject.design]}."
