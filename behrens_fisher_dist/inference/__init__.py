"""From data to posteriors. Start with `_posterior.py`.

- `_summary.py`: one group's sufficient statistics
- `_frames.py` (`frames`): frames and series of any library, as typed columns
- `_groups.py`: aligning groups, and refusing those that cannot be analysed
- `_priors/`: the priors, and what each makes of a group
- `_importance/`: draws of the covariances under a custom prior
- `_user_function.py`: calling a user's function, and naming its faults
- `_posterior.py`: the posterior of the difference of two means
- `_contrast.py`: the same for any weights on any number of means
- `_models/`: groups with covariates, gaps or heavy tails
- `_proportional.py` (`proportional`): the same for covariances known up to a factor
- `_region.py`, `_star.py`, `_ellipsoid.py`: all regions, the star-shaped ones, and the simplest
- `_outline.py`, `_mesh.py`: polygons and meshes on a region's edge
"""

from ._posterior import posterior
from ._priors._conjugate import NormalInverseWishart
from ._priors._custom import CustomPrior
from ._priors._power import PowerPrior
from ._proportional import proportional_posterior
from ._region import Region
from ._summary import Summary

__all__ = [
    "CustomPrior",
    "NormalInverseWishart",
    "PowerPrior",
    "Region",
    "Summary",
    "posterior",
    "proportional_posterior",
]

# For the other packages:
# isort: split
from . import _frames as frames
from . import _proportional as proportional
from ._contrast import contrast_posterior, summary_within
from ._ellipsoid import Ellipsoid
from ._groups import (
    GROUP_LABELS,
    Group,
    as_groups,
    as_summaries,
    as_summary,
    group_label,
    require_full_rank,
    require_independent,
)
from ._importance._choose import weighted_covariances
from ._importance._weights import piles_up
from ._models._combining import combine_groups
from ._models._covariates import Adjusted, adjusted_summary
from ._models._sampling import GroupDraws, sample_groups
from ._posterior import summaries_posterior
from ._priors._base import GroupPrior, Prior, Updater, Variance
from ._priors._choose import PRIOR_NAMES, PriorLike, as_prior, prior_label, restore_prior, updaters
from ._priors._custom import log_prior_at
from ._region import is_of_means, log_ball_volume, region_law, region_mesh, region_scales
from ._star import StarRegion
from ._summary import as_rows
from ._user_function import call_on_stacks
