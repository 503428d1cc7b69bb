"""Highest posterior density regions. Start with `_rule.py`, which says how contours are measured.

- `_region.py`, `_contour.py`: the public region and contour probability
- `_methods.py`: the choice of a rule
- `_sphere.py`, `_plane.py`, `_sobol.py`, `_monte_carlo.py`: one rule each
- `_geometry.py`, `_shadow.py`: a contour's extent and convexity, and its projection on a plane
- `_separation.py`: a linear combination that parts a point from a contour
- `_joint.py`: the mass at which the regions of several pairs hold together
- `_stack.py`, `_splines.py`, `_surrogate.py`: contour probabilities of many posteriors at once
"""

from ._contour import contour_probability
from ._region import HPDRegion, hpd_region

__all__ = ["HPDRegion", "contour_probability", "hpd_region"]

# For the other packages:
# isort: split
from ._contour import ContourProbability
from ._joint import joint_regions
from ._methods import METHODS
from ._monte_carlo import DEFAULT_DRAWS
from ._region import region_at_drop, separating_weights
from ._stack import Posteriors, Scores
