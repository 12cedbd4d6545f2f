"""Coins and uniform integers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.distributions.arrays import Size, empty, empty_for_long
from exactsample.distributions.probability import probability
from exactsample.errors import EmptyClassError
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.text import brief


def bernoulli(p: object, *, rng: Rng = None, size: Size | None = None) -> bool | NDArray[np.bool_]:
    """True with probability exactly p.

    Domain: p in [0, 1], as an int, Fraction, float (its binary value), Decimal, mpq, text such as "1/10"
    or "exp(-1/3)", a sympy constant or a LazyReal. With `size`, an array of independent coins.

    Cost: 2 bits on average, and fewer for a dyadic rational; at most 3 if it is dyadic but known only
    through bounds.

    Rests on Knuth and Yao, "The complexity of nonuniform random number generation": the bits of a uniform
    U are read only until U < p is settled.

    >>> bernoulli("1/3", rng=1, size=4)
    array([False, False,  True, False])
    """
    threshold, chooser = probability(p, "p"), chooser_of(rng)
    if size is None:
        return chooser.coin(threshold)
    out = empty(size, np.bool_, 1)
    chooser.fill_coins(out.reshape(-1), threshold)
    return out


def integers(low: int, high: int, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """Each integer in [low, high) with probability exactly 1/(high - low).

    Domain: integers low < high of any size. With `size`, an array of int64 if the range fits in one, and
    otherwise of Python ints.

    Cost: fewer than log2(high - low) + 2 bits on average.

    Rests on Lumbroso, "Optimal discrete uniform generation from coin flips, and applications".

    >>> integers(0, 10**30, rng=1)
    107400917498697560727578686722
    """
    low, high, chooser = arguments.integer(low, "low"), arguments.integer(high, "high"), chooser_of(rng)
    span = high - low
    if span <= 0:
        raise EmptyClassError(f"high must exceed low, but low is {brief(low)} and high is {brief(high)}")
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
