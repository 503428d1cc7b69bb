"""Speed and memory, as ratios to a baseline timed in the same run: python -m benchmarks [PART...]."""

import os
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import behrens_fisher_dist as bf
from behrens_fisher_dist._types import Array

from .recipe import Recipe
from .timing import run_python, seconds, show

PROBS = np.array([0.25, 0.5, 0.75, 0.9, 0.95, 0.99])
EXAMPLE = Path(__file__).parents[1] / "examples" / "giron-castillo.csv"
PEAK = "print([l.split()[1] for l in open('/proc/self/status') if 'VmHWM' in l][0])"


def covariances(dim: int) -> tuple[Array, Array]:
    """Example 1's pair for k = 2, and otherwise a pair with roots from 0.05 to 0.95."""
    if dim == 2:
        return np.array([[5.0, -3], [-3, 2]]), np.array([[2.0, 3], [3, 5]])
    roots = np.linspace(0.05, 0.95, dim)
    return np.diag(roots), np.diag(1 - roots)


def recipe_seconds() -> float:
    recipe, rng = Recipe(2, 3, 3), np.random.default_rng(0)
    return seconds(lambda: recipe.thresholds(*covariances(2), PROBS[4:5], rng), 101)


def density() -> None:
    for dim, df, target in ((2, 3, "≥ 10"), (5, 3, "≥ 6"), (2, 3.3, "≥ 2"), (5, 3.3, "≥ 2")):
        dist = bf.BehrensFisher(np.zeros(dim), *covariances(dim), df, 3)
        x = dist.rvs(10**6, rng=0)
        ours = seconds(partial(dist.logpdf, x), 9)
        theirs = seconds(partial(Recipe(dim, df, 3).density, x, *covariances(dim)), 3)
        show(
            f"logpdf speed-up, 10⁶ points, k = {dim}, df ({df}, 3)",
            theirs / ours,
            target,
            f"{ours * 1e3:.0f} ms",
        )
        if df == 3:
            tracemalloc.start()
            out = dist.logpdf(x)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            show(
                f"logpdf peak memory over input and output, k = {dim}",
                (peak + x.nbytes) / (x.nbytes + out.nbytes),
                "≤ 3",
            )


def region() -> None:
    ours = seconds(lambda: bf.hpd_region(bf.BehrensFisher([0, 0], *covariances(2), 3, 3)), 101)
    theirs = recipe_seconds()
    show(
        "k = 2 region, time over the recipe's",
        ours / theirs,
        "≤ 0.25",
        f"{ours * 1e3:.2f} ms against {theirs * 1e3:.1f} ms",
    )


def command() -> None:
    imports = seconds(lambda: run_python("-c", "import numba, scipy.stats, matplotlib.pyplot"))
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["-m", "behrens_fisher_dist", "compare", str(EXAMPLE), "--group", "group"]
        run = partial(
            run_python,
            *arguments,
            "--plot",
            f"{folder}/plot.png",
            env=os.environ | {"NUMBA_CACHE_DIR": folder},
        )
        first, cached = seconds(run, 1, warm=False), seconds(run, warm=False)
    show(
        "command with a plot, cached, time over the imports'",
        cached / imports,
        "≤ 2",
        f"{cached:.2f} s against {imports:.2f} s",
    )
    show("command with a plot, first run", first / imports, "≤ 12", f"{first:.1f} s")


def study_seconds(dim: int, n: int, replicates: int, workers: int = 2, repeats: int = 5) -> float:
    """The time a replicate."""
    study = partial(
        bf.coverage_study, *covariances(dim), n, n, methods=["jeffreys"], workers=workers, rng=0
    )
    study(replicates=100)
    return seconds(partial(study, replicates=replicates), repeats, warm=False) / replicates


def study_speed_up(dim: int, n: int, replicates: int, target: str = "") -> None:
    recipe, rng = Recipe(dim, n - dim, n - dim), np.random.default_rng(0)
    theirs = seconds(lambda: recipe.replicate(*covariances(dim), n, PROBS, rng), 101)
    ours = study_seconds(dim, n, replicates, repeats=3)
    show(
        f"study speed-up, k = {dim}, n = ({n}, {n})",
        theirs / ours,
        target,
        f"{ours * 1e6:.3g} µs against {theirs * 1e3:.1f} ms",
    )


def study() -> None:
    for dim, n, replicates, target in ((2, 4, 2_000_000, "≥ 1,500"), (5, 8, 65_536, "≥ 200")):
        study_speed_up(dim, n, replicates, target)
        one, two = (study_seconds(dim, n, replicates, workers) for workers in (1, 2))
        show(f"two workers over one, k = {dim}", one / two, "≥ 1.7")
    small, large = (study_seconds(2, 4, count, repeats=3) for count in (10**6, 10**7))
    show("time a replicate, 10⁷ over 10⁶", large / small, "about 1")
    if sys.platform == "linux":
        code = "import behrens_fisher_dist as bf; bf.coverage_study([[5,-3],[-3,2]], [[2,3],[3,5]], 4, 4, replicates={});"
        peaks = [int(run_python("-c", code.format(count) + PEAK)) for count in (10**6, 10**7)]
        show(
            "peak memory, 10⁷ over 10⁶",
            peaks[1] / peaks[0],
            "about 1",
            f"{peaks[1] / 1024:.0f} MiB",
        )


def growth() -> None:
    for dim, replicates in ((3, 65_536), (10, 16_384), (20, 8192), (50, 2048)):
        study_speed_up(dim, dim + 3, replicates)


def matched() -> None:
    code = (
        "import time, numpy as np, behrens_fisher_dist as bf; r = np.random.default_rng(0);"
        "x = r.normal(size=({}, {k})), r.normal(size=({}, {k}));"
        "bf.coverage_study(np.eye({k}), np.eye({k}), 9, 9, replicates=9); bf.hpd_region(bf.posterior(*x));"
        "t = time.perf_counter(); bf.matched_region(*x); print(time.perf_counter() - t)"
    )
    for dim, n1, n2 in ((2, 4, 4), (2, 4, 30), (5, 8, 8)):
        took = float(run_python("-c", code.format(n1, n2, k=dim)))
        show(
            f"first matched region, in recipes, k = {dim}, n = ({n1}, {n2})",
            took / recipe_seconds(),
            "≤ 500" * (dim == 2),
            f"{took:.1f} s",
        )


def reading() -> None:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/rows.csv"
        block = "".join(
            f"{'ab'[i % 2]},{x:.5f},{y:.5f}\n"
            for i, (x, y) in enumerate(np.random.default_rng(0).normal(size=(10**5, 2)))
        )
        for blocks in (10, 100):
            Path(path).write_text("group,x,y\n" + block * blocks)
            run = partial(
                run_python, "-m", "behrens_fisher_dist", "compare", path, "--group", "group"
            )
            times.append(seconds(run, 1, warm=False))
    show("command on 10⁷ rows over 10⁶", times[1] / times[0], "≤ 10", f"{times[1]:.1f} s")


PARTS = {
    part.__name__: part for part in (density, region, command, study, growth, matched, reading)
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"the parts are: {' '.join(PARTS)}")
    print("| measure | result | target | time or size |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
