"""Speed and memory, as ratios to a baseline timed in the same run: python -m benchmarks [PART]."""

import compileall
import os
import statistics
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import behrens_fisher_dist as bf
from behrens_fisher_dist._core import Array
from behrens_fisher_dist.distribution import standard_form
from behrens_fisher_dist.distribution._kernels._stack_density import many_drops, plane_drops
from behrens_fisher_dist.distribution._stack import _density_grid

from .groups import draw_groups
from .recipe import Recipe
from .timing import print_header, print_row, run_parts, run_python, seconds, side_by_side

PROBS = np.array([0.25, 0.5, 0.75, 0.9, 0.95, 0.99])
EXAMPLE = Path(__file__).parents[1] / "examples" / "giron-castillo.csv"

# For new processes. The first prints its peak memory in KiB (on Linux). The second prints a matched
# region's seconds, and the peak memory after it over that after a credible region.
PEAK = """
from behrens_fisher_dist._cli import main
main({!r})
print([line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line][0])
"""
MATCHED = """
import resource, time, numpy as np, behrens_fisher_dist as bf
rng = np.random.default_rng(0)
x = [bf.Summary(rng.normal(size={dim}), np.cov(rng.normal(size=({dim}, 40))), n) for n in {sizes}]
from behrens_fisher_dist import matched_region
bf.hpd_region(bf.posterior(*x)).contains(np.zeros({dim}))  # loads the libraries and the kernels
before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
matched_region(*x).pvalue()
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / before)
"""
PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1]).groupby('group').cov()"


def show(what: str, figure: float, target: str = "", detail: str = "") -> None:
    print_row(what, f"{figure:,.0f}" if figure >= 1000 else f"{figure:.3g}", target, detail)


def against(ours: float, theirs: float) -> str:
    def text(value: float) -> str:
        unit, scale = next(
            u for u in (("s", 1), ("ms", 1e3), ("µs", 1e6)) if value * u[1] >= 1 or u[1] == 1e6
        )
        return f"{value * scale:.3g} {unit}"

    return f"{text(ours)} against {text(theirs)}"


def covariances(dim: int) -> tuple[Array, Array]:
    """Example 1's pair for k = 2, and otherwise a pair with roots from 0.05 to 0.95."""
    if dim == 2:
        return np.array([[5.0, -3], [-3, 2]]), np.array([[2.0, 3], [3, 5]])
    roots = np.linspace(0.05, 0.95, dim)
    return np.diag(roots), np.diag(1 - roots)


def one_recipe() -> Callable[[], object]:
    return partial(
        Recipe(2, 3, 3).thresholds, *covariances(2), PROBS[4:5], np.random.default_rng(0)
    )


def peak_memory(*arguments: str) -> float:
    """The command's peak memory, in MiB."""
    return int(run_python("-c", PEAK.format(arguments)).split()[-1]) / 1024


def density() -> None:
    for dim, df, target in ((2, 3, "≥ 15"), (5, 3, "≥ 10"), (2, 3.3, "≥ 2"), (5, 3.3, "≥ 2")):
        dist = bf.BehrensFisher(np.zeros(dim), *covariances(dim), df, 3)
        x = dist.rvs(10**6, rng=0)
        baseline = partial(Recipe(dim, df, 3).density, x, *covariances(dim))
        theirs, ours = side_by_side(baseline, partial(dist.logpdf, x), 7, calls=9)
        what = f"logpdf speed-up, 10⁶ points, k = {dim}, df ({df}, 3)"
        show(what, theirs / ours, target, against(ours, theirs))
        if df == 3:
            tracemalloc.start()
            out = dist.logpdf(x)
            ratio = (tracemalloc.get_traced_memory()[1] + x.nbytes) / (x.nbytes + out.nbytes)
            tracemalloc.stop()
            show(f"logpdf peak memory over input and output, k = {dim}", ratio, "≤ 3")


def region() -> None:
    shapes = covariances(2)
    build = partial(bf.BehrensFisher, [0, 0], *shapes, 3, 3)
    for what, work, target in (
        (
            "k = 2 region speed-up, with building its distribution",
            lambda: bf.hpd_region(build()),
            "≥ 8",
        ),
        ("its floor: checking and diagonalising the shapes", build, ""),
    ):
        theirs, ours = side_by_side(one_recipe(), work, 101, calls=5)
        show(what, theirs / ours, target, against(ours, theirs))


