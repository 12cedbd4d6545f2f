"""Conditioned sums, and the families that rest on them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import Bench, Row, cold_time, resident_sizes, shown

import exactsample as xs


def half_as_many_blocks(n: int, rng: int) -> object:
    return xs.set_partition(n, blocks=n // 2, rng=rng)


def half_as_many_cycles(n: int, rng: int) -> object:
    return xs.permutation(n, cycles=n // 2, rng=rng)


def geometric_variables(n: int, rng: int) -> object:
    return xs.conditioned_sum(xs.laws.Geometric(np.linspace(0.5, 4, n)), 3 * n, rng=rng)


def minimal_automaton(n: int, rng: int) -> object:
    return xs.automaton(n, minimal=True, rng=rng)


def bounded_composition(n: int, rng: int) -> object:
    return xs.composition(6 * n, parts=n, min_part=3, max_part=10, rng=rng)


# Each job, the power of ten at which it has a target, and that target in P.
JOBS = [
    (half_as_many_blocks, 7, 3),
    (half_as_many_cycles, 7, 3),
    (geometric_variables, 6, 3),
    (minimal_automaton, 6, 10),
    (bounded_composition, 6, 3),
]


def rows(bench: Bench) -> Iterator[Row]:
    for job, power, target in JOBS:
        times = {each: cold_time(job, 10**each, runs=3 if each <= power else 1) for each in (6, 7)}
        name = job.__name__.replace("_", " ")
        yield Row(f"{name}, n = 10^{power}", shown(times[power]), times[power] / bench.p, "P", target)
        yield Row(
            "its time, from 10^6 to 10^7",
            ", ".join(map(shown, times.values())),
            times[7] / times[6],
            "times",
            20,
        )
        call = f"sys.path.append({str(Path(__file__).parent)!r}); import sums; show(); sums.{job.__name__}"
        small, large = (np.diff(resident_sizes(f"{call}({10**each}, 1)"))[-1] for each in (6, 7))
        yield Row(
            "its memory, likewise", f"{small / 1e6:.0f} MB, {large / 1e6:.0f} MB", large / small, "times", 12
        )
    n = 10**6
    for sampler, keyword in ((xs.set_partition, "blocks"), (xs.permutation, "cycles")):
        counts = (1, 2, 10, 10**3, 10**5, 2 * 10**5, n - 10, n)
        worst, count = max((cold_time(sampler, n, **{keyword: k}), k) for k in counts)
        yield Row(
            f"{sampler.__name__}(10**6), the worst k", f"{shown(worst)} at {count}", worst / bench.p, "P", 3
        )
