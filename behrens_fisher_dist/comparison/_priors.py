"""The priors of a comparison in full, which their short label does not give, and their JSON."""

from collections.abc import Sequence
from typing import Any

from .._core import Stored
from ..inference import NormalInverseWishart, PowerPrior, Prior, Summary, updaters

GroupPriors = tuple[PowerPrior | NormalInverseWishart, ...]


def group_priors(prior: Prior, summaries: Sequence[Summary]) -> GroupPriors:
    """Each group's, in the order of its variables. Ghosh and Kim's is joint, and gives none."""
    if prior == "ghosh-kim":
        return ()
    each = prior if isinstance(prior, tuple | list) else [prior] * len(summaries)
    return tuple(
        updaters(own, [summary.n] * 2, summary.dim, summary.names)[0].prior
        for own, summary in zip(each, summaries, strict=True)
    )


def priors_contents(priors: GroupPriors) -> list[dict[str, Any]]:
    keys = ("exponent", "mean", "kappa", "df", "scale")
    return [{key: getattr(own, key) for key in keys if hasattr(own, key)} for own in priors]


def restore_priors(saved: Stored, summaries: Sequence[Summary]) -> GroupPriors:
    """`saved` is the whole result. There are none if it only names a conjugate prior."""
    label, count, dim = saved["prior"].text(), len(summaries), summaries[0].dim
    if "priors" not in saved:
        return () if "normal-inverse-wishart" in label else _labelled(label, summaries)
    return tuple(
        PowerPrior(own["exponent"].number())
        if "exponent" in own
        else NormalInverseWishart(
            own["mean"].array(dim),
            own["kappa"].number(),
            own["df"].number(),
            own["scale"].array(dim, dim),
        )
        for own in saved["priors"].each(0 if label == "ghosh-kim" else count)
    )


def _labelled(label: str, summaries: Sequence[Summary]) -> GroupPriors:
    each = [
        PowerPrior(float(name.removeprefix("power:"))) if name.startswith("power:") else name
        for name in label.split(" / ")
    ]
    return group_priors(each if len(each) > 1 else each[0], summaries)
