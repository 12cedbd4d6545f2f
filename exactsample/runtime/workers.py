"""Runs short tasks on several threads or on a user's executor, so that Ctrl-C is heard between them."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import cache
from itertools import islice
from typing import Protocol, Self, TypeVar

from exactsample import arguments
from exactsample.errors import ArgumentTypeError
from exactsample.runtime import cgroups
from exactsample.runtime.progress import ProgressBar
from exactsample.text import brief

Task = TypeVar("Task")
Result = TypeVar("Result")
Item_co = TypeVar("Item_co", covariant=True)

_ASSUMED_SLOTS = 64  # of an executor that does not tell


class Tasks(Iterable[Item_co], Protocol):
    """Tasks that can be counted, though they may be too many to list."""

    def __len__(self) -> int: ...


class Workers:
    """The threads and the progress bar of one call. Neither exists before it is needed.

    With an executor, `threads` says how many tasks that can run at once, and no thread is started here.
    """

    def __init__(self, threads: int | None = 1, progress: bool = False, executor: object = None) -> None:
        self._threads = None if threads is None else arguments.integer(threads, "threads", 1)
        self._progress = arguments.flag(progress, "progress")
        self._pool: ThreadPoolExecutor | None = None
        self._process = 0  # that started the pool
        self.executor: Executor | None = None
        if executor is not None:
            self.executor, self._threads = _as_executor(executor), self._threads or _slots_of(executor)
        self.bar = ProgressBar(self._progress)

    def again(self) -> "Workers":
        """The same settings, for a later call."""
        return Workers(self._threads, self._progress, self.executor)

    @property
    def slots(self) -> int:
        """How many tasks can run at once."""
        return self._threads or _usable_cores()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None and self._process == os.getpid():
            self._pool.shutdown(cancel_futures=True)
        self.bar.close()

    def map(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], label: str, *, in_turn: bool = False
    ) -> list[Result]:
        """The result of each task, in order. With `in_turn`, each task starts after the one before ends."""
        if len(tasks) == 1:
            return [function(tasks[0])]
        waiting = deque(enumerate(tasks))
        results: dict[int, Result] = {}

        def work(*, report: bool) -> None:
            try:
                while numbered := _next_or_none(waiting):
                    results[numbered[0]] = function(numbered[1])
                    if report:
                        self.bar.update("stage", label, len(results), len(tasks))
            finally:  # an error or an interrupt in one thread stops them all
                waiting.clear()

        # The calling thread works too, and is the one that hears Ctrl-C.
        helpers = []
        try:
            if not in_turn and self.executor is None:
                count = min(self.slots, len(tasks)) - 1
                helpers = [self._own_pool().submit(work, report=False) for _ in range(count)]
            work(report=True)
        finally:  # an interrupt may come while the helpers are being started
            waiting.clear()
        for helper in helpers:
            helper.result()
        return [results[number] for number in range(len(tasks))]

    def in_order(
        self, function: Callable[[Task], Result], tasks: Tasks[Task], label: str, most_ahead: int = 2**16
    ) -> Iterator[Result]:
        """The result of each task, from the executor if there is one, and with few of them held at a time.

        The function and the tasks must be picklable. If the reader forks between two results, the child
        has none of the workers, and does the remaining tasks itself.
        """
        remaining, running = iter(tasks), deque[tuple[Task, Future[Result]]]()
        process = os.getpid()
        is_shared = len(tasks) > 1 and (self.executor is not None or self.slots > 1)
        try:
            for done in range(len(tasks)):
                if len(tasks) > 1:
                    self.bar.update("stage", label, done, len(tasks))
                if is_shared and os.getpid() == process:
                    for task in islice(remaining, min(4 * self.slots, most_ahead) - len(running)):
                        running.append((task, (self.executor or self._own_pool()).submit(function, task)))
                    yield running.popleft()[1].result()
                else:
                    yield function(running.popleft()[0] if running else next(remaining))
        finally:
            if os.getpid() == process:  # in a child, a lost thread may hold a future's lock
                for _, future in running:
                    future.cancel()

    def _own_pool(self) -> ThreadPoolExecutor:
        if self._pool is None or self._process != os.getpid():
            self._pool, self._process = ThreadPoolExecutor(self.slots, "exactsample"), os.getpid()
        return self._pool


def _as_executor(given: object) -> Executor:
    executor = given.get_executor(pure=False) if hasattr(given, "get_executor") else given  # a Dask client
    if not isinstance(executor, Executor):
        raise ArgumentTypeError(f"executor must be a concurrent.futures.Executor, not {brief(given)}")
    return executor


def _slots_of(executor: object) -> int:
    """Executors have no common way to say this. It bears on how the work is cut, and so on speed alone."""
    client = getattr(executor, "_client", executor)
    slots = sum(client.nthreads().values()) if hasattr(client, "nthreads") else 0
    return int(slots or getattr(executor, "_max_workers", 0) or _ASSUMED_SLOTS)


def _next_or_none(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _core_quota() or cores)


@cache  # reading it takes longer than a small job
def _core_quota() -> int | None:
    return min(cgroups.core_quotas(), default=None)
