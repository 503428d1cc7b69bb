"""The compiled sums, against the same in plain NumPy."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from behrens_fisher_dist.distribution import Mixture, Radii, Stack

DFS = [(0.05, 0.3), (1, 1), (1, 2), (3, 4), (2.5, 7.1), (12, 15), (1, 1e4), (3, np.inf)]


def plain_drops(nodes, squares):
    logs = nodes.heights[1] - nodes.power * np.log1p(squares @ nodes.precision.T / nodes.df)
    return -special.logsumexp(logs, axis=1)


@pytest.mark.parametrize("dim", [1, 2, 3, 8])
@pytest.mark.parametrize(("df1", "df2"), DFS)
def test_every_ray_finds_its_contour_however_bent(dim, df1, df2):
    rng = np.random.default_rng(0)
    roots = special.expit(rng.normal(scale=10, size=dim))
    mixture, rays = (
        Mixture(roots, 1 - roots, df1, df2),
        np.exp(rng.normal(scale=15, size=(70, dim))),
    )
    for drop in (1e-4, 0.5, 5.0, 30.0, 60.0 * dim):
        nodes = mixture.nodes(drop)
        multiples, rates = nodes.crossings(rays, drop)
        assert_allclose(plain_drops(nodes, multiples[:, None] * rays), drop, rtol=1e-9)
        moved = plain_drops(nodes, (multiples + 1e-4 * rates)[:, None] * rays)
        assert_allclose(moved - drop, 1e-4, rtol=1e-2)
        points = np.sqrt(multiples[:, None] * rays)
        assert_allclose(nodes.drops(points, np.zeros(dim), np.eye(dim), drop), drop, rtol=1e-9)


@pytest.mark.parametrize("dim", [2, 3, 9])
@pytest.mark.parametrize(("df1", "df2"), [(1, 1), (3, 4), (2.5, 70)])
def test_a_stack_agrees_with_its_laws(dim, df1, df2):
    rng = np.random.default_rng(0)
    roots, z = rng.beta(0.3, 0.3, (35, dim)), 1.5 * rng.normal(size=(35, dim))
    laws = [Mixture(r, 1 - r, df1, df2) for r in roots]
    drops = np.array([law.drops(point[None])[0] for law, point in zip(laws, z, strict=True)])
    assert_allclose(Stack(roots, 1 - roots, 0 * drops, df1, df2).drops(z)[0], drops, atol=1e-5)

    radii = Radii((df1, df2), (1, 1), dim, 7.0, 1e-8)
    diagonal, bound, own_drops = radii.diagonal(roots, 1 - roots, z[:, None])[..., 0]
    least = radii.least(roots, 1 - roots, own_drops)
    shares, axes = np.linspace(0, 1, 64)[:, None], itertools.combinations(np.eye(dim), 2)
    arcs = [shares * one + (1 - shares) * other for one, other in axes]
    rays = np.vstack([np.full(dim, 1 / dim), *arcs, rng.dirichlet(np.ones(dim), 100)])
    found = np.array(
        [law.nodes(d).crossings(rays, d)[0] for law, d in zip(laws, drops, strict=True)]
    )
    assert_allclose(diagonal, found[:, 0], rtol=1e-5)
    assert (bound <= least * (1 + 1e-5)).all()
    assert_allclose(least, found.min(axis=1), rtol=1e-3)


def test_a_far_contour_with_a_sharp_corner_is_found():
    """Without logs, the density's slope underflows here, though the density does not."""
    nodes = Mixture(np.array([0.0, 1.0]), np.array([1.0, 0.0]), 1, 1).nodes(400.0)
    rays = special.expit(np.linspace(-400, 400, 3000)[:, None] * [1, -1])
    for drop in (100.0, 360.0, 400.0):
        multiples, _ = nodes.crossings(rays, drop)
        assert_allclose(plain_drops(nodes, multiples[:, None] * rays), drop, rtol=1e-12)
