"""The one set of Numba options, and the thread pool that runs kernels side by side.

Kernels release the GIL and are called from ordinary threads. Numba's own parallel back ends are
avoided: they kill forked children or abort when two Python threads enter them. Numba is imported
with the first kernel, not with this file.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from typing import Any, TypeVar, cast

from ._types import CannotRun

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Fused multiply-add only: reordering would break the rounding tricks in the elementary functions.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}
# Inner functions allocate nothing, so they can skip the reference counts that threads contend for.
_INNER_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "_nrt": False}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, cached on disk if any folder is writable."""
    dispatcher: Any = _compiled(function, **_OPTIONS)
    with suppress(Exception):
        from ._kernel_cache import KernelCache

        dispatcher._cache = KernelCache(function)  # noqa: SLF001 (Numba has no public way)
    return cast(_Function, dispatcher)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels call."""
    return _compiled(function, **_INNER_OPTIONS)


def inlined(function: _Function) -> _Function:
    """Compile a scalar function into its callers, so that their loops still vectorise."""
    return _compiled(function, forceinline=True, **_INNER_OPTIONS)


def _compiled(function: _Function, **options: Any) -> _Function:
    import numba

    def refuse(*_: Any) -> None:
        raise CannotRun(
            "NUMBA_DISABLE_JIT is set, but this package's kernels work on the bits of floats and "
            "exist only in compiled form; unset it, or set it to 0"
        )

    return cast(_Function, refuse if numba.config.DISABLE_JIT else numba.njit(**options)(function))


def on_first_compile(tell: Callable[[], None]) -> AbstractContextManager[None]:
    """A context that calls `tell` once, if anything is compiled rather than loaded from disk."""
    from numba.core import event

    untold = [tell]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if untold:
                untold.pop()()

        def on_end(self, _: Any) -> None:
            pass

    return cast(AbstractContextManager[None], event.install_listener("numba:compile", Listener()))


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def for_slices(work: Callable[[slice], None], count: int, step: int) -> None:
    """Call `work` on consecutive slices of range(count), in threads when there are several."""
    slices = [slice(start, start + step) for start in range(0, count, step)]
    if len(slices) <= 1:
        for part in slices:
            work(part)
        return
    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(work, slices))
