"""What must be shown to prove a statement: a series of cases, none of which may have a solution.

Formulas become fractions of polynomials. A square root, floor, ceiling, maximum, factorial or power becomes
a new variable, with facts that hold for its true value. Whatever that takes for granted, such as the sign
of a denominator, is itself shown first. This module and the checker are all that a proof rests on.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from math import factorial, prod
from typing import Any

from sympy import QQ, Symbol
from sympy.polys.fields import FracField

from exactsample.formulas.syntax import COMPARISONS, Tree, subtrees
from exactsample.lemmas.checker import (
    MAX_DEGREE,
    Case,
    Choice,
    Fact,
    Polynomial,
    check_size,
    degree_of,
    variables_of,
)
from exactsample.lemmas.statement import Statement

Value = Any  # an element of a sympy field of fractions over QQ
Items = tuple[Fact | Choice, ...]

# Given what it is for and some cases, shows that one of them has no solution and says which, or raises.
Oracle = Callable[[str, Sequence[Case]], int]

MAX_NEW_VARIABLES = 60
_MAX_CONSTANT_BITS, _MAX_DENOMINATOR_TERMS = 4096, 300
_OPPOSITE = dict(zip(COMPARISONS, (">=", ">", "!=", "==", "<", "<="), strict=True))


class OutOfScopeError(Exception):
    """A formula cannot be put in terms of polynomials."""


def derive(statement: Statement, steps: Sequence[Tree], oracle: Oracle, *, claim: Tree | None = None) -> None:
    """Put to the oracle all that it takes to get from the assumptions, through the steps, to the claim."""
    goals = [
        *((f"step {k + 1} holds", step) for k, step in enumerate(steps)),
        ("the claim holds", claim or statement.claim),
    ]
    translator = Translator(statement, [*statement.assumptions, *(tree for _, tree in goals)], oracle)
    translator.assume(statement.assumptions)
    for purpose, tree in goals:
        denial = translator.condition(tree, negated=True)
        oracle(purpose, [translator.case.given(*denial)])
        translator.add(*translator.condition(tree))


class Translator:
    """Translates trees. `case` holds what is known so far."""

    def __init__(self, statement: Statement, trees: Sequence[Tree], oracle: Oracle) -> None:
        parts = {part for tree in trees for part in subtrees(tree) if isinstance(part, tuple)}
        names = [
            *statement.variables,
            *(f"_{k + 1}" for k in range(min(sum(map(_needs, parts)), MAX_NEW_VARIABLES) or 1)),
        ]
        self._field = FracField([Symbol(name) for name in names], QQ)
        self._values: dict[Any, Value] = dict(zip(statement.variables, self._field.gens, strict=False))
        self._used, self._oracle, self._assuming = len(statement.variables), oracle, False
        self._signs: dict[Polynomial, Polynomial] = {}  # a factor of a divisor, and something of its sign
        self.case = Case(self._field.ring, frozenset(range(len(statement.integers))))

    def add(self, *items: Fact | Choice) -> None:
        self.case = self.case.given(*items)

    def assume(self, assumptions: Sequence[Tree]) -> None:
        """A plain comparison that holds has no zero divisor or negative radicand: that is assumed too."""

        def is_plain(tree: Tree) -> bool:
            return isinstance(tree, tuple) and (
                tree[0] in COMPARISONS or (tree[0] == "and" and all(map(is_plain, tree[1:])))
            )

        for tree in sorted(assumptions, key=is_plain, reverse=True):
            self._assuming = is_plain(tree)
            self.add(*self.condition(tree))
        self._assuming = False

    # Conditions

    def condition(self, tree: Any, *, negated: bool = False) -> Items:
        match tree:
            case ("not", operand):
                return self.condition(operand, negated=not negated)
            case ("implies", premise, conclusion):
                return self.condition(("or", ("not", premise), conclusion), negated=negated)
            case ("iff", left, right):
                right = ("not", right) if negated else right
                return self.condition(("or", ("and", left, right), ("and", ("not", left), ("not", right))))
            case ("and" | "or" as connective, *operands):
                parts = tuple(self.condition(operand, negated=negated) for operand in operands)
                return sum(parts, ()) if (connective == "and") != negated else (Choice(parts),)
        relation, left, right = tree
        return self._versus_zero(
            _sum(self._value(left), -self._value(right)), _OPPOSITE[relation] if negated else relation
        )

    def _versus_zero(self, value: Value, relation: str) -> Items:
        if relation in ("<", "<="):
            return self._versus_zero(-value, relation.replace("<", ">"))
        if relation == "!=":
            return (Choice(((Fact(value.numer, ">"),), (Fact(-value.numer, ">"),))),)
        if relation == "==":
            return (Fact(value.numer, "=="),)
        # The denominator is a number times factors of divisors, whose signs `_quotient` has settled.
        number, factors = factored(value.denom)
        signs = [self._signs[factor] for factor, times in factors if times % 2]
        return (Fact(value.numer * number * prod(signs), relation),)

    def _require(self, purpose: str, value: Value, relation: str) -> None:
        self._oracle(purpose, [self.case.given(*self._versus_zero(value, _OPPOSITE[relation]))])

    # Numbers

    def _value(self, tree: Tree) -> Value:
        if isinstance(tree, int):
            return self._field(tree)
        if tree not in self._values:
            self._values[tree] = self._apply(tree[0], *map(self._value, tree[1:]))
        return self._values[tree]

    def _apply(self, operation: str, *operands: Value) -> Value:
        if (operation, *operands) not in self._values:
            self._values[operation, *operands] = self._compute(operation, *operands)
        return self._values[operation, *operands]

    def _compute(self, operation: str, first: Value, *others: Value) -> Value:
        match operation, others:
            case "+", _:
                return reduce(_sum, others, first)
            case "*", _:
                return _product([first, *others])
            case "/", [divisor]:
                return self._quotient(first, divisor)
            case "^", [exponent]:
                return self._power(first, exponent)
            case "mod", [divisor]:
                return first - divisor * self._apply("floor", self._quotient(first, divisor))
            case "floor" | "ceil", _:
                if self._is_integer(first):
                    return first
                whole = self._new(integer=True)
                gap = first - whole if operation == "floor" else whole - first
                self.add(*self._versus_zero(gap, ">="), *self._versus_zero(gap - 1, "<"))
                return whole
            case "abs", _:
                return self._apply("max", first, -first)
            case "min" | "max", _:
                each = (first, *others)
                best = self._new(integer=all(map(self._is_integer, each)))
                for value in each:
                    self.add(*self._versus_zero(best - value, ">=" if operation == "max" else "<="))
                self.add(Choice(tuple(self._versus_zero(best - value, "==") for value in each)))
                return best
            case "sqrt", _:
                if not self._assuming:
                    self._require("a radicand is not negative", first, ">=")
                root = self._new(integer=False)
                self.add(*self._versus_zero(root, ">="), *self._versus_zero(root * root - first, "=="))
                if degree_of(first.numer) == 1:  # implied, but a help
                    self.add(*self._versus_zero(first, ">="))
                return root
            case "factorial", _:
                return self._factorial(first)
        top, (bottom,) = first, others  # a binomial
        divisor = self._factorial(bottom)
        if (count := _constant(bottom)) is not None:
            return _product([self._field.one, *(top - self._field(k) for k in range(int(count)))]) / divisor
        return self._quotient(self._factorial(top), divisor * self._factorial(top - bottom))

    def _quotient(self, dividend: Value, divisor: Value) -> Value:
        if not divisor:
            raise OutOfScopeError("it divides by zero")
        for factor, _ in factored(divisor.numer)[1]:
            if factor not in self._signs:
                nonzero = Choice(((Fact(factor, ">"),), (Fact(-factor, ">"),)))
                self.add(*[nonzero] if self._assuming else [])
                denials = Fact(-factor, ">="), Fact(factor, ">="), Fact(factor, "==")
                purpose = f"the divisor {factor} is not zero"
                shown = self._oracle(purpose, [self.case.given(denial) for denial in denials])
                self._signs[factor] = (factor.ring.one, -factor.ring.one, factor)[shown]
                self.case = replace(
                    self.case, choices=tuple(each for each in self.case.choices if each != nonzero)
                )
                self.add((Fact(factor, ">"), Fact(-factor, ">"), nonzero)[shown])
        return _product([dividend, 1 / divisor])

    def _power(self, base: Value, exponent: Value) -> Value:
        if (times := _constant(exponent)) is not None and times.denominator <= 2:
            base, times = (
                (base, int(times)) if times.denominator == 1 else (self._apply("sqrt", base), int(2 * times))
            )
            if abs(times) > (MAX_DEGREE if _constant(base) is None else _MAX_CONSTANT_BITS):
                raise OverflowError("an exponent is too large")
            power = _product([self._field.one, *[base] * abs(times)])
            return power if times >= 0 else self._quotient(self._field.one, power)
        if not self._is_integer(exponent):
            raise OutOfScopeError("an exponent is neither an integer nor half of a fixed one")
        # b^(e + c) = b^e b^c, and all that is known of b^e is that it is positive.
        shift = self._field(_constant_term(exponent))
        if ("^e", base, exponent - shift) not in self._values:
            self._require("the base of a power is positive", base, ">")
            self._values["^e", base, exponent - shift] = self._new_positive()
        return self._values["^e", base, exponent - shift] * self._power(base, shift)

    def _factorial(self, argument: Value) -> Value:
        if not self._is_integer(argument):
            raise OutOfScopeError("the argument of a factorial or binomial is not known to be an integer")
        self._require("the argument of a factorial is not negative", argument, ">=")
        shift = _constant_term(argument)
        if _constant(argument) is not None:
            if shift > _MAX_CONSTANT_BITS // 8:
                raise OverflowError("a factorial is too large")
            return self._field(factorial(max(shift, 0)))
        # The first factorial of each family (a + c)! is a new variable, and the others are multiples of it.
        if ("!", argument - shift) not in self._values:
            self._values["!", argument - shift] = shift, self._new_positive()
        first_shift, first = self._values["!", argument - shift]
        if abs(shift - first_shift) > MAX_DEGREE:
            raise OverflowError("two factorials are too far apart")
        low, high = sorted((shift, first_shift))
        between = _product([self._field.one, *(argument - shift + k for k in range(low + 1, high + 1))])
        return first * between if shift >= first_shift else self._quotient(first, between)

    def _new(self, *, integer: bool) -> Value:
        if self._used == len(self._field.gens):
            raise OverflowError("there are too many roots, floors and the like")
        if integer:
            self.case = replace(self.case, integers=self.case.integers | {self._used})
        self._used += 1
        return self._field.gens[self._used - 1]

    def _new_positive(self) -> Value:
        value = self._new(integer=False)
        self.add(Fact(value.numer, ">"))
        self._signs[value.numer] = value.numer.ring.one
        return value

    def _is_integer(self, value: Value) -> bool:
        return bool(value.denom.is_ground) and self.case.is_integer(value.numer / value.denom.coeff(1))


def factored(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """A number, and the monic irreducible factors with their multiplicities, in a fixed order."""
    if polynomial.is_ground:
        return polynomial.coeff(1), []
    ring = polynomial.ring  # factoring is slow in the presence of unused variables
    few = ring.clone(symbols=tuple(ring.symbols[position] for position in sorted(variables_of(polynomial))))
    factors = [
        (factor.set_ring(ring).monic(), times) for factor, times in polynomial.set_ring(few).factor_list()[1]
    ]
    return polynomial.LC, sorted(factors, key=lambda entry: sorted(entry[0].items()))


def _needs(part: tuple[Any, ...]) -> int:
    """At most how many new variables an operation brings in."""
    if part[0] == "^":
        return 0 if isinstance(part[2], int) else 1
    if part[0] == "binomial":
        return 3
    return int(part[0] in ("sqrt", "floor", "ceil", "mod", "abs", "min", "max", "factorial"))


def _sum(left: Value, right: Value) -> Value:
    if len(left.denom) * len(right.denom) > _MAX_DENOMINATOR_TERMS and left.denom != right.denom:
        raise OverflowError("a common denominator is too large")
    check_size([left.numer, right.denom])
    check_size([right.numer, left.denom])
    return left + right


def _product(factors: list[Value]) -> Value:
    for side in ([factor.numer for factor in factors], [factor.denom for factor in factors]):
        check_size(side)
        if (
            sum(max((abs(c.numerator).bit_length() - 1 for c in each.values()), default=0) for each in side)
            > _MAX_CONSTANT_BITS
        ):
            raise OverflowError("a coefficient is too large")
    return prod(factors)


def _constant(value: Value) -> Any:
    return (
        value.numer.coeff(1) / value.denom.coeff(1)
        if value.numer.is_ground and value.denom.is_ground
        else None
    )


def _constant_term(integer: Value) -> int:
    return int(integer.numer.coeff(1) / integer.denom.coeff(1))
