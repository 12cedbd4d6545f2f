"""Follows every path through a function of symbolic numbers, and has Z3 prove what is required on each."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import Any

import z3

Term = Any  # one of Z3's. Every number has the sort Real, and an integer is a variable under ToReal

_GLANCE = 40  # milliseconds for an attempt that knows nothing of products
_PATIENCE = (150, 1000, 6000, 60000)  # milliseconds for each attempt, round by round


class RefutedError(Exception):
    """A requirement has a counterexample in the model."""


class UndecidedError(Exception):
    """The solver ran out of time."""


class PathEndsError(Exception):
    """Nothing more is to be shown on this path."""


def number(value: Any) -> Term:
    return value if z3.is_expr(value) else z3.RealVal(str(Fraction(value)))


def two(exponent: int) -> Term:
    return number(Fraction(2) ** exponent)


def within(value: Term, centre: Term, radius: Term) -> Term:
    return z3.And(centre - radius <= value, value <= centre + radius)


def between(least: Any, value: Term, most: Any) -> Term:
    return z3.And(number(least) <= value, value <= number(most))


def constant(term: Term) -> Fraction | None:
    term = z3.simplify(term)
    return term.as_fraction() if z3.is_rational_value(term) else None


def _variables(term: Term) -> set[str]:
    return {word for word in term.sexpr().replace("(", " ").replace(")", " ").split() if "@" in word}


_verdicts: dict[tuple[str, str, int], Any] = {}  # a trimmed text asks most of the same questions again


def _solved(formula: Term, logic: str, milliseconds: int) -> Any:
    if (question := (formula.sexpr(), logic, milliseconds)) not in _verdicts:
        if logic != "linear":  # a context of its own, so that the search does not depend on earlier ones
            formula = formula.translate(z3.Context())
        context = formula.ctx
        solver = z3.Tactic("qfnra-nlsat", context).solver() if logic == "reals" else z3.SimpleSolver(context)
        solver.set(timeout=milliseconds, **({"arith.nl": False} if logic == "linear" else {}))
        solver.add(formula)
        verdict = solver.check()
        if verdict == z3.sat and not z3.is_true(solver.model().eval(formula, model_completion=True)):
            verdict = z3.unknown
        _verdicts[question] = verdict
    return _verdicts[question]


class Path:
    """What is known on the path that is being followed."""

    def start(self, choices: list[bool], waiting: list[list[bool]]) -> None:
        self._replayed, self._taken, self._waiting = choices, list[bool](), waiting
        self.forget()

    def forget(self) -> None:
        """Begins afresh. No earlier symbol may be used again."""
        self._facts: list[tuple[Term, set[str], set[str]]] = []  # each with its variables and what it defines
        self._integers: list[tuple[Term, Term]] = []
        self._serial = count()
        self.floors: dict[tuple[str, str], Term] = {}  # by dividend and divisor, so that each has one symbol

    def real(self, name: str = "x") -> Term:
        return z3.Real(f"{name}@{next(self._serial)}")

    def integer(self, name: str = "n") -> Term:
        name = f"{name}@{next(self._serial)}"
        self._integers.append((z3.ToReal(z3.Int(name)), z3.Real(name)))
        return self._integers[-1][0]

    def assume(self, *facts: Term) -> None:
        self._facts += [(fact, _variables(fact), set()) for fact in facts]

    def define(self, variable: Term, *facts: Term) -> Term:
        """Facts that are of use only where the variable is."""
        if defined := _variables(variable):
            self._facts += [(fact, _variables(fact), defined) for fact in facts]
        return variable

    def require(self, claim: Term, what: str) -> None:
        if len(self._taken) < len(self._replayed):  # an earlier path has been here
            return
        verdict = self._refute(z3.Not(claim), _PATIENCE)
        if verdict != z3.unsat:
            raise (RefutedError if verdict == z3.sat else UndecidedError)(what)

    def lemma(self, claim: Term, what: str) -> None:
        self.require(claim, what)
        self.assume(claim)

    def branch(self, condition: Term, opposite: Term) -> bool:
        """Takes one side, and leaves the other for later unless it is shown to be impossible."""
        if z3.is_true(simple := z3.simplify(condition)) or z3.is_false(simple):
            return bool(z3.is_true(simple))
        if len(self._taken) < len(self._replayed):
            side = self._replayed[len(self._taken)]
        else:
            side = self._refute(condition, ()) != z3.unsat
            if side and self._refute(opposite, ()) != z3.unsat:
                self._waiting.append([*self._taken, False])
        self._taken.append(side)
        self.assume(condition if side else opposite)
        return side

    def fork(self) -> bool:
        """True on one path, and false on another."""
        if is_new := len(self._taken) >= len(self._replayed):
            self._waiting.append([*self._taken, False])
        self._taken.append(is_new or self._replayed[len(self._taken)])
        return self._taken[-1]

    def _refute(self, goal: Term, patience: tuple[int, ...]) -> Any:
        """Fewer facts, or reals for integers, can show `unsat`. Only all that bear on the goal show `sat`."""
        if z3.is_false(z3.simplify(goal)):
            return z3.unsat
        near, whole = (z3.And(goal, *self._relevant(goal, is_whole)) for is_whole in (False, True))
        formulas = [whole] if near.eq(whole) else [near, whole]
        relaxed = [z3.substitute(formula, *self._integers) for formula in formulas]
        attempts = [(formula, "linear", _GLANCE) for formula in formulas]
        for milliseconds in patience:
            for formula, in_reals in zip(formulas, relaxed, strict=True):
                attempts += [(in_reals, "reals", milliseconds), (formula, "mixed", milliseconds)]
        satisfied = set()
        for formula, logic, milliseconds in attempts:
            if formula.get_id() not in satisfied:
                verdict = _solved(formula, logic, milliseconds)
                if verdict == z3.unsat or (verdict == z3.sat and formula.eq(whole)):
                    return verdict
                if verdict == z3.sat:
                    satisfied.add(formula.get_id())
        return z3.unknown

    def _with_definitions(self, variables: set[str]) -> set[str]:
        needed, known = set(variables), -1
        while known < len(needed):
            known = len(needed)
            needed.update(*(used for _, used, defined in self._facts if defined & needed))
        return needed

    def _relevant(self, goal: Term, is_whole: bool) -> list[Term]:
        """The facts about what the goal is made from, or else every assumption with what it is made from."""
        needed = _variables(goal)
        if is_whole:
            needed.update(*(used for _, used, defined in self._facts if not defined))
        needed, facts = self._with_definitions(needed), []
        linked, known = _variables(goal) or needed, -1
        while known < len(linked):
            known = len(linked)
            facts = [(fact, used) for fact, used, _ in self._facts if used <= needed and used & linked]
            linked = linked.union(*(used for _, used in facts))
        return [fact for fact, _ in facts]


path = Path()


def check(holds: object, what: str) -> None:
    """For a fact that is computed, and needs no solver."""
    if not holds:
        raise RefutedError(what)


def explore(claim: Callable[[], None]) -> int:
    """Runs a claim once for each path, and counts the paths."""
    waiting: list[list[bool]] = [[]]
    for paths in count():
        if not waiting:
            return paths
        path.start(waiting.pop(), waiting)
        with suppress(PathEndsError):
            claim()
    raise AssertionError


def either(*options: Any) -> Any:
    """Each option, on a path of its own."""
    return next((option for option in options[:-1] if path.fork()), options[-1])
