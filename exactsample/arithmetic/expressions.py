"""Reads a constant, given as text or in sympy, as an exact rational or as an enclosure."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import gmpy2

from exactsample import arguments
from exactsample.arithmetic.interval import IndeterminateError, Interval, constant
from exactsample.arithmetic.reals import Enclosure
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.formulas import syntax
from exactsample.text import brief

Constant = Fraction | Enclosure

_EXACT_POWER_BITS = 2**16  # a longer fraction, such as 0.999^(10^9), is enclosed instead of written out


def _zeta(x: Interval) -> Interval:
    if not (x - 1).is_positive():
        raise IndeterminateError("zeta of a number that may not exceed 1")
    return x.monotone("zeta", rising=False)


_FUNCTIONS: dict[str, Callable[[Interval], Interval]] = {
    "abs": abs,
    "atan": lambda x: x.monotone("atan"),
    "cos": Interval.cos,
    "erf": lambda x: x.monotone("erf"),
    "exp": Interval.exp,
    "log": Interval.log,
    "sin": Interval.sin,
    "sqrt": Interval.sqrt,
    "tan": lambda x: x.sin() / x.cos(),
    "tanh": lambda x: x.monotone("tanh"),
    "zeta": _zeta,
}
_CONSTANTS: dict[str, Enclosure] = {
    "pi": partial(constant, "pi"),
    "E": lambda precision: Interval.around(1, precision).exp(),
    "EulerGamma": partial(constant, "euler"),
    "Catalan": partial(constant, "catalan"),
    "GoldenRatio": lambda precision: (Interval.around(5, precision).sqrt() + 1) / 2,
}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
}


def read_text(text: str, name: str, wanted: str = "a number such as 0.1, 1/3 or exp(-1)") -> Constant:
    """The value of text such as `2^50`, `1,000,000`, `1e-12`, `1/10` or `exp(-1/3)`.

    >>> read_text("15*10^6 + 0.1", "n")
    Fraction(150000001, 10)
    """
    return read_tree(syntax.parse(text, name, wanted), name)


def read_sympy(expression: Any, name: str) -> Constant:
    """The value of a sympy expression without symbols. A Float means its binary value."""
    if expression.free_symbols:
        raise ArgumentValueError(f"{name} must be a constant, not {brief(expression)}")
    return read_tree(syntax.from_sympy(expression, name), name)


def read_tree(tree: syntax.Tree, name: str) -> Constant:
    """The value of a formula without variables."""
    match tree:
        case int():
            return Fraction(tree)
        case str(word) | (word,) if word in _CONSTANTS:
            return _CONSTANTS[word]
        case str(word) | (word,):
            known = ", ".join(_CONSTANTS)
            raise ArgumentValueError(f"{name} uses {brief(word)}, which is not one of {known}")
        case ("^", base, exponent):
            return _power(read_tree(base, name), read_tree(exponent, name), name)
        case (sign, *operands) if sign in _OPERATORS:
            return _combine(_OPERATORS[sign], name, *(read_tree(operand, name) for operand in operands))
        case (function, argument) if function in _FUNCTIONS:
            return _apply(function, read_tree(argument, name))
    allowed = f"only these, on one argument: {', '.join(_FUNCTIONS)}"
    raise ArgumentValueError(f"{name} uses {brief(tree[0])}, and may use {allowed}; see LazyReal")


def _length(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _enclose(number: Constant, precision: int) -> Interval:
    return Interval.around(number, precision) if isinstance(number, Fraction) else number(precision)


def _combine(operation: Callable[[Any, Any], Any], name: str, *operands: Constant) -> Constant:
    if operation is operator.truediv and operands[1] == 0:
        raise ArgumentValueError(f"{name} has a division by zero")
    rationals = [operand for operand in operands if isinstance(operand, Fraction)]
    if len(rationals) == len(operands):
        arguments.check_number_bits(sum(map(_length, rationals)), name)
        return reduce(operation, rationals)
    return lambda precision: reduce(operation, (_enclose(operand, precision) for operand in operands))


def _power(base: Constant, exponent: Constant, name: str) -> Constant:
    if exponent == Fraction(1, 2):
        return _apply("sqrt", base)
    if not isinstance(exponent, Fraction) or exponent.denominator != 1:
        return _apply("exp", _combine(operator.mul, name, exponent, _apply("log", base)))
    whole = exponent.numerator
    if base == 0 and whole < 0:
        raise ArgumentValueError(f"{name} has a division by zero")
    if isinstance(base, Fraction):
        bits = (_length(base) - 1) * abs(whole)
        if bits <= _EXACT_POWER_BITS:
            return base**whole
        if base.denominator == 1 and whole > 0:
            arguments.check_number_bits(bits, name)
            return Fraction(int(gmpy2.mpz(base.numerator) ** whole))
    if whole.bit_length() > 1024:
        raise LimitError(f"{name} has an exponent beyond 2^1024, which is the limit")
    return lambda precision: _enclose(base, precision) ** whole


def _apply(function: str, argument: Constant) -> Enclosure:
    if function == "sqrt":
        return _square_root(argument)
    return lambda precision: _FUNCTIONS[function](_enclose(argument, precision))


def _square_root(argument: Constant) -> Enclosure:
    """Once an interval has shown the argument to be at least 0, a later one may dip below 0 unharmed.

    Every other function has an open domain, which narrowing intervals enter for good. So a constant that
    could be enclosed once can be enclosed as tightly as is asked.
    """
    is_defined = False

    def enclose(precision: int) -> Interval:
        nonlocal is_defined
        square = _enclose(argument, precision)
        root = (abs(square) if is_defined else square).sqrt()
        is_defined = True
        return root

    return enclose
