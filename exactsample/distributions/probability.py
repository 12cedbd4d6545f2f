"""Reads a probability in any of its forms as a threshold."""

from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, floor
from typing import Any

from exactsample import arguments
from exactsample.arithmetic.expressions import Constant, read_sympy, read_text
from exactsample.arithmetic.interval import IndeterminateError, Interval
from exactsample.arithmetic.reals import Bracket, Enclosure, LazyReal, Threshold
from exactsample.errors import ArgumentValueError
from exactsample.formulas.syntax import is_sympy
from exactsample.text import brief

_STALLED_BITS = 2**16  # from here on a LazyReal must be seen to converge
_PATIENCE_BITS = 2**12  # a constant must show its first 64 bits at this precision


def probability(value: Any, name: str) -> Threshold:
    """A threshold for a number in [0, 1]. A real is refused as soon as its bounds show it outside."""
    if isinstance(value, LazyReal):
        return _bracket_lazy_real(value, name)
    if isinstance(value, str) or is_sympy(value):
        return _read_expression(value, name)
    return _checked(arguments.rational(value, name), value, name)


@lru_cache(maxsize=256, typed=True)
def _read_expression(value: Any, name: str) -> Threshold:
    return _checked(
        read_text(value, name) if isinstance(value, str) else read_sympy(value, name), value, name
    )


def _checked(number: Constant, value: object, name: str) -> Threshold:
    if not isinstance(number, Fraction):
        return _bracket_enclosure(number, value, name)
    if not 0 <= number.numerator <= number.denominator:
        raise _outside(value, name)
    return number


def _outside(value: object, name: str) -> ArgumentValueError:
    return ArgumentValueError(f"{name} must be between 0 and 1, not {brief(value)}")


def _bracket_lazy_real(real: LazyReal, name: str) -> Bracket:
    widths: dict[int, Fraction] = {}

    @cache
    def bracket(bits: int) -> tuple[int, int]:
        lo, hi = real.bounds(bits)
        if hi < 0 or lo > 1:
            raise ArgumentValueError(f"{name} must be between 0 and 1, but its bounds lie outside")
        widths[bits] = hi - lo
        if bits >= _STALLED_BITS and 0 < widths.get(bits // 256, 0) < 2 * widths[bits]:
            raise ArgumentValueError(f"{name}'s bounds must narrow as bits grows, but stalled by {bits} bits")
        return floor(lo * 2**bits), ceil(hi * 2**bits)

    return bracket


def _bracket_enclosure(enclose: Enclosure, value: object, name: str) -> Bracket:
    def sharp(bits: int, patience: float) -> Interval:
        """An interval narrower than 2^-bits. Cancellation may call for any amount of extra precision."""
        precision, obstacle = 2 * bits, "too much cancellation"
        while precision <= patience:
            try:
                interval = enclose(precision)
            except IndeterminateError as error:
                obstacle = str(error)
            else:
                if (-interval).is_positive() or (interval - 1).is_positive():
                    raise _outside(value, name)
                if interval.narrower_than(-bits):
                    return interval
            precision *= 2
        raise ArgumentValueError(
            f"{name} = {brief(value)} is undefined, or cannot be enclosed with 2^12 bits: it has {obstacle}"
        )

    # One finite enclosure shows that the number is defined, and so that refining it always succeeds. A true
    # probability is therefore refused here, before a bit is read, or never.
    sharp(64, _PATIENCE_BITS)
    return cache(lambda bits: sharp(bits, float("inf")).bracket(bits))
