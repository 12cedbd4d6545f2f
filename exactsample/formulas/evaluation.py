"""The exact value of a formula at a point. This is what the formulas of the language mean."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import cmp_to_key, reduce
from typing import Any

from exactsample.formulas import surds
from exactsample.formulas.surds import Real, Surd
from exactsample.formulas.syntax import Tree

_MAX_BITS = 2**16  # of a power or a factorial


class UndefinedError(ArithmeticError):
    """A formula has no value at this point."""


class UnsupportedError(UndefinedError):
    """A formula may have a value at this point, but not one that can be computed here."""


class Formula:
    """A function from a point to a number or a truth value. A condition is defined only if all its parts are.

    Each distinct part is evaluated once, and not again while its own variables keep their values.

    >>> Formula(("ceil", ("sqrt", "n")))({"n": 10**60 + 1})
    1000000000000000000000000000001
    """

    def __init__(self, tree: Tree) -> None:
        self._parts: dict[Tree, tuple[Callable[[Mapping[str, Real]], Any], tuple[str, ...]]] = {}
        self._evaluate, self.variables = self._compile(tree)

    def __call__(self, point: Mapping[str, Real]) -> Any:
        """Raises UndefinedError, or OverflowError if a number is too long to write out."""
        return self._evaluate(point)

    def _compile(self, tree: Tree) -> tuple[Callable[[Mapping[str, Real]], Any], tuple[str, ...]]:
        if isinstance(tree, int):
            return lambda _: tree, ()
        if isinstance(tree, str):
            return operator.itemgetter(tree), (tree,)
        if tree not in self._parts:
            operands, named = zip(*map(self._compile, tree[1:]), strict=True)
            variables, meaning = tuple(dict.fromkeys(sum(named, ()))), _MEANINGS[tree[0]]
            latest: tuple[object, Any] = None, None

            def evaluate(point: Mapping[str, Real]) -> Any:
                nonlocal latest
                key, known = [point[name] for name in variables], latest
                if known[0] != key:
                    latest = known = key, meaning(*[operand(point) for operand in operands])
                return known[1]

            self._parts[tree] = evaluate, variables
        return self._parts[tree]


def _divide(left: Real, right: Real) -> Real:
    if not surds.sign(right):
        raise UndefinedError("a division by zero")
    return left * surds.reciprocal(right)


def _sqrt(number: Real) -> Real:
    if surds.sign(number) < 0:
        raise UndefinedError("the square root of a negative number")
    return surds.sqrt(number)


def _length(number: Real) -> int:
    """About how many bits each factor of this size adds to a product."""
    if isinstance(number, Surd):
        return 256
    return int(max(abs(number.numerator), number.denominator).bit_length()) - 1


def _power(base: Real, exponent: Real) -> Real:
    if surds.compare(2 * exponent, halves := surds.floor(2 * exponent)):
        raise UnsupportedError("an exponent that is no multiple of 1/2, which is not supported")
    base, times = (_sqrt(base), halves) if halves % 2 else (base, halves // 2)
    if (length := _length(base)) * abs(times) > _MAX_BITS:
        raise OverflowError("a power is too long to write out")
    if not length and times:  # 0, 1 or -1, where only the sign and the parity of the exponent matter
        times = (2 + times % 2) * surds.sign(times)
    power = math.prod([base] * abs(times)) if isinstance(base, Surd) else base ** abs(times)
    return power if times >= 0 else _divide(1, power)


def _factorial(number: Real) -> int:
    if (whole := surds.floor(number)) < 0 or surds.compare(number, whole):
        raise UndefinedError("the factorial of a negative number or of a fraction")
    if whole * whole.bit_length() > _MAX_BITS:
        raise OverflowError("a factorial is too long to write out")
    return math.factorial(whole)


def _binomial(top: Real, bottom: Real) -> Real:
    """top (top - 1) ... (top - bottom + 1)/bottom!, for any top."""
    divisor = _factorial(bottom)
    if _length(top) * surds.floor(bottom) > _MAX_BITS:
        raise OverflowError("a binomial is too long to write out")
    return _divide(math.prod(top + -k for k in range(surds.floor(bottom))), divisor)


def _comparison(holds: Callable[[int, int], bool]) -> Callable[[Real, Real], bool]:
    return lambda left, right: holds(surds.compare(left, right), 0)


_MEANINGS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: reduce(operator.add, terms),
    "*": lambda *factors: reduce(operator.mul, factors),
    "/": _divide,
    "^": _power,
    "sqrt": _sqrt,
    "floor": surds.floor,
    "ceil": lambda number: -surds.floor(-1 * number),
    "abs": lambda number: surds.sign(number) * number,
    "min": lambda *numbers: min(numbers, key=cmp_to_key(surds.compare)),
    "max": lambda *numbers: max(numbers, key=cmp_to_key(surds.compare)),
    "mod": lambda left, right: left + -surds.floor(_divide(left, right)) * right,
    "factorial": _factorial,
    "binomial": _binomial,
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    "==": _comparison(operator.eq),
    "!=": _comparison(operator.ne),
    ">=": _comparison(operator.ge),
    ">": _comparison(operator.gt),
    "and": lambda *conditions: all(conditions),
    "or": lambda *conditions: any(conditions),
    "not": operator.not_,
    "implies": lambda premise, conclusion: conclusion or not premise,
    "iff": operator.eq,
}
