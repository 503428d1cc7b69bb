"""Simulated sufficient statistics.

Everything is drawn in the truth's canonical coordinates, where the two sample means have
covariances diag(λ) and diag(1 − λ). Normal rows are drawn only for the bootstrap.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..._core import Array, Names, check, jit
from ...classical import draw_factors
from ...distribution import Canonical, canonical_form, transform_shape
from ._linear import Canonicals, canonical_forms, scaled_grams

# Rows are drawn for as many replicates at a time as make this many numbers.
_BLOCK = 2**15


@dataclass(frozen=True, eq=False)
class Truth:
    """The two populations and their sample sizes, in the user's coordinates."""

    cov1: Array
    cov2: Array
    n1: int
    n2: int
    difference: Array  # mean 1 minus mean 2
    mean: Array  # of group 2
    names: Names
    form: Canonical

    @property
    def dim(self) -> int:
        return len(self.cov1)

    @property
    def sizes(self) -> tuple[int, int]:
        return self.n1, self.n2

    @property
    def roots(self) -> Array:
        """The variances of both sample means in canonical coordinates, (2, k)."""
        return np.array([self.form.roots1, self.form.roots2])

    def along(self, contrast: Array) -> "Truth":
        """The truth of one combination of the variables."""
        first, second = (transform_shape(contrast[None], cov) for cov in (self.cov1, self.cov2))
        return make_truth(first, second, self.n1, self.n2)


def make_truth(
    cov1: Any, cov2: Any, n1: int, n2: int, difference: Any = None, mean: Any = None
) -> Truth:
    names = check.labels_of(cov1) or check.labels_of(cov2)
    first = check.as_covariance(cov1, "cov1", None, names)
    dim = len(first)
    second = check.as_covariance(cov2, "cov2", dim, names)
    n1, n2 = check.as_count(n1, "n1"), check.as_count(n2, "n2")
    difference, mean = (
        np.zeros(dim) if value is None else check.as_vector(value, name, dim, names)
        for name, value in (("difference", difference), ("mean", mean))
    )
    form = canonical_form(first / n1, second / n2, "cov1 + cov2")
    return Truth(first, second, n1, n2, difference, mean, names, form)


def truth_at(roots: Array, n1: int, n2: int) -> Truth:
    """Diagonal covariances with these canonical roots."""
    return make_truth(n1 * np.diag(roots), n2 * np.diag(1 - roots), n1, n2)


def _generator(seed: int, key: tuple[int, ...]) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


@jit.kernel
def _fill_normal(values: Array, rng: np.random.Generator) -> None:
    """NumPy's own numbers, in half its time."""
    for i in range(len(values)):
        values[i] = rng.standard_normal()


def _draw_noise(seed: int, key: tuple[int, ...], count: int, dim: int, *sizes: int) -> list[Array]:
    """The errors and both Bartlett factors, which are the same whatever the covariances."""
    rng = _generator(seed, (*key, 0))
    error = np.empty((count, dim))
    _fill_normal(error.reshape(-1), rng)
    return [error, *(draw_factors(n - 1, dim, count, rng) for n in sizes)]


_kept_noise = lru_cache(maxsize=16)(_draw_noise)


