"""The public `conditioned_sum`."""

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.float_bounds import Reals
from exactsample.errors import ArgumentTypeError, EmptyClassError, LimitError
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts
from exactsample.runtime.commitment import committed
from exactsample.runtime.memory import require_memory
from exactsample.sums.parameters import MAX_TOTAL, Contents, Law, contents_of
from exactsample.sums.selection import METHODS, sum_sampler
from exactsample.sums.splitting import rational_sum, split_points
from exactsample.sums.variables import NO_REALS, Variables
from exactsample.text import brief
from exactsample.values import exact_sum

_EXTREME = 2**500  # odds and geometric means beyond it, or means below its inverse, could overflow a double


@sampler
def conditioned_sum(
    laws: Law | Iterable[Law], total: int, *, method: str = "auto", batch: Batch
) -> Drawn[Counts]:
    """Independent variables with these laws, given that they add up to `total`, as an int64 array.

    Domain: one law of `exactsample.laws` or a sequence of them, and 0 <= total <= 2^48. EmptyClassError if
    the total is impossible.

    Cost: linear in the number of variables and the total, if their variances are comparable with their
    means. It is never worse than the number of variables to the power 3/2.

    Rests on Bassino and Sportiello, "Linear-time exact sampling of sum-constrained random variables", and on
    the lemmas `sums.*`. proofs/conditioned-sums.md has the argument for this code.

    >>> from exactsample.laws import Bernoulli, Geometric, Poisson
    >>> conditioned_sum([Geometric([1, 2, 3]), Bernoulli("1/3"), Poisson(2)], 20, rng=1)
    array([ 0, 15,  4,  1,  0])
    """
    total, method = arguments.integer(total, "total"), arguments.one_of(method, "method", METHODS)
    if isinstance(laws, str | Mapping | Set) or not isinstance(laws, Law | Iterable):
        raise ArgumentTypeError(f"laws must be a law or a sequence of laws, not {brief(laws)}")
    laws = [laws] if isinstance(laws, Law) else arguments.listed(laws, "laws")
    contents = [contents_of(law) for law in laws]
    count = sum(len(each.parameters) for each in contents)
    require_memory(120 * count, f"a sum of {count} variables", "use fewer")
    variables, constants, places, means = _separated(contents)
    least, spare = exact_sum(constants), variables.most
    if total < least or (spare is not None and total > least + spare):
        reach = f"at least {least}" if spare is None else f"between {least} and {least + spare}"
        raise EmptyClassError(f"total must be {reach} for these laws, not {brief(total)}")
    if total > MAX_TOTAL:
        raise LimitError(f"total is {brief(total)}, and the limit is 2^48")
    draw_varying = sum_sampler(variables, total - least, method)

    @committed()
    def draw(chooser: Chooser) -> Counts:
        values, varying = constants.copy(), draw_varying(chooser)
        if len(means):  # the last variable is the sum of all the Poisson ones
            varying = np.append(varying[:-1], split_points(chooser, means, int(varying[-1])))
        values[places] = varying
        return values

    return batch.run(draw, "arrays", 8 * count + 120)


def _separated(contents: list[Contents]) -> tuple[Variables, Counts, NDArray[np.intp], NDArray[Any]]:
    """The variables that vary, the values of the others, the places of the first, and the Poisson means."""
    kinds = np.repeat([each.kind[0] for each in contents], [len(each.parameters) for each in contents])
    places = {kind: np.flatnonzero(kinds == kind[0]) for kind in ("binomial", "geometric", "poisson")}
    p, geometric, poisson = (
        _joined([each.parameters for each in contents if each.kind == kind]) for kind in places
    )
    trials = np.concatenate([np.empty(0, np.int64), *(each.trials for each in contents)])
    constants = np.zeros(len(kinds), np.int64)
    constants[places["binomial"]] = trials * (p == 1)
    varying = (trials > 0) & (p > 0) & (p < 1), geometric > 0, poisson > 0
    p, geometric, poisson = (each[kept] for each, kept in zip((p, geometric, poisson), varying, strict=True))
    gaps, ratio = _gaps(geometric)
    variables = Variables(trials[varying[0]], _odds(p), gaps, ratio, rational_sum(poisson))
    kept_places = np.concatenate([each[kept] for each, kept in zip(places.values(), varying, strict=True)])
    return variables, constants, kept_places, poisson


def _joined(pieces: list[NDArray[Any]]) -> NDArray[Any]:
    """All doubles or all Fractions, so that arithmetic on them is either rounded once or exact."""
    joined = np.concatenate([np.empty(0), *pieces])
    if joined.dtype != object or all(each.dtype == object for each in pieces):
        return joined
    fractions = np.concatenate([each for each in pieces if each.dtype == object])
    if all(each <= _EXTREME and float(each) == each for each in fractions):
        return joined.astype(float)
    return np.array(list(map(Fraction, joined)), object)


def _odds(p: NDArray[Any]) -> Reals:
    with np.errstate(all="ignore"):
        odds = p / (1 - p)
    if len(odds) and odds.max() > _EXTREME:
        raise LimitError("a p is within 2^-500 of 1 and is not 1, which is the limit")
    return Reals(odds.astype(float), lambda k: mpq(p[k]) / (1 - mpq(p[k])))


def _gaps(means: NDArray[Any]) -> tuple[Reals, Any]:
    if not len(means):
        return NO_REALS, mpq(1)
    if not mpq(1, _EXTREME) <= mpq(means.min()) <= (top := mpq(means.max())) <= _EXTREME:
        raise LimitError("a geometric mean must be 0 or lie between 2^-500 and 2^500, which is the limit")
    rough = (means.max() - means) / means / (1 + means.max())
    gaps = Reals(rough.astype(float), lambda k: (top - mpq(means[k])) / mpq(means[k]) / (1 + top))
    return gaps, top / (1 + top)
