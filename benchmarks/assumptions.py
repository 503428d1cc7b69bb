"""The tables of docs/assumptions.md: python -m benchmarks.assumptions [PART]."""

from functools import partial

import numpy as np

import behrens_fisher_dist as bf

from .timing import print_header, print_row, run_parts, side_by_side

METHODS = ["jeffreys", "matched", "krishnamoorthy-yu", "parametric-bootstrap", "bootstrap"]
POPULATIONS = ["normal", "t:3", "exponential", "lognormal"]


def study(dim: int, sizes: tuple[int, int], ratio: float, **options: object) -> bf.CoverageStudy:
    """Uncorrelated variables, whose standard deviations are `ratio` times as large in group 1."""
    options = {"probs": 0.95, "replicates": 20_000, "rng": 1} | options
    return bf.coverage_study(ratio**2 * np.eye(dim), np.eye(dim), *sizes, **options)


def populations() -> None:
    """Coverage of 95% regions, by population."""
    print_header("population", "k", "n", "SD ratio", *METHODS)
    designs = [(p, *d, 3) for p in POPULATIONS for d in ((2, (10, 30)), (4, (15, 40)))]
    designs += [("lognormal", 2, (20, 20), 1), ("lognormal", 2, (100, 300), 3)]
    for population, *design in designs:
        found = study(*design, methods=METHODS, population=population)
        print_row(population, *design, *(f"{value:.3f}" for value in found.coverage[:, 0]))


def few_rows() -> None:
    """Coverage of 95% regions for normal rows, when there are few to a variable."""
    methods = ["jeffreys", "gamage", "krishnamoorthy-yu", "johansen", "bartlett"]
    methods += ["modified-bartlett", "parametric-bootstrap", "bootstrap"]
    print_header("k", "n", "SD ratio", *methods)
    for design in ((2, (4, 4), 1), (2, (4, 30), 3), (4, (15, 40), 3), (10, (12, 100), 3)):
        found = study(*design, methods=methods, replicates=10_000)
        print_row(*design, *(f"{value:.3f}" for value in found.coverage[:, 0]))


def power() -> None:
    """What the bootstrap costs when the rows are normal after all."""
    print_header("k", "n", *METHODS)
    for dim, sizes in ((2, (10, 30)), (4, (15, 40))):
        shift = 3.5 * np.sqrt(9 / sizes[0] + 1 / sizes[1]) * np.eye(dim)[0]
        found = study(dim, sizes, 3, methods=METHODS, difference=shift, replicates=10_000)
        print_row(dim, sizes, *(f"{value:.2f}" for value in found.power[:, 0]))


def speed() -> None:
    """The time of a replicate over that of a normal one, at k = 2 and n = (10, 30)."""
    rows = tuple(np.random.default_rng(0).lognormal(size=(2, 50, 2)))
    choices = [["jeffreys", "geisser-cornfield"], ["krishnamoorthy-yu"]]
    print_header("population", *(", ".join(methods) for methods in choices))
    for population in (*POPULATIONS[1:], rows):
        ratios = []
        for methods in choices:
            run = partial(study, 2, (10, 30), 3, methods=methods, replicates=10**5, workers=1)
            other, normal = side_by_side(partial(run, population=population), run, 7)
            ratios.append(f"{other / normal:.1f}")
        print_row(population if isinstance(population, str) else "rows", *ratios)


if __name__ == "__main__":
    run_parts(populations, few_rows, power, speed)
