"""Looks for a point where the assumptions hold and the claim does not. Every point is judged exactly."""

import random
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice, pairwise
from math import gcd
from typing import Any

from gmpy2 import mpq
from sympy import QQ

from exactsample.formulas import surds
from exactsample.formulas.evaluation import Formula, UndefinedError
from exactsample.formulas.syntax import COMPARISONS, Tree, subtrees
from exactsample.lemmas.checker import Case, Fact, Polynomial, variables_of
from exactsample.lemmas.statement import Statement
from exactsample.lemmas.translation import OutOfScopeError, Translator, factored

Point = dict[str, Any]


class Hunt:
    """A search that can be run for a while and taken up again.

    It has two sources of points. A scan goes outward from the origin, and misses no point of integers. The
    others are of random size, and are then moved along one axis to where some comparison changes.
    """

    def __init__(self, statement: Statement, deadline: float, *, far: bool = True) -> None:
        self._statement, self._deadline, self._claim = statement, deadline, Formula(statement.claim)
        self._assumptions = [Formula(part) for tree in statement.assumptions for part in _conjuncts(tree)]
        self._random = random.Random(0)
        self._scan = self._scan_outward()
        self._far = self._far_points() if far else iter(())
        self._has_skipped = False  # whether the scan passed a point that it could not judge

        self.counterexample: Point | None = None
        self.is_smallest = False  # whether no counterexample has a lesser greatest absolute value
        self.has_example = False  # whether the assumptions were seen to hold anywhere
        # Where they hold and the claim could not be given a value, and why.
        self.undefined: tuple[Point, UndefinedError] | None = None

    def run(self, steps: int, seconds: float = 0) -> bool:
        """Go on for so many steps, and for so long if that is more. Returns whether the claim is refuted."""
        stop = min(time.monotonic() + seconds, self._deadline)
        while not self._advance(steps) and self._statement.variables and time.monotonic() < stop:
            pass
        return self.counterexample is not None

    def look_for_example(self, steps: int) -> None:
        """Go on until the assumptions hold somewhere, or for so many steps."""
        for _ in range(steps // 500):
            if self.has_example or self._advance(500):
                return

    def _advance(self, steps: int) -> bool:
        """So many steps of the scan, and a few of the other kind, which cost more."""
        for point in islice(self._scan, steps):
            if time.monotonic() > self._deadline:
                self._has_skipped = True
                break
            refutes = point is not None and self._refutes(point)
            self._has_skipped |= refutes is None
            if point is not None and refutes:
                self.counterexample, self._scan = dict(point), iter(())
                self.is_smallest = (
                    self._statement.integers == self._statement.variables and not self._has_skipped
                )
                return True
        for point in islice(self._far, 0 if self.counterexample else steps // 40):
            if time.monotonic() > self._deadline:
                break
            if self._is_counterexample(point):
                self.counterexample = self._shrunk(point)
                break
        return self.counterexample is not None

    # Judging. None means that the point could not be evaluated.

    def _all_hold(self, conditions: list[Formula], point: Point) -> bool | None:
        answer: bool | None = True
        for condition in conditions:
            try:
                if not condition(point):
                    return False
            except (UndefinedError, OverflowError):
                answer = None
        return answer

    def _refutes(self, point: Point) -> bool | None:
        """For a point where the assumptions hold."""
        self.has_example = True
        try:
            return not self._claim(point)
        except UndefinedError as error:
            self.undefined = self.undefined or (dict(point), error)
        except OverflowError:
            pass
        return None

    def _is_counterexample(self, point: Point) -> bool:
        return bool(self._all_hold(self._assumptions, point) and self._refutes(point))

    # The scan

    def _scan_outward(self) -> Iterator[Point | None]:
        """The points where the assumptions hold, shell by shell, with None for each dead end."""
        names, integers = self._statement.variables, self._statement.integers
        if not names:
            yield {} if self._all_hold(self._assumptions, {}) else None
            return
        # Each assumption is tested as soon as its last variable has a value.
        due: list[list[Formula]] = [[] for _ in names]
        for condition in self._assumptions:
            due[max(map(names.index, condition.variables), default=0)].append(condition)
        # The values of all earlier shells, for integer variables (True) and for real ones.
        inner: dict[bool, list[Any]] = {name in integers: [] for name in names}

        def extend(point: Point, is_on_shell: bool, is_in_doubt: bool) -> Iterator[Point | None]:
            position = len(point)
            if position == len(names):
                self._has_skipped |= is_in_doubt
                yield None if is_in_doubt else point
                return
            whole = names[position] in integers
            inside = inner[whole] if is_on_shell or position < len(names) - 1 else []
            for number, value in enumerate([*inside, *shell[whole]]):
                longer = point | {names[position]: value}
                holds = self._all_hold(due[position], longer)
                # A later assumption may yet rule out a point at which this one could not be evaluated.
                if holds or (holds is None and not self._has_skipped):
                    yield from extend(longer, is_on_shell or number >= len(inside), is_in_doubt or not holds)
                else:
                    yield None

        for radius in count():
            shell = {whole: _shell(radius, whole) for whole in inner}
            yield from extend({}, False, False)
            inner = {whole: inner[whole] + shell[whole] for whole in inner} if len(names) > 1 else inner

    # Points far out

    def _far_points(self) -> Iterator[Point]:
        names = self._statement.variables
        edges = self._edges()
        origin = dict.fromkeys(names, 0)
        yield from (
            origin | {name: value} for name in names for value in self._crossings(edges, origin, name)
        )
        while names:
            bits = self._random.choice((3, 6, 12, 24, 48, 100))
            point = {name: self._random_value(name, bits) for name in names}
            for name, other in pairwise(self._random.sample(names, len(names))):
                if self._random.random() < 0.25:  # two large values that are close
                    point[name] = surds.floor(point[other]) + self._random_value(name, 5)
            yield point
            for _ in names:
                name = self._random.choice(names)
                moves = [point | {name: value} for value in self._crossings(edges, point, name)]
                yield from moves
                # Go on from where most of the assumptions hold.
                self._random.shuffle(moves)
                point = max(
                    [*moves, point],
                    key=lambda move: sum(bool(self._all_hold([each], move)) for each in self._assumptions),
                )

    def _random_value(self, name: str, bits: int) -> Any:
        top, bottom = (self._random.getrandbits(self._random.randint(0, bits)) for _ in range(2))
        top = -top if self._random.random() < 0.25 else top
        return top if name in self._statement.integers else mpq(top, bottom + 1)

    def _edges(self) -> list[Polynomial]:
        """Polynomials that vanish where a rational comparison changes, or a formula has a corner."""
        statement, edges = self._statement, []
        parts = (part for tree in (statement.claim, *statement.assumptions) for part in subtrees(tree))
        comparisons = [
            ("==", *(*part[1:], 0)[:2])
            for part in dict.fromkeys(parts)
            if isinstance(part, tuple) and part[0] in (*COMPARISONS, "abs", "min", "max", "sqrt")
        ]
        with suppress(OutOfScopeError, OverflowError):
            translator = Translator(statement, comparisons, lambda purpose, cases: len(cases) - 1)
            for comparison in comparisons:
                [equation] = translator.condition(comparison)
                if isinstance(equation, Fact) and max(variables_of(equation.polynomial), default=0) < len(
                    statement.variables
                ):
                    edges.append(equation.polynomial)
        return edges

    def _crossings(self, edges: list[Polynomial], point: Point, name: str) -> list[Any]:
        """Values of one variable around the roots of the edges, with the others fixed; the least first."""
        variable, roots = self._statement.variables.index(name), set()
        for edge in edges:
            line = edge.subs(
                [
                    (x, QQ(*map(int, (value.numerator, value.denominator))))
                    for x, (other, value) in zip(edge.ring.gens, point.items(), strict=False)
                    if other != name
                ]
            )
            for factor, _ in factored(line)[1]:
                if factor.degree(variable) == 1:
                    roots.add(_as_mpq(-factor.coeff(1)))
                else:
                    stretches = Case(edge.ring, frozenset(), (Fact(factor, "=="),)).feasible_stretches(
                        variable
                    )
                    roots.update(_as_mpq(end) for ends in stretches for end in ends)
        ordered = sorted(roots)
        if name in self._statement.integers:
            values = {surds.floor(root) + step for root in ordered for step in (-1, 0, 1, 2)}
        else:
            values = {*ordered, *((a + b) / 2 for a, b in pairwise(ordered))}
            values |= {surds.floor(root) + step for root in ordered for step in (-1, 2)}
        return sorted(values, key=abs)

    def _shrunk(self, point: Point) -> Point:
        """A counterexample nearer to the origin, or simpler, for as long as one is found."""
        while time.monotonic() < self._deadline:
            for nearer in _simplifications(point):
                if self._is_counterexample(nearer):
                    point = nearer
                    break
            else:
                break
        return point


def _as_mpq(number: Any) -> Any:
    """sympy's rationals may be gmpy2's, FLINT's or its own."""
    return mpq(int(number.numerator), int(number.denominator))


def _conjuncts(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, tuple) and tree[0] == "and":
        for part in tree[1:]:
            yield from _conjuncts(part)
    else:
        yield tree


def _shell(radius: int, whole: bool) -> list[Any]:
    """The integers, or the fractions in lowest terms, whose greatest term has this size."""
    if radius <= 1 or whole:
        return [radius, -radius] if radius else [0]
    fractions = [
        mpq(*terms) for k in range(1, radius) if gcd(k, radius) == 1 for terms in ((k, radius), (radius, k))
    ]
    return fractions + [-each for each in fractions]


def _simplifications(point: Point) -> Iterator[Point]:
    """Points whose terms are smaller: all of them halved, or one value or two moved towards 0."""

    def toward_zero(value: Any, step: int) -> Any:
        return value - step * surds.sign(value)

    if any(point.values()) and all(value.denominator == 1 for value in point.values()):
        yield {name: abs(value) // 2 * surds.sign(value) for name, value in point.items()}
    for name, value in point.items():
        bits = range(value.denominator.bit_length() - 1)
        yield from (point | {name: mpq(surds.floor(value * 2**bit + mpq(1, 2)), 2**bit)} for bit in bits)
        for step in (2**bit for bit in reversed(range(surds.floor(abs(value)).bit_length()))):
            moved = point | {name: toward_zero(value, step)}
            yield moved
            yield from (
                moved | {other: toward_zero(point[other], step)}
                for other in point
                if other != name and abs(point[other]) >= step
            )
