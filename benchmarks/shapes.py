"""The accuracy and speed of shadows and surfaces: python -m benchmarks.shapes"""

import time

import numpy as np
from scipy import special, stats

import behrens_fisher_dist as bf

CASES = 60


def random_region(rng, dim, method):
    """Roots from alike to extreme, bases from aligned to oblique, and down to k + 1 rows."""
    roots = special.expit(np.clip(rng.normal(size=dim) * rng.choice([1, 3, 8]), -14, 14))
    if rng.random() < 0.3:
        roots = rng.choice([1e-6, 0.02, 0.5, 0.98, 1 - 1e-6], dim)
    basis = np.linalg.qr(np.eye(dim) + rng.normal(size=(dim, dim)) * rng.choice([0, 0.02, 9]))[0]
    sizes = dim + rng.choice([1, 1, 2, 3, 6, 30], 2)
    pair = [
        bf.Summary(np.zeros(dim), n * basis * own @ basis.T, n)
        for own, n in zip((roots, 1 - roots), sizes, strict=True)
    ]
    prob = rng.choice([0.5, 0.95, 0.99, 0.999])
    if method == "yao":
        return bf.mean_test(*pair, method="yao").confidence_region(prob)
    options = {} if dim == 3 else {"method": "monte-carlo", "draws": 20_000, "rng": 0}
    return bf.hpd_region(bf.posterior(*pair), prob, **options)


def shadow_errors(region, rng):
    """The error of the extent, and how far a random search gets beyond the polygon."""
    start = time.process_time()
    edge = region.shadow(0, 1)
    seconds = time.process_time() - start
    extent = np.abs(edge.max(axis=0) / region.intervals()[:2, 1] - 1).max()
    middles = ((edge[:-1] + edge[1:]) / 2)[rng.choice(len(edge) - 1, 40)]
    rows = region._form.basis[:2]
    feet = middles @ np.linalg.pinv(rows).T
    across = np.linalg.svd(rows)[2][2:]
    x, best = np.zeros((len(feet), len(across))), np.zeros(len(feet))
    for _ in range(30):
        steps = stats.loguniform(1e-4, 1e3).rvs((len(feet), 40, 1), random_state=rng)
        steps *= np.linalg.norm(feet, axis=1)[:, None, None]
        tried = x[:, None] + steps * rng.normal(size=(len(feet), 40, len(across)))
        z = feet[:, None] + tried @ across
        reach = region._radius(z.reshape(-1, region.dim)).reshape(len(feet), -1)
        better = reach.max(axis=1) > best
        x[better] = tried[better, reach.argmax(axis=1)[better]]
        best = np.maximum(best, reach.max(axis=1))
    return extent, best.max() - 1, len(edge), seconds


def surface_errors(region):
    start = time.process_time()
    vertices, triangles = region.surface()
    seconds = time.process_time() - start
    volume = np.linalg.det(vertices[triangles]).sum() / 6
    return abs(volume / region.volume - 1), len(vertices), seconds


def report(title, names, rows):
    print(title)
    for name, values in zip(names, np.transpose(rows), strict=True):
        print(f"  {name}: median {np.median(values):.2g}, largest {values.max():.2g}")


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    for method in ("hpd", "yao"):
        dims = rng.choice([3, 3, 4, 5, 10, 20], CASES)
        rows = [shadow_errors(random_region(rng, dim, method), rng) for dim in dims]
        report(f"{method} shadows", ("extent", "beyond", "points", "seconds"), rows)
        rows = [surface_errors(random_region(rng, 3, method)) for _ in range(CASES)]
        report(f"{method} surfaces", ("volume", "vertices", "seconds"), rows)
