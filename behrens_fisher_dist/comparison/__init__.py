"""The whole comparison of two groups, of several, or of paired rows. Start with `_compare.py`.

- `_given.py`: what users pass, as named groups
- `_compare.py`, `_chosen_tests.py`: computing it
- `_one_mean.py`: the same for paired rows, and for one group against a known mean
- `_findings.py`, `_result.py`: what was found, and its JSON and CSV
- `_separation.py`, `_effect_size.py`, `_equivalence.py`: which variables differ, by how much, and
  whether it matters
- `_checks.py`, `_mardia.py`, `_outliers.py`: whether the rows of any groups look normal
- `_prior_share.py`, `_test_sizes.py`: what a prior adds, and how often the tests err
- `_report.py`, with `_answer.py`, `_doubts.py`, `_test_table.py`, `_words.py`: the report
- `_groups.py`, `_pairs.py`: computing a comparison of several groups
- `_group_findings.py`, `_group_result.py`, `_group_report.py`, `_group_answer.py`: its result
- `_priors.py`: the priors in full, and their JSON
- `_restore.py`, `_restore_groups.py`, `_restore_parts.py`, `_restore_region.py`: results as saved
"""

from ._checks import check_normality
from ._compare import compare
from ._group_result import GroupComparison
from ._groups import compare_groups
from ._one_mean import compare_mean
from ._result import Comparison

__all__ = [
    "Comparison",
    "GroupComparison",
    "check_normality",
    "compare",
    "compare_groups",
    "compare_mean",
]

# For the other packages:
# isort: split
from ._compare import compare_dataset
from ._group_result import incomplete_rows
from ._groups import compare_several
from ._one_mean import compare_one_mean
from ._restore import restore_comparison
from ._restore_groups import restore_group_comparison
