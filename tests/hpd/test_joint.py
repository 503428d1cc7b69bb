"""The shortcuts that the joint mass of many pairs takes."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import behrens_fisher_dist as bf
from behrens_fisher_dist.hpd import joint_regions
from behrens_fisher_dist.hpd._joint import _weighted_mean
from behrens_fisher_dist.hpd._misses import Boundaries


@pytest.mark.parametrize(("dim", "df"), [(1, 1), (2, 1), (2, 6), (3, 2), (2, np.inf)])
def test_the_ellipsoids_neither_hide_nor_add_a_miss(dim, df):
    rng, roots = np.random.default_rng(0), np.geomspace(1e-3, 1, dim)
    mix = rng.normal(size=(dim, dim))
    shapes = [mix * scales @ mix.T for scales in (roots, roots[::-1])]
    region = bf.hpd_region(bf.BehrensFisher(np.zeros(dim), *shapes, df, 2 * df), 0.9)
    points = region.distribution.rvs(20_000, rng=rng).reshape(-1, dim)
    means = np.array([points.T, 0 * points.T], order="C")
    (found,) = Boundaries({(0, 1): region}).misses(means, np.array([0]))
    assert_array_equal(found, ~region.contains(points))


def test_changing_two_means_recounts_every_other_pair():
    rng, pairs = np.random.default_rng(0), list(itertools.combinations(range(5), 2))
    dists = [
        bf.BehrensFisher([0, 0], np.diag(rng.random(2)), np.eye(2), 3, 4 + b) for _, b in pairs
    ]
    regions = {pair: bf.hpd_region(dist, 0.6) for pair, dist in zip(pairs, dists, strict=True)}
    background = rng.normal(size=(5, 2, 70))
    changes = {pair: 2 * rng.normal(size=(2, 2, 70)) for pair in [(0, 1), (1, 3), (2, 4)]}
    found = Boundaries(regions).other_misses(background, changes)
    for (pair, changed), counts in zip(changes.items(), found, strict=True):
        means = background.copy()
        means[list(pair)] = changed
        others = [(a, b) for a, b in pairs if (a, b) != pair]
        assert_array_equal(
            counts, sum(~regions[a, b].contains((means[a] - means[b]).T) for a, b in others)
        )


def test_pairs_that_share_all_their_noise_count_as_one():
    values = np.random.default_rng(0).random((3, 500))
    shared = np.repeat(values, 4, axis=0)
    found = _weighted_mean(np.array([np.ones_like(shared), shared]), 4)
    assert found.error == pytest.approx(values.std() / np.sqrt(values.size), rel=0.01)


@pytest.mark.parametrize("count", [12, 25])
def test_many_pairs_of_normal_means_have_tukeys_intervals(count):
    """The pairs are drawn in several parts, and those of 25 groups share draws."""
    dist = bf.BehrensFisher(0, 1, 1, 1e7, 1e7)
    found = joint_regions(dict.fromkeys(itertools.combinations(range(count), 2), dist), 0.95, None)
    half_width = found.regions[0, 11].intervals()[0, 1]
    assert abs(stats.studentized_range.cdf(half_width, count, np.inf) - 0.95) < 4 * found.error
    assert found.error < 2e-4
