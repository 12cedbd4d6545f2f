"""Timing, and the rows of the report."""

import gc
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import _lru_cache_wrapper, partial
from typing import NamedTuple

SEEDS = range(1, 6)

# The job runs in a grandchild, as a process's peak starts from the size of its parent.
RESIDENT_SIZES = """
import os, resource, sys
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
import exactsample as xs
def show():
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
show(); {job}; show()
"""


class Bench(NamedTuple):
    """The yardsticks in seconds, and the interpreter that has the peers."""

    y: float
    p: float
    peers: str | None


class Row(NamedTuple):
    job: str
    measured: str
    figure: float | None  # None if the peer is not there to compare with
    unit: str
    target: float | None
    at_least: bool = False

    def cells(self) -> tuple[str, ...]:
        if self.target is None:
            return self.job, self.measured, f"{self.figure:.3g} {self.unit}" if self.figure else "", "", ""
        target = f"{'>=' if self.at_least else '<='} {self.target:g} {self.unit}"
        if self.figure is None:
            return self.job, self.measured, "", target, "not compared"
        met = self.figure >= self.target if self.at_least else self.figure <= self.target
        return self.job, self.measured, f"{self.figure:.3g} {self.unit}", target, "met" if met else "MISSED"


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    result = job()
    elapsed = time.perf_counter() - start
    del result  # freeing it is not part of the job
    return elapsed


def shown(duration: float) -> str:
    scale, unit = (1, "s") if duration >= 1 else (1e3, "ms") if duration >= 1e-3 else (1e6, "us")
    return f"{duration * scale:.3g} {unit}"


def printed_numbers(program: str, python: str = sys.executable) -> list[float]:
    return [float(word) for word in subprocess.check_output([python, "-P", "-c", program]).split()]


def process_time(*command: str, runs: int = 11) -> float:
    run = partial(subprocess.run, command, capture_output=True, check=True)
    return statistics.median(seconds(run) for _ in range(runs))


def resident_sizes(job: str) -> list[float]:
    """The peak bytes of a new process before a job, and after it."""
    return printed_numbers(RESIDENT_SIZES.format(job=job))


def cold_time(sampler: Callable[..., object], *arguments: object, runs: int = 3, **keywords: object) -> float:
    """The median over the seeds of the best of some runs, each with no table left from an earlier one."""
    caches = [
        each
        for each in gc.get_objects()
        if isinstance(each, _lru_cache_wrapper)
        and each.__module__.startswith("exactsample")
        and each.cache_parameters()["maxsize"]  # the others hold compiled formulas, whatever the arguments
    ]

    def once(seed: int) -> float:
        for cache in caches:
            cache.cache_clear()
        return seconds(partial(sampler, *arguments, **keywords, rng=seed))

    return statistics.median(min(once(seed) for _ in range(runs)) for seed in SEEDS)
