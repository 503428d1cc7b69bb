"""The posterior of the difference of two means, or of one mean."""

from collections.abc import Sequence
from typing import Any

from .._core import NanPolicy
from ..distribution import BehrensFisher
from ._groups import GROUP_LABELS, as_summaries, require_full_rank, require_independent
from ._priors import GHOSH_KIM, PowerPrior, Prior, prior_label, updaters
from ._proportional import proportional_posterior, require_one_variable
from ._summary import Summary


def posterior(
    x1: Any, x2: Any, prior: Prior = "jeffreys", *, nan_policy: NanPolicy = "raise"
) -> BehrensFisher:
    """The posterior of mean 1 minus mean 2, with unrelated covariances.

    Parameters
    ----------
    x1, x2 : array_like, frame or Summary
        Each group's rows, (n, k), or its summary. Named variables are matched by name.
    prior : str, PowerPrior, NormalInverseWishart, or a pair of these
        "jeffreys" or "geisser-cornfield", or one prior a group. For one variable it may also be
        "ghosh-kim", whose intervals cover much nearer to their stated rate.
    nan_policy : {"raise", "omit"}
        Whether a row with a missing value is an error, or is left out.

    Returns
    -------
    BehrensFisher
        The law of the difference of two independent multivariate t vectors.

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> control = [[1.2, 3.4], [1.9, 3.1], [1.4, 3.9], [1.7, 3.3]]
    >>> treated = [[2.2, 4.4], [2.9, 4.0], [2.1, 4.9], [2.6, 4.2]]
    >>> dist = bf.posterior(control, treated)
    >>> dist.loc.round(2).tolist()
    [-0.9, -0.95]
    >>> bf.hpd_region(dist, 0.95).contains([0, 0])
    False
    """
    return summaries_posterior(as_summaries((x1, x2), nan_policy), prior)


def summaries_posterior(
    summaries: Sequence[Summary], prior: Prior, labels: Sequence[str] = GROUP_LABELS
) -> BehrensFisher:
    """`posterior` for aligned summaries; errors call the groups by `labels`."""
    dim, names = summaries[0].dim, summaries[0].names
    if isinstance(prior, str) and prior == GHOSH_KIM:
        require_one_variable(dim, 'proportional_posterior(..., prior="ghosh-kim")')
        for summary, label in zip(summaries, labels, strict=True):
            require_full_rank(summary, label, "this prior")
        return proportional_posterior(summaries[0], summaries[1], 1.0, prior)
    updates = updaters(prior, [summary.n for summary in summaries], dim, names, labels)
    parts = []
    for summary, update, label in zip(summaries, updates, labels, strict=True):
        if isinstance(update.prior, PowerPrior):
            require_independent(summary.cov, names, label)
        parts.append((*update(summary.mean, summary.cov), update.df))
    (loc1, shape1, df1), (loc2, shape2, df2) = parts
    return BehrensFisher(loc1 - loc2, shape1, shape2, df1, df2, names=names)


def mean_posterior(summary: Summary, prior: Prior, label: str) -> BehrensFisher:
    """The posterior of one mean: a t law, which is a Behrens–Fisher law with no second term."""
    if isinstance(prior, tuple | list) or prior == GHOSH_KIM:
        raise ValueError(
            f"the prior {prior_label(prior)} is for two independent groups; give one prior for "
            f"{label}, such as 'jeffreys'"
        )
    update, _ = updaters(prior, [summary.n] * 2, summary.dim, summary.names, [label] * 2)
    if isinstance(update.prior, PowerPrior):
        require_independent(summary.cov, summary.names, label)
    loc, shape = update(summary.mean, summary.cov)
    return BehrensFisher(loc, shape, 0 * shape, update.df, update.df, names=summary.names)
