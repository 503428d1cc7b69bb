"""The fast per-replicate answers against the library's full-accuracy ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import behrens_fisher_dist as bf
from behrens_fisher_dist._simulation import Demand, Sample, canonical_forms, truth_at
from behrens_fisher_dist.coverage._resolve import resolve_methods
from behrens_fisher_dist.hpd import Posteriors
from behrens_fisher_dist.hpd._surrogate import screened
from tests.support import assert_within, diagonal

ALPHAS = np.array([0.75, 0.5, 0.25, 0.1, 0.05, 0.01])


def stack(roots, df1, df2, spherical=False):
    return Posteriors(roots, 1 - roots, np.zeros(len(roots)), float(df1), float(df2), spherical)


@pytest.mark.parametrize("dim", [1, 2, 5, 15, 21, 40])
def test_canonical_forms(dim):
    first, second = (a @ a.mT for a in np.random.default_rng(0).normal(size=(2, 70, dim, dim + 1)))
    forms = canonical_forms(first, second)
    for matrix, roots in ((first, forms.roots1), (second, forms.roots2)):
        assert_allclose(
            forms.inverse @ matrix @ forms.inverse.mT, roots[..., None] * np.eye(dim), atol=1e-10
        )
    assert_allclose(forms.log_det, np.linalg.slogdet(first + second)[1] / 2, atol=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dim", "df1", "df2", "spherical"),
    [
        (2, 2, 2, False),
        (2, 1, 1, False),
        (2, 2, 28, False),
        (2, 5.5, 300, False),
        (1, 2, 9, True),
        (4, 8, 20, True),
    ],
)
def test_splines_cannot_move_a_study_of_ten_million(dim, df1, df2, spherical):
    rng = np.random.default_rng(0)
    roots = np.repeat(
        rng.beta(0.25, 0.25, (150, 1 if spherical else dim)), dim if spherical else 1, axis=1
    )
    posteriors = stack(roots, df1, df2, spherical)
    z = posteriors.draw(rng) * rng.uniform(0.5, 2.5, (150, 1))
    found = posteriors.outside(z, ALPHAS, 10**7, rng).sharp
    dists = [diagonal(r, df1, df2) for r in roots]
    exact = np.array(
        [bf.contour_probability(d, point).value for d, point in zip(dists, z, strict=True)]
    )
    assert (np.abs(found - exact) < np.sqrt((exact * (1 - exact) + 1e-5) / 10**7) / 5).all()
    usual = exact > 1e-3
    densities = np.array([d.logpdf([point])[0] for d, point in zip(dists, z, strict=True)])
    assert_allclose(posteriors.log_density(z)[usual], densities[usual], atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("roots", "df1", "df2"), [([0.02, 0.3, 0.5, 0.8, 0.99], 3, 3), ([0.0, 0.6, 1.0], 2, 27)]
)
@pytest.mark.parametrize("alpha", [0.5, 0.05, 0.01])
def test_misjudged_replicates_are_too_few_and_too_even_to_matter(roots, df1, df2, alpha):
    """Replicates whose true contour probabilities spread evenly around a level.

    If a share e of all replicates is misjudged, either way alike, the coverage moves by √(e/N),
    against a standard error of √(α(1 − α)/N). A net share b moves it by b.
    """
    dist, rng, count = diagonal(roots, df1, df2), np.random.default_rng(0), 3000
    width = 0.08 * alpha * (1 - alpha)
    levels = alpha + width * np.array([-1, 0, 1])
    drops = [
        dist.logpdf(dist.loc) - bf.hpd_region(dist, 1 - p, draws=2**19).log_threshold
        for p in levels
    ]
    truth = alpha + width * np.linspace(-1, 1, count)
    wanted = np.polynomial.Polynomial.fit(levels, drops, 2)(truth)
    radii = dist._mixture.nodes(max(drops)).crossings(np.ones((1, len(roots))), wanted)[0]
    z = np.sqrt(radii) * np.ones(len(roots))

    scores = stack(np.tile(roots, (count, 1)), df1, df2).outside(z, ALPHAS, count, rng)
    wrong = (scores.sharp >= alpha) * 1 - (truth >= alpha)
    assert np.sqrt(2 * width * np.abs(wrong).mean() / (alpha * (1 - alpha))) < 1 / 15
    assert abs(2 * width * wrong.mean()) < np.sqrt(alpha * (1 - alpha) / 10**5) / 5
    assert_within(np.mean(scores.plain - truth), 0, np.std(scores.plain - truth) / np.sqrt(256))


def screen(posteriors, z, rng):
    """Both estimates with the shortcut, both by rays alone, and which rows needed none."""
    drops, peaks = posteriors.drops(z)
    rayed, skipped = (
        posteriors.ray_masses(peaks - drops, ALPHAS, len(z), rng),
        np.ones(len(z), bool),
    )

    def by_rays(rows):
        skipped[rows] = False
        return rayed[:, rows]

    return screened(posteriors, drops, peaks, ALPHAS, by_rays), rayed, skipped


@pytest.mark.parametrize(
    ("roots", "n1", "n2"),
    [([0.1, 0.3, 0.5, 0.7, 0.9], 8, 8), ([0.0, 0.6, 1.0], 5, 30), ([0.999] * 5, 7, 30)],
)
@pytest.mark.parametrize("prior", ["jeffreys", "geisser-cornfield"])
def test_replicates_settled_without_rays_are_judged_as_rays_judge_them(roots, n1, n2, prior):
    sample = Sample(truth_at(np.array(roots), n1, n2), 4096, 0, ())
    (method,) = resolve_methods([prior], sample.truth)
    (sharp, plain), rayed, skipped = screen(
        *method.posteriors(sample, np.zeros(len(roots))), sample.stream(2)
    )
    assert skipped.mean() > 0.6
    assert ((sharp >= ALPHAS[:, None]) == (rayed[0] >= ALPHAS[:, None])).all()
    # The curve's error is that of the pilot's mean, a small part of this chunk's own.
    assert abs(np.mean(plain - rayed[1])) < 0.2 * np.std(plain) / np.sqrt(len(plain))
    assert np.std(plain - rayed[1]) < 0.01


def test_a_posterior_unlike_the_pilots_gets_rays():
    rng = np.random.default_rng(0)
    roots = np.tile([0.4, 0.5, 0.6], (600, 1))
    roots[-50:] = 0.0
    posteriors = stack(roots, 2, 27)
    skipped = screen(posteriors, posteriors.draw(rng), rng)[2]
    assert skipped[200:-50].mean() > 0.5
    assert not skipped[-50:].any()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("roots", "n1", "n2"),
    [
        ([1e-12, 1e-9], 3, 3), ([1e-20] * 8, 9, 9), ([0.0] * 5 + [1.0] * 10, 16, 16),
        ([1 - 1e-9] * 15, 16, 17), ([0.999] * 40, 42, 10**5),
    ],
)  # fmt: skip
def test_simulated_replicates_at_the_edges_of_the_map(roots, n1, n2):
    """Here the true difference lies where the posterior has almost no mass."""
    dim, sample = len(roots), Sample(truth_at(np.array(roots), n1, n2), 12, 0, ())
    (method,) = resolve_methods(["jeffreys"], sample.truth)
    found = method.scores(sample, np.zeros(dim), Demand(np.empty(0), 12)).plain
    for value, error, first, second in zip(found, sample.error, *sample.covariances, strict=True):
        shapes = first * (n1 - 1) / (n1 - dim), second * (n2 - 1) / (n2 - dim)
        dist = bf.BehrensFisher(error, *shapes, n1 - dim, n2 - dim)
        exact = bf.contour_probability(dist, np.zeros(dim), draws=4096).value
        assert value == pytest.approx(exact, abs=1e-4 if dim == 2 else 0.02)


@pytest.mark.parametrize("dim", [6, 30])
def test_canonical_forms_keep_repeated_zero_and_tiny_roots(dim):
    """Matrices that are diagonal or split into blocks share their lanes with full ones."""
    rng = np.random.default_rng(0)
    roots = np.sort(np.resize([0.0, 1e-12, 0.3, 0.3, 0.5, 1.0], dim))
    bases = np.eye(dim) + np.tril(rng.normal(size=(40, dim, dim)), -1) / np.sqrt(dim)
    bases[::3], bases[1::3, dim // 2 :, : dim // 2] = np.eye(dim), 0
    first, second = (bases * r @ bases.mT for r in (roots, 1 - roots))
    found = np.sort(canonical_forms(first, second).roots1)
    assert_allclose(found, np.broadcast_to(roots, found.shape), rtol=1e-6, atol=1e-25)
