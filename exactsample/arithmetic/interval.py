"""Intervals with binary ends and unbounded exponents.

mpmath does + - * / and sqrt. Every other function takes its ends from MPFR, which rounds correctly in
the direction asked; the functions of `mpmath.iv` do not. Each call states its own precision, so no
global state is read or changed.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any, Self

import gmpy2
from mpmath import libmp, mp

# One of mpmath's raw numbers: (sign, odd mantissa, exponent, bits in the mantissa).
End = tuple[int, Any, int, int]

DOWN, UP = libmp.round_floor, libmp.round_ceiling

# MPFR's exponents end near 2^30, and it must have room for the exponent and the mantissa.
MAX_PRECISION = 2**29

# Reducing an argument takes as many bits of pi or log 2 as it has before the point. It may have this many
# more than its precision.
_MAX_REDUCTION = 2**16


class IndeterminateError(ArithmeticError):
    """An interval reaches outside the domain of a function, though a narrower one may not."""


class Interval:
    """A real number known to lie in [lo, hi]. Each operation returns an interval around its exact result.

    Neither end has more than `precision` bits, and an operation works at the greater precision of its
    operands. That matters: mpmath's addition can round the wrong way when an operand is longer than the
    result.
    """

    __slots__ = ("hi", "lo", "precision")

    def __init__(self, lo: End, hi: End, precision: int) -> None:
        self.lo, self.hi, self.precision = lo, hi, precision

    @classmethod
    def around(cls, value: int | Fraction, precision: int) -> Self:
        """The narrowest interval of this precision around a rational number."""
        if isinstance(value, int) and value.bit_length() <= precision:
            return cls(exact := libmp.from_int(value), exact, precision)
        if isinstance(value, int):
            lo, hi = libmp.from_int(value, precision, DOWN), libmp.from_int(value, precision, UP)
            return cls(lo, hi, precision)
        ratio = libmp.from_int(value.numerator), libmp.from_int(value.denominator)
        return cls(libmp.mpf_div(*ratio, precision, DOWN), libmp.mpf_div(*ratio, precision, UP), precision)

    @classmethod
    def from_bracket(cls, lo: int, hi: int, bits: int) -> Self:
        """Exactly [lo, hi]/2^bits, at a precision of `bits` or more."""
        precision = max(bits, lo.bit_length(), hi.bit_length())
        return cls(libmp.from_man_exp(lo, -bits), libmp.from_man_exp(hi, -bits), precision)

    @classmethod
    def from_units(cls, lo: int, hi: int, exponent: int, precision: int) -> Self:
        """[lo, hi] 2^exponent, rounded outward."""
        least = libmp.from_man_exp(lo, exponent, precision, DOWN)
        return cls(least, libmp.from_man_exp(hi, exponent, precision, UP), precision)

    def __repr__(self) -> str:
        return f"<Interval {libmp.to_str(self.lo, 20)} .. {libmp.to_str(self.hi, 20)}>"

    # Reading

    def bracket(self, bits: int = 0) -> tuple[int, int]:
        """floor(2^bits lo) and ceil(2^bits hi)."""
        return _floor(self.lo, bits), -_floor(libmp.mpf_neg(self.hi), bits)

    def as_mpf(self) -> tuple[Any, Any]:
        """The ends as mpmath numbers, unrounded."""
        return mp.make_mpf(self.lo), mp.make_mpf(self.hi)

    def magnitude(self) -> int:
        """An exponent e with |x| < 2^e throughout."""
        return max((end[2] + end[3] for end in (self.lo, self.hi) if end[1]), default=-self.precision)

    def narrower_than(self, exponent: int) -> bool:
        """Whether hi - lo < 2^exponent."""
        width = libmp.mpf_sub(self.hi, self.lo, self.precision, UP)
        return bool(libmp.mpf_lt(width, _power_of_two(exponent)))

    def is_positive(self) -> bool:
        return bool(libmp.mpf_sign(self.lo) > 0)

    # Exact operations and changes of width

    def __neg__(self) -> "Interval":
        return Interval(libmp.mpf_neg(self.hi), libmp.mpf_neg(self.lo), self.precision)

    def __abs__(self) -> "Interval":
        lo, hi = libmp.mpi_abs((self.lo, self.hi), self.precision)
        return Interval(lo, hi, self.precision)

    def scaled(self, exponent: int) -> "Interval":
        """2^exponent times this interval."""
        lo, hi = libmp.mpf_shift(self.lo, exponent), libmp.mpf_shift(self.hi, exponent)
        return Interval(lo, hi, self.precision)

    def at(self, precision: int) -> "Interval":
        """This interval, rounded outward to another precision."""
        lo, hi = libmp.mpf_pos(self.lo, precision, DOWN), libmp.mpf_pos(self.hi, precision, UP)
        return Interval(lo, hi, precision)

    def plus_or_minus(self, error: "Interval") -> "Interval":
        """This interval, widened on both sides by the upper end of a non-negative `error`."""
        return self + Interval(libmp.mpf_neg(error.hi), error.hi, error.precision)

    # Arithmetic

    def _combine(self, operation: Any, other: "Interval | int") -> "Interval":
        if isinstance(other, int):
            other = Interval.around(other, self.precision)
        precision = max(self.precision, other.precision)
        lo, hi = operation((self.lo, self.hi), (other.lo, other.hi), precision)
        return Interval(lo, hi, precision)

    def __add__(self, other: "Interval | int") -> "Interval":
        return self._combine(libmp.mpi_add, other)

    def __sub__(self, other: "Interval | int") -> "Interval":
        return self._combine(libmp.mpi_sub, other)

    def __mul__(self, other: "Interval | int") -> "Interval":
        return self._combine(libmp.mpi_mul, other)

    def __truediv__(self, other: "Interval | int") -> "Interval":
        return self._combine(_divide, other)

    def reciprocal(self) -> "Interval":
        return Interval(libmp.fone, libmp.fone, self.precision) / self

    def __pow__(self, exponent: int) -> "Interval":
        power = Interval(libmp.fone, libmp.fone, self.precision)
        for bit in f"{abs(exponent):b}":
            power = abs(power) * abs(power) * self if bit == "1" else abs(power) * abs(power)
        return power if exponent >= 0 else power.reciprocal()

    def root(self, degree: int) -> "Interval":
        """The root of a positive interval, for degree >= 1."""
        twos = self.magnitude() // degree  # keeps MPFR's argument near 1
        return self.scaled(-twos * degree).monotone("rootn", degree).scaled(twos)

    def sqrt(self) -> "Interval":
        if libmp.mpf_sign(self.lo) < 0:
            raise IndeterminateError("the square root of a number that may be negative")
        lo, hi = libmp.mpi_sqrt((self.lo, self.hi), self.precision)
        return Interval(lo, hi, self.precision)

    # Functions from MPFR

    def _ends_for_mpfr(self) -> tuple[End, End]:
        """The ends, moved outward if they are too near 0 for MPFR."""
        lo, hi, tiny = self.lo, self.hi, _power_of_two(-MAX_PRECISION)
        if lo[2] + lo[3] <= -MAX_PRECISION:
            lo = libmp.mpf_neg(tiny) if lo[0] else libmp.fzero
        if hi[2] + hi[3] <= -MAX_PRECISION:
            hi = libmp.fzero if hi[0] else tiny
        return lo, hi

    def monotone(self, function: str, *parameters: int, rising: bool = True) -> "Interval":
        """The image under a function that MPFR names, which must be monotone on this interval."""
        lo, hi = self._ends_for_mpfr()
        least, greatest = (lo, hi) if rising else (hi, lo)
        below = _mpfr(function, self.precision, DOWN, least, *parameters)
        above = _mpfr(function, self.precision, UP, greatest, *parameters)
        return Interval(below, above, self.precision)

    def exp(self) -> "Interval":
        precision, magnitude = self.precision, self.magnitude()
        if magnitude > 26:  # the result could leave MPFR's range, so take out a power of two
            if not self.narrower_than(20) or magnitude > precision + _MAX_REDUCTION:
                raise IndeterminateError("the exponential of a number that is too large")
            log_two = constant("log2", precision + magnitude)
            twos = (self / log_two).bracket()[0]
            return (self - log_two * twos).at(precision).exp().scaled(twos)
        if not self.narrower_than(-1):
            return self.monotone("exp")
        # One call serves both ends. With w = hi - lo < 1/2 and e = 2^(1 - precision), the upper bound is
        # exp(hi) = exp(lo) exp(w) <= least (1 + e)(1 + 2w) <= least (1 + 2 (w + e)).
        lo, hi = self._ends_for_mpfr()
        least = _mpfr("exp", precision, DOWN, lo)
        width = libmp.mpf_sub(hi, lo, precision, UP)
        excess = libmp.mpf_add(width, _power_of_two(1 - precision), precision, UP)
        margin = libmp.mpf_mul(least, libmp.mpf_shift(excess, 1), precision, UP)
        return Interval(least, libmp.mpf_add(least, margin, precision, UP), precision)

    def log(self) -> "Interval":
        if not self.is_positive():
            raise IndeterminateError("the logarithm of a number that may not be positive")
        twos = self.magnitude()
        if abs(twos) < 2**26:
            return self.monotone("log")
        return self.scaled(-twos).monotone("log") + constant("log2", self.precision) * twos

    def cos(self) -> "Interval":
        return self._wave("cos")

    def sin(self) -> "Interval":
        return self._wave("sin")

    def _wave(self, function: str) -> "Interval":
        precision = self.precision
        if not self.narrower_than(1) or self.magnitude() > precision + _MAX_REDUCTION:
            return Interval(libmp.fnone, libmp.fone, precision)
        # The slope is at most 1 in size, and rounding a value in [-1, 1] moves it by at most 2^-precision.
        lo, hi = self._ends_for_mpfr()
        value = _mpfr(function, precision, DOWN, lo)
        error = libmp.mpf_add(libmp.mpf_sub(hi, lo, precision, UP), _power_of_two(-precision), precision, UP)
        below = libmp.mpf_sub(value, error, precision, DOWN)
        above = libmp.mpf_add(value, error, precision, UP)
        return Interval(below, above, precision)


@lru_cache(maxsize=64)
def constant(name: str, precision: int) -> Interval:
    """One of MPFR's constants: "pi", "log2", "euler" or "catalan"."""
    function = f"const_{name}"
    return Interval(_mpfr(function, precision, DOWN), _mpfr(function, precision, UP), precision)


