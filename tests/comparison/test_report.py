"""The report prints the numbers that were found, beside the right words."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import behrens_fisher_dist as bf
from tests.support import ELECTRICITY, TESTS, X1, X2, samples

NUMBER = r"-?\d+\.?\d*(?:e[-+]\d+)?"


def words(result):
    return " ".join(repr(result).split())


def row(result, start):
    """The numbers on the first line that starts so."""
    line = re.search(rf"^  {start} (.*)", repr(result), re.MULTILINE)[1]
    return [float(number) for number in re.findall(NUMBER, line)]


def test_the_tables_hold_the_results_numbers():
    result = bf.compare(*ELECTRICITY, groups=("with", "without"), delta0=[10, 20], prob=0.9)
    assert "with minus without" in words(result)
    assert re.search("with +n = 45.*without +n = 55", words(result))
    assert "90% marginal 90% simultaneous" in words(result)
    intervals = *result.marginal_intervals[1], *result.simultaneous_intervals[1]
    assert_allclose(row(result, "x2"), [556.6, 355.0, 201.6, *intervals], rtol=1e-3)
    for name in TESTS:
        test = result.tests[name]
        assert_allclose(row(result, name)[:3], [test.statistic, test.df, test.pvalue], rtol=1e-3)
    assert f"{result.box_m.statistic:.5g} on 3 df, p = {result.box_m.pvalue:.4g}" in words(result)
    assert re.search(r"krishnamoorthy-yu [^a-z]* recommended", words(result))


@pytest.mark.parametrize(
    ("data", "delta0", "sentence"),
    [
        (
            (X1, X2),
            None,
            r"Zero \(no difference\) is inside the 95% .* consistent with equal means",
        ),
        (ELECTRICITY, None, r"Zero \(no difference\) is outside the 95% .* the means differ"),
        (ELECTRICITY, [70, 200], r"The difference \(70, 200\) is inside .* consistent with it"),
        (ELECTRICITY, [0, 900], r"The difference \(0, 900\) is outside .* is another"),
    ],
)
def test_the_verdict(data, delta0, sentence):
    result = bf.compare(*data, delta0=delta0)
    assert re.search(sentence, words(result))
    assert f"contour probability is {result.contour_probability.value:.4g}" in words(result)
    assert "below 0.05 it falls outside" in words(result)
    assert ("not convex" in words(result)) == (data[0] is X1)
    assert "borderline" not in words(result)
    assert "is wider" not in words(result)


def test_a_point_on_a_sampled_edge_is_borderline():
    x1, x2 = samples(0, 3, 9, 12)
    prob = 1 - bf.compare(x1, x2).contour_probability.value
    assert "borderline" in words(bf.compare(x1, x2, prob=prob))


def test_a_matched_report_gives_its_own_p_value_and_explains_its_narrow_intervals():
    result = bf.compare([9, 10, 11], [10.3, 11.3, 12.3], matched=True)
    # Equal sizes and spreads, where it is all but Student's test.
    assert result.matched_pvalue == pytest.approx(result.tests["hotelling"].pvalue, abs=0.005)
    assert result.to_dict()["matched"]["pvalue"] == result.matched_pvalue
    assert f"matched p-value is {result.matched_pvalue:.3g}; below 0.05" in words(result)
    assert np.ptp(result.marginal_intervals) > np.ptp(result.simultaneous_intervals)
    assert "wider than the simultaneous one here because" in words(result)
    assert "p-value is below 0.001" in words(bf.compare([9, 10, 11], [40, 41, 42], matched=True))
    assert bf.compare(X1, X2).matched_pvalue is None
