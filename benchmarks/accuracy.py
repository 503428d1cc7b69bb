"""The accuracy tables of the docs, too slow for the tests: python -m benchmarks.accuracy [PART]."""

import warnings

import numpy as np

import behrens_fisher_dist as bf
from behrens_fisher_dist.hpd import Posteriors

from .timing import print_header, print_row, run_parts


def replicates() -> None:
    """What misjudged replicates do to a coverage for k > 2, over its standard error.

    The replicates' true contour probabilities are spread evenly around each level.
    """
    print_header("k", "df", "level", "noise", "bias at 10⁷ replicates")
    rng, count, chunks = np.random.default_rng(0), 4096, 60
    for roots, df1, df2 in (([0.0, 0.6, 1.0], 2.0, 27.0), ([0.02, 0.3, 0.5, 0.8, 0.99], 3.0, 3.0)):
        first, dim = np.tile(roots, (count, 1)), len(roots)
        dist = bf.BehrensFisher(np.zeros(dim), np.diag(roots), np.diag(1 - first[0]), df1, df2)
        stack = Posteriors(first, 1 - first, np.zeros(count), df1, df2, False)
        for alpha in (0.5, 0.05, 0.01):
            variance = alpha * (1 - alpha)
            levels = alpha + 0.12 * variance * np.array([-1, 0, 1])
            drops = [bf.hpd_region(dist, 1 - level, draws=2**22)._drop for level in levels]
            truth = np.linspace(levels[0], levels[2], count)
            wanted = np.polynomial.Polynomial.fit(levels, drops, 2)(truth)
            radii = dist._mixture.nodes(max(drops)).crossings(np.ones((1, dim)), wanted)[0]
            z = np.sqrt(radii) * np.ones(dim)
            found = [stack.outside(z, np.array([alpha]), count, rng).sharp for _ in range(chunks)]
            wrong = np.ptp(levels) * ((np.array(found) >= alpha) * 1 - (truth >= alpha))
            biases = wrong.mean(axis=1) / np.sqrt(variance / 10**7)
            noise = np.sqrt(np.abs(wrong).mean() / variance)
            bias = f"{biases.mean():.2f} ± {biases.std() / np.sqrt(chunks):.2f}"
            print_row(dim, f"({df1:g}, {df2:g})", f"{1 - alpha:.0%}", f"{noise:.3f}", bias)


def sizes() -> None:
    """Type I errors at 5% on Oyeyemi and Adebayo's sizes, for covariances diag(1, 4, 9) and I."""
    tests = ["james", "johansen", "yao", "krishnamoorthy-yu", "yanagihara-yuan", "oyeyemi-adebayo"]
    print_header("k", "n", *tests)
    for dim, small in ((2, (10, 20)), (3, (15, 20))):
        for n1, n2 in ((15, 15), (100, 100), (1000, 1000), small, (100, 200), (600, 1000)):
            cov = np.diag(np.arange(1.0, dim + 1) ** 2)
            study = bf.coverage_study(
                cov, np.eye(dim), n1, n2, methods=tests, probs=0.95, replicates=10**6, rng=1
            )
            print_row(dim, (n1, n2), *(f"{1 - value:.4f}" for value in study.coverage[:, 0]))


if __name__ == "__main__":
    warnings.simplefilter("error", bf.AccuracyWarning)
    run_parts(replicates, sizes)
