"""Compare the means of two multivariate normal groups whose covariances differ."""

from ._types import AccuracyWarning
from ._version import __version__
from .distribution._finite import inverse_gamma_convolution
from .distribution._type1 import BehrensFisher
from .distribution._type2 import EllipticalBehrensFisher
from .inference._posterior import posterior, proportional_posterior
from .inference._priors import NormalInverseWishart, PowerPrior
from .inference._summary import Summary
from .hpd._contour import contour_probability
from .hpd._region import hpd_region
from .classical._box import box_m
from .classical._mean_test import mean_test
from .classical._two_stage import TwoStageDesign
from .classical._wisharts import SumOfWisharts
from .coverage._map import coverage_map
from .coverage._matched import matched_region
from .coverage._study import coverage_study
