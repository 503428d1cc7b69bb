import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from behrens_fisher_dist import _lanes
from behrens_fisher_dist._lanes import LANES, any_of, put, rows_from, scratch, take, where


def each(function, x):
    @numba.njit
    def apply(x, out):
        for start in range(0, len(x), LANES):
            rows = rows_from(start, len(x))
            put(out, (rows,), function(take(x, (rows,))))

    out = np.empty(len(x))
    apply(x, out)
    return out


WIDE = np.geomspace(1e-300, 1e300, 100_001)


@pytest.mark.parametrize(
    ("name", "exact", "x"),
    [
        ("exp", np.exp, np.linspace(-600, 600, 10_001)),
        ("expm1", np.expm1, np.append(np.linspace(-40, 40, 10_001), -WIDE)),
        ("log", np.log, WIDE),
        ("log1p", np.log1p, WIDE),
        ("inverse_root", lambda x: 1 / np.sqrt(x), WIDE),
    ],
)
def test_elementary_functions(name, exact, x):
    assert_allclose(each(getattr(_lanes, name), x), exact(x), rtol=2e-15)


def test_operators_agree_with_numpys():
    x = np.random.default_rng(0).normal(size=LANES + 5)
    found = each(numba.njit(lambda x: where(x > 0.5, 2 - x / 3, -abs(x)) * (x + 1)), x)
    assert_array_equal(found, np.where(x > 0.5, 2 - x / 3, -abs(x)) * (x + 1))


@pytest.mark.parametrize("count", [1, LANES - 1, LANES, LANES + 1])
def test_the_last_rows_stay_inside_their_array(count):
    values, out = np.arange(200.0).reshape(2, 100).T, np.zeros((100, 2))
    assert swap_columns(values[:count], out[:count]) == (count > LANES)
    assert_array_equal(out[:count], values[:count, ::-1])
    assert not out[count:].any()


@numba.njit
def swap_columns(values, out):
    space, rows = scratch(3, 2), rows_from(0, len(values))
    for start in range(0, len(values), LANES):
        rows = rows_from(start, len(values))
        space[2, 0], space[1, 1] = take(values, (rows, 0)), take(values, (rows, 1))
        put(out, (rows, 0), space[1, 1])
        put(out, (rows, 1), space[2, 0])
    return any_of(rows > LANES - 1)
