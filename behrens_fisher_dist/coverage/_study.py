"""The frequentist coverage of regions at one pair of covariances."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Array, Progress, Seed, check, files, record, schema
from .._report import Section, percent, words
from .._simulation import Counting, Demand, Runner, as_population, as_study_probs, make_truth
from ..classical import BOOTSTRAPS
from ..hpd import DEFAULT_DRAWS
from ..inference import PRIOR_NAMES
from ._resolve import listed, resolve_methods
from ._simulated import Simulated, covariance_words, design_of, with_error

DEFAULT_PROBS = (0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
ESTIMATORS = ("direct", "nested-monte-carlo", "conditional")

_NOISY = 0.1  # a volume's relative error
_IF_ASKED = schema.optional(schema.numbers("methods", "probs", null=math.inf))
_OPTIONAL = ("power", "power_error", "mean_volume", "mean_volume_error", "variance_ratio")


@record
class CoverageStudy(Simulated):
    """How often each method's region held the true difference.

    `coverage` and `standard_error` have shape (methods, probs). So do `power`, `mean_volume`, their
    errors and `variance_ratio`, which are None unless asked for. `curve` and `curve_error` give the
    coverage at each of `curve_probs`. `redrawn` counts the replicates of resampled rows that were
    drawn again because a group's covariance was singular. `mean` is group 2's true mean, if it was
    given, and `draws` are those of nested Monte Carlo.
    """

    _kind = "coverage-study"

    cov1: Annotated[Array, schema.numbers("k", "k")]
    cov2: Annotated[Array, schema.numbers("k", "k")]
    roots: Annotated[Array, schema.shares("k")]
    difference: Annotated[Array, schema.numbers("k")]
    estimator: Annotated[str, schema.text(ESTIMATORS)]
    counts: Annotated[Array, schema.counts("methods", "probs")]
    coverage: Annotated[Array, schema.numbers("methods", "probs", null=math.nan)]
    standard_error: Annotated[Array, schema.numbers("methods", "probs", null=math.nan)]
    curve_probs: Annotated[Array, schema.shares("steps")]
    curve: Annotated[Array, schema.shares("methods", "steps")]
    curve_error: Annotated[Array, schema.shares("methods", "steps")]
    power: Annotated[Array | None, _IF_ASKED] = None
    power_error: Annotated[Array | None, _IF_ASKED] = None
    mean_volume: Annotated[Array | None, _IF_ASKED] = None
    mean_volume_error: Annotated[Array | None, _IF_ASKED] = None
    variance_ratio: Annotated[Array | None, _IF_ASKED] = None
    population: Annotated[str, schema.text()] = "normal"
    population_description: Annotated[str | None, schema.optional(schema.text())] = None
    mean: Annotated[Array | None, schema.optional(schema.numbers("k"))] = None
    draws: Annotated[int | None, schema.optional(schema.count(1))] = None
    redrawn: Annotated[int, schema.count()] = 0

    def __post_init__(self) -> None:
        for name in ("power", "mean_volume"):
            if (getattr(self, name) is None) != (getattr(self, f"{name}_error") is None):
                raise ValueError(f"{name!r} and its error must both be given, or both be null")
        super().__post_init__()

    def _records(self) -> list[dict[str, Any]]:
        columns = {name: getattr(self, name) for name in ("coverage", "standard_error", *_OPTIONAL)}
        return [
            {"method": method, "prob": float(prob)}
            | {name: float(values[i, j]) for name, values in columns.items() if values is not None}
            for i, method in enumerate(self.methods)
            for j, prob in enumerate(self.probs)
        ]

    def _title(self) -> str:
        return f"Coverage study: k = {len(self.roots)}, n = ({self.n1}, {self.n2})"

    def _methods(self) -> list[str]:
        dim, shape = len(self.roots), self.population_description or self.population
        if self.population != "normal":
            shape += ", standardised and then given those spreads"
        elif dim > 1:
            shape = "multivariate normal"
        sentences = [
            *self._aim(dim),
            f"We simulated {self.replicates:,} data sets (seed {self.seed}), the same for every "
            f"method, with {covariance_words(self.cov1, self.cov2)}.",
            f"The populations were {shape}.",
        ]
        if self.mean is not None:
            sentences.append(f"The true mean of group 2 was {words.vector(self.mean)}.")
        if self.redrawn:
            sentences.append(f"In {self.redrawn:,} data sets a singular sample was drawn again.")
        if self.estimator == "conditional":
            sentences.append("Coverage was estimated by Yao's (1965) conditional estimator.")
        else:
            sentences.append("Coverage is the share whose region held the true difference.")
        if self.estimator == "nested-monte-carlo":
            draws = f"{self.draws:,}" if self.draws else "Monte Carlo"
            sentences.append(f"Each credible region was judged from {draws} posterior draws.")
        if self.power is not None:
            sentences.append(
                "Power is the share whose region left out zero, when the true difference was "
                f"{words.vector(self.difference)}."
            )
        return [*sentences, "Figures are given with their Monte Carlo standard errors."]

    def _sections(self) -> Sequence[Section]:
        def table(title: str, layout: Callable[..., str], *arrays: Any, **rest: Any) -> Section:
            by_method = zip(self.methods, *arrays, strict=True)
            rows = [(method, *map(layout, *values)) for method, *values in by_method]
            return Section(title, rows, ("method", *map(percent, self.probs)), **rest)

        title = (
            f"Coverage ± standard error: k = {len(self.roots)}, n = ({self.n1}, {self.n2}), "
            f"{self.replicates:,} replicates, seed {self.seed}"
        )
        found = self.coverage, self.standard_error
        lead, notes = self._shortfalls("coverage", *found), self._population_notes()
        cautions = self._cautions()
        sections = [table(title, with_error, *found, lead=lead, notes=notes, cautions=cautions)]
        if self.power is not None:
            title = "Power: the region leaves out zero"
            sections.append(table(title, with_error, self.power, self.power_error))
        if self.mean_volume is not None and self.mean_volume_error is not None:
            volumes = self.mean_volume, self.mean_volume_error
            notes = _volume_notes(*volumes)
            sections.append(table("Mean volume", "{:.4g} ± {:.2g}".format, *volumes, notes=notes))
        if self.variance_ratio is not None:
            title = "Variance of counting over that of this estimator"
            sections.append(table(title, "{:.3g}".format, self.variance_ratio))
        return sections

    def _population_notes(self) -> list[str]:
        notes = []
        if self.population != "normal":
            notes.append(f"Population: {self.population}.")
        if self.redrawn:
            notes.append(
                f"In {self.redrawn:,} replicates a group's covariance was singular, and it was "
                "drawn again. The figures are for samples that are not singular."
            )
        return notes


def _volume_notes(mean: Array, error: Array) -> list[str]:
    notes = []
    if np.isinf(mean).any():
        notes.append("A mean is inf if any region was unbounded, or too large for a float.")
    if (error > _NOISY * mean).any():
        notes.append(
            f"A mean whose error is above {percent(_NOISY)} of it rests on a few huge regions, "
            "and both may be far too small. Use more replicates."
        )
    return notes


def coverage_study(
    cov1: ArrayLike,
    cov2: ArrayLike,
    n1: int,
    n2: int,
    *,
    methods: Any = PRIOR_NAMES,
    probs: ArrayLike = DEFAULT_PROBS,
    replicates: int = 100_000,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: files.PathLike | None = None,
    volume: bool = False,
    difference: ArrayLike | None = None,
    mean: ArrayLike | None = None,
    shape: ArrayLike | None = None,
    estimator: str = "direct",
    draws: int | None = None,
    progress: Progress = False,
    population: Any = "normal",
) -> CoverageStudy:
    """Simulate groups of sizes n1 and n2, and count how often each region covers.

    Parameters
    ----------
    cov1, cov2 : (k, k) array_like, or numbers for k = 1
        The true covariances. One may be singular, for the limit in which that group has no spread.
    n1, n2 : int
        The groups' sizes.
    methods : list
        Priors, tests' names, "matched", "proportional" or "proportional-ghosh-kim", or your own
        `CustomPrior` or `RegionRule`. All see the same replicates.
    probs : array_like
        The levels of the regions.
    replicates : int
        The number of simulated data sets.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same counts on any workers. The result's `seed` repeats the study.
    workers : int, optional
        The number of threads, one a core by default.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to run instead. A cluster that fails or has another release raises RuntimeError.
    checkpoint : path, optional
        A file that keeps the finished work, from which a rerun resumes. It is locked meanwhile.
    volume : bool
        Whether to add the regions' mean volume.
    difference : (k,) array_like, optional
        A true difference, which adds the power against zero.
    mean : (k,) array_like, optional
        Group 2's true mean, which only a conjugate prior notices.
    shape : (k, k) array_like, optional
        The proportional model's known shape, cov1/n1 + cov2/n2 by default.
    estimator : {"direct", "nested-monte-carlo", "conditional"}
        The second judges each HPD region from `draws` posterior draws, as Girón and del Castillo
        do. The third is Yao's estimator, for normal rows and tests with a formula.
    draws : int, optional
        Those draws, or the number of resamples a replicate for the bootstraps (999 by default).
    progress : bool or callable
        True shows a bar. A function is called with the replicates done and in all.
    population : str, or a pair of row sets
        "normal", "t:DF" (multivariate), "exponential", "lognormal" (independent components), or
        rows to centre and resample. It gives the shape alone: its rows are standardised, and
        multiplied by the standard deviations times the symmetric root of the correlation matrix.
        So rows with their own covariance keep their own shape.

    Examples
    --------
    When the small group has the large variance, the pooled 95% interval covers far too seldom.

    >>> import behrens_fisher_dist as bf
    >>> study = bf.coverage_study(9, 1, 5, 20, methods=["jeffreys", "hotelling"], probs=0.95, rng=1)
    >>> study.coverage.round(2).tolist()
    [[0.95], [0.73]]
    """
    truth = make_truth(cov1, cov2, n1, n2, difference, mean)
    nested = check.as_choice(estimator, "estimator", ESTIMATORS) == "nested-monte-carlo"
    named, levels = listed(methods), as_study_probs(probs)
    count = check.as_count(replicates, "replicates", 10 if estimator == "conditional" else 1)
    if draws is not None:
        draws = check.as_count(draws, "draws")
        if not (nested or any(isinstance(m, str) and m in BOOTSTRAPS for m in named)):
            raise ValueError('draws belongs to estimator="nested-monte-carlo" and the bootstraps')
    demand = Demand(1 - np.array(levels), count, draws)
    rows = as_population(population, truth.dim, truth.names)
    experiment = Counting(
        truth,
        resolve_methods(named, truth, demand, shape, bool(volume)),
        levels,
        count,
        draws=(draws or DEFAULT_DRAWS) if nested else None,
        conditional=estimator == "conditional",
        volume=bool(volume),
        power=difference is not None,
        population=rows,
    )
    if experiment.conditional:
        _require_conditional(experiment)
    study = {"kind": "study"} | experiment.describe()
    runner = Runner(study, rng, workers, executor, checkpoint, progress)
    (tally,) = runner.finish(lambda: runner.totals("study", experiment))
    return CoverageStudy(
        **design_of(experiment, runner.state.seed, tally.get("unreliable")),
        **experiment.estimates(tally),
        cov1=truth.cov1,
        cov2=truth.cov2,
        roots=truth.form.roots1,
        difference=truth.difference,
        mean=None if mean is None else truth.mean,
        estimator=estimator,
        draws=experiment.draws,
        population=rows.label if rows else "normal",
        population_description=rows.words if rows else None,
    )


def _require_conditional(experiment: Counting) -> None:
    if experiment.population:
        raise ValueError(
            'estimator="conditional" rests on the independence of a normal sample\'s mean and '
            'covariance, so it serves no other population; use estimator="direct"'
        )
    if others := [method.label for method in experiment.methods if not method.has_formula]:
        raise ValueError(
            f'estimator="conditional" serves the classical tests only, not {", ".join(others)}; '
            'pass tests that have a formula, such as methods=["yao", "james"]'
        )
