"""Checks of the arguments that many functions share. Each error names its argument."""

import operator
from collections.abc import Iterable, Sequence, Sized
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

import gmpy2  # first: mpmath imports it under a bare `except`, which would swallow a Ctrl-C
import mpmath
import numpy as np

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError
from exactsample.text import brief

# A short input such as 1e999999999 must not turn into an integer that fills the memory.
MAX_NUMBER_BITS = 2**24
MAX_ITEMS = 2**24


def check_number_bits(bits: int, name: str) -> None:
    if bits > MAX_NUMBER_BITS:
        raise LimitError(f"{name} would have more than 2^24 bits when written out, which is the limit")


def rational(value: Any, name: str, wanted: str = "a number") -> Fraction:
    """The exact value of a number of any of the usual types. A float means its binary value."""
    if type(value) is np.ndarray and not value.ndim:
        value = value[()]
    if isinstance(value, bool | np.bool_):
        raise ArgumentTypeError(f"{name} must be {wanted}, not the bool {value}")
    if hasattr(value, "__index__") and not isinstance(value, np.ndarray):
        return Fraction(operator.index(value))
    if getattr(value, "is_Rational", False):
        return Fraction(int(value.p), int(value.q))
    if isinstance(value, mpmath.mp.constant):  # it would be rounded to mpmath's global precision
        raise ArgumentTypeError(f"{name} cannot be one of mpmath's constants; write it as text or in sympy")
    is_mpf = isinstance(value, mpmath.mpf) or getattr(value, "is_Float", False)
    if is_mpf and mpmath.isfinite(value):
        negative, mantissa, exponent, _ = value._mpf_
        check_number_bits(abs(exponent), name)
        return int(-mantissa if negative else mantissa) * Fraction(2) ** int(exponent)
    if not is_mpf and not hasattr(value, "as_integer_ratio"):
        raise ArgumentTypeError(f"{name} must be {wanted}, not the {type(value).__name__} {brief(value)}")
    if isinstance(value, Decimal) and value.is_finite():
        check_number_bits(4 * abs(value.adjusted()), name)
    if isinstance(value, gmpy2.mpfr) and value.is_regular():
        check_number_bits(abs(value.as_mantissa_exp()[1]), name)
    try:
        numerator, denominator = value.as_integer_ratio()
    except (ValueError, OverflowError, AttributeError):
        raise ArgumentValueError(f"{name} must be finite, not {value}") from None
    return Fraction(int(numerator), int(denominator))


def integer(value: object, name: str, minimum: int | None = None) -> int:
    """A whole number, which may come as any numeric type."""
    if type(value) is not int:
        exact = rational(value, name, "an integer")
        if exact.denominator != 1:
            raise ArgumentValueError(f"{name} must be an integer, not {brief(value)}")
        value = exact.numerator
    if minimum is not None and value < minimum:
        raise ArgumentValueError(f"{name} must be at least {minimum}, not {brief(value)}")
    return value


def shape(size: object) -> tuple[int, ...]:
    """The `size` of an array of numbers: a length, or a tuple of lengths."""
    size = size.tolist() if isinstance(size, np.ndarray) else size
    lengths = size if isinstance(size, tuple | list) else (size,)
    return tuple(integer(length, "size", 0) for length in lengths)


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ArgumentTypeError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def listed(values: Iterable[Any], name: str) -> list[Any]:
    """The items of a collection, or of an iterator, which might never end."""
    if isinstance(values, np.ndarray) and values.ndim != 1:
        raise ArgumentValueError(f"{name} must have one axis, not the shape {values.shape}")
    if isinstance(values, np.ndarray):
        return list(values.tolist())
    is_stored = isinstance(values, Sized) and not isinstance(values, range)
    if not isinstance(values, range) or not values[MAX_ITEMS:]:
        items = list(values if is_stored else islice(values, MAX_ITEMS + 1))
        if is_stored or len(items) <= MAX_ITEMS:
            return items
    raise LimitError(f"{name} has more than 2^24 items, which is the limit for an iterator or a range")


def one_of(value: object, name: str, choices: Sequence[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    error = ArgumentValueError if isinstance(value, str) else ArgumentTypeError
    raise error(f"{name} must be one of {', '.join(map(repr, choices))}, not {brief(value)}")
