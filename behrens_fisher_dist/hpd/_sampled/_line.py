"""The intervals where a density of one variable is above a threshold."""

import numpy as np

from ..._core import Array
from ._search import LogDensity, crossings, unbounded

_EVEN_NODES = 257


class Line:
    """The log density on a grid that has some `quantiles` of the law, and even steps between."""

    def __init__(self, logpdf: LogDensity, quantiles: Array) -> None:
        self._logpdf, self.nodes, self.logs = logpdf, np.empty(0), np.empty(0)
        self.add(np.linspace(quantiles.min(), quantiles.max(), _EVEN_NODES))
        self.add(np.r_[quantiles, quantiles[:-1] / 2 + quantiles[1:] / 2])
        for _ in range(4):  # the smallest regions lie close about the mode
            top = int(self.logs.argmax())
            before, after = self.nodes.take([top - 1, top + 1], mode="clip")
            self.add(np.linspace(before, after, 10))

    def add(self, nodes: Array) -> None:
        logs = np.r_[self.logs, self._logpdf(nodes[:, None])]
        self.nodes, kept = np.unique(np.r_[self.nodes, nodes], return_index=True)
        self.logs = logs[kept]

    def pieces(self, log_threshold: float, tolerance: float) -> Array:
        """The intervals, (p, 2), in increasing order."""
        for end, side in ((0, -1), (-1, 1)):
            step = float(np.ptp(self.nodes)) / 32
            while self.logs[end] >= log_threshold:
                if not step < 1e300:
                    raise unbounded()
                self.add(self.nodes[[end]] + side * step)
                step *= 2
        inside = self.logs >= log_threshold
        changes = np.flatnonzero(inside[1:] != inside[:-1])
        if not changes.size:
            return np.empty((0, 2))
        before, after = self.nodes[changes, None], self.nodes[changes + 1, None]
        leaving = inside[changes, None]
        within, beyond = np.where(leaving, before, after), np.where(leaving, after, before)
        found = crossings(lambda x: self._logpdf(x) - log_threshold, within, beyond, tolerance)
        return found.reshape(-1, 2)
