import mpmath
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import behrens_fisher_dist as bf
from tests.support import COV1, COV2, FIGURES, beta_expectation, diagonal


def assert_log_close(found, expected):
    assert (np.abs(found - np.array(expected)) <= 1e-9 * np.maximum(1, np.abs(expected))).all()


def oracle(first, second, df1, df2, z):
    power = mpmath.mpf(df1 + df2 + len(z)) / 2

    def log_component(w, rest):
        scales = [df1 * a / w + df2 * b / rest for a, b in zip(first, second, strict=True)]
        form = sum(x * x / scale for x, scale in zip(z, scales, strict=True))
        return -mpmath.log(mpmath.fprod(scales)) / 2 - power * mpmath.log1p(form)

    constant = mpmath.log(mpmath.rf(power - len(z) / 2, len(z) / 2) / mpmath.pi ** (len(z) / 2))
    return float(constant) + beta_expectation(df1, df2, log_component)


@pytest.mark.parametrize("case", FIGURES["logpdf"])
def test_reference_values(case):
    loc = np.zeros(len(case["shape1"]))
    dist = bf.BehrensFisher(loc, case["shape1"], case["shape2"], case["df1"], case["df2"])
    assert_log_close(dist.logpdf(case["x"]), case["logpdf"])


@pytest.mark.parametrize(
    ("df1", "df2"), [(0.5, 0.5), (0.5, 1e4), (3, 3), (2, 7.3), (40, 25), (1e4, 6), (1e4, 1e4)]
)
@pytest.mark.parametrize(
    "roots",
    [[0.001, 0.999], *(pytest.param(r, marks=pytest.mark.slow) for r in ([0.3], [0, 0.4, 0.9]))],
)
def test_against_mpmath(roots, df1, df2):
    direction = np.random.default_rng(len(roots)).normal(size=len(roots))
    points = np.outer([0.5, 40, 1e6], direction / np.linalg.norm(direction))
    expected = [oracle(roots, [1 - r for r in roots], df1, df2, z.tolist()) for z in points]
    assert_log_close(diagonal(roots, df1, df2).logpdf(points), expected)


def test_each_group_dominates_one_variable_by_1e8():
    first, second, z = [1e16, 1.0], [1.0, 1e16], [3e14, 2e8]
    dist = bf.BehrensFisher([0, 0], np.diag(first), np.diag(second), 30, 1)
    assert_log_close(dist.logpdf(z), oracle(first, second, 30, 1, z))


def test_a_tiny_heavy_tailed_group_still_sets_the_far_tail():
    basis, z = np.array([[2.0, 1], [-1, 3]]), [4e4, 1e5]
    first, second = [1e-16, 3e-16], [1.0, 1.0]
    dist = bf.BehrensFisher([0, 0], basis * first @ basis.T, basis @ basis.T, 1, 50)
    assert_log_close(dist.logpdf(basis @ z), oracle(first, second, 1, 50, z) - np.log(7))


def test_cauchy_closed_form_out_to_the_largest_floats():
    x = np.array([0, 1, 1e3, 1e50, 1e120, 1e300])
    expected = np.log(3 / np.pi) - 2 * np.log(np.hypot(3, x))
    assert_log_close(bf.BehrensFisher(0, 1, 4, 1, 1).logpdf(x), expected)


@pytest.mark.parametrize("df", [0.5, 4, np.inf])
@pytest.mark.parametrize("angle", [0, np.pi / 2])
def test_one_term_is_a_t(angle, df):
    dfs = (df, 0.3) if angle == 0 else (0.3, df)
    x = np.array([[1, 2], [3, -1], [300, 20]])
    law = (
        stats.multivariate_t([1, 2], COV1, df)
        if df < np.inf
        else stats.multivariate_normal([1, 2], COV1)
    )
    assert_log_close(bf.EllipticalBehrensFisher([1, 2], COV1, angle, *dfs).logpdf(x), law.logpdf(x))


def test_one_infinite_df_is_the_voigt_profile():
    from scipy.special import voigt_profile

    x = np.array([0, 1.5, 8, 1e4, 1e40, 1e90])
    assert_log_close(bf.BehrensFisher(0, 4, 9, np.inf, 1).logpdf(x), np.log(voigt_profile(x, 2, 3)))


def test_shapes_of_points_and_special_values():
    plane, line = bf.BehrensFisher([0, 0], COV1, COV2, 3, 4), bf.BehrensFisher(0, 1, 2, 3, 4)
    assert plane.pdf(np.zeros((3, 5, 2))).shape == (3, 5)
    assert plane.pdf(np.zeros((0, 2))).shape == (0,)
    assert isinstance(plane.pdf([0, 0]), float)
    assert line.pdf(np.zeros((3, 5))).shape == (3, 5)
    assert line.pdf(np.zeros((3, 1))).shape == (3,)
    assert_array_equal(plane.logpdf([[np.inf, -np.inf], [np.nan, 0]]), [-np.inf, np.nan])


def test_a_value_does_not_depend_on_its_neighbours():
    dist = bf.BehrensFisher([0, 0], COV1, COV2, 1, 2.5)
    x = dist.rvs(200_000, rng=0)
    assert_array_equal(dist.logpdf(x)[::9973], [dist.logpdf(point) for point in x[::9973]])
