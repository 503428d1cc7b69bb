import numpy as np
import pytest
from numpy.testing import assert_allclose

from behrens_fisher_dist.classical import draw_factors


@pytest.mark.parametrize("df", [1, 2, 2.5, 4, 30])
def test_the_compiled_draws_are_numpys(df):
    """A checkpoint's chunks are redrawn from their seeds, so the stream is part of its format."""
    ours, theirs, expected = (
        np.random.default_rng(0),
        np.random.default_rng(0),
        np.zeros((50_000, 3, 3)),
    )
    for j in range(3):
        if df > j:
            expected[:, j, j] = np.sqrt(theirs.chisquare(df - j, 50_000))
            expected[:, j + 1 :, j] = theirs.standard_normal((50_000, 2 - j))
    assert_allclose(draw_factors(df, 3, 50_000, ours), expected, rtol=1e-12)
    assert ours.random() == theirs.random()
