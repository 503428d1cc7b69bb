"""The regions of a `CustomPrior`, as methods of studies.

Each replicate's posterior is a mixture of normal laws, over weighted draws of its covariances.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._core import Array
from ..._simulation import Demand, Effort, Method, Sample, Truth, critical_statistics
from ...hpd import Scores
from ...inference import GROUP_LABELS, CustomPrior, log_prior_at, piles_up, weighted_covariances
from ._mixtures import Mixtures
from ._probe import Probe, fingerprint

# Draws and rays for each variable. A replicate goes on while it is near a level, or has few draws.
_STAGES = ((32, 3), (128, 4), (384, 6))
_NEAR = 1.2  # standard errors of a share of the effective draws
_FEW = 30  # effective draws
_PICKS = 16  # the draws that show a posterior's quartiles
_HELD = 2**20  # numbers in one block's largest array


@dataclass(frozen=True, eq=False)
class UnderCustomPrior(Method):
    """The HPD region."""

    prior: CustomPrior
    effort = Effort(128, 2**11, 2e-4, np.inf)

    def words(self, dim: int) -> str:
        return f"the highest posterior density region under {self.prior.words(GROUP_LABELS, dim)}"

    def fingerprint(self, truth: Truth) -> str:
        return fingerprint(self._log_densities(truth, Probe.near(truth)))

    def is_invariant(self, truth: Truth) -> bool:
        """Other coordinates may only add a constant to the log density."""
        probe = Probe.near(truth)
        before, after = (self._log_densities(truth, one) for one in (probe, probe.transformed()))
        allowed = np.isfinite(before)
        if not allowed.any() or (allowed != np.isfinite(after)).any():
            return False
        return bool(np.ptp(after[allowed] - before[allowed]) < 1e-5)

    def scores(self, sample: Sample, point: Array, demand: Demand) -> Scores:
        points, alphas = (sample.error - point) @ sample.truth.form.basis.T, demand.alphas

        def outside(mixtures: Mixtures, rows: Array) -> Array:
            return mixtures.outside(mixtures.drops(points[rows]))

        def is_near(found: Array, effective: Array) -> Array:
            errors = np.sqrt(alphas * (1 - alphas) / effective[:, None])
            near = np.abs(found[:, None] - alphas) < _NEAR * errors
            # Noise biases coverage only in the tails, so central levels are settled sooner.
            short = alphas * (1 - alphas) * effective[:, None] < _FEW
            return np.asarray((near & short).any(axis=1))

        return Scores(*self._solve(sample, outside, is_near))

    def volumes(self, sample: Sample, demand: Demand, log_unit: Array) -> Array:
        def log_volumes(mixtures: Mixtures, rows: Array) -> Array:
            edges = (_edges(mixtures, sample.truth, len(rows), alpha) for alpha in demand.alphas)
            return np.column_stack([mixtures.log_volumes(drops) for drops in edges])

        logs, _ = self._solve(sample, log_volumes)
        return np.asarray(np.exp(logs - sample.truth.form.log_det - log_unit))

    def squared_radii(self, sample: Sample, directions: Array, alpha: float) -> Array:
        def radii(mixtures: Mixtures, rows: Array) -> Array:
            drops = _edges(mixtures, sample.truth, len(rows), alpha)
            return mixtures.squared_radii(directions[rows] @ sample.truth.form.basis.T, drops)

        return self._solve(sample, radii)[0]

    def _solve(
        self,
        sample: Sample,
        question: Callable[[Mixtures, Array], Array],
        is_near: Callable[[Array, Array], Array] | None = None,
    ) -> tuple[Array, Array]:
        """Each replicate's last and first answers to the `question`, which gets blocks of them.

        Without a way to tell which answers need more draws, the smallest stage is left out.
        """
        whole, combination = sample.source()
        (cov1, cov2), (n1, n2) = whole.group_covariances(), whole.truth.sizes
        log_prior, rng = log_prior_at(self.prior, n1, n2), sample.stream(6)
        rows, variables = np.arange(sample.count), max(whole.truth.dim, 2)
        (effective, on_rays), improper = np.empty((2, sample.count)), np.empty(sample.count, bool)
        piled_up = np.empty(sample.count, bool)
        first = last = np.empty(0)
        for draws, rays in variables * np.array(_STAGES if is_near else _STAGES[1:]):
            parts, step = [], max(_HELD // (draws * rays * variables), 1)
            for block in np.split(rows, range(step, len(rows), step)):
                found, improper[block] = weighted_covariances(
                    log_prior, cov1[block], cov2[block], n1, n2, draws, rng
                )
                effective[block], weights = found.effective_draws, found.weights
                piled_up[block] = piles_up(_resampled(weights, found.cov1), n1)
                piled_up[block] |= piles_up(_resampled(weights, found.cov2), n2)
                covs = found.cov1 / n1 + found.cov2 / n2
                if combination is not None:
                    covs = (covs @ combination @ combination)[..., None, None]
                mixtures = Mixtures(weights + 1e-30, covs, rays, rng)
                parts.append(question(mixtures, block))
                on_rays[block] = mixtures.effective_draws
            if not first.size:
                first, last = np.concatenate(parts), np.concatenate(parts)
            last[rows] = np.concatenate(parts)
            again = effective[rows] < _FEW
            if is_near:
                again |= is_near(last[rows], on_rays[rows])
            rows = rows[again & ~improper[rows]]
            if not rows.size:
                break
        marks = improper | piled_up | (effective < _FEW)
        sample.unreliable[self.label] = marks | sample.unreliable.get(self.label, False)
        return last, first

    def _log_densities(self, truth: Truth, probe: Probe) -> Array:
        return log_prior_at(self.prior, *truth.sizes)(probe.cov1, probe.cov2)


def _resampled(weights: Array, covs: Array) -> Array:
    """A few equally weighted draws from each posterior's weighted ones, (m, draws, k, k)."""
    steps = (np.arange(_PICKS) + 0.5) / _PICKS
    picked = (weights.cumsum(axis=1)[:, None] > steps[:, None]).argmax(axis=2)
    return np.asarray(covs[np.arange(len(covs))[:, None], picked])


def _edges(mixtures: Mixtures, truth: Truth, count: int, alpha: float) -> Array:
    """The drops that leave out α. For a normal law, T² is twice the drop."""
    demand = Demand(np.array([alpha]))
    return critical_statistics(lambda twice: mixtures.outside(twice / 2), truth, count, demand) / 2
