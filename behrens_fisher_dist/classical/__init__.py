"""The frequentist methods. Start with `_formulas.py`, which has every test of means.

- `_mean_test.py`: one test of one data set, and its confidence region
- `_directional.py`, `_fibres.py`: the regions that are not ellipsoids, and their shadows
- `_one_way.py`, `_weighted_means.py`: the tests that several groups share one mean
- `_bootstrap.py`, `_resampling.py`, `_gamage.py`: the tests that have no formula
- `_box.py`, `_box_law.py`: Box's test of equal covariances, and its exact law
- `_wishart/`: Wishart matrices and their sums
- `_names.py`, `_restore.py`: tests as a paper names them, and as they were saved
- `_two_stage.py`, `_two_stage_pivot.py`: regions whose size is fixed in advance
"""

from ._box import box_m
from ._mean_test import MeanTest, mean_test
from ._two_stage import TwoStageDesign
from ._wishart._sum import SumOfWisharts

__all__ = ["MeanTest", "SumOfWisharts", "TwoStageDesign", "box_m", "mean_test"]

# For the other packages:
# isort: split
from ._bootstrap import BOOTSTRAPS, Sampled, critical_rank, normal_bootstrap, row_bootstrap
from ._box import BoxM, box_test
from ._directional import log_radius_powers
from ._formulas import (
    DIRECTIONAL,
    FORMULAS,
    LAWS,
    Problems,
    hotelling_law,
    pooled_variances,
    pooled_weights,
    pvalues,
    statistic,
)
from ._mean_test import TEST_NAMES, as_null, mean_tests, require_test_rows
from ._names import TEST_WORDS
from ._one_way import ONE_WAY_TESTS, OneWayTest, one_way_tests, zhang_size
from ._restore import restore_box, restore_mean_test, restore_one_way_test
from ._wishart._bartlett import draw_factors
