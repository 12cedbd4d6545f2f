"""The checker: a proof is a tree of cases, each of which ends in a contradiction that exact algebra confirms.

It uses sympy's polynomials over the rationals and nothing else. It trusts nothing in a proof: each rule
below is sound whatever its arguments. docs/lemmas.md describes the format.
"""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from math import comb, gcd, prod
from typing import Any, NamedTuple

import sympy
from sympy import QQ

Polynomial = Any  # an element of a sympy ring over QQ
Proof = dict[str, Any]

MAX_DEGREE, MAX_PRODUCT_TERMS = 64, 10**6


class InvalidProofError(Exception):
    """A proof does not show what it must."""


class Fact(NamedTuple):
    """polynomial > 0, >= 0 or == 0."""

    polynomial: Polynomial
    relation: str

    def holds_for(self, value: Any) -> bool:
        return bool(
            value > 0 if self.relation == ">" else value >= 0 if self.relation == ">=" else value == 0
        )


class Choice(NamedTuple):
    """All the items of at least one of the cases hold."""

    cases: tuple[tuple["Fact | Choice", ...], ...]


@dataclass(frozen=True)
class Case:
    """What is known in one branch of a proof. The variables at the positions `integers` are integers."""

    ring: Any
    integers: frozenset[int]
    facts: tuple[Fact, ...] = ()
    choices: tuple[Choice, ...] = ()

    def is_integer(self, polynomial: Polynomial) -> bool:
        whole = all(coefficient.denominator == 1 for coefficient in polynomial.values())
        return whole and variables_of(polynomial) <= self.integers

    def tightened(self, fact: Fact) -> Fact:
        """An equivalent fact with coprime integer coefficients, rounded if its variables are integers."""
        polynomial, relation = fact
        polynomial = polynomial.clear_denoms()[1].primitive()[1] if polynomial else polynomial
        if self.is_integer(polynomial) and not polynomial.is_ground:
            constant = polynomial.coeff(1)
            step = gcd(*map(int, (polynomial - constant).values()))
            if relation != "==":  # p > 0 is p - 1 >= 0, and step q + c >= 0 is q + floor(c/step) >= 0
                return Fact(
                    (polynomial - constant) / step + (int(constant) - (relation == ">")) // step, ">="
                )
            if step > 1:  # it divides every coefficient but the constant
                return Fact(-self.ring.one, ">=")
        return Fact(-polynomial if relation == "==" and polynomial.LC < 0 else polynomial, relation)

    def given(self, *items: Fact | Choice) -> "Case":
        facts = dict.fromkeys(self.facts)
        for fact in (self.tightened(item) for item in items if isinstance(item, Fact)):
            if fact.relation == ">=" and Fact(-fact.polynomial, ">=") in facts:
                del facts[Fact(-fact.polynomial, ">=")]
                fact = self.tightened(Fact(fact.polynomial, "=="))
            if not (fact.polynomial.is_ground and fact.holds_for(fact.polynomial.coeff(1))):
                facts[fact] = None
        choices = (item for item in items if isinstance(item, Choice))
        return replace(self, facts=tuple(facts), choices=(*self.choices, *choices))

    def substituted(self, variable: int, value: Polynomial) -> "Case":
        def rewritten(item: Fact | Choice) -> Fact | Choice:
            if isinstance(item, Choice):
                return Choice(tuple(tuple(map(rewritten, case)) for case in item.cases))
            if variable not in variables_of(item.polynomial):
                return item
            check_size([value] * item.polynomial.degree(variable))
            return Fact(item.polynomial.compose(self.ring.gens[variable], value), item.relation)

        return Case(self.ring, self.integers).given(
            *map(rewritten, self.facts), *map(rewritten, self.choices)
        )

    # The rules that branch. Each returns cases of which at least one has a solution if this one has.

    def split(self, polynomial: Polynomial) -> list["Case"]:
        return [self.given(Fact(polynomial, ">=")), self.given(Fact(-polynomial, ">"))]

    def choose(self, index: int) -> list["Case"]:
        return [
            replace(self, choices=tuple(each for each in self.choices if each != self.choices[index])).given(
                *items
            )
            for items in self.choices[index].cases
        ]

    def solve(self, index: int, variable: int) -> list["Case"]:
        """Eliminate a variable by an equation c x + (the rest, without x) = 0."""
        polynomial, relation = self.facts[index]
        slope = polynomial.diff(self.ring.gens[variable])
        require(relation == "==" and slope.is_ground and slope != 0, "the fact does not give the variable")
        return [self.substituted(variable, self.ring.gens[variable] - polynomial / slope.coeff(1))]

    def residues(self, variable: int, modulus: int) -> list["Case"]:
        """An integer x is modulus x' + r, for an integer x' that takes its name."""
        require(variable in self.integers and 1 <= modulus <= 1000, "residues need an integer and a modulus")
        return [self.substituted(variable, modulus * self.ring.gens[variable] + r) for r in range(modulus)]

    # The rules that close a case.

    def check_sum(self, terms: list[tuple[Polynomial, list[int], Polynomial]]) -> None:
        """Terms c * (a product of facts) * q^2 add up to 0, though one is positive and none negative.

        A term that holds an equation is 0 whatever its c; in any other, c must be a positive number.
        """
        total, is_positive = self.ring.zero, False
        for weight, indices, root in terms:
            relations = {self.facts[index].relation for index in indices}
            if "==" not in relations:
                require(weight.is_ground and weight.coeff(1) > 0, "a weight is not a positive number")
                is_positive |= relations <= {">"} and root.is_ground and root != 0
            factors = [weight, root, root, *(self.facts[index].polynomial for index in indices)]
            check_size(factors)
            total += prod(factors)
        require(is_positive and total == 0, "the sum is not a contradiction")

    def feasible_stretches(self, variable: int) -> list[tuple[Any, Any]]:
        """Intervals that cover the real solutions of the facts in one variable alone. None is an open end.

        Signs can change only at roots. So it is enough to test each root, and a point between any two.
        """
        facts = [fact for fact in self.facts if variables_of(fact.polynomial) == {variable}]
        symbol = self.ring.symbols[variable]
        polynomials = [sympy.Poly(fact.polynomial.as_expr(), symbol, domain=QQ) for fact in facts]
        width = sympy.Rational(1, 2**8)
        while True:
            roots = sympy.intervals(polynomials, eps=width, fast=True) if facts else []
            if all(before[1] < after[0] for (before, _), (after, _) in pairwise(roots)):
                break
            width *= width

        def holds(point: Any, vanishing: Any = ()) -> bool:
            values = (0 if k in vanishing else each.eval(point) for k, each in enumerate(polynomials))
            return all(fact.holds_for(value) for fact, value in zip(facts, values, strict=True))

        stretches = [ends for ends, vanishing in roots if holds(ends[0], vanishing)]
        for (start, below), (above, stop) in pairwise(
            [(None, None), *(ends for ends, _ in roots), (None, None)]
        ):
            inside = (
                (above or 0) - 1 if below is None else below + 1 if above is None else (below + above) / 2
            )
            stretches += [(start, stop)] if holds(inside) else []
        return stretches


