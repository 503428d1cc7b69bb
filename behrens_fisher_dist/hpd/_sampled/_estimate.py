"""A density estimated from draws, and its value at each draw had that draw not been seen.

Each draw carries a normal kernel whose covariance follows that of its nearest neighbours, so the
kernels are narrow at a sharp mode, wide in a heavy tail, and lie along a curved ridge. They are cut
off at each variable's range, and at any slanted bound, so that no region crosses one.

The draws are dealt into folds, and a fold's kernels are shaped by that fold alone. The other folds
then give a density that owes nothing to a draw, and a quantile of those held-out values is a
threshold with the right mass, however good or poor the estimate is.
"""

import math

import numpy as np
import scipy  # which loads a sub-package only when it is used
from scipy import special

from ..._core import Array, Estimate
from ._chain import batches_of, block_length, memory

_FOLDS = 5
_MOST_KERNELS = 8000
_KERNELS_A_LAG = 3  # closer draws of a chain add little
_SPREAD = 1.1  # a kernel's covariance over that of its neighbours
# The density is nearly level about a mode, so its contours need more smoothing. This much is added
# to the spread where the draws are densest: for one variable, and for more.
_EXTRA_FOR_ONE, _EXTRA_FOR_MORE = 7.0, 3.9
_CUT = 5.0  # the standard deviations beyond which a kernel may be left out
_POINTS_A_BLOCK = 128, 1024  # the fewest and the most
_CACHED = 2**15  # terms at a time
_LARGEST_SINGLE = 300.0
_LOG_FLOOR = -70.0  # single precision tells nothing below this, relative to the highest kernel
_VOLUME_POINTS = 2**15
_CROWDED, _SAME_BOUND = 0.4, 0.98  # a ratio of depths, and the cosine between two normals
_GAP = 8.0  # a neighbour's distance over that of the nearest quarter


