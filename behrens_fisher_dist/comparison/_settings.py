"""What the user chose."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._core import Array, Default, NanPolicy, Progress, Seed
from ..inference import PriorLike

DEFAULT_PRIOR = Default("jeffreys")


@dataclass(frozen=True)
class Settings:
    """The keywords of the public functions. `points` are a region's `draws`.

    `prior_named` and `tests_named` say whether the user gave those, and are saved with a result.
    """

    prob: float
    prior: PriorLike = DEFAULT_PRIOR
    prior_named: bool = False
    tests: str | Sequence[str] | None = None
    tests_named: bool = False
    matched: bool = False
    method: str = "auto"
    points: int | None = None
    draws: int | None = None
    rng: Seed = None
    margin: Array | None = None
    progress: Progress = True
    at: Any = None
    nan_policy: NanPolicy = "omit"
    robust: bool = False
