"""Exact counts. Each function has the name and the arguments of its sampler."""

import gmpy2

from exactsample import arguments
from exactsample.methods.plans import injection_plan, left_factor_plan, schroeder_plan
from exactsample.methods.sums import require_count_bits, total_weight
from exactsample.partitions.counts import count_partitions

__all__ = ["dyck_path", "fibonacci_word", "motzkin_path", "partial_injection", "partition", "schroeder_path"]


def partition(n: int) -> int:
    """p(n), the number of partitions of n, exactly.

    Domain: 0 <= n <= 2 * 10^16. Cost: about sqrt(n)/4 terms of the Hardy-Ramanujan-Rademacher series.

    >>> partition(1001)
    25032297938763929621013218349796
    """
    return count_partitions(arguments.integer(n, "n", 0))


def fibonacci_word(n: int) -> int:
    """The words of weight n: the Fibonacci number F(n + 1).

    >>> [fibonacci_word(n) for n in range(8)]
    [1, 1, 2, 3, 5, 8, 13, 21]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(n)
    return int(gmpy2.fib(n + 1))


def motzkin_path(n: int, *, height: int = 0) -> int:
    """The Motzkin paths of n steps that end at a height, which is 0 if that is above n.

    >>> [motzkin_path(4, height=height) for height in range(6)]
    [9, 12, 9, 4, 1, 0]
    """
    n, height = arguments.integer(n, "n", 0), arguments.integer(height, "height", 0)
    if height > n:
        return 0
    require_count_bits((n - height) * n.bit_length())
    return total_weight(left_factor_plan(n, height), gmpy2.comb(n, min(height, n - height)))


def dyck_path(n: int) -> int:
    """The Dyck paths of semilength n: the Catalan number.

    >>> [dyck_path(n) for n in range(8)]
    [1, 1, 2, 5, 14, 42, 132, 429]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(2 * n)
    return int(gmpy2.comb(2 * n, n) // (n + 1))


def schroeder_path(n: int) -> int:
    """The Schroeder paths of semilength n: the large Schroeder number.

    >>> [schroeder_path(n) for n in range(8)]
    [1, 2, 6, 22, 90, 394, 1806, 8558]
    """
    return total_weight(schroeder_plan(arguments.integer(n, "n", 0)))


def partial_injection(n: int) -> int:
    """The partial injections of n points.

    >>> [partial_injection(n) for n in range(7)]
    [1, 2, 7, 34, 209, 1546, 13327]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(n * n.bit_length())
    return total_weight(injection_plan(n), gmpy2.fac(n))
