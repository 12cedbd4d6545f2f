"""Partitions into distinct parts, odd parts or both, by bijections from unconstrained ones.

With T running over the triangular numbers, there are sum p((n - T)/4) partitions of n into distinct odd
parts, and sum p((n - T)/2) into distinct parts. proofs/constrained-partitions.md makes both bijective.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import isqrt

import numpy as np

from exactsample.arithmetic.rademacher import enclose_partition_number
from exactsample.arithmetic.reals import Threshold, bracket
from exactsample.distributions.staircases.staircase import Staircase, Step
from exactsample.partitions.numbers import TABLE_LIMIT, count_partitions, partitions_cost
from exactsample.partitions.partition import Int64Array, Partition, from_arrays, from_distinct, gathered
from exactsample.randomness.chooser import Chooser

_HEIGHT_BITS = 96


def sample_strict(
    chooser: Chooser, n: int, distinct: bool, odd: bool, unconstrained: Callable[[int], Partition]
) -> Partition:
    """Uniform among the partitions of n into parts that are distinct, or odd, or both.

    Domain: 0 <= n < 2^63, but not n = 2 for both. `unconstrained(m)` is a uniform partition of m.
    Cost: O(sqrt(n) log n). Rests on Jacobi's triple product, in its bijective form, and Glaisher's bijection.
    """
    divisor = 4 if distinct and odd else 2
    side = _sides(n, divisor).draw(chooser)
    charge = (side + 1) // 2 if side % 2 else -side // 2  # so that 2 charge^2 - charge is that triangle
    plain = unconstrained((n - _triangle(side)) // divisor)
    if divisor == 4:
        return from_distinct(n, _odd_parts(plain, charge))
    sizes, counts = plain.sizes, plain.multiplicities
    evens, kept = 2 * sizes[counts % 2 == 1], counts > 1
    halved = from_arrays((plain.n - int(evens.sum()) // 2) // 2, sizes[kept], counts[kept] // 2)
    parts = np.sort(np.concatenate((evens, _odd_parts(halved, charge))), kind="stable")
    return from_distinct(n, parts) if distinct else split_into_odd(n, parts)


def split_into_odd(n: int, parts: Int64Array) -> Partition:
    """Glaisher's bijection: of some distinct parts, each 2^a b with b odd becomes 2^a parts b."""
    twos = parts & -parts
    return gathered(n, parts // twos, twos)


def count_strict(n: int, both: bool) -> int:
    """The partitions into distinct odd parts, or else into distinct parts, which are as many as into odd."""
    divisor = 4 if both else 2
    rests = (n - _triangle(side) for side in range(_last_side(n) + 1))
    return sum(count_partitions(rest // divisor) for rest in rests if rest % divisor == 0)


def strict_count_cost(n: int) -> int:
    return (_last_side(n) // 2 + 1) * partitions_cost(n // 3)


def _triangle(side: int) -> int:
    return side * (side + 1) // 2


def _last_side(n: int) -> int:
    return (isqrt(8 * n + 1) - 1) // 2


@lru_cache(maxsize=64)
def _sides(n: int, divisor: int) -> Staircase:
    """Draws the side of T with the weight p((n - T)/divisor), under steps that double in width."""

    def share(side: int) -> Threshold:
        """With the quotient rounded down, this never rises with the side."""
        rest, most = (n - _triangle(side)) // divisor, n // divisor
        if most <= TABLE_LIMIT:
            return Fraction(count_partitions(rest), count_partitions(most))
        return lambda bits: _quotient(rest, most, bits)

    def weight(side: int) -> Threshold:
        return Fraction(0) if (n - _triangle(side)) % divisor else share(side)

    last = _last_side(n)
    starts = [(0, 0), *((1 << shift, shift) for shift in range(last.bit_length()))]
    steps = [Step(side, 1, max(1, bracket(share(side), _HEIGHT_BITS)[1]), shift, 0) for side, shift in starts]
    return Staircase(steps, [], weight, _HEIGHT_BITS, last)


def _quotient(rest: int, most: int, bits: int) -> tuple[int, int]:
    dividend = enclose_partition_number(rest, bits).at(bits + 8)
    return (dividend / enclose_partition_number(most, bits)).bracket(bits)


def _odd_parts(partition: Partition, charge: int) -> Int64Array:
    """Distinct odd parts that add up to 4 n + 2 charge^2 - charge, ascending.

    With the rows L_1 >= L_2 >= ..., let S hold each L_i - i + charge. Each s >= 0 in S gives a part 4s + 1,
    and each s < 0 outside S a part -4s - 1. The integers outside S are charge - 1 - (L'_i - i), where L' is
    the conjugate.
    """
    count = isqrt(partition.n) + abs(charge) + 1  # from there on L_i - i < -|charge| - 1, and so for L'
    places = np.arange(1, count + 1)
    rows, columns = _longest(partition, count) - places, _longest(partition.conjugate(), count) - places
    parts = np.concatenate((4 * (rows + charge) + 1, 4 * (columns - charge) + 3))
    return np.sort(parts[parts > 0], kind="stable")


def _longest(partition: Partition, count: int) -> Int64Array:
    """So many of the parts from the largest down, and then zeros."""
    ends = np.minimum(np.cumsum(partition.multiplicities[::-1]), count)
    return np.repeat(np.append(partition.sizes[::-1], 0), np.diff(ends, prepend=0, append=count))
