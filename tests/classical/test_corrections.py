"""Bartlett's corrections, Gamage's test, and Nel and van der Merwe's last h."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import behrens_fisher_dist as bf
from tests.support import ELECTRICITY, X1, X2, assert_share, one_sample_limit, samples


def test_bartletts_corrections_from_the_matrices():
    k, groups = 3, samples(4, 3, 8, 14)
    parts = [np.cov(x.T) / len(x) for x in groups]
    d = groups[0].mean(axis=0) - groups[1].mean(axis=0)
    t = d @ np.linalg.solve(sum(parts), d)
    m1, m2 = (np.linalg.solve(sum(parts), part) for part in parts)
    p, q = (
        m1.trace() ** 2 / 7 + m2.trace() ** 2 / 13,
        (m1 @ m1).trace() / 7 + (m2 @ m2).trace() / 13,
    )
    c, e = (p + q) / k, 2 * (p + 2 * q) / (k * (k + 2))
    expected = t * (1 - c), (2 * (1 - c) / e + (k + 2) / 2) * np.log(1 + e * t / 2)
    found = [bf.mean_test(*groups, method).pvalue for method in ("bartlett", "modified-bartlett")]
    assert_allclose(found, stats.chi2.sf(expected, k), rtol=1e-10)


def test_bartletts_correction_is_refused_where_it_turns_negative():
    groups = X1[:3] * 100, X2
    with pytest.raises(ValueError, match="c = 1.46.*modified-bartlett"):
        bf.mean_test(*groups, "bartlett")
    assert 0 < bf.mean_test(*groups, "modified-bartlett").pvalue < 1


@pytest.mark.parametrize(
    "method", ["bartlett", "modified-bartlett", "gamage", "nel-van-der-merwe-h"]
)
def test_the_region_is_what_the_test_does_not_reject(method):
    groups = samples(0, 2, 5, 9)
    outline = bf.mean_test(*groups, method).confidence_region(0.9).boundary(9)
    assert_allclose([bf.mean_test(*groups, method, delta0=p).pvalue for p in outline[:3]], 0.1)


@pytest.mark.parametrize("shift", [0.3, 30, 1e6])
def test_gamage_is_the_behrens_fisher_test_at_one_variable(shift):
    x1, x2 = [9.0, 10, 14], [1, 2, 2.5, 3, 4, 2]
    dist, d = bf.posterior(x1, x2), np.mean(x1) - np.mean(x2)
    found = bf.mean_test(x1, x2, "gamage", delta0=d - shift)
    assert found.pvalue == pytest.approx(2 * dist.cdf(d - shift), rel=1e-7, abs=0)


def test_gamage_is_hotellings_test_when_one_group_has_no_spread():
    test = bf.mean_test(*one_sample_limit(), "gamage")
    assert test.pvalue == pytest.approx(stats.f.sf(test.statistic * 7 / 16, 2, 7), rel=1e-7)


@pytest.mark.parametrize("design", [(2, 3, 3), (5, 7, 20)])
def test_gamage_against_posterior_draws(design):
    groups = samples(1, *design)
    test = bf.mean_test(*groups, "gamage")
    offsets = bf.posterior(*groups).rvs(400_000, rng=0) - test.difference
    precision = np.linalg.inv(sum(np.cov(x.T) / len(x) for x in groups))
    assert_share(((offsets @ precision) * offsets).sum(axis=1) > test.statistic, test.pvalue)
    assert test.pvalue_error < 1e-6


def test_the_last_h_by_name():
    assert bf.mean_test(*ELECTRICITY, "nel-van-der-merwe-h").df == pytest.approx(76.5919, abs=1e-4)


# Nel and van der Merwe's Table 4.1: h₆ by n₁, with n₁ + n₂ = 50, as S₂'s first entry varies.
FIRST_ENTRIES = (25, 35, 45, 65, 75, 85, 95, 105, 115)
TABLE_4_1 = {
    5: (4.93, 5.13, 5.33, 5.70, 5.88, 6.06, 6.24, 6.41, 6.57),
    10: (13.86, 14.89, 15.84, 17.51, 18.24, 18.91, 19.53, 20.10, 20.62),
    15: (26.56, 28.83, 30.61, 33.15, 34.06, 34.81, 35.44, 35.97, 36.43),
    20: (40.875, 43.07, 44.24, 45.28, 45.53, 45.71, 45.83, 45.93, 46.00),
    25: (48.00, 47.56, 46.91, 45.90, 45.54, 45.25, 45.01, 44.82, 44.65),
    30: (40.875, 38.65, 37.38, 36.00, 35.59, 35.29, 35.04, 34.85, 34.69),
    35: (26.56, 24.88, 24.07, 23.27, 23.04, 22.87, 22.74, 22.64, 22.56),
    40: (13.86, 13.19, 12.88, 12.58, 12.50, 12.43, 12.39, 12.35, 12.32),
    45: (4.93, 4.81, 4.75, 4.70, 4.68, 4.67, 4.66, 4.657, 4.65),
}


@pytest.mark.parametrize("n1", TABLE_4_1)
def test_nel_and_van_der_merwes_table(n1):
    def group(entry, n):
        return bf.Summary([0, 0, 0], [[entry, -10, 15], [-10, 53, 22], [15, 22, 61]], n)

    found = [
        bf.mean_test(group(25, n1), group(entry, 50 - n1), "nel-van-der-merwe-h").df
        for entry in FIRST_ENTRIES
    ]
    assert_allclose(found, TABLE_4_1[n1], atol=0.01)  # one unit of the last printed digit
