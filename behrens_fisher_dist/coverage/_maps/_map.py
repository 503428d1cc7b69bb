"""Coverage over all pairs of covariances, which enter only through their canonical roots."""

import math
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..._core import Array, Frozen, Progress, Seed, check, files, record, schema
from ..._report import Section, percent
from ..._simulation import (
    CommonSample,
    Counting,
    Demand,
    Method,
    Runner,
    Truth,
    as_study_probs,
    root_grid,
    share_error,
    truth_at,
)
from ...inference import PRIOR_NAMES
from .._resolve import resolve_methods
from .._simulated import Simulated, design_of, with_error
from ._survey import CONFIRMATION, survey


@record
class ExtremeCases(Frozen):
    """Where each method covers least, or most, at each level, in arrays (methods, probs, ...).

    `coverage` comes from new replicates, so having been picked does not bias it. `cov1` and `cov2`
    attain it; on an edge of the map one is singular, the limit of ever more unequal spreads.
    """

    coverage: Annotated[Array, schema.shares("methods", "probs")]
    standard_error: Annotated[Array, schema.shares("methods", "probs")]
    roots: Annotated[Array, schema.shares("methods", "probs", "k")]
    cov1: Annotated[Array, schema.numbers("methods", "probs", "k", "k")]
    cov2: Annotated[Array, schema.numbers("methods", "probs", "k", "k")]

    def _sections(self) -> Sequence[Section]:
        rows = [(name, getattr(self, name)) for name in ("coverage", "standard_error", "roots")]
        return [Section("Extreme cases, by method and level", rows)]


@record
class CoverageMap(Simulated):
    """Coverage at each row of `roots`, (points, k), with the `worst` and `best` cases.

    `coverage` and `standard_error` have shape (methods, probs, points). `searched` says that the
    two cases were sought among all roots, and not only among these.
    """

    _kind = "coverage-map"

    roots: Annotated[Array, schema.shares("points", "k")]
    coverage: Annotated[Array, schema.shares("methods", "probs", "points")]
    standard_error: Annotated[Array, schema.shares("methods", "probs", "points")]
    worst: Annotated[ExtremeCases, schema.nested(ExtremeCases)]
    best: Annotated[ExtremeCases, schema.nested(ExtremeCases)]
    searched: Annotated[bool, schema.flags()]

    def _records(self) -> list[dict[str, Any]]:
        def record(i: int, j: int, case: str, roots: Array, value: Any, error: Any) -> Any:
            return (
                {"method": self.methods[i], "prob": float(self.probs[j]), "case": case}
                | {f"root{r + 1}": float(root) for r, root in enumerate(roots)}
                | {"coverage": float(value), "standard_error": float(error)}
            )

        records = []
        for i, j in np.ndindex(self.coverage.shape[:2]):
            cells = zip(self.roots, self.coverage[i, j], self.standard_error[i, j], strict=True)
            records += [record(i, j, "grid", *cell) for cell in cells]
            records += [
                record(i, j, name, case.roots[i, j], case.coverage[i, j], case.standard_error[i, j])
                for name, case in (("worst", self.worst), ("best", self.best))
            ]
        return records

    def _title(self) -> str:
        return f"Coverage map: k = {self.roots.shape[1]}, n = ({self.n1}, {self.n2})"

    def _methods(self) -> list[str]:
        return [
            *self._aim(self.roots.shape[1]),
            "Pairs of covariance matrices were indexed by their canonical roots λ, the eigenvalues "
            "of Σ₁/n₁ relative to Σ₁/n₁ + Σ₂/n₂, with Σ₁ = n₁·diag(λ) and Σ₂ = n₂·diag(1 − λ).",
            f"At each of {len(self.roots):,} sets of roots we simulated {self.replicates:,} normal "
            f"data sets (seed {self.seed}), on common random numbers.",
            self._extremes(),
            "Figures are given with their Monte Carlo standard errors.",
        ]

    def _extremes(self) -> str:
        where = "sought between and beyond" if self.searched else "taken from"
        return (
            f"The lowest and highest coverages were {where} these sets of roots, and then "
            "estimated on new replicates, so that their selection does not bias them."
        )

    def _sections(self) -> Sequence[Section]:
        def cells(case: ExtremeCases, at: tuple[int, int]) -> tuple[str, str]:
            roots = ", ".join(map(_root_text, case.roots[at]))
            return with_error(case.coverage[at], case.standard_error[at]), f"({roots})"

        rows = [
            (method, percent(prob), *cells(self.worst, (i, j)), *cells(self.best, (i, j)))
            for i, method in enumerate(self.methods)
            for j, prob in enumerate(self.probs)
        ]
        title = (
            f"Coverage over {len(self.roots)} covariance pairs: k = {self.roots.shape[1]}, "
            f"n = ({self.n1}, {self.n2}), {self.replicates:,} replicates each, seed {self.seed}"
        )
        note = f"Roots λ stand for cov1 = {self.n1}·diag(λ) and cov2 = {self.n2}·diag(1 − λ)."
        header = ("method", "level", "worst", "at roots", "best", "at roots")
        worst = self.worst.coverage, self.worst.standard_error
        lead = self._shortfalls("the worst coverage found", *worst)
        return [
            Section(title, rows, header, [f"{note} {self._extremes()}"], lead, self._cautions())
        ]


