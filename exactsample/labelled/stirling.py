"""The Stirling numbers of both kinds."""

from typing import Any

import gmpy2

from exactsample.arithmetic.kronecker import multiply
from exactsample.methods.totals import require_count_bits
from exactsample.runtime.effort import require_time


def count_by_blocks(n: int, k: int) -> int:
    """The partitions of n points into k blocks: the surjections, by inclusion and exclusion, over k!."""
    if not 0 < k < n:
        return int(k == n)
    cost = k * n * k.bit_length() * n.bit_length()
    if _near_the_top_cost(n, k) < cost:
        return _near_the_top(n, k, of_cycles=False)
    require_count_bits(n * (k - 1).bit_length())
    require_time(cost * (k > 1), "this count", "lower n")
    terms = ((-1) ** (k - used) * gmpy2.comb(k, used) * gmpy2.mpz(used) ** n for used in range(2, k + 1))
    return int((sum(terms) + (-1) ** (k - 1) * k) // gmpy2.fac(k))


def count_by_cycles(n: int, k: int) -> int:
    """The permutations of n points with k cycles: the coefficient of x^(k - 1) in (x + 1) ... (x + n - 1)."""
    if not 0 < k < n:
        return int(k == n)
    bits = 2 * k * n * n.bit_length()
    if _near_the_top_cost(n, k) < 10 * bits:
        return _near_the_top(n, k, of_cycles=True)
    require_count_bits(bits)

    def product(start: int, stop: int) -> list[Any]:
        if stop - start == 1:
            return [start, 1]
        middle = (start + stop) // 2
        return multiply(product(start, middle), product(middle, stop), min(k, stop - start + 1))

    return int(product(1, n)[k - 1])


def _near_the_top(n: int, k: int, *, of_cycles: bool) -> int:
    """By the second-order Eulerian numbers. See Graham, Knuth and Patashnik, "Concrete Mathematics", 6.2."""
    require_time(_near_the_top_cost(n, k), "this count", "lower n")
    m, row = n - k, [1]
    for order in range(2, m + 1):
        row = [
            (j + 1) * a + (2 * order - 1 - j) * b
            for j, (a, b) in enumerate(zip([*row, 0], [0, *row], strict=True))
        ]
    return int(
        sum(each * gmpy2.comb(n + j if of_cycles else n + m - 1 - j, 2 * m) for j, each in enumerate(row))
    )


def _near_the_top_cost(n: int, k: int) -> int:
    m = n - k
    return m * m * (100 + m * n.bit_length() // 20)
