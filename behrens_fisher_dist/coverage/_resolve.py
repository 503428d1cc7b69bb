"""From the methods that users name to the objects that score them, refusing the impossible."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _validate as check
from .._progress import Progress
from ..classical._formulas import LAWS
from ..classical._mean_test import require_test_rows
from ..distribution._canonical import transform_shape, whitened_form
from ..inference._groups import GROUP_LABELS
from ..inference._posterior import proportional_df
from ..inference._priors import (
    PRIOR_NAMES,
    GroupPrior,
    NormalInverseWishart,
    PowerPrior,
    posterior_df,
    prior_label,
    resolve_priors,
)
from ._calibration import Matched, calibrate, require_calibratable
from ._methods import Method, Proportional, Test, UnderPriors
from ._sample import Truth

METHOD_NAMES = (*PRIOR_NAMES, "proportional", "matched", *LAWS)
DEFAULT_METHODS = PRIOR_NAMES


def listed(methods: Any) -> list[Any]:
    """A list of methods. A pair of priors, as one method, goes inside a list."""
    items = list(methods) if isinstance(methods, list | tuple | np.ndarray) else [methods]
    if not items:
        raise ValueError(f"methods is empty; choose from {', '.join(METHOD_NAMES)}, or pass priors")
    return items


def resolve_methods(methods: Sequence[Any], truth: Truth, shape: Any = None) -> tuple[Method, ...]:
    """Check and build every method. Nothing slow happens until `calibrated`."""
    labels: list[str] = []
    for method in methods:
        label = name = prior_label(method)
        while label in labels:
            label = f"{name} ({len(labels) + 1})"
        labels.append(label)
    if shape is not None and "proportional" not in labels:
        raise ValueError('shape belongs to the method "proportional", which is not in methods')
    return tuple(_resolve(m, label, truth, shape) for m, label in zip(methods, labels, strict=True))


def calibrated(methods: Sequence[Method], truth: Truth, progress: Progress) -> tuple[Method, ...]:
    """The methods, with the matched region's calibration filled in."""
    return tuple(
        method.using(calibrate(truth.n1, truth.n2, truth.dim, progress))
        if isinstance(method, Matched)
        else method
        for method in methods
    )


def _resolve(method: Any, label: str, truth: Truth, shape: Any) -> Method:
    dim, groups = truth.dim, list(zip((truth.n1, truth.n2), GROUP_LABELS, strict=True))
    name = check.as_choice(method, "method", METHOD_NAMES) if isinstance(method, str) else None
    if name in LAWS:
        require_test_rows(name, truth.n1, truth.n2, dim)
        ranks = np.count_nonzero([truth.form.roots1, truth.form.roots2], axis=1)
        if np.minimum(ranks, [truth.n1 - 1, truth.n2 - 1]).sum() < dim:
            raise ValueError(
                f"with these covariances and n = ({truth.n1}, {truth.n2}) the pooled covariance "
                f"is always singular; give each group at least {dim + 1} rows"
            )
        return Test(label, name, name)
    if name == "proportional":
        df1, df2 = (proportional_df(n, dim, group) for n, group in groups)
        if shape is None:
            return Proportional(label, name, df1, df2, np.eye(dim))
        known = check.as_definite(shape, "shape", dim, truth.names)
        whitening = whitened_form(known).inverse @ truth.form.basis
        return Proportional(label, {"shape": known.tolist()}, df1, df2, whitening)
    if name == "matched":
        require_calibratable(truth.n1, truth.n2, dim)

    priors = resolve_priors("jeffreys" if name == "matched" else method, dim, truth.names)
    df1, df2 = (
        posterior_df(p, n, dim, group) for p, (n, group) in zip(priors, groups, strict=True)
    )
    if name == "matched":
        return Matched(label, name, df1, df2, priors)
    identity = [_identity(prior) for prior in priors]
    return UnderPriors(
        label, identity, df1, df2, (_moved(priors[0], truth), _moved(priors[1], truth))
    )


def _identity(prior: GroupPrior) -> Any:
    if isinstance(prior, PowerPrior):
        return prior.exponent
    return [prior.mean.tolist(), prior.kappa, prior.df, prior.scale.tolist()]


def _moved(prior: GroupPrior, truth: Truth) -> GroupPrior:
    """The prior in the truth's canonical coordinates."""
    if isinstance(prior, PowerPrior):
        return prior
    scale = transform_shape(truth.form.inverse, prior.scale)
    return NormalInverseWishart(truth.form.whiten(prior.mean), prior.kappa, prior.df, scale)
