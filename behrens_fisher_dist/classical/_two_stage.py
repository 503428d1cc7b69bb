"""Hyakutake's two-stage procedure, for confidence regions whose size is fixed in advance."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Frozen, Names, check, record
from .._report import Section
from ..distribution import whitened_form
from ..inference import Ellipsoid, Summary, as_rows, as_summary, require_full_rank
from ._two_stage_pivot import pivot_quantile

# The construction factorises a matrix of order k².
_MAX_DIM = 60


@record
class FixedSizeRegion(Ellipsoid):
    """{μ : (μ − center)′T(μ − center) ≤ radius²}; its coverage is prob ± `coverage_error`."""

    radius: float
    coverage_error: float

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        return self._kind, [
            ("radius", self.radius),
            ("coverage error", f"{self.coverage_error:.2g}"),
        ]


class TwoStageDesign(Frozen):
    """How many more rows to collect after a first stage, and how to weight them all.

    `first_stage` is (N₀, k) rows or a summary. The estimate z then has a law about the true mean
    that depends on `c` and the positive definite `weight` T (the identity by default), but not on
    the unknown covariance. `choose_c` gives the c for a wanted region.
    """

    c: float
    weight: Array
    first_size: int
    total_size: int
    names: Names
    _first: Summary

    def __init__(self, first_stage: Any, c: float, weight: ArrayLike | None = None) -> None:
        first = as_summary(first_stage, "the first stage")
        _require_small(first.dim)
        require_full_rank(first, "the first stage", "two-stage sampling")
        matrix = np.eye(first.dim)
        if weight is not None:
            matrix = check.as_definite(weight, "weight", first.dim, first.names)
        c = check.as_positive(c, "c")
        needed = c * float(np.sum(matrix * first.cov))
        if not needed < 1e15:
            raise ValueError(f"c = {c:g} asks for {needed:.3g} rows; check its units, or lower it")
        total = max(first.n + first.dim**2, math.floor(needed) + 1)
        self._set(
            c=c,
            weight=matrix,
            first_size=first.n,
            total_size=total,
            names=first.names,
            _first=first,
        )

    @staticmethod
    def choose_c(
        radius: float, prob: float = 0.95, *, dim: int, first_size: int | Sequence[int]
    ) -> float:
        """The c for which the region {(μ − z)′T(μ − z) ≤ radius²} has confidence `prob`.

        `first_size` is N₀ for one mean, or the pair of them for a difference of two.
        """
        dim = check.as_count(dim, "dim")
        _require_small(dim)
        sizes = sorted(check.as_count(size, "first_size") for size in np.ravel(first_size))
        if len(sizes) not in (1, 2):
            raise ValueError(f"first_size must be one size or a pair; got {first_size!r}")
        check.require_rows(sizes[0], dim, dim + 1, "the first stage", "two-stage sampling")
        quantile = pivot_quantile(check.as_probability(prob), dim, tuple(sizes)).value
        return quantile / check.as_positive(radius, "radius") ** 2

    @property
    def dim(self) -> int:
        """The number of variables, k."""
        return self._first.dim

    @property
    def second_size(self) -> int:
        """The number of rows still to collect."""
        return self.total_size - self.first_size

    def matrices(self, factor: str = "triangular") -> Array:
        """The matrices A₁, ..., Aₖ, as (k, k, N): zₗ is the sum over r of Aₗ[:, r]·xᵣ.

        `factor` chooses the paper's G, "triangular" or "symmetric". Its m is k², so all columns
        but the last k² are the same.
        """
        common, last = self._columns(factor)
        repeated = np.broadcast_to(
            common[..., None], (*common.shape, self.total_size - last.shape[-1])
        )
        return np.concatenate([repeated, last], axis=-1)

    def estimate(self, second_stage: Any, factor: str = "triangular") -> Array:
        """The estimate z of the mean, (k,), from exactly `second_size` further rows."""
        if isinstance(second_stage, Summary):
            raise ValueError(
                "the second stage must be rows, not a summary: each has its own weight"
            )
        rows, names = as_rows(second_stage, "the second stage")
        if rows.shape != (self.second_size, self.dim):
            raise ValueError(
                f"the second stage must have shape ({self.second_size}, {self.dim}), which brings "
                f"the total to {self.total_size} rows; got shape {rows.shape}"
            )
        order = check.match_names(names, self.names, "the second stage")
        rows = check.as_finite(rows, "the second stage")[:, order]
        common, last = self._columns(factor)
        # By condition (II) the weights reproduce a constant, so measure from the first mean.
        early, late = np.split(rows - self._first.mean, [len(rows) - last.shape[-1]])
        return np.asarray(
            self._first.mean + common @ early.sum(axis=0) + np.einsum("ljr,rj->l", last, late)
        )

    def confidence_region(
        self, second_stage: Any, prob: float = 0.95, *, factor: str = "triangular"
    ) -> FixedSizeRegion:
        """The fixed-size confidence region for this group's mean."""
        return _fixed_size_region(self.estimate(second_stage, factor), [self], prob)

    def difference_region(
        self,
        second_stage: Any,
        other: "TwoStageDesign",
        other_second_stage: Any,
        prob: float = 0.95,
        *,
        factor: str = "triangular",
    ) -> FixedSizeRegion:
        """The fixed-size confidence region for this group's mean minus the `other` group's."""
        if not isinstance(other, TwoStageDesign) or other.dim != self.dim:
            raise ValueError(f"other must be a TwoStageDesign of the same {self.dim} variables")
        order = check.match_names(other.names, self.names, "the other design")
        if other.c != self.c or not np.array_equal(other.weight[order][:, order], self.weight):
            raise ValueError("both designs need the same c and the same weight")
        theirs = other.estimate(other_second_stage, factor)[order]
        return _fixed_size_region(self.estimate(second_stage, factor) - theirs, [self, other], prob)

    def _columns(self, factor: str) -> tuple[Array, Array]:
        """Equation (2.9): the column that the early rows share, (k, k), and the last k² columns."""
        check.as_choice(factor, "factor", ("triangular", "symmetric"))
        k, m, total = self.dim, self.dim**2, self.total_size
        e = np.eye(k).ravel()
        precisions = check.definite_inverse(self.weight), check.definite_inverse(self._first.cov)
        target = np.kron(*precisions) / self.c
        lower = np.linalg.cholesky(target - np.outer(e, e) / total)
        if factor == "triangular":
            g = np.linalg.cholesky(np.eye(m) + 1 / (total - m))
        else:
            g = np.eye(m) + math.expm1(-math.log1p(-m / total) / 2) / m
        spread = np.linalg.solve(g.T, lower.T).T
        common = e / total - spread.sum(axis=1) / (total - m)
        return common.reshape(k, k), (e[:, None] / total + spread).reshape(k, k, m)

    def _sections(self) -> Sequence[Section]:
        names = ("c", "weight", "first_size", "second_size", "total_size")
        return [Section("Two-stage design", [(name, getattr(self, name)) for name in names])]


def _fixed_size_region(
    center: Array, designs: Sequence[TwoStageDesign], prob: float
) -> FixedSizeRegion:
    prob, design = check.as_probability(prob), designs[0]
    sizes = tuple(sorted(one.first_size for one in designs))
    quantile, error = pivot_quantile(prob, design.dim, sizes)
    return FixedSizeRegion(
        prob=prob,
        center=center,
        names=design.names,
        critical_value=quantile / design.c,
        radius=math.sqrt(quantile / design.c),
        coverage_error=error,
        _form=whitened_form(check.definite_inverse(design.weight)),
        _kind="fixed-size confidence region",
    )


def _require_small(dim: int) -> None:
    if dim > _MAX_DIM:
        raise ValueError(f"two-stage sampling is limited to k ≤ {_MAX_DIM}; got k = {dim}")
