import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import behrens_fisher_dist as bf
from tests.support import beta_expectation

TAILS = np.array([1e-12, 1e-6, 0.01, 0.4])


def radius(dim, angle, df1, df2):
    return bf.EllipticalBehrensFisher(np.zeros(dim), np.eye(dim), angle, df1, df2).squared_radius


@pytest.mark.parametrize(("dim", "df1", "df2"), [(1, 0.7, 9), (2, 6, 6), (5, 3, 40)])
@pytest.mark.parametrize("upper", [False, True])
def test_far_tails_against_mpmath(dim, df1, df2, upper):
    law = radius(dim, 0.6, df1, df2)
    x = float(law.isf(1e-12) if upper else law.ppf(1e-12))

    def log_tail(w, rest):
        scale = df1 * mpmath.cos(0.6) ** 2 / w + df2 * mpmath.sin(0.6) ** 2 / rest
        a, b, part = ((df1 + df2) / 2, dim / 2, scale) if upper else (dim / 2, (df1 + df2) / 2, x)
        return mpmath.log(mpmath.betainc(a, b, 0, part / (scale + x), regularized=True))

    assert beta_expectation(df1, df2, log_tail) == pytest.approx(np.log(1e-12), abs=1e-9)
    assert (law.sf(x) if upper else law.cdf(x)) == pytest.approx(1e-12, rel=1e-9, abs=0)


@pytest.mark.parametrize("dim", [1, 3, 50])
@pytest.mark.parametrize(
    ("angle", "df1", "df2", "exact"),
    [
        (0, 0.5, 2, lambda k: stats.f(k, 0.5, scale=k)),
        (np.pi / 2, 2, 5000, lambda k: stats.f(k, 5000, scale=k)),
        (0.6, 1, 1, lambda k: stats.f(k, 1, scale=k * (np.cos(0.6) + np.sin(0.6)) ** 2)),
        (0.6, 1e15, np.inf, stats.chi2),
    ],
)
def test_closed_forms(dim, angle, df1, df2, exact):
    law, exact = radius(dim, angle, df1, df2), exact(dim)
    assert_allclose(exact.cdf(law.ppf(TAILS)), TAILS, rtol=1e-9)
    assert_allclose(exact.sf(law.isf(TAILS)), TAILS, rtol=1e-9)
    assert_allclose(law.pdf(law.isf(TAILS)), exact.pdf(law.isf(TAILS)), rtol=1e-9)


def test_example_3():
    law = radius(2, np.arctan(np.sqrt(20.3647 / 4.91059)), 6, 6)
    assert law.ppf(0.95) == pytest.approx(9.974729, abs=1e-6)
    assert integrate.quad(law.pdf, 0, 9.974729)[0] == pytest.approx(0.95, abs=1e-7)
    assert stats.kstest(law.rvs(5000, rng=0), law.cdf).pvalue > 1e-3


def test_ends_and_tiny_df():
    law = radius(3, 0.4, 0.02, 2)
    assert_array_equal(law.cdf([-1, 0, np.inf, np.nan]), [0, 0, 1, np.nan])
    assert_array_equal(law.ppf([0, 1]), [0, np.inf])
    assert_array_equal(law.pdf([-1, 0, np.inf]), [0, 0, 0])
    assert law.cdf(7.0) + law.sf(7.0) == pytest.approx(1, abs=1e-10)


def test_line_against_cauchy():
    dist, exact = bf.BehrensFisher(2, 1, 4, 1, 1), stats.cauchy(2, 3)
    assert_allclose(dist.ppf(TAILS), exact.ppf(TAILS), rtol=1e-9)
    assert_allclose(dist.isf(TAILS), exact.isf(TAILS), rtol=1e-9)
    assert_allclose(dist.cdf(exact.ppf(TAILS)), TAILS, rtol=1e-9)
    assert_allclose(dist.sf(exact.isf(TAILS)), TAILS, rtol=1e-9)
    assert_allclose(dist.interval(0.9), exact.interval(0.9), rtol=1e-9)
    assert dist.ppf(0.5) == 2
    assert_allclose(dist.cdf(2e11, lower_limit=1e11), exact.sf(1e11) - exact.sf(2e11), rtol=1e-9)


@pytest.mark.parametrize(
    ("n1", "n2", "degrees", "quantile"),
    [(7, 7, 15, 2.43986), (7, 13, 45, 2.30134), (9, 25, 75, 2.28616), (13, 13, 30, 2.16858)],
)
def test_quantiles_from_r_asht(n1, n2, degrees, quantile):
    dist = bf.EllipticalBehrensFisher(0, 1, np.radians(90 - degrees), n1 - 1, n2 - 1)
    assert dist.ppf(0.975) == pytest.approx(quantile, abs=2e-4)
