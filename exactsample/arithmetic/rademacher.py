"""The Hardy-Ramanujan-Rademacher series for p(n), with a certified remainder.

With mu = (pi/6) sqrt(24n - 1), U(z) = 2 (cosh z - sinh(z)/z) and Selberg's sums S_k,

    p(n) = 2/(24n - 1) * (the sum over k >= 1 of S_k U(mu/k)),     n >= 1.

See Rademacher, "On the partition function p(n)". The two bounds on the remainder are derived in
proofs/partition-numbers.md. Floats only choose how many terms to take, and at what precision.
"""

import math
from bisect import bisect_left
from functools import lru_cache

import gmpy2

from exactsample.arithmetic.interval import Interval, constant, cosine_sum, exp2_units
from exactsample.arithmetic.selberg import SelbergSums

# From here on the leading term alone has a relative error below 2^-sqrt(n).
LEADING_TERM_FROM = 100

_ROOTS_UP_TO = 24  # for these k, e^(mu/k) is cheaper as a root of e^mu


def approximate_bits(n: int) -> int:
    """About log2 p(n), from above: pi sqrt(2n/3)/ln 2 = 3.7007 sqrt(n). For planning only."""
    return int(gmpy2.isqrt(137 * n // 10)) + 1


def enclose_partition_number(n: int, bits: int) -> Interval:
    """An interval around p(n), for n >= 0, with hi/lo - 1 <= 2^-bits."""
    if n == 0:
        return Interval.around(1, 2)
    guard = 4
    while True:
        if n >= LEADING_TERM_FROM and (bits + guard) ** 2 <= n:
            enclosure = _leading_term(n, bits + guard)
        elif (tolerance := math.floor(_log2_estimate(n)) - bits - guard) > 0:
            enclosure = _series(n, tolerance)
        else:
            exact = partition_number(n)
            return Interval.around(exact, exact.bit_length() + 1)
        # With m the magnitude, lo > hi - 2^(m - 2) >= 2^(m - 2), so this width is below 2^-bits lo.
        if enclosure.is_positive() and enclosure.narrower_than(enclosure.magnitude() - bits - 2):
            return enclosure
        guard += 4


def partition_number(n: int) -> int:
    """p(n), for n >= 1: the only integer in an enclosure."""
    tolerance = -1
    while True:
        below, above = _series(n, tolerance).bracket(8)
        if (least := -(-below >> 8)) == above >> 8:
            return least
        tolerance -= 1


def _leading_term(n: int, bits: int) -> Interval:
    """p(n) = sqrt(12)/(24n - 1) (1 - 1/mu) e^mu (1 + d), where |d| <= 2^-sqrt(n) <= 2^-bits.

    It works in integers, several times faster than in intervals. Each lower end is rounded down, and each
    upper end up. With v = sqrt(24n - 1), e^mu is 2^(slope v) and 1/mu is (6/pi)/v.
    """
    places = bits + 12
    wide = places + n.bit_length() // 2 + 4  # v has fewer bits than this adds, before the point
    slope, six_over_pi, root_of_twelve = _leading_constants(wide)
    v, one = gmpy2.isqrt(gmpy2.mpz(24 * n - 1) << 2 * wide), 1 << wide  # it is short by less than 1
    lo, hi = v * slope[0] >> 2 * wide - places, ((v + 1) * slope[1] >> 2 * wide - places) + 1
    twos = lo >> places
    lo, hi = exp2_units(lo - (twos << places), hi - (twos << places), places)
    lo = lo * root_of_twelve[0] * (one - (six_over_pi[1] << wide) // v - 1) // (24 * n - 1)
    hi = hi * root_of_twelve[1] * (one - (six_over_pi[0] << wide) // (v + 1)) // (24 * n - 1) + 1
    exponent = int(twos) - places - 2 * wide
    return Interval.from_units(lo - (lo >> bits) - 1, hi + (hi >> bits) + 1, exponent, places)


def _series(n: int, tolerance: int) -> Interval:
    """An interval around p(n), planned to reach about 2^tolerance to each side."""
    terms = _terms_needed(n, tolerance)
    rough_mu = math.pi / 6 * math.sqrt(24 * n - 1)
    # Bits of a term that matter, beyond those of e^(mu/k): all rounding errors together stay far below
    # the tolerance, after the factor 2/(24n - 1).
    spare = 14 - tolerance - n.bit_length() + terms.bit_length()

    def precision_of(k: int) -> int:
        return max(32, math.ceil(rough_mu / k / math.log(2) + math.log2(rough_mu / k + 1)) + spare)

    mu = _mu(n, precision_of(1))
    greatest_growth = mu.exp()
    sums = SelbergSums(n, terms)
    total = Interval.around(0, 32)
    for k in range(terms, 0, -1):  # the short terms first, while the total is short too
        if cosines := sums.cosines(k):
            precision = precision_of(k)
            z = mu.at(precision) / k
            growth = greatest_growth.at(precision).root(k) if k <= _ROOTS_UP_TO else z.exp()
            total += _selberg_sum(n, k, cosines, precision) * _bessel_part(z, growth)
    return (total.scaled(1) / (24 * n - 1)).plus_or_minus(remainder_bound(n, terms))


def remainder_bound(n: int, terms: int) -> Interval:
    """An interval whose upper end is at least the size of the sum of all terms after the first `terms`.

    As |A_k| <= k, term k is at most sqrt(12 k) U(mu/k)/(24n - 1), which falls with k. So the sum from
    K = terms + 1 is at most its first term plus the integral from K, and with v = mu/K the power series
    of U bounds the integral of sqrt(k) U(mu/k) by K^(3/2) (16 (sinh(v)/v - 1) + 4 v^2)/5.
    """
    first, precision = terms + 1, 64 + n.bit_length()
    v = _mu(n, precision) / first
    growth = v.exp()
    integral = (((growth - growth.reciprocal()) / v - 2) * 8 + v * v * 4) * first / 5
    return (_bessel_part(v, growth) + integral) * Interval.around(12 * first, precision).sqrt() / (24 * n - 1)


def _terms_needed(n: int, tolerance: int) -> int:
    """The fewest terms whose remainder bound, estimated in floats, is a little under 2^tolerance."""

    def is_enough(terms: int) -> bool:
        first = terms + 1
        v = math.pi / 6 * math.sqrt(24 * n - 1) / first
        if v > 30:
            log_size = v + math.log(1 + 1.6 * first / v)
        else:
            ratio = math.sinh(v) / v
            log_size = math.log(2 * (math.cosh(v) - ratio) + first * (3.2 * (ratio - 1) + 0.8 * v * v))
        return log_size + math.log(math.sqrt(12 * first) / (24 * n - 1)) < (tolerance - 0.2) * math.log(2)

    enough = 1
    while not is_enough(enough):
        enough *= 2
    return bisect_left(range(enough), True, lo=1, key=is_enough)


def _log2_estimate(n: int) -> float:
    return math.pi * math.sqrt(2 * n / 3) / math.log(2) - math.log2(4 * math.sqrt(3) * n)


def _mu(n: int, precision: int) -> Interval:
    return Interval.around(24 * n - 1, precision).sqrt() * _sixth_of_pi(precision)


def _bessel_part(z: Interval, growth: Interval) -> Interval:
    """U(z) = (e^z + e^-z) - (e^z - e^-z)/z, given e^z."""
    decay = growth.at(max(32, z.precision - 2 * growth.magnitude())).reciprocal()  # only its top bits count
    return growth + decay - (growth - decay) / z


def _selberg_sum(n: int, k: int, cosines: dict[int, int], precision: int) -> Interval:
    if k > 2:
        return cosine_sum(cosines, 6 * k, precision)
    # A_1 = 1 and A_2 = (-1)^n. These are the longest terms, where a cosine costs many square roots.
    size = Interval.around(6 // k, precision).scaled(-1).sqrt()
    return -size if k == 2 and n % 2 else size


@lru_cache(maxsize=64)
def _sixth_of_pi(precision: int) -> Interval:
    return constant("pi", precision) / 6


@lru_cache(maxsize=64)
def _leading_constants(places: int) -> list[tuple[int, int]]:
    """Integers around 2^places times pi/(6 ln 2), 6/pi and sqrt(12)."""
    precision = places + 8
    sixth, twelve = _sixth_of_pi(precision), Interval.around(12, precision)
    constants = sixth / constant("log2", precision), sixth.reciprocal(), twelve.sqrt()
    return [each.bracket(places) for each in constants]
