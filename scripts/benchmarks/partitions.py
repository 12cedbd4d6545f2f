"""Unconstrained partitions, their counts, and the command."""

import statistics
import sys
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from measuring import SEEDS, Bench, Row, printed_numbers, process_time, resident_sizes, seconds, shown

import exactsample as xs

SYMPY_COUNT = """
import time
from sympy.functions.combinatorial.numbers import partition
start = time.perf_counter(); partition(10**10); print(time.perf_counter() - start)
"""
OWN_COUNT = """
import time, exactsample as xs
start = time.perf_counter(); xs.count.partition(10**10); print(time.perf_counter() - start)
"""
SAGE_SAMPLE = """
import time, passagemath_combinat
from sage.combinat.partition import Partitions
draw = Partitions({n}).random_element
draw()
start = time.perf_counter()
for _ in range({count}): draw()
print((time.perf_counter() - start) / {count})
"""


def draw_times(*cases: tuple[int, int], size: int | None = None) -> list[float]:
    """Seconds a sample for each (n, threads): the median over the seeds, each timed as the best of three.

    The cases take turns, so that a change in the machine's speed affects them alike.
    """
    best = np.full((len(cases), len(SEEDS)), np.inf)
    for _, (column, seed), (row, (n, threads)) in product(range(3), enumerate(SEEDS), enumerate(cases)):
        elapsed = seconds(partial(xs.partition, n, rng=seed, threads=threads, size=size))
        best[row, column] = min(best[row, column], elapsed)
    return (np.median(best, axis=1) / (size or 1)).tolist()


def large_partitions(y: float) -> Iterator[Row]:
    one, two = draw_times((2**50, 1), (2**50, 2))
    yield Row("partition(2**50), one thread", shown(one), one / y, "Y", 2)
    yield Row("the same, two threads", shown(two), one / two, "times faster", 1.5, at_least=True)
    powers = range(40, 57, 4)
    times = draw_times(*((2**power, 1) for power in powers))
    per_root = [each / 2 ** (power / 2) for power, each in zip(powers, times, strict=True)]
    listed = ", ".join(f"{1e9 * each:.1f}" for each in per_root)
    spread = max(per_root) / min(per_root)
    yield Row("time/sqrt(n) at 2^40, 2^44, .., 2^56", f"{listed} ns", spread, "most/least", 1.5)


def peak_memory() -> Iterator[Row]:
    _, peak = resident_sizes("xs.partition(2**50, rng=1, threads=1)")
    arrays = 16 * len(xs.partition(2**50, rng=1).sizes)
    measured = f"{peak / 1e6:.0f} MB, arrays {arrays / 1e6:.0f} MB"
    yield Row("partition(2**50), peak memory", measured, peak / 1e6, "MB", round(1.3 * arrays / 1e6 + 150))


def batches(y: float, sage: str | None) -> Iterator[Row]:
    [each] = draw_times((10**6, 1), size=200)
    yield Row("partition(10**6), in a batch", shown(each), each / y, "Y", 0.03)
    for power, sage_count in ((3, 300), (4, 20)):
        [each] = draw_times((10**power, 1), size=1000)
        peer = sage and printed_numbers(SAGE_SAMPLE.format(n=10**power, count=sage_count), sage)[0]
        measured = f"{shown(each)}, Sage {shown(peer)}" if peer else shown(each)
        job = f"partition(10**{power}), in a batch"
        yield Row(job, measured, peer / each if peer else None, "times faster", 100, at_least=True)


def counts(y: float) -> Iterator[Row]:
    each = statistics.median(seconds(partial(xs.partition_number_bounds, 2**50 + k, 64)) for k in range(101))
    yield Row("partition_number_bounds(2**50, 64)", shown(each), each / y, "Y", 0.003)
    own, peer = (statistics.median(printed_numbers(p)[0] for _ in range(3)) for p in (OWN_COUNT, SYMPY_COUNT))
    measured = f"{shown(own)}, sympy {shown(peer)}"
    yield Row("count.partition(10**10)", measured, peer / own, "times faster", 3, at_least=True)


def command() -> Iterator[Row]:
    program = str(Path(sys.executable).with_name("exactsample"))
    own = process_time(program, "partition", "100")
    bare = process_time(sys.executable, "-c", "import numpy")
    yield Row(
        "exactsample partition 100", f"{shown(own)}, import numpy {shown(bare)}", own / bare, "times", 3
    )
    own = process_time(program, "lemmas", runs=3)
    yield Row("exactsample lemmas", shown(own), own, "s", 20)


def rows(bench: Bench) -> Iterator[Row]:
    yield from large_partitions(bench.y)
    yield from peak_memory()
    yield from batches(bench.y, bench.peers)
    yield from counts(bench.y)
    yield from command()