def kernels() -> None:
    """Each special form of the density's sum, beside the general one that could replace it."""
    rng = np.random.default_rng(0)
    z, roots = rng.normal(size=(10**5, 2)), rng.random((10**5, 2))
    nodes = standard_form(bf.BehrensFisher([0, 0], *covariances(2), 3, 3)).mixture.nodes(10.0)
    plain, deep = (partial(nodes.drops, z, np.zeros(2), np.eye(2), depth) for depth in (10.0, 1e3))
    stack, out = (roots, 1 - roots, z, _density_grid(3, 3, 2), 6.0), np.empty((2, len(z)))
    general_stack, plane_stack = (
        partial(many_drops, *stack, out),
        partial(plane_drops, *stack, None, out),
    )
    for what, general, special in (
        ("drop_at without logs, over with them", deep, plain),
        ("plane_drops over many_drops", general_stack, plane_stack),
    ):
        theirs, ours = side_by_side(general, special, 21)
        show(f"speed-up of {what}", theirs / ours, "", against(ours, theirs))


def command() -> None:
    imports = partial(run_python, "-c", "import numba, scipy.stats, matplotlib.pyplot")
    with tempfile.TemporaryDirectory() as folder:
        arguments = [
            "-m",
            "behrens_fisher_dist",
            "compare",
            str(EXAMPLE),
            "--plot",
            f"{folder}/a.png",
        ]
        run = partial(run_python, *arguments, env=os.environ | {"NUMBA_CACHE_DIR": folder})
        first = seconds(run)
        theirs, ours = side_by_side(imports, run, 7)
    show("command with a plot, over the imports' time", ours / theirs, "≤ 2", against(ours, theirs))
    show("the same on a first run", first / theirs, "≤ 12", against(first, theirs))


def waits() -> None:
    compileall.compile_dir(Path(bf.__file__).parent, quiet=1)  # as installing does
    compare = partial(run_python, "-m", "behrens_fisher_dist", "compare")
    imports = partial(run_python, "-c", "import numba, pandas, scipy.linalg, scipy.special")
    with tempfile.TemporaryDirectory() as folder:
        run = partial(compare, str(EXAMPLE))

        def first_run() -> None:
            run(env=os.environ | {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)})

        theirs, ours = side_by_side(imports, run, 7)
        show("text-only command, over the imports", ours / theirs, "≤ 1.3", against(ours, theirs))
        first, ours = side_by_side(first_run, run, 7)
        show("its first run, over later ones", first / ours, "≤ 2.5", against(first, ours))

        plain = partial(compare, write_groups(folder, 2, 50_000))
        theirs, ours = side_by_side(plain, partial(plain, "--tests", "bootstrap"), 3)
        show("bootstrap of 10⁵ rows, over a plain run", ours / theirs, "≤ 6", against(ours, theirs))

        few, many = (partial(compare, write_groups(folder, count, 8)) for count in (10, 50))
        theirs, ours = side_by_side(few, many, 3)
        show("50 groups of 8 rows, over 10 groups", ours / theirs, "≤ 5", against(ours, theirs))


def write_groups(folder: str, count: int, n: int) -> str:
    """The path of a new file of normal groups, with two variables."""
    groups = draw_groups(2, [n] * count, np.random.default_rng(0))
    lines = [f"{name},{x:.5f},{y:.5f}\n" for name, rows in groups.items() for x, y in rows]
    path = Path(folder, f"{count}.csv")
    path.write_text("group,x,y\n" + "".join(lines))
    return str(path)


def one_study(dim: int, n: int, replicates: int, workers: int = 2) -> Callable[[], object]:
    options = {"methods": ["jeffreys"], "replicates": replicates, "workers": workers, "rng": 0}
    return partial(bf.coverage_study, *covariances(dim), n, n, **options)


