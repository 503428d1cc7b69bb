"""The numbers of a comparison of several groups, which its report puts into words."""

from collections.abc import Mapping

from .._core import Array, Recorded, record
from ..classical import BoxM, OneWayTest
from ..inference import Summary
from ..reading import Account
from ._checks import Checks
from ._findings import read_only
from ._pairs import Pairs
from ._priors import GroupPriors

DEFAULT_TEST, BOOTSTRAP = "zhang", "parametric-bootstrap"


@record
class GroupFindings(Recorded):
    """The fields of `GroupComparison`."""

    groups: tuple[str, ...]
    summaries: tuple[Summary, ...]
    n: tuple[int, ...]
    variables: tuple[str, ...]
    control: str | None
    prior: str
    priors: GroupPriors
    prior_weights: Array | None
    prob: float
    matched: bool
    pair_prob: float
    joint_error: float
    pairs: Pairs
    box_m: BoxM | None
    checks: Checks | None
    _rows: tuple[Array | None, ...]
    _chosen: tuple[str, ...]
    _tests: dict[str, OneWayTest]
    _account: Account

    @property
    def rows(self) -> tuple[Array | None, ...]:
        """Each group's analysed rows, (n, k) and read-only, or None where there is only a summary.

        The flagged outliers are `rows[i][checks[i].positions]`. The JSON has no rows.
        """
        return read_only(self._rows)

    @property
    def tests(self) -> Mapping[str, OneWayTest]:
        """The tests that all groups have one mean, by name."""
        return {name: self._tests[name] for name in self._chosen if name in self._tests}

    @property
    def recommended_test(self) -> OneWayTest | None:
        """Zhang's test, or the bootstrap where the rows are too few for that."""
        return self._tests.get(DEFAULT_TEST) or self._tests.get(BOOTSTRAP)

    @property
    def differing(self) -> tuple[tuple[str, str], ...]:
        """The pairs whose regions leave out zero."""
        return tuple(key for key, pair in self.pairs.items() if not pair.in_region)
