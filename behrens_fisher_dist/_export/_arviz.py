"""Draws for ArviZ."""

from typing import TYPE_CHECKING

from .._core import Seed, check
from ..distribution import BehrensFisher, as_distribution

if TYPE_CHECKING:
    import xarray


def to_arviz(
    dist: BehrensFisher, draws: int = 4000, *, rng: Seed = None, chains: int = 1
) -> "xarray.Dataset":
    """`draws` independent draws a chain, with one data variable for each of `dist`'s variables.

    The result is an xarray Dataset, the one form that ArviZ 0.23 and 1.x both accept. A variable
    named "chain" or "draw" gets an underscore, since those name the dimensions.
    """
    import xarray

    dist = as_distribution(dist)
    size = check.as_count(chains, "chains"), check.as_count(draws, "draws")
    values = dist.rvs(size, rng).reshape(*size, dist.dim)
    labels, dimensions = check.variable_labels(dist.names, dist.dim), ("chain", "draw")
    variables = {}
    for j, label in enumerate(labels):
        while label in dimensions or (label != labels[j] and label in labels):
            label += "_"
        variables[label] = dimensions, values[..., j]
    return xarray.Dataset(variables, {"chain": range(size[0]), "draw": range(size[1])})
