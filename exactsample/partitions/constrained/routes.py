"""The ways to draw from a class of partitions. Each is exact, and knows roughly what it costs."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from itertools import accumulate, islice
from math import isqrt
from typing import NamedTuple

from exactsample.auditing.observation import note_route
from exactsample.errors import EmptyClassError, LimitError
from exactsample.partitions.classes.bijections import Expansion, Lift
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.constrained.small_and_large import Halves
from exactsample.partitions.counting.boxes import BoxTable, box_cost, is_by_halving, ways_by_parts
from exactsample.partitions.counting.size_by_size import ClassTable, table_cost
from exactsample.partitions.numbers import TABLE_LIMIT
from exactsample.partitions.partition import MAX_N, Partition
from exactsample.partitions.self_similar.distinct_and_odd import sample_strict
from exactsample.partitions.self_similar.levels import sample_self_similar
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.commitment import committed
from exactsample.runtime.memory import require_memory
from exactsample.runtime.workers import Workers
from exactsample.text import brief, byte_size

_SMALL_TABLES = 10**8

DrawOne = Callable[[Chooser, Workers], Partition]
DrawMany = Callable[[Iterable[Chooser], Workers], list[Partition]]  # a sample for each chooser


class Route(NamedTuple):
    cost: int  # of the first draw
    prepare: Callable[[], DrawMany]  # builds the tables, or raises an error. It reads no bits


def one_by_one(draw: DrawOne) -> DrawMany:
    """The first draw may refuse the job before it reads a bit. What is free later depends on the samples."""

    def draw_many(choosers: Iterable[Chooser], workers: Workers) -> list[Partition]:
        rest = iter(choosers)
        first = [draw(chooser, workers) for chooser in islice(rest, 1)]
        with committed():
            return first + [draw(chooser, workers) for chooser in rest]

    return draw_many


def ready(cost: int, draw: DrawOne) -> Route:
    """A route that needs no preparation."""
    return Route(cost, lambda: one_by_one(draw))


def kept_if_small(route: Route) -> Route:
    """The route, which prepares only once if its tables take little memory."""
    return Route(route.cost, cache(route.prepare)) if route.cost <= _SMALL_TABLES else route


def named(stage: str, route: Route) -> Route:
    """The route, which tells an audit its name whenever it draws."""

    def noted(draw: DrawMany, choosers: Iterable[Chooser], workers: Workers) -> list[Partition]:
        note_route(stage)
        return draw(choosers, workers)

    return Route(route.cost, lambda: partial(noted, route.prepare()))


def by_bijection(route: Route, lift: Lift, stage: str = "a bijection from a simpler class") -> Route:
    """The route followed by a bijection."""

    def lifted(draw: DrawMany, choosers: Iterable[Chooser], workers: Workers) -> list[Partition]:
        if isinstance(lift, Expansion):
            lift.require_room()
        drawn = draw(choosers, workers)
        with committed():
            return list(map(lift, drawn))

    return named(stage, Route(route.cost, lambda: partial(lifted, route.prepare())))


def bytes_needed(n: int) -> int:
    """Without constraints there are about sqrt(6n)/pi sizes, at 16 bytes each, and bitmaps add a tenth."""
    return 14 * isqrt(n) + 500


def require_room(n: int, copies: int = 1) -> None:
    job, needed = f"a partition of {brief(n)}", copies * bytes_needed(n)
    way_out = "lower n, as memory grows with its square root"
    way_out += ", or stream it: partition_stream(n), or the command with -o FILE.parquet" * (copies == 1)
    if n > MAX_N:
        need = f"{job} needs about {byte_size(needed)} of memory"
        raise LimitError(f"{need}, and n must be below 2^63; {way_out}")
    require_memory(needed, job, way_out)


def by_recursion(wanted: Constraints, table_limit: int = TABLE_LIMIT) -> Route:
    """For a classical class: the self-similar sampler, and a bijection if there is a constraint."""
    n, distinct, odd = wanted.n, wanted.distinct, wanted.sizes.step == 2

    def draw(chooser: Chooser, workers: Workers) -> Partition:
        unconstrained = partial(sample_self_similar, chooser, table_limit=table_limit, workers=workers)
        if wanted.is_plain:
            return unconstrained(n)
        with committed():
            return sample_strict(chooser, n, distinct, odd, unconstrained)

    def prepare() -> DrawMany:
        require_room(n, 1 if wanted.is_plain else 5)
        return one_by_one(draw)

    route = Route(10**6 + isqrt(n) * (5 if wanted.is_plain else 100), prepare)  # which names its own stages
    return route if wanted.is_plain else named("a bijection from unconstrained partitions", route)


def by_table(wanted: Constraints) -> Route:
    """For any class: a uniform rank, and the partition that has it."""
    n = wanted.n

    def prepare() -> DrawMany:
        table = ClassTable.of(wanted)
        if not (total := table.ways(n)):
            raise EmptyClassError
        return lambda choosers, _: table.unrank([(n, chooser.below(total)) for chooser in choosers])

    cost = 2 * table_cost(n, wanted.sizes, wanted.distinct, wanted.fewest, wanted.most)
    return named("a uniform rank in a table of counts for these constraints", Route(cost, prepare))


def by_box(n: int, rows: int, width: int) -> Route:
    """As `by_table`, for the partitions in a box."""

    def prepare() -> DrawMany:
        table = BoxTable(n, rows, width)
        return one_by_one(lambda chooser, _: table.unrank(chooser.below(table.total)))

    cost = box_cost(n, rows, width)
    return named("a uniform rank among the partitions that fit in a box", Route(cost, prepare))


def by_halves(halves: Halves, small_count: int) -> Route:
    takers = {0: "", 1: " in which the smallest size takes what is left"}
    stage = "rejection" + takers.get(small_count, " in which a table of the small sizes takes what is left")
    return named(stage, ready(halves.cost, lambda chooser, _: halves.draw(chooser)))


class PartsFirst:
    """For sizes in progression: the number of parts from its exact counts, and then a route for it."""

    def __init__(self, wanted: Constraints, route_to: Callable[[Constraints], Route]) -> None:
        self._wanted, self._route_to = wanted, route_to

    @cached_property
    def _ends(self) -> list[int]:
        """This is where the job may be refused, since the route depends on the number that is drawn."""
        ways = ways_by_parts(self._wanted)
        if is_by_halving(self._wanted):  # otherwise those counts took a table as large as a route's
            self._route(ways.index(max(ways))).prepare()
        return list(accumulate(ways))

    def _route(self, index: int) -> Route:
        return self._route_to(with_parts(self._wanted, self._wanted.counts[index]))

    def draw(self, chooser: Chooser, workers: Workers) -> Partition:
        index = chooser.weighted(self._ends)
        with committed():
            return self._route(index).prepare()([chooser], workers)[0]


def with_parts(wanted: Constraints, parts: int) -> Constraints:
    return Constraints.of(wanted.n, wanted.sizes, wanted.distinct, parts, parts)
