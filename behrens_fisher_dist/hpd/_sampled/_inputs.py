"""Draws as people hold them: arrays, frames, mappings, and ArviZ's data of either generation."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._core import Array, Names, check
from ..._report import listing
from ...inference import frames
from ._draws import Draws, as_draws

# Columns that samplers and data frames keep for themselves, besides Stan's that end in "__".
_COUNTERS = {"chain", "draw", "iteration", "iter", ".chain", ".draw", ".iteration"}
_BOOKKEEPING = _COUNTERS | {".log_weight", "unnamed: 0", ""}
_SAMPLE_DIMENSIONS = ("chain", "draw", "sample")

Columns = dict[str, Any]


def given_draws(given: Any, weights: Any, var_names: Any) -> Draws:
    """The chosen variables, one chain after another."""
    columns, named, chain_shape = _columns(given)
    if isinstance(weights, str):
        weights = columns.pop(check.as_choice(weights, "column of weights", columns))
    if weights is None and ".log_weight" in columns:  # as R's posterior package stores them
        logs = _numbers(columns[".log_weight"], ".log_weight")
        weights = np.exp(logs - logs.max())
    if not named and _are_new_names(var_names, columns):
        columns = dict(zip(np.ravel(var_names).tolist(), columns.values(), strict=True))
        named = True
    labels = chosen_labels(list(columns), var_names)
    points = np.column_stack([_numbers(columns[label], label) for label in labels])
    names: Names = tuple(labels) if named or len(labels) < len(columns) else None
    return as_draws(points, _weights(weights, len(points), chain_shape), names)


def draw_columns(given: Any) -> Columns:
    """Each variable's draws, by its label."""
    return _columns(given)[0]


def chosen_labels(labels: list[str], var_names: Any) -> list[str]:
    """Those named, where "theta" stands for all its elements; by default, all but bookkeeping."""
    if var_names is None:
        chosen = [x for x in labels if not (x.endswith("__") or x.lower() in _BOOKKEEPING)]
        if not chosen:
            raise ValueError(f"the draws have no variables, only {listing(labels) or 'nothing'}")
        return chosen
    wanted: list[Any] = []
    for name in np.ravel(np.array(var_names, object)):
        elements = [x for x in labels if x.startswith((f"{name}[", f"{name}."))]
        wanted += elements if elements and name not in labels else [name]
    return [labels[j] for j in check.variable_indices(wanted, len(labels), tuple(labels))]


def _columns(given: Any) -> tuple[Columns, bool, tuple[int, ...]]:
    """Each variable's draws, whether the labels are the user's own, and the shape of the chains."""
    if hasattr(type(given), "children") and "posterior" in given.children:
        given = given["posterior"]
    elif type(given).__name__ == "InferenceData":
        if "posterior" not in given.groups():
            raise ValueError(
                f"dist has no posterior, only {listing(given.groups())}; pass one of those"
            )
        given = given.posterior
    if hasattr(type(given), "coords"):
        arrays = given.data_vars if hasattr(given, "data_vars") else {given.name or "x": given}
        return _labelled(arrays), True, ()
    if isinstance(given, Mapping):
        return _equally_long({str(name): values for name, values in given.items()}), True, ()
    found = frames.frame_columns(given) or []
    if [each.name for each in found] not in ([None], [""], list(range(len(found)))):
        return {str(each.name): each.values for each in found}, True, ()
    if callable(given) or isinstance(given, str) or not np.iterable(given):
        raise ValueError(
            "dist must be a law with logpdf and rvs, such as bf.posterior(x1, x2) gives, or draws "
            f"in an array, a frame or ArviZ's data; got {type(given).__name__}. A density alone is "
            "not enough: pass draws from it, and give it as log_density"
        )
    array = check.as_floats(given, "dist")
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim > 3 or not array.size:
        raise ValueError(f"draws must have shape (m, k) or (chains, draws, k); got {array.shape}")
    labels = check.variable_labels(None, array.shape[-1])
    return {x: _by_chain(array[..., j]) for j, x in enumerate(labels)}, False, array.shape[:-1]


def _by_chain(values: Array) -> Array:
    """One chain after another. Of two axes, the longer is taken to count the draws."""
    if values.ndim == 2 and values.shape[0] > values.shape[1]:
        values = values.T
    return values.ravel()


def _labelled(arrays: Mapping[Any, Any]) -> Columns:
    """xarray's variables, with each element of a vector or a matrix named as ArviZ names it."""
    columns: Columns = {}
    for name, array in arrays.items():
        sampled = [each for each in _SAMPLE_DIMENSIONS if each in array.dims]
        if not sampled:
            continue
        others = [each for each in array.dims if each not in sampled]
        values = array.transpose(*others, *sampled).values
        coordinates = [array[each].values for each in others]
        for index in np.ndindex(values.shape[: len(others)]):
            place = ", ".join(str(axis[i]) for axis, i in zip(coordinates, index, strict=True))
            columns[f"{name}[{place}]" if others else str(name)] = values[index].ravel()
    if not columns:
        raise ValueError(
            "dist has no variable with a dimension named draw or sample; pass ArviZ's posterior "
            "group, or a plain array (m, k)"
        )
    return columns


def _equally_long(columns: Columns) -> Columns:
    shapes = {np.shape(values) for values in columns.values()}
    if len(shapes) != 1 or len(next(iter(shapes))) != 1:
        raise ValueError(
            f"a mapping must give each variable one flat array of the same length; got the shapes "
            f"{sorted(shapes)}. For chains and vectors, pass ArviZ's data"
        )
    return columns


def _are_new_names(var_names: Any, columns: Columns) -> bool:
    """Whether `var_names` gives a name to each column of a plain array."""
    if var_names is None:
        return False
    names = np.ravel(var_names).tolist()
    return len(set(names)) == len(columns) and all(
        isinstance(x, str) and x not in columns for x in names
    )


def _numbers(values: Any, label: str) -> Array:
    try:
        return np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{label} is not numeric ({error}); leave that variable out") from None


def _weights(weights: Any, count: int, chain_shape: tuple[int, ...]) -> Array | None:
    if weights is None:
        return None
    if hasattr(type(weights), "coords") and set(weights.dims) == {"chain", "draw"}:
        weights = weights.transpose("chain", "draw")
    found = check.as_floats(weights, "weights")
    if found.size != count or (found.ndim == len(chain_shape) and found.shape != chain_shape):
        raise ValueError(
            f"weights must have one entry for each of the {count:,} draws; got shape {found.shape}"
        )
    return _by_chain(found.reshape(chain_shape)) if chain_shape else found.ravel()
