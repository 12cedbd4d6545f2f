"""Polynomials with integer coefficients, and where they change sign on the integers."""

from collections.abc import Callable
from itertools import pairwise
from math import comb
from operator import sub

from gmpy2 import mpz

Polynomial = tuple[int, ...]  # from the constant term up, and the last is not 0


def value_at(polynomial: Polynomial, point: int) -> int:
    total = 0
    for coefficient in reversed(polynomial):
        total = total * point + coefficient
    return total


def sign_at(polynomial: Polynomial, point: int) -> int:
    value = value_at(polynomial, mpz(point))  # GMP is several times faster on long numbers
    return (value > 0) - (value < 0)


def shifted(polynomial: Polynomial, shift: int) -> Polynomial:
    """p(m + shift)."""
    powers = range(len(polynomial))
    return tuple(
        sum(polynomial[k] * comb(k, low) * shift ** (k - low) for k in powers[low:]) for low in powers
    )


def difference(polynomial: Polynomial) -> Polynomial:
    """p(m + 1) - p(m)."""
    return tuple(map(sub, shifted(polynomial, 1), polynomial))[:-1]


def first_where(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The least m in low..high at which a condition holds, given that it does at high and stays true."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def sign_changes(polynomial: Polynomial, low: int, high: int) -> list[int]:
    """Each m with low < m <= high at which the sign, -1, 0 or 1, is not that at m - 1. Ascending.

    Between the sign changes of its difference a polynomial is monotone on the integers, and bisection
    finds its own. Cost: O(degree^2 log(high - low)) evaluations.

    >>> sign_changes((-2 * 10**60, 0, 1), 0, 10**31)
    [1414213562373095048801688724210]
    """
    if len(polynomial) <= 1 or low >= high:
        return []
    changes, polynomial = [], tuple(map(mpz, polynomial))
    for start, end in pairwise([low, *sign_changes(difference(polynomial), low, high - 1), high]):
        while (sign := sign_at(polynomial, start)) != sign_at(polynomial, end):
            start = _first_without_sign(polynomial, sign, start, end)
            changes.append(start)
    return changes


def _first_without_sign(polynomial: Polynomial, sign: int, low: int, high: int) -> int:
    return first_where(lambda m: sign_at(polynomial, m) != sign, low, high)
