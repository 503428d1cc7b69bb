"""Where simulations say little, a rule stays smooth and near Krishnamoorthy and Yu's."""

import numpy as np
from scipy import special

from .._core import Array
from ._rule import Design
from ._solver import Valley, minimise
from ._terms import SPLINES
from ._trials import true_roots

# Weights beside the errors of coverage: of a departure in h, and of its slope in log c.
_RIDGE, _ROUGHNESS = 0.025, 0.3


class Prior:
    """Sizes of a change in the coefficients, as mean squares over all kinds of roots."""

    def __init__(self, design: Design) -> None:
        self.design, self._roots = design, true_roots(design.dim, 2000, 0)
        self._terms = design.terms(self._roots, 1 - self._roots)
        # The constant keeps in check the terms that these roots can hardly tell apart.
        self.metric = _mean_square(self._terms, 0.01)
        steps = 0.1 * np.random.default_rng(0).standard_normal(self._roots.shape)
        moved = special.expit(special.logit(self._roots) + steps)
        self._slopes = _mean_square((design.terms(moved, 1 - moved) - self._terms) / 0.1, 1e-9)
        lowest = int(np.argmin(self.centre(special.ndtri(0.95))[:SPLINES]))
        self.turn = SPLINES // 2 if design.small == design.large else max(lowest, 1)

    def centre(self, score: float) -> Array:
        """The coefficients that come nearest to Krishnamoorthy and Yu's critical value."""
        usual = self.design.usual_heights(self._roots, 1 - self._roots, score)
        return np.linalg.solve(_mean_square(self._terms, 1e-6), self._terms @ usual / len(usual))

    def penalty(self, span: float) -> Array:
        """The map from a departure from `centre` to residuals, where U − L is `span`."""
        return np.linalg.cholesky(
            _RIDGE**2 * self.metric + (_ROUGHNESS * span) ** 2 * self._slopes
        ).T

    def fit(self, score: float) -> Array:
        """The nearest coefficients to `centre` whose splines have one minimum."""
        centre, factor = self.centre(score), np.linalg.cholesky(self.metric).T
        return minimise(
            lambda x: (factor @ (x - centre), factor),
            centre,
            self.metric,
            Valley(self.turn, np.inf),
        )


def _mean_square(values: Array, constant: float) -> Array:
    """For values (terms, m), the quadratic form of their combinations, plus a constant diagonal."""
    return np.asarray(
        np.einsum("sm,tm->st", values, values) / values.shape[1] + constant * np.eye(len(values))
    )
