import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import behrens_fisher_dist as bf
from tests.support import (
    DATA,
    ELECTRICITY,
    FIGURES,
    TESTS,
    X1,
    X2,
    assert_within,
    polygon_area,
    samples,
)


def james_example(n1=16, n2=11):
    return (
        bf.Summary([9.82, 15.06], n1 * np.array([[7.5, -1.019], [-1.019, 1.112]]), n1),
        bf.Summary([13.05, 22.57], n2 * np.array([[7.436, 2.918], [2.918, 4.891]]), n2),
    )


@pytest.mark.parametrize("name", FIGURES["tests"])
def test_figures_from_r(name):
    expected = FIGURES["tests"][name]
    found = [bf.mean_test(*DATA[name], method).pvalue for method in expected["pvalue"]]
    assert_allclose(found, list(expected["pvalue"].values()), rtol=1e-8)
    james = bf.mean_test(*DATA[name], "james").critical_value(0.05)
    assert james == pytest.approx(expected["james_critical_value_5_percent"], rel=1e-8)


@pytest.mark.parametrize(
    ("method", "sizes", "critical"),
    [
        ("yao", (16, 11), [8.1968, 10.6948, 14.4335]),
        ("james", (16, 11), [7.2309, 9.1751, 11.9017]),
        ("chi2", (16, 11), [5.9915, 7.3778, 9.2103]),
        ("krishnamoorthy-yu", (16, 11), [7.4605, 9.5595, 12.5874]),
        ("johansen", (16, 11), [7.4350, 9.5540, 12.6286]),
        ("yanagihara-yuan", (16, 11), [7.4874, 9.6109, 12.6852]),
        ("oyeyemi-adebayo", (15, 10), [8.8773, 11.7667, 16.2272]),
    ],
)
def test_yaos_example(method, sizes, critical):
    test = bf.mean_test(*james_example(*sizes), method)
    assert test.statistic == pytest.approx(9.4462, abs=1e-4)
    assert_allclose([test.critical_value(a) for a in (0.05, 0.025, 0.01)], critical, atol=1e-4)
    assert test.critical_value(test.pvalue) == pytest.approx(test.statistic, rel=1e-10)


def test_degrees_of_freedom():
    assert bf.mean_test(*james_example(), "yao").df == pytest.approx(13.9988, abs=1e-4)
    found = [
        bf.mean_test(*ELECTRICITY, "nel-van-der-merwe", rule=r, order=j).df
        for r in "gh"
        for j in (1, 2, 3)
    ]
    assert_allclose(found, [87.8727, 83.1550, 76.5919, 77.2626, 76.9372, 76.5919], atol=1e-4)


@pytest.mark.parametrize(
    "method",
    ["yao", "johansen", "nel-van-der-merwe", "krishnamoorthy-yu", "yanagihara-yuan", "hotelling"],
)
def test_one_variable_is_scipys_t_test(method):
    x1, x2 = (x[:, 0] for x in samples(0, 1, 5, 12))
    ours = bf.mean_test(x1, x2, method, delta0=0.4)
    theirs = stats.ttest_ind(x1 - 0.4, x2, equal_var=method == "hotelling")
    assert_allclose(
        [ours.statistic, ours.pvalue, ours.df],
        [theirs.statistic**2, theirs.pvalue, theirs.df],
        rtol=1e-10,
    )
    assert_allclose(
        ours.confidence_region(0.9).intervals()[0] - 0.4, theirs.confidence_interval(0.9)
    )


@pytest.mark.parametrize("method", TESTS)
def test_invariance_at_fifty_variables(method):
    x1, x2 = samples(1, 50, 60, 75)
    rng = np.random.default_rng(2)
    matrix = rng.normal(size=(50, 50)) * 10.0 ** rng.choice([-8, 8], 50)
    before, after = bf.mean_test(x1, x2, method), bf.mean_test(x2 @ matrix, x1 @ matrix, method)
    assert after.statistic == pytest.approx(before.statistic, rel=1e-8)
    assert (abs(after.pvalue / before.pvalue - 1) < 1e-6) == (method != "nel-van-der-merwe")


@pytest.mark.parametrize("method", TESTS)
def test_the_region_is_what_the_test_does_not_reject(method):
    x1, x2 = X1, np.vstack([X2, [[1, 2], [0, 1], [-1, -2]]])
    test = pickle.loads(pickle.dumps(bf.mean_test(x1, x2, method)))
    region = test.confidence_region(0.9)
    outline = region.boundary(4000)
    assert_allclose([bf.mean_test(x1, x2, method, delta0=p).pvalue for p in outline[::400]], 0.1)
    assert region.contains(region.center + 0.9999 * (outline - region.center)).all()
    assert not region.contains(region.center + 1.0001 * (outline - region.center)).any()
    assert region.contains(region.center)
    assert region.volume == pytest.approx(polygon_area(outline), rel=1e-5)
    contrasts = np.vstack([np.random.default_rng(0).normal(size=(20, 2)), region._form.inverse])
    assert_allclose(
        region.intervals(contrasts)[:, 1], (outline @ contrasts.T).max(axis=0), rtol=1e-5
    )
    assert region.is_convex == (method not in ("yao", "oyeyemi-adebayo"))
    assert bf.mean_test(x1, x2, method, delta0=test.difference).pvalue == 1


def test_yaos_region_in_three_dimensions():
    region = bf.mean_test(*samples(5, 3, 5, 9), "yao").confidence_region()
    low, high = region.intervals().T
    hits = region.contains(np.random.default_rng(0).uniform(low, high, (200_000, 3))) * np.prod(
        high - low
    )
    assert_within(hits.mean(), region.volume, stats.sem(hits))

    def reach(direction):
        edge = optimize.bisect(
            lambda t: region.contains(region.center + t * direction) - 0.5, 0, 1e3, xtol=1e-7
        )
        return region.center[0] + edge * direction[0]

    starts = [[0.0, 0], [1, -1], [-1, 1]]
    found = [
        optimize.minimize(lambda v: -reach(np.append(1, v)), s, method="Nelder-Mead", tol=1e-3)
        for s in starts
    ]
    assert high[0] == pytest.approx(max(-f.fun for f in found), rel=1e-4)


def test_bad_input():
    with pytest.raises(
        ValueError, match="n = 2 .* degrees of freedom may otherwise not be positive"
    ):
        bf.mean_test(X1[:2], X2, "yao")
    assert 0 < bf.mean_test(X1[:2], X2, "hotelling").pvalue < 1
    with pytest.raises(ValueError, match="unknown method 'welch'"):
        bf.mean_test(X1, X2, "welch")
    with pytest.raises(ValueError, match="belong to"):
        bf.mean_test(X1, X2, "yao", rule="h")
    with pytest.raises(ValueError, match="from 1 to"):
        bf.mean_test(X1, X2, "nel-van-der-merwe", order=4)
