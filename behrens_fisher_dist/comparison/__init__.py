"""Comparisons of groups' means. Start with `_analysis.py`.

- `_compare.py`, `_compare_designs.py`: the public functions
- `_run.py`, `_settings.py`: the checks of their arguments, and what those come to
- `_designs/`: the weights of contrasts and of factors' effects
- `_models/`: paired rows, covariates, and incomplete or heavy-tailed rows
- `_analysis.py`: the groups and contrasts of the one analysis
- `_findings/`: what is found of them, each with its computation, schema and words
- `_view.py`, `_comparison.py`, `_group_comparison.py`, `_contrast.py`: the results
- `_records.py`: the columns of their frames and CSV files
- `_inputs.py`: the saved form of what an analysis was given
- `_normality/`, `_test_sizes.py`: whether rows look normal, and how often the tests err
"""

from ._compare import compare, compare_groups, compare_mean
from ._compare_designs import compare_contrast, compare_factors
from ._comparison import Comparison
from ._contrast import Contrast, FactorComparison
from ._group_comparison import GroupComparison
from ._normality._check import check_normality

__all__ = [
    "Comparison",
    "Contrast",
    "FactorComparison",
    "GroupComparison",
    "check_normality",
    "compare",
    "compare_contrast",
    "compare_factors",
    "compare_groups",
    "compare_mean",
]

# For the other packages:
# isort: split
from ._comparison import verdict_region
from ._findings._posterior import PAPER
from ._findings._verdict import Verdict
from ._models._fit import as_analysed
from ._run import compare_crossed, compare_dataset, compare_several, compare_weighted
from ._settings import DEFAULT_PRIOR
from ._view import UNSAVED, mean_intervals
