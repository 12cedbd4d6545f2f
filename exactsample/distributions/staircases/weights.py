"""Unimodal weights F(0), F(1), ..., of which any one can be enclosed at a cost in the digits of its index."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Protocol

from gmpy2 import mpq

from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.log_products import exponential, log_product
from exactsample.arithmetic.polynomials import Polynomial, value_at
from exactsample.arithmetic.reals import Threshold

_EXACT_TERMS, _EXACT_BITS = 24, 2**12  # a weight that is a shorter product than this is written out
_GUARD_BITS = 12


class Unimodal(Protocol):
    """Positive weights on 0..upper that do not fall before mode - 1, and do not rise from the mode on."""

    def __hash__(self) -> int: ...

    @property
    def upper(self) -> int | None: ...

    @property
    def mode(self) -> int: ...

    def ratio_range(self, first: int, last: int) -> tuple[Any, Any]:
        """Rationals with least <= F(m + 1)/F(m) <= greatest for first <= m <= last.

        They are at least 1 if last < mode - 1, and at most 1 if first >= mode. Where there is no upper end,
        `greatest` holds for every later m too.
        """

    def relative(self, m: int) -> Threshold:
        """F(m)/F(mode)."""


@dataclass(frozen=True)
class Weights:
    """F(m + 1)/F(m) is the size of the product of the polynomials `above`, over that of those `below`.

    None of them has a repeated factor, or is 0 at an m below `upper`. The ratio is monotone from each of
    the ascending `turns` to the next. Without an upper end, it never rises.
    """

    above: tuple[Polynomial, ...]
    below: tuple[Polynomial, ...]
    upper: int | None
    mode: int
    turns: tuple[int, ...] = ()

    def ratio(self, m: int) -> tuple[int, int]:
        """Positive integers whose ratio is F(m + 1)/F(m)."""
        numerator = denominator = 1
        for polynomial in self.above:
            numerator *= value_at(polynomial, m)
        for polynomial in self.below:
            denominator *= value_at(polynomial, m)
        return abs(numerator), abs(denominator)

    def ratio_range(self, first: int, last: int) -> tuple[Any, Any]:
        between = self.turns[bisect(self.turns, first) : bisect(self.turns, last)]
        ratios = [mpq(*self.ratio(m)) for m in {first, last, *between}]
        return min(ratios), max(ratios)

    def relative(self, m: int) -> Threshold:
        start, stop = sorted((m, self.mode))
        if stop - start > _EXACT_TERMS or (stop - start) * self._length > _EXACT_BITS:
            return partial(self._bracket, m)
        numerator = denominator = 1
        for top, bottom in map(self.ratio, range(start, stop)):
            numerator, denominator = numerator * top, denominator * bottom
        return Fraction(numerator, denominator) if m > self.mode else Fraction(denominator, numerator)

    @cached_property
    def _length(self) -> int:
        """About how many bits a ratio near the mode has."""
        return max(self.ratio(self.mode)).bit_length()

    def _bracket(self, m: int, bits: int) -> tuple[int, int]:
        lo, hi = exponential(*self.log_relative(m, bits + _GUARD_BITS), bits + _GUARD_BITS)
        return lo >> _GUARD_BITS, -(-hi >> _GUARD_BITS)

    def log_relative(self, m: int, bits: int) -> tuple[int, int]:
        """Integers a few apart, with lo <= 2^bits log(F(m)/F(mode)) <= hi."""
        start, stop = sorted((m, self.mode))
        lo = hi = 0
        for polynomial in self.above:
            least, most = log_product(polynomial, start, stop, bits)
            lo, hi = lo + least, hi + most
        for polynomial in self.below:
            least, most = log_product(polynomial, start, stop, bits)
            lo, hi = lo - most, hi - least
        return (lo, hi) if m > self.mode else (-hi, -lo)


@dataclass(frozen=True, eq=False)
class TiltedWeights:
    """Weights G(m) t^m, for a real t between the rationals of two laws with the same G and falling ratios.

    The mode of `low` is at most 1 below that of `high`, and is 0 if its t is. `tilt(bits)` encloses t over
    the t of `high`, within [0, 1].
    """

    low: Weights
    high: Weights
    tilt: Callable[[int], Interval]

    @property
    def upper(self) -> int | None:
        return self.high.upper

    @property
    def mode(self) -> int:
        return self.high.mode

    def ratio_range(self, first: int, last: int) -> tuple[Any, Any]:
        return mpq(*self.low.ratio(last)), mpq(*self.high.ratio(first))

    def relative(self, m: int) -> Threshold:
        def bracket(bits: int) -> tuple[int, int]:
            distance, precision = m - self.mode, bits + _GUARD_BITS
            tilt = self.tilt(precision + distance.bit_length())
            logarithm = Interval.from_bracket(*self.high.log_relative(m, precision), precision)
            if not tilt.is_positive():  # so the mode is 0
                return (logarithm.exp() * tilt**distance).bracket(bits)
            return (logarithm + tilt.log() * distance).exp().bracket(bits)

        return bracket
