"""Routes that tell an audit their names."""

from collections.abc import Iterable

from exactsample.auditing.routes import note_route
from exactsample.partitions import routes
from exactsample.partitions.constraints import Constraints
from exactsample.partitions.halves import Halves
from exactsample.partitions.partition import Partition
from exactsample.partitions.reductions import Lift
from exactsample.partitions.routes import DrawMany, Route
from exactsample.partitions.table import TABLE_LIMIT
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.workers import Workers


def named(stage: str, route: Route) -> Route:
    """The route, which tells an audit its name whenever it draws."""

    def prepare() -> DrawMany:
        draw = route.prepare()

        def noted(choosers: Iterable[Chooser], workers: Workers) -> list[Partition]:
            note_route(stage)
            return draw(choosers, workers)

        return noted

    return Route(route.cost, prepare)


def by_bijection(route: Route, lift: Lift) -> Route:
    return named("a bijection from a simpler class", routes.lifted(route, lift))


def by_recursion(wanted: Constraints, table_limit: int = TABLE_LIMIT) -> Route:
    route = routes.by_recursion(wanted, table_limit)  # which names its own stages
    return route if wanted.is_plain else named("a bijection from unconstrained partitions", route)


def by_table(wanted: Constraints) -> Route:
    return named("a uniform rank in a table of counts for these constraints", routes.by_table(wanted))


def by_box(n: int, rows: int, width: int) -> Route:
    return named("a uniform rank among the partitions that fit in a box", routes.by_box(n, rows, width))


def by_halves(halves: Halves, small_count: int) -> Route:
    takers = {0: "", 1: " in which the smallest size takes what is left"}
    stage = "rejection" + takers.get(small_count, " in which a table of the small sizes takes what is left")
    return named(stage, routes.ready(halves.cost, lambda chooser, _: halves.draw(chooser)))
