import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import behrens_fisher_dist as bf
from tests.support import COV1, FIGURES


@pytest.mark.parametrize("case", FIGURES["t_mixture"])
def test_reference_weights_in_either_order(case):
    angle, df1, df2 = case["angle"], case["df1"], case["df2"]
    for arguments in ((angle, df1, df2), (np.pi / 2 - angle, df2, df1)):
        mixture = bf.EllipticalBehrensFisher(0, 1, *arguments).t_mixture()
        assert_allclose(mixture.weights, case["weights"], rtol=1e-10)
        assert mixture.df.tolist() == case["df"]


@pytest.mark.parametrize(
    ("angle", "df1", "df2"), [(0.3, 201, 201), (1.5, 1, 201), (1e-3, 9, 3), (0, 5, 3)]
)
def test_mixture_equals_the_quadrature(angle, df1, df2):
    dist = bf.EllipticalBehrensFisher([1, 2], COV1, angle, df1, df2)
    mixture, x = dist.t_mixture(), [[1, 2], [4, 0], [50, 50], [1e4, 0]]
    assert (mixture.weights >= 0).all()
    assert mixture.weights.sum() == pytest.approx(1, abs=1e-14)
    assert_allclose(mixture.logpdf(x), dist.logpdf(x), rtol=1e-9)


def test_last_weight_is_the_papers_closed_form():
    n = m = 100
    gamma, half = mpmath.gamma, mpmath.mpf(0.5)
    last = gamma(half) * gamma(n + m + half) / gamma(n + half) / gamma(m + half)
    last *= mpmath.mpf(2) ** n * mpmath.mpf(3) ** m / mpmath.mpf(5) ** (n + m)
    assert bf.inverse_gamma_convolution(100.5, 4, 100.5, 9).weights[-1] == pytest.approx(
        float(last), rel=1e-10
    )


def test_inverse_gamma_convolution():
    mixture = bf.inverse_gamma_convolution(3.5, 2.0, 1.5, 0.7)
    first, second = stats.invgamma(3.5, scale=2.0), stats.invgamma(1.5, scale=0.7)
    for ours, theirs in ((mixture.pdf, second.pdf), (mixture.cdf, second.cdf)):
        direct = integrate.quad(lambda t, f=theirs: first.pdf(t) * f(2 - t), 0, 2)[0]
        assert ours(2.0) == pytest.approx(direct, rel=1e-8)
    assert mixture.pdf(0) == mixture.cdf(-1) == 0
    assert stats.kstest(mixture.rvs(5000, rng=0), mixture.cdf).pvalue > 1e-3


def test_other_shapes_are_refused():
    with pytest.raises(ValueError, match="half-integer"):
        bf.inverse_gamma_convolution(2, 1, 1.5, 1)
    with pytest.raises(ValueError, match="odd"):
        bf.EllipticalBehrensFisher(0, 1, 0.5, 4, np.inf).t_mixture()
