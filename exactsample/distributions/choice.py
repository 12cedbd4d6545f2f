"""An index with given weights."""

from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from itertools import accumulate
from math import isfinite, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.float_bounds import as_integers
from exactsample.arithmetic.reals import Threshold, bracket
from exactsample.distributions.arrays import Size, empty
from exactsample.distributions.probability import non_negative
from exactsample.distributions.staircases.staircase import ONE, Staircase, Step
from exactsample.errors import ArgumentTypeError, ArgumentValueError, EmptyClassError
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.text import brief

_COMMON_BITS = 2**11  # a longer common denominator than any floats have is not worth writing out
_PATIENCE_BITS = 2**17  # by which some real weight must be seen to be positive


def choice(
    weights: Iterable[object], *, rng: Rng = None, size: Size | None = None
) -> int | NDArray[np.int64]:
    """Index i with probability exactly weights[i]/sum(weights).

    Domain: weights >= 0 of any size, not all 0, each in a form that `bernoulli` takes. With `size`, an
    array of independent indices.

    Cost: linear in the number of weights, and then O(1) for each draw of an array.

    Rests on inversion, with U refined until it lies within one weight's share. Real weights, and fractions
    with a long common denominator, are rounded up and corrected by rejection: see proofs/distributions.md.

    >>> choice([1, 0, "1/2", 2.5], rng=1, size=8)
    array([3, 2, 0, 3, 0, 0, 0, 3])
    """
    chooser, exact = chooser_of(rng), []
    if type(weights) is np.ndarray and _are_valid_doubles(weights):  # the same sums, several times faster
        ends = as_integers(weights)[0].cumsum().tolist()
    else:
        ends = _running_sums(exact := _read(weights))
    if ends is None:
        staircase = _rounded_up([Fraction(each) if isinstance(each, int | float) else each for each in exact])
        return staircase.draw(chooser) if size is None else staircase.draws(chooser, size)
    if not ends[-1]:
        raise EmptyClassError("weights must not all be 0")
    if size is None:
        return chooser.weighted(ends)
    out = empty(size, np.int64, 8)
    chooser.fill_weighted(out.reshape(-1), ends)
    return out


def _are_valid_doubles(weights: NDArray[Any]) -> bool:
    is_long = weights.dtype == np.float64 and weights.ndim == 1 and len(weights) > 64
    return is_long and bool(0 <= weights.min() <= weights.max() < np.inf)


def _read(weights: Iterable[object]) -> list[Any]:
    """Each weight as a threshold, or as it is if it is a valid int or float, which is much faster."""
    if isinstance(weights, str | bytes | Mapping | Set) or not isinstance(weights, Iterable):
        found = f"the {type(weights).__name__} {brief(weights)}"
        raise ArgumentTypeError(f"weights must be a sequence of numbers, not {found}")
    exact = [
        weight
        if (type(weight) is int or (type(weight) is float and isfinite(weight))) and weight >= 0
        else non_negative(weight, f"weights[{index}]")
        for index, weight in enumerate(arguments.listed(weights, "weights"))
    ]
    if not exact:
        raise EmptyClassError("weights must not be empty")
    return exact


def _running_sums(weights: Sequence[Any]) -> list[int] | None:
    """Of the weights times their common denominator, if they have a short one."""
    if any(map(callable, weights)):
        return None
    ratios, common = [weight.as_integer_ratio() for weight in weights], 1
    for denominator in {denominator for _, denominator in ratios}:
        if (common := lcm(common, denominator)).bit_length() > _COMMON_BITS:
            return None
    return list(accumulate(numerator * (common // denominator) for numerator, denominator in ratios))


def _rounded_up(weights: Sequence[Threshold]) -> Staircase:
    """A step of width 1 over each weight."""
    bits = 64
    while True:
        bounds = [(max(lo, 0), max(hi, 1)) for lo, hi in (bracket(weight, bits) for weight in weights)]
        least, most = map(sum, zip(*bounds, strict=True))
        if (most - least) * (ONE if bits < _COMMON_BITS else 1) <= least:  # a real may narrow slowly
            break
        if not least and bits >= _PATIENCE_BITS and any(map(callable, weights)):
            raise ArgumentValueError("weights must not all be 0, and none can be told from 0 at 2^17 bits")
        bits *= 2
    steps = [Step(index, 1, hi, 0, ONE * lo // hi) for index, (lo, hi) in enumerate(bounds)]
    return Staircase(steps, [], weights.__getitem__, bits, len(weights) - 1)
