"""HPD regions calibrated to cover at their stated rate. Start with `_region.py`.

- `_shift.py`: the posterior mass to use, given the sample's roots
- `_calibration.py`: fitting that by simulation, and scoring the region in studies
"""

from ._region import matched_region

__all__ = ["matched_region"]

# For the other packages:
# isort: split
from ._calibration import Matched, require_calibratable
from ._region import MatchedRegion
