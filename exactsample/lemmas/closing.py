"""Tries to close a case without branching: by an identity, or by the facts in one variable."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from exactsample.lemmas import identities, squares
from exactsample.lemmas.checker import Case, Fact, Polynomial, Proof, degree_of, variables_of
from exactsample.lemmas.translation import factored

QUICK = 120  # products in an identity that is worth trying at once
_RESOLUTION = 10**5  # linear programming may confuse numbers that agree to one part in so many


class Closer:
    """Remembers every attempt. `work_left` counts down the products that new attempts draw on."""

    def __init__(self, deadline: float) -> None:
        self._deadline, self.work_left = deadline, 0
        self.stretches, self.factored = cache(Case.feasible_stretches), cache(factored)
        self._identity, self._selections = cache(self._find_identity), cache(self._find_selections)

    def close(self, case: Case, products: int = QUICK, extra_degree: int = 1) -> Proof | None:
        """A proof whose identity, unless linear, draws on at most so many products.

        Raises TimeoutError, or OverflowError when the work runs out.
        """
        self._seconds_left()
        case = replace(case, choices=())
        for index, (polynomial, _) in enumerate(case.facts):
            if polynomial.is_ground:  # and so false
                value = polynomial.coeff(1)
                return {
                    "sum": [[str(-1 / value), [index], "1"], ["1", [], "1"]]
                    if value
                    else [["1", [index], "1"]]
                }
        if (proof := self._identity(case)) or not products:
            return proof
        for variable in (*lone_variables(case), *_pinned_variables(case)):
            if not self.stretches(case, variable):
                return {"line": name_of(case, variable)}
        thorough = extra_degree > 1
        for used in self._selections(case) if thorough else [strongest(case)]:
            degrees = [degree_of(case.facts[index].polynomial) for index in used]
            for degree in range(2, max(degrees) + extra_degree + 1) if max(degrees, default=0) > 1 else ():
                if identities.count_products(degrees, degree) > products:
                    break
                if proof := self._identity(case, degree, used, thorough):
                    return proof
        return None

    def follows_linearly(self, case: Case, fact: Fact, facts: Iterable[Fact] | None = None) -> bool:
        """Whether a fact follows from the linear ones over the reals, without rounding."""
        denial = Fact(-fact.polynomial.clear_denoms()[1], ">=" if fact.relation == ">" else ">")
        known = case.facts if facts is None else facts
        return self._identity(replace(case, facts=(*known, denial), choices=())) is not None

    def _seconds_left(self) -> float:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise TimeoutError
        return left

    def _find_identity(
        self, case: Case, degree: int = 1, used: Sequence[int] | None = None, thorough: bool = False
    ) -> Proof | None:
        used = range(len(case.facts)) if used is None else used
        polynomials = [case.facts[index].polynomial for index in used]
        self.work_left -= 20 + identities.count_products([*map(degree_of, polynomials)], degree)
        if self.work_left < 0:
            raise OverflowError("this attempt has used up its share of work")
        roots = squares.candidates(polynomials, degree, self.factored, many=thorough) if degree > 1 else []
        terms = identities.find_identity(case, used, degree, roots, self._seconds_left)
        if terms is None:
            return None
        return {"sum": [[spell(weight), facts, spell(root)] for weight, facts, root in terms]}

    def _find_selections(self, case: Case) -> list[tuple[int, ...]]:
        """Sets of facts to try, by their variables: those of the latest curved fact, the integers, and all.

        Linear facts that follow from the other linear ones are left out.
        """
        latest = [variables_of(polynomial) for polynomial in curved(case)[-1:]]
        selections = []
        for allowed in (*latest, case.integers, variables_in(case)):
            used = {
                k: case.facts[k] for k in strongest(case) if variables_of(case.facts[k].polynomial) <= allowed
            }
            for index, fact in list(used.items()):
                others = [other for other in used.values() if other != fact]
                is_linear = fact.relation != "==" and degree_of(fact.polynomial) == 1
                if is_linear and self.follows_linearly(case, fact, others):
                    del used[index]
            selections.append(tuple(used))
        return list(dict.fromkeys(selections))


def strongest(case: Case) -> tuple[int, ...]:
    """The facts, less each inequality that follows from another fact that differs only in its constant."""
    best: dict[object, tuple[Any, int, int]] = {}
    for index, (polynomial, relation) in enumerate(case.facts):
        for side in (polynomial, -polynomial) if relation == "==" else (polynomial,):
            scaled = side / abs(side.LC or 1)
            direction = frozenset(term for term in scaled.items() if any(term[0]))
            strength = scaled.coeff(1), (">", "==", ">=").index(relation), index
            best[direction] = min(best.get(direction, strength), strength)
    kept = {index for _, _, index in best.values()}
    return tuple(index for index, fact in enumerate(case.facts) if index in kept or fact.relation == "==")


def curved(case: Case) -> list[Polynomial]:
    return [fact.polynomial for fact in case.facts if degree_of(fact.polynomial) > 1]


def lone_variables(case: Case) -> list[int]:
    """The variables that have a curved fact to themselves."""
    return sorted({min(variables) for variables in map(variables_of, curved(case)) if len(variables) == 1})


def _pinned_variables(case: Case) -> list[int]:
    """The variables with a lower and an upper bound that floats can hardly tell apart, such as pi's."""
    bounds: dict[tuple[int, bool], list[Any]] = {}
    for polynomial, _ in case.facts:
        if degree_of(polynomial) == 1 and len(variables := variables_of(polynomial)) == 1:
            side = bounds.setdefault((min(variables), polynomial.LC > 0), [])
            side.append(-polynomial.coeff(1) / polynomial.LC)
    return [
        variable
        for (variable, is_lower), lows in bounds.items()
        if is_lower
        and any(
            abs(high - low) * _RESOLUTION < 1 + abs(low)
            for low in lows
            for high in bounds.get((variable, False), ())
        )
    ]


def variables_in(case: Case) -> set[int]:
    return set().union(*(variables_of(fact.polynomial) for fact in case.facts))


def name_of(case: Case, variable: int) -> str:
    return str(case.ring.symbols[variable])


def spell(polynomial: Polynomial) -> str:
    """The form that the checker reads."""
    terms = []
    for monomial, coefficient in polynomial.terms():
        powers = (f"{x}^{times}" for x, times in zip(polynomial.ring.symbols, monomial, strict=True) if times)
        terms.append("*".join([str(coefficient), *(power.removesuffix("^1") for power in powers)]))
    return " + ".join(terms) or "0"
