"""The one mass at which the regions of several pairs of groups hold together.

Each of m regions misses with probability α, so some region misses with probability m·α·E[1/N],
where N counts the misses in a joint draw that is made to miss one pair chosen at random. As 1/N
lies in (0, 1], the relative error is small however rare a miss is. The other groups matter less to
N than the chosen pair does, so among many groups a few pairs share each draw of them.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from .._core import AccuracyWarning, Array, Estimate, Seed, check, counted, jit
from ..distribution import BehrensFisher, psd_factor, standard_form, t_radius_tail
from ._exact._region import ExactRegion, ExactSource
from ._misses import Boundaries, Pair, boundary_drop

_PROMISED = 5e-4
_TARGET_ERROR = _PROMISED / 5
_BATCH, _FEWEST_A_PAIR = 2**13, 16  # draws
_ENOUGH_A_PAIR = 512  # draws at once, to outweigh the cost of asking for them
_MOST_AT_ONCE, _MOST_DRAWS = 2**14, 2**21
_PILOT_STEPS, _MOST_STEPS = 2, 8
_PILOT_POINTS = 256  # of a sampled region
_LONG_STEP = 0.1  # over a shorter one, noise would swamp the slope
_SLOPE_ERROR = 0.1
_PAIRS_A_SHARE = 100  # with each so many pairs, one more shares a draw of the other groups


class JointRegions(NamedTuple):
    """Each pair's region of mass `pair_prob`, and the standard error of their joint mass."""

    regions: dict[Pair, ExactRegion]
    pair_prob: float
    error: float


class _Group(NamedTuple):
    """The posterior of one group's mean, about its centre: t(0, factor·factor′, df)."""

    factor: Array
    df: float

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        normal = rng.standard_normal((count, self.factor.shape[1])) @ self.factor.T
        squares = np.maximum(rng.chisquare(self.df, (count, 1)), 1e-200)
        return np.asarray(normal * np.sqrt(self.df / squares))


def joint_regions(dists: Mapping[Pair, BehrensFisher], prob: float, rng: Seed) -> JointRegions:
    """`dists[a, b]` is the posterior of mean a minus mean b, for independent groups 0, 1, ..."""
    pair_prob, error = Estimate(prob, 0.0) if len(dists) == 1 else _pair_prob(dists, prob, rng)
    regions = _regions(dists, pair_prob, None, rng)
    # The regions are measured with the same points, so their errors may add up.
    relative = np.mean([region.mass_error for region in regions.values()]) / (1 - pair_prob)
    error = math.hypot(error, relative * (1 - prob))
    if error > _PROMISED / 2:
        message = f"the regions' joint mass has a standard error of {error:.1e}"
        warnings.warn(message, AccuracyWarning, stacklevel=4)
    return JointRegions(regions, pair_prob, error)


def _regions(
    dists: Mapping[Pair, BehrensFisher], prob: float, points: int | None, rng: Seed
) -> dict[Pair, ExactRegion]:
    return {
        pair: ExactSource(dist, "auto", points, rng).region(prob)
        for pair, dist in counted(dists.items(), "the pairs' regions")
    }


def _pair_prob(dists: Mapping[Pair, BehrensFisher], prob: float, rng: Seed) -> Estimate:
    """The mass of each region, with the error of their joint mass.

    It is the secant method in log(−log(mass)), in which the slope is 1 for independent pairs and
    not much less for these. It starts as if they were independent. Only the last step needs many
    draws.
    """
    generator, count = check.as_generator(0 if rng is None else rng), len(dists)
    wanted = -math.log(prob)
    hazard, slope, step, last = wanted / count, 1.0, 0.0, 0.0
    for number in range(_MOST_STEPS):
        pilot = number < _PILOT_STEPS
        regions = _regions(dists, math.exp(-hazard), _PILOT_POINTS if pilot else None, rng)
        share = _mean_share(regions, math.inf if pilot else _TARGET_ERROR / (1 - prob), generator)
        miss, error = (-count * math.expm1(-hazard) * value for value in share)
        gap = math.log(-math.log1p(-min(miss, 1 - prob / 10)) / wanted)
        if abs(step) > _LONG_STEP:
            slope = min(max((gap - last) / step, 0.5), 1.0)
        step, last = -gap / slope, gap
        hazard = min(hazard * math.exp(step), wanted)
        left = _SLOPE_ERROR * abs(miss - (1 - prob))
        if not pilot and left <= max(error, _TARGET_ERROR * (1 - prob)):
            break
    bonferroni = 1 - (1 - prob) / count
    return Estimate(min(max(math.exp(-hazard), prob), bonferroni), math.hypot(error, left))


