"""From the methods that users name to the objects that score them, refusing the impossible."""

from typing import Any

import numpy as np

from .._core import Array, check
from .._simulation import Demand, Method, Truth, classical_method, proportional_method, under_priors
from ..classical import TEST_NAMES, require_test_rows
from ..inference import GROUP_LABELS, PRIOR_NAMES, CustomPrior, prior_label, proportional
from ..matched import matched_method
from ._custom._prior import UnderCustomPrior
from ._custom._rule import ByRule, RegionRule

_PROPORTIONAL = ("proportional", "proportional-ghosh-kim")
METHOD_NAMES = (*PRIOR_NAMES, "ghosh-kim", *_PROPORTIONAL, "matched", *TEST_NAMES)
_USUAL = Demand(np.array([0.05]))


def listed(methods: Any) -> list[Any]:
    """A list of methods. A pair of priors, as one method, goes inside a list."""
    items = list(methods) if isinstance(methods, list | tuple | np.ndarray) else [methods]
    if not items:
        raise ValueError(f"methods is empty; choose from {', '.join(METHOD_NAMES)}, or pass priors")
    return items


def labelled(methods: Any) -> dict[str, Any]:
    """The methods, each under a label of its own."""
    found: dict[str, Any] = {}
    for method in listed(methods):
        label = method.name if isinstance(method, RegionRule) else prior_label(method)
        while label in found:
            label += f" ({len(found) + 1})"
        found[label] = method
    return found


def resolve_methods(
    methods: Any, truth: Truth, demand: Demand = _USUAL, shape: Any = None, volume: bool = False
) -> tuple[Method, ...]:
    """Check and build every method."""
    named = labelled(methods)
    if shape is not None and not any(method in _PROPORTIONAL for method in named.values()):
        raise ValueError('shape belongs to the method "proportional", which is not in methods')
    return tuple(_build(named[label], label, truth, demand, shape, volume) for label in named)


def _build(
    method: Any, label: str, truth: Truth, demand: Demand, shape: Any, volume: bool
) -> Method:
    if isinstance(method, RegionRule):
        _require_rows(truth, 2, "a sample covariance")
        return ByRule(label, {"rule": method.name}, method)
    if isinstance(method, CustomPrior):
        _require_rows(truth, truth.dim + 1, "a custom prior")
        return UnderCustomPrior(label, {"custom": method.name}, method)
    if callable(method):
        raise ValueError(
            "a function is not a method by itself; pass RegionRule(function, name=...) for a "
            "p-value, or CustomPrior(function, name=...) for a prior's log density"
        )
    if not isinstance(method, str) or method in PRIOR_NAMES:
        return under_priors(label, method, truth)
    check.as_choice(method, "method", METHOD_NAMES)
    if method == "matched":
        return matched_method(label, truth)
    if method == "ghosh-kim":
        proportional.require_one_variable(truth.dim, '"proportional-ghosh-kim"')
        return proportional_method(label, method, truth, None)
    if method in _PROPORTIONAL:
        return proportional_method(label, method, truth, shape)
    require_test_rows(method, truth.n1, truth.n2, truth.dim)
    ranks = np.count_nonzero(truth.roots, axis=1)
    if np.minimum(ranks, [truth.n1 - 1, truth.n2 - 1]).sum() < truth.dim:
        raise ValueError(
            f"with these covariances and n = ({truth.n1}, {truth.n2}) the pooled covariance "
            f"is always singular; give each group at least {truth.dim + 1} rows"
        )
    return classical_method(label, method, truth.dim, demand, volume)


def resolve_limit(
    method: Any, truth: Truth, contrast: Array, demand: Demand
) -> tuple[Method, bool]:
    """The method of intervals for one combination, and whether it needs the other variables too.

    A prior is that of all the variables. A test, or the matched region, sees the combination alone.
    """
    if isinstance(method, str) and method in ("matched", *TEST_NAMES):
        return resolve_methods(method, truth.along(contrast), demand)[0], False
    (found,) = resolve_methods([method], truth, demand)
    if not found.is_star_shaped or (method in _PROPORTIONAL and truth.dim > 1):
        raise ValueError(
            f"{found.label} gives no limit for a contrast here; leave out the contrast to study "
            "its region, or use a prior that is flat in the means, a test or 'matched'"
        )
    return found, isinstance(method, CustomPrior)


def _require_rows(truth: Truth, needed: int, purpose: str) -> None:
    for n, label in zip(truth.sizes, GROUP_LABELS, strict=True):
        check.require_rows(n, truth.dim, needed, label, purpose)
