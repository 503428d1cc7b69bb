"""Regions of laws that are known by a density and draws, against closed forms."""

import math
import pickle

import numpy as np
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import behrens_fisher_dist as bf
from behrens_fisher_dist.distribution import NormalMixture, SumOfT
from behrens_fisher_dist.hpd import mirrored_region, restored_region, separating_weights
from tests.hpd.laws import LAWS, Curved, Product, Ring, TwoModes
from tests.support import COV1, COV2, assert_within, polygon_area

SAVED = ("prob", "method", "log_threshold", "log_threshold_error", "mass_error")


def t_law(dim, df=4):
    rng = np.random.default_rng(dim)
    factor = (np.eye(dim) + rng.normal(size=(dim, dim)) / 2) * 10 ** rng.uniform(-1, 1, (dim, 1))
    return stats.multivariate_t(np.arange(dim), factor @ factor.T, df)


def squared_radius(law, log_density):
    return law.df * np.expm1(2 * (law.logpdf(law.loc) - log_density) / (law.df + law.dim))


def scale_mixture(law, count=300):
    """Nearly the t law, as normal laws at evenly spaced quantiles of its scale."""
    scales = law.df / stats.chi2(law.df).ppf((np.arange(count) + 0.5) / count)
    means = np.tile(law.loc, (count, 1))
    return NormalMixture(np.ones(count), means, scales[:, None, None] * law.shape)


@pytest.mark.parametrize("dim", [2, 3, pytest.param(7, marks=pytest.mark.slow)])
def test_a_scipy_law_gets_its_ellipsoid(dim):
    law = t_law(dim)
    region = bf.hpd_region(law, 0.9, draws=20_000)
    squared = squared_radius(law, region.log_threshold)
    assert isinstance(region, bf.HPDRegion)
    assert region.mass_error == pytest.approx(np.sqrt(0.09 / 20_000), rel=0.01)
    assert_within(stats.f.cdf(squared / dim, dim, 4), 0.9, region.mass_error)

    rows = np.vstack([np.eye(dim), np.arange(dim) - 0.5])
    half = np.sqrt(squared * np.diag(rows @ law.shape @ rows.T))
    assert_allclose(region.intervals(rows) - (rows @ law.loc)[:, None], np.c_[-half, half], 1e-4)
    ball = dim / 2 * np.log(np.pi * squared) - special.gammaln(dim / 2 + 1)
    exact = ball + np.linalg.slogdet(law.shape)[1] / 2
    assert_within(region.log_volume, exact, region.log_volume_error)
    area = np.pi * squared * np.sqrt(np.linalg.det(law.shape[:2, :2]))
    assert polygon_area(region.shadow(1, 0)) == pytest.approx(area, rel=2e-3)


@pytest.mark.slow
def test_errors_of_the_threshold_are_calibrated():
    law, scores = stats.multivariate_normal([0, 0]), []
    for seed in range(100):
        region = bf.hpd_region(law, 0.9, draws=2000, rng=seed)
        scores.append((region.log_threshold - np.log(0.1 / 2 / np.pi)) / region.log_threshold_error)
    assert_within(np.mean(scores), 0, 0.1)
    assert_within(np.std(scores), 1.05, 0.09)


def test_one_variable_is_exact_from_the_cdf():
    law = stats.gamma(3)
    start = optimize.brentq(lambda p: np.diff(law.pdf(law.ppf([p, p + 0.9])))[0], 1e-6, 0.09)
    region = bf.hpd_region(law, 0.9)
    assert_allclose(region.pieces(), [law.ppf([start, start + 0.9])], rtol=1e-8)
    assert bf.contour_probability(law, region.intervals()[0, 1]).value == pytest.approx(0.1)
    assert bf.contour_probability(stats.norm(), 20).value == pytest.approx(
        2 * special.ndtr(-20), rel=1e-6, abs=0
    )
    assert_allclose(bf.hpd_region(stats.expon()).pieces(), [[0, np.log(20)]], atol=1e-9)
    arcsine = stats.beta(0.5, 0.5)
    ends = arcsine.ppf([[0, 0.25], [0.75, 1]])
    assert_allclose(bf.hpd_region(arcsine, 0.5).pieces(), ends, atol=1e-6)
    assert not bf.hpd_region(arcsine, 0.5).is_convex


@pytest.mark.parametrize("law", [stats.uniform(), Product(stats.uniform(), stats.uniform())])
def test_a_flat_density_has_no_smallest_region(law):
    with pytest.warns(bf.AccuracyWarning, match="flat"):
        region = bf.hpd_region(law, 0.9)
    assert region.mass_error == pytest.approx(0.1)
    assert region.volume == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("name", LAWS)
def test_outlines_agree_with_membership(name):
    law = LAWS[name]
    region = bf.hpd_region(law, draws=10_000)
    pieces, x = region.pieces(), law.rvs(5000, np.random.default_rng(1))
    signs = [np.sign(polygon_area(piece)) for piece in pieces]
    assert signs == {"two modes": [1, 1], "ring": [1, -1]}.get(name, [1])
    drawn = sum(sign * Path(p).contains_points(x) for sign, p in zip(signs, pieces, strict=True))
    assert np.mean(drawn != region.contains(x)) < 2e-3
    assert region.contains(region.center)
    assert region.is_convex == (name in ("normal", "t on 2 df", "two exponentials"))
    terms = region.contains(x) / np.exp(law.logpdf(x))
    assert_within(terms.mean(), region.volume, stats.sem(terms))


