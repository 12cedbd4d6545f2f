"""Bounds on the logarithm of a polynomial's product over any range of integers, and on an exponential.

They are integers with lo <= 2^bits x <= hi. proofs/distributions.md derives them.
"""

from functools import lru_cache

import gmpy2

from exactsample.arithmetic.complex_roots import log_product_by_roots
from exactsample.arithmetic.interval import DOWN, mpfr_context
from exactsample.arithmetic.polynomials import Polynomial, value_at

_FEW_TERMS = 512  # are quicker to take one by one than roots are to find


def log_product(polynomial: Polynomial, start: int, stop: int, bits: int) -> tuple[int, int]:
    """Bounds on the sum of log|p(i)| over start <= i < stop, a few units apart.

    p has no repeated factor, and is not 0 at any such i. Cost: it grows with the digits of the range.

    >>> [end / 2**10 for end in log_product((0, 1), 1, 11, 10)]  # log(10!) = 15.1044...
    [15.1005859375, 15.1064453125]
    """
    if start >= stop:
        return 0, 0
    if len(polynomial) > 2 and stop - start <= _FEW_TERMS:
        floors = sum(_log_floor(abs(value_at(polynomial, i)), bits + 12) for i in range(start, stop))
        return floors >> 12, (floors + 2 * _FEW_TERMS >> 12) + 1
    if len(polynomial) > 2:
        return log_product_by_roots(polynomial, start, stop, bits).bracket(bits)
    lo, hi = multiple_of_log(stop - start, abs(polynomial[-1]), bits)
    if len(polynomial) == 1:
        return lo, hi
    intercept, slope = polynomial if polynomial[1] > 0 else (-polynomial[0], -polynomial[1])
    # On each side of the root, the terms are slope x, slope (x + 1), ... for some x > 0.
    crossing = min(max(start, -intercept // slope + 1), stop)
    for nearest, count in ((crossing - 1, crossing - start), (crossing, stop - crossing)):
        if count:
            least = abs(intercept + slope * nearest)
            far, near = log_gamma(least + slope * count, slope, bits), log_gamma(least, slope, bits)
            lo, hi = lo + far[0] - near[1], hi + far[1] - near[0]
    return lo, hi


@lru_cache(maxsize=64)  # the end of a range that is the mode comes again and again
def log_gamma(numerator: int, denominator: int, bits: int) -> tuple[int, int]:
    """Bounds on log Gamma(x), for x = numerator/denominator > 0."""
    if numerator < denominator:  # Gamma(x) = Gamma(x + 1)/x
        lo, hi = log_gamma(numerator + denominator, denominator, bits)
        above, below = _log_floor(denominator, bits), _log_floor(numerator, bits)
        return lo + above - below - 2, hi + above - below + 2
    # With 1 <= x < 2^size and size < 2^spare, the slope of log Gamma is below 2^spare in size, and its
    # value below 2^(size + spare). So rounding x down moves the value by less than half a unit either way,
    # MPFR's rounding lowers it by less than another half, and the floor by less than one.
    size = (numerator // denominator).bit_length()
    places = bits + size.bit_length() + 1
    context = mpfr_context(size + places, DOWN)
    argument = context.div_2exp(gmpy2.mpz((numerator << places) // denominator), places)
    below = _floor(context.lngamma(argument), bits)
    return below - 1, below + 2


def exponential(lo: int, hi: int, bits: int) -> tuple[int, int]:
    """Bounds on exp(x), given bounds on an x <= 1 that are less than 1 apart."""
    if hi <= -bits << bits:  # exp(-bits) < 2^-bits
        return 0, 1
    # The precision holds the argument exactly, and makes the rounding of a value below 4 less than a unit.
    context = mpfr_context(bits + bits.bit_length() + 2, DOWN)
    below = _floor(context.exp(context.div_2exp(gmpy2.mpz(lo), bits)), bits)
    # An upper bound: exp(lo) < below + 2, and exp(w) <= 1 + 2w for 0 <= w <= 1.
    return below, below + 3 + ((below + 2) * (hi - lo) >> bits - 1)


def multiple_of_log(times: int, number: int, bits: int) -> tuple[int, int]:
    """Bounds on times log(number), for integers times >= 0 and number >= 1."""
    if number == 1:
        return 0, 0
    spare = (times.bit_length() | 63) + 2  # takes few values, so the logarithm is seldom new
    below = _log_floor(number, bits + spare)
    return times * below >> spare, (times * (below + 2) >> spare) + 1


@lru_cache(maxsize=64)
def _log_floor(number: int, bits: int) -> int:
    """An integer L with L <= 2^bits log(number) < L + 2.

    The logarithm is below 2^spare. Rounding the number down lowers it by less than half a unit, as does
    rounding the result down, and the floor by less than one.
    """
    spare = number.bit_length().bit_length()
    context = mpfr_context(bits + spare + 2, DOWN)
    dropped = max(0, number.bit_length() - context.precision)
    return _floor(context.log(context.mul_2exp(gmpy2.mpz(number >> dropped), dropped)), bits)


def _floor(value: gmpy2.mpfr, bits: int) -> int:
    mantissa, exponent = value.as_mantissa_exp()
    shift = int(exponent) + bits
    return int(mantissa << shift if shift >= 0 else mantissa >> -shift)
