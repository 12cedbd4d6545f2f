"""Partitions by Euler's identity: n p(n) is the sum of d p(n - j d) over all d, j >= 1."""

from collections import Counter
from itertools import accumulate
from math import isqrt

import numpy as np

from exactsample.arithmetic.divisors import divisor_sums
from exactsample.partitions.partition import Partition, from_counts
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.memory import require_memory


class NijenhuisWilf:
    """Each partition of n with probability exactly 1/p(n).

    Domain: n >= 0. Cost: O(n^(3/2)) additions once, and about as many products for each draw.

    Rests on Nijenhuis and Wilf, "A method and two algorithms on the theory of partitions". It takes j parts
    d with the weight d p(n - j d), and then a uniform partition of the rest. A partition with m_d parts of
    each size d is reached with the weights d m_d, which add up to n.
    """

    def __init__(self, n: int) -> None:
        require_memory(n * (200 + isqrt(n)), "the table of counts", "use method 'auto'")
        self._n, self._divisor_sums = n, divisor_sums(n, 1)
        # Euler's pentagonal numbers, whose signs are + + - - + + ...
        pentagonal = np.array([k * (3 * k + sign) // 2 for k in range(1, isqrt(n) + 2) for sign in (-1, 1)])
        is_added = np.arange(len(pentagonal)) % 4 < 2
        self._counts = counts = np.ones(n + 1, object)
        for m in range(1, n + 1):
            added, taken = (m - pentagonal[chosen & (pentagonal <= m)] for chosen in (is_added, ~is_added))
            counts[m] = counts[added].sum() - counts[taken].sum()

    def draw(self, chooser: Chooser) -> Partition:
        left, parts = self._n, Counter[int]()
        while left:
            weights = self._divisor_sums[1 : left + 1] * self._counts[left - 1 :: -1]
            taken = 1 + chooser.weighted(weights.cumsum().tolist())
            divisors = [size for size in range(1, taken + 1) if taken % size == 0]
            size = divisors[chooser.weighted(list(accumulate(divisors)))]
            parts[size] += taken // size
            left -= taken
        return from_counts(self._n, parts)


def nijenhuis_wilf_cost(n: int) -> int:
    return n * isqrt(n) * (400 + isqrt(n))
