"""Reads a probability, a mean or a weight, in any of its forms, as a threshold."""

from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, floor
from typing import Any, NamedTuple

from exactsample import arguments
from exactsample.arithmetic.expressions import Constant, read_sympy, read_text
from exactsample.arithmetic.interval import IndeterminateError, Interval
from exactsample.arithmetic.reals import Bracket, Enclosure, LazyReal, Threshold
from exactsample.errors import ArgumentValueError
from exactsample.formulas.syntax import is_sympy
from exactsample.text import brief

_STALLED_BITS = 2**16  # from here on a LazyReal must be seen to converge
_PATIENCE_BITS = 2**12  # a constant must show its first 64 bits at this precision


class _Range(NamedTuple):
    """An argument's name, and the numbers from 0 to `most` that it may be."""

    name: str
    most: int | None

    def refusal(self, found: str) -> ArgumentValueError:
        wanted = "at least 0" if self.most is None else f"between 0 and {self.most}"
        return ArgumentValueError(f"{self.name} must be {wanted}, {found}")


def probability(value: object, name: str) -> Threshold:
    """A threshold for a number in [0, 1]. A real is refused as soon as its bounds show it outside."""
    return _read(value, _Range(name, 1))


def non_negative(value: object, name: str) -> Threshold:
    """As `probability`, for a number of any size."""
    return _read(value, _Range(name, None))


def _read(value: object, allowed: _Range) -> Threshold:
    if isinstance(value, LazyReal):
        return _bracket_lazy_real(value, allowed)
    if isinstance(value, str) or is_sympy(value):
        return _read_expression(value.strip() if isinstance(value, str) else value, allowed)
    return _checked(arguments.rational(value, allowed.name), value, allowed)


@lru_cache(maxsize=256, typed=True)
def _read_expression(value: Any, allowed: _Range) -> Threshold:
    read = read_text if isinstance(value, str) else read_sympy
    return _checked(read(value, allowed.name), value, allowed)


def _checked(number: Constant, value: object, allowed: _Range) -> Threshold:
    if not isinstance(number, Fraction):
        return _bracket_enclosure(number, value, allowed)
    if number.numerator < 0 or (allowed.most and number.numerator > allowed.most * number.denominator):
        raise allowed.refusal(f"not {brief(value)}")
    return number


def _bracket_lazy_real(real: LazyReal, allowed: _Range) -> Bracket:
    name, most = allowed
    widths: dict[int, Fraction] = {}

    @cache
    def bracket(bits: int) -> tuple[int, int]:
        lo, hi = real.bounds(bits)
        if hi < 0 or (most and lo > most):
            raise allowed.refusal("but its bounds lie outside")
        widths[bits] = hi - lo
        earlier = max((each for each in widths if each <= bits // 256), default=None)
        if bits >= _STALLED_BITS and earlier is not None and 0 < widths[earlier] < 2 * widths[bits]:
            raise ArgumentValueError(f"{name}'s bounds must narrow as bits grows, but stalled by {bits} bits")
        return floor(lo * 2**bits), ceil(hi * 2**bits)

    return bracket


def _bracket_enclosure(enclose: Enclosure, value: object, allowed: _Range) -> Bracket:
    name, most = allowed

    def sharp(bits: int, patience: float) -> Interval:
        """An interval narrower than 2^-bits. Cancellation may call for any amount of extra precision."""
        precision, obstacle, whole_bits = 2 * bits, "too much cancellation", 0
        while precision <= patience + 2 * whole_bits:
            try:
                interval = enclose(precision)
            except IndeterminateError as error:
                obstacle = str(error)
            else:
                if (-interval).is_positive() or (most and (interval - most).is_positive()):
                    raise allowed.refusal(f"not {brief(value)}")
                if interval.narrower_than(-bits):
                    return interval
                if interval.is_positive():  # the bits before the point are no sign of trouble
                    whole_bits = max(0, interval.magnitude())
                    arguments.check_number_bits(whole_bits, name)
            precision *= 2
        raise ArgumentValueError(
            f"{name} = {brief(value)} is undefined, or cannot be enclosed with 2^12 bits: it has {obstacle}"
        )

    # One finite enclosure shows that the number is defined, and so that refining it always succeeds. A true
    # probability is therefore refused here, before a bit is read, or never.
    sharp(64, _PATIENCE_BITS)
    return cache(lambda bits: sharp(bits, float("inf")).bracket(bits))
