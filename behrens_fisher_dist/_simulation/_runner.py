"""Running chunks on threads, an executor or a Dask cluster, and adding them up in order."""

import itertools
import numbers
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, TypeVar

from .._core import Progress, Seed, check, files, jit, reporter
from ._checkpoint import Checkpoint, Stage
from ._tally import Plan, Tally

_Result = TypeVar("_Result")


class Runner:
    """The seed, the workers and the checkpoint of one study or map."""

    def __init__(
        self,
        study: dict[str, Any],
        rng: Seed,
        workers: int | None,
        executor: Any,
        checkpoint: files.PathLike | None,
        progress: Progress,
    ) -> None:
        self.workers = None if workers is None else check.as_count(workers, "workers")
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise ValueError(
                "executor must be a concurrent.futures executor or a Dask distributed Client; "
                f"got {executor!r}"
            )
        self.executor, self.progress = executor, progress
        self.state = Checkpoint(checkpoint, study, _as_seed(rng))

    def run(self, stage: str, plans: Sequence[Plan]) -> Sequence[Tally]:
        """The total tally of each plan. They all have the same number of replicates."""
        with reporter(self.progress, stage) as report:
            return self._run(stage, plans, report)

    def _run(
        self, stage: str, plans: Sequence[Plan], report: Callable[[int, int], None]
    ) -> Sequence[Tally]:
        state, chunks = self.state, len(plans[0].starts)
        done = state.stages.get(stage, Stage()).chunks
        total = len(plans) * plans[0].replicates

        def replicates_before(step: int) -> int:
            return step // chunks * plans[0].replicates + plans[0].starts[step % chunks]

        report(replicates_before(done), total)
        steps = range(done, len(plans) * chunks)
        if not steps:
            return state.stages[stage].tallies
        state.save(force=True)
        if self.executor is None or isinstance(self.executor, ThreadPoolExecutor):
            plans[0].prepare()
        jobs = (partial(plans[s // chunks].tally, state.seed, s % chunks) for s in steps)
        try:
            with closing(in_order(jobs, self.workers, self.executor)) as results:
                for step, tally in zip(steps, results, strict=True):
                    state.add(stage, step // chunks, tally)
                    state.save()
                    report(replicates_before(step + 1), total)
        finally:
            state.save(force=True)
        return state.stages[stage].tallies


def in_order(
    jobs: Iterable[Callable[[], _Result]], workers: int | None = None, executor: Any = None
) -> Generator[_Result, None, None]:
    """The jobs' results in order, with only a few in flight so that memory stays flat."""
    with ExitStack() as stack:
        if executor is None:
            workers = workers or jit.available_cores()
            executor = stack.enter_context(ThreadPoolExecutor(workers))
        submit = executor.submit
        if hasattr(executor, "nthreads"):
            workers = workers or sum(executor.nthreads().values())
            submit = partial(submit, pure=False)
        workers = workers or getattr(executor, "_max_workers", 0) or jit.available_cores()
        waiting = iter(jobs)
        flying = deque(submit(_call, job) for job in itertools.islice(waiting, 4 * workers))
        try:
            while flying:
                result = flying[0].result()
                flying.popleft()
                flying.extend(submit(_call, job) for job in itertools.islice(waiting, 1))
                yield result
        finally:
            for future in flying:
                future.cancel()


def _call(job: Callable[[], _Result]) -> _Result:
    return job()


def _as_seed(rng: Seed) -> int | None:
    if rng is None:
        return None
    generator = check.as_generator(rng)
    return int(rng) if isinstance(rng, numbers.Integral) else int(generator.integers(2**53))
