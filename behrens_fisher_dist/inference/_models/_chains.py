"""One group's Markov chains: starting them, running them, and keeping their draws."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core import Array, Names, jit
from .._priors._base import Updater
from ._gibbs import advance
from ._refusals import TIES_REMEDY, complete_summary, require_few_ties

CHAINS = 4
_CELLS = 2**21  # that a chain visits between two reports of progress
_COLLAPSED = 1e-6  # a spread, over the smallest that a chain started with


class States(NamedTuple):
    """The chains' draws, each array (chains, draws, ...), in the table's units.

    With its weights and missing cells as drawn, a table has the total weight `totals` and the
    weighted mean `centres`; `spreads` is a factor of its sum of squares over that total. `means` is
    μ, `factors` is a factor of Σ, and `dfs` is ν.
    """

    totals: Array
    centres: Array
    spreads: Array
    means: Array
    factors: Array
    dfs: Array


class GroupChains:
    """For a table (n, k) with NaN in its gaps, and no empty row. Errors call it `label`."""

    def __init__(
        self,
        table: Array,
        label: str,
        names: Names,
        updater: Callable[[int], Updater],
        robust: bool,
        rng: np.random.Generator,
    ) -> None:
        self._label, self._robust = label, robust
        complete = complete_summary(table, names, label)
        if robust:
            require_few_ties(table, names, label)
        self.dim, self.mean_df = table.shape[1], float(updater(len(table)).df)
        self._origin = np.nanmedian(table, axis=0)
        distances = np.abs(table - self._origin)
        self._units = np.nanmedian(np.where(distances > 0, distances, np.nan), axis=0)
        rows, whole = (table - self._origin) / self._units, ~np.isnan(table).any(axis=1)

        lifted = np.insert(rows[whole], 0, 1.0, axis=1)
        if robust:
            self._order = np.nansum(rows**2, axis=1).argsort()
            rows = rows[self._order]
            # The chains start with different df, and different views of which rows are wild.
            self._dfs = np.geomspace(1.5, 40, CHAINS)
            weights = np.minimum(self._dfs[:, None] * lifted.shape[1] / (lifted**2).sum(axis=1), 1)
            self._fixed = np.zeros((lifted.shape[1],) * 2)
            self._sums = np.array([(lifted.T * weight) @ lifted for weight in weights])
        else:
            # Complete rows are summed once, with any that a prior is worth.
            update = updater(complete.n)
            loc, shape = update(complete.mean, complete.cov)
            centre = np.insert((loc - self._origin) / self._units, 0, 1.0)
            squares = np.pad(shape * update.df / self._units / self._units[:, None], (1, 0))
            self._fixed = update.weight * (np.outer(centre, centre) + squares)
            self._dfs, rows = np.full(CHAINS, math.inf), rows[~whole]
            self._sums = np.tile(self._fixed, (CHAINS, 1, 1))
        self._sums *= len(table) / complete.n
        self._least = _COLLAPSED * _spreads(np.linalg.cholesky(self._sums)).min() if robust else 0.0

        self._rows, self._observed = np.ascontiguousarray(rows), (~np.isnan(rows)).sum(axis=1)
        self._counts = np.bincount(self._observed, minlength=rows.shape[1] + 1)
        self._rngs = [np.random.default_rng(seed) for seed in rng.integers(2**63, size=CHAINS)]
        self.cells = rows.size + 10 * rows.shape[1]  # the work of an iteration
        self.forget()

    def forget(self) -> None:
        """Start the count of iterations, and the rows' mean weights, anew."""
        self.iterations, self._weights = 0, np.zeros((CHAINS, len(self._rows)))

    @property
    def row_weights(self) -> Array:
        """For t rows, the posterior mean of each one's weight."""
        return np.asarray(self._weights.mean(axis=0)[self._order.argsort()] / self.iterations)

    def run(self, draws: int, thin: int, report: Callable[[int], None]) -> States:
        """`draws` more of each chain, `thin` iterations apart. `report` is told `iterations`."""
        dim, step = self.dim, max(_CELLS // (self.cells * thin), 1)
        shapes = (dim + 1, dim + 1), (dim, dim), (dim,), ()
        roots, factors, means, dfs = [np.zeros((CHAINS, draws, *shape)) for shape in shapes]
        model = self._rows, self._observed, self._counts, self._fixed, self.mean_df
        for start in range(0, draws, step):
            part = slice(start, start + step)

            def work(chain: slice, part: slice = part) -> None:
                c = chain.start
                state = self._sums[c], self._dfs[c], self._rngs[c]
                out = roots[c, part], factors[c, part], means[c, part], dfs[c, part]
                self._dfs[c] = advance(*model, *state, thin, *out, self._weights[c])

            jit.for_slices(work, CHAINS, 1)
            if not (_spreads(roots[:, part]) > self._least).all():
                raise self._collapse()
            self.iterations += min(step, draws - start) * thin
            report(self.iterations)
        totals = roots[..., 0, 0] ** 2
        roots /= np.sqrt(totals)[..., None, None]
        units = self._units[:, None]
        centres, means = (self._origin + self._units * x for x in (roots[..., 1:, 0], means))
        return States(totals, centres, units * roots[..., 1:, 1:], means, units * factors, dfs)

    def _collapse(self) -> ValueError:
        if self._robust:
            return ValueError(
                f"the t model collapsed in {self._label}: so many of its rows are tied, or lie on "
                f"one line or plane, that it takes all the others for wild; {TIES_REMEDY}"
            )
        return ValueError(
            f"the variables are so nearly collinear in {self._label} that its gaps cannot be "
            "modelled; leave out a variable that is nearly a combination of the others"
        )


def _spreads(roots: Array) -> Array:
    """Each variable's SD given those before it, from factors of the sums."""
    return np.asarray(np.diagonal(roots, axis1=-2, axis2=-1)[..., 1:] / roots[..., :1, 0])