def two_to_the(numerator: int, denominator: int, precision: int) -> Interval:
    """2^(numerator/denominator), for a positive denominator. It is a single point for a whole exponent."""
    whole, rest = divmod(numerator, denominator)
    if not rest:
        return Interval(point := _power_of_two(whole), point, precision)
    below = (rest << precision) // denominator
    return Interval.from_units(*exp2_units(below, below + 1, precision), whole - precision, precision)


def exp2_units(lo: int, hi: int, places: int) -> tuple[int, int]:
    """Integers around 2^x, for x in [lo, hi], all in units of 2^-places. 0 <= lo < 1, and hi <= lo + 1."""
    context = mpfr_context(places + 1, DOWN)  # 2^lo has one bit before the point, so this gives its floor
    mantissa, exponent = context.exp2(context.div_2exp(gmpy2.mpz(lo), places)).as_mantissa_exp()
    least = mantissa << exponent + places
    # The upper bound: by convexity 2^w <= 1 + w for w in [0, 1], and 2^lo is below 2.
    return least, least + 1 + 2 * (hi - lo)


def cosine_sum(weights: dict[int, int], denominator: int, precision: int) -> Interval:
    """The sum of c cos(pi m/denominator) over the items m: c, where 0 <= m <= denominator/2.

    It works in units of 2^-precision, which is several times faster than an interval for each term.
    """
    context = mpfr_context(precision + 2, DOWN)  # long enough to hold each number below exactly
    pi = gmpy2.mpz(_pi_in_units(precision))
    total = 0
    for numerator, weight in weights.items():
        angle = context.div_2exp(pi * numerator // denominator, precision)
        mantissa, exponent = context.cos(angle).as_mantissa_exp()
        shift = exponent + precision
        total += weight * (mantissa >> -shift if shift < 0 else mantissa << shift)
    # In units: pi is short by less than 1, so an angle by less than 3/2, which moves its cosine by no more.
    # Rounding the cosine twice moves it by less than 5/4.
    error = 3 * sum(map(abs, weights.values()))
    return Interval.from_units(total - error, total + error, -precision, precision)


@lru_cache(maxsize=64)
def _pi_in_units(precision: int) -> int:
    """floor(2^precision pi): pi has two bits before the point, so MPFR's rounding down is this floor."""
    if extra := -precision % (1 << max(precision.bit_length() - 3, 0)):  # near precisions share one value
        return _pi_in_units(precision + extra) >> extra
    return _floor(_mpfr("const_pi", precision + 2, DOWN), precision)


def _divide(dividend: tuple[End, End], divisor: tuple[End, End], precision: int) -> Any:
    if libmp.mpf_sign(divisor[0]) <= 0 <= libmp.mpf_sign(divisor[1]):
        raise IndeterminateError("a division by a number that may be zero")
    return libmp.mpi_div(dividend, divisor, precision)


def _power_of_two(exponent: int) -> End:
    return 0, libmp.MPZ_ONE, exponent, 1


def _floor(end: End, bits: int) -> int:
    negative, mantissa, exponent, length = end
    signed, shift = int(-mantissa if negative else mantissa), exponent + bits
    return signed << shift if shift >= 0 else signed >> min(-shift, length)


@lru_cache(maxsize=256)
def mpfr_context(precision: int, direction: str) -> Any:
    """A context to call MPFR through. It is never made the current one."""
    rounding = gmpy2.RoundDown if direction == DOWN else gmpy2.RoundUp
    return gmpy2.context(precision=precision, round=rounding)


def _mpfr(
    function: str, precision: int, direction: str, argument: End | None = None, *parameters: int
) -> End:
    """A value of MPFR's, correctly rounded in one direction. The argument has at most `precision` bits."""
    context = mpfr_context(precision, direction)
    if argument is None:
        value = getattr(context, function)()
    else:
        negative, mantissa, exponent, length = argument
        if abs(exponent + length) > MAX_PRECISION:
            raise IndeterminateError(f"{function} of a number that may be beyond 2^(2^29)")
        exact = -mantissa if negative else mantissa
        exact = context.mul_2exp(exact, exponent) if exponent >= 0 else context.div_2exp(exact, -exponent)
        value = getattr(context, function)(exact, *parameters)
    # An underflow rounds in the direction asked, and so does an overflow unless it gives an infinity.
    if not value.is_finite():
        raise IndeterminateError(f"{function} of a number that may be outside its domain")
    mantissa, exponent = value.as_mantissa_exp()
    end: End = libmp.from_man_exp(mantissa, int(exponent))
    return end