def study_speed_up(dim: int, n: int, replicates: int, target: str = "") -> None:
    recipe, rng = Recipe(dim, n - dim, n - dim), np.random.default_rng(0)
    baseline = partial(recipe.replicate, *covariances(dim), n, PROBS, rng)
    ours, theirs = side_by_side(one_study(dim, n, replicates), baseline, 5, calls=41)
    what, ours = f"study speed-up, k = {dim}, n = ({n}, {n})", ours / replicates
    show(what, theirs / ours, target, against(ours, theirs))


def study() -> None:
    for dim, n, replicates, target in (
        (2, 4, 2_000_000, "≥ 30,000"), (5, 8, 300_000, "≥ 4,000"), (10, 13, 300_000, "≥ 700")
    ):  # fmt: skip
        study_speed_up(dim, n, replicates, target)
        one, two = side_by_side(*(one_study(dim, n, replicates, workers) for workers in (1, 2)), 7)
        show(f"two workers over one, k = {dim}", one / two, "≥ 1.7")
    large, small = side_by_side(one_study(2, 4, 10**7), one_study(2, 4, 10**6), 3, calls=5)
    show("study time, 10⁷ over 10⁶ replicates", large / small, "about 10", against(large, small))
    if sys.platform == "linux":
        table = str(EXAMPLE.with_name("table-1.toml"))
        small, large = (peak_memory("coverage", table, "--replicates", n) for n in ("1e6", "1e7"))
        show("study peak memory, 10⁷ over 10⁶", large / small, "about 1", f"{large:.0f} MiB")


def growth() -> None:
    for dim, count, target in ((3, 300_000, "≥ 4,500"), (20, 30_000, "≥ 900"), (50, 2048, "≥ 300")):
        study_speed_up(dim, dim + 3, count, target)


def maps() -> None:
    recipe = Recipe(5, 3, 3)
    baseline = partial(recipe.replicate, *covariances(5), 8, PROBS, np.random.default_rng(0))
    one_study(5, 8, 10_000)()
    ours = seconds(partial(bf.coverage_map, 8, 8, 5, rng=0))
    theirs = statistics.median(seconds(baseline) for _ in range(201))
    show(
        "default map, in recipes, k = 5, n = (8, 8)",
        ours / theirs,
        "≤ 5,000",
        against(ours, theirs),
    )


def matched() -> None:
    recipe = one_recipe()
    for dim, sizes in (
        (1, (3, 30)), (2, (4, 30)), (5, (7, 30)), (10, (14, 14)), (20, (21, 21)), (20, (24, 24)),
        (20, (21, 10**6)), (5, (10**6, 10**7)),
    ):  # fmt: skip
        ours, peak = map(float, run_python("-c", MATCHED.format(dim=dim, sizes=sizes)).split())
        theirs = min(timeit.repeat(recipe, timer=time.process_time, repeat=31, number=1))
        what = f"first matched region, in recipes, k = {dim}, n = {sizes}"
        show(what, ours / theirs, "≤ 100", f"{against(ours, theirs)}; memory × {peak:.2f}")


def reading() -> None:
    values = np.random.default_rng(0).normal(size=(10**5, 2))
    block = "".join(f"{'ab'[i % 2]},{x:.5f},{y:.5f}\n" for i, (x, y) in enumerate(values))
    times, peaks = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/rows.csv"
        Path(path).write_text("group,x,y\n" + block * 40)
        run = partial(run_python, "-m", "behrens_fisher_dist", "compare", path)
        theirs, ours = side_by_side(partial(run_python, "-c", PANDAS, path), run, 5)
        for blocks in (10, 100):
            Path(path).write_text("group,x,y\n" + block * blocks)
            times.append(seconds(run))
            peaks.append(peak_memory("compare", path) if sys.platform == "linux" else np.nan)
    show("command over pandas, 4 × 10⁶ rows", ours / theirs, "≤ 3", against(ours, theirs))
    show("command time, 10⁷ over 10⁶ rows", times[1] / times[0], "≤ 10", against(*times[::-1]))
    show(
        "command peak memory, 10⁷ over 10⁶ rows", peaks[1] / peaks[0], "≤ 10", f"{peaks[1]:.0f} MiB"
    )


if __name__ == "__main__":
    print_header("measure", "result", "target", "time or size")
    run_parts(density, kernels, region, command, waits, study, growth, maps, matched, reading)
