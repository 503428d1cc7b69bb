"""The distribution in canonical coordinates, as a finite mixture of t distributions."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core import Array
from ._kernels._density import needs_logs
from ._kernels._one_law import FAR, point_drops, ray_crossings
from ._mixing import (
    MAX_U,
    NORMAL_DF,
    MixingGrid,
    grid_step,
    log_t_peak,
    probe_grid,
    span_grid,
    tilt,
    total_df,
)
from ._t_radius import t_radius_tail

# A window this wide is coarsened. That happens only where log f is so large that the coarser
# step still leaves it right to 1e-9 relative.
_MAX_NODES = 2**17

_FIRST_DEPTH = 10.0


@dataclass(frozen=True, eq=False)
class Nodes:
    """Components t(0, diag(variance[i]), df) of the mixture, with their probabilities."""

    df: float
    grid: MixingGrid
    variance: Array  # (nodes, k)
    precision: Array  # 1 / variance
    heights: Array  # each component's share of f(0), and its log: (2, nodes)
    log_peak: float  # log f(0)
    complete: bool  # whether no wider window exists

    @property
    def log_weight(self) -> Array:
        return self.grid.log_weight

    @property
    def power(self) -> float:
        return (self.df + len(self.variance[0])) / 2

    def drops(self, points: Array, loc: Array, inverse: Array, depth: float) -> Array:
        """The kernel's drops at z = inverse·(x − loc), for the rows x, right up to `depth`."""
        out = np.empty(len(points))
        point_drops(
            _plain(points),
            _plain(loc),
            _plain(inverse),
            self.precision,
            self.heights,
            self.df,
            needs_logs(self.power, math.inf if self.complete else depth),
            out,
        )
        return out

    def crossings(self, squares: Array, drops: Array | float) -> tuple[Array, Array]:
        """The multiple of each row of `squares` at which the density has fallen by `drops`.

        Its derivative in the drop comes second.
        """
        levels = np.array(drops, dtype=np.float64, ndmin=1)
        found = np.empty((2, levels.size, len(squares)))
        radii = self.component_radii(levels[:, None])
        law = self.precision, self.heights, self.df, needs_logs(self.power, max(levels.tolist()))
        ray_crossings(_plain(squares), *law, levels, radii, found)
        multiples, rates = found.reshape(2, *np.shape(drops), len(squares))
        return multiples, rates

    def component_radii(self, drop: Array | float) -> Array:
        """The qᵢ at which each component alone has fallen to the contour; 0 if it starts below."""
        excess = np.minimum(np.maximum((self.heights[1] + drop) / self.power, 0.0), 690.0)
        return np.asarray(self.df * np.expm1(excess))

    def components_above(self, drop: float) -> Array:
        """The components that would rise above this contour if the highest had all of f(0)."""
        found = np.flatnonzero(self.component_radii(drop - self.heights[1].max()) > 0)
        return found if found.size else np.array([self.heights[1].argmax()])

    def outside_chances(self, drop: float) -> Array:
        """How often to pick each component, in sampling the mass outside this contour."""

        def shares(level: float) -> Array:
            tails = t_radius_tail(self.component_radii(level), self.variance.shape[1], self.df)
            masses = np.exp(self.log_weight) * tails + 1e-320
            return np.asarray(masses / masses.sum())

        # The first part guesses that neighbours add as much density as they do at the centre.
        # The second is from an upper bound on each mass, which keeps every point's weight bounded.
        return 0.8 * shares(drop - self.heights[1].max()) + 0.2 * shares(drop)

    def shares(self, squares: Array) -> tuple[Array, Array]:
        """Each component's share of f at each point, (m, nodes), and −d log(share)/dqᵢ."""
        forms = squares @ self.precision.T / self.df
        logs = self.heights[1] - self.power * np.log1p(forms)
        terms = np.exp(logs - logs.max(axis=1, keepdims=True))
        return terms / terms.sum(axis=1, keepdims=True), self.power / self.df / (1 + forms)


