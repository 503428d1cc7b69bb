"""Highest posterior density regions. Start with `_find.py`, and then `_base.py`.

- `_find.py`: the public functions, and the choice of a source for whatever they are given
- `_base.py`, `_contour.py`: sources, their regions, and contour probabilities
- `_exact/`: the source for the Behrens–Fisher laws, which integrates along rays
- `_sampled/`: the sources for any other law, and for draws
- `_integrator.py`, `_monte_carlo.py`: how contours of a Behrens–Fisher law are named and measured
- `_joint.py`: the mass at which the regions of several pairs hold together; `_misses.py` counts
  for it
- `_stack.py`, `_splines.py`, `_surrogate.py`: contour probabilities of many posteriors at once
"""

from ._base import HPDRegion
from ._find import contour_probability, hpd_region

__all__ = ["HPDRegion", "contour_probability", "hpd_region"]

# For the other packages:
# isort: split
from ._base import Source, mirrored_region, separating_weights
from ._contour import ContourProbability
from ._exact._methods import METHODS
from ._exact._region import ExactRegion, region_at_drop
from ._find import as_source, restored_region
from ._joint import joint_regions
from ._monte_carlo import DEFAULT_DRAWS
from ._sampled._inputs import chosen_labels, draw_columns
from ._sampled._sources import MOST_ESTIMATED
from ._stack import Posteriors, Scores
