"""The section "Levels", with its letters: m is what is left to partition, and r what a proposal leaves."""

from collections import Counter
from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

from flint import arb, fmpz

from exactsample.verifier.balls import ceiling, floor, partition_number, two_to_the
from exactsample.verifier.bits import Stream

LARGEST_REST = 1024

_LOG_CONCAVE_FROM = 25


class Decision(NamedTuple):
    u: str
    bits: int
    lo: int
    hi: int
    accepted: bool


def half_life(m: int) -> int:
    return isqrt(m * 292080408328324510940 // 10**21) + 1


def peak(h: int) -> int:
    def exponent() -> arb:
        pi, ln2 = arb.pi(), arb.const_log2()
        b = ln2 / (12 * h)
        v = (pi / 6 + (pi**2 / 36 - 16 * b).sqrt()) / (4 * b)
        g = (arb(12).sqrt() / v**2).log() + pi * v / 6 - b * (v**2 + 1)
        return h * g / ln2

    return max(h - 2, ceiling(exponent))


def threshold(r: int, h: int, peak: int) -> arb:
    return partition_number(r // 2) * two_to_the(-(r + peak), h) if r >= 0 else arb(0)


def least_peak(m: int, h: int) -> tuple[int, int]:
    """The least peak that keeps the threshold at most 1 for every r <= m, and an r that needs it.

    It owes nothing to the formula for the peak. An odd r has a lower threshold than r - 1, and r = 2j needs
    a peak of h log2(p(j)) - 2j. From j = 25 on, p(j + 1)/p(j) falls (DeSalvo and Pak, "Log-concavity of the
    partition function"), so that need rises and then falls, and bisection finds its top. It never stays
    level, since 2^(2/h) is irrational for h > 2.
    """

    def need(j: int) -> tuple[int, int]:
        return ceiling(lambda: h * partition_number(j).log_base(2)) - 2 * j, 2 * j

    def rises(j: int) -> bool:
        return floor(lambda: h * (partition_number(j + 1) / partition_number(j)).log_base(2)) >= 2

    top, stop = _LOG_CONCAVE_FROM, m // 2
    while top < stop:
        middle = (top + stop) // 2
        top, stop = (middle + 1, stop) if rises(middle) else (top, middle)
    return max(map(need, [*range(_LOG_CONCAVE_FROM), top]))


def decide(main: Stream, r: int, h: int, peak: int) -> Decision:
    def next_to(k: int) -> tuple[int, int]:
        """The floor and the ceiling of 2^k t."""
        return floor(lambda: threshold(r, h, peak) * 2**k), ceiling(lambda: threshold(r, h, peak) * 2**k)

    u = k = 0
    below, above = next_to(0)
    while below < u + 1 and u < above:
        u, k = 2 * u + main.take(1), k + 1
        below, above = next_to(k)
    bits = 64 * max(1, -(-k // 64))
    return Decision(f"{u:0{k}b}" if k else "", bits, *next_to(bits), accepted=u + 1 <= below)


def draw_rank(main: Stream, m: int) -> int:
    count, value, span = int(fmpz(m).partitions_p()), 0, 1
    while True:
        while span < count:
            value, span = 2 * value + main.take(1), 2 * span
        if value < count:
            return value
        value, span = value - count, span - count


def rest(m: int, rank: int) -> Counter[int]:
    """The multiplicity of each size in the partition of m with this rank."""
    return Counter(_descending_parts(m, rank))


def _descending_parts(m: int, rank: int) -> Iterator[int]:
    ways = [1] + [0] * m  # to partition each number with no part above k
    for k in range(1, m + 1):
        for total in range(k, m + 1):
            ways[total] += ways[total - k]
    for k in range(m, 0, -1):
        while m >= k and rank >= (without_k := ways[m] - ways[m - k]):  # those come first
            rank, m = rank - without_k, m - k
            yield k
        for total in range(m, k - 1, -1):
            ways[total] -= ways[total - k]
