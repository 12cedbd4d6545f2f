"""Reads a constant, given as text or in sympy, as an exact rational or as an enclosure.

Text is parsed into a tree, and only the operations listed here are carried out; nothing is evaluated
by Python or by sympy.
"""

import ast
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import gmpy2

from exactsample import arguments
from exactsample.arithmetic.interval import IndeterminateError, Interval, constant
from exactsample.arithmetic.reals import Enclosure
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.text import brief

Constant = Fraction | Enclosure

MAX_OPERATIONS = 200  # and so at most this much nesting
_EXACT_POWER_BITS = 2**16  # a longer fraction, such as 0.999^(10^9), is enclosed instead of written out

_NUMBER = re.compile(
    r"""(?<![\w.])
        (?=\.?\d)
        (?P<whole> [1-9]\d{0,2}(?:,\d{3})+(?!\d) | (?:\d+(?:_\d+)*)? )
        (?: \. (?P<fraction> (?:\d+(?:_\d+)*)? ) )?
        (?: [eE] (?P<exponent> [-+]?\d+ ) )?
        (?![\w.])""",
    re.VERBOSE | re.ASCII,
)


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
_OPERATORS: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def read_text(text: str, name: str, wanted: str = "a number such as 0.1, 1/3 or exp(-1)") -> Constant:
    """The value of text such as `2^50`, `1,000,000`, `1e-12`, `1/10` or `exp(-1/3)`.

    >>> read_text("15*10^6 + 0.1", "n")
    Fraction(150000001, 10)
    """
    unreadable = ArgumentValueError(f"{name} must be {wanted}, not {brief(text)}")
    numbers: dict[str, Constant] = {}

    # Python's own literals round, and refuse leading zeros and long runs of digits: give it names instead.
    def set_aside(match: re.Match[str]) -> str:
        numbers[placeholder := f"_{len(numbers)}"] = _literal(match, name)
        return placeholder

    if not text.isascii() or re.search(
        r"(?<!\d)_|#|[a-z]\s*\(.*,", text, re.DOTALL
    ):  # log(2,100) is no log(2100)
        raise unreadable
    skeleton = " ".join(_NUMBER.sub(set_aside, text).replace("^", "**").split())
    _check_operations(len(re.findall(r"\*\*|[^\w\s)]", skeleton)), name)
    if re.search(r"[^-+*/()\w ]|\b\d", skeleton):
        raise unreadable
    try:
        tree = ast.parse(skeleton, mode="eval")
    except (SyntaxError, MemoryError, RecursionError):
        raise unreadable from None

    def value(node: ast.expr) -> Constant:
        match node:
            case ast.Name(id=word) if word in numbers or word in _CONSTANTS:
                return (numbers | _CONSTANTS)[word]
            case ast.Name(id=word) if word not in _FUNCTIONS and node is not tree.body:
                raise ArgumentValueError(
                    f"{name} uses {brief(word)}, which is not one of {', '.join(_CONSTANTS)}"
                )
            case ast.UnaryOp(op=ast.UAdd() | ast.USub() as sign, operand=operand):
                return _combine(
                    operator.mul, name, Fraction(1 if isinstance(sign, ast.UAdd) else -1), value(operand)
                )
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent):
                return _power(value(base), value(exponent), name)
            case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _OPERATORS:
                return _combine(_OPERATORS[type(operation)], name, value(left), value(right))
            case ast.Call(func=ast.Name(id=function), args=[argument], keywords=[]):
                return _apply(function, value(argument), name)
        raise unreadable

    return value(tree.body)


def read_sympy(expression: Any, name: str) -> Constant:
    """The value of a sympy expression without symbols. A Float means its binary value."""
    operations = 0

    def value(node: Any) -> Constant:
        nonlocal operations
        if node.is_Rational or node.is_Float:
            return arguments.rational(node, name)
        if node.is_NumberSymbol and str(node) in _CONSTANTS:
            return _CONSTANTS[str(node)]
        operations += max(1, len(node.args) - 1)
        _check_operations(operations, name)
        if node.is_Add or node.is_Mul:
            operation = operator.add if node.is_Add else operator.mul
            return reduce(partial(_combine, operation, name), [value(term) for term in node.args])
        if node.is_Pow:
            return _power(value(node.base), value(node.exp), name)
        # The module tells sympy's own functions from a user's `Function("exp")`.
        if (
            node.is_Function
            and len(node.args) == 1
            and str(type(node).__module__).startswith("sympy.functions")
        ):
            return _apply(type(node).__name__.lower(), value(node.args[0]), name)
        raise ArgumentValueError(
            f"{name} must be a real constant that can be enclosed, but it holds {brief(node)}; see LazyReal"
        )

    return value(expression)


def _literal(match: re.Match[str], name: str) -> Constant:
    whole, fraction = (re.sub("[,_]", "", match[part] or "") for part in ("whole", "fraction"))
    mantissa, exponent = (
        Fraction(int(gmpy2.mpz(part, 10))) for part in (whole + fraction, match["exponent"] or "0")
    )
    return _combine(operator.mul, name, mantissa, _power(Fraction(10), exponent - len(fraction), name))


def _check_operations(count: int, name: str) -> None:
    if count > MAX_OPERATIONS:
        raise LimitError(f"{name} has more than {MAX_OPERATIONS} operations, which is the limit")


def _length(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _enclose(number: Constant, precision: int) -> Interval:
    return Interval.around(number, precision) if isinstance(number, Fraction) else number(precision)


def _combine(operation: Callable[[Any, Any], Any], name: str, left: Constant, right: Constant) -> Constant:
    if operation is operator.truediv and right == 0:
        raise ArgumentValueError(f"{name} has a division by zero")
    if isinstance(left, Fraction) and isinstance(right, Fraction):
        arguments.check_number_bits(_length(left) + _length(right), name)
        return Fraction(operation(left, right))
    return lambda precision: operation(_enclose(left, precision), _enclose(right, precision))


def _power(base: Constant, exponent: Constant, name: str) -> Constant:
    if exponent == Fraction(1, 2):
        return _apply("sqrt", base, name)
    if not isinstance(exponent, Fraction) or exponent.denominator != 1:
        return _apply("exp", _combine(operator.mul, name, exponent, _apply("log", base, name)), name)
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


def _apply(function: str, argument: Constant, name: str) -> Enclosure:
    if function not in _FUNCTIONS:
        raise ArgumentValueError(
            f"{name} uses {brief(function)}, which is not one of {', '.join(_FUNCTIONS)}; see LazyReal"
        )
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
