"""Checks that the rows of any number of groups look normal. Nothing is removed."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Annotated, Any

import numpy as np

from ..._core import Array, Frozen, NanPolicy, Stored, check, record, schema
from ..._report import Section, listing
from ...inference import Group, as_groups, require_independent
from ...reading import Dataset
from ._mardia import normal_means, shape_of, shape_pvalue, whitened
from ._outliers import find_outliers

# Shared among the groups. It is below 5% by about twice the error of the simulated p-values.
_LEVEL = 0.04


def _positions(saved: Stored, sizes: schema.Sizes) -> Array:
    return np.array(schema.listed(schema.count())(saved, sizes), dtype=np.int64)


@record
class NormalityCheck(Frozen):
    """Mardia's `skewness` b₁ and `kurtosis` b₂ of one group, and its outlying rows.

    `pvalue` covers all three, and `pvalue_error` is its standard error where it is simulated.
    `outliers` are positions from 0 in the array or frame that was given. For a file they count
    within the group, and `lines` has their lines. `positions` count only the complete rows, so
    they index a comparison's `rows`. `finding` says what is amiss, in a few words.
    """

    n: int
    dim: int
    skewness: Annotated[float, schema.numbers(null=math.nan)]
    kurtosis: Annotated[float, schema.numbers(null=math.nan)]
    pvalue: Annotated[float, schema.shares()]
    pvalue_error: Annotated[float, schema.shares()]
    outliers: Annotated[Array, _positions]
    lines: Annotated[Array, _positions]
    positions: Annotated[Array, _positions]
    flagged: Annotated[bool, schema.flags()]
    finding: Annotated[str, schema.text()]

    def _sections(self) -> Sequence[Section]:
        return [checks_table(as_checks(["x"], [self]))]


@record
class Checks(Frozen):
    """Each group's `NormalityCheck`, by position or by name, and whether any is `flagged`.

    At most 5% of normal data sets are flagged. A group that cannot be checked has None.
    """

    groups: tuple[str, ...]
    flagged: bool
    _each: tuple[NormalityCheck | None, ...]

    def __getitem__(self, group: int | str) -> NormalityCheck | None:
        if isinstance(group, str):
            return dict(zip(self.groups, self._each, strict=True))[group]
        return self._each[group]

    def __iter__(self) -> Iterator[NormalityCheck | None]:
        return iter(self._each)

    def __len__(self) -> int:
        return len(self._each)

    def _sections(self) -> Sequence[Section]:
        return [checks_table(self)]


def as_checks(groups: Iterable[str], each: Collection[NormalityCheck | None]) -> Checks:
    flagged = any(found.flagged for found in each if found)
    return Checks(groups=tuple(groups), flagged=flagged, _each=tuple(each))


def check_normality(x: Any, *, nan_policy: NanPolicy = "raise") -> NormalityCheck:
    """Check one group's rows for skewness, unusual tails and outliers. Nothing is removed.

    Parameters
    ----------
    x : array_like or frame
        The rows, (n, k), with n ≥ k + 2.
    nan_policy : {"raise", "omit"}
        Whether a row with a missing value is an error, or is left out.

    Returns
    -------
    NormalityCheck
        Mardia's `skewness` and `kurtosis`, the positions of any `outliers`, and one `pvalue`. It is
        `flagged` for at most 5% of normal samples.

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> found = bf.check_normality([5.1, 4.8, 5.3, -999, 4.9, 5.0, 5.2])
    >>> found.flagged, found.outliers.tolist()
    (True, [3])
    """
    (sample,) = as_groups([x], nan_policy)
    summary = sample.summary
    if sample.rows is None:
        raise ValueError("check_normality needs the rows; a Summary says nothing of their shape")
    check.require_rows(summary.n, summary.dim, summary.dim + 2, "x", "a check of normality")
    require_independent(summary.cov, summary.names, "x")
    return _check(sample, _LEVEL, "row")


def check_groups(data: Dataset) -> Checks | None:
    """The checks of all groups, or None if only summaries were given."""
    if all(sample.rows is None for sample in data.samples):
        return None
    able = [
        rows is not None and summary.n >= summary.dim + 2 and check.is_definite(summary.cov)
        for summary, rows, _ in data.samples
    ]
    each = tuple(
        _check(sample, _LEVEL / sum(able), data.account.unit) if can else None
        for sample, can in zip(data.samples, able, strict=True)
    )
    return as_checks(data.groups, each)


def _check(sample: Group, level: float, unit: str) -> NormalityCheck:
    summary, given, lines = sample
    assert given is not None
    assert lines is not None
    (n, dim), spread = given.shape, np.sqrt(np.diag(summary.cov))
    rows = given - summary.mean
    rows /= spread
    shape = judged = shape_of(z := whitened(rows))
    if shape.farthest > (n - 1) * (1 - 1e-9):
        # All rows but one lie in a plane. Normal rows never do, but a few rounded ones often do.
        rows += _rounding_noise(given) / spread
        judged = shape_of(z := whitened(rows))
    (pvalue, error), (skewed, tailed, _) = shape_pvalue(judged, n, dim)
    outliers, cluster_pvalue = find_outliers(rows, z, level / 3)
    if 3 * cluster_pvalue < pvalue:
        pvalue, error = 3 * cluster_pvalue, 0.0
    flagged = pvalue <= level
    tails = "heavy tails" if shape.kurtosis > normal_means(n, dim)[1] else "short tails"
    faults = [word for word, p in (("skewed", skewed), (tails, tailed)) if flagged and p <= level]
    return NormalityCheck(
        n=n,
        dim=dim,
        skewness=float(shape.skewness),
        kurtosis=float(shape.kurtosis),
        pvalue=pvalue,
        pvalue_error=error,
        outliers=lines[outliers] if unit == "row" else outliers,
        lines=lines[outliers],
        positions=outliers,
        flagged=flagged,
        finding=_finding(faults, lines[outliers], unit, flagged),
    )


def _finding(faults: list[str], lines: Array, unit: str, flagged: bool) -> str:
    if len(lines) == 1:
        faults = [*faults, f"outlier at {unit} {lines[0]}"]
    elif len(lines):
        faults = [*faults, f"outliers at {unit}s {listing(list(lines), 8)}"]
    if faults:
        return "; ".join(faults)
    return "not normal" if flagged else "nothing found"


def _rounding_noise(rows: Array) -> Array:
    """Uniform over each variable's last decimal place, and the same on every run."""
    steps = np.zeros(rows.shape[1])
    for places in range(8, -1, -1):
        steps[np.isclose(rows.round(places), rows, rtol=1e-14, atol=0).all(axis=0)] = 10.0**-places
    return steps * np.random.default_rng(0).uniform(-0.5, 0.5, rows.shape)


