"""Timing and reporting."""

import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 5, warm: bool = True) -> float:
    """The median time of `repeats` calls."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2]


def run_python(*arguments: str, env: dict[str, str] | None = None) -> str:
    """What a new Python process prints."""
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout


def show(what: str, figure: float, target: str = "", detail: str = "") -> None:
    text = f"{figure:,.0f}" if figure >= 1000 else f"{figure:.3g}"
    print(f"| {what} | {text} | {target} | {detail} |", flush=True)
