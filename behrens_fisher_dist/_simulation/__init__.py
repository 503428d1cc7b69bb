"""The engine of studies, maps, plans and the tests' sizes. Start with `_experiments/_base.py`.

A `Runner` takes an `Experiment` a chunk at a time. Each chunk draws a `Sample` of replicates, has
every `Method` score it, and returns a tally of sums.

- `_samples/`: the truth, and replicates drawn from it
- `_methods/`: the regions that are judged, each of which describes itself
- `_experiments/`: what is summed, and the estimates that the sums give
- `_running/`: the loop over chunks, where it runs, and its checkpoint
"""

__all__: list[str] = []

# For the other packages:
# isort: split
from ._experiments._base import Experiment, Tally, as_study_probs
from ._experiments._counting import Counting, share_error
from ._experiments._exact import exact_coverage
from ._experiments._power import Power, limiting_power
from ._methods._base import Demand, Effort, Method
from ._methods._credible import UnderPriors, proportional_method, under_priors
from ._methods._edge import critical_statistics
from ._methods._tests import classical_method
from ._running._runner import Run, Runner
from ._running._workers import THREADS
from ._samples._grid import root_grid
from ._samples._linear import Canonicals, canonical_forms
from ._samples._population import POPULATIONS, as_population
from ._samples._sample import CommonSample, Sample, Truth, make_truth, truth_at
