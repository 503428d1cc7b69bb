"""How often the one-way tests reject equal means at 5%. Run as `python -m benchmarks.one_way`."""

import numpy as np

import behrens_fisher_dist as bf
from behrens_fisher_dist.classical import ONE_WAY_TESTS, one_way_tests

from .timing import print_header, print_row

REPLICATES = 2000
# The number of groups and of variables, and the fewest and most rows.
DESIGNS = (
    (3, 2, 10, 20),
    (3, 2, 5, 20),
    (3, 5, 8, 30),
    (3, 5, 20, 40),
    (10, 2, 10, 20),
    (10, 5, 8, 8),
    (10, 5, 20, 40),
    (30, 2, 6, 6),
)


def sizes(groups: int, dim: int, fewest: int, most: int) -> np.ndarray:
    """The spreads fall from 3 to 1 as the groups grow, which is the hard case."""
    rng, rejected = np.random.default_rng(0), np.zeros(len(ONE_WAY_TESTS))
    design = list(
        zip(np.linspace(fewest, most, groups, dtype=int), np.linspace(3, 1, groups), strict=True)
    )
    for _ in range(REPLICATES):
        summaries = [bf.Summary.from_data(rng.normal(0, sd, (n, dim))) for n, sd in design]
        tests = one_way_tests(summaries, ONE_WAY_TESTS, draws=99, rng=rng)
        rejected += [test.pvalue <= 0.05 for test in tests.values()]
    return rejected / REPLICATES


if __name__ == "__main__":
    print_header("groups", "k", "rows", *ONE_WAY_TESTS)
    for groups, dim, fewest, most in DESIGNS:
        rows = f"{fewest} to {most}" if fewest < most else most
        print_row(groups, dim, rows, *(f"{size:.3f}" for size in sizes(groups, dim, fewest, most)))
