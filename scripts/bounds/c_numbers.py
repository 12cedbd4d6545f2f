"""C's integers and doubles, as symbols.

An integer operation or conversion requires its result to fit its type, even an unsigned one. An operation on
doubles gives any number within a factor 1 +- 2^-52 of the true result, or if that is below 2^-1022 in size,
any from 0 to 2^-1022 on its side. That covers every rounding mode, and flushing to zero, but not overflow.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import z3
from solver import Term, between, constant, number, path, two, within

EPSILON, TINY = two(-52), two(-1022)


@dataclass(frozen=True)
class IntType:
    bits: int
    is_signed: bool

    @property
    def ends(self) -> tuple[int, int]:
        least = -(2 ** (self.bits - 1)) if self.is_signed else 0
        return least, least + 2**self.bits - 1

    def __pow__(self, value: Any) -> "Int":
        """The cast, which `kernel_text` writes as a power."""
        if isinstance(value, Double):
            path.require(value.term >= 0, "a double that is truncated is not negative")
            whole = path.integer()
            return self.holding(path.define(whole, whole <= value.term, value.term < whole + 1))
        value = Int.of(value)
        if self.ends[0] <= value.type.ends[0] and value.type.ends[1] <= self.ends[1]:
            return Int(value.term, self)
        return self.holding(value.term)

    def holding(self, term: Term) -> "Int":
        path.require(between(self.ends[0], term, self.ends[1]), f"{term} fits {self}")
        return Int(z3.simplify(term), self)

    def any(self, least: Any, most: Any, name: str = "n") -> "Int":
        term = path.integer(name)
        return Int(path.define(term, between(least, term, most)), self)


INT, INT64, UINT64 = IntType(32, True), IntType(64, True), IntType(64, False)
UINT32, UINT128 = IntType(32, False), IntType(128, False)


def floor_of(dividend: Term, divisor: Term) -> Term:
    """For integers, of which the divisor is positive."""
    if (above := constant(dividend)) is not None and (below := constant(divisor)) is not None:
        return number(above // below)
    if (key := (dividend.sexpr(), divisor.sexpr())) not in path.floors:
        whole = path.integer("floor")
        fits = between(whole * divisor, dividend, whole * divisor + divisor - 1)
        path.floors[key] = path.define(whole, fits, z3.Implies(dividend >= 0, whole >= 0))
    return path.floors[key]


def _on_integers(operation: Callable[["Int", "Int"], Any]) -> Any:
    """The operator and its reflection, after C's usual conversions."""

    def forward(left: Any, right: Any) -> Any:
        if not all(isinstance(each, Int | int) for each in (left, right)):
            return NotImplemented
        left, right = Int.of(left), Int.of(right)
        common = max(left.type, right.type, INT, key=lambda each: (each.bits, not each.is_signed))
        return operation(common**left, common**right)

    return forward, lambda right, left: forward(left, right)


def _quotient(a: "Int", b: "Int") -> "Int":
    whole = floor_of(a.term, b.term)
    path.require(b.term >= 1, "a divisor is positive")
    path.require(z3.Or(a.term >= 0, whole * b.term == a.term), "C's quotient is the floor")
    return Int(whole, a.type)


def _is_less(a: "Int", b: "Int") -> bool:
    return path.branch(a.term + 1 <= b.term, a.term >= b.term)


class Int:
    wraps = False  # whether an unsigned difference or shift may

    def __init__(self, term: Term, type: IntType, zeros: int = 0) -> None:
        self.term, self.type, self.zeros = term, type, zeros  # so many low bits are known to be 0

    @staticmethod
    def of(value: "Int | int") -> "Int":
        if isinstance(value, Int):
            return value
        return Int(number(int(value)), INT if abs(value) < 2**31 else INT64)

    def _difference(self, other: "Int") -> "Int":
        term = self.term - other.term
        if Int.wraps and not self.type.is_signed:
            term = z3.If(term < 0, term + 2**self.type.bits, term)
        return self.type.holding(term)

    __add__, __radd__ = _on_integers(lambda a, b: a.type.holding(a.term + b.term))
    __sub__, __rsub__ = _on_integers(_difference)
    __mul__, __rmul__ = _on_integers(lambda a, b: a.type.holding(a.term * b.term))
    __floordiv__, __rfloordiv__ = _on_integers(_quotient)
    __mod__, __rmod__ = _on_integers(lambda a, b: Int(a.term - _quotient(a, b).term * b.term, a.type))
    __lt__, __gt__ = _on_integers(_is_less)
    __ge__, __le__ = _on_integers(lambda a, b: not _is_less(a, b))
    __eq__, _ = _on_integers(
        lambda a, b: path.branch(a.term == b.term, z3.Or(a.term + 1 <= b.term, b.term + 1 <= a.term))
    )

    def __neg__(self) -> "Int":
        return self.type.holding(-self.term)

    def __bool__(self) -> bool:
        return not self == 0  # noqa: SIM201

    def __index__(self) -> int:
        """A number that has few values takes each, on a path of its own."""
        if (known := constant(self.term)) is not None:
            return int(known)
        path.require(between(0, self.term, 255), "a count or an index is a byte")
        return next(value for value in range(256) if value == 255 or self <= value)

    def _places(self, count: "Int | int") -> int:
        places = operator.index(count)
        path.require(z3.And(self.term >= 0, 0 <= places < self.type.bits), "a shift is defined")
        return places

    def __lshift__(self, count: "Int | int") -> "Int":
        places, kept = self._places(count), self.term
        if Int.wraps and not self.type.is_signed:
            kept -= floor_of(kept, two(self.type.bits - places)) * two(self.type.bits - places)
        return Int(self.type.holding(kept * 2**places).term, self.type, places)

    def __rshift__(self, count: "Int | int") -> "Int":
        return Int(floor_of(self.term, two(self._places(count))), self.type)

    def __and__(self, mask: int) -> "Int":
        assert mask & (mask + 1) == 0
        return Int(self.term - floor_of(self.term, number(mask + 1)) * (mask + 1), self.type)

    def __or__(self, other: "Int") -> "Int":
        if self.zeros:
            path.require(between(0, other.term, 2**self.zeros - 1), "the bits do not meet")
            return self.type.holding(self.term + other.term)
        path.require(z3.And(self.term >= 0, other.term >= 0), "the bits have no sign")
        union = path.integer("union")
        path.define(union, *(between(each.term, union, self.term + other.term) for each in (self, other)))
        return Int(union, self.type)

    def __xor__(self, other: "Int") -> "Int":
        path.require(between(-1, other.term, 0), "all bits are turned, or none")
        return Int(z3.If(other.term == 0, self.term, -1 - self.term), self.type)


