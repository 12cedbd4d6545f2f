"""Finds the cheapest route to a class of partitions. The choice bears on speed alone.

Some routes are sure to finish in about their estimated time. The others are rejections whose rate depends on
the class in ways that are hard to foresee. One of those is taken only after it has succeeded in a pilot run
on a fixed stream of bits, which also shows that the class is not empty.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice
from math import isqrt
from operator import attrgetter
from typing import NamedTuple

from exactsample.errors import EmptyClassError, LimitError
from exactsample.partitions.classes.bijections import reduced
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.emptiness import misses_the_sum
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.constrained import routes
from exactsample.partitions.constrained.few_parts import few_parts_cost, sample_few_parts
from exactsample.partitions.constrained.routes import Route
from exactsample.partitions.constrained.small_and_large import Halves, LargePart
from exactsample.partitions.counting.boxes import by_parts_cost, is_by_halving
from exactsample.partitions.partition import Partition
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.sources import chooser_of
from exactsample.runtime.effort import MAX_COST
from exactsample.runtime.workers import Workers

_CHEAP = 3 * 10**6  # looking further than a route of this cost would take longer than it does
_PILOT_COST = 10**9  # a pilot run may take this long, or else
_PILOT_DRAWS = 20  # as long as so many draws should


class _Rejection(NamedTuple):
    """Trials that are uniform on the class when they succeed."""

    trial_cost: int
    hoped_trials: int
    prepare: Callable[[], Callable[[Chooser, Workers], Partition | None]]


def cheapest(wanted: Constraints, budget: int = MAX_COST) -> Route:
    """Nothing that costs more than `budget` is tried out. It may find the class empty, as may preparing."""
    if simpler := reduced(wanted):
        return routes.by_bijection(cheapest(simpler[0], budget), simpler[1])
    if wanted.is_classical:
        return routes.by_recursion(wanted)
    best = routes.by_table(wanted)
    others = _sure_routes(wanted, budget)
    while best.cost > _CHEAP and (other := next(others, None)):
        best = min(best, other, key=attrgetter("cost"))
    if best.cost > _PILOT_COST and misses_the_sum(wanted):
        raise EmptyClassError
    if best.cost > _CHEAP:
        allowance = min(budget, best.cost // 8)
        rejections = _rejections(wanted, allowance)
        for rejection in sorted(rejections, key=lambda each: each.trial_cost * each.hoped_trials):
            if route := _piloted(rejection, allowance):
                return routes.named("rejection until every constraint is met", route)
    return best


@lru_cache(maxsize=32)
def _planned(wanted: Constraints) -> Route:
    return routes.kept_if_small(cheapest(wanted))


def _sure_routes(wanted: Constraints, budget: int) -> Iterator[Route]:
    n, sizes, most = wanted.n, wanted.sizes, wanted.most
    if wanted.is_plain and not wanted.limits_parts:
        cost = few_parts_cost(n, sizes.count)
        route = routes.ready(cost, lambda chooser, _: sample_few_parts(chooser, n, sizes.count))
        yield routes.by_bijection(route, Partition.conjugate, "rejection from compositions with few parts")
    if sizes.first == 1 and not wanted.distinct and not wanted.limits_parts:  # parts 1 fill any rest
        yield routes.by_halves(Halves(wanted, 1), 1)
    if wanted.is_plain and not wanted.fewest:
        if most is not None:
            yield routes.by_box(n, most, sizes.largest)
        return
    if wanted.is_plain and wanted.is_open:
        large = LargePart(n, wanted.fewest, most or n)
        route = routes.ready(large.cost, lambda chooser, _: large.draw(chooser))
        yield routes.by_bijection(route, Partition.conjugate, "rejection that proposes the longest column")
    if not sizes.listed and (cost := 3 * by_parts_cost(wanted)) <= budget:
        # After counts from a table, a table for the number drawn costs no more. Otherwise each is planned.
        if is_by_halving(wanted):
            cost += max(cheapest(routes.with_parts(wanted, parts), budget).cost for parts in wanted.counts)
        route = routes.ready(cost, routes.PartsFirst(wanted, _planned).draw)
        yield routes.named("the number of parts first", route)


def _rejections(wanted: Constraints, budget: int) -> Iterator[_Rejection]:
    for wider in dict.fromkeys(_wider_classes(wanted)):
        if wider != wanted and 4 * _breadth(wanted) >= _breadth(wider):
            route = cheapest(wider, min(budget, _PILOT_COST) // 4)
            yield _Rejection(route.cost, 1, partial(_filtered, route, wanted))
    if not wanted.limits_parts and (wanted.distinct or wanted.sizes.first > 1):
        halves = Halves(wanted, _small_count(wanted))
        if halves.table_cost <= budget:
            yield _proposals(halves)


def _proposals(halves: Halves) -> _Rejection:
    trial_cost = halves.proposal.cost
    return _Rejection(trial_cost, halves.proposals, lambda: lambda chooser, _: halves.attempt(chooser))


def require_success(halves: Halves) -> None:
    """Refuse proposals that the arithmetic of the sizes keeps from being accepted."""
    if not _piloted(_proposals(halves), MAX_COST):
        raise LimitError(
            "this method would almost never accept a proposal with these sizes; use method 'auto'"
        )


def _breadth(wanted: Constraints) -> int:
    """About how many distinct sizes a member can have. A class with far more would seldom hit this one."""
    return min(wanted.sizes.count, wanted.counts.stop, isqrt(wanted.n))


def _wider_classes(wanted: Constraints) -> Iterator[Constraints]:
    n, sizes, distinct = wanted.n, wanted.sizes, wanted.distinct
    are_odd = not sizes.listed and sizes.first % 2 == 1 and sizes.step % 2 == 0
    yield Constraints.of(n, Sizes.between(1, n, 1 + are_odd), distinct)
    yield Constraints.of(n, sizes, distinct)
    yield Constraints.of(n, sizes, distinct, 0, wanted.most)
    if distinct and wanted.most is not None:
        yield Constraints.of(n, sizes, False, wanted.fewest, wanted.most)
    if not sizes.listed and wanted.limits_parts:
        unbounded = Sizes.between(sizes.first, n, sizes.step)
        yield Constraints.of(n, unbounded, distinct, wanted.fewest, wanted.most)


def _filtered(route: Route, wanted: Constraints) -> Callable[[Chooser, Workers], Partition | None]:
    draw = route.prepare()
    return lambda chooser, workers: next(filter(wanted.holds, draw([chooser], workers)), None)


def _small_count(wanted: Constraints) -> int:
    """One distinct size can take up little of a rest, so there are as many as have a small table."""
    sizes = wanted.sizes
    return 1 + min(sizes.most_within(30_000), sizes.count // 2) if wanted.distinct else 1


def _piloted(rejection: _Rejection, budget: int) -> Route | None:
    trial_cost, hoped_trials, prepare = rejection
    if trial_cost * hoped_trials > budget:
        return None
    trials = min(budget, max(_PILOT_COST, _PILOT_DRAWS * trial_cost * hoped_trials)) // trial_cost
    trial = prepare()
    with Workers(threads=1) as workers:
        pilot = iter(partial(trial, chooser_of(0), workers), ...)
        used = next((done for done, each in enumerate(islice(pilot, trials), 1) if each is not None), None)
    if used is None:
        return None
    cost = used * trial_cost
    return routes.ready(cost, lambda chooser, workers: chooser.until(partial(trial, chooser, workers)))
