"""Shadows of a region whose radius depends on group 1's share of the variance alone.

A shadow is the image of z under `plane`, (2, k), whose rows are orthonormal. Its radius along u is
the largest multiple over the fibre {z : plane·z = u}. Among the fibre's points with one share
z′Λz/z′z the shortest goes farthest, and by the S-lemma the shortest all lie on one curve: in the
fibre's own axes, where z′Λz = a + 2b′x + Σmⱼxⱼ², it is xⱼ = bⱼ/(ρ − mⱼ) for ρ outside the range of
the mⱼ. That leaves a search over one number.
"""

from collections.abc import Callable

import numpy as np

from .._core import Array

_GRID, _STEP = np.linspace(-34, 34, 137, retstep=True)  # of t, where ρ is 1/sinh(t) from the mⱼ


def share_shadow(
    radius: Callable[[Array], Array], roots: Array, plane: Array, directions: Array
) -> Array:
    """The multiple of each of `directions`, (m, 2), that lies on the edge of the shadow.

    `radius` gives the same for the region itself, along directions (m, k).
    """
    across = np.linalg.svd(plane)[2][2:]
    m, turn = np.linalg.eigh(across * roots @ across.T)
    across, lengths = turn.T @ across, np.hypot(*directions.T)
    feet = directions / lengths[:, None] @ plane
    b = feet * roots @ across.T
    # The floor lets the search turn towards an end axis on which b is zero.
    b = np.copysign(np.maximum(np.abs(b), 1e-10), b)

    def radii(rows: Array, t: Array) -> Array:
        pull = np.sinh(t)[..., None]
        x = b[rows, None] * pull / (1 + pull * (np.where(pull > 0, m[-1], m[0]) - m))
        z = feet[rows, None] + x @ across
        return radius(z.reshape(-1, len(roots))).reshape(len(rows), -1)

    values = radii(np.arange(len(feet)), _GRID)
    best = values.max(axis=1)
    rows, peaks = np.nonzero(_are_peaks(values) & (values > best[:, None] / 2))
    centres, width = _GRID[peaks], _STEP
    for _ in range(8):
        near = centres[:, None] + width * np.linspace(-0.75, 0.75, 7)
        found = radii(rows, near)
        centres, width = near[np.arange(len(rows)), found.argmax(axis=1)], width / 4
    np.maximum.at(best, rows, found.max(axis=1))
    return np.asarray(best / lengths)


def _are_peaks(values: Array) -> Array:
    """Where each row first falls after rising. A level stretch counts once, despite rounding."""
    steps = np.diff(values / values.max(axis=1, keepdims=True), prepend=0, append=0)
    moving = np.where(np.abs(steps) > 1e-11, np.arange(steps.shape[1]), 0)
    rising = np.take_along_axis(steps, np.maximum.accumulate(moving, axis=1), axis=1) > 0
    return np.asarray(rising[:, :-1] & ~rising[:, 1:])
