"""The posterior of any contrast, from the groups' draws.

Given a draw of its weights and missing cells, a group's mean has the usual t posterior, which is
normal given one χ² variable. So each draw of all the groups gives the contrast a normal law.
"""

from collections.abc import Sequence

import numpy as np

from ..._core import Array, Names
from ...distribution import (
    Chains,
    Draws,
    NormalMixture,
    firm,
    lower_inverse,
    mixture_of_draws,
    outside_masses,
)
from ._chains import CHAINS
from ._sampling import GroupDraws

_LEAST_DRAWS, _MOST_NUMBERS = 2**13, 2**22


def combine_groups(
    groups: Sequence[GroupDraws], weights: Array, within: Array | None = None, names: Names = None
) -> NormalMixture:
    """Of C·M·U by rows, for weights C (rows, groups), means M (groups, k) and `within` U (k, r).

    U is applied to each completed table, so under Jeffreys' prior the df are n − r, as they are for
    complete rows. With one row and no U, the variables keep their names unless `names` are given.
    """
    rng, used = np.random.default_rng(0), np.flatnonzero(weights.any(axis=0)).tolist()
    if len(weights) == 1 and within is None:
        names = names or groups[0].names
    matrix = np.eye(groups[0].mean.size) if within is None else within
    size = len(weights) * matrix.shape[1]
    lengths = [groups[i].states.dfs.shape[1] for i in used]
    count = min(max(CHAINS * max(lengths), _LEAST_DRAWS), max(_MOST_NUMBERS // size**2, 512))

    means, covs = np.zeros((count, size)), np.zeros((count, size, size))
    values, covariances, dfs = np.zeros((CHAINS, min(lengths), size)), [], []
    for i, length in zip(used, lengths, strict=True):
        group, column = groups[i], weights[:, i]
        prior = group.prior if within is None else group.prior.within(within)
        df = prior.updater(0, group.n, matrix.shape[1]).df
        # Evenly spread over this group's draws, of which there may be more or fewer.
        picked = np.divmod(np.arange(count) * CHAINS * length // count, length)
        spreads = matrix.T @ group.states.spreads[picked]
        mean_covs = spreads @ spreads.mT / rng.chisquare(df, (count, 1, 1))
        means += np.kron(column, group.states.centres[picked] @ matrix)
        covs += np.kron(np.outer(column, column), mean_covs)

        kept = np.arange(min(lengths)) * length // min(lengths)
        mean, factors = _draws(group, kept, within, df, rng)
        values += np.kron(column, mean)
        covariances.append(factors @ factors.mT)
        if group.dfs is not None:
            dfs.append(group.dfs[:, kept])

    found = Draws(np.full(count, 1 / count), means, firm(covs))
    error = max(outside_masses(found).std() / count**0.5, *(groups[i].mass_error for i in used))
    return mixture_of_draws(
        found,
        rng,
        effective_draws=min(count, *(groups[i].effective_draws for i in used)),
        mass_error=float(error),
        names=names,
        chains=Chains(values, tuple(covariances), tuple(dfs)),
    )


def _draws(
    group: GroupDraws, kept: Array, within: Array | None, df: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Draws of the mean and of a factor of the covariance: the chains' own, or anew for U."""
    states = group.states
    if within is None:
        return states.means[:, kept], states.factors[:, kept]
    rank, spreads = within.shape[1], within.T @ states.spreads[:, kept]
    bartlett = np.tril(rng.standard_normal((CHAINS, len(kept), rank, rank)), -1)
    chi = np.sqrt(rng.chisquare(df + np.arange(rank), (CHAINS, len(kept), rank)))
    bartlett[..., range(rank), range(rank)] = chi
    errors = np.linalg.cholesky(firm(spreads @ spreads.mT)) @ lower_inverse(bartlett)
    noise = errors @ rng.standard_normal((CHAINS, len(kept), rank, 1))
    totals = states.totals[:, kept, None, None]
    return states.centres[:, kept] @ within + noise[..., 0], errors * np.sqrt(totals)
