"""Compare the means of multivariate normal groups whose covariances differ.

The names in `__all__`, and those in `plots.__all__`, are the public interface. Each is also in
the `__all__` of its own sub-package, whose docstring says where to start reading.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._core import AccuracyWarning, __version__
from ._export import to_arviz
from .classical import MeanTest, SumOfWisharts, TwoStageDesign, box_m, mean_test
from .comparison import (
    Comparison,
    GroupComparison,
    check_normality,
    compare,
    compare_groups,
    compare_mean,
)
from .coverage import (
    CoverageMap,
    CoverageStudy,
    SampleSize,
    coverage_map,
    coverage_study,
    sample_size,
)
from .distribution import BehrensFisher, EllipticalBehrensFisher, inverse_gamma_convolution
from .hpd import HPDRegion, contour_probability, hpd_region
from .inference import (
    NormalInverseWishart,
    PowerPrior,
    Region,
    Summary,
    posterior,
    proportional_posterior,
)
from .matched import matched_region
from .reading import read_groups

if TYPE_CHECKING:
    from . import plots

__all__ = [
    "AccuracyWarning",
    "BehrensFisher",
    "Comparison",
    "CoverageMap",
    "CoverageStudy",
    "EllipticalBehrensFisher",
    "GroupComparison",
    "HPDRegion",
    "MeanTest",
    "NormalInverseWishart",
    "PowerPrior",
    "Region",
    "SampleSize",
    "SumOfWisharts",
    "Summary",
    "TwoStageDesign",
    "__version__",
    "box_m",
    "check_normality",
    "compare",
    "compare_groups",
    "compare_mean",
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
    "read_groups",
    "sample_size",
    "to_arviz",
]


def __getattr__(name: str) -> Any:
    # Matplotlib is slow to import, so `plots` is loaded when it is first used.
    if name == "plots":
        return importlib.import_module(".plots", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
