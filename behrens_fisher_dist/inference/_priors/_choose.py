"""The list of priors, and the one that a user or a saved result means."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from ..._core import Names, Stored, check, schema
from .._groups import GROUP_LABELS
from ._base import GroupPrior, Prior, Updater
from ._conjugate import NormalInverseWishart
from ._custom import CustomPrior, without_function
from ._ghosh_kim import GhoshKimPrior
from ._independent import Independent
from ._power import PowerPrior, geisser_cornfield, jeffreys

# Priors for one group: their classes, and those that have a name, given the number of variables.
_KINDS = (PowerPrior, NormalInverseWishart)
_NAMED: dict[str, Callable[[int], GroupPrior]] = {
    "jeffreys": jeffreys,
    "geisser-cornfield": geisser_cornfield,
}
# Priors for the groups together, given the numbers of groups and of variables.
_JOINT: dict[str, Callable[[int, int], Prior]] = {GhoshKimPrior.label: GhoshKimPrior}

PRIOR_NAMES = tuple(_NAMED)

PriorLike: TypeAlias = str | GroupPrior | CustomPrior | Sequence[str | GroupPrior]


def as_prior(given: Any, count: int, dim: int, names: Names) -> Prior:
    """What a user passed as the prior of `count` groups."""
    is_joint = isinstance(given, str) and given in _JOINT
    if count == 1 and (is_joint or isinstance(given, tuple | list)):
        raise ValueError(
            f"the prior {prior_label(given)} is for two independent groups; give one prior for "
            "paired rows or a single group, such as 'jeffreys'"
        )
    if is_joint:
        return _JOINT[given](count, dim)
    if isinstance(given, CustomPrior) and count == 2:
        return given
    return _independent(given, count, dim, names)


def updaters(given: Any, sizes: Sequence[int], dim: int, names: Names) -> list[Updater]:
    """One for each of two groups. A group with too few rows is an error."""
    prior = _independent(given, 2, dim, names)
    return [prior.updater(i, n, dim, GROUP_LABELS[i]) for i, n in enumerate(sizes)]


def prior_label(given: Any) -> str:
    """A short name, for tables and files."""
    if isinstance(given, tuple | list):
        return " / ".join(dict.fromkeys(map(prior_label, given)))
    if isinstance(given, Prior):
        return given.label
    return given._label() if isinstance(given, GroupPrior) else str(given)


def restore_prior(saved: Stored, count: int, sizes: schema.Sizes) -> Prior:
    """From a result's keys "prior", the label, and "priors", which is its `saved`."""
    label = schema.text()(saved["prior"], sizes)
    if any("custom" in item for item in saved["priors"].each()):
        return without_function(label)
    if label in _JOINT:
        saved["priors"].each(0)
        return _JOINT[label](count, sizes["k"])
    each = [_restore_group_prior(item, sizes) for item in saved["priors"].each(count)]
    if " / " not in label:
        return Independent(each, [label] * count)
    # The label lists each name once, so the groups' own names are found again.
    named = {_NAMED[name](sizes["k"]): name for name in label.split(" / ") if name in _NAMED}
    prior = Independent(each, [named.get(item, item._label()) for item in each])
    prior.label = label
    return prior


def _restore_group_prior(saved: Stored, sizes: schema.Sizes) -> GroupPrior:
    for kind in _KINDS:
        if all(key in saved for key in schema.readers(kind)):
            return schema.read(kind, saved, sizes)
    raise saved.fault("the parameters of a prior")


def _independent(given: Any, count: int, dim: int, names: Names) -> Independent:
    listed = list(given) if isinstance(given, tuple | list) else [given] * count
    if len(listed) != count:
        raise ValueError(
            f"prior must be one prior, or one for each of the {count} groups; got {len(listed)}"
        )
    each = [_group_prior(item, dim)._aligned(dim, names) for item in listed]
    return Independent(each, [prior_label(item) for item in listed])


def _group_prior(given: Any, dim: int) -> GroupPrior:
    if isinstance(given, GroupPrior):
        return given
    if isinstance(given, CustomPrior):
        raise ValueError(
            f"the custom prior {given.name!r} is for exactly two independent groups together; for "
            "one group, paired rows or several groups, use 'jeffreys' or a PowerPrior"
        )
    if not isinstance(given, str):
        choices = [*map(repr, _NAMED), *(f"a {kind.__name__}" for kind in (*_KINDS, CustomPrior))]
        raise ValueError(f"prior must be {', '.join(choices[:-1])} or {choices[-1]}; got {given!r}")
    if check.as_choice(given, "prior", (*_NAMED, *_JOINT)) in _JOINT:
        raise ValueError(f"the prior {given} is for both groups together, not for one of a pair")
    return _NAMED[given](dim)
