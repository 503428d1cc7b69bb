"""A design's rule and its coverage, each computed once and kept in the user's cache."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._core import Array, Progress, cache, check
from .._simulation import THREADS, Workers
from ..inference import GROUP_LABELS
from ._check import check_rule
from ._fit import fit_rule
from ._rule import Design, Rule

MAX_DIM = 20

# Raise this with any change to the rules that this package gives. It keeps cached calibrations,
# and the counts in checkpoints, from being mixed with new ones.
VERSION = 3

_IN_MEMORY: dict[str, Array] = {}


def as_design(n1: int, n2: int, dim: int) -> Design:
    if dim > MAX_DIM:
        raise ValueError(
            f"matched regions have been validated for k ≤ {MAX_DIM} variables only, and here "
            f"k = {dim}; use fewer variables, or hpd_region with the Jeffreys prior"
        )
    for n, label in zip((n1, n2), GROUP_LABELS, strict=True):
        check.require_rows(n, dim, dim + 1, label, "a matched region")
    return Design(min(n1, n2), max(n1, n2), dim)


def calibrated(design: Design, progress: Progress, workers: Workers = THREADS) -> Rule:
    fit = partial(fit_rule, design, progress, workers)
    return Rule(design, _kept("rule", design, lambda: fit().coefficients))


def coverage_table(rule: Rule, progress: Progress) -> Array:
    return _kept("coverage", rule.design, lambda: check_rule(rule, progress))


def _kept(what: str, design: Design, compute: Callable[[], Array]) -> Array:
    name = f"matched-v{VERSION}-k{design.dim}-n{design.small}-{design.large}-{what}"
    if name not in _IN_MEMORY:
        _IN_MEMORY[name] = np.array(cache.cached(name, lambda: compute().tolist()))
    return _IN_MEMORY[name]
