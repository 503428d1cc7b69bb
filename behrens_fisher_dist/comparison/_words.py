"""Numbers as the report prints them."""

import math
from collections.abc import Sequence

from .._core import Array


def rounded(values: Sequence[float] | Array, width: float, digits: int = 4) -> list[str]:
    """The values to the same decimal place, at some digits of an interval's width."""
    places = digits - 1 - math.floor(math.log10(width)) if 0 < width < math.inf else 99
    return [
        f"{value:z.{max(places, 0)}f}" if -6 < places < 10 else f"{value:.6g}" for value in values
    ]


def span(interval: Array, digits: int = 4) -> str:
    return " to ".join(rounded(interval, float(interval[1] - interval[0]), digits))


def probability(value: float, error: float = 0.0) -> str:
    if value <= 1e-300:
        return "below 1e-300"
    return f"{value:.4g}" + f" ± {error:.1g}" * bool(error)


def p_equals(value: float) -> str:
    return f"p = {value:.4g}" if value > 1e-300 else "p below 1e-300"


def combination(weights: Array, names: Sequence[str]) -> str:
    """As in "x1 − 0.5·x2", with every digit of the weights."""
    terms = [
        f"{'−' if weight < 0 else '+'} " + f"{exactly(abs(weight))}·" * int(abs(weight) != 1) + name
        for weight, name in zip(weights, names, strict=True)
        if weight
    ]
    text = " ".join(terms)
    return text[2:] if text[0] == "+" else "−" + text[2:]


def exactly(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
