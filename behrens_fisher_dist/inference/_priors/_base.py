"""What the rest of the code may ask of a prior."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from ..._core import Array, Names, Seed
from ...distribution import BehrensFisher, Canonical, Distribution
from .._summary import Summary


class GroupPrior(ABC):
    """A prior for one group's mean and covariance, under which the mean's posterior is a t law.

    Users hold these, so the methods are private. Other packages ask an `Updater` or a `Prior`.
    The fields that have a schema are saved with a result, and passed back to the constructor.
    """

    @abstractmethod
    def _label(self) -> str:
        """A short name, for tables and files."""

    @abstractmethod
    def _identity(self) -> Any:
        """Plain values that tell it from any other prior, for checkpoints."""

    @abstractmethod
    def _words(self, dim: int) -> str:
        """As a paper would describe it, after "We used"."""

    @abstractmethod
    def _df(self, n: int, dim: int, label: str) -> float:
        """The degrees of freedom of the mean's posterior. Too few rows for one is an error."""

    @abstractmethod
    def _update(self, mean: Array, cov: Array, n: int, df: float) -> tuple[Array, Array]:
        """The posterior's location and shape, over stacks (..., k) and (..., k, k)."""

    @abstractmethod
    def _alone(self, j: int, dim: int) -> "GroupPrior":
        """The prior for analysing variable j without the others."""

    @abstractmethod
    def _within(self, matrix: Array) -> "GroupPrior":
        """The prior for analysing the rows times `matrix`, (k, r)."""

    def _rows(self) -> float:
        """How many rows its mean is worth. With none, its posterior only rescales the sample's."""
        return 0.0

    def _aligned(self, dim: int, names: Names) -> Self:
        """This prior for these variables, in their order."""
        return self

    def _moved(self, form: Canonical) -> Self:
        """The same prior in canonical coordinates."""
        return self


@dataclass(frozen=True, eq=False)
class Updater:
    """What a prior makes of a group of n rows: a t posterior with `df` degrees of freedom."""

    prior: GroupPrior
    n: int
    df: float

    def __call__(self, mean: Array, cov: Array) -> tuple[Array, Array]:
        """The posterior's location and shape, over stacks (..., k) and (..., k, k)."""
        return self.prior._update(mean, cov, self.n, self.df)

    @property
    def is_flat(self) -> bool:
        """Whether the prior knows nothing of the mean or the units, and is affine invariant."""
        return not self.prior._rows()

    @property
    def weight(self) -> float:
        """How many rows the posterior's mean is worth."""
        return self.n + self.prior._rows()

    @property
    def scale(self) -> float:
        """Under a flat prior, the posterior's shape over the covariance of the sample mean."""
        return (self.n - 1) / self.df

    @property
    def identity(self) -> Any:
        """Plain values that tell the prior from any other, for checkpoints."""
        return self.prior._identity()

    def moved(self, form: Canonical) -> "Updater":
        """The same update in canonical coordinates."""
        return Updater(self.prior._moved(form), self.n, self.df)


class Variance(NamedTuple):
    """One variable's posterior in one group: σ² = squares/χ²(df), and its mean has σ²/size."""

    squares: float
    df: float
    size: float


class Prior(ABC):
    """The prior of all the groups of a comparison.

    `label` is its short name. `rows`, one a group, is how many rows each prior mean is worth.
    `each` has every group's own prior, and is empty if the groups' priors are not independent.
    Unless it `is_exact`, its posterior is sampled, and has `chains` in place of `variances`.
    `among`, `alone` and `within` are written here for a prior of two groups together.
    """

    label: str
    rows: Array
    each: tuple[GroupPrior, ...] = ()
    is_exact = True

    @property
    def saved(self) -> Sequence[Any]:
        """What a result keeps of it, beside its label."""
        return self.each

    def posterior(
        self,
        summaries: Sequence[Summary],
        labels: Sequence[str],
        draws: int | None = None,
        rng: Seed = None,
    ) -> Distribution:
        """Of one group's mean, or of two groups' difference. Errors call the groups by `labels`."""
        for position, (summary, label) in enumerate(zip(summaries, labels, strict=True)):
            self.require(position, summary, label)
        return self._posterior(summaries, draws, rng)

    @abstractmethod
    def _posterior(self, groups: Sequence[Summary], draws: int | None, rng: Seed) -> Distribution:
        """`posterior`, for groups that have passed `require`."""

    @abstractmethod
    def require(self, position: int, summary: Summary, label: str) -> None:
        """Refuse a group that would have no posterior."""

    @abstractmethod
    def words(self, groups: Sequence[str], dim: int) -> str:
        """As a paper would describe it, after "We used"."""

    def updater(self, position: int, n: int, dim: int, label: str = "the group") -> Updater:
        """What a group's own prior, one of `each`, makes of n rows. Too few are an error."""
        prior = self.each[position]
        return Updater(prior, n, prior._df(n, dim, label))

    def among(self, positions: Sequence[int]) -> "Prior":
        """The prior of some of the groups."""
        return self

    def alone(self, j: int, dim: int) -> "Prior":
        """The prior for analysing variable j without the others."""
        if dim > 1:
            raise ValueError(f"the prior {self.label!r} is for all {dim} variables together")
        return self

    def within(self, matrix: Array) -> "Prior":
        """The prior for analysing the rows times `matrix`, (k, r)."""
        raise ValueError(
            f"the prior {self.label} is for the variables as they stand, not for combinations of "
            "them; use 'jeffreys', or combine the variables first"
        )

    def variances(
        self, dist: BehrensFisher, sizes: Array
    ) -> list[tuple[float, Variance, Variance]]:
        """The posterior of one variable's two variances, as a mixture: each part with its share.

        `dist` is this prior's posterior, and `sizes` count the prior's rows with the sample's.
        """
        first = Variance(dist.shape1.item() * dist.df1 * sizes[0], dist.df1, sizes[0])
        second = Variance(dist.shape2.item() * dist.df2 * sizes[1], dist.df2, sizes[1])
        return [(1.0, first, second)]
