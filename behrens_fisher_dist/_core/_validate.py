"""Checks of arguments. Each error gives the argument, what was received, and the fix."""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from ._types import Array, Names, Seed

# A correlation matrix with an eigenvalue below this is singular for our purposes.
RANK_TOLERANCE = 1e-12


def as_floats(values: Any, name: str) -> Array:
    """`values` as a float array, with masked entries as NaN. It may share their memory."""
    try:
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"got {array.dtype} values")
        return np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers ({error})") from None


def as_finite(values: Any, name: str) -> Array:
    array = as_floats(values, name)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} contains NaN or infinity; every entry must be a finite number")
    return array


def as_vector(values: Any, name: str, dim: int | None = None, names: Names = None) -> Array:
    """A finite vector. A labelled series is put in the order of `names`."""
    vector = np.atleast_1d(as_finite(values, name))
    if vector.ndim != 1 or vector.size == 0 or dim not in (None, vector.size):
        wanted = "a vector" if dim is None else f"a vector of length {dim}"
        raise ValueError(f"{name} must be {wanted}, one entry a variable; got shape {vector.shape}")
    return vector[_order(values, names, name)]


def as_named_vector(
    values: Any, name: str, names: Iterable[Any] | None, matrix: Any
) -> tuple[Array, Names]:
    """A vector and its names: those given, or else its own labels, or else its matrix's."""
    vector = as_vector(values, name)
    given = labels_of(values) or labels_of(matrix) if names is None else names
    labels = as_names(given, vector.size)
    return vector[_order(values, labels, name)], labels


def as_symmetric(values: Any, name: str, dim: int | None = None, names: Names = None) -> Array:
    """A matrix that is symmetric on the correlation scale. A labelled one is put in order."""
    matrix = as_finite(values, name)
    if matrix.size == 1:
        matrix = matrix.reshape(1, 1)
    square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1] > 0
    if not square or dim not in (None, len(matrix)):
        wanted = "a square matrix" if dim is None else f"a {dim} x {dim} matrix"
        raise ValueError(f"{name} must be {wanted}; got shape {matrix.shape}")
    order = _order(values, names, name)
    matrix = matrix[order][:, order]

    spread = np.sqrt(np.abs(matrix.diagonal()))
    uneven = np.abs(matrix - matrix.T) > 1e-8 * spread * spread[:, None]
    if uneven.any():
        i, j = np.argwhere(uneven)[0]
        raise ValueError(
            f"{name} is not symmetric: entry [{i}, {j}] is {matrix[i, j]:.10g} but [{j}, {i}] is "
            f"{matrix[j, i]:.10g}; pass a covariance matrix, not a factor or one triangle"
        )
    return matrix / 2 + matrix.T / 2


def as_covariance(values: Any, name: str, dim: int | None = None, names: Names = None) -> Array:
    """A symmetric positive semi-definite matrix."""
    matrix = as_symmetric(values, name, dim, names)
    without_spread = matrix[matrix.diagonal() <= 0]
    if without_spread.any() or np.linalg.eigvalsh(correlation(matrix)[0])[0] < -1e-10:
        raise ValueError(
            f"{name} is indefinite (not positive semi-definite), so it cannot be a covariance; "
            "look for a negative variance, a mistyped entry, or too much rounding"
        )
    return matrix


def as_definite(values: Any, name: str, dim: int | None = None, names: Names = None) -> Array:
    """A symmetric positive definite matrix."""
    matrix = as_covariance(values, name, dim, names)
    if not is_definite(matrix):
        raise ValueError(
            f"{name} is singular, and must be positive definite; "
            "leave out variables that are constant or are combinations of the others"
        )
    return matrix


def is_definite(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(correlation(matrix)[0])[0] >= RANK_TOLERANCE)


def definite_inverse(matrix: Array) -> Array:
    """The inverse of a positive definite matrix, whatever the units of its variables."""
    scaled, spread = correlation(matrix)
    inverse = np.linalg.inv(scaled) / spread / spread[:, None]
    return (inverse + inverse.T) / 2


def correlation(matrix: Array) -> tuple[Array, Array]:
    """The matrix scaled to unit diagonal, and the scales. Zero rows stay zero, with scale 1."""
    spread = np.sqrt(np.abs(matrix.diagonal()))
    spread[spread == 0] = 1.0
    return matrix / spread / spread[:, None], spread


def as_points(values: Any, name: str, dim: int, names: Names = None) -> Array:
    """Points as (..., dim). At dim 1 any shape is points; a last axis of one is the variable's."""
    points = as_floats(values, name)
    if dim == 1 and not (points.ndim > 1 and points.shape[-1] == 1):
        return points[..., None]
    if points.ndim == 0 or points.shape[-1] != dim:
        raise ValueError(
            f"{name} must have shape (..., {dim}), one entry a variable; got shape {points.shape}"
        )
    return points[..., _order(values, names, name)]