class Sample:
    """`count` replicates, fixed by the seed and the key.

    `error` is the observed difference less the true one, (count, k). `covariances` holds each
    group's sample covariance over its n, (2, count, k, k). A method that samples each posterior
    marks the replicates that it could not trust in `unreliable`, under its label.
    """

    _noise: Callable[..., list[Array]] = staticmethod(_draw_noise)

    def __init__(self, truth: Truth, count: int, seed: int, key: tuple[int, ...]) -> None:
        self.truth, self.count = truth, count
        self._seed, self._key = seed, key
        self._forms: Canonicals | None = None
        self.factors: list[Array] = []
        self.unreliable: dict[str, Array] = {}
        self._draw()

    def _draw(self) -> None:
        truth, count, dim = self.truth, self.count, self.truth.dim
        self.error, *self.factors = self._noise(self._seed, self._key, count, dim, *truth.sizes)
        self.covariances = np.empty((2, count, dim, dim))
        for i, n in enumerate(truth.sizes):
            scales = np.sqrt(truth.roots[i] / max(n - 1, 1))
            scaled_grams(self.factors[i], scales, self.covariances[i])

    def tally(self) -> dict[str, Array]:
        """What it has to count of itself."""
        return {}

    def stream(self, number: int) -> np.random.Generator:
        """A generator that starts afresh, so that no method's draws depend on the others'."""
        return _generator(self._seed, (*self._key, number))

    @property
    def forms(self) -> Canonicals:
        # Not a cached_property: in Python 3.11 that holds one lock for all instances.
        if self._forms is None:
            self._forms = canonical_forms(self.covariances[0], self.covariances[1])
        return self._forms

    def whitened(self, point: Array) -> Array:
        """The error less `point`, in each replicate's own canonical coordinates."""
        return self.forms.whiten(self.error - point if point.any() else self.error)

    def means(self) -> tuple[Array, Array]:
        """Both sample means. Their difference is independent of the part that is drawn here."""
        truth, form = self.truth, self.truth.form
        shared = np.sqrt(form.roots1 * form.roots2) * self.stream(1).standard_normal(
            self.error.shape
        )
        shared += form.whiten(truth.mean)
        first = shared + form.whiten(truth.difference) + form.roots1 * self.error
        return first, shared - form.roots2 * self.error

    def blocks(self) -> Iterator[slice]:
        step = max(1, _BLOCK // ((self.truth.n1 + self.truth.n2) * self.truth.dim))
        return (slice(i, min(i + step, self.count)) for i in range(0, self.count, step))

    def residuals(self) -> Iterator[tuple[slice, list[Array]]]:
        """Blocks of replicates, each with both groups' rows less their mean, (m, nᵢ, k).

        Given its covariance, a normal sample's residuals are a uniformly random frame.
        """
        truth, rng = self.truth, self.stream(4)
        for part in self.blocks():
            groups = []
            for n, variances, factors in zip(truth.sizes, truth.roots, self.factors, strict=True):
                noise = rng.standard_normal((part.stop - part.start, n, truth.dim))
                frames, triangles = np.linalg.qr(noise - noise.mean(axis=1, keepdims=True))
                frames *= np.sign(np.einsum("mjj->mj", triangles))[:, None]
                groups.append(frames @ factors[part].mT * np.sqrt(n * variances))
            yield part, groups

    def user_covariances(self) -> Array:
        """`covariances` in the user's coordinates."""
        basis, shape = self.truth.form.basis, self.covariances.shape
        half = (self.covariances.reshape(-1, len(basis)) @ basis.T).reshape(shape)
        return np.asarray((half.mT.reshape(-1, len(basis)) @ basis.T).reshape(shape))

    def group_covariances(self) -> tuple[Array, Array]:
        """Both sample covariances, for a user's function.

        That cannot be expected to take singular ones, so on an edge of the map they come from the
        same random numbers with a trace of spread.
        """
        truth, sample = self.truth, self
        if truth.roots.min() == 0 and self.factors:
            roots1, roots2 = np.maximum(truth.roots, 1e-9)
            inside = replace(truth, form=replace(truth.form, roots1=roots1, roots2=roots2))
            sample = Sample(inside, self.count, self._seed, self._key)
        first, second = sample.user_covariances()
        return truth.n1 * first, truth.n2 * second

    def source(self) -> tuple["Sample", Array | None]:
        """The sample of all the variables, and the combination of them that this is, if any."""
        return self, None


class CommonSample(Sample):
    """For a map, whose points share their random numbers. The last few chunks' are kept."""

    _noise = staticmethod(_kept_noise)
    forget = staticmethod(_kept_noise.cache_clear)


class Combination(Sample):
    """One combination of the variables of a sample, as a sample of its own."""

    def __init__(
        self, truth: Truth, count: int, seed: int, key: tuple[int, ...], contrast: Array
    ) -> None:
        self._whole, self._contrast = Sample(truth, count, seed, key), contrast
        super().__init__(truth.along(contrast), count, seed, key)

    def _draw(self) -> None:
        axis = self._contrast @ self._whole.truth.form.basis
        axis = axis[:, None] / np.linalg.norm(axis)
        self.error = self._whole.error @ axis
        self.covariances = axis.T @ self._whole.covariances @ axis

    def source(self) -> tuple[Sample, Array]:
        return self._whole, self._contrast
