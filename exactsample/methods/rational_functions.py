"""Reads a rational function of m as two polynomials in lowest terms. It imports sympy."""

from fractions import Fraction
from functools import reduce
from typing import Any

from sympy.polys.domains import ZZ
from sympy.polys.rings import ring

from exactsample.arithmetic.expressions import read_tree
from exactsample.arithmetic.polynomials import Polynomial
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.formulas.syntax import Tree, subtrees
from exactsample.text import brief

MAX_DEGREE = 32
MAX_COEFFICIENT_BITS = 2**14

RING, M = ring("m", ZZ)
Element = Any  # of that ring
Quotient = tuple[Element, Element]


def quotient_of(tree: Tree) -> Quotient:
    """The numerator and the denominator."""
    if not any(each == "m" for each in subtrees(tree)):
        return _within_limits(*map(RING, _rational(tree).as_integer_ratio()))
    match tree:
        case "m":
            return M, RING.one
        case ("+", *terms):
            return reduce(_sum, map(quotient_of, terms))
        case ("*", *factors):
            return reduce(_product, map(quotient_of, factors))
        case ("/", dividend, divisor):
            return _product(quotient_of(dividend), _reciprocal(quotient_of(divisor)))
        case ("^", base, exponent) if "m" not in subtrees(exponent) and _rational(exponent).denominator == 1:
            return _power(quotient_of(base), int(_rational(exponent)))
    found = "a power that is not a fixed integer" if tree[0] == "^" else brief(tree[0])  # type: ignore[index]
    raise ArgumentValueError(f"ratio must be a rational function of m, but it has {found}")


def coefficients(element: Element) -> Polynomial:
    return tuple(int(each) for each in reversed(element.to_dense()))


def factors(element: Element) -> tuple[Polynomial, ...]:
    """A constant and irreducible polynomials, whose product is this one."""
    constant, powers = element.factor_list()
    return (int(constant),), *(coefficients(base) for base, times in powers for _ in range(times))


def _rational(tree: Tree) -> Fraction:
    if strays := [each for each in subtrees(tree) if isinstance(each, str)]:
        raise ArgumentValueError(
            f"ratio must be a rational function of m alone, but it has {brief(strays[0])}"
        )
    number = read_tree(tree, "ratio")
    if not isinstance(number, Fraction):
        raise ArgumentValueError("ratio must have rational coefficients of at most 2^14 bits")
    return number


def _sum(left: Quotient, right: Quotient) -> Quotient:
    return _within_limits(left[0] * right[1] + right[0] * left[1], left[1] * right[1])


def _product(left: Quotient, right: Quotient) -> Quotient:
    return _within_limits(left[0] * right[0], left[1] * right[1])


def _reciprocal(quotient: Quotient) -> Quotient:
    if not quotient[0]:
        raise ArgumentValueError("ratio has a division by zero")
    return quotient[1], quotient[0]


def _power(base: Quotient, exponent: int) -> Quotient:
    power, base = (RING.one, RING.one), base if exponent >= 0 else _reciprocal(base)
    for bit in f"{abs(exponent):b}":
        power = _product(power, power)
        power = _product(power, base) if bit == "1" else power
    return power


def _within_limits(numerator: Element, denominator: Element) -> Quotient:
    if max(numerator.max_norm(), denominator.max_norm()).bit_length() > MAX_COEFFICIENT_BITS:
        raise LimitError("ratio has a coefficient of more than 2^14 bits, which is the limit")
    numerator, denominator = numerator.cancel(denominator)
    if max(numerator.degree(), denominator.degree()) > MAX_DEGREE:
        raise LimitError(f"ratio has a degree above {MAX_DEGREE}, which is the limit")
    return numerator, denominator
