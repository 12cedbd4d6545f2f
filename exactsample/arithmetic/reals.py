"""Real numbers that are known through ever narrower bounds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactsample import arguments
from exactsample.arithmetic.interval import Interval
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.text import brief

# Maps a precision to an interval around one fixed number, with a width that tends to 0.
Enclosure = Callable[[int], Interval]

# Maps `bits` to integers with lo <= 2^bits t <= hi, where (hi - lo)/2^bits tends to 0.
Bracket = Callable[[int], tuple[int, int]]

# The t of a decision U < t.
Threshold = Fraction | Bracket


class LazyReal:
    """A real number t given by a function: `bounds(bits)` returns rationals (lo, hi) with lo <= t <= hi.

    The width hi - lo must tend to 0 as `bits` grows, and is best near 2^-bits. From 2^16 bits on, a width
    that has not halved since 256 times fewer bits is reported as an error.

    >>> from fractions import Fraction
    >>> from math import isqrt
    >>> def root_of_half(bits):
    ...     below = isqrt(2 ** (2 * bits - 1))
    ...     return Fraction(below, 2**bits), Fraction(below + 1, 2**bits)
    >>> LazyReal(root_of_half).bounds(4)
    (Fraction(11, 16), Fraction(3, 4))
    """

    __slots__ = ("_bounds",)

    def __init__(self, bounds: Callable[[int], tuple[Any, Any]]) -> None:
        if not callable(bounds):
            raise ArgumentTypeError(f"LazyReal needs a function from bits to (lo, hi), not {brief(bounds)}")
        self._bounds = bounds

    def __repr__(self) -> str:
        return f"LazyReal({self._bounds!r})"

    def bounds(self, bits: int) -> tuple[Fraction, Fraction]:
        """The function's answer, checked and read exactly."""
        answer = self._bounds(arguments.integer(bits, "bits", 0))
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise ArgumentTypeError(f"a LazyReal's function must return (lo, hi), not {brief(answer)}")
        lo, hi = (arguments.rational(end, "a LazyReal's bound") for end in answer)
        if lo > hi:
            raise ArgumentValueError(f"a LazyReal's function returned lo > hi at {bits} bits")
        return lo, hi


def bracket(threshold: Threshold, bits: int) -> tuple[int, int]:
    """Integers with lo <= 2^bits t <= hi. For a rational t they are the floor and the ceiling."""
    if not isinstance(threshold, Fraction):
        return threshold(bits)
    below, inexact = divmod(threshold.numerator << bits, threshold.denominator)
    return below, below + bool(inexact)


def as_bracket(enclose: Enclosure) -> Bracket:
    """The threshold for an enclosed number of modest size."""
    return lambda bits: enclose(bits).bracket(bits)


@dataclass(slots=True)
class Sharp:
    """A threshold t > 0 whose enclosures become single points if t is a dyadic rational.

    A coin can then read just the bits that t itself calls for, however t was bounded.
    """

    enclose: Enclosure

    def __call__(self, bits: int) -> tuple[int, int]:
        return self.enclose(bits).bracket(bits)


def exact_floor(enclose: Enclosure, bits: int) -> int:
    """floor(2^bits t), for a t that is not a dyadic rational, so that refining must settle it."""
    precision = bits + 32
    while True:
        lo, hi = enclose(precision).bracket(bits)
        if hi - lo <= 1:  # 2^bits t is in [lo, lo + 1] and is no integer
            return lo
        precision *= 2


def falling_floors(enclosures: Sequence[Enclosure], bits: int) -> list[int]:
    """`exact_floor` of numbers that never rise. Between two equal floors, all are the same."""
    if len(enclosures) <= 2:
        return [exact_floor(enclose, bits) for enclose in enclosures]
    if (first := exact_floor(enclosures[0], bits)) == exact_floor(enclosures[-1], bits):
        return [first] * len(enclosures)
    middle = len(enclosures) // 2
    return falling_floors(enclosures[:middle], bits) + falling_floors(enclosures[middle:], bits)
