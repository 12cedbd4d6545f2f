"""Sums over divisors."""

import numpy as np
from numpy.typing import NDArray


def divisor_sums(n: int, power: int) -> NDArray[np.object_]:
    """For each m in 0..n, the sum of d^power over the divisors d of m, as Python ints. That of 0 is 0.

    >>> divisor_sums(6, 2).tolist()
    [0, 1, 5, 10, 21, 26, 50]
    """
    sums = np.zeros(n + 1, object)
    for divisor in range(1, n + 1):
        sums[divisor::divisor] += divisor**power
    return sums
