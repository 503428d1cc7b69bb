"""Timing, and printing Markdown tables."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(
    first: Callable[[], object], second: Callable[[], object], rounds: int, calls: int = 1
) -> tuple[float, float]:
    """The median time a call of each, taking turns so that a busy spell slows both alike.

    In its turn `second` is called `calls` times.
    """
    first(), second()
    turns = [
        (seconds(first), statistics.median(seconds(second) for _ in range(calls)))
        for _ in range(rounds)
    ]
    return statistics.median(t[0] for t in turns), statistics.median(t[1] for t in turns)


def run_python(*arguments: str, env: dict[str, str] | None = None) -> str:
    """What a new Python process prints."""
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def run_parts(*parts: Callable[[], None]) -> None:
    """Run the parts named on the command line, or all of them."""
    named = {part.__name__: part for part in parts}
    if set(sys.argv[1:]) - set(named):
        sys.exit(f"the parts are: {' '.join(named)}")
    # Once a large block has been freed, glibc stops returning smaller ones to the system. That
    # halves the recipe's time, so it is done first, whichever parts run.
    bytes(30 * 2**20)
    for name in sys.argv[1:] or named:
        named[name]()
