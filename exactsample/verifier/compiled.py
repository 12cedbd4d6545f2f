"""Tosses many blocks with the kernel's coins, the only code that the verifier shares with the sampler.

The tables and digits that the kernel is given are made here. The last block of a proposal never goes to it.
"""

from collections.abc import Iterator
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel.partition_coins import CoinKernel
from exactsample.verifier.balls import floor, two_to_the
from exactsample.verifier.blocks import BLOCK, Proposal, digit

BLOCKS_AT_ONCE = 64  # a few milliseconds


class _Blocks(NamedTuple):
    n: int
    half_life: int
    dense_stop: int
    block_size: int
    last_block: int


class Tossed(NamedTuple):
    total: int
    bitmap: NDArray[np.uint8]  # a bit for each index below 8h, from the first block on
    others: NDArray[np.int64]  # the other heads, ascending


def toss(proposal: Proposal, blocks: range) -> Tossed:
    """For a few blocks before the last."""
    below_8h = min(blocks.stop, -(-8 * proposal.h // BLOCK)) - blocks.start
    bitmap = np.zeros(max(0, below_8h) * BLOCK // 64, np.uint64)
    kernel = _kernel(proposal.m, proposal.h, proposal.last_block)
    total, others, _ = kernel.toss(proposal.key, blocks.start, blocks.stop, bitmap)
    return Tossed(total, bitmap.astype("<u8", copy=False).view(np.uint8), np.frombuffer(others, np.int64))


def sum_of_heads(proposal: Proposal, blocks: range) -> int:
    return sum(toss(proposal, some).total for some in cut(blocks, BLOCKS_AT_ONCE))


def add_heads(copies: NDArray[Any], tossed: Tossed, first: int, block: int, weight: int) -> None:
    """Add to the entry of each head of one block. `tossed` begins with the block `first`."""
    start = (block - first) * BLOCK // 8
    if len(bitmap := tossed.bitmap[start : start + BLOCK // 8]):
        copies += np.unpackbits(bitmap, bitorder="little").astype(copies.dtype, copy=False) * weight
    low, high = np.searchsorted(tossed.others, [block * BLOCK, (block + 1) * BLOCK])
    copies[tossed.others[low:high] - block * BLOCK] += weight


def cut(blocks: range, step: int) -> Iterator[range]:
    return (range(first, min(first + step, blocks.stop)) for first in blocks[::step])


@lru_cache(maxsize=64)
def _kernel(m: int, h: int, last_block: int) -> CoinKernel:
    return CoinKernel(_Blocks(m, h, min(m + 1, 8 * h), BLOCK, last_block), _roots_of_two(), partial(digit, h))


@cache
def _roots_of_two() -> bytes:
    """What the kernel asks for: floor(2^31 2^(-d/256^j)), for j from 1 to 4 and each d below 256."""
    roots = [floor(partial(two_to_the, 31 * 256**j - d, 256**j)) for j in (1, 2, 3, 4) for d in range(256)]
    return np.array(roots, np.uint32).tobytes()
