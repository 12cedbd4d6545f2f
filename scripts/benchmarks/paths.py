"""Paths, words and partial injections."""

from collections.abc import Iterator

from measuring import Bench, Row, cold_time, resident_sizes, shown

import exactsample as xs

STEPS = 10**7

# The n at which each has about 10^7 steps or letters.
SIZES = {
    "motzkin_path": STEPS,
    "dyck_path": STEPS // 2,
    "schroeder_path": 5_857_865,
    "fibonacci_word": 13_819_660,
}


def rows(bench: Bench) -> Iterator[Row]:
    for name, n in SIZES.items():
        own = cold_time(getattr(xs, name), n)
        yield Row(f"{name}, 10^7 steps", shown(own), own / bench.p, "P", 0.5)
        before, peak = resident_sizes(f"xs.{name}({n}, rng=1)")
        yield Row(
            "its peak memory", f"{(peak - before) / 1e6:.1f} MB", (peak - before) / STEPS, "bytes a step", 4
        )
    own = cold_time(xs.partial_injection, STEPS)
    yield Row("partial_injection(10**7)", shown(own), own / bench.p, "P", 2)