class Mixture:
    """t(0, diag(roots1), df1) − t(0, diag(roots2), df2), integrated to about `digits` digits.

    Which nodes are needed depends on how far out the question lies. A component can add no more
    to f(z) than it adds to f(0), nor more to a probability than its weight, so a window that leaves
    out less than exp(−depth) of either is enough for any answer of that size or more.

    A `tilted` mixture is the Ghosh–Kim posterior, for roots that are all equal.
    """

    def __init__(
        self,
        roots1: Array,
        roots2: Array,
        df1: float,
        df2: float,
        digits: float = 11.0,
        *,
        tilted: bool = False,
    ) -> None:
        # The df of a group without spread cannot matter.
        self.df1 = df1 if roots1.any() else math.inf
        self.df2 = df2 if roots2.any() else math.inf
        self.roots1, self.roots2 = roots1, roots2
        self.dim = len(roots1)
        self.digits = digits
        self.tilted = tilted and max(self.df1, self.df2) < NORMAL_DF
        self._added_df = 2 if self.tilted else 0
        self._windows: dict[tuple[float, bool], Nodes] = {}

    def to_digits(self, digits: float) -> "Mixture":
        """The same law, integrated to another accuracy."""
        return Mixture(self.roots1, self.roots2, self.df1, self.df2, digits, tilted=self.tilted)

    @cached_property
    def swapped(self) -> "Mixture":
        """The same law with the groups exchanged, and the axes reversed to keep them in order."""
        return Mixture(self.roots2[::-1], self.roots1[::-1], self.df2, self.df1, tilted=self.tilted)

    @property
    def is_normal(self) -> bool:
        return min(self.df1, self.df2) >= NORMAL_DF

    @property
    def is_spherical(self) -> bool:
        """Whether the density depends on |z| alone."""
        return self.is_normal or all(
            min(roots) >= (1 - 1e-12) * max(roots)
            for roots in (self.roots1.tolist(), self.roots2.tolist())
        )

    @property
    def log_peak(self) -> float:
        """log f(0)."""
        return self.nodes(0.0, mass=True).log_peak

    def nodes(self, depth: float, *, mass: bool = False) -> Nodes:
        """Enough nodes for drops up to `depth`; with `mass`, for probabilities to exp(−depth)."""
        tier = _FIRST_DEPTH * 2.0 ** math.ceil(math.log2(max(depth / _FIRST_DEPTH, 1.0)))
        nodes = self._windows.get((tier, mass))
        if nodes is None:
            nodes = self._window(tier, mass)
            if nodes.variance.size < _MAX_NODES:
                self._windows[tier, mass] = nodes
        return nodes

    def reaches(self, drop: float) -> bool:
        """Whether the contour at this drop lies within the range of floating point."""
        nodes = self.nodes(drop, mass=True)
        widest = nodes.variance[nodes.heights[1] > -drop - 15].max(initial=0.0)
        return bool(widest <= math.exp(MAX_U - 60))

    def drops(self, points: Array, loc: Array | None = None, inverse: Array | None = None) -> Array:
        """log f(0) − log f(z) at z = inverse·(x − loc), for the rows x of `points`, (m, k).

        By default z is x. An infinite point gives inf, and one with a NaN gives NaN.
        """
        loc = np.zeros(self.dim) if loc is None else loc
        inverse = np.eye(self.dim) if inverse is None else inverse
        depth = _FIRST_DEPTH
        out = self.nodes(depth).drops(points, loc, inverse, depth)
        deeper = np.flatnonzero(~(out <= depth))
        lost = deeper[np.isnan(out[deeper])]
        if lost.size:
            out[lost] = self._far_drops(points[lost], loc, inverse)
            deeper = np.setdiff1d(deeper, lost)
        while deeper.size:
            depth *= 2 if depth < 1000 else 4
            nodes = self.nodes(depth)
            out[deeper] = nodes.drops(points[deeper], loc, inverse, depth)
            if nodes.complete:
                break
            deeper = deeper[out[deeper] > depth]
        return out

    def radial_drops(self, squared: Array) -> Array:
        """The drops of a spherical mixture at these squared radii."""
        z = np.zeros((np.size(squared), self.dim))
        z[:, 0] = np.sqrt(np.ravel(squared))
        return self.drops(z).reshape(np.shape(squared))

    def _far_drops(self, points: Array, loc: Array, inverse: Array) -> Array:
        """So far out that z² could overflow, each ray has long been a power law, or else normal."""
        out = np.where(np.isnan(points).any(axis=1), np.nan, np.inf)
        finite = np.isfinite(points).all(axis=1)
        offsets = points[finite] / 2 - loc / 2
        size = np.abs(offsets).max(axis=1, keepdims=True)
        z = offsets / size @ inverse.T
        length = np.hypot.reduce(np.abs(z), axis=1, keepdims=True)
        edge = z / length * (FAR / 2)
        outer, inner = self.drops(edge), self.drops(edge / math.e)
        log_beyond = (np.log(size) + np.log(length) + math.log(4 / FAR))[:, 0]
        with np.errstate(over="ignore"):
            normal = outer * np.exp(2 * log_beyond)
        out[finite] = np.where(outer > 2 * inner, normal, outer + (outer - inner) * log_beyond)
        return out

    def _window(self, tier: float, mass: bool) -> Nodes:
        """The stretch of the grid that `nodes` needs for depths up to `tier`."""
        if self.is_normal:
            grid = MixingGrid(np.ones(1), np.ones(1), np.zeros(1))
            return self._nodes(grid, self._log_heights(grid), complete=True)
        # Quantiles magnify an error in a mass, so masses get the finer rule.
        digits = self.digits if mass else self.digits - 0.7
        depth = tier + (digits - 1) * math.log(10)
        step = grid_step(self.df1, self.df2, self.dim + self._added_df, digits)
        # Both log weights and log heights are concave in u: probe outwards until they are small.
        u, probes = probe_grid(self.df1, self.df2, step, depth)
        probes = self._tilt(probes)
        logs = self._log_heights(probes)
        needed = logs - logs.max() > -depth - 8
        if mass:
            needed |= probes.log_weight > -depth - 8 + min(0, math.log(min(self.df1, self.df2)))
        # On each side, the probe after the last one that is needed.
        left, right = np.where(needed[1:].reshape(2, -1), u[1:], u[0]).max(axis=1).tolist()
        step = max(step, (left + right) / (_MAX_NODES * (4 if self.dim <= 50 else 1)))
        grid = self._tilt(span_grid(self.df1, self.df2, step, left, right, mass))
        logs = self._log_heights(grid)
        shares = logs - logs.max()
        start, stop = inside_tails(np.maximum(shares, grid.log_weight) if mass else shares, depth)
        complete = stop - start == len(logs) and left == right == MAX_U
        return self._nodes(grid.part(start, stop), logs[start:stop], complete)

    def _tilt(self, grid: MixingGrid) -> MixingGrid:
        if not self.tilted:
            return grid
        return tilt(grid, self.df1, self.df2, self.roots1[0], self.roots2[0])

    def _log_heights(self, grid: MixingGrid) -> Array:
        variance = self.roots1[:, None] * grid.a + self.roots2[:, None] * grid.b
        return np.asarray(grid.log_weight - np.log(variance).sum(axis=0) / 2)

    def components(self, grid: MixingGrid) -> Nodes:
        """The mixture's components at these nodes."""
        return self._nodes(grid, self._log_heights(grid), complete=False)

    def _nodes(self, grid: MixingGrid, logs: Array, complete: bool) -> Nodes:
        df = total_df(self.df1, self.df2) + self._added_df
        variance = grid.a[:, None] * self.roots1 + grid.b[:, None] * self.roots2
        log_sum = float(np.logaddexp.reduce(logs))
        logs = logs - log_sum
        heights = np.array([np.exp(logs), logs])
        log_peak = log_sum + log_t_peak(df, self.dim)
        return Nodes(df, grid, variance, 1 / variance, heights, log_peak, complete)


def common_grid(df1: float, df2: float, dim: int, digits: float, depth: float) -> MixingGrid:
    """Nodes that serve any roots, spaced for `digits` digits and leaving out a mass of e^−depth."""
    halves = np.full(dim, 0.5)
    grid = Mixture(halves, halves, df1, df2, digits).nodes(depth, mass=True).grid
    return grid.part(*inside_tails(grid.log_weight, depth))


def inside_tails(logs: Array, depth: float) -> tuple[int, int]:
    """The range of all but the terms at either end that add up to less than exp(−depth)."""
    terms = np.exp(np.minimum(logs + depth, 1.0))
    start = min(int(terms.cumsum().searchsorted(1.0, "right")), len(logs) - 1)
    return start, max(len(logs) - int(terms[::-1].cumsum().searchsorted(1.0, "right")), start + 1)


def _plain(array: Array) -> Array:
    """The one layout that the kernels are compiled for."""
    return array if array.flags.carray else array.copy()
