"""Compiled densities of many distributions, one point each.

`grid` has the rows a, b and log weight of the mixing law. Both kernels put the drop at z[m], under
roots[m], in out[0, m], and the log of Σ weight/√|variance| in out[1, m].
"""

import numpy as np

from .._core import Array, jit
from ._elementary import exp, inverse_root, log, log1p
from ._kernels import BLOCK, aligned, raise_terms


@jit.subroutine
def _load(roots1: Array, roots2: Array, z: Array, df: float, start: int, block: Array) -> None:
    """Rows 3j, 3j + 1 and 3j + 2 of `block` get both roots j, and zⱼ²/ν."""
    for p in range(BLOCK):
        m = min(start + p, len(z) - 1)
        for j in range(z.shape[1]):
            block[3 * j, p], block[3 * j + 1, p] = roots1[m, j], roots2[m, j]
            block[3 * j + 2, p] = min(z[m, j] * z[m, j], 1e200) / df


@jit.kernel
def plane_drops(roots1: Array, roots2: Array, z: Array, grid: Array, df: float, out: Array) -> None:
    """For k = 2, where no sum that matters can underflow, so that logs are not needed."""
    count, dim = z.shape
    nodes, weights = grid.shape[1], np.exp(grid[2])
    block, sums = aligned(3 * dim), aligned(dim)
    heights, terms = aligned(nodes), aligned(nodes)
    for start in range(0, count, BLOCK):
        _load(roots1, roots2, z, df, start, block)
        for i in range(nodes):
            a, b, weight = grid[0, i], grid[1, i], weights[i]
            for p in range(BLOCK):
                one, two = a * block[0, p] + b * block[1, p], a * block[3, p] + b * block[4, p]
                root = inverse_root(one * two)
                heights[i, p], precision = weight * root, root * root
                terms[i, p] = block[2, p] * (two * precision) + block[5, p] * (one * precision)
        raise_terms(terms, df / 2 + 1)
        for p in range(BLOCK):
            sums[0, p] = sums[1, p] = 0.0
        for i in range(nodes):
            for p in range(BLOCK):
                sums[0, p] += heights[i, p] * terms[i, p]
                sums[1, p] += heights[i, p]
        for p in range(BLOCK):
            sums[0, p], sums[1, p] = log(sums[0, p]), log(sums[1, p])
        for p in range(min(BLOCK, count - start)):
            out[0, start + p], out[1, start + p] = max(sums[1, p] - sums[0, p], 0.0), sums[1, p]


@jit.kernel
def many_drops(roots1: Array, roots2: Array, z: Array, grid: Array, df: float, out: Array) -> None:
    """For any k, in logs."""
    count, dim = z.shape
    nodes, power = grid.shape[1], (df + dim) / 2
    block = np.empty((3 * dim, BLOCK))
    logs = np.empty((2 * nodes, BLOCK))
    state = np.empty((4, BLOCK))
    for start in range(0, count, BLOCK):
        _load(roots1, roots2, z, df, start, block)
        for i in range(nodes):
            # With the larger multiplier taken out, every precision is at least 1.
            larger = max(grid[0, i], grid[1, i])
            a, b = grid[0, i] / larger, grid[1, i] / larger
            log_height = grid[2, i] - dim / 2 * np.log(larger)
            for p in range(BLOCK):
                state[0, p], state[1, p], state[2, p] = 1.0, 0.0, log_height
            for j in range(dim):
                for p in range(BLOCK):
                    precision = 1.0 / (a * block[3 * j, p] + b * block[3 * j + 1, p])
                    state[0, p] *= precision
                    state[1, p] += precision * block[3 * j + 2, p]
                if j % 2 == 1 or j == dim - 1:
                    for p in range(BLOCK):
                        state[2, p] += 0.5 * log(state[0, p])
                        state[0, p] = 1.0
            shrink = 1.0 / larger
            for p in range(BLOCK):
                state[1, p] = state[2, p] - power * log1p(state[1, p] * shrink)
            for p in range(BLOCK):
                logs[i, p], logs[nodes + i, p] = state[2, p], state[1, p]
        _log_sums(logs[:nodes], state)
        for p in range(BLOCK):
            state[3, p] = state[0, p]
        _log_sums(logs[nodes:], state)
        for p in range(min(BLOCK, count - start)):
            out[0, start + p] = max(state[3, p] - state[0, p], 0.0)
            out[1, start + p] = state[3, p]


@jit.subroutine
def _log_sums(logs: Array, state: Array) -> None:
    """The log of the sum of exp down each column, left in state[0]."""
    for p in range(BLOCK):
        state[0, p], state[1, p] = -np.inf, 0.0
    for i in range(logs.shape[0]):
        for p in range(BLOCK):
            state[0, p] = logs[i, p] if logs[i, p] > state[0, p] else state[0, p]
    for i in range(logs.shape[0]):
        for p in range(BLOCK):
            state[1, p] += exp(logs[i, p] - state[0, p])
    for p in range(BLOCK):
        state[0, p] += log(state[1, p])
