"""A progress line on standard error."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

# True shows a progress line; a function is called with the work done and the work in all.
Progress: TypeAlias = bool | Callable[[int, int], None]


def reporter(progress: Progress, label: str) -> Callable[[int, int], None]:
    if callable(progress):
        return progress
    return _Line(label) if progress else lambda done, total: None


class _Line:
    """Redraws one line on a terminal. Anywhere else it writes a line now and then."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.shown = -float("inf")

    def __call__(self, done: int, total: int) -> None:
        if sys.stderr is None:
            return
        terminal, now = sys.stderr.isatty(), time.monotonic()
        if done < total and now - self.shown < (0.1 if terminal else 5.0):
            return
        self.shown = now
        text = f"{self.label}: {100 * done // total}% ({done:,} of {total:,} replicates)"
        end = "\r" if terminal and done < total else "\n"
        print(text, end=end, file=sys.stderr, flush=True)
