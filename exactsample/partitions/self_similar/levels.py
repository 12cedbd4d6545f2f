"""Uniform partitions by self-similar probabilistic divide-and-conquer, with the parity trick."""

from collections.abc import Callable
from functools import lru_cache, partial
from math import isqrt
from typing import TypeVar

from exactsample.arithmetic.interval import Interval, constant, two_to_the
from exactsample.arithmetic.rademacher import enclose_partition_number
from exactsample.arithmetic.reals import Sharp, Threshold
from exactsample.auditing.observation import note_route
from exactsample.methods import pdc
from exactsample.partitions.numbers import TABLE_LIMIT, sample_from_table, shared_table
from exactsample.partitions.partition import Partition
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.partitions.self_similar.merging import Layer, add_layers
from exactsample.partitions.self_similar.proposal import propose
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.workers import Workers

Heads = TypeVar("Heads")

_SERIES_FROM = TABLE_LIMIT + 1  # where p(j) comes from. Either is exact, and audits lower this


def sample_self_similar(chooser: Chooser, n: int, table_limit: int, workers: Workers) -> Partition:
    """Each partition of n with probability exactly 1/p(n).

    Domain: 0 <= n < 2^63. Sizes up to `table_limit` are finished from the table; 0 recurses to the bottom.

    Cost: O(sqrt(n)) time and memory. Each level takes about sqrt(2) proposals and leaves about n/4.

    Rests on Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact simulation method, with
    integer partitions as an example", section 3.5.1. proofs/partitions.md has the argument for this code.
    """
    levels, rest = descend(
        chooser, n, table_limit, lambda layout, level: propose(chooser, layout, workers, f"level {level}")
    )
    layers = [heads.with_size_one() if is_odd else heads for heads, is_odd in levels]
    return add_layers(n, [*layers, Layer.of(rest)], workers) if layers else rest


def descend(
    chooser: Chooser, n: int, table_limit: int, toss: Callable[[CoinLayout, int], tuple[int, Heads]]
) -> tuple[list[tuple[Heads, bool]], Partition]:
    """For each level the accepted heads and whether size 1 joins them, and then the partition of the rest.

    `toss(layout, level)` makes a proposal, and returns its sum and its heads in any form.
    """
    levels: list[tuple[Heads, bool]] = []
    while n > table_limit:
        total, heads = draw_level(chooser, n, len(levels), toss)
        n, is_odd = divmod(n - total, 2)  # the parity trick: size 1 takes the odd unit
        levels.append((heads, bool(is_odd)))
    if n or not levels:
        note_route("a uniform rank in the table of partition counts")
    return levels, sample_from_table(chooser, n)


def draw_level(
    chooser: Chooser, n: int, level: int, toss: Callable[[CoinLayout, int], tuple[int, Heads]]
) -> tuple[int, Heads]:
    """A proposal of `toss`, weighted by p(floor(r/2)) x^r, where r >= 0 is what it leaves of n.

    Only its sum matters here. So with a `toss` that has few sums, a level can be audited at any n.
    """
    note_route("the self-similar recursion")
    layout = CoinLayout.of(n, best_half_life(n))
    total, heads = pdc.first_half(chooser, partial(toss, layout, level), partial(_accept, layout))
    return total, heads


def _accept(layout: CoinLayout, proposal: tuple[int, object]) -> Threshold:
    remainder = layout.n - proposal[0]
    return pdc.NEVER if remainder < 0 else Sharp(partial(acceptance, remainder, layout.half_life))


def best_half_life(n: int) -> int:
    """The half-life h of x = 2^(-1/h). Any h >= 1 is exact; this one is the fastest.

    It makes x close to exp(-pi/sqrt(6n)), so h^2 = 6 n (ln(2)/pi)^2. Acceptance falls off once h is wrong
    by a fraction n^(-1/4), so the constant has enough digits for any n that can be drawn.
    """
    return isqrt(n * 292_080_408_328_324_510_940 // 10**21) + 1


def acceptance(remainder: int, half_life: int, bits: int) -> Interval:
    """p(floor(r/2)) x^r/M, where M = x^-L is at least every p(j) x^(2j), so that this is at most 1."""
    half = remainder // 2
    if half < _SERIES_FROM:
        ways = Interval.around(shared_table().count(half), bits)
    else:
        ways = enclose_partition_number(half, bits // 2)  # enough to settle all but a few comparisons
    return ways * two_to_the(-remainder - peak_exponent(half_life), half_life, bits)


@lru_cache(maxsize=4096)
def peak_exponent(half_life: int) -> int:
    """An integer L with p(j) x^(2j) <= x^-L for every j >= 0, and nearly the least.

    For j >= 1 and v = sqrt(24j - 1), p(j) <= sqrt(12) exp(pi v/6)/v^2. So with b = ln(2)/(12h),
    ln(p(j) x^(2j)) <= g(v) = ln(sqrt(12)/v^2) + pi v/6 - b (v^2 + 1). As g' has the sign of
    -2b v^2 + pi v/6 - 2, g is greatest at j = 1 or at the larger root, which exists from h = 4 on.
    """
    # j = 0 gives 1, the true maximum at small n. At j = 1, exp(g) is below 2 x^2 = x^(2 - h).
    exponent = max(0, half_life - 2)
    if half_life < 4:
        return exponent
    precision = 64 + 2 * half_life.bit_length()
    slope, log_two = constant("pi", precision) / 6, constant("log2", precision)
    b = log_two / (12 * half_life)
    v = (slope + (slope * slope - b.scaled(4)).sqrt()) / b.scaled(2)
    square = v * v
    peak = (Interval.around(12, precision).sqrt() / square).log() + slope * v - b * (square + 1)
    return max(exponent, (peak * half_life / log_two).bracket()[1])  # rounded up
