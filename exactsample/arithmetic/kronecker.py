"""Products of polynomials with non-negative integer coefficients, as one product of long integers."""

from collections.abc import Sequence
from typing import Any

import gmpy2


def multiply(left: Sequence[Any], right: Sequence[Any], length: int) -> list[Any]:
    """The first `length` coefficients of the product, from the constant term up.

    >>> [int(each) for each in multiply([1, 2], [3, 4], 4)]
    [3, 10, 8, 0]
    """
    left, right = left[:length], right[:length]
    # A coefficient is a sum of at most `length` products, so it does not spill into the next.
    width = sum(max(side, default=0).bit_length() for side in (left, right)) + length.bit_length() + 1
    product = gmpy2.pack(list(left), width) * gmpy2.pack(list(right), width)
    coefficients: list[Any] = gmpy2.unpack(gmpy2.f_mod_2exp(product, width * length), width)
    return (coefficients + [gmpy2.mpz(0)] * (length - len(coefficients)))[:length]
