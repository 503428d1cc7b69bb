"""Searching the set where a density is above a threshold, with values of the density alone.

A *fibre* is the flat of points that share their values of some linear combinations. The set's
shadow on those combinations covers the values whose fibre has a point above the threshold.
"""

from collections.abc import Callable

import numpy as np

from ..._core import Array

LogDensity = Callable[[Array], Array]

_STARTS = 16  # for each direction, this many over the number of variables, and at most 4
_FIRST_STEP = 0.2  # of a climb, in standard deviations
_MOST_STEPS = 80
_MOST_DOUBLINGS = 80


def crossings(excess: LogDensity, inside: Array, outside: Array, tolerance: float) -> Array:
    """The last point inside on each segment, (m, k), where `excess` falls through zero.

    This is the Illinois method. It bisects where an end is infinite, as at the edge of a support.
    """
    ends = np.stack([inside, outside])
    values = excess(np.vstack([inside, outside])).reshape(2, -1)
    widths, moved = np.ones(len(inside)), np.full(len(inside), -1)
    rows = np.flatnonzero(((values[0] > tolerance) & (values[1] < 0)) | (values[1] == -np.inf))
    for _ in range(200):
        if not rows.size:
            break
        with np.errstate(invalid="ignore"):
            share = values[0, rows] / (values[0, rows] - values[1, rows])
        share = np.where(np.isfinite(values[:, rows]).all(axis=0), share.clip(1e-3, 1 - 1e-3), 0.5)
        points = ends[0, rows] + share[:, None] * (ends[1, rows] - ends[0, rows])
        found = excess(points)
        side = (found < 0).astype(int)
        values[1 - side, rows] /= np.where(moved[rows] == side, 2, 1)
        ends[side, rows], values[side, rows], moved[rows] = points, found, side
        widths[rows] *= np.where(side, share, 1 - share)
        arrived = (found >= 0) & (found <= tolerance) & (values[1, rows] > -np.inf)
        rows = rows[(widths[rows] > tolerance) & ~arrived]
    return np.asarray(ends[0])


def unbounded() -> ValueError:
    return ValueError(
        "the density does not fall away from the draws, so the region has no edge; make it -inf "
        "wherever the variables cannot be"
    )


