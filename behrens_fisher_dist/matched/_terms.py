"""The smooth symmetric functions of the sample roots that a calibration combines.

The first SPLINES are B-splines in the mean root. All others vanish when the roots are equal, as
they are at k = 1. A sum of B-splines has no more turns than its coefficients, so coefficients that
fall and then rise give an interval that does the same.
"""

import numpy as np

from .._core import Array

SPLINES = 15
_CROSSED_SPLINES = 7

# Logits beyond this count as the edge itself.
_EDGE = 30.0


def terms(first: Array, second: Array, symmetric: bool) -> Array:
    """The terms, (terms, m), at roots (m, k) of the smaller group and of the larger.

    With `symmetric`, for equal sizes, swapping the groups changes nothing.
    """
    first, second = np.ascontiguousarray(first.T), np.ascontiguousarray(second.T)
    centre = _logits(first.mean(axis=0), second.mean(axis=0))
    spreads = _spreads(first, second, centre)
    found = _combined(centre, spreads)
    if symmetric:
        found += _combined(-centre, spreads * np.array([1, 1, 1, -1, -1, -1])[: len(spreads), None])
        found /= 2
    return found


def _logits(first: Array, second: Array) -> Array:
    return np.asarray(np.clip(np.log((first + 1e-30) / (second + 1e-30)), -_EDGE, _EDGE))


def _spreads(first: Array, second: Array, centre: Array) -> Array:
    """How the roots differ, on three scales. Swapping the groups negates the fourth onwards."""
    if len(first) == 1:
        return np.empty((0, len(centre)))
    logits, offsets = _logits(first, second), first - first.mean(axis=0)
    near, far = np.tanh(logits / 3), np.tanh(logits / 8)
    spreads = [
        4 * offsets.var(axis=0),
        near.var(axis=0),
        far.var(axis=0),
        2 * (near.mean(axis=0) - np.tanh(centre / 3)),
        2 * (far.mean(axis=0) - np.tanh(centre / 8)),
        4 * (offsets * offsets * offsets).mean(axis=0),  # zero at k = 2
    ]
    return np.array(spreads[: 5 + (len(first) > 2)])


def _position(logits: Array) -> Array:
    """From 0 to 1, slowly: with few rows, coverage keeps changing as near an edge as 1e-6."""
    squashed, end = (np.tanh(0.6 * np.arcsinh(x / 3)) for x in (logits, _EDGE))
    return np.asarray((1 + squashed / end) / 2)


def spline_gaps() -> Array:
    """The distances, in logits, between the centres of neighbouring splines."""
    logits = np.linspace(-_EDGE, _EDGE, 6001)
    centres = np.convolve(_knots(SPLINES)[1:-1], np.ones(3) / 3, "valid")
    return np.diff(np.interp(centres, _position(logits), logits))


def _combined(centre: Array, spreads: Array) -> Array:
    position = _position(centre)
    splines = _b_splines(position, SPLINES)
    if not len(spreads):
        return splines
    crossed = spreads[:, None] * _b_splines(position, _CROSSED_SPLINES)
    i, j = np.triu_indices(len(spreads))
    return np.vstack([splines, *crossed, spreads[i] * spreads[j]])


def _knots(count: int) -> Array:
    return np.clip(np.arange(-3, count + 1) / (count - 3), 0, 1)


def _b_splines(x: Array, count: int) -> Array:
    """Clamped cubic B-splines on [0, 1], (count, m), by de Boor's recursion.

    SciPy has them, but importing its interpolation would add a fifth to the command's time.
    """
    spans, knots = count - 3, _knots(count)
    span = np.clip((x * spans).astype(np.intp), 0, spans - 1)
    values = [np.ones_like(x)]
    for degree in range(1, 4):
        raised = [np.zeros_like(x)]
        for r, value in enumerate(values):
            low, high = knots[span + 4 + r - degree], knots[span + 4 + r]
            rising = value * (x - low) / (high - low)
            raised[-1:] = raised[-1] + value - rising, rising
        values = raised
    out = np.zeros((count, len(x)))
    out[span + np.arange(4)[:, None], np.arange(len(x))] = values
    return out