def _is_rounding(result: Term, true: Term) -> Term:
    up, down = true * (1 + EPSILON), true * (1 - EPSILON)
    return z3.Or(
        z3.And(true >= TINY, between(down, result, up)),
        z3.And(true <= -TINY, between(up, result, down)),
        z3.And(true > 0, true < TINY, between(0, result, TINY)),
        z3.And(true < 0, true > -TINY, between(-TINY, result, 0)),
        z3.And(true == 0, result == 0),
    )


def on_doubles(operation: Callable[[Any, Any], Any]) -> Any:
    """The operator and its reflection. The other operand is converted."""
    return lambda a, b: operation(a, a.of(b)), lambda b, a: operation(b.of(a), b)


class Double:
    """`unrounded` is the true result of the operation that made it."""

    def __init__(self, term: Term, unrounded: Term = None) -> None:
        self.term, self.unrounded = term, term if unrounded is None else unrounded

    @classmethod
    def of(cls, value: Any) -> "Double":
        if isinstance(value, Double):
            return value
        if not isinstance(value, Int):
            return cls(number(value))
        result = cls.rounding(value.term)
        path.define(result.term, z3.Implies(within(value.term, 0, two(53)), result.term == value.term))
        return result

    @classmethod
    def rounding(cls, true: Term) -> "Double":
        if (known := constant(true)) is not None and Fraction(float(known)) == known:
            return cls(number(known))
        result = path.real("rounded")
        return cls(path.define(result, _is_rounding(result, true)), true)

    def _difference(self, other: "Double") -> "Double":
        """It is exact by Sterbenz's lemma, or if 1 is taken from a number whose last place is at most 1."""
        a, b = self.term, other.term
        result = self.rounding(a - b)
        is_exact = z3.Or(between(b / 2, a, 2 * b), z3.And(b == 1, between(1, a, two(53))))
        path.define(result.term, z3.Implies(z3.And(is_exact, b >= two(-900)), result.term == a - b))
        return result

    def _product(self, other: "Double") -> "Double":
        """A power of two changes only the exponent."""
        result, factor = self.rounding(true := self.term * other.term), constant(other.term)
        if factor and (factor.numerator * factor.denominator).bit_count() == 1:
            path.define(result.term, z3.Or(within(true, 0, TINY), result.term == true))
        return result

    def _quotient(self, other: "Double") -> "Double":
        """Nothing is known of a quotient by 0."""
        if constant(other.term):
            return self.rounding(self.term / other.term)
        true = path.real("quotient")
        return self.rounding(path.define(true, z3.Or(other.term == 0, true * other.term == self.term)))

    __add__, __radd__ = on_doubles(lambda a, b: a.rounding(a.term + b.term))
    __sub__, __rsub__ = on_doubles(_difference)
    __mul__, __rmul__ = on_doubles(_product)
    __truediv__, __rtruediv__ = on_doubles(_quotient)
    __lt__, __gt__ = on_doubles(lambda a, b: path.branch(a.term < b.term, a.term >= b.term))
    __le__, __ge__ = on_doubles(lambda a, b: path.branch(a.term <= b.term, a.term > b.term))
    __eq__, _ = on_doubles(lambda a, b: path.branch(a.term == b.term, a.term != b.term))

    def __neg__(self) -> "Double":
        return Double(-self.term, -self.unrounded)

    def __abs__(self) -> "Double":
        return self if self >= 0 else -self
