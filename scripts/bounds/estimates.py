"""Forward error analysis, for formulas with too many roundings for the solver to take one by one."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from c_numbers import Int, on_doubles
from solver import Term, check, number, path

# A size is at least 2^-900, so the second term covers a result that cancels and underflows.
ROUNDING = Fraction(1, 2**52) + Fraction(1, 2**100)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A double that is within `error` times `size` of `true`.

    The size is what the formula gives with sums for its differences. It is 0, or between `least` and `most`.
    """

    true: Term
    size: Term
    error: Fraction
    least: Fraction
    most: Fraction

    def __post_init__(self) -> None:
        check(Fraction(1, 2**900) <= self.least <= self.most <= 2**900, "nothing underflows or overflows")

    @classmethod
    def positive(cls, true: Term, error: Any, least: Any, most: Any) -> "Estimate":
        return cls(true, true, Fraction(error), Fraction(least), Fraction(most))

    @classmethod
    def of(cls, value: Any) -> "Estimate":
        if isinstance(value, Estimate):
            return value
        if isinstance(value, Int):
            path.require(value.term >= 0, "a count is not negative")
            return cls.positive(value.term, ROUNDING, 1, value.type.ends[1])
        return cls.positive(number(value), 0, value, value)

    def _sum(self, other: "Estimate", sign: int) -> "Estimate":
        error = (1 + max(self.error, other.error)) * (1 + ROUNDING) - 1
        ends = min(self.least, other.least), self.most + other.most
        return Estimate(self.true + sign * other.true, self.size + other.size, error, *ends)

    def _product(self, other: "Estimate") -> "Estimate":
        error = (1 + self.error) * (1 + other.error) * (1 + ROUNDING) - 1
        ends = self.least * other.least, self.most * other.most
        return Estimate(self.true * other.true, self.size * other.size, error, *ends)

    def _quotient(self, other: "Estimate") -> "Estimate":
        path.require(other.true == other.size, "nothing cancels in a divisor")
        path.require(other.true > 0, "a divisor is positive")
        error = (1 + self.error) / (1 - other.error) * (1 + ROUNDING) - 1
        ends = self.least / other.most, self.most / other.least
        return Estimate(self.true / other.true, self.size / other.true, error, *ends)

    __add__, __radd__ = on_doubles(lambda a, b: a._sum(b, 1))
    __sub__, __rsub__ = on_doubles(lambda a, b: a._sum(b, -1))
    __mul__, __rmul__ = on_doubles(_product)
    __truediv__, __rtruediv__ = on_doubles(_quotient)

    def require_near(self, true: Term, error: Fraction) -> None:
        """That the double is within a factor 1 +- error of this."""
        path.require(self.true == true, "the formula is right")
        path.require(self.size == true, "nothing cancels")
        check(self.error <= error, "the roundings add up to no more than is allowed")
