"""Polynomials whose squares an identity is likely to need."""

from collections.abc import Callable, Iterator
from itertools import combinations, combinations_with_replacement, islice
from math import prod
from typing import Any

from exactsample.lemmas.checker import Polynomial, degree_of, variables_of

_MAX_CANDIDATES = 150


def candidates(
    facts: list[Polynomial], degree: int, factored: Callable[[Polynomial], Any], *, many: bool
) -> list[Polynomial]:
    """Roots of at most half this degree, with integer coefficients. `many` adds the less likely ones."""
    ring = facts[0].ring
    curved = [polynomial for polynomial in facts if degree_of(polynomial) > 1]
    linear = [variables_of(polynomial) for polynomial in facts if degree_of(polynomial) == 1]
    variables = sorted(set().union(*map(variables_of, curved)))
    roots = [ring.gens[variable] for variable in variables if not any(variable in each for each in linear)]
    if many:
        for polynomial in curved:
            roots.append(
                prod((factor ** (times // 2) for factor, times in factored(polynomial)[1]), start=ring.one)
            )
            roots += [*_completions(polynomial), *islice(_cross_terms(polynomial), _MAX_CANDIDATES)]
        monomials = [
            prod((ring.gens[variable] for variable in chosen), start=ring.one)
            for power in range(min(degree // 2, 3) + 1)
            for chosen in combinations_with_replacement(variables, power)
        ]
        if len(monomials) ** 2 <= 2 * _MAX_CANDIDATES:
            roots += monomials + [a + sign * b for a, b in combinations(monomials, 2) for sign in (-1, 1)]
    fitting = (root.monic().clear_denoms()[1] for root in roots if 0 < 2 * degree_of(root) <= degree)
    return list(dict.fromkeys(fitting))


def _cross_terms(polynomial: Polynomial) -> Iterator[Polynomial]:
    """a - b and a + b, for monomials such that a^2, ab and b^2 all occur."""
    halves = [
        tuple(power // 2 for power in monomial)
        for monomial in polynomial
        if not any(power % 2 for power in monomial)
    ]
    for first, second in combinations(halves, 2):
        if tuple(map(sum, zip(first, second, strict=True))) in polynomial:
            yield from (polynomial.ring({first: 1, second: sign}) for sign in (-1, 1))


def _completions(polynomial: Polynomial) -> Iterator[Polynomial]:
    """Complete the square in each variable in turn: 4a (a x^2 + b x + c) = (2a x + b)^2 + 4ac - b^2."""
    for variable in sorted(variables_of(polynomial)):
        if polynomial.degree(variable) == 2 and degree_of(polynomial) <= 6:
            x = polynomial.ring.gens[variable]
            slope = polynomial.diff(x)
            yield slope
            if slope.diff(x).is_ground:
                polynomial = 2 * slope.diff(x) * polynomial - slope**2