def checks_table(checks: Checks, notes: Sequence[str] = ()) -> Section:
    rows = [(name, *_cells(found)) for name, found in zip(checks.groups, checks, strict=True)]
    header = ("group", "skewness", "kurtosis", "p-value", "")
    title = "Checks of normality (Mardia's measures; in brackets, their means for normal rows)"
    if any(found and not found.flagged and found.pvalue < 0.05 for found in checks):
        notes = [
            *notes,
            "A group is flagged only well below p = 0.05, so that the checks of all groups "
            "together raise a false alarm in under 5% of normal data sets.",
        ]
    return Section(title, rows, header, notes)


def _cells(found: NormalityCheck | None) -> tuple[str, ...]:
    if found is None:
        return "", "", "", "not checked: it needs k + 2 rows, of full rank"
    skewness, kurtosis = normal_means(found.n, found.dim)
    pvalue = f"{found.pvalue:.2g}"
    if found.pvalue < 0.002:
        pvalue = "below 0.002"
    elif found.pvalue_error:
        pvalue += f" ± {found.pvalue_error:.1g}"
    return (
        f"{round(found.skewness, 12):z.4g} ({skewness:.4g})",
        f"{found.kurtosis:.4g} ({kurtosis:.4g})",
        pvalue,
        found.finding if found.flagged else "not flagged",
    )
