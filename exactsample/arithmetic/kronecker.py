"""Products of polynomials with non-negative integer coefficients, as one product of long integers."""

from collections.abc import Sequence
from typing import Any

import gmpy2


def multiply(left: Sequence[Any], right: Sequence[Any], length: int) -> list[Any]:
    """The first `length` coefficients of the product, from the constant term up.

    >>> [int(each) for each in multiply([1, 2], [3, 4], 4)]
    [3, 10, 8, 0]
    """
    # gmpy2 2.2.0 ends the process when it packs an empty list.
    left, right = (list(side[:length]) or [0] for side in (left, right))
    # A coefficient is a sum of at most `length` products, so it does not spill into the next.
    width = sum(max(side).bit_length() for side in (left, right)) + length.bit_length() + 1
    product = gmpy2.pack(left, width) * gmpy2.pack(right, width)
    coefficients: list[Any] = gmpy2.unpack(gmpy2.f_mod_2exp(product, width * length), width)
    return (coefficients + [gmpy2.mpz(0)] * (length - len(coefficients)))[:length]
