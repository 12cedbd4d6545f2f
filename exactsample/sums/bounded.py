"""Uniform sequences of integers in 0..width with a given sum. See proofs/conditioned-sums.md."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from math import isqrt
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.factorials import binomial_chance
from exactsample.arithmetic.interval import DOWN, Interval, mpfr_context
from exactsample.arithmetic.polynomials import first_where
from exactsample.arithmetic.reals import Threshold, as_bracket
from exactsample.auditing.observation import note_route
from exactsample.distributions.staircases import envelope
from exactsample.distributions.staircases.weights import Weights
from exactsample.methods import pdc
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.subsets import uniform_subset
from exactsample.sums.splitting import stars_and_bars
from exactsample.values import exact_sum

Terms = NDArray[Any]

FEW_TERMS = 16  # are drawn from exact counts
_MOST_UNRANKED = 2**64  # a total, as unranking takes a count for each of its bits
_STEPS_IN_A_TERM = 2


def count_bounded(total: int, terms: int, width: int, *, or_less: bool = False) -> int:
    """By inclusion and exclusion of the terms that are too large. `or_less` adds one without a bound."""
    if not or_less:
        total = min(total, terms * width - total)
    if total < 0 or not terms + or_less:
        return int(total == 0)
    bars, count = terms - 1 + or_less, 0
    for over in range(min(terms, total // (width + 1)) + 1):
        stars = total - over * (width + 1)
        count += (-1) ** over * gmpy2.comb(terms, over) * gmpy2.comb(stars + bars, min(stars, bars))
    return int(count)


def bounded_terms(chooser: Chooser, total: int, terms: int, width: int) -> Terms:
    """Uniform among the sequences of so many integers in 0..width with a total, of which there is one.

    Cost: O(terms) times the least of their standard deviation and terms^(1/4).
    """
    dtype = np.int64 if max(total, width) < 2**62 else object
    width = min(width, total)
    if 2 * total > terms * width:
        shortfalls = bounded_terms(chooser, terms * width - total, terms, width).astype(dtype)
        return np.asarray(width - shortfalls)
    if not total:
        return np.zeros(terms, dtype)
    if terms <= FEW_TERMS and total > _MOST_UNRANKED:  # more than 1 proposal in 100 is accepted
        return without_the_bound(total, terms, width, chooser)
    if terms <= FEW_TERMS:
        rank = chooser.below(count_bounded(total, terms, width))
        return np.array(_unranked(rank, total, terms, width), dtype)
    return _scheme(total, terms, width)(chooser).astype(dtype, copy=False)


def _unranked(rank: int, total: int, terms: int, width: int) -> list[int]:
    note_route("a uniform rank among counts by inclusion and exclusion")
    found = []
    for later in reversed(range(terms)):
        # `up_to(r)` sequences leave at most r for the later terms. They come in the order of what they leave.
        up_to, least = partial(count_bounded, terms=later, width=width, or_less=True), max(0, total - width)
        rank += up_to(least - 1)
        rest = first_where(partial(_exceeds, up_to, rank), least, total)
        found.append(total - rest)
        rank, total = rank - up_to(rest - 1), rest
    return found


def _exceeds(function: Callable[[int], int], level: int, point: int) -> bool:
    return function(point) > level


def _scheme(total: int, terms: int, width: int) -> Callable[[Chooser], Terms]:
    x, too_large = _tuned(total, terms, width)
    if too_large <= 2 or width == total:
        return partial(without_the_bound, total, terms, width)
    spread, block = min(width // 3, total // terms) + 1, min(isqrt(terms) + 1, 2000)
    if spread * spread * block <= terms // 2:
        return partial(by_last_bits, total, terms, width, x)
    return partial(by_last_block, total, terms, width, x, block)


def _tuned(total: int, terms: int, width: int) -> tuple[Fraction, Any]:
    """An x < 1 at which the weights x^value have the mean total/terms. Any x is exact.

    Also about how many terms would be too large if they had no bound.
    """
    context = mpfr_context(128, DOWN)
    low, high, mean = context.div(2**-30, width + 1), context.add(64, 0), context.div(total, terms)
    for _ in range(40 + width.bit_length().bit_length()):
        decay = context.sqrt(context.mul(low, high))
        cut = context.div(width + 1, context.expm1(context.mul(decay, width + 1)))
        is_large = context.sub(context.div(1, context.expm1(decay)), cut) > mean
        low, high = (decay, high) if is_large else (low, decay)
    growth = Fraction(*map(int, mpfr_context(40, DOWN).expm1(low).as_integer_ratio()))
    beyond = context.exp(context.mul(-width - 1, context.log1p(context.div(terms, total))))
    return 1 / (1 + growth), context.mul(terms, beyond)


def _independent(chooser: Chooser, terms: int, width: int, x: Fraction) -> Terms:
    return envelope.sample(Weights(((x.numerator,),), ((x.denominator,),), width, 0), chooser, terms)


def without_the_bound(total: int, terms: int, width: int, chooser: Chooser) -> Terms:
    """Stars and bars, until no term is too large."""
    note_route("stars and bars, until no part is too large")
    draw = partial(stars_and_bars, chooser, total, terms)
    return pdc.first_half(chooser, draw, lambda drawn: Fraction(int(drawn.max()) <= width))


def by_last_bits(total: int, terms: int, width: int, x: Fraction, chooser: Chooser) -> Terms:
    """The second half is the last binary digit of each term that has room for it to be 1. Those are coins."""
    note_route("rejection in which the parts' last binary digits take what is left")
    b = x / (1 + x)
    fewest = terms if width % 2 else terms - total // width  # the others are all equal to the width
    peak = binomial_chance(fewest, int((fewest + 1) * b), b)

    def accept(evens: Terms) -> Threshold:
        coins, heads = int(np.count_nonzero(evens < width)), total - exact_sum(evens)
        return binomial_chance(coins, heads, b).over(peak) if 0 <= heads <= coins else pdc.NEVER

    values = pdc.first_half(chooser, lambda: _independent(chooser, terms, width, x) & -2, accept)
    free = np.flatnonzero(values < width)
    values[free[uniform_subset(chooser, len(free), total - exact_sum(values))]] += 1
    return values


def by_last_block(total: int, terms: int, width: int, x: Fraction, block: int, chooser: Chooser) -> Terms:
    """The second half is the last few terms. Their counts are exact, and log-concave in their sum."""
    note_route("rejection in which the last few parts take what is left")
    ways = cache(partial(count_bounded, terms=block, width=width))

    def is_falling(steps: int) -> bool:
        return ways(steps * step + 1) * x.numerator <= ways(steps * step) * x.denominator

    # The peak is found to within a step. That is far less than its width, and saves a count for each bit.
    step, reach = max(1, total // terms // _STEPS_IN_A_TERM), 1
    mean, last = total * block // terms // step, -(-block * width // step)
    while (mean > reach and is_falling(mean - reach)) or not is_falling(min(mean + reach, last)):
        reach *= 4
    falling = first_where(is_falling, max(0, mean - reach), min(mean + reach, last))
    # From the last point at which they rise, the weights rise for at most a step, and ever more slowly.
    start, climb = ((falling - 1) * step, step) if falling else (0, 0)

    def accept(first: Terms) -> Threshold:
        rest = total - exact_sum(first)
        if not 0 <= rest <= block * width:
            return pdc.NEVER

        def enclose(bits: int) -> Interval:
            precision = bits + (abs(rest - start) + climb).bit_length()
            slope = Interval.around(x, precision) * ways(start + 1) / ways(start)
            weight = Interval.around(x, precision) ** (rest - start) * ways(rest) / ways(start)
            return weight / slope**climb

        return as_bracket(enclose)

    first = pdc.first_half(chooser, partial(_independent, chooser, terms - block, width, x), accept)
    return np.concatenate((first, bounded_terms(chooser, total - exact_sum(first), block, width)))
