"""An index with given weights."""

import struct
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import frexp, inf, isfinite, lcm, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.float_bounds import as_integers
from exactsample.arithmetic.reals import Threshold, bracket
from exactsample.distributions.arrays import Size, empty
from exactsample.distributions.parameters import FLOATS, INTS
from exactsample.distributions.probability import non_negative
from exactsample.distributions.staircases.staircase import ONE, Staircase, Step
from exactsample.errors import ArgumentTypeError, ArgumentValueError, EmptyClassError
from exactsample.randomness.chooser import BitChooser, spans
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.text import brief

_FEW_FLOATS, _FEW_INTS = 24, 64  # weights whose exact sums are quicker than arrays
_COMMON_BITS = 2**11  # a longer common denominator than any floats have is not worth writing out
PATIENCE_BITS = 2**17  # by which some real weight must be seen to be positive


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
    chooser, items = chooser_of(rng), listed_weights(weights)
    is_long = len(items) > _FEW_FLOATS and (len(items) > _FEW_INTS or type(items[0]) in FLOATS)
    plain = as_plain(items) if is_long else None
    if plain is not None and isinstance(chooser, BitChooser):
        if size is None:
            return _RoughSums(plain).draw(chooser)
        if prod(arguments.shape(size)) <= len(items):  # or else the kernel repays the exact sums
            return _RoughSums(plain).draws(chooser, size)
    ends = running_sums(exact := read_weights(items)) if plain is None else _plain_sums(plain)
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


class _RoughSums:
    """Inversion against running sums in int64. A U that is too near one goes on against the exact sums."""

    def __init__(self, weights: NDArray[Any]) -> None:
        doubles = weights.astype(float, copy=False)
        with np.errstate(all="ignore"):
            if not 2.0**-900 < (total := doubles.sum()) < inf:
                total = (doubles := np.ldexp(doubles, -frexp(doubles.max())[1])).sum()
            self._ends = (doubles * 2.0 ** (62 - frexp(total)[1])).astype(np.int64)
        np.add.accumulate(self._ends, out=self._ends)
        # Above the error of a sum and of U times the total, together. See proofs/distributions.md.
        self._margin, self._weights = 2 * len(doubles) + 2**14, weights

    @cached_property
    def _exact(self) -> list[int]:
        return _plain_sums(self._weights)

    def draw(self, chooser: BitChooser) -> int:
        ends, margin, take = self._ends.data, self._margin, chooser.stream.take
        total, prefix, depth, index = ends[-1], 0, 0, 0
        low, high = 0, total
        # While a sum is surely inside U's cell, the exact sums would ask for another bit too.
        while (index := bisect_right(ends, low + margin, index)) < len(ends) and ends[index] < high - margin:
            prefix, depth = 2 * prefix + take(1), depth + 1
            low, high = prefix * total >> depth, (prefix + 1) * total >> depth
        index = bisect_right(ends, low - margin)
        if high + margin <= ends[index] or index == len(ends) - 1:
            return index
        return chooser.finish_weighted(self._exact, depth, prefix)

    def draws(self, chooser: BitChooser, size: Size) -> NDArray[np.int64]:
        out = empty(size, np.int64, 8)
        for span in spans(out.size):
            prefixes = np.frombuffer(chooser.stream.take_bytes(8 * (span.stop - span.start)), ">u8")
            places = (prefixes * (self._ends[-1] * 2.0**-64)).astype(np.int64)
            indices = self._ends.searchsorted(places - self._margin, "right")
            for k in np.flatnonzero(places + self._margin > self._ends[indices]).tolist():
                indices[k] = chooser.finish_weighted(self._exact, 64, int(prefixes[k]))
            out.reshape(-1)[span] = indices
        return out


def as_plain(weights: Any) -> NDArray[Any] | None:
    """An array of the same numbers, if they are ints or floats that are valid and not all 0."""
    if isinstance(weights, list):
        if not (types := set(map(type, weights))) <= INTS | FLOATS:
            return None
        code = "q" if types <= INTS else "d"
        try:  # this is quicker than NumPy's own conversion
            weights = np.frombuffer(struct.pack(f"{len(weights)}{code}", *weights), code)
        except (struct.error, OverflowError):
            return None
        if types & INTS and types & FLOATS and weights.max() >= 2**53:  # an int may have been rounded
            return None
    return weights if weights.min() >= 0 and 0 < weights.max() < inf else None


def _plain_sums(weights: NDArray[Any]) -> list[int]:
    """As `running_sums`, and several times faster."""
    integers = as_integers(weights.astype(float))[0] if weights.dtype.kind == "f" else weights
    return list(accumulate(integers.tolist()))


def listed_weights(weights: Any, name: str = "weights") -> Any:
    """A list, or a flat array of ints or of floats that doubles can hold."""
    if isinstance(weights, str | bytes | Mapping | Set) or not isinstance(weights, Iterable):
        found = f"the {type(weights).__name__} {brief(weights)}"
        raise ArgumentTypeError(f"{name} must be a sequence of numbers, not {found}")
    if type(weights) is np.ndarray and weights.ndim == 1:
        return weights if weights.dtype.kind in "iuf" and weights.itemsize <= 8 else weights.tolist()
    return weights if type(weights) is list else arguments.listed(weights, name)


def read_weights(weights: Iterable[object]) -> list[Any]:
    """Each weight as a threshold, or as it is if it is a valid int or float, which is much faster."""
    exact = [
        weight
        if (type(weight) is int or (type(weight) is float and isfinite(weight))) and weight >= 0
        else non_negative(weight, f"weights[{index}]")
        for index, weight in enumerate(arguments.listed(weights, "weights"))
    ]
    if not exact:
        raise EmptyClassError("weights must not be empty")
    return exact


def running_sums(weights: Sequence[Any]) -> list[int] | None:
    """Of the weights times their common denominator, if they have a short one."""
    if any(map(callable, weights)):
        return None
    ratios, common = [weight.as_integer_ratio() for weight in weights], 1
    for denominator in {denominator for _, denominator in ratios}:
        if (common := lcm(common, denominator)).bit_length() > _COMMON_BITS:
            return None
    return list(accumulate(numerator * (common // denominator) for numerator, denominator in ratios))


def unseen_weights(name: str) -> ArgumentValueError:
    return ArgumentValueError(f"{name} must not all be 0, and none can be told from 0 at 2^17 bits")


def _rounded_up(weights: Sequence[Threshold]) -> Staircase:
    """A step of width 1 over each weight."""
    bits = 64
    while True:
        bounds = [(max(lo, 0), max(hi, 1)) for lo, hi in (bracket(weight, bits) for weight in weights)]
        least, most = map(sum, zip(*bounds, strict=True))
        if (most - least) * (ONE if bits < _COMMON_BITS else 1) <= least:  # a real may narrow slowly
            break
        if not least and bits >= PATIENCE_BITS and any(map(callable, weights)):
            raise unseen_weights("weights")
        bits *= 2
    steps = [Step(index, 1, hi, 0, ONE * lo // hi) for index, (lo, hi) in enumerate(bounds)]
    return Staircase(steps, [], weights.__getitem__, bits, len(weights) - 1)
