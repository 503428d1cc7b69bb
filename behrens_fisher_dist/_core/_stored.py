"""Taking typed values out of a saved result. Each error names the key that is amiss."""

import math
import reprlib
from collections.abc import Collection, Iterator
from typing import Any, Self

import numpy as np

from ._types import Array

FIRST_RELEASE = "0.1.0"

_REQUIRED: Any = object()


class Stored:
    """A value parsed from JSON, and the path to it. It is false if it is null."""

    def __init__(self, value: Any, path: str = "") -> None:
        self.value, self.path = value, path

    def __bool__(self) -> bool:
        return self.value is not None

    def __contains__(self, key: str) -> bool:
        return key in self._mapping()

    def __getitem__(self, key: str) -> Self:
        return self.get(key, _REQUIRED)

    def get(self, key: str, default: Any) -> Self:
        value, path = self._mapping().get(key, default), f"{self.path}.{key}".lstrip(".")
        if value is _REQUIRED:
            raise ValueError(f"the key {path!r} is missing")
        return type(self)(value, path)

    def items(self) -> Iterator[tuple[str, Self]]:
        return ((key, self[key]) for key in self._mapping())

    def each(self, count: int | None = None) -> list[Self]:
        if not isinstance(self.value, list) or count not in (None, len(self.value)):
            raise self.fault("a list" if count is None else f"a list of {count}")
        return [type(self)(item, f"{self.path}[{i}]") for i, item in enumerate(self.value)]

    def text(self, choices: Collection[str] = ()) -> str:
        if not isinstance(self.value, str) or (choices and self.value not in choices):
            raise self.fault(f"one of {', '.join(choices)}" if choices else "text")
        return self.value

    def texts(self, count: int | None = None) -> tuple[str, ...]:
        return tuple(item.text() for item in self.each(count))

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.fault("true or false")
        return self.value

    def count(self, least: int = 0, most: float = 2**63) -> int:
        if type(self.value) is not int or not least <= self.value < most:
            raise self.fault(f"a whole number, at least {least}")
        return self.value

    def number(self, null: float | None = None) -> float:
        """`null` is what a null stands for, where the number need not be finite."""
        return float(self.array(null=null))

    def share(self) -> float:
        return float(self.shares())

    def level(self) -> float:
        if not 0 < self.number() < 1:
            raise self.fault("a level between 0 and 1")
        return self.number()

    def array(self, *shape: int | None, null: float | None = None) -> Array:
        """Numbers of this shape, in which None is any length but zero."""
        kinds = {int, float} | ({type(None)} if null is not None else set())
        values = self._cells(shape, kinds, "number").astype(float)
        return np.where(np.isnan(values), math.nan if null is None else null, values)

    def shares(self, *shape: int | None) -> Array:
        values = self.array(*shape)
        if not ((values >= 0) & (values <= 1 + 1e-9)).all():
            raise self.fault("from 0 to 1")
        return values

    def counts(self, *shape: int | None) -> Array:
        return self._cells(shape, {int}, "whole number").astype(np.int64)

    def flags(self, *shape: int) -> Array:
        return self._cells(shape, {bool}, "true or false value").astype(bool)

    def intervals(self, *shape: int) -> Array:
        """(*shape, 2), in which a null is an unbounded end."""
        ends = self.array(*shape, 2, null=math.nan)
        ends = np.where(np.isnan(ends), [-math.inf, math.inf], ends)
        if (ends[..., 0] > ends[..., 1]).any():
            raise self.fault("intervals, each with its lower end first")
        return ends

    def fault(self, wanted: str) -> ValueError:
        return ValueError(f"{self.path!r} must be {wanted}; got {reprlib.repr(self.value)}")

    def _mapping(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            raise self.fault("an object with named keys")
        return self.value

    def _cells(self, shape: tuple[int | None, ...], kinds: set[type], noun: str) -> Array:
        cells = np.array(self.value, dtype=object)
        fits = len(shape) == cells.ndim and all(
            found > 0 if wanted is None else found == wanted
            for found, wanted in zip(cells.shape, shape, strict=True)
        )
        if not fits or set(map(type, cells.flat)) - kinds:
            sizes = " × ".join("some" if size is None else str(size) for size in shape)
            raise self.fault(f"{sizes} {noun}s" if shape else f"a {noun}")
        return cells


def is_first_release(saved: Stored, later_key: str) -> bool:
    """Whether a file has the keys of release 0.1.0, of which `later_key` is not one."""
    return saved["package_version"].value == FIRST_RELEASE and later_key not in saved
