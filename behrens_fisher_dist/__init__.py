"""Compare the means of two multivariate normal groups whose covariances differ.

The names in `__all__`, and those in `plots.__all__`, are the public interface.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._arviz import to_arviz
from ._compare import Comparison, compare
from ._types import AccuracyWarning
from ._version import __version__
from .classical._box import box_m
from .classical._mean_test import MeanTest, mean_test
from .classical._two_stage import TwoStageDesign
from .classical._wisharts import SumOfWisharts
from .coverage._map import CoverageMap, coverage_map
from .coverage._matched import matched_region
from .coverage._study import CoverageStudy, coverage_study
from .distribution._finite import inverse_gamma_convolution
from .distribution._type1 import BehrensFisher
from .distribution._type2 import EllipticalBehrensFisher
from .hpd._contour import contour_probability
from .hpd._region import HPDRegion, hpd_region
from .inference._posterior import posterior, proportional_posterior
from .inference._priors import NormalInverseWishart, PowerPrior
from .inference._region import Region
from .inference._summary import Summary

if TYPE_CHECKING:
    from . import plots

__all__ = [
    "AccuracyWarning",
    "BehrensFisher",
    "Comparison",
    "CoverageMap",
    "CoverageStudy",
    "EllipticalBehrensFisher",
    "HPDRegion",
    "MeanTest",
    "NormalInverseWishart",
    "PowerPrior",
    "Region",
    "SumOfWisharts",
    "Summary",
    "TwoStageDesign",
    "__version__",
    "box_m",
    "compare",
    "contour_probability",
    "coverage_map",
    "coverage_study",
    "hpd_region",
    "inverse_gamma_convolution",
    "matched_region",
    "mean_test",
    "plots",
    "posterior",
    "proportional_posterior",
    "to_arviz",
]


def __getattr__(name: str) -> Any:
    # Matplotlib is slow to import, so `plots` is loaded when it is first used.
    if name == "plots":
        return importlib.import_module(".plots", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
