"""Each test's statistic and reference law, written once, over stacks of problems.

The covariances of the two sample means are diag(roots1) and diag(roots2) in a basis where the
observed difference, less the hypothesised one, is z. All three have shape (..., k).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from .._core import Array, Values
from ._wishart._approximation import first_g, pair_fit_roots


@dataclass(frozen=True, eq=False)
class Problems:
    """`covariances` gives both, (2, ..., k, k), in the user's coordinates, for g₁."""

    roots1: Array
    roots2: Array
    z: Array
    n1: int
    n2: int
    covariances: Callable[[], Array]

    @property
    def dim(self) -> int:
        return int(self.z.shape[-1])

    def traces(self) -> tuple[Values, Values]:
        """Σᵢ (tr Aᵢ)²/fᵢ and Σᵢ tr(Aᵢ²)/fᵢ, for Aᵢ = S⁻¹Sᵢ and fᵢ = nᵢ − 1."""
        groups = (self.roots1, self.n1 - 1), (self.roots2, self.n2 - 1)
        return (
            sum(np.einsum("...j->...", roots) ** 2 / f for roots, f in groups),
            sum(_dot(roots, roots) / f for roots, f in groups),
        )


class Contrasts(Protocol):
    """All that most laws need, for two groups or many: the number of contrasts, and `traces`."""

    @property
    def dim(self) -> int: ...

    def traces(self) -> tuple[Values, Values]: ...


class Law(Protocol):
    """The approximate null distribution of T²."""

    @property
    def df(self) -> Values: ...

    def sf(self, statistic: Values) -> Values: ...

    def isf(self, alpha: Values) -> Values: ...


class ScaledF(NamedTuple):
    """T² ~ scale·F(dim, denominator). `df` is the number that the test's authors report."""

    dim: int
    scale: Values
    denominator: Values
    df: Values

    def sf(self, statistic: Values) -> Values:
        return special.fdtrc(self.dim, self.denominator, statistic / self.scale)

    def isf(self, alpha: Values) -> Values:
        # Both the beta quantile and its complement are computed, so that neither is rounded.
        a, b = self.dim / 2, self.denominator / 2
        odds = special.betainccinv(a, b, alpha) / special.betaincinv(b, a, alpha)
        return self.scale * odds * b / a


class ChiSquareSeries(NamedTuple):
    """T² = r·(a + b·r), with r ~ χ²(df)."""

    df: int
    a: Values = 1.0
    b: Values = 0.0

    def sf(self, statistic: Values) -> Values:
        root = 2 * statistic / (self.a + np.sqrt(self.a**2 + 4 * self.b * statistic))
        return special.chdtrc(self.df, root)

    def isf(self, alpha: Values) -> Values:
        r = special.chdtri(self.df, alpha)
        return r * (self.a + self.b * r)


class ChiSquareLog(NamedTuple):
    """a·log(1 + b·T²) ~ χ²(df)."""

    df: int
    a: Values
    b: Values

    def sf(self, statistic: Values) -> Values:
        return special.chdtrc(self.df, self.a * np.log1p(self.b * statistic))

    def isf(self, alpha: Values) -> Values:
        return np.expm1(special.chdtri(self.df, alpha) / self.a) / self.b


def hotelling_law(dim: int, df: Values) -> ScaledF:
    """Hotelling's T²(k, df)."""
    return ScaledF(dim, df * dim / (df - dim + 1), df - dim + 1, df)


def pooled_weights(n1: int, n2: int) -> Array:
    """The wᵢ for which w₁S₁/n₁ + w₂S₂/n₂ is the covariance of the difference, if it is pooled."""
    n = np.array([n1, n2], float)
    return np.asarray(n * (n - 1) / (n.sum() - 2) * (1 / n).sum())


def pooled_variances(p: Problems) -> Array:
    """That covariance's diagonal."""
    first, second = pooled_weights(p.n1, p.n2)
    return np.asarray(first * p.roots1 + second * p.roots2)


def statistic(method: str, p: Problems) -> Values:
    """T², pooled for Hotelling's test and unpooled for all others."""
    return _dot(p.z, p.z / pooled_variances(p) if method == "hotelling" else p.z)


def _dot(x: Array, y: Array) -> Values:
    return np.einsum("...j,...j->...", x, y)


def _chi2(p: Contrasts) -> Law:
    return ChiSquareSeries(p.dim)