def as_number(value: Any, name: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or math.isnan(value):
        raise ValueError(f"{name} must be a number; got {value!r}")
    return float(value)


def as_positive(value: Any, name: str, *, infinite: bool = False) -> float:
    number = as_number(value, name)
    if number <= 0 or (math.isinf(number) and not infinite):
        raise ValueError(f"{name} must be positive{'' if infinite else ' and finite'}; got {value}")
    return number


def as_count(value: Any, name: str, minimum: int = 1) -> int:
    number = as_number(value, name)
    if not number.is_integer() or number < minimum:
        raise ValueError(f"{name} must be a whole number, at least {minimum}; got {value}")
    return int(number)


def as_probability(value: Any, name: str = "prob") -> float:
    number = as_number(value, name)
    if not 0 < number < 1:
        hint = f"; for {number:g}% pass {number / 100:g}" if 1 < number < 100 else ""
        raise ValueError(f"{name} must lie strictly between 0 and 1; got {number:g}{hint}")
    return number


def as_probabilities(values: Any, name: str = "probs") -> tuple[float, ...]:
    listed = np.ravel(as_floats(values, name))
    if listed.size == 0:
        raise ValueError(f"{name} is empty; give at least one level, such as 0.95")
    return tuple(as_probability(value, name) for value in listed)


def as_size(size: Any) -> tuple[int, ...]:
    """The leading shape of an array of draws."""
    if size is None:
        return ()
    return tuple(as_count(n, "size", 0) for n in (size if np.ndim(size) else [size]))


def as_choice(value: Any, name: str, options: Collection[str]) -> str:
    if isinstance(value, str) and value in options:
        return value
    close = difflib.get_close_matches(str(value).lower(), options, n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    raise ValueError(f"unknown {name} {value!r}{hint}; choose from {', '.join(options)}")


def as_generator(rng: Seed, random_state: Seed = None) -> np.random.Generator:
    if rng is not None and random_state is not None:
        raise ValueError("rng and random_state mean the same; pass only one of them")
    seed = random_state if rng is None else rng
    if isinstance(seed, np.random.RandomState):
        return np.random.default_rng(seed.randint(2**31, size=4))
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a non-negative integer seed or a NumPy Generator; got {seed!r}"
        ) from None


def as_names(names: Iterable[Any] | None, dim: int) -> Names:
    if names is None:
        return None
    listed = (names,) if isinstance(names, str) else tuple(str(name) for name in names)
    if len(listed) != dim or len(set(listed)) != dim:
        raise ValueError(f"names must be {dim} distinct labels, one a variable; got {list(listed)}")
    return listed


def labels_of(values: Any, *, counting: bool = False) -> Names:
    """A frame's column names, a series' index, or the coordinates of an xarray's last dimension.

    Labels that only count from zero are no names, unless `counting` asks for them too.
    """
    if hasattr(values, "iloc"):
        labels = values.axes[-1]
    elif hasattr(values, "coords"):
        labels = values.indexes.get(values.dims[-1]) if values.dims else None
    else:
        labels = getattr(values, "column_names", None) or getattr(values, "columns", None)
    if labels is None:
        return None
    if not counting and list(labels) == list(range(len(labels))):
        return None
    return tuple(str(label) for label in labels)


def is_reordered_count(names: Names) -> bool:
    """Whether the names are 0, 1, ... in another order, as pandas' are after `frame[[1, 0]]`."""
    count = tuple(map(str, range(len(names or ()))))
    return names is not None and names != count and sorted(names) == sorted(count)


def _order(values: Any, wanted: Names, name: str) -> list[int] | slice:
    """The index that puts the variables of `values`, if it is labelled, in the order `wanted`."""
    found = labels_of(values, counting=is_reordered_count(wanted))
    if wanted is None and found and is_reordered_count(found):
        wanted = tuple(sorted(found, key=int))
    return match_names(found, wanted, name)


def match_names(found: Names, wanted: Names, name: str) -> list[int] | slice:
    """The index that puts `found` in the order of `wanted`, where both have names."""
    if found is None or wanted is None or found == wanted:
        return slice(None)
    if sorted(found) != sorted(wanted):
        raise ValueError(
            f"{name} has the variables {list(found)} but {list(wanted)} were expected; "
            "variables are matched by name, so rename them or pass a plain array"
        )
    return [found.index(label) for label in wanted]


def variable_labels(names: Names, dim: int) -> tuple[str, ...]:
    """What to print for the variables: their names, or x1, x2, ..."""
    return names or tuple(f"x{j + 1}" for j in range(dim))


def variable_indices(selection: Any, dim: int, names: Names) -> list[int]:
    """Positions of variables chosen by name or by position."""
    single = isinstance(selection, str) or not isinstance(selection, Iterable)
    chosen: Sequence[Any] = [selection] if single else list(selection)
    labels = variable_labels(names, dim)
    indices = []
    for item in chosen:
        if isinstance(item, str):
            indices.append(labels.index(as_choice(item, "variable", labels)))
        elif type(item) is not bool and isinstance(item, int | np.integer) and -dim <= item < dim:
            indices.append(int(item) % dim)
        else:
            raise ValueError(f"a variable is a name or an index from 0 to {dim - 1}; got {item!r}")
    if not indices or len(set(indices)) < len(indices):
        raise ValueError(f"choose at least one variable, and each only once; got {selection!r}")
    return indices


def require_rows(n: int, dim: int, needed: int, label: str, purpose: str) -> None:
    if n < needed:
        raise ValueError(
            f"{label} has n = {n} rows for k = {dim} variables, but {purpose} needs at least "
            f"{needed} rows; collect more rows or use fewer variables"
        )