def _mean_share(
    regions: Mapping[Pair, ExactRegion], target: float, rng: np.random.Generator
) -> Estimate:
    """E[1/N], from enough batches for the relative error `target`."""
    groups = _groups(regions)
    boundaries, pairs = Boundaries(regions), list(regions.items())
    sharing = 1 + len(regions) // _PAIRS_A_SHARE

    def batch(each: int) -> Array:
        step = sharing * max(_MOST_AT_ONCE // each, 1)
        starts = counted(range(0, len(regions), step), "the regions' joint mass")
        parts = (pairs[start : start + step] for start in starts)
        return np.hstack([_draws(part, boundaries, groups, each, sharing, rng) for part in parts])

    each = max(_BATCH // len(regions), _FEWEST_A_PAIR)
    batches = [batch(each)]
    first = _weighted_mean(batches[0], sharing)
    needed = min((first.error / first.value / target) ** 2, _MOST_DRAWS / (each * len(regions)))
    rest, size = int(needed) * each, max(each, _ENOUGH_A_PAIR * min(sharing, 2))
    batches += [batch(min(size, rest - start)) for start in range(0, rest, size)]
    return _weighted_mean(np.concatenate(batches, axis=2), sharing)


def _weighted_mean(draws: Array, sharing: int) -> Estimate:
    """`draws` are weights and values, (2, pairs, draws). Pairs that share draws are a stratum."""
    weights, values = draws
    mean = float(np.average(values, weights=weights))
    strata = np.add.reduceat(weights * (values - mean), np.arange(0, len(values), sharing))
    variance = strata.var(axis=1, ddof=1).sum() * values.shape[1]
    return Estimate(mean, math.sqrt(variance) / float(weights.sum()))


def _groups(regions: Mapping[Pair, ExactRegion]) -> list[_Group]:
    laws: dict[int, tuple[Array, float]] = {}
    for (a, b), region in regions.items():
        dist = region.distribution
        laws |= {a: (dist.shape1, dist.df1), b: (dist.shape2, dist.df2)}
    return [_Group(psd_factor(laws[i][0]), laws[i][1]) for i in range(len(laws))]


def _draws(
    missed: Sequence[tuple[Pair, ExactRegion]],
    boundaries: Boundaries,
    groups: Sequence[_Group],
    each: int,
    sharing: int,
    rng: np.random.Generator,
) -> Array:
    """The weights and the 1/N of `each` draws that miss each of some pairs: (2, missed, each)."""
    count = math.ceil(len(missed) / sharing) * each
    backgrounds = np.array([group.draw(count, rng).T for group in groups])
    outside = [_draw_outside(region, each, rng) for _, region in missed]
    changes = [(pair, means) for (pair, _), (_, means) in zip(missed, outside, strict=True)]
    others = np.empty((len(missed), each))

    def count_others(part: slice) -> None:
        start = part.start // sharing * each
        background = np.ascontiguousarray(backgrounds[..., start : start + each])
        others[part] = boundaries.other_misses(background, dict(changes[part]))

    jit.for_slices(count_others, len(missed), sharing)
    return np.array([[weights for weights, _ in outside], 1 / (1 + others)])


def _draw_outside(region: ExactRegion, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Weights, and both groups' means about their centres, (2, k, count), given a miss.

    A component and a direction are drawn, and then a radius beyond the contour, which gives the
    difference. Given that and the component's scale, the first mean is normal.
    """
    _, form, mixture = standard_form(region.distribution)
    dim, drop = region.dim, boundary_drop(region)
    nodes = mixture.nodes(drop, mass=True)
    chances, df = nodes.outside_chances(drop), min(nodes.df, 1e9)
    picked = rng.choice(len(chances), count, p=chances)
    variance = nodes.variance[picked]
    normal = rng.standard_normal((count, dim))
    rays = normal * np.sqrt(variance) / np.linalg.norm(normal, axis=1, keepdims=True)
    tails = t_radius_tail(mixture.nodes(drop).crossings(rays**2, drop)[0], dim, df)
    levels = np.maximum(tails * rng.random(count), 1e-100)
    shares = levels ** (2 / df) if dim == 2 else special.betaincinv(df / 2, dim / 2, levels)
    total = df / shares[:, None]  # df + radius²
    difference = rays * np.sqrt(total - df)

    scale = total / rng.chisquare(df + dim, (count, 1))
    part1 = nodes.grid.a[picked, None] * mixture.roots1
    part2 = nodes.grid.b[picked, None] * mixture.roots2
    noise = np.sqrt(scale * part1 / variance * part2) * rng.standard_normal((count, dim))
    first, second = part1 / variance * difference + noise, noise - part2 / variance * difference
    weights = np.exp(nodes.log_weight[picked]) / chances[picked] * tails
    return weights, form.basis @ np.array([first.T, second.T])
