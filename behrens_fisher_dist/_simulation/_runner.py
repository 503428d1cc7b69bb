"""Running chunks on threads, an executor or a Dask cluster, and adding them up in order."""

import itertools
import numbers
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any, TypeAlias, TypeVar

from .._core import Progress, Seed, check, files, jit, listing, reporter
from ._checkpoint import Checkpoint, Stage
from ._tally import Plan, Tally

_Result = TypeVar("_Result")


Run: TypeAlias = Callable[[Sequence[Plan]], Sequence[Tally]]


class _Unfinished(Exception):
    """An outdated checkpoint does not hold all the work."""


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

    def finish(self, work: Callable[[], _Result]) -> _Result:
        """Do the work, and never add new counts to those of a method that was corrected since."""
        state = self.state
        if not state.outdated:
            return work()
        cause = (
            f"the checkpoint {state.path} has counts from another release's "
            f"{listing(state.outdated)} region"
        )
        try:
            result = work()
        except _Unfinished:
            advice = "they cannot be mixed with this one's, so the run starts again from its seed"
            warnings.warn(f"{cause}; {advice}", stacklevel=3)
            state.restart()
            return work()
        advice = "they are given as stored, and a new checkpoint would give this release's"
        warnings.warn(f"{cause}; {advice}", stacklevel=3)
        return result

    @contextmanager
    def stage(self, name: str) -> Iterator[Run]:
        """A function that gives the total tally of each of some plans.

        It may be called again with more. All plans of a stage have the same number of replicates.
        """
        plans: list[Plan] = []
        with reporter(self.progress, name) as report:

            def run(more: Sequence[Plan]) -> Sequence[Tally]:
                plans.extend(more)
                self._catch_up(name, plans, report)
                return self.state.stages[name].tallies[len(plans) - len(more) : len(plans)]

            yield run

    def _catch_up(
        self, stage: str, plans: Sequence[Plan], report: Callable[[int, int], None]
    ) -> None:
        state, starts, replicates = self.state, plans[0].starts, plans[0].replicates
        chunks, total = len(starts), len(plans) * replicates
        steps = range(state.stages.get(stage, Stage()).chunks, len(plans) * chunks)
        if not steps:
            report(total, total)
            return
        if state.outdated:
            raise _Unfinished
        first = steps[0] // chunks
        ready = [plan.ready(self.progress) for plan in plans[first:]]

        def replicates_before(step: int) -> int:
            return step // chunks * replicates + starts[step % chunks]

        report(replicates_before(steps[0]), total)
        state.save(force=True)
        if self.executor is None or isinstance(self.executor, ThreadPoolExecutor):
            ready[0].prepare()
        jobs = (partial(ready[s // chunks - first].tally, state.seed, s % chunks) for s in steps)
        try:
            with closing(in_order(jobs, self.workers, self.executor)) as results:
                for step, tally in zip(steps, results, strict=True):
                    state.add(stage, step // chunks, tally)
                    state.save()
                    report(replicates_before(step + 1), total)
        finally:
            state.save(force=True)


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
