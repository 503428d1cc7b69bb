"""The whole comparison of two groups. Start with `_compare.py`.

- `_given.py`: what users pass, as two named groups
- `_compare.py`, `_chosen_tests.py`: computing it
- `_findings.py`, `_result.py`: what was found, and its JSON and CSV
- `_separation.py`, `_effect_size.py`, `_equivalence.py`: which variables differ, by how much, and
  whether it matters
- `_checks.py`, `_mardia.py`, `_outliers.py`: whether the rows of any groups look normal
- `_prior_share.py`, `_test_sizes.py`: what a prior adds, and how often the tests err
- `_report.py`, with `_answer.py`, `_doubts.py`, `_test_table.py`, `_words.py`: the report
"""

from ._checks import check_normality
from ._compare import compare
from ._result import Comparison

__all__ = ["Comparison", "check_normality", "compare"]

# For the other packages:
# isort: split
from ._compare import compare_dataset
