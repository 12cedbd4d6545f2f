"""Runs short tasks on several threads, so that Ctrl-C is heard between them."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

from exactsample import arguments
from exactsample.runtime.progress import ProgressBar

Task = TypeVar("Task")
Result = TypeVar("Result")


class Workers:
    """The threads and the progress bar of one call. Neither exists before it is needed."""

    def __init__(self, threads: int | None = 1, progress: bool = False) -> None:
        self._threads = None if threads is None else arguments.integer(threads, "threads", 1)
        self._pool: ThreadPoolExecutor | None = None
        self.bar = ProgressBar(progress)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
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
            if not in_turn and (threads := self._threads or _usable_cores()) > 1:
                self._pool = self._pool or ThreadPoolExecutor(threads - 1, "exactsample")
                helpers = [self._pool.submit(work, report=False) for _ in range(min(threads, len(tasks)) - 1)]
            work(report=True)
        finally:  # an interrupt may come while the helpers are being started
            waiting.clear()
        for helper in helpers:
            helper.result()
        return [results[number] for number in range(len(tasks))]


def _next_or_none(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
