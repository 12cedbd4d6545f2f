"""Where it may pay to branch. A polynomial stands for the two cases in which it is negative and is not."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from math import ceil, floor

from exactsample.lemmas.checker import Case, Fact, Polynomial, degree_of, variables_of
from exactsample.lemmas.closing import Closer, curved, lone_variables, strongest, variables_in
from exactsample.lemmas.identities import linear_range

_GRID = 64  # bounds on a real root are multiples of 1/64, or ever closer ones would never end
_FEW_VALUES = 100
_MAX_MODULUS = 60


def is_news(case: Case, polynomial: Polynomial) -> bool:
    """Whether both sides of a split add to the facts."""

    def gist(each: Case) -> set[Fact]:
        return {each.facts[index] for index in strongest(each)}

    return not polynomial.is_ground and gist(case) not in map(gist, case.split(polynomial))


def is_small(case: Case) -> bool:
    """Whether most integers have few values and all reals are roots, so that listing is quicker."""
    if variables_in(case) - case.integers - {variable for variable, _ in _square_roots(case)}:
        return False
    ranges = [linear_range(case, x) for x in integer_variables(case)]
    return 2 * sum(
        low is not None and high is not None and high - low < _FEW_VALUES for low, high in ranges
    ) > len(ranges)


def solvable(case: Case) -> tuple[int, int] | None:
    """An equation and a variable that it gives, without losing that the variable is an integer."""
    for index, (polynomial, relation) in enumerate(case.facts):
        # Solving s^2 = D for a variable of D would hide the root from `_norms`.
        if relation != "==" or (case.integers and any(_roots_in(case, polynomial))):
            continue
        for variable in sorted(variables_of(polynomial), reverse=True):
            slope = polynomial.diff(case.ring.gens[variable])
            if slope.is_ground and (
                variable not in case.integers or case.is_integer(polynomial / slope.coeff(1))
            ):
                return index, variable
    return None


def consequences(case: Case, closer: Closer) -> Iterator[Polynomial]:
    """Polynomials whose sign probably follows from the facts, and would help an identity."""
    yield from (
        bound for bound in _hulls(case, closer) if not closer.follows_linearly(case, Fact(bound, ">="))
    )
    yield from _norms(case)
    yield from (bound for bound in _shadows(case) if not closer.follows_linearly(case, Fact(bound, ">=")))
    for x in integer_variables(case):  # bounds that can be rounded
        low, high = linear_range(case, x)
        if low is not None and ceil(low - 1e-7) > low + 1e-7:
            yield x - ceil(low)
        if high is not None and floor(high + 1e-7) < high - 1e-7:
            yield floor(high) - x


def halvings(case: Case, forms: list[Polynomial]) -> Iterator[Polynomial]:
    """The middle of the range of each integer form whose range is finite, the shortest first."""
    finite = []
    for position, form in enumerate(forms):
        low, high = linear_range(case, form)
        if low is not None and high is not None:
            finite.append((round(high - low), round(low), position))
    for width, least, position in sorted(finite):
        above_middle = forms[position] - least - (width + 1) // 2
        yield from [above_middle] if width else [above_middle, -above_middle]


def factor_signs(case: Case, closer: Closer) -> Iterator[Polynomial]:
    for _, factors in map(closer.factored, curved(case)):
        if sum(times for _, times in factors) > 1:
            yield from (side for factor, _ in factors for side in (factor, -factor))


def moduli(case: Case) -> list[tuple[int, int]]:
    """An integer variable, and the coefficient of another in the same fact, as in n^3 - 6q."""
    found = set()
    for polynomial in (fact.polynomial for fact in case.facts if case.is_integer(fact.polynomial)):
        for quotient, variable in permutations(variables_of(polynomial), 2):
            slope = polynomial.diff(case.ring.gens[quotient])
            modulus = abs(int(slope.coeff(1))) if slope.is_ground else 0
            coefficients = (int(c) for monomial, c in polynomial.items() if monomial[variable])
            if 1 < modulus <= _MAX_MODULUS and any(c % modulus for c in coefficients):
                found.add((variable, modulus))
    return sorted(found)[:3]


def orderings(case: Case) -> Iterator[Polynomial]:
    """The sign of a variable, the order of two, and the side of 1 that one lies on."""
    variables = [case.ring.gens[variable] for variable in sorted(variables_in(case))]
    yield from variables
    yield from (x - y for x, y in combinations(variables, 2))
    yield from (x - 1 for x in variables)


def integer_variables(case: Case) -> list[Polynomial]:
    return [case.ring.gens[variable] for variable in sorted(case.integers & variables_in(case))]


def integer_forms(case: Case) -> list[Polynomial]:
    """The linear facts about integers alone, the simplest first."""
    linear = [
        p for p, relation in case.facts if relation == ">=" and degree_of(p) == 1 and case.is_integer(p)
    ]
    return sorted(linear, key=lambda form: len(variables_of(form)))


def _hulls(case: Case, closer: Closer) -> Iterator[Polynomial]:
    """Bounds on a variable, from the facts that it has to itself."""
    for variable in lone_variables(case):
        x, (starts, stops) = case.ring.gens[variable], zip(*closer.stretches(case, variable), strict=True)
        if None not in starts:
            yield _GRID * x - floor(_GRID * min(starts))
        if None not in stops:
            yield ceil(_GRID * max(stops)) - _GRID * x


def _norms(case: Case) -> Iterator[Polynomial]:
    """A fact a + b s with s^2 = D says something of a^2 - b^2 D, which as an integer can be rounded."""
    for variable, square in _square_roots(case):
        root = case.ring.gens[variable]
        for polynomial in (fact.polynomial for fact in case.facts if fact.polynomial.degree(variable) == 1):
            slope = polynomial.diff(root)
            if (rest := polynomial - slope * root) and not square.is_ground and degree_of(polynomial) == 1:
                norm = rest**2 - slope**2 * square
                yield from (
                    (norm, -norm) if variables_of(norm) <= case.integers and degree_of(norm) <= 2 else ()
                )


def _shadows(case: Case) -> Iterator[Polynomial]:
    """Bounds among integers that lie on the two sides of a real variable, rounded."""
    linear = [fact.polynomial for fact in case.facts if degree_of(fact.polynomial) == 1]
    for x in (case.ring.gens[variable] for variable in sorted(variables_in(case) - case.integers)):
        for below, above in product(linear, repeat=2):
            if below.coeff(x) > 0 > above.coeff(x):
                gap = above * below.coeff(x) - below * above.coeff(x)
                if variables_of(gap) <= case.integers and not gap.is_ground:
                    yield from (case.tightened(Fact(gap, relation)).polynomial for relation in (">", ">="))


def _square_roots(case: Case) -> Iterator[tuple[int, Polynomial]]:
    """Each real variable s with an equation s^2 = D, and D."""
    return (root for fact in case.facts if fact.relation == "==" for root in _roots_in(case, fact.polynomial))


def _roots_in(case: Case, equation: Polynomial) -> Iterator[tuple[int, Polynomial]]:
    for variable in sorted(variables_of(equation) - case.integers):
        square = case.ring.gens[variable] ** 2
        if (weight := equation.coeff(square)) and variable not in variables_of(
            rest := square - equation / weight
        ):
            yield variable, rest
