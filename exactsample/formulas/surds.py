"""Exact arithmetic on the real numbers that rationals and square roots make."""

from typing import Any, TypeAlias

import gmpy2
from gmpy2 import mpq

Rational: TypeAlias = Any  # an int or an mpq
Real: TypeAlias = "Rational | Surd"

MAX_ROOTS = 6  # in one number: each further one makes a comparison several times slower


class Surd:
    """a + b sqrt(r), where r > 0, and a, b and r hold only roots of a lower rank than this one.

    Roots are ranked by their radicands, so the same root always has the same rank. Nothing requires a root
    to be irrational over the lower ones: the sign is found by squaring, which is exact in any case.
    """

    __slots__ = ("a", "b", "r", "rank", "roots")

    def __init__(self, a: Real, b: Real, r: Real, rank: tuple[Any, ...]) -> None:
        self.a, self.b, self.r, self.rank = a, b, r, rank
        self.roots: frozenset[object] = frozenset([rank]).union(
            *(x.roots for x in (a, b, r) if isinstance(x, Surd))
        )
        if len(self.roots) > MAX_ROOTS:
            raise OverflowError("a number holds too many square roots")

    def _with(self, a: Real, b: Real) -> Real:
        return Surd(a, b, self.r, self.rank) if isinstance(b, Surd) or b else a

    def _parts_of(self, other: Real) -> tuple[Real, Real]:
        return (other.a, other.b) if _rank(other) == self.rank else (other, 0)

    def __add__(self, other: Real) -> Real:
        if _rank(other) > self.rank:
            return other + self
        a, b = self._parts_of(other)
        return self._with(self.a + a, self.b + b)

    def __mul__(self, other: Real) -> Real:
        if _rank(other) > self.rank:
            return other * self
        a, b = self._parts_of(other)
        return self._with(self.a * a + self.b * b * self.r, self.a * b + self.b * a)

    __radd__, __rmul__ = __add__, __mul__

    def norm(self) -> Real:
        """The product with a - b sqrt(r)."""
        return self.a * self.a + -1 * self.b * self.b * self.r


def _rank(number: Real) -> tuple[Any, ...]:
    return number.rank if isinstance(number, Surd) else (0,)


def _spelling(number: Real) -> tuple[Any, ...]:
    return (
        (number.rank, _spelling(number.a), _spelling(number.b))
        if isinstance(number, Surd)
        else ((0,), number)
    )


def sign(number: Real) -> int:
    if not isinstance(number, Surd):
        return int(gmpy2.sign(number))
    first, second = sign(number.a), sign(number.b)
    return first or second if first * second >= 0 else first * sign(number.norm())


def compare(left: Real, right: Real) -> int:
    return sign(left + -1 * right)


def reciprocal(number: Real) -> Real:
    """Raises ZeroDivisionError for 0."""
    if not isinstance(number, Surd):
        return 1 / mpq(number)
    if sign(norm := number.norm()):
        return Surd(number.a, -1 * number.b, number.r, number.rank) * reciprocal(norm)
    if not sign(number):
        raise ZeroDivisionError
    return reciprocal(2 * number.a)  # b sqrt(r) is a or -a, and the sum is not 0


def sqrt(number: Real) -> Real:
    """For a number that is not negative."""
    if not sign(number):
        return 0
    if not isinstance(number, Surd) and gmpy2.is_square(product := number.numerator * number.denominator):
        return mpq(gmpy2.isqrt(product), number.denominator)
    return Surd(0, 1, number, (_rank(number)[0] + 1, _spelling(number)))


def floor(number: Real) -> int:
    if not isinstance(number, Surd):
        return int(number.numerator // number.denominator)
    bits = 32
    while True:  # a guess, ever closer, until the exact comparisons confirm it
        nearest = floor(_approximate(number, bits) + mpq(1, 2))
        below = nearest - (compare(number, nearest) < 0)
        if compare(number, below) >= 0 > compare(number, below + 1):
            return below
        bits *= 2


def _approximate(number: Real, bits: int) -> Rational:
    if not isinstance(number, Surd):
        return number
    root = gmpy2.isqrt(max(0, floor(_approximate(number.r, bits) * 4**bits)))
    return _approximate(number.a, bits) + _approximate(number.b, bits) * mpq(root, 2**bits)
