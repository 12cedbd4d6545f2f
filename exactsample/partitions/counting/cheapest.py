"""The number of partitions in a class, by whichever exact means is cheapest."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from exactsample.partitions import numbers
from exactsample.partitions.classes.bijections import reduced
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.emptiness import misses_the_sum
from exactsample.partitions.counting.boxes import by_parts_cost, ways_by_parts
from exactsample.partitions.counting.few_sizes import halving_cost, ways_by_halving
from exactsample.partitions.counting.size_by_size import ClassTable, table_cost
from exactsample.partitions.self_similar.distinct_and_odd import count_strict, strict_count_cost
from exactsample.runtime.effort import require_time

_SLOW = 10**9


class _Means(NamedTuple):
    cost: int
    run: Callable[[], int]


def count_class(wanted: Constraints) -> int:
    if wanted.is_classical and wanted.is_plain:
        return numbers.count_partitions(wanted.n)  # it has limits of its own
    means = _cheapest(wanted)
    if means.cost > _SLOW and misses_the_sum(wanted):
        return 0
    require_time(means.cost, "this count", "lower n")
    return means.run()


def _cheapest(wanted: Constraints) -> _Means:
    if not wanted.counts:
        return _Means(0, lambda: 0)
    if simpler := reduced(wanted):
        return _cheapest(simpler[0])
    return min(_all_means(wanted), key=lambda means: means.cost)


def _all_means(wanted: Constraints) -> Iterator[_Means]:
    n, sizes, distinct = wanted.n, wanted.sizes, wanted.distinct
    if wanted.is_classical and wanted.is_plain:
        yield _Means(numbers.partitions_cost(n), lambda: numbers.count_partitions(n))
    elif wanted.is_classical:
        yield _Means(strict_count_cost(n), lambda: count_strict(n, distinct and sizes.step == 2))
    if wanted.is_open and sizes.step == 1 < sizes.first and not distinct and not wanted.limits_parts:
        cost = numbers.no_small_parts_cost(n, sizes.first)
        yield _Means(cost, lambda: numbers.count_no_small_parts(n, sizes.first))
    cost = table_cost(n, sizes, distinct, wanted.fewest, wanted.most)
    yield _Means(cost, lambda: ClassTable.of(wanted).ways(n))
    if not sizes.listed:
        yield _Means(by_parts_cost(wanted), lambda: sum(ways_by_parts(wanted)))
    if not distinct and not wanted.limits_parts:
        cost = halving_cost(n, sizes.count, sizes.total(sizes.count))
        yield _Means(cost, lambda: ways_by_halving(n, sizes))
    if wanted.fewest:
        every = _cheapest(Constraints.of(n, sizes, distinct, most=wanted.most))
        few = _cheapest(Constraints.of(n, sizes, distinct, most=wanted.fewest - 1))
        yield _Means(every.cost + few.cost, lambda: every.run() - few.run())
