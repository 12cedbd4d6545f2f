"""Constrained, plane and set partitions."""

from collections.abc import Iterator

from measuring import Bench, Row, cold_time, shown

import exactsample as xs

# The sampler, n as a base and an exponent, the keywords, and the target in P.
JOBS = [
    (xs.partition, 10, 4, {"parts": 300}, 0.02),
    (xs.partition, 10, 8, {"parts": 10**4}, 2),
    (xs.partition, 10, 8, {"max_part": 10**4}, 2),
    (xs.partition, 10, 30, {"parts": 10}, 0.05),
    (xs.partition, 10, 4, {"max_parts": 150, "max_part": 150}, 2),
    (xs.partition, 2, 40, {"distinct": True}, 2),
    (xs.partition, 2, 40, {"odd": True}, 2),
    (xs.partition, 2, 40, {"distinct": True, "odd": True}, 2),
    (xs.plane_partition, 10, 6, {}, 5),
    (xs.set_partition, 10, 7, {}, 3),
]


def rows(bench: Bench) -> Iterator[Row]:
    for sampler, base, exponent, keywords, target in JOBS:
        own = cold_time(sampler, base**exponent, **keywords, threads=1)
        written = "".join(f", {name}={value}" for name, value in keywords.items())
        yield Row(f"{sampler.__name__}({base}**{exponent}{written})", shown(own), own / bench.p, "P", target)
