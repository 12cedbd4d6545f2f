"""p(n), in full or by its certified leading bits, and the table that counts and draws small partitions."""

from functools import cache
from typing import Any

import numpy as np

from exactsample import arguments
from exactsample.arithmetic import rademacher
from exactsample.arithmetic.interval import MAX_PRECISION, Interval
from exactsample.errors import LimitError
from exactsample.kernel import count_tables
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

TABLE_LIMIT = count_tables.TABLE_LIMIT

_BYTES_PER_BIT = 16  # the working numbers, the sieve and the roots modulo primes


@cache
def shared_table() -> count_tables.PartitionTable:
    return count_tables.PartitionTable()


def sample_from_table(chooser: Chooser, n: int) -> Partition:
    """Each partition of n with probability exactly 1/p(n).

    Domain: 0 <= n <= TABLE_LIMIT. Cost: O(n), after O(n^2) once. Rests on unranking being a bijection from
    [0, p(n)), in lexicographic order of the descending parts; see proofs/partitions.md, step 8.
    """
    rank = chooser.below(shared_table().count(n))
    sizes, counts = shared_table().unrank(n, rank)
    return from_arrays(n, np.frombuffer(sizes, np.int64), np.frombuffer(counts, np.int64))


def count_partitions(n: int) -> int:
    """p(n), for n >= 0."""
    if n <= TABLE_LIMIT:
        return shared_table().count(n)
    way_out = "ask for its leading bits, with partition_number_bounds or --bits"
    _require_room(rademacher.approximate_bits(n), f"p(n) at n = {brief(n)}", way_out)
    return rademacher.partition_number(n)


def partitions_cost(n: int) -> int:
    """Of `count_partitions`."""
    bits = rademacher.approximate_bits(n)
    return 1000 if n <= TABLE_LIMIT else 2 * 10**6 + 8 * bits * bits.bit_length() ** 2


def count_no_small_parts(n: int, least: int) -> int:
    """The partitions of n into parts >= least, whose series is that of p times 1 - q^s for each s < least."""
    weights = np.zeros(_shifts(n, least), object)
    weights[0] = 1
    for size in range(1, least):
        weights[size:] = weights[size:] - weights[:-size]
    return sum(weight * count_partitions(n - shift) for shift, weight in enumerate(weights) if weight)


def no_small_parts_cost(n: int, least: int) -> int:
    return _shifts(n, least) * (partitions_cost(n) + 50 * least)


def _shifts(n: int, least: int) -> int:
    return min(n, least * (least - 1) // 2) + 1


def partition_number_bounds(n: int, bits: int) -> tuple[Any, Any]:
    """mpmath numbers with lo <= p(n) <= hi and hi/lo - 1 <= 2^-bits.

    Domain: n >= 0 of any size, and bits >= 0. Cost: one term at about bits + log2(n)/2 bits, as long as
    bits < sqrt(n). The ends keep their own precision, whatever mpmath's is set to.

    >>> import mpmath
    >>> lo, hi = partition_number_bounds(2**50, 64)
    >>> mpmath.nstr(lo, 15), mpmath.nstr(hi, 15)
    ('7.30922340452962e+37379910', '7.30922340452962e+37379910')
    """
    return enclose_count(arguments.integer(n, "n", 0), arguments.integer(bits, "bits", 0)).as_mpf()


def enclose_count(n: int, bits: int) -> Interval:
    """Those bounds as an interval."""
    working_bits = min(bits, rademacher.approximate_bits(n)) + n.bit_length()
    _require_room(working_bits, f"p(n) to {brief(bits)} bits", "ask for fewer bits")
    return rademacher.enclose_partition_number(n, bits)


def _require_room(bits: int, job: str, way_out: str) -> None:
    if bits > MAX_PRECISION:
        raise LimitError(f"{job} needs numbers of {brief(bits)} bits, and the limit is 2^29; {way_out}")
    require_memory(_BYTES_PER_BIT * bits, job, way_out)
