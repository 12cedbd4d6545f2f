"""Finds the identities that close a case, by linear programming over products of its facts.

The solver works in floats and only suggests which products to use. Their weights are then solved for exactly.
See Handelman, "Representing polynomials by positive linear functions on compact convex polyhedra".
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from math import prod
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from exactsample.lemmas.checker import Case, Polynomial, degree_of, variables_of

# A polynomial for speed: each monomial is one integer, with a byte for each power.
Packed = dict[int, Any]

Term = tuple[Polynomial, list[int], Polynomial]


class Column(NamedTuple):
    """A term that an identity may use."""

    value: Packed
    facts: tuple[int, ...]
    root: Polynomial | None = None  # it is multiplied by the square of this
    # Or it is an equation, times these variables and a weight of any sign.
    monomial: tuple[int, ...] | None = None


def count_products(degrees: Sequence[int], degree: int) -> int:
    """How many products of facts with these degrees have at most that degree."""
    counts = [1] + [0] * degree
    for step in degrees:
        for total in range(step, degree + 1):
            counts[total] += counts[total - step]
    return sum(counts)


def find_identity(
    case: Case,
    used: Sequence[int],
    degree: int,
    roots: Sequence[Polynomial],
    seconds_left: Callable[[], float],
) -> list[Term] | None:
    """Terms for `Case.check_sum` of at most this degree, from the facts `used` and the squares of `roots`."""
    frame = _Frame(case, used)
    inequalities = [index for index in used if case.facts[index].relation != "=="]
    factors = [
        (index, degree_of(case.facts[index].polynomial), frame.pack(case.facts[index].polynomial))
        for index in inequalities
    ]
    columns = list(_products(Column({0: 1}, ()), factors, degree))
    for root in roots:
        seconds_left()  # raises once there are none
        columns += _products(Column(frame.pack(root * root), (), root), factors, degree - 2 * degree_of(root))
    for index in (index for index in used if index not in inequalities):
        equation = frame.pack(case.facts[index].polynomial)
        for power in range(degree - degree_of(case.facts[index].polynomial) + 1):
            for monomial in combinations_with_replacement(frame.variables, power):
                shift = sum(1 << 8 * variable for variable in monomial)
                columns.append(
                    Column({key + shift: c for key, c in equation.items()}, (index,), None, monomial)
                )

    strict = {index for index in inequalities if case.facts[index].relation == ">"}
    positive = [column.root is None and strict.issuperset(column.facts) for column in columns]
    weights = _solve(columns, positive, seconds_left())
    if weights is None:
        return None
    one = case.ring.one
    return [
        (
            weight * prod((frame.coordinate(v) for v in column.monomial or ()), start=one),
            list(column.facts),
            column.root or one,
        )
        for column, weight in weights
    ]


def linear_range(case: Case, form: Polynomial) -> list[float | None]:
    """Estimates of the least and of the greatest value of a linear form, under the linear facts."""
    facts = [fact for fact in case.facts if degree_of(fact.polynomial) == 1]
    rows = np.array(
        [
            [float(each.coeff(x)) for x in case.ring.gens]
            for each in (form, *(fact.polynomial for fact in facts))
        ]
    )
    lower = np.array([-float(fact.polynomial.coeff(1)) for fact in facts])
    upper = np.where([fact.relation == "==" for fact in facts], lower, np.inf)
    ends = []
    for sign in (1, -1):
        result = optimize.milp(sign * rows[0], constraints=(rows[1:], lower, upper), bounds=(-np.inf, np.inf))
        ends.append(sign * result.fun + float(form.coeff(1)) if result.status == 0 else None)
    return ends


class _Frame:
    """Coordinates that floats can cope with: from a variable's large bound, or from a parabola's vertex."""

    def __init__(self, case: Case, used: Sequence[int]) -> None:
        self._ring = case.ring
        polynomials = [case.facts[index].polynomial for index in used]
        self.variables = sorted(set().union(*map(variables_of, polynomials)))
        self._changes = {}
        for variable in self.variables:
            x = case.ring.gens[variable]
            bounds = [
                -p.coeff(1) / p.coeff(x)
                for p in polynomials
                if degree_of(p) == 1 and variables_of(p) == {variable}
            ]
            origin = int(max(bounds, key=abs, default=0))
            vertices = [-p.coeff(x) / (2 * p.coeff(x * x)) for p in polynomials if p.coeff(x * x)]
            if abs(origin) > 8:
                self._changes[variable] = origin, abs(origin)
            elif vertices and abs(vertices[-1]) > 100:
                self._changes[variable] = int(vertices[-1]), 1

    def coordinate(self, variable: int) -> Polynomial:
        origin, scale = self._changes.get(variable, (0, 1))
        return (self._ring.gens[variable] - origin) / scale

    def pack(self, polynomial: Polynomial) -> Packed:
        for variable, (origin, scale) in self._changes.items():
            polynomial = polynomial.compose(
                self._ring.gens[variable], origin + scale * self._ring.gens[variable]
            )
        return {int.from_bytes(bytes(monomial), "little"): int(c) for monomial, c in polynomial.items()}


def _products(start: Column, factors: Sequence[tuple[int, int, Packed]], room: int) -> Iterator[Column]:
    yield start
    for position, (index, degree, factor) in enumerate(factors):
        if degree <= room:
            value: Packed = {}
            for left, a in factor.items():
                for right, b in start.value.items():
                    value[left + right] = value.get(left + right, 0) + a * b
            yield from _products(
                Column(value, (*start.facts, index), start.root), factors[position:], room - degree
            )


def _solve(columns: list[Column], positive: list[bool], seconds: float) -> list[tuple[Column, Any]] | None:
    """Weights that make the columns add up to 0, with a total of 1 on those that are surely positive."""
    rows: dict[int, int] = {}
    entries, places, starts, scales = [], [], [0], []
    for column, counts in zip(columns, positive, strict=True):
        scales.append(max(map(abs, column.value.values())))
        entries += [c / scales[-1] for c in column.value.values()] + [1.0] * counts
        places += [rows.setdefault(key, len(rows) + 1) for key in column.value] + [0] * counts
        starts.append(len(entries))
    matrix = sparse.csc_array(
        (entries, np.array(places, np.int32), np.array(starts, np.int32)), (len(rows) + 1, len(columns))
    )
    totals = np.eye(1, len(rows) + 1)[0]
    is_free = np.array([column.monomial is not None for column in columns])
    lengths = np.where(is_free, 0, [1 + len(column.facts) for column in columns])  # prefer short proofs
    result = optimize.milp(
        lengths,
        constraints=(matrix, totals, totals),
        bounds=(np.where(is_free, -np.inf, 0), np.inf),
        options={"time_limit": seconds},
    )
    if result.status != 0:
        return None

    chosen = sorted(np.flatnonzero(result.x), key=lambda k: -abs(result.x[k]))
    system: dict[int, dict[int, Any]] = {0: {len(chosen): QQ(1)}}
    for place, k in enumerate(chosen):
        for row, c in [(rows[key], c) for key, c in columns[k].value.items() if c] + [
            (0, scales[k])
        ] * positive[k]:
            system.setdefault(row, {})[place] = QQ(c)
    reduced, pivots = DomainMatrix(system, (len(rows) + 1, len(chosen) + 1), QQ).rref()
    if len(chosen) in pivots:
        return None
    solution = reduced.to_dok()
    weights = [
        (columns[chosen[place]], solution.get((row, len(chosen)), 0)) for row, place in enumerate(pivots)
    ]
    if any(weight < 0 and column.monomial is None for column, weight in weights):
        return None
    return [(column, weight) for column, weight in weights if weight]
