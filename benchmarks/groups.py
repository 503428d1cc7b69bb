"""Several groups: the joint mass, the family-wise coverage and the time, for docs/groups.md."""

import itertools
import time
from collections.abc import Sequence

import numpy as np

import behrens_fisher_dist as bf

from .timing import print_header, print_row, run_parts


def draw_groups(dim: int, sizes: Sequence[int], rng: np.random.Generator, unequal: bool = True):
    """Normal groups with one mean. If `unequal`, each variable's SDs run from 1 to 4."""
    spreads = np.geomspace(1, 4 if unequal else 1, len(sizes))
    return {
        f"g{i}": rng.normal(size=(n, dim)) * np.roll(spreads, -i)[np.arange(dim) % len(sizes)]
        for i, n in enumerate(sizes)
    }


def plain_mass(result: bf.GroupComparison, draws: int, rng: np.random.Generator) -> float:
    """The share of plain draws from the Jeffreys posteriors that lie in every region."""
    means = {}
    for name, own in zip(result.groups, result.summaries, strict=True):
        normal = rng.multivariate_normal(0 * own.mean, own.cov * (own.n - 1) / own.n, draws)
        means[name] = own.mean + normal / np.sqrt(rng.chisquare(own.n - own.dim, (draws, 1)))
    inside = [pair.region.contains(means[a] - means[b]) for (a, b), pair in result.pairs.items()]
    return float(np.all(inside, axis=0).mean())


def mass() -> None:
    print_header("k", "n", "pair_prob", "joint_error", "mass of 4 million plain draws (± 0.0001)")
    rng = np.random.default_rng(0)
    for dim, sizes in [
        (1, [2, 3, 30]),
        (2, [4, 6, 10, 30]),
        (5, [7, 10, 15, 20, 40]),
        (2, [6, 9] * 10),
    ]:
        result = bf.compare_groups(draw_groups(dim, sizes, rng))
        found = np.mean([plain_mass(result, 500_000, rng) for _ in range(8)])
        print_row(
            dim, sizes, f"{result.pair_prob:.5f}", f"{result.joint_error:.5f}", f"{found:.4f}"
        )


def coverage(replicates: int = 500) -> None:
    print_header("k", "n", "covariances", "credible", "matched")
    rng = np.random.default_rng(0)
    for dim, sizes, unequal in [(1, [10] * 4, True), (2, [6] * 3, False), (2, [30] * 3, True)]:
        cells = []
        for matched in (False, True):
            options = {"matched": matched, "tests": [], "progress": False}
            covered = 0
            for _ in range(replicates):
                rows = draw_groups(dim, sizes, rng, unequal)
                groups = {name: bf.Summary.from_data(x) for name, x in rows.items()}
                covered += not bf.compare_groups(groups, **options).differing
            share = covered / replicates
            cells.append(f"{share:.3f} ± {np.sqrt(share * (1 - share) / replicates):.3f}")
        print_row(dim, sizes, "unequal" if unequal else "equal", *cells)


def speed() -> None:
    print_header("n, ten groups of five variables", "together", "45 comparisons", "ratio")
    rng = np.random.default_rng(0)
    for sizes in ([8] * 10, list(range(12, 32, 2))):
        groups = draw_groups(5, sizes, rng)
        pairs = list(itertools.combinations(groups.values(), 2))
        for pair in pairs[:9]:  # which simulates each size's checks of normality, once for both
            bf.compare(*pair)
        start = time.process_time()
        bf.compare_groups(groups)
        middle = time.process_time()
        for pair in pairs:
            bf.compare(*pair)
        together, apart = middle - start, time.process_time() - middle
        print_row(sizes, f"{together:.1f} s", f"{apart:.1f} s", f"{together / apart:.1f}")


if __name__ == "__main__":
    run_parts(mass, coverage, speed)
