"""The Stirling numbers of both kinds, and the Bell numbers."""

from typing import Any

import gmpy2

from exactsample.arithmetic.kronecker import multiply
from exactsample.methods.totals import require_count_bits
from exactsample.runtime.effort import require_time


def bell_number(n: int) -> int:
    """By n! B(n) = sum C(n, k) D(n - k) k^n, where D counts the derangements."""
    require_time(n * n * n.bit_length() ** 2 // 2, "this count", "lower n")
    total, ways, derangements = gmpy2.mpz(0), gmpy2.mpz(1), gmpy2.mpz(1)
    for moved in range(n + 1):
        total += ways * derangements * gmpy2.mpz(n - moved) ** n
        ways, derangements = ways * (n - moved) // (moved + 1), (moved + 1) * derangements - (-1) ** moved
    return int(total // gmpy2.fac(n))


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
        neighbours = zip([*row, 0], [0, *row], strict=True)
        row = [(j + 1) * a + (2 * order - 1 - j) * b for j, (a, b) in enumerate(neighbours)]
    terms = (each * gmpy2.comb(n + j if of_cycles else n + m - 1 - j, 2 * m) for j, each in enumerate(row))
    return int(sum(terms))


def _near_the_top_cost(n: int, k: int) -> int:
    m = n - k
    return m * m * (100 + m * n.bit_length() // 20)
