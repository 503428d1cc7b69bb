"""The whole comparison of two groups. Start with `_compare.py`.

- `_given.py`: what users pass, as two named groups
- `_compare.py`: computing it
- `_findings.py`, `_result.py`: what was found, and its JSON and CSV
- `_report.py`: its words and tables
"""

from ._compare import compare
from ._result import Comparison

__all__ = ["Comparison", "compare"]

# For the other packages:
# isort: split
from ._compare import compare_dataset
