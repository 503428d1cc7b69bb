"""The Ghosh–Kim prior, against the integral that defines its posterior."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import behrens_fisher_dist as bf
from tests.support import COV1, X1, X2, assert_share, assert_within

A, B = np.array([9, 10, 11, 14.0]), np.array([1, 2, 2.5, 3, 4, 2])


def variance_posterior(x1, x2, shape):
    """σ₁²/n₁ + σ₂²/n₂ on a grid of both log σ, weighted by prior × likelihood."""
    parts, logs = [], []
    for x in (x1, x2):
        centred = (x - x.mean(axis=0)).reshape(len(x), -1)
        squares, df = np.sum(centred @ np.linalg.inv(shape) * centred), centred[1:].size
        sigma = np.sqrt(squares / df) * np.exp(np.arange(-3, 40, 0.08))
        parts.append(sigma**2 / len(x))
        logs.append((1 - 3 - df) * np.log(sigma) - squares / (2 * sigma**2))
    variance = parts[0][:, None] + parts[1]
    return variance.ravel(), special.softmax(logs[0][:, None] + logs[1] + np.log(variance)).ravel()


@pytest.mark.parametrize(("x1", "x2"), [(A, B), (A[:2], B[:2]), (A[:3] / 50, np.tile(B, 3))])
def test_one_variable(x1, x2):
    dist = bf.posterior(x1, x2, "ghosh-kim")
    variance, weights = variance_posterior(x1, x2, np.eye(1))
    offsets, normals = np.array([0, 0.3, 2, 9, 300]), stats.norm(0, np.sqrt(variance[:, None]))
    points = x1.mean() - x2.mean() + offsets
    assert_allclose(dist.pdf(points), weights @ normals.pdf(offsets), rtol=1e-9)
    assert_allclose(dist.sf(points), weights @ normals.sf(offsets), rtol=1e-9)
    assert_share(dist.rvs(400_000, rng=0) > points[1], dist.sf(points[1]))


def test_a_known_interval_everywhere_that_it_is_given():
    result = pickle.loads(pickle.dumps(bf.compare(A, B, prior="ghosh-kim")))
    intervals = [
        result.posterior.interval(),
        *result.marginal_intervals,
        *result.simultaneous_intervals,
    ]
    assert_allclose(np.ptp(intervals, axis=1) / 2, 3.37743, atol=5e-6)
    assert result.prior == "ghosh-kim"
    assert bf.compare(B, A, prior="ghosh-kim").region.volume == pytest.approx(result.region.volume)
    variance, weights = variance_posterior(A, B, np.eye(1))
    assert result.posterior.cov()[0, 0] == pytest.approx(weights @ variance)
    points = np.linspace(-20, 30, 7)
    assert_allclose(result.posterior.t_mixture().logpdf(points), result.posterior.logpdf(points))


@pytest.mark.parametrize("method", ["quadrature", "qmc", "monte-carlo"])
def test_the_proportional_model(method):
    dist = bf.proportional_posterior(X1, X2[:3], COV1, prior="ghosh-kim")
    variance, weights = variance_posterior(X1, X2[:3], COV1)
    region = bf.hpd_region(dist, 0.9, method=method, rng=0)
    squared = region.volume / np.pi / np.sqrt(np.linalg.det(COV1))
    assert_within(weights @ stats.chi2.cdf(squared / variance, 2), 0.9, region.mass_error + 1e-9)
    below = weights @ stats.norm.cdf(2 / np.sqrt(variance * COV1[1, 1]))
    assert dist.marginal(1).cdf(dist.loc[1] + 2) == pytest.approx(below, rel=1e-9)
    assert dist.cdf(dist.loc + np.array([np.inf, 2])) == pytest.approx(below, abs=2e-5)


@pytest.mark.parametrize(("method", "dim"), [("ghosh-kim", 1), ("proportional-ghosh-kim", 2)])
def test_studies_against_a_single_integral(method, dim):
    """Given the groups' shares w of the χ², the statistic is an F over a known scale."""
    df1, df2, identity = 3 * dim, 4 * dim, np.eye(dim)
    x, weights = special.roots_jacobi(16, df2 / 2 - 1, df1 / 2 - 1)
    scales = np.array([0.7 * (1 + x) / df1, 0.3 * (1 - x) / df2]) * (df1 + df2) / 2
    groups = [
        [
            bf.Summary(np.zeros(dim), n * scale * identity, n)
            for scale, n in zip(pair, (4, 5), strict=True)
        ]
        for pair in scales.T
    ]
    volumes = np.array(
        [
            bf.hpd_region(bf.proportional_posterior(*pair, identity, "ghosh-kim")).volume
            for pair in groups
        ]
    )
    squared = (volumes / 2) ** 2 if dim == 1 else volumes / np.pi
    coverage = np.average(stats.f.cdf(squared / dim, dim, df1 + df2), weights=weights)
    size = integrate.quad(
        lambda q: stats.chi2.pdf(q, df1 + df2) * (q / (df1 + df2)) ** (dim / 2), 0, 200
    )[0]
    study = bf.coverage_study(
        2.8 * identity,
        1.5 * identity,
        4,
        5,
        methods=method,
        probs=0.95,
        volume=True,
        replicates=400_000,
        rng=0,
    )
    assert_within(study.coverage, coverage, study.standard_error)
    assert_within(
        study.mean_volume, size * np.average(volumes, weights=weights), study.mean_volume_error
    )


def test_where_it_does_not_apply():
    with pytest.raises(ValueError, match="k = 2.*proportional_posterior"):
        bf.compare(X1, X2, prior="ghosh-kim")
    with pytest.raises(ValueError, match="k = 2.*proportional-ghosh-kim"):
        bf.coverage_study(COV1, COV1, 4, 4, methods="ghosh-kim")
    with pytest.raises(ValueError, match="both groups together"):
        bf.posterior(A, B, ("ghosh-kim", "jeffreys"))
    with pytest.raises(ValueError, match="constant in group 2"):
        bf.posterior(A, [1, 1, 1], "ghosh-kim")
