import numpy as np
import pytest
from numpy.testing import assert_array_equal

import behrens_fisher_dist as bf
from tests.support import assert_within


def test_where_each_prior_fails():
    result = bf.coverage_map(4, 4, 2, rng=0)
    assert result.methods == ("jeffreys", "geisser-cornfield")
    assert_within(result.worst.coverage[:, 0], [0.95, 0.8643], result.worst.standard_error[:, 0])
    assert_within(
        result.best.coverage[:, 0],
        [0.997, 0.971],
        np.hypot(result.best.standard_error[:, 0], 0.0003),
    )
    assert (result.coverage[0] > 0.95 - 4 * result.standard_error[0]).all()
    assert result.worst.roots[1, 0].tolist() in ([0, 0], [1, 1])

    again = bf.coverage_study(
        result.worst.cov1[1, 0], result.worst.cov2[1, 0], 4, 4, probs=0.95, rng=1
    )
    assert_within(again.coverage[1], 0.8643, again.standard_error[1])
    assert set(result.to_frame()["case"]) == {"grid", "worst", "best"}


def test_picking_the_extreme_adds_no_bias():
    """On both edges this test is exact, so the lower of the two estimates is just noise."""
    maps = [
        bf.coverage_map(
            3, 9, 1, methods="yao", probs=0.5, grid=2, replicates=100, rng=seed, workers=1
        )
        for seed in range(300)
    ]
    assert_within(np.mean([m.worst.coverage for m in maps]), 0.5, 0.5 / np.sqrt(400 * 300))
    assert np.mean([m.coverage.min() for m in maps]) < 0.5 - 4 * 0.5 / np.sqrt(100 * 300)


def test_more_variables_and_chosen_roots():
    result = bf.coverage_map(6, 9, 4, methods="yao", replicates=200, rng=0)
    assert {(0.0,) * 4, (1.0,) * 4, (0.0, 0.0, 1.0, 1.0)} <= set(map(tuple, result.roots))
    chosen = bf.coverage_map(6, 9, 4, methods="yao", replicates=200, rng=0, roots=result.roots[5:7])
    assert_array_equal(chosen.coverage, result.coverage[..., 5:7])


def test_methods_that_the_roots_do_not_determine():
    with pytest.raises(ValueError, match="has no map"):
        bf.coverage_map(4, 4, 1, methods=[bf.NormalInverseWishart(0, 1, 1, 1)])
    with pytest.warns(UserWarning, match="not invariant"):
        bf.coverage_map(4, 4, 2, methods="nel-van-der-merwe", grid=2, replicates=10)
