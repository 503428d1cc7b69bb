"""Functions of lanes. The elementary ones are right to a rounding error or two."""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types

from ._type import FLOATS, INTEGERS, LANES, Lanes, Vector, formula

_LOG2 = math.log(2.0)
_LOG2_HIGH = 0.6931471803691238  # its low bits are zero, so integer multiples are exact
_LOG2_LOW = 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_ROUNDER_BITS = 0x4338000000000000
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_INVERSE_ROOT_BITS = 0x5FE6EB50C7B537A9  # halving the exponent from here is right to 3.5%
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(12, -1, -1))
_EXPM1_SERIES = _EXP_SERIES[:-1]
_ATANH_SERIES = tuple(2 / n for n in range(19, 0, -2))


@formula()
def full(number: Lanes) -> Lanes:
    """The number in every lane."""
    return number


@formula()
def where(flags: Lanes, x: Lanes, y: Lanes) -> Lanes:
    return flags.lift(flags.builder.select(flags.value, *flags.lift(x).beside(y)))


@formula(types.boolean)
def any_of(flags: Lanes) -> Any:
    """Whether a comparison holds in any lane."""
    bits = flags.builder.bitcast(flags.value, ir.IntType(LANES))
    return flags.builder.icmp_unsigned("!=", bits, bits.type(0))


@formula()
def maximum(x: Lanes, y: Lanes) -> Lanes:
    """The greater, or y if either is NaN."""
    return where(x > y, x, y)


@formula()
def minimum(x: Lanes, y: Lanes) -> Lanes:
    """The less, or y if either is NaN."""
    return where(x < y, x, y)


@formula(INTEGERS)
def to_integer(x: Lanes) -> Lanes:
    """Rounded towards zero."""
    return x.lift(x.builder.fptosi(x.value, INTEGERS.vector))


@formula()
def sqrt(x: Lanes) -> Lanes:
    return x.call("sqrt")


@formula()
def exp(x: Lanes) -> Lanes:
    """eˣ, with x held to ±600 so that products of the result stay normal numbers."""
    x = minimum(maximum(x, -600.0), 600.0)
    shifted = x * (1 / _LOG2) + _ROUNDER
    n = shifted - _ROUNDER
    r = (x - n * _LOG2_HIGH) - n * _LOG2_LOW
    return _polynomial(r, _EXP_SERIES) * _reinterpret((_reinterpret(shifted) + 1023) << 52)


@formula()
def expm1(x: Lanes) -> Lanes:
    """eˣ − 1, with x held as in `exp`."""
    return where(abs(x) < 0.3, x * _polynomial(x, _EXPM1_SERIES), exp(x) - 1.0)


@formula()
def inverse_root(x: Lanes) -> Lanes:
    """1/√x for x > 0, without the divider, which is the slowest part of a vector unit."""
    y = _reinterpret(_INVERSE_ROOT_BITS - (_reinterpret(x) >> 1))
    y *= 1.5 - 0.5 * x * y * y
    e = 1.0 - x * y * y
    return y + y * e * _polynomial(e, (63 / 256, 35 / 128, 5 / 16, 3 / 8, 1 / 2))


@formula()
def log1p(x: Lanes) -> Lanes:
    """log(1 + x) for x ≥ 0."""
    return _logarithm(1.0 + x, x)


@formula()
def log(y: Lanes) -> Lanes:
    """log y for y ≥ 0. Zero gives about −709."""
    return _logarithm(y, y - 1.0)


def _logarithm(y: Lanes, excess: Lanes) -> Lanes:
    """From y = 2ⁿ(1 + f) and log(1 + f) = 2 atanh(f/(2 + f)). `excess` is y − 1 unrounded."""
    exponent = (_reinterpret(y) - _ROOT_HALF_BITS) >> 52
    n = _reinterpret(exponent + _ROUNDER_BITS) - _ROUNDER
    f = where(abs(n) > 0.0, _reinterpret(_reinterpret(y) - (exponent << 52)) - 1.0, excess)
    s = f / (2.0 + f)
    return n * _LOG2 + s * _polynomial(s * s, _ATANH_SERIES)


def _polynomial(x: Lanes, coefficients: Sequence[float]) -> Lanes:
    """By Horner's rule, from the highest power."""
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * x + coefficient
    return total


def _reinterpret(x: Vector) -> Lanes:
    """The bits of floats as integers, or the reverse."""
    other = INTEGERS if x.value.type == FLOATS.vector else FLOATS
    return x.lift(x.builder.bitcast(x.value, other.vector))
