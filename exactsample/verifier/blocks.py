"""The section "Tossing the blocks of a proposal", with its letters, in plain Python."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from exactsample.verifier.balls import floor, two_to_the
from exactsample.verifier.bits import Stream

BLOCK = 2**18
ROW = 4096


class Proposal(NamedTuple):
    level: int
    number: int  # among those of its level
    m: int
    h: int
    key: bytes

    @property
    def last_block(self) -> int:
        return min(self.m, 32 * self.h) // BLOCK

    @property
    def stretches(self) -> list[range]:
        """The blocks of each."""
        blocks, length = range(self.last_block + 1), self.last_block // 32 + 1
        return [blocks[first : first + length] for first in blocks[::length]]

    def block_of(self, index: int) -> int:
        return min(index // BLOCK, self.last_block)

    def stretch_of(self, block: int) -> int:
        return block // (self.last_block // 32 + 1)


def heads(proposal: Proposal, block: int) -> Iterator[int]:
    """Those of one block, in no set order."""
    stream, m, h = Stream(proposal.key, block), proposal.m, proposal.h
    i, e = max(2, block * BLOCK), m + 1 if block == proposal.last_block else (block + 1) * BLOCK
    while i < min(8 * h, e):
        row = np.arange(i, min(8 * h, e, (i // ROW + 1) * ROW))
        first_bytes = np.frombuffer(stream.take_bytes(len(row)), np.uint8)
        first_digits = 127 - np.searchsorted(_last_with_first_digit(h), row)
        yield from row[first_bytes < first_digits].tolist()
        for index in row[first_bytes == first_digits].tolist():
            if _coin(stream, h, index, 0, place=2):
                yield index
        i += len(row)
    while i < e:
        k = min(i // h, m.bit_length())
        w = min(2**k, e - i)
        j = before = stream.take(k)
        fell = 0
        while j < w and (value := stream.take(k)) < before:
            before, fell = value, fell + 1
        if j >= w or fell % 2:
            i += w
            continue
        if _coin(stream, h, i + j, k, place=1):
            yield i + j
        i += j + 1


def digit(h: int, i: int, k: int, place: int) -> int:
    """Of T(i, k) in base 256. Place 1 is the first after the point."""
    return floor(lambda: arb((1, k + 8 * place)) / (1 + two_to_the(i, h))) % 256


def _coin(stream: Stream, h: int, i: int, k: int, place: int) -> bool:
    """For T(i, k), once the bytes before this place have equalled its digits."""
    while (byte := stream.take(8)) == (wanted := digit(h, i, k, place)):
        place += 1
    return byte < wanted


@lru_cache(maxsize=128)
def _last_with_first_digit(h: int) -> NDArray[np.int64]:
    """For d from 127 down to 1, the last i with T(i, 0) >= d/256, which is i <= h log2(256/d - 1)."""

    def bound(d: int) -> arb:
        return h * arb(fmpq(256 - d, d)).log_base(2)

    return np.array([floor(partial(bound, d)) for d in range(127, 0, -1)], np.int64)
