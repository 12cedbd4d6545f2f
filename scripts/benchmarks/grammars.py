"""Weighted grammars. Each job includes reading the grammar and building its tables."""

from collections.abc import Iterator

from measuring import Bench, Row, cold_time, resident_sizes, shown

import exactsample as xs

MOTZKIN = "S -> 'a' S 'b' S | 'c' S |", {"c": 2}
SKEWED = "S -> 'a'* 'b'*", {"b": 1000}


def draw(grammar: tuple[str, dict[str, int]], n: int, size: int, rng: int) -> object:
    return xs.Grammar.parse(*grammar).sample(n, size=size, distinct=True, rng=rng)


def rows(bench: Bench) -> Iterator[Row]:
    for job, arguments, target in (
        ("1000 distinct Motzkin words of length 1000", (MOTZKIN, 1000, 1000), 8),
        ("all 201 words of a*b* at length 200", (SKEWED, 200, 201), 2),
        ("one Motzkin word of length 10^4", (MOTZKIN, 10**4, 1), 12),
    ):
        own = cold_time(draw, *arguments)
        yield Row(job, shown(own), own / bench.p, "P", target)
    _, peak = resident_sizes(f"xs.Grammar.parse(*{MOTZKIN!r}).sample(10**4, rng=1)")
    yield Row("its peak memory", f"{peak / 1e6:.0f} MB", peak / 1e6, "MB", 1000)
