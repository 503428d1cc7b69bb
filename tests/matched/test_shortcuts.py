"""The p-value and the single variables' intervals, which are had without building a region."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import behrens_fisher_dist as bf
from behrens_fisher_dist.inference import as_summaries
from behrens_fisher_dist.matched import matched_half_widths, matched_pvalue
from tests.support import samples


@pytest.mark.parametrize(("dim", "n1", "n2"), [(1, 30, 3), (2, 900, 400)])
def test_the_p_value_is_the_regions(dim, n1, n2):
    groups = as_summaries(samples(0, dim, n1, n2), "raise")
    region = bf.matched_region(*groups)
    for point in (np.zeros(dim), region.center + 0.1, region.center):
        assert matched_pvalue(*groups, point) == region.pvalue(point)
        for family in (2, 10, 1000):
            assert matched_pvalue(*groups, point, family) == min(family * region.pvalue(point), 1)


@pytest.mark.parametrize("alpha", [0.05, 1e-3, 1e-9])
def test_each_half_width_is_that_of_the_variable_alone(alpha):
    rng = np.random.default_rng(0)
    x1, x2 = rng.normal(size=(30, 25)) * np.geomspace(0.01, 100, 25), rng.normal(size=(3, 25))
    found = matched_half_widths(*as_summaries((x1, x2), "raise"), alpha)
    alone = [bf.matched_region(x1[:, j], x2[:, j]) for j in range(0, 25, 6)]
    pvalues = [r.pvalue(r.center + half) for r, half in zip(alone, found[::6], strict=True)]
    assert_allclose(pvalues, alpha, rtol=1e-6)
