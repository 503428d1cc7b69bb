"""A matching study, as it prints and is saved, and the order that its errors show."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from ..._core import Array, record, schema
from ..._report import Section, percent, words
from .._simulated import COVER, Simulated, covariance_words

_NUMERICAL = 1e-8  # the error of an exact coverage
_RESOLVED = 4  # standard errors from the level
_ROUGHEST = 0.25  # the standard error of an order


@record
class MatchingStudy(Simulated):
    """Each method's coverage at each row of `sizes`, (sizes, 2), and the `order` of its error.

    `coverage` and `standard_error` have shape (methods, probs, sizes), and the error is zero where
    the coverage is exact. With a `contrast` they are for that combination's upper limit.

    An `order` of r, (methods, probs), says that coverage less the level falls as 1/nʳ between the
    largest sizes that resolve it. It is NaN where noise hides it, or the error changes sign there.
    """

    _kind = "matching-study"

    cov1: Annotated[Array, schema.numbers("k", "k")]
    cov2: Annotated[Array, schema.numbers("k", "k")]
    contrast: Annotated[Array | None, schema.optional(schema.numbers("k"))]
    sizes: Annotated[Array, schema.counts("sizes", 2)]
    coverage: Annotated[Array, schema.shares("methods", "probs", "sizes")]
    standard_error: Annotated[Array, schema.shares("methods", "probs", "sizes")]
    order: Annotated[Array, schema.numbers("methods", "probs", null=math.nan)]
    order_error: Annotated[Array, schema.numbers("methods", "probs", null=math.nan)]

    def _records(self) -> list[dict[str, Any]]:
        return [
            {"method": self.methods[i], "prob": float(self.probs[j])}
            | {"n1": int(self.sizes[s, 0]), "n2": int(self.sizes[s, 1])}
            | {name: float(getattr(self, name)[i, j, s]) for name in ("coverage", "standard_error")}
            | {name: float(getattr(self, name)[i, j]) for name in ("order", "order_error")}
            for i, j, s in np.ndindex(self.coverage.shape)
        ]

    def _title(self) -> str:
        return f"Matching study: k = {len(self.cov1)}, from n = ({self.n1}, {self.n2})"

    def _methods(self) -> list[str]:
        event = COVER
        if self.contrast is not None:
            event = (
                "upper limits for the combination of the differences of two means with weights "
                f"{words.vector(self.contrast)} lie above the true value"
            )
        sentences = [
            *self._aim(len(self.cov1), event),
            f"The populations were normal, with {covariance_words(self.cov1, self.cov2)}, and we "
            f"tried the sizes {words.and_list(f'({n1}, {n2})' for n1, n2 in self.sizes)}.",
        ]
        if self.contrast is not None:
            sentences.append(
                "Under a prior the limit is a quantile of the combination's marginal posterior, "
                "and otherwise it ends the method's interval for that combination alone."
            )
        simulated, labels = self.standard_error.any(axis=(1, 2)), np.array(self.methods)
        if not simulated.all():
            exact = words.and_list(labels[~simulated])
            sentences.append(f"For {exact}, coverage was found by numerical integration.")
        if simulated.any():
            sentences.append(
                f"For {words.and_list(labels[simulated])}, we simulated {self.replicates:,} pairs "
                f"of sample covariances at each size (seed {self.seed}), integrated over the "
                "length of the observed difference, and used control variates."
            )
        return [*sentences, _ORDER]

    def _lead(self) -> str:
        """Each method's order, at the level nearest to 95%."""
        kinds: dict[str, list[str]] = {}
        j, level = self._usual, float(self.probs[self._usual])
        for i, method in enumerate(self.methods):
            last = f"{self.coverage[i, j, -1] - level:+.1g} at the largest size"
            named = f"{method} ({last})" if self.order[i, j] < _ROUGHEST else method
            kinds.setdefault(_rate(float(self.order[i, j])), []).append(named)
        parts = [f"{rate} for {words.and_list(methods)}" for rate, methods in kinds.items()]
        return f"At the {percent(level)} level, the error {'; '.join(parts)}."

    def _sections(self) -> Sequence[Section]:
        def cells(*at: int) -> list[str]:
            order = f"{self.order[at]:z.2f}"
            if np.isnan(self.order[at]):
                order = "unknown"
            elif self.standard_error[at].any():
                order += f" ± {max(self.order_error[at], 0.01):.2f}"
            return [*map(_to_its_error, self.coverage[at], self.standard_error[at]), order]

        rows = [
            (self.methods[i], percent(float(self.probs[j])), *cells(i, j))
            for i, j in np.ndindex(self.order.shape)
        ]
        subject = "regions"
        if self.contrast is not None:
            subject = f"the upper limit for the contrast {words.vector(self.contrast)}"
        title, notes = f"Coverage of {subject} as n grows: k = {len(self.cov1)}", [_ORDER]
        if self.standard_error.any():
            title += f", {self.replicates:,} replicates, seed {self.seed}"
        if not self.standard_error.all():
            notes.append("A coverage without ± is exact.")
        if np.isnan(self.order).any():
            notes.append(
                "An order is unknown where the error is too small to see at two sizes, or changes "
                "sign. Other factors, or more replicates, may show it."
            )
        header = ("method", "level", *(f"n = {n1}, {n2}" for n1, n2 in self.sizes), "order")
        return [Section(title, rows, header, [" ".join(notes)], self._lead(), self._cautions())]


_ORDER = (
    "The order is the slope at which coverage less the level falls with n, on log scales, between "
    "the largest sizes that resolve it."
)


def order_of(gaps: Array, errors: Array, totals: Array) -> Array:
    """Each order and its standard error, (2, ...), from coverage less the level, (..., sizes).

    It is the slope from the last size whose gap is clear of the noise, back to the nearest one that
    makes the slope precise. Across a change of sign there is none.
    """
    found = np.full((2, *gaps.shape[:-1]), np.nan)
    noise = np.maximum(errors, _NUMERICAL) / np.maximum(np.abs(gaps), 1e-300)
    for at in np.ndindex(gaps.shape[:-1]):
        resolved = np.flatnonzero(noise[at] < 1 / _RESOLVED)
        for i in reversed(resolved[:-1]):
            last = resolved[-1]
            ratio, span = gaps[at][i] / gaps[at][last], math.log(totals[last] / totals[i])
            if ratio < 0:
                break
            if (error := math.hypot(noise[at][i], noise[at][last]) / span) <= _ROUGHEST:
                found[:, *at] = math.log(ratio) / span, error
                break
    return found


def _rate(order: float) -> str:
    if math.isnan(order):
        return "has no clear order"
    if order < _ROUGHEST:
        return "does not fall"
    for power, text in ((1, "1/n"), (2, "1/n²")):
        if abs(order - power) <= 0.3:
            return f"falls about as {text}"
    return f"falls about as 1/n^{order:.1f}"


def _to_its_error(coverage: float, error: float) -> str:
    if not error:
        return f"{coverage:.6f}"
    places = min(max(math.ceil(-math.log10(error)), 3), 6)
    return f"{coverage:.{places}f} ± {max(error, 1e-6):.{places}f}"
