"""The coins of a proposal: each index i in 2..n is a head with probability x^i/(1 + x^i), x = 2^(-1/h).

This is the definition of how they are tossed, and the Python twin of kernel/partition_coins.pyx: on the same
bits the two find the same heads and read the same number of bits.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from exactsample.arithmetic.interval import Interval, two_to_the
from exactsample.arithmetic.reals import exact_floor
from exactsample.kernel.partition_coins import ROW
from exactsample.randomness.chooser import Chooser

DENSE_OCTAVES = 8  # beyond 8 h fewer than one coin in 256 is a head, and jumping is cheaper
BLOCKED_OCTAVES = 32  # beyond 32 h so few are that one block can hold the rest
BLOCK_SIZE = 2**18
_BUSY_OCTAVES = 12


class CoinLayout(NamedTuple):
    """How the indices are cut up. It affects which bits go where, and never the law."""

    n: int
    half_life: int  # h: the odds of a head halve every h indices
    dense_stop: int  # indices below it get a coin each, and the others are reached by jumps
    block_size: int  # each block can be tossed on its own
    last_block: int  # this one reaches n

    @classmethod
    def of(cls, n: int, half_life: int) -> "CoinLayout":
        last_block = min(n, BLOCKED_OCTAVES * half_life) // BLOCK_SIZE
        return cls(n, half_life, min(n + 1, DENSE_OCTAVES * half_life), BLOCK_SIZE, last_block)

    @property
    def busy_blocks(self) -> int:
        """How many blocks hold nearly all the work."""
        return min(self.last_block, _BUSY_OCTAVES * self.half_life // self.block_size)


def head_probability(half_life: int, index: int, scale: int, precision: int) -> Interval:
    """2^scale/(1 + 2^(index/h)). For index >= 1 it is never a dyadic rational."""
    return (two_to_the(index, half_life, precision) + 1).reciprocal().scaled(scale)


def exact_digit(half_life: int, index: int, scale: int, place: int) -> int:
    """A digit of that probability in base 256, the first being number 1. The kernel's last resort."""
    return exact_floor(partial(head_probability, half_life, index, scale), 8 * place) % 256


def toss_block(chooser: Chooser, layout: CoinLayout, block: int) -> Iterator[int]:
    """The heads of one block, ascending."""
    n, half_life, dense_stop, block_size, last_block = layout
    start = block * block_size
    stop = n + 1 if block == last_block else start + block_size

    for row in range(start, min(stop, dense_stop), ROW):
        indices = range(max(row, 2), min(row + ROW, stop, dense_stop))
        heads = chooser.coin_row([partial(head_probability, half_life, index, 0) for index in indices])
        yield from (index for index, head in zip(indices, heads, strict=True) if head)

    # From here on every probability is below 2^-scale. So mark candidates with that probability, and keep
    # each with 2^scale times its own.
    index = max(start, dense_stop, 2)
    while index < stop:
        scale = min(index // half_life, n.bit_length())
        width = min(2**scale, stop - index)
        offset = chooser.first_head(scale, width)
        if offset is None:
            index += width
            continue
        candidate = index + offset
        if chooser.coin_row([partial(head_probability, half_life, candidate, scale)])[0]:
            yield candidate
        index = candidate + 1