def check(case: Case, proof: Proof) -> None:
    """Raise InvalidProofError unless the proof shows that the case has no solution."""
    waiting = [(case, proof)]
    while waiting:
        case, proof = waiting.pop()
        names, branches = [str(symbol) for symbol in case.ring.symbols], []
        match proof:
            case {"sum": list(terms)}:
                case.check_sum([(read(case, c), indices, read(case, q)) for c, indices, q in terms])
                continue
            case {"line": str(name)}:
                require(
                    not case.feasible_stretches(names.index(name)),
                    "the facts in one variable have a solution",
                )
                continue
            case {"split": str(text)}:
                branches = case.split(read(case, text))
            case {"choose": int(index)}:
                branches = case.choose(index)
            case {"solve": int(index), "for": str(name)}:
                branches = case.solve(index, names.index(name))
            case {"residues": str(name), "modulo": int(modulus)}:
                branches = case.residues(names.index(name), modulus)
            case _:
                raise InvalidProofError("a step names no rule")
        require(len(proof["then"]) == len(branches), "a case is missing")
        waiting += zip(branches, proof["then"], strict=True)


def read(case: Case, text: str) -> Polynomial:
    """A polynomial written as in "3/2*n^2*m + -1"."""
    variables = dict(zip(map(str, case.ring.symbols), case.ring.gens, strict=True))
    total = case.ring.zero
    for coefficient, *powers in (term.split("*") for term in text.split(" + ")):
        require(bool(re.fullmatch(r"-?[0-9]+(/[0-9]+)?", coefficient)), "a coefficient is not a fraction")
        factors = [
            (variables[name], int(times or 1)) for name, _, times in (each.partition("^") for each in powers)
        ]
        degrees = [times for _, times in factors]
        require(min(degrees, default=1) >= 1 and sum(degrees) <= MAX_DEGREE, "a power is out of range")
        total += QQ(*map(int, coefficient.split("/"))) * prod(base**times for base, times in factors)
    return total


def variables_of(polynomial: Polynomial) -> set[int]:
    return {position for monomial in polynomial for position, power in enumerate(monomial) if power}


def degree_of(polynomial: Polynomial) -> int:
    return max(map(sum, polynomial), default=0)


def check_size(factors: list[Polynomial]) -> None:
    """Raise OverflowError rather than multiply out a product that would take minutes."""
    degree, variables = sum(map(degree_of, factors)), len(set().union(*map(variables_of, factors)))
    terms = min(prod(map(len, factors)), comb(degree + variables, variables))
    if degree > MAX_DEGREE or terms * max(map(len, factors), default=0) > MAX_PRODUCT_TERMS:
        raise OverflowError("a polynomial is too large")


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise InvalidProofError(complaint)