def _james(p: Contrasts) -> Law:
    squared_traces, traces_of_squares = p.traces()
    b = (squared_traces + 2 * traces_of_squares) / (2 * p.dim * (p.dim + 2))
    return ChiSquareSeries(p.dim, 1 + squared_traces / (2 * p.dim), b)


def _bartlett(p: Problems) -> Law:
    """(1 − c)·T² ~ χ². With c ≥ 1 nothing is rejected."""
    with np.errstate(divide="ignore"):
        return ChiSquareSeries(p.dim, 1 / np.maximum(1 - sum(p.traces()) / p.dim, 0.0))


def _modified_bartlett(p: Problems) -> Law:
    k, (squared_traces, traces_of_squares) = p.dim, p.traces()
    c = (squared_traces + traces_of_squares) / k
    e = 2 * (squared_traces + 2 * traces_of_squares) / (k * (k + 2))
    return ChiSquareLog(k, 2 * (1 - c) / e + (k + 2) / 2, e / 2)


def _directional(p: Problems, by_size: bool) -> Law:
    """Welch's df along the direction of z. At z = 0, where every direction gives the same
    p-value of 1, the axes count equally.
    """
    squares = p.z**2
    squares = np.where(squares.any(axis=-1, keepdims=True), squares, 1.0)
    first, second = _dot(squares, p.roots1), _dot(squares, p.roots2)
    if by_size:
        first, second = first / p.n1, second / p.n2
    first, second = first / (first + second), second / (first + second)
    return hotelling_law(p.dim, 1 / (first**2 / (p.n1 - 1) + second**2 / (p.n2 - 1)))


def _johansen(p: Contrasts, variant: bool = False) -> Law:
    k, d = p.dim, sum(p.traces()) / 2
    divisor = k * (k - 1) + 2 if variant else k + 2
    df = k * (k + 2) / (3 * d)
    return ScaledF(k, k + 2 * d - 6 * d / divisor, df, df)


def _nel_van_der_merwe(p: Problems) -> Law:
    return hotelling_law(p.dim, first_g(p.covariances(), (p.n1 - 1, p.n2 - 1)))


def _nel_van_der_merwe_h(p: Problems) -> Law:
    roots = pair_fit_roots(p.roots1, p.roots2, p.n1 - 1, p.n2 - 1)
    # h is infinite where each group alone has all the spread in some direction.
    return hotelling_law(p.dim, np.minimum(np.exp(np.log(roots).mean(axis=-1)), 1e12))


def _krishnamoorthy_yu(p: Contrasts) -> Law:
    return hotelling_law(p.dim, p.dim * (p.dim + 1) / sum(p.traces()))


def _yanagihara_yuan(p: Problems) -> Law:
    k, total = p.dim, p.n1 + p.n2 - 2
    psi1, psi2 = (total * trace for trace in p.traces())
    theta1 = (k * psi1 + (k - 2) * psi2) / (k * (k + 2))
    theta2 = (psi1 + 2 * psi2) / (k * (k + 2))
    df = (total - theta1) ** 2 / (total * theta2 - theta1)
    return ScaledF(k, total * k / (total - theta1), df, df)


# The tests that a comparison shows unless others are asked for.
LAWS: dict[str, Callable[[Problems], Law]] = {
    "hotelling": lambda p: hotelling_law(p.dim, p.n1 + p.n2 - 2),
    "chi2": _chi2,
    "james": _james,
    "yao": partial(_directional, by_size=False),
    "johansen": _johansen,
    "johansen-variant": partial(_johansen, variant=True),
    "nel-van-der-merwe": _nel_van_der_merwe,
    "krishnamoorthy-yu": _krishnamoorthy_yu,
    "yanagihara-yuan": _yanagihara_yuan,
    "oyeyemi-adebayo": partial(_directional, by_size=True),
}

FORMULAS = LAWS | {
    "nel-van-der-merwe-h": _nel_van_der_merwe_h,
    "bartlett": _bartlett,
    "modified-bartlett": _modified_bartlett,
}

# For any number of groups. Zhang's test of two is Krishnamoorthy and Yu's.
ONE_WAY_LAWS: dict[str, Callable[[Contrasts], Law]] = {
    "zhang": _krishnamoorthy_yu,
    "johansen": _johansen,
    "james": _james,
    "chi2": _chi2,
}

# The tests whose law depends on the direction of z, so that their regions are not ellipsoids.
DIRECTIONAL = ("yao", "oyeyemi-adebayo")


def pvalues(method: str, p: Problems) -> Values:
    return FORMULAS[method](p).sf(statistic(method, p))
