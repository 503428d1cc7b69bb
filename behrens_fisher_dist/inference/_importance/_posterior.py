"""One data set's posterior under any prior, drawn until it is accurate."""

import math
import warnings

import numpy as np

from ..._core import AccuracyWarning, Array
from ...distribution import (
    MASS_ERROR,
    Chains,
    Draws,
    NormalMixture,
    firm,
    mixture_of_draws,
    outside_masses,
    pick,
)
from .._summary import Summary
from ._bartlett import BartlettProposal
from ._choose import best_proposal
from ._weights import LogPrior, Proposal, Weighted, normalised, piles_up

_BATCH, _MOST_DRAWS, _MOST_NUMBERS = 2**14, 2**19, 2**23
_ENOUGH, _FEW = 8000, 400  # effective draws
_CHAINS = 4


def sampled_posterior(
    log_prior: LogPrior,
    name: str,
    first: Summary,
    second: Summary,
    draws: int | None,
    rng: np.random.Generator,
) -> NormalMixture:
    """Given both covariances, the difference is normal with covariance Σ₁/n₁ + Σ₂/n₂."""
    dim, loc = first.dim, first.mean - second.mean
    start = BartlettProposal(log_prior, first.cov[None], second.cov[None], first.n, second.n)
    start.draw(256, rng)  # so that a fault in the function is named as that
    if start.looks_improper()[0]:
        raise ValueError(
            f"the posterior under the prior {name!r} looks improper at n = {first.n} and "
            f"{second.n}: its density does not fall as a variance moves a million times away from "
            "the sample's. Check the sign of log_density and the units that it assumes; or use "
            "more rows, or a prior that falls faster"
        )
    pilot = min(max(2048, 100 * dim * (dim + 1)), _BATCH)
    proposal = best_proposal(start, pilot, 150, rng)
    batches: list[Weighted] = []
    made, wanted = 0, draws or _BATCH
    while made < wanted:
        for done in range(made, wanted, _BATCH):
            batches.append(_batch(proposal, min(_BATCH, wanted - done), name, rng))
        cov1, cov2, logs = map(np.concatenate, zip(*batches, strict=True))
        weights, made = normalised(logs), wanted
        covs = firm(cov1 / first.n + cov2 / second.n)
        found = Draws(weights, np.broadcast_to(loc, (len(logs), dim)), covs)
        outside, effective = outside_masses(found), float(1 / (weights @ weights))
        # The second part is for so few effective draws that their spread says nothing.
        error = math.hypot(np.linalg.norm(weights * (outside - weights @ outside)), 0.2 / effective)
        short = max((error / MASS_ERROR) ** 2, _ENOUGH / effective)
        if draws is None and short > 1 and covs.size < _MOST_NUMBERS:
            wanted = min(int(made * min(1.2 * short, 4)), _MOST_DRAWS)

    picked = pick(weights, rng.random((_CHAINS, max(min(int(effective), _BATCH) // _CHAINS, 1))))
    noise = np.linalg.cholesky(covs[picked]) @ rng.standard_normal((*picked.shape, dim, 1))
    chains = Chains(loc + noise[..., 0], (cov1[picked], cov2[picked]))
    if effective < _FEW or (draws is None and short > 4):
        warnings.warn(
            f"under the prior {name!r}, {made:,} draws are worth only {effective:,.0f} effective "
            f"draws, and a 95% region's mass may be wrong by {3 * error:.2g} or more. Pass more "
            "`draws`; if that does not help, the posterior may be improper",
            AccuracyWarning,
            stacklevel=2,
        )
    elif piles_up(cov1[picked.ravel()], first.n) or piles_up(cov2[picked.ravel()], second.n):
        warnings.warn(
            f"under the prior {name!r}, the posterior of a variance or covariance piles up at one "
            "value. Unless the prior is meant to fix it, its density is infinite there, and the "
            "posterior may be improper",
            AccuracyWarning,
            stacklevel=2,
        )
    return mixture_of_draws(
        found, rng, effective_draws=effective, mass_error=error, names=first.names, chains=chains
    )


def _batch(proposal: Proposal, draws: int, name: str, rng: np.random.Generator) -> Weighted:
    """Draws without the stack's axis. Most light ones are dropped, and the rest made heavier."""
    cov1, cov2, logs = (part[0] for part in proposal.draw(draws, rng))
    if logs.max() == -np.inf:
        raise ValueError(
            f"the prior {name!r} has density zero (log_density is -inf) at all the covariances "
            "that these data make plausible; check its bounds and the units that it assumes"
        )
    weights: Array = np.exp(logs - logs.max())
    light = logs.max() + math.log(np.mean(weights**2) / 4) / 2
    kept = rng.random(draws) < np.exp(np.minimum(logs - light, 0))
    return Weighted(cov1[kept], cov2[kept], np.maximum(logs[kept], light))
