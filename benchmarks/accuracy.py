"""The accuracy tables of the docs, too slow for the tests: python -m benchmarks.accuracy [PART]."""

import warnings

import numpy as np
from scipy import special

import behrens_fisher_dist as bf
from behrens_fisher_dist._core import Array
from behrens_fisher_dist.hpd import Posteriors

from .timing import print_header, print_row, run_parts

PROBS = np.array([0.9, 0.95, 0.99])
DESIGNS = {
    1: [(3, 3), (3, 30), (10, 10)],
    2: [(4, 4), (4, 8), (4, 30), (4, 300), (7, 13), (30, 30)],
    3: [(5, 5), (5, 30), (10, 15)],
    4: [(6, 6), (6, 30), (9, 9)],
    5: [(7, 7), (7, 30), (12, 20), (60, 90)],
}


def unseen_roots(dim: int) -> Array:
    """Random sets of roots, scattered, bunched and extreme, and every corner."""
    rng = np.random.default_rng([1, dim])
    logits = rng.normal(size=(60, dim)) * np.repeat([3, 0.7], 30)[:, None]
    logits[30:] += rng.normal(scale=2.5, size=(30, 1))
    logits = np.vstack([logits, 3 * logits[::5]])
    return np.vstack([special.expit(logits), np.tri(dim + 1, dim, -1)])


def matched() -> None:
    """Worst and best coverage of matched regions, on roots and seeds that the fit never saw."""
    print_header("k", "n", *(f"{prob:.0%}" for prob in PROBS), "worst error over allowed")
    for dim, sizes in DESIGNS.items():
        for n1, n2 in sizes:
            found = bf.coverage_map(
                n1, n2, dim, methods=["matched", "krishnamoorthy-yu"], probs=PROBS,
                roots=unseen_roots(dim), replicates=200_000 if dim <= 2 else 20_000, rng=2,
            )  # fmt: skip
            worst, best = found.worst.coverage, found.best.coverage
            ours, theirs = np.maximum(PROBS - worst, best - PROBS)
            allowed = np.maximum(0.1 * (1 - PROBS) + 0.001, theirs / 2 * (dim > 2))
            ranges = map("{:.4f}–{:.4f}".format, *np.sort([worst[0], best[0]], axis=0))
            print_row(dim, (n1, n2), *ranges, f"{(ours / allowed).max():.2f}")


def rivals() -> None:
    """Coverage, area and power of 95% regions at k = 2, for spreads 1:1 and 10:1."""
    methods = ["matched", "jeffreys", "geisser-cornfield", "krishnamoorthy-yu"]
    columns = [f"{what}, {case}" for what in ("area", "power") for case in ("1:1", "10:1")]
    print_header("n", "method", "worst", "best", *columns)
    for n1, n2 in ((4, 4), (4, 30)):
        options = {"methods": methods, "probs": 0.95, "rng": 1}
        found = bf.coverage_map(n1, n2, 2, replicates=250_000, **options)
        studies = [
            bf.coverage_study(
                spread**2 * np.eye(2), np.eye(2), n1, n2, replicates=10**6, volume=True,
                difference=[4 * np.sqrt(spread**2 / n1 + 1 / n2), 0], **options,
            )
            for spread in (1, 10)
        ]  # fmt: skip
        for i, method in enumerate(methods):
            extremes = (f"{case.coverage[i, 0]:.3f}" for case in (found.worst, found.best))
            areas = (f"{float(f'{study.mean_volume[i, 0]:.3g}'):g}" for study in studies)
            powers = (f"{study.power[i, 0]:.3f}" for study in studies)
            print_row((n1, n2), method, *extremes, *areas, *powers)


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
    run_parts(matched, rivals, replicates, sizes)