class KernelDensity:
    """From distinct `points`, (m, k), in their order, with `weights` that sum to 1.

    `at_draws` is the log density at each draw, and `held_out` is that from the other folds and the
    other draws' bounds. `batches` are stretches of the draws that are nearly independent.
    """

    def __init__(self, points: Array, weights: Array) -> None:
        count, dim = points.shape
        lag = memory(points)
        folds = _deal(count, block_length(count, lag))
        worth = min(2 / (weights @ weights), _KERNELS_A_LAG * count / max(lag, 1))
        chosen, shares = _thin(weights, int(np.clip(worth, 500, _MOST_KERNELS)))

        self._origin = np.median(points[chosen], axis=0)
        self._basis = _neighbourly_basis(points[chosen] - self._origin)
        self._inverse = np.linalg.inv(self._basis)
        self._centres = np.asfortranarray(self._whiten(points[chosen]))
        slanted = _slanted_bounds(self._centres, self._basis) @ self._inverse
        self._bounds = np.vstack([np.eye(dim), -np.eye(dim), slanted])
        reached = self._bounds @ points.T
        self._limits = reached.max(axis=1)
        covariances = np.empty((len(chosen), dim, dim))
        for fold in np.unique(folds[chosen]):
            members = folds[chosen] == fold
            covariances[members] = _kernel_covariances(self._centres[members])
        self._factors = np.linalg.cholesky(covariances)
        self._precisions = np.moveaxis(np.linalg.inv(covariances), 0, 2).copy()
        extents = _CUT * np.sqrt(np.einsum("mjj->jm", covariances))
        self._boxes = self._centres.T - extents, self._centres.T + extents

        # What the bounds cut off a kernel is made up inside, as if they acted independently.
        spreads = np.hypot.reduce(self._bounds @ self._basis @ self._factors, axis=2)
        room = (self._limits - reached.T[chosen]) / spreads
        self._shares = shares / special.ndtr(room).prod(axis=1)
        log_heights = np.log(self._shares) - np.log(np.einsum("mjj->mj", self._factors)).sum(axis=1)
        self._log_heights = log_heights - log_heights.max()
        self._log_scale = (
            log_heights.max() - dim / 2 * math.log(2 * math.pi) - np.linalg.slogdet(self._basis)[1]
        )
        self._in_fold = np.eye(_FOLDS, dtype=np.float32)[folds[chosen]]

        sums = self._sums(points)
        self.at_draws = self._log(sums.sum(axis=1))
        sums[np.arange(count), folds] = 0.0
        self.held_out = self._log(sums.sum(axis=1) / (1 - shares @ self._in_fold)[folds])
        self.held_out[reached.argmax(axis=1)] = -np.inf
        self.batches = batches_of(points, self.held_out)

    def logpdf(self, points: Array) -> Array:
        """The log density at finite points, (m, k)."""
        out = np.full(len(points), -np.inf)
        within = (points @ self._bounds.T <= self._limits).all(axis=1)
        out[within] = self._log(self._sums(points[within]).sum(axis=1))
        return out

    def log_volume(self, log_threshold: float) -> Estimate:
        """Of the set above a threshold: the mean of 1/f inside it, over draws from the kernels."""
        rng, total = np.random.default_rng(0), self._shares.sum()
        picked = rng.choice(len(self._shares), _VOLUME_POINTS, p=self._shares / total)
        normal = rng.standard_normal((_VOLUME_POINTS, len(self._origin), 1))
        z = self._centres[picked] + (self._factors[picked] @ normal)[..., 0]
        excess = self.logpdf(self._origin + z @ self._basis.T) - log_threshold
        terms = np.exp(-np.where(excess >= 0, excess, np.inf))
        error = terms.std() / terms.mean() / math.sqrt(_VOLUME_POINTS)
        return Estimate(math.log(total * terms.mean()) - log_threshold, float(error))

    def _whiten(self, points: Array) -> Array:
        return np.asarray((points - self._origin) @ self._inverse.T)

    def _log(self, sums: Array) -> Array:
        out = np.full(len(sums), -np.inf)
        known = sums > math.exp(_LOG_FLOOR)
        out[known] = np.log(sums[known], dtype=np.float64) + self._log_scale
        return out

    def _sums(self, points: Array) -> Array:
        """Each fold's sum of kernels at each point, (m, folds).

        Points that lie close together are taken in one block, with only the kernels that touch it.
        """
        z = self._whiten(points)
        out = np.empty((len(z), _FOLDS), np.float32)
        size = int(np.clip(len(z) // 64, *_POINTS_A_BLOCK))
        order, (lower, upper) = scipy.spatial.KDTree(z, size // 4).indices, self._boxes
        for start in range(0, len(z), size):
            rows = order[start : start + size]
            block = z[rows]
            touching = (lower < block.max(axis=0)[:, None]) & (upper > block.min(axis=0)[:, None])
            out[rows] = self._block_sums(block, np.flatnonzero(touching.all(axis=0)))
        return out

    def _block_sums(self, z: Array, kernels: Array) -> Array:
        """Each kernel's log is a quadratic, so all of them are one matrix product."""
        middle = z[len(z) // 2]
        z, centres = z - middle, self._centres.T.take(kernels, axis=1) - middle[:, None]
        precisions = self._precisions.take(kernels, axis=2)
        slopes = (precisions * centres).sum(axis=1)
        constants = self._log_heights[kernels] - (slopes * centres).sum(axis=0) / 2
        i, j = np.triu_indices(len(middle))
        products = z[:, i] * z[:, j] * np.where(i == j, -0.5, -1)
        # Single precision is twice as quick, and will do unless large terms must cancel.
        small = constants.min(initial=0) > -_LARGEST_SINGLE and np.abs(z).max() < 1e9
        kind = np.float32 if small else np.float64
        powers = np.column_stack([np.ones(len(z)), z, products]).astype(kind)
        coefficients = np.vstack([constants, slopes, precisions[i, j]], dtype=kind)
        in_fold, sums = self._in_fold.take(kernels, axis=0), []
        step = min(_CACHED // (len(kernels) + 1), len(z))
        space = np.empty((step, len(kernels)), kind)
        for start in range(0, len(z), step):
            some = powers[start : start + step]
            logs = np.matmul(some, coefficients, out=space[: len(some)])
            logs = logs.astype(np.float32, copy=False)
            sums.append(np.exp(logs.clip(_LOG_FLOOR - 10, 0, out=logs), out=logs) @ in_fold)
        return np.vstack(sums)


def _thin(weights: Array, wanted: int) -> tuple[Array, Array]:
    """At most `wanted` evenly spaced draws, the heavier more often, and the share of each."""
    if len(weights) <= wanted:
        return np.arange(len(weights)), weights
    marks = np.floor(np.cumsum(weights) * wanted + 0.5)
    chosen = np.flatnonzero(np.diff(marks, prepend=0))
    shares = np.maximum(weights[chosen], 1 / wanted)
    return chosen, shares / shares.sum()


def _deal(count: int, length: int) -> Array:
    """Each draw's fold. Blocks of this length go one to each fold, round after round."""
    blocks = np.arange(count) // length
    rounds = np.tile(np.arange(_FOLDS), (blocks[-1] // _FOLDS + 1, 1))
    return np.asarray(np.random.default_rng(0).permuted(rounds, axis=1).ravel()[blocks])


def _slanted_bounds(z: Array, basis: Array) -> Array:
    """The outward normals, in z, of bounds such as x1 < x2: faces of the hull that draws crowd.

    Against a bound, four times as many draws lie within four times the depth. A tail has far more.
    """
    if z.shape[1] == 1 or len(z) < 800:
        return np.empty((0, z.shape[1]))
    faces = scipy.spatial.ConvexHull(z, qhull_options="QJ").equations
    few = max(len(z) // 100, 20)
    ratios = []
    for face in faces:
        depths = np.partition(-face[-1] - z @ face[:-1], [few, 4 * few])
        ratios.append(depths[few] / depths[4 * few])
    axes = basis / np.hypot.reduce(basis, axis=1, keepdims=True)
    found = [*axes, *-axes]
    for face in faces[np.argsort(ratios)[: np.less(ratios, _CROWDED).sum()]]:
        if (np.array(found) @ face[:-1]).max() < _SAME_BOUND:
            found.append(face[:-1])
    return np.array(found)[2 * len(axes) :]


def _kernel_covariances(centres: Array) -> Array:
    """For one fold's kernels, (m, k, k), each from its neighbours in that fold."""
    count, dim = centres.shape
    usual, extra = (64, _EXTRA_FOR_ONE) if dim == 1 else (24, _EXTRA_FOR_MORE)
    # So many neighbours are usual among 800 kernels. The power is that of the best bandwidth.
    neighbours = min(count, max(round(usual * (count / 800) ** (4 / (4 + dim))), 3 * dim + 3))
    local = _local_covariances(centres, centres, neighbours)
    ranks = np.argsort(np.argsort(-np.linalg.slogdet(local)[1])) / count
    return np.asarray((_SPREAD + extra * ranks**2)[:, None, None] * local)


def _local_covariances(points: Array, at: Array, neighbours: int) -> Array:
    """The covariance of the `points` nearest to each row of `at`: (len(at), k, k).

    Neighbours beyond a wide gap are left out, so that a small mode keeps narrow kernels.
    """
    dim = points.shape[1]
    distances, nearest = scipy.spatial.KDTree(points).query(at, neighbours)
    close = distances[:, [min(max(neighbours // 4, 2 * dim + 1), neighbours - 1)]]
    kept = (distances <= _GAP * close)[..., None]
    counts = kept.sum(axis=1, keepdims=True)
    near = (points.take(nearest, axis=0) - at[:, None]) * kept
    sums = np.ones((1, neighbours)) @ near
    covariances = (near.mT @ near - sums.mT @ sums / counts) / (counts - 1)
    sizes = np.einsum("mjj->m", covariances)
    return np.asarray(covariances + 1e-6 * sizes[:, None, None] * np.eye(dim))


def _neighbourly_basis(offsets: Array) -> Array:
    """A basis, (k, k), in which neighbourhoods are round on average.

    The draws' own covariance would not do: one outlier, or a distant mode, can set it.
    """
    basis = np.diag(np.quantile(np.abs(offsets), 0.75, axis=0))
    some = offsets[:: math.ceil(len(offsets) / 400)]
    for _ in range(12):
        z = np.linalg.solve(basis, some.T).T
        covariances = _local_covariances(z, z[::3], max(len(z) // 8, 10))
        shape = (covariances / np.einsum("mjj->m", covariances)[:, None, None]).mean(axis=0)
        basis = basis @ np.linalg.cholesky(shape * len(shape))
        if np.linalg.cond(shape) < 1.1:
            break
    return basis
