"""Chooses how to draw variables given their sum."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts
from exactsample.runtime.effort import require_time
from exactsample.sums.decomposition import BernoulliBase, GeometricBase
from exactsample.sums.second_half import SecondHalf
from exactsample.sums.table import SumTable, table_cost
from exactsample.sums.tilt import Tilt
from exactsample.sums.variables import Variables

Scheme = BernoulliBase | GeometricBase | SecondHalf

_SCHEMES: dict[str, tuple[type[Scheme], ...]] = {
    "auto": (BernoulliBase, GeometricBase, SecondHalf),
    "decomposition": (BernoulliBase, GeometricBase),
    "deterministic": (SecondHalf,),
}
METHODS = (*_SCHEMES, "table")
_SMALL_TABLE = 3 * 10**6  # costs less than tuning the others would


def sum_sampler(variables: Variables, total: int, method: str = "auto") -> Callable[[Chooser], Counts]:
    """Draws the variables given that they make a total, which must be possible and at most 2^48."""
    if not total or variables.length == 1:
        return lambda _: np.full(variables.length, total, np.int64)
    if (most := variables.most) is not None and 2 * total > most:
        draw = sum_sampler(variables.failures(), most - total, method)
        return lambda chooser: variables.trials - draw(chooser)
    job = f"a draw by method {method!r}"
    way_out = "lower the total" if method == "auto" else "use method 'auto'"
    if method == "table" or (method == "auto" and table_cost(variables, total) <= _SMALL_TABLE):
        require_time(table_cost(variables, total), job, way_out)
        return SumTable(variables, total).draw
    tilt = Tilt(variables, total)
    best = min((scheme(variables, tilt, total) for scheme in _SCHEMES[method]), key=attrgetter("cost"))
    require_time(best.cost, job, way_out)
    return best.draw