class LevelSet:
    """The set, from its density and some points `inside` it, (m, k).

    Its methods work in standard units z, with x = origin + scales·z. In those units, `cloud` has
    the points inside, and `correlation` their spread.
    """

    def __init__(self, logpdf: LogDensity, log_threshold: float, inside: Array) -> None:
        self._logpdf, self._log_threshold, self.dim = logpdf, log_threshold, inside.shape[1]
        self.origin, widths = inside.mean(axis=0), np.ptp(inside, axis=0)
        self.scales = widths * ((inside - self.origin) / widths).std(axis=0)
        self.cloud = (inside - self.origin) / self.scales
        self.correlation = self.cloud.T @ self.cloud / len(inside) + 1e-13 * np.eye(self.dim)

    def restore(self, z: Array) -> Array:
        """Points in the variables' own units."""
        return np.asarray(self.origin + self.scales * z)

    def excess(self, z: Array) -> Array:
        """The log density less the threshold, at points (..., k)."""
        logs = self._logpdf(self.restore(z).reshape(-1, self.dim))
        return logs.reshape(z.shape[:-1]) - self._log_threshold

    def edge(self, inside: Array, outside: Array) -> Array:
        return crossings(self.excess, inside, outside, 1e-5)

    def fibre_axes(self, rows: Array) -> Array:
        """Two sets of steps that leave rows·z as it is: (2, k − d, k) for `rows`, (d, k).

        The first are uncorrelated in the cloud. The second keep to the variables' own axes as far
        as they can, and so slide along a bound such as zero.
        """
        pivots = np.argsort(-np.abs(rows).max(axis=0), kind="stable")
        fixed, free = pivots[: len(rows)], np.sort(pivots[len(rows) :])
        axes = np.eye(self.dim)[free]
        axes[:, fixed] = -np.linalg.solve(rows[:, fixed], rows[:, free]).T
        precision = axes @ np.linalg.solve(self.correlation, axes.T)
        uncorrelated = np.linalg.solve(np.linalg.cholesky(precision), axes)
        return np.array([uncorrelated, axes / np.sqrt(np.diag(precision))[:, None]])

    def farthest(self, rows: Array) -> Array:
        """The point of the set with the largest c′z, (m, k), for each row c of `rows`.

        From the cloud's most extreme points, it climbs within a fibre and then moves out to the
        edge, in turn. Moving out follows the ridge last climbed, or by turns the cloud's
        regression on c′z and c itself.
        """
        starts = min(max(_STARTS // self.dim, 1), 4)
        z = np.vstack(
            [self.cloud[np.argpartition(-self.cloud @ c, starts - 1)[:starts]] for c in rows]
        )
        axes = np.repeat([self.fibre_axes(c[None]) for c in rows], starts, axis=0)
        slopes = np.repeat(rows, starts, axis=0)
        slopes = slopes / np.sqrt(np.vecdot(slopes @ self.correlation, slopes))[:, None]
        ridge, steps = z.copy(), np.full(len(z), _FIRST_STEP)
        gains, at = steps.copy(), np.arange(len(z))
        for turn in range(_MOST_STEPS):
            top, _, steps[at] = self._step(z[at], self.excess(z[at]), axes[at], steps[at], turn)
            usual = slopes[at] if turn % 2 else slopes[at] @ self.correlation
            headings = np.array([usual, top - ridge[at]])
            rises = np.vecdot(headings, slopes[at])[..., None]
            headings = np.where(rises > 1e-4, headings / np.maximum(rises, 1e-4), usual / rises[0])
            ends = self._leave(np.vstack([top, top]), np.vstack(headings * gains[at, None]))
            ends = ends.reshape(2, len(at), -1)
            risen = np.vecdot(ends - top, slopes[at])
            z[at], ridge[at] = ends[risen.argmax(axis=0), np.arange(len(at))], top
            gains[at] = np.maximum(risen.max(axis=0), 1e-5)
            steps[at] = np.maximum(steps[at], np.minimum(gains[at], _FIRST_STEP))
            at = at[steps[at] > 1e-3]
            if not at.size:
                break
        best = np.vecdot(z, slopes).reshape(-1, starts).argmax(axis=1)
        return np.asarray(z[starts * np.arange(len(rows)) + best])

    def climb(self, z: Array, values: Array, axes: Array) -> tuple[Array, Array]:
        """Each point and its excess, moved to about the nearest summit of its fibre."""
        z, values = z.copy(), values.copy()
        steps, at = np.full(len(z), _FIRST_STEP), np.arange(len(z))
        for turn in range(_MOST_STEPS // 4):
            if not at.size:
                break
            z[at], values[at], steps[at] = self._step(z[at], values[at], axes, steps[at], turn)
            at = at[steps[at] > _FIRST_STEP / 20]
        return z, values

    def _step(
        self, z: Array, values: Array, axes: Array, steps: Array, turn: int
    ) -> tuple[Array, ...]:
        """Probe both ways along each axis, and try the top of the parabolas through the probes.

        It gives the best points seen, their excess, and the length of the next probes. The two
        sets of `axes` take turns, and probes that a bound stops wait for the second.
        """
        moves = steps[:, None, None] * axes[..., turn % 2, :, :]
        probes = z[:, None] + np.concatenate([moves, -moves], axis=1)
        probed = self.excess(probes)
        up, down = np.split(probed, 2, axis=1)
        uphill = np.where(up > down, 2, -2) * (np.maximum(up, down) > values[:, None])
        with np.errstate(divide="ignore", invalid="ignore"):
            bend = 2 * values[:, None] - up - down
            shares = np.where(np.isfinite(bend) & (bend > 0), (up - down) / (2 * bend), uphill)
        shares = shares.clip(-4, 4)
        leaps = z[:, None] + np.array([[1.0], [0.4]]) * (shares[:, None] @ moves)
        points = np.concatenate([z[:, None], probes, leaps], axis=1)
        found = np.column_stack([values, probed, self.excess(leaps)])
        best = np.arange(len(z)), found.argmax(axis=1)
        length = np.where(best[1] > 0, np.abs(shares).max(axis=1), 0)
        least = np.where(np.isneginf(probed).any(axis=1), 0.3 if turn % 2 else 1.0, 0.2)
        return points[best], found[best], steps * length.clip(least, 2)

    def _leave(self, z: Array, moves: Array) -> Array:
        """Where each point leaves the set, by moves that double."""
        inside, outside, at = z.copy(), z + moves, np.arange(len(z))
        for _ in range(_MOST_DOUBLINGS):
            at = at[self.excess(outside[at]) >= 0]
            if not at.size:
                return self.edge(inside, outside)
            inside[at], outside[at] = outside[at], 2 * outside[at] - z[at]
        raise unbounded()
