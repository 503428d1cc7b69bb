"""The engine of coverage studies. Start with `Method` in `_methods.py`: all it knows of a region.

- `_sample.py`, `_linear.py`, `_jacobi.py`: drawing replicates, and diagonalising them
- `_population.py`, `_rows.py`: populations that are not normal, and their replicates
- `_methods.py`, `_tests.py`: the interface, and the methods for priors and tests
- `_tally.py`, `_conditional.py`: a study's plan, and what one chunk of it counts
- `_power.py`, `_edge.py`, `_normal.py`: power at one design, precisely enough to plan by
- `_runner.py`, `_checkpoint.py`: running a study's chunks, and resuming
- `_workers.py`, `_cluster.py`: where jobs run: threads, an executor or Dask
- `_survey.py`, `_grid.py`, `_search.py`: sets of roots, and the extremes of coverage over them
"""

__all__: list[str] = []

# For the other packages:
# isort: split
from ._conditional import regression_estimate
from ._grid import root_grid, root_values
from ._methods import Demand, Method, Proportional, Test, UnderPriors
from ._population import POPULATIONS, as_population
from ._power import PowerEstimator, limiting_power
from ._runner import Runner
from ._sample import Sample, Truth, make_truth, truth_at
from ._survey import survey
from ._tally import CURVE_STEPS, Plan, Tally, as_study_probs, share
from ._tests import classical_method
from ._workers import THREADS, Workers
