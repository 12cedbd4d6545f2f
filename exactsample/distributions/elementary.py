"""Coins and uniform integers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.distributions.arrays import Size, empty, empty_for_long
from exactsample.distributions.parameters import (
    OneOrMany,
    broadcast,
    common_shape,
    entry_name,
    first_where,
    flat,
    is_array,
    read_reals,
    read_wholes,
)
from exactsample.distributions.probability import probability
from exactsample.distributions.variates.varying import coins
from exactsample.errors import EmptyClassError
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.randomness.varied import draw_below_each
from exactsample.text import brief


def bernoulli(p: OneOrMany, *, rng: Rng = None, size: Size | None = None) -> bool | NDArray[np.bool_]:
    """True with probability exactly p.

    Domain: p in [0, 1], as an int, Fraction, float (its binary value), Decimal, mpq, text such as "1/10"
    or "exp(-1/3)", a sympy constant or a LazyReal. With `size` or an array of p, many independent coins.

    Cost: 2 bits on average, and fewer for a dyadic rational; at most 3 if it is dyadic but known only
    through bounds.

    Rests on Knuth and Yao, "The complexity of nonuniform random number generation": the bits of a uniform
    U are read only until U < p is settled.

    >>> bernoulli("1/3", rng=1, size=4)
    array([False, False,  True, False])
    """
    if is_array(p):
        shape = common_shape(size, p=(chances := read_reals(p, "p", 1)).lo)
        return coins(chooser_of(rng), chances.flat(shape)).reshape(shape)
    threshold, chooser = probability(p, "p"), chooser_of(rng)
    if size is None:
        return chooser.coin(threshold)
    out = empty(size, np.bool_, 1)
    chooser.fill_coins(out.reshape(-1), threshold)
    return out


def integers(
    low: OneOrMany, high: OneOrMany, *, rng: Rng = None, size: Size | None = None
) -> int | NDArray[Any]:
    """Each integer in [low, high) with probability exactly 1/(high - low).

    Domain: integers low < high of any size, or arrays of them. An array of results is int64 if every range
    fits in one, and otherwise holds Python ints.

    Cost: fewer than log2(high - low) + 2 bits on average.

    Rests on Lumbroso, "Optimal discrete uniform generation from coin flips, and applications".

    >>> integers(0, 10**30, rng=1)
    107400917498697560727578686722
    """
    if is_array(low) or is_array(high):
        return _between_each(read_wholes(low, "low", None), read_wholes(high, "high", None), rng, size)
    low, high, chooser = arguments.integer(low, "low"), arguments.integer(high, "high"), chooser_of(rng)
    span = high - low
    if span <= 0:
        raise _empty_range(low, high, ())
    if size is None:
        return low + chooser.below(span)
    fits = low >= -(2**63) and high <= 2**63
    out = empty(size, np.int64, 8) if fits else empty_for_long(size, max(-low, high).bit_length())
    flat = out.reshape(-1)
    if fits and span <= 2**63:
        chooser.fill_below(flat, span)
        flat += low
    else:
        for k in range(len(flat)):
            flat[k] = low + chooser.below(span)
    return out


def _between_each(low: NDArray[Any], high: NDArray[Any], rng: Rng, size: Size | None) -> NDArray[Any]:
    shape, chooser, ends = common_shape(size, low=low, high=high), chooser_of(rng), broadcast(low, high)
    if (index := first_where(ends[0] >= ends[1])) is not None:
        raise _empty_range(int(ends[0][index]), int(ends[1][index]), index)
    fits = int(low.min(initial=0)) >= -(2**63) and int(high.max(initial=0)) <= 2**63
    low, high = flat(low, shape), flat(high, shape)
    spans = high - low  # an overflow makes one negative
    if spans.dtype != object and spans.min(initial=1) > 0:
        draw_below_each(chooser, spans)
        return np.asarray(spans + low).reshape(shape)
    drawn = [
        least + chooser.below(stop - least) for least, stop in zip(low.tolist(), high.tolist(), strict=True)
    ]
    return np.array(drawn, np.int64 if fits else object).reshape(shape)


def _empty_range(low: int, high: int, index: tuple[int, ...]) -> EmptyClassError:
    found = f"{entry_name('low', index)} is {brief(low)} and {entry_name('high', index)} is {brief(high)}"
    return EmptyClassError(f"high must exceed low, but {found}")
