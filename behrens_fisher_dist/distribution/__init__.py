"""The Behrens–Fisher laws. Start with `_mixing.py`, the formula that the rest rests on.

- `_base.py`: what the rest of the code may ask of any posterior
- `_type1.py`, `_type2.py`: the two Behrens–Fisher distributions
- `_normal_mixture.py`: the form of a sampled posterior; `_from_draws.py` makes one, and
  `_packing.py` saves it
- `_sum_of_t.py`: any number of t terms; `_many_terms.py` gives its density, `_variance_sum.py`
  its law on the line, and `_t_moments.py` its moments
- `_components.py`: densities and draws of a mixture whose components share no axes
- `_ghosh_kim.py`: the posterior under that prior
- `_canonical.py`: the basis in which both shapes are diagonal
- `_mixing.py`, `_mixture.py`: the law in that basis, as a finite mixture of t laws
- `_kernels/`: compiled sums over that mixture
- `_radial.py`, `_t_radius.py`, `_boxes.py`, `_draws.py`: radii, boxes and random draws
- `_entropy.py`: the mean of the log density
- `_shares.py` (`shares`): means over all directions
- `_finite.py`: the exact finite mixtures for odd df
- `_stack.py`: many laws at once
- `_roots.py`, `_sobol_points.py` (`sobol`): Newton's method and quasi-random points

Here and in `hpd`, a point's *drop* is log f(centre) − log f(point): minus the log of its relative
density, which no change of coordinates alters. A contour is named by the drop of its points.
"""

from ._finite import inverse_gamma_convolution
from ._normal_mixture import NormalMixture
from ._sum_of_t import SumOfT
from ._type1 import BehrensFisher
from ._type2 import EllipticalBehrensFisher

__all__ = [
    "BehrensFisher",
    "EllipticalBehrensFisher",
    "NormalMixture",
    "SumOfT",
    "inverse_gamma_convolution",
]

# For the other packages:
# isort: split
from . import _shares as shares
from . import _sobol_points as sobol
from ._base import Chains, Distribution
from ._canonical import Canonical, canonical_form, psd_factor, transform_shape, whitened_form
from ._components import firm, lower_inverse, pick
from ._draws import draw_canonical
from ._from_draws import MASS_ERROR, Draws, mixture_of_draws, outside_masses
from ._ghosh_kim import GhoshKim
from ._kernels._density import drop_at, quadratic_form
from ._mixture import Mixture, Nodes, common_grid
from ._packing import pack_mixture, unpack_mixture
from ._radial import SquaredRadius
from ._roots import solve_increasing
from ._stack import Radii, Stack
from ._t_radius import first_drop, t_radius_log_flux, t_radius_tail
from ._type1 import as_distribution, marginal_intervals, standard_form
