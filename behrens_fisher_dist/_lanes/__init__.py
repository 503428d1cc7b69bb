"""A row of numbers that a kernel treats as one, so that it reads like its formula and still runs on
the processor's vector units.

    for start in range(0, len(x), LANES):
        rows = rows_from(start, len(x))
        put(out, (rows,), exp(-take(x, (rows,)) / 2))

Arithmetic and comparisons work lane by lane, with a plain number standing for itself in every lane.
A kernel cannot branch on a lane: it uses `where`, or branches on `any_of`. None of this can be
called from Python.

- `_functions.py`: `where`, exp, log and the like
- `_memory.py`: reading and writing arrays, and scratch space
- `_type.py`: how Numba is taught all this
"""

from ._functions import (
    any_of,
    exp,
    expm1,
    full,
    inverse_root,
    log,
    log1p,
    maximum,
    minimum,
    sqrt,
    to_integer,
    where,
)
from ._memory import put, rows_from, scratch, take
from ._type import LANES, Lanes

__all__ = [
    "LANES",
    "Lanes",
    "any_of",
    "exp",
    "expm1",
    "full",
    "inverse_root",
    "log",
    "log1p",
    "maximum",
    "minimum",
    "put",
    "rows_from",
    "scratch",
    "sqrt",
    "take",
    "to_integer",
    "where",
]
