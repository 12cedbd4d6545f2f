"""Tosses all the coins of a proposal, in the kernel and on several threads where the source allows."""

from functools import cache, partial
from itertools import pairwise

import numpy as np

from exactsample.arithmetic.interval import two_to_the
from exactsample.kernel import partition_coins, streams
from exactsample.partitions.self_similar import coins
from exactsample.partitions.self_similar.merging import Layer
from exactsample.randomness.chooser import BitChooser, Chooser
from exactsample.runtime.workers import Workers

_MIN_TASK_BLOCKS, _MAX_TASK_BLOCKS = 4, 64


def propose(chooser: Chooser, layout: coins.CoinLayout, workers: Workers, label: str) -> tuple[int, Layer]:
    """The sum of the heads, and the heads."""
    if isinstance(chooser, BitChooser):
        return propose_in_kernel(chooser, layout, workers, label)
    return propose_in_python(chooser, layout)


def propose_in_python(chooser: Chooser, layout: coins.CoinLayout) -> tuple[int, Layer]:
    """The twin of `propose_in_kernel`, and what `audit` runs."""
    key = chooser.fresh_key()
    heads: list[int] = []
    for block in range(layout.last_block + 1):
        if key is None:
            heads += coins.toss_block(chooser, layout, block)
        else:
            stream = streams.BitStream.keyed(key, block)
            heads += coins.toss_block(BitChooser(stream, may_key=False), layout, block)
    return sum(heads), Layer(np.empty(0, np.uint64), np.array(heads, np.int64))


def propose_in_kernel(
    chooser: BitChooser, layout: coins.CoinLayout, workers: Workers, label: str
) -> tuple[int, Layer]:
    kernel, key = coin_kernel(layout), chooser.fresh_key()
    bitmap = np.empty(-(-layout.dense_stop // partition_coins.ROW) * (partition_coins.ROW // 64), np.uint64)

    def toss(blocks: tuple[int, int]) -> tuple[int, bytes, int]:
        first, stop = blocks
        return kernel.toss(key or chooser.stream, first, stop, bitmap[first * layout.block_size // 64 :])

    tossed = workers.map(toss, _tasks(layout), label, in_turn=key is None)
    totals, sparse, keyed_bits = zip(*tossed, strict=True)
    chooser.count_keyed_bits(sum(keyed_bits))
    return sum(totals), Layer(bitmap, np.frombuffer(b"".join(sparse), np.int64))


def coin_kernel(layout: coins.CoinLayout, width: str | None = None) -> partition_coins.CoinKernel:
    exact_digit = partial(coins.exact_digit, layout.half_life)
    return partition_coins.CoinKernel(layout, roots_of_two(), exact_digit, width)


@cache
def roots_of_two() -> bytes:
    """floor(2^31 2^(-d/256^j)) for j = 1..4 and d = 0..255, as 32-bit words."""
    words = []
    for place in range(1, 5):
        # After d steps lo and hi lie around 2^128 2^(-d/256^place), each product being rounded outward.
        step_lo, step_hi = two_to_the(-1, 256**place, 128).bracket(128)
        lo = hi = 2**128
        for _ in range(256):
            if lo >> 97 != hi >> 97:
                raise ArithmeticError("128 bits do not settle a root of two")
            words.append(lo >> 97)
            lo, hi = lo * step_lo >> 128, (hi * step_hi >> 128) + 1
    return np.array(words, np.uint32).tobytes()


def _tasks(layout: coins.CoinLayout) -> list[tuple[int, int]]:
    """Ranges of blocks: enough of them to share out, and each over within a moment."""
    step = min(max(_MIN_TASK_BLOCKS, layout.busy_blocks // 24), _MAX_TASK_BLOCKS)
    return list(pairwise([*range(0, layout.busy_blocks + 1, step), layout.last_block + 1]))