def test_thin_far_and_slanted_parts_are_followed():
    ring = bf.hpd_region(Ring(0.003), draws=10_000)
    assert len(ring.pieces()) == 2
    assert ring.volume == pytest.approx(2 * np.pi * 2 * 1.96 * 0.003, rel=0.04)
    apart = bf.hpd_region(TwoModes(3000), draws=10_000)
    radii = -2 * 0.09 * (apart.log_threshold - np.log(np.array([0.7, 0.3]) / (2 * np.pi * 0.09)))
    assert_allclose([polygon_area(piece) for piece in apart.pieces()], np.pi * radii, rtol=0.02)
    with pytest.raises(ValueError, match="pieces"):
        apart.boundary()


def test_a_boundary_has_the_points_asked_for_on_the_contour():
    region = bf.hpd_region(Curved(), draws=5000)
    for count in (9, 3000):
        outline = region.boundary(count)
        assert outline.shape == (count, 2)
        assert (outline[0] == outline[-1]).all()
        assert np.quantile(np.abs(Curved().logpdf(outline) - region.log_threshold), 0.99) < 1e-4


class Bent:
    """A curved pair with a normal variable, whose shadow is known: that variable at its mode."""

    def rvs(self, size, rng):
        pair = Curved().rvs(size, rng)
        return np.column_stack([pair, np.sin(pair[:, 0]) + rng.normal(size=size) / 4])

    def logpdf(self, x):
        return Curved().logpdf(x) - 8 * (x[..., 2] - np.sin(x[..., 0])) ** 2


@pytest.mark.slow
def test_shadows_and_surfaces_of_curved_and_parted_regions():
    region = bf.hpd_region(Bent(), draws=10_000)
    edge = region.shadow(0, 1)
    assert_allclose(Curved().logpdf(edge), region.log_threshold, atol=0.05)
    reach = np.sqrt(2 * (Curved().logpdf(np.zeros(2)) - region.log_threshold))
    assert_allclose(region.intervals()[0], [-reach, reach], rtol=2e-3)

    region = bf.hpd_region(TwoModes(dim=3), draws=10_000)
    assert len(region.pieces(0, 2)) == 2
    vertices, triangles = region.surface()
    assert_allclose(TwoModes(dim=3).logpdf(vertices), region.log_threshold, atol=1e-3)
    assert np.linalg.det(vertices[triangles]).sum() / 6 == pytest.approx(region.volume, rel=0.04)


@pytest.mark.parametrize(
    "log_density",
    [
        lambda x: 700 - x.sum(axis=1) + np.log(x.min(axis=1) > 0),
        lambda x: -x[0] - x[1] - x[2] + 0 * math.log(min(x)),
    ],
    ids=["many points", "one point"],
)
@pytest.mark.slow
def test_draws_with_a_density_that_lacks_its_constant(log_density):
    draws = np.random.default_rng(0).exponential(size=(4000, 3))
    region = bf.hpd_region(draws, 0.9, log_density=log_density)
    side = np.quantile(draws.sum(axis=1), 0.9)
    assert_allclose(region.intervals(), [[0, side]] * 3, atol=0.03)
    assert_within(region.log_volume, np.log(side**3 / 6), region.log_volume_error)
    found = bf.contour_probability(draws, [1, 1, 2], log_density=log_density)
    assert_within(found.value, stats.gamma(3).sf(4), found.error)


def test_a_subclass_is_honoured():
    class Shifted(bf.BehrensFisher):
        def logpdf(self, x):
            return super().logpdf(np.asarray(x) - 1)

    class Moved(Shifted):
        def rvs(self, size, rng):
            return super().rvs(size, rng) + 1

    exact = bf.hpd_region(bf.BehrensFisher([0, 0], COV1, COV2, 5, 5), 0.9)
    for kind in (Shifted, Moved):
        region = bf.hpd_region(kind([0, 0], COV1, COV2, 5, 5), 0.9, draws=20_000)
        assert_within(region.log_threshold, exact.log_threshold, region.log_threshold_error)
        assert_allclose(region.intervals().mean(axis=1), 1, atol=1e-3)


