"""Exact counts. Each function has the name and the arguments of its sampler."""

from exactsample import arguments
from exactsample.partitions.counts import count_partitions

__all__ = ["partition"]


def partition(n: int) -> int:
    """p(n), the number of partitions of n, exactly.

    Domain: 0 <= n <= 2 * 10^16. Cost: about sqrt(n)/4 terms of the Hardy-Ramanujan-Rademacher series.

    >>> partition(1001)
    25032297938763929621013218349796
    """
    return count_partitions(arguments.integer(n, "n", 0))
