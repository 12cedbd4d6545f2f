"""Bounds on many non-negative reals at once, as arrays of doubles.

IEEE 754 puts the result of + * / within a factor 1 +- 2^-52 of the true one, in any rounding mode, or else
within 2^-1022 of it. Each result is moved outward by more than that, which also covers the rounding of the
move itself. So the bounds hold, and they are the same on every machine.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_RELATIVE, _ABSOLUTE, _HUGE = 2.0**-48, 2.0**-1000, 2.0**1000


class Reals(NamedTuple):
    """Rationals >= 0. `exact(k)` is one, and `rough[k]` is it after at most 8 roundings of products."""

    rough: Floats
    exact: Callable[[int], Any]

    def chosen(self, indices: NDArray[np.intp]) -> "Reals":
        return Reals(self.rough[indices], lambda k: self.exact(int(indices[k])))


class FloatBounds:
    """lo <= x <= hi, where lo is finite and hi is positive. Overflow must be silenced by the caller."""

    __slots__ = ("hi", "lo")

    def __init__(self, lo: Floats | float, hi: Floats | float) -> None:
        """From results that may each have been rounded inward."""
        self.lo: Floats = np.clip(np.multiply(lo, 1 - _RELATIVE) - _ABSOLUTE, 0, _HUGE)
        self.hi: Floats = np.multiply(hi, 1 + _RELATIVE) + _ABSOLUTE

    def __add__(self, other: object) -> "FloatBounds":
        term = _enclosed(other)
        return FloatBounds(self.lo + term.lo, self.hi + term.hi)

    def __mul__(self, other: object) -> "FloatBounds":
        factor = _enclosed(other)
        return FloatBounds(self.lo * factor.lo, self.hi * factor.hi)

    def __rtruediv__(self, other: object) -> "FloatBounds":
        dividend = _enclosed(other)
        return FloatBounds(dividend.lo / self.hi, dividend.hi / self.lo)

    __radd__, __rmul__ = __add__, __mul__


def _enclosed(number: Any) -> FloatBounds:
    if isinstance(number, FloatBounds):
        return number
    exact = mpq(number)
    if exact > mpq(_HUGE):
        return FloatBounds(_HUGE, np.inf)
    return FloatBounds(nearest := to_float(exact), nearest)


def to_float(number: Any) -> float:
    """The nearest double to a rational, whatever gmpy2's context is."""
    return int(number.numerator) / int(number.denominator)


def as_integers(values: Floats) -> tuple[NDArray[np.object_], int]:
    """Python ints and an exponent, with values = ints 2^exponent exactly."""
    fractions, exponents = np.frexp(values)
    least = int(exponents.min())
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    return np.asarray(mantissas.astype(object) << (exponents - least).astype(object)), least - 53


def ordered_sum(terms: Floats) -> float:
    """The sum from left to right, whatever the vector width."""
    return float(np.cumsum(terms)[-1]) if len(terms) else 0.0
