"""Counts partitions into few sizes at any n, in a time that grows with the digits of n.

See Bostan and Mori, "A simple and fast algorithm for computing the N-th term of a linearly recurrent
sequence". Here the denominator stays a product of binomials, so only additions are needed.
"""

from collections.abc import Iterable

import numpy as np


def ways_by_halving(n: int, sizes: Iterable[int]) -> int:
    """The coefficient of q^n in 1/prod(1 - q^size). A size may be given more than once.

    For an odd size, 1/(1 - q^size) = (1 + q^size)/(1 - q^(2 size)). Then the denominator is a series in
    q^2, so only the terms of the numerator with the parity of n matter, and all exponents can be halved.
    """
    numerator, powers = np.array([1], object), list(sizes)
    while n and len(numerator):
        for power in powers:
            if power % 2 and power <= n:
                padding = np.zeros(power, object)
                numerator = (np.append(numerator, padding) + np.append(padding, numerator))[: n + 1]
        numerator, n = numerator[n % 2 :: 2], n // 2
        powers = [power if power % 2 else power // 2 for power in powers]
    return int(numerator[:1].sum())


def halving_cost(n: int, count: int, total: int) -> int:
    """For so many sizes with this total."""
    return n.bit_length() * count * (10_000 + min(total, n) * (80 + count * n.bit_length() // 100))


def box_by_halving(n: int, rows: int, width: int) -> int:
    """The partitions of n in a box, by the q-binomial theorem: term j forces j rows to be too wide."""
    rests = ((j, n - j * width - j * (j + 1) // 2) for j in range(rows + 1))
    return sum(
        (-1) ** j * ways_by_halving(rest, [*range(1, j + 1), *range(1, rows - j + 1)])
        for j, rest in rests
        if rest >= 0
    )


def box_halving_cost(n: int, rows: int, width: int) -> int:
    return (1 + min(rows, n // (width + 1))) * halving_cost(n + 1, rows + 1, rows * (rows + 1) // 2)
