"""How often regions cover the truth. Start with `_study.py`.

- `_study.py`: one pair of covariances
- `_map.py`: all pairs
- `_resolve.py`: from the methods that users name to those that the engine scores
"""

from ._map import CoverageMap, coverage_map
from ._study import CoverageStudy, coverage_study

__all__ = ["CoverageMap", "CoverageStudy", "coverage_map", "coverage_study"]

# For the other packages:
# isort: split
from ._study import ESTIMATORS