@pytest.mark.parametrize("dim", [1, 2, pytest.param(4, marks=pytest.mark.slow)])
def test_a_mixture_is_repeatable_and_survives_saving_and_reversal(dim):
    mixture = scale_mixture(t_law(dim))
    region = bf.hpd_region(mixture)
    assert region.log_threshold == bf.hpd_region(scale_mixture(t_law(dim))).log_threshold
    edge = optimize.brentq(
        lambda s: mixture.logpdf(mixture.loc + s).sum() - region.log_threshold, 0, 1e3
    )
    squared = edge**2 * np.linalg.inv(mixture.covs).sum(axis=(1, 2))
    assert region.mass_error < 7e-4
    assert_within(stats.chi2(dim).cdf(squared).mean(), 0.95, region.mass_error + 1e-9)
    for factor in (0.999, 1.001):
        point = mixture.loc + factor * edge
        assert (bf.contour_probability(mixture, point).value >= 0.05) == (factor < 1)

    far = mixture.loc + 1.05 * edge
    weights = separating_weights(region, far)
    assert weights @ far > region.intervals(weights[None])[0, 1]
    saved = restored_region(mixture, **{key: getattr(region, key) for key in SAVED}, log_volume=3.0)
    assert_allclose(pickle.loads(pickle.dumps(saved)).intervals(), region.intervals(), rtol=1e-6)
    assert saved.log_volume == 3
    mirror = mirrored_region(region, mixture.affine(-np.eye(dim)))
    assert_allclose(mirror.intervals(), -region.intervals()[:, ::-1], rtol=1e-4)
    assert mirror.volume == region.volume


def test_a_mixture_with_two_modes():
    mixture = NormalMixture([1, 1], [[0, 0], [10, 10]], [np.eye(2)] * 2)
    region = bf.hpd_region(mixture)
    assert len(region.pieces()) == 2
    assert region.mass_error < 1.3e-3
    assert_within(4 * np.pi * region.threshold, 0.05, region.mass_error)


@pytest.mark.slow
def test_a_sum_of_cauchy_terms_is_cauchy():
    region = bf.hpd_region(SumOfT([0, 0], [COV1] * 3, [1, 1, 1]), 0.9)
    squared = region.intervals()[:, 1] ** 2 / np.diag(9 * COV1)
    assert_within(stats.f.cdf(squared / 2, 2, 1), 0.9, region.mass_error + 1e-6)


def test_an_exact_region_is_restored_and_reversed():
    dist = bf.BehrensFisher([1, 2], COV1, COV2, 3, 4)
    region = bf.hpd_region(dist)
    saved = {key: getattr(region, key) for key in SAVED}
    assert restored_region(dist, **saved).volume == pytest.approx(region.volume, rel=1e-12)
    mirror = mirrored_region(region, bf.BehrensFisher([-1, -2], COV2, COV1, 4, 3))
    assert_allclose(mirror.intervals(), -region.intervals()[:, ::-1])
    assert bf.contour_probability(region, region.boundary(9)[1]).value == pytest.approx(0.05)
    with pytest.raises(ValueError, match="no contour"):
        restored_region(dist, **saved | {"log_threshold": 9.0})


def test_a_mass_beyond_the_draws_is_a_bound():
    law = stats.multivariate_normal([0, 0])
    far, near = (bf.contour_probability(law, [x, 0], draws=10_000) for x in (9, 2))
    assert (far.is_bound, near.is_bound) == (True, False)
    assert far.upper_bound == pytest.approx(4e-4, rel=0.01)
    assert "below" in repr(far)


def test_a_contour_that_the_draws_cannot_place():
    with pytest.warns(bf.AccuracyWarning, match="too few"):
        bf.hpd_region(Curved(), 0.995, draws=500)
    with pytest.raises(ValueError, match="100,000 independent"):
        bf.hpd_region(Curved(), 0.9999, draws=500)


NORMAL = np.random.default_rng(0).normal(size=(500, 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bf.hpd_region(stats.poisson(3)), "logpdf and rvs"),
        (lambda: bf.hpd_region(Curved().logpdf), "as log_density"),
        (lambda: bf.hpd_region(stats.gamma), "parameters"),
        (lambda: bf.hpd_region(stats.norm([0, 1])), "one law"),
        (lambda: bf.hpd_region(stats.vonmises(2)), "circle"),
        (lambda: bf.hpd_region(stats.dirichlet([2, 3, 4])), "plane"),
        (lambda: bf.hpd_region(stats.wishart(4, np.eye(2))), "must give an array"),
        (lambda: bf.hpd_region(Curved(), method="qmc"), "not available"),
        (lambda: bf.hpd_region(Curved(), weights=[1]), "weights does not go"),
        (lambda: bf.hpd_region(NORMAL, log_density=NORMAL[:, 0]), "must be a function"),
        (lambda: bf.hpd_region(NORMAL, log_density=stats.norm.logpdf), "8 values for 4"),
        (lambda: bf.hpd_region(NORMAL, log_density=lambda x: np.log(x[:, 0])), "NaN or -inf"),
        (lambda: bf.hpd_region(np.exp(NORMAL), log_density=lambda x: -x.sum(1)).volume, "no edge"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("law", "prob", "draws"),
    [
        (stats.uniform(), 0.9, None),
        (stats.uniform(), 0.9, 2000),
        (Curved(), 0.995, 500),
        (SumOfT([0, 0], [COV1, COV2, np.eye(2)], [4, 6, 9]), 0.995, 500),
    ],
)
def test_a_warning_about_the_contour_names_the_caller(law, prob, draws):
    with pytest.warns(bf.AccuracyWarning) as caught:
        bf.hpd_region(law, prob, draws=draws)
    assert {warning.filename for warning in caught} == {__file__}