def coverage_map(
    n1: int,
    n2: int,
    dim: int,
    *,
    methods: Any = PRIOR_NAMES,
    probs: ArrayLike = (0.95,),
    replicates: int = 50_000,
    grid: int | None = None,
    roots: ArrayLike | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: files.PathLike | None = None,
    progress: Progress = False,
    population: Any = "normal",
) -> CoverageMap:
    """Coverage over all pairs of covariances, with the worst and the best.

    Covariances enter only through the canonical roots λ of cov1/n1 against cov1/n1 + cov2/n2.

    Parameters
    ----------
    n1, n2 : int
        The groups' sizes.
    dim : int
        The number of variables, k.
    methods : list
        As in `coverage_study`, but for a conjugate prior. Any that is not invariant warns.
    probs : array_like
        The levels.
    replicates : int
        At each point, on common random numbers.
    grid : int, optional
        How many values each root takes from 0 to 1: by default 21, 11 and 7 for k = 1, 2 and more.
        A search then finds the worst and best cases between and beyond those.
    roots : array_like, (points, k), optional
        The only sets of roots to try, in place of the grid and the search.
    rng, workers, executor, checkpoint, progress
        As in `coverage_study`.
    population : {"normal"}
        For any other, coverage does not depend on the roots alone.

    Returns
    -------
    CoverageMap

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> found = bf.coverage_map(4, 12, 1, methods=["hotelling"], replicates=5000, grid=5, rng=1)
    >>> found.worst.coverage.round(1).item()  # pooling fails if the small group varies more
    0.7
    """
    if not (isinstance(population, str) and population.strip().lower() == "normal"):
        raise ValueError(
            "a map is for normal populations only: for any other, coverage depends on how the "
            "covariances lie against the population's shape, and not on their roots alone; "
            "run a study at each pair of covariances that matters"
        )
    dim = check.as_count(dim, "dim")
    n1, n2 = check.as_count(n1, "n1"), check.as_count(n2, "n2")
    points = _points(dim, grid, roots)
    truth = truth_at(points[0], n1, n2)
    levels, count = as_study_probs(probs), check.as_count(replicates, "replicates")
    resolved = resolve_methods(methods, truth, Demand(1 - np.array(levels), count))
    if min(n1, n2) <= dim:
        for point in points:
            resolve_methods(methods, truth_at(point, n1, n2))
    for method in resolved:
        _check_mappable(method, truth)
    experiment = Counting(truth, resolved, levels, count, sample=CommonSample)
    study = {"kind": "map", "roots": points.tolist()} | experiment.describe()
    runner = Runner(study, rng, workers, executor, checkpoint, progress)

    def searching() -> bool:
        # The counts of a corrected method can be read back, but no search can be added to them.
        return roots is None and (not runner.state.outdated or "search" in runner.state.stages)

    coverage, extremes, at = runner.finish(lambda: survey(experiment, points, runner, searching()))
    worst, best = (
        ExtremeCases(
            coverage=extremes[side],
            standard_error=share_error(extremes[side], CONFIRMATION * count),
            roots=at[side],
            cov1=n1 * at[side, ..., None] * np.eye(dim),
            cov2=n2 * (1 - at[side, ..., None]) * np.eye(dim),
        )
        for side in range(2)
    )
    grid_tallies = runner.state.stages["map"].tallies
    marked = [tally["unreliable"] for tally in grid_tallies if "unreliable" in tally]
    return CoverageMap(
        **design_of(experiment, runner.state.seed, np.max(marked, axis=0) if marked else None),
        roots=points,
        coverage=coverage,
        standard_error=share_error(coverage, count),
        worst=worst,
        best=best,
        searched=searching(),
    )


def _check_mappable(method: Method, truth: Truth) -> None:
    if method.needs_means:
        raise ValueError(
            "a conjugate prior's coverage depends on the means and the units, not on the roots "
            "alone, so it has no map; use coverage_study"
        )
    if not method.is_invariant(truth):
        warnings.warn(
            f"{method.label} is not invariant under affine maps, so other covariances with the "
            "same roots may cover less, or more, than the diagonal ones in this map",
            stacklevel=3,
        )


def _root_text(root: float) -> str:
    """Three digits of the distance to the nearer edge, which is what matters there."""
    places = 2 - math.floor(math.log10(1 - root)) if 0.5 < root < 1 else 3
    return f"{root:.{places}g}"


def _points(dim: int, grid: int | None, roots: ArrayLike | None) -> Array:
    if roots is None:
        count = {1: 21, 2: 11}.get(dim, 7) if grid is None else check.as_count(grid, "grid", 2)
        # Both edges, and the rest evenly spaced in logit.
        widest = 4.5 if count > 7 else 2.8
        logits = np.linspace(-widest, widest, count - 2) if count > 3 else np.zeros(count - 2)
        return root_grid(dim, np.array([0.0, *special.expit(logits), 1.0]))
    if grid is not None:
        raise ValueError("pass grid or roots, not both")
    points = check.as_points(roots, "roots", dim).reshape(-1, dim)
    if not (len(points) and ((points >= 0) & (points <= 1)).all()):
        raise ValueError("roots must hold at least one set, with every root from 0 to 1")
    return np.sort(points, axis=1)
