"""The tables of matched.md and choosing.md, and the check of the maps' search.

python -m benchmarks.regions [PART]. The whole takes about half an hour.
"""

import warnings
from unittest import mock

import numpy as np
from scipy import special

import behrens_fisher_dist as bf
from behrens_fisher_dist._core import Array
from behrens_fisher_dist._simulation import _search
from behrens_fisher_dist.matched import _calibration, _check, _trials

from .timing import print_header, print_row, run_parts

PROBS = np.array([0.9, 0.95, 0.99])
VALIDATED = {
    1: [(3, 3), (4, 4), (3, 30), (8, 8), (30, 30)],
    2: [(4, 4), (4, 30), (12, 40)],
    3: [(5, 5), (5, 20)],
    5: [(7, 7), (7, 30), (24, 24), (400, 4000)],
    6: [(10, 10), (10, 40)],
    10: [(14, 14), (15, 60), (44, 44), (44, 1000)],
    20: [(24, 24), (30, 120), (84, 84)],
}
COMPARED = {
    1: [(3, 3), (4, 30)],
    2: [(4, 4), (4, 30), (20, 20)],
    6: [(10, 10), (10, 40)],
    10: [(15, 15), (12, 100)],
    20: [(30, 30)],
}
RIVALS = [
    "matched",
    "jeffreys",
    "geisser-cornfield",
    "krishnamoorthy-yu",
    "johansen",
    "yao",
    "hotelling",
]


def study_at(roots: Array, n1: int, n2: int, **options: object) -> bf.CoverageStudy:
    return bf.coverage_study(n1 * np.diag(roots), n2 * np.diag(1 - roots), n1, n2, rng=5, **options)


def equal_covariances(dim: int, n1: int, n2: int, **options: object) -> bf.CoverageStudy:
    """With a true difference of 3.5 + k/4 standard errors."""
    difference = (3.5 + dim / 4) * np.eye(dim)[0]
    return study_at(np.full(dim, n2 / (n1 + n2)), n1, n2, difference=difference, **options)


def hardest_roots(dim: int, n1: int, n2: int) -> Array:
    """Where the matched region covers least and most, (2, probs, k), by a search on new roots."""
    rule = _calibration.calibrated(_calibration.as_design(n1, n2, dim), False)
    levels = [np.abs(_check._PROBS - prob).argmin() for prob in PROBS]

    def coverage(sets: Array, stream: int = 0) -> Array:
        rounds = (
            _trials.Round(roots[None], 4000 if dim <= 2 else 1000, 77 + stream) for roots in sets
        )
        shortfalls = [_check._measure(rule, work, lambda _: None)[0, 0, levels] for work in rounds]
        return (PROBS - (1 - PROBS) * np.array(shortfalls)).T[None]

    logits = (
        np.random.default_rng([7, dim]).normal(size=(60, dim + 1)) * np.geomspace(1, 9, 60)[:, None]
    )
    scattered = np.sort(special.expit(logits[:, :1] + logits[::-1, 1:] / 2))
    roots = np.vstack([scattered, _trials.true_roots(dim, 120 if dim > 1 else 20, 77)])
    return _search.search_extremes(coverage, roots, coverage(roots)[0])


def matched() -> None:
    """The search uses the calibration's weighted replicates; each figure is from a plain study."""
    print_header("k", "n", *(f"{prob:.0%}" for prob in PROBS), "power over KY's")
    for dim, sizes in VALIDATED.items():
        options = {"probs": PROBS, "replicates": {1: 10**6, 2: 10**6, 20: 10**5}.get(dim, 250_000)}
        for n1, n2 in sizes:
            sets = np.unique(np.vstack(hardest_roots(dim, n1, n2)), axis=0)
            found = np.array(
                [study_at(r, n1, n2, methods="matched", **options).coverage[0] for r in sets]
            )
            ranges = map("{:.4f}–{:.4f}".format, found.min(axis=0), found.max(axis=0))
            ratios = ""
            if n1 == n2:
                few = {"probs": PROBS, "replicates": options["replicates"] // 5}
                ours, theirs = equal_covariances(
                    dim, n1, n2, methods=["matched", "krishnamoorthy-yu"], **few
                ).power
                ratios = ", ".join(f"{ratio:.2f}" for ratio in ours / theirs)
            print_row(dim, (n1, n2), *ranges, ratios)


def choosing() -> None:
    """Each cell has the worst coverage, and then the mean volume over KY's and the power."""
    print_header("k", "n", *RIVALS)
    for dim, sizes in COMPARED.items():
        for n1, n2 in sizes:
            methods, scale = RIVALS + ["ghosh-kim"] * (dim == 1), 10 if dim <= 2 else 1
            options = {"probs": 0.95, "replicates": 40_000 * scale}
            worst = bf.coverage_map(
                n1, n2, dim, methods=methods, grid=3, replicates=3000 * scale, rng=1
            ).worst
            coverages = [
                study_at(roots[0], n1, n2, methods=method, **options).coverage[0, 0]
                for method, roots in zip(methods, worst.roots, strict=True)
            ]
            equal = equal_covariances(dim, n1, n2, methods=methods, volume=True, **options)
            volumes = (
                equal.mean_volume[:, 0] / equal.mean_volume[RIVALS.index("krishnamoorthy-yu"), 0]
            )
            errors = (equal.mean_volume_error / equal.mean_volume)[:, 0]
            cells = (
                f"{coverage:.3f} / {volume:.2g}{'?' * int(error > 0.15)} / {power:.2f}"
                for coverage, volume, error, power in zip(
                    coverages, volumes, errors, equal.power[:, 0], strict=True
                )
            )
            print_row(dim, (n1, n2), *cells)


def search() -> None:
    """How much further a far finer search gets, with both picks judged on the same replicates."""
    print_header("k", "n", "method", "worst", "finer by", "best", "finer by")
    finer = {"_STEPS": (1, 0.5, 0.25, 0.125, 0.0625), "_WORTHWHILE": 0.0, "_MOST_MOVES": 12}
    for dim, n1, n2, method in (
        (1, 2, 9, "yao"), (2, 3, 3, "krishnamoorthy-yu"), (2, 4, 30, "jeffreys"),
        (2, 4, 30, "yao"), (3, 4, 4, "krishnamoorthy-yu"), (3, 4, 4, "yao"), (3, 5, 40, "james"),
        (5, 7, 12, "yao"),
    ):  # fmt: skip
        default = bf.coverage_map(n1, n2, dim, methods=method, rng=1)
        with mock.patch.multiple(_search, **finer):
            roots = np.vstack([default.roots, _trials.true_roots(dim, 150, 77)])
            with mock.patch("behrens_fisher_dist.coverage._map._points", return_value=roots):
                fine = bf.coverage_map(n1, n2, dim, methods=method, rng=2)
        options = {"methods": method, "probs": 0.95, "replicates": 500_000}
        cells = []
        for case, sign in (("worst", -1), ("best", 1)):
            ours, theirs = (
                study_at(getattr(found, case).roots[0, 0], n1, n2, **options).coverage[0, 0]
                for found in (default, fine)
            )
            cells += [f"{ours:.4f}", f"{sign * (theirs - ours):.4f}"]
        print_row(dim, (n1, n2), method, *cells)


if __name__ == "__main__":
    warnings.simplefilter("error", bf.AccuracyWarning)
    run_parts(matched, choosing, search)
