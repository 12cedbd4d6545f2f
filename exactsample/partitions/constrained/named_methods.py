"""The route of each `method` of `partition`."""

from collections.abc import Callable
from functools import lru_cache
from math import isqrt

from exactsample.errors import ArgumentValueError, EmptyClassError
from exactsample.partitions.classes.bijections import reduced
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.constrained import planner, routes
from exactsample.partitions.constrained.nijenhuis_wilf import NijenhuisWilf, nijenhuis_wilf_cost
from exactsample.partitions.constrained.routes import DrawMany, Route
from exactsample.partitions.constrained.small_and_large import Halves
from exactsample.partitions.numbers import TABLE_LIMIT
from exactsample.partitions.partition import Partition
from exactsample.partitions.self_similar.odd_sizes import sample_self_similar_odd
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.effort import MAX_COST, require_time

_COUNT_KEYWORDS = ("parts", "min_parts", "max_parts")
_SIZE_KEYWORDS = ("min_part", "max_part", "allowed")
_EVERY_KEYWORD = (*_COUNT_KEYWORDS, *_SIZE_KEYWORDS, "distinct", "odd")


def _table(wanted: Constraints) -> Route:
    if simpler := reduced(wanted):
        return routes.by_bijection(_table(simpler[0]), simpler[1])
    if wanted.is_plain and wanted.is_classical and wanted.n <= TABLE_LIMIT:
        return routes.by_recursion(wanted)  # which goes straight to its own table
    if wanted.is_plain and not wanted.fewest and wanted.most is not None:
        return routes.by_box(wanted.n, wanted.most, wanted.sizes.largest)
    return routes.by_table(wanted)


def _nijenhuis_wilf(wanted: Constraints) -> Route:
    def prepare() -> DrawMany:
        sampler = NijenhuisWilf(wanted.n)
        return routes.one_by_one(lambda chooser, _: sampler.draw(chooser))

    return routes.named("the recurrence of Nijenhuis and Wilf", Route(nijenhuis_wilf_cost(wanted.n), prepare))


def _self_similar(wanted: Constraints) -> Route:
    # The odd sizes up to 2 are the size 1 alone, which does not look like a classical class.
    return routes.by_recursion(wanted, 0) if wanted.is_classical else routes.by_table(wanted)


def _self_similar_odd(wanted: Constraints) -> Route:
    routes.require_room(wanted.n, 5)
    route = routes.ready(0, lambda chooser, workers: sample_self_similar_odd(chooser, wanted.n, workers))
    return routes.named("the self-similar recursion on odd parts", route)


def _in_halves(
    small_count: Callable[[Constraints], int], *, mixed: bool = False
) -> Callable[[Constraints], Route]:
    def route(wanted: Constraints) -> Route:
        if wanted.distinct and (simpler := reduced(wanted)) and not simpler[0].limits_parts:
            # x cannot be tuned beyond half of the sum
            return routes.by_bijection(route(simpler[0]), simpler[1])
        if wanted.sizes.listed:
            sampler_for(wanted, "auto")  # which finds out whether the class is empty
        halves = Halves(wanted, small_count(wanted))
        if (wanted.distinct or wanted.sizes.first > 1) and halves.cost <= MAX_COST:
            planner.require_success(halves)
        if not mixed:
            return routes.by_halves(halves, small_count(wanted))
        cost = halves.cost + halves.model.spread() * halves.proposal.cost
        matching = Route(cost, lambda: lambda choosers, _: _mixed(halves, list(choosers)))
        stage = "rejection for the large sizes, and then for small ones that match them"
        return routes.named(stage, matching)

    return route


def _mixed(halves: Halves, choosers: list[Chooser]) -> list[Partition]:
    """The samples share their proposals, so these are all one chooser."""
    return halves.mix_and_match(choosers[0], len(choosers)) if choosers else []


def _up_to_root(wanted: Constraints) -> int:
    return max(1, wanted.sizes.up_to(isqrt(wanted.n)))


# Each method's route, and the keywords that it cannot honour.
_METHODS: dict[str, tuple[Callable[[Constraints], Route], tuple[str, ...]]] = {
    "auto": (planner.cheapest, ()),
    "table": (_table, ()),
    "nijenhuis-wilf": (_nijenhuis_wilf, _EVERY_KEYWORD),
    "rejection": (_in_halves(lambda _: 0), _COUNT_KEYWORDS),
    "deterministic": (_in_halves(lambda _: 1), _COUNT_KEYWORDS),
    "small-large": (_in_halves(_up_to_root), _COUNT_KEYWORDS),
    "self-similar": (_self_similar, (*_COUNT_KEYWORDS, *_SIZE_KEYWORDS)),
    "self-similar-odd": (_self_similar_odd, _EVERY_KEYWORD),
    "mix-and-match": (_in_halves(_up_to_root, mixed=True), _COUNT_KEYWORDS),
}
METHODS = tuple(_METHODS)


def require_honoured(method: str, keywords: list[str]) -> None:
    if ignored := [keyword for keyword in keywords if keyword in _METHODS[method][1]]:
        raise ArgumentValueError(f"method {method!r} cannot honour {ignored[0]}; use 'auto' or 'table'")


def sampler_for(wanted: Constraints, method: str) -> DrawMany:
    """Raises EmptyClassError, without a message, if there is no such partition."""
    return _route(wanted, method).prepare()


@lru_cache(maxsize=8)
def _route(wanted: Constraints, method: str) -> Route:
    if not wanted.counts:
        raise EmptyClassError
    route = _METHODS[method][0](wanted)
    if not wanted.is_classical or method not in ("auto", "self-similar"):  # those are bounded by memory
        way_out = "lower n, or loosen a constraint" if method == "auto" else "use method 'auto'"
        require_time(route.cost, f"a draw by method {method!r}", way_out)
    return routes.kept_if_small(route)
