"""A proposal that is kept as its key. Any thread or machine can toss any of its blocks again."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from exactsample.kernel import partition_coins, streams
from exactsample.partitions.partition import MAX_N
from exactsample.partitions.self_similar import coins, proposal
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.partitions.self_similar.merging import Layer
from exactsample.randomness.chooser import BitChooser
from exactsample.runtime.workers import Workers

BLOCKS_AT_ONCE = 64  # their bitmap takes 2 MB, and tossing them a few milliseconds
STRETCHES = 32  # a proposal's sum is kept in at most so many pieces, which a certificate records

_QUIET_FACTOR = 16  # past the busy blocks, so many cost less than one busy block
_LEAST_TASK_BLOCKS, _MOST_REMOTE_BLOCKS = 4, 2**15


@dataclass(frozen=True)
class Cuts:
    """Some blocks, cut into ranges that cost no more than `step` busy blocks each."""

    blocks: range
    busy_blocks: int
    step: int

    def _starts(self) -> tuple[range, range]:
        first, stop = self.blocks.start, self.blocks.stop
        busy = range(first, min(stop, self.busy_blocks), self.step)
        return busy, range(first + len(busy) * self.step, stop, _QUIET_FACTOR * self.step)

    def __len__(self) -> int:
        return sum(map(len, self._starts()))

    def __iter__(self) -> Iterator[range]:
        return (range(*ends) for ends in pairwise(chain(*self._starts(), [self.blocks.stop])))


def tasks(layout: CoinLayout, workers: Workers) -> Cuts:
    """All the blocks. A task is brief here, and elsewhere long enough to be worth sending."""
    most = BLOCKS_AT_ONCE if workers.executor is None else _MOST_REMOTE_BLOCKS
    step = min(max(_LEAST_TASK_BLOCKS, layout.busy_blocks // (4 * workers.slots)), most)
    return Cuts(range(layout.last_block + 1), layout.busy_blocks, step)


class Keyed(NamedTuple):
    layout: CoinLayout
    key: bytes

    @property
    def stretch_blocks(self) -> int:
        return self.layout.last_block // STRETCHES + 1

    def toss(self, blocks: range) -> tuple[int, Layer, int]:
        """The sum of the heads, the heads, and the bits read. The bitmap begins with the first block."""
        size = self.layout.block_size
        dense = max(0, min(blocks.stop * size, self.layout.dense_stop) - blocks.start * size)
        bitmap = np.empty(-(-dense // partition_coins.ROW) * (partition_coins.ROW // 64), np.uint64)
        total, sparse, bits = _kernel(self.layout).toss(self.key, blocks.start, blocks.stop, bitmap)
        return total, Layer(bitmap, np.frombuffer(sparse, np.int64)), bits

    def last_heads(self) -> tuple[list[int], int]:
        """The heads of the last block, and the bits read. Beyond 2^63 the twin finds them."""
        block = self.layout.last_block
        if self.layout.n <= MAX_N:
            _, heads, bits = self.toss(range(block, block + 1))
            return heads.listed(block * self.layout.block_size).tolist(), bits
        stream = streams.BitStream.keyed(self.key, block)
        return list(coins.toss_block(BitChooser(stream, may_key=False), self.layout, block)), stream.bits_read

    def sums_in(self, blocks: range) -> tuple[list[int], int]:
        """What these blocks add to each stretch, and the bits read."""
        last, length = self.layout.last_block, self.stretch_blocks
        sums, bits, first = [0] * (last // length + 1), 0, blocks.start
        while first < blocks.stop:
            if first == last:
                heads, read = self.last_heads()
                total, stop = sum(heads), blocks.stop
            else:
                at_once = BLOCKS_AT_ONCE * (1 if first < self.layout.busy_blocks else _QUIET_FACTOR)
                stop = min(first + at_once, blocks.stop, last, (first // length + 1) * length)
                total, _, read = self.toss(range(first, stop))
            sums[first // length] += total
            bits, first = bits + read, stop
        return sums, bits

    def sums(self, workers: Workers, label: str) -> tuple[tuple[int, ...], int]:
        """The sum of the heads in each stretch, and the bits read."""
        sums, bits = self.sums_in(range(0))
        for more, read in workers.in_order(self.sums_in, tasks(self.layout, workers), label):
            sums, bits = [sum(pair) for pair in zip(sums, more, strict=True)], bits + read
        return tuple(sums), bits


@lru_cache(maxsize=64)
def _kernel(layout: CoinLayout) -> partition_coins.CoinKernel:
    return proposal.coin_kernel(layout)
