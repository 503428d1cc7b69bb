"""The sufficient statistics of one sample."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Frozen, Names, NanPolicy, check
from .._report import Section
from ._frames import FrameColumn, as_native, frame_columns, is_code

_BLOCK = 2**14  # rows centred at a time, so that a long table is never copied whole


class Summary(Frozen):
    """The mean (k,), covariance (k, k) and size of a sample. `cov` has divisor n − 1."""

    mean: Array
    cov: Array
    n: int
    names: Names

    def __init__(
        self, mean: ArrayLike, cov: ArrayLike, n: int, names: Iterable[str] | None = None
    ) -> None:
        center, labels = check.as_named_vector(mean, "mean", names, cov)
        self._set(
            mean=center,
            cov=check.as_covariance(cov, "cov", center.size, labels),
            n=check.as_count(n, "n"),
            names=labels,
        )

    @classmethod
    def from_data(
        cls, x: Any, *, names: Iterable[str] | None = None, nan_policy: NanPolicy = "raise"
    ) -> Self:
        """Summarise rows: an (n, k) array, a 1-D array, nested lists, or a frame.

        With `nan_policy="omit"`, a row with any missing value is left out.
        """
        return cls(*summarise_rows(x, "x", nan_policy, names))

    @property
    def dim(self) -> int:
        """The number of variables, k."""
        return self.mean.size

    def _sections(self) -> Sequence[Section]:
        labels = check.variable_labels(self.names, self.dim)
        rows = list(zip(labels, self.mean, np.sqrt(np.diag(self.cov)), strict=True))
        return [Section(f"Summary of n = {self.n} rows", rows, ("variable", "mean", "sd"))]


def summarise_rows(
    x: Any, label: str, nan_policy: NanPolicy, names: Iterable[str] | None = None
) -> tuple[Array, Array, int, Names]:
    """The arguments of `Summary` for these rows; errors call them `label`."""
    rows, found = as_rows(x, label)
    labels = check.as_names(found if names is None else names, rows.shape[1])
    rows, _ = complete_rows(rows, labels, label, nan_policy)
    return *_moments(rows, label), len(rows), labels


def complete_rows(
    rows: Array, labels: Names, label: str, nan_policy: NanPolicy
) -> tuple[Array, Array]:
    """The rows to analyse, and their positions among those given."""
    if str(nan_policy) == "model":
        raise ValueError(
            'nan_policy="model" is for posteriors and comparisons; this needs complete rows, so '
            'pass nan_policy="omit"'
        )
    check.as_choice(nan_policy, "nan_policy", ("raise", "omit"))
    positions = np.arange(len(rows))
    finite = np.isfinite(rows)
    if not finite.all():
        require_finite(rows, labels, label, allow_gaps=nan_policy == "omit")
        positions = positions[finite.all(axis=1)]
        rows = rows[positions]
    if len(rows) == 0:
        raise ValueError(f"{label} has no complete rows (n = 0); it needs data")
    return rows, positions


def require_finite(rows: Array, labels: Names, label: str, *, allow_gaps: bool) -> None:
    refused = np.isinf(rows) if allow_gaps else ~np.isfinite(rows)
    if refused.any():
        row, column = np.unravel_index(refused.argmax(), refused.shape)
        where = f"row {row}, column {labels[column] if labels else column}"
        if np.isinf(rows[row, column]):
            raise ValueError(f"{label} has an infinite value at {where}; correct or remove it")
        raise ValueError(
            f"{label} has a missing value (NaN) at {where}; "
            'pass nan_policy="omit" to leave out incomplete rows'
        )


def _moments(rows: Array, label: str) -> tuple[Array, Array]:
    # Measuring from the first row keeps the spread accurate beside a huge mean.
    blocks = [rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK)]
    with np.errstate(over="ignore", invalid="ignore"):
        offset = sum((block - rows[0]).sum(axis=0) for block in blocks) / len(rows)
        centred = (block - rows[0] - offset for block in blocks)
        cov = np.asarray(sum(block.T @ block for block in centred)) / max(len(rows) - 1, 1)
    if not np.isfinite(cov).all():
        raise ValueError(f"{label} has values too large to square; use larger units")
    if np.ptp(rows[:, np.diag(cov) < 1e-290], axis=0).any():
        raise ValueError(f"{label} has values too small to square; use smaller units")
    mean = rows[0] + offset
    constant = np.sqrt(np.diag(cov)) <= 2 * np.finfo(float).eps * np.abs(mean)
    cov[constant] = cov[:, constant] = 0.0
    return mean, cov


def as_rows(x: Any, label: str) -> tuple[Array, Names]:
    """Rows as an (n, k) array, and their variables' names if they have any."""
    x = as_native(x)
    columns = frame_columns(x)
    if columns is None:
        rows = check.as_floats(x, label)
    else:
        rows = np.array([_as_floats(column, label) for column in columns]).T
    if is_series(x):
        name = getattr(x, "name", None)
        return rows.reshape(-1, 1), (name,) if isinstance(name, str) and name else None
    if rows.ndim != 2 or rows.shape[1] == 0:
        raise ValueError(
            f"{label} must have shape (n, k), one row an observation; got shape {rows.shape}"
        )
    return rows, check.labels_of(x)


def is_series(x: Any) -> bool:
    """Whether `x` is one variable's values, and not a table that happens to have one column."""
    return len(x.shape if hasattr(x, "shape") else np.shape(x)) == 1


def _as_floats(column: FrameColumn, label: str) -> Array:
    name, values = column.name, column.values
    if isinstance(values, list):
        filled = [cell for cell in values if cell is not None]
        if filled and all(map(is_code, filled)):
            raise ValueError(
                f"column {name!r} of {label} is text, such as {filled[0]!r}; leave it out if it "
                "is an identifier, or convert it to numbers"
            )
    try:
        return check.as_floats(values, label).reshape(len(values))
    except ValueError:
        raise ValueError(
            f"column {name!r} of {label} is not numeric; pass only the measurement columns"
        ) from None
