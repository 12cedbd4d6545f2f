"""Adds up the levels of the recursion: level l holds bit l of every multiplicity."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import assembly
from exactsample.partitions.partition import MAX_N, Int64Array, Partition, from_arrays
from exactsample.runtime.workers import Workers

_TASK_SIZES = 2**21  # a multiple of the kernel's row


class Layer(NamedTuple):
    """A multiset of sizes: the bits set in a bitmap of whole rows, together with an ascending list."""

    bitmap: NDArray[np.uint64]
    sizes: Int64Array
    counts: Int64Array | None = None  # how often each listed size occurs, if not once

    @classmethod
    def of(cls, partition: Partition) -> "Layer":
        return cls(np.empty(0, np.uint64), partition.sizes, partition.multiplicities)

    def with_size_one(self) -> "Layer":
        """For the heads of a proposal, which has no coin for that size."""
        return Layer(self.bitmap, np.concatenate(([1], self.sizes)))

    @property
    def total(self) -> int:
        """The number of sizes, in a layer that has each once."""
        return int(np.bitwise_count(self.bitmap).sum(dtype=np.int64)) + len(self.sizes)

    def listed(self, origin: int) -> Int64Array:
        """Those sizes, ascending, if the bitmap begins at `origin` and the list after it."""
        dense = np.flatnonzero(np.unpackbits(self.bitmap.view(np.uint8), bitorder="little"))
        return np.concatenate([dense + origin, self.sizes])


def add_layers(n: int, layers: Sequence[Layer], workers: Workers) -> Partition:
    """The partition of n with 2^l copies of layer l. Its arrays are measured first and allocated once."""
    total = assembly.LayerSum(layers)
    busy = 2 * 64 * max(len(layer.bitmap) for layer in layers)  # past twice the bitmaps, little is left
    spans = list(pairwise([*range(0, busy + 1, _TASK_SIZES), MAX_N + 1]))
    offsets = [0, *accumulate(workers.map(lambda span: total.count(*span), spans, "counting the sizes"))]
    sizes, multiplicities = np.empty(offsets[-1], np.int64), np.empty(offsets[-1], np.int64)

    def fill(task: int) -> None:
        place = slice(offsets[task], offsets[task + 1])
        total.fill(*spans[task], sizes[place], multiplicities[place])

    workers.map(fill, range(len(spans)), "filling the arrays")
    return from_arrays(n, sizes, multiplicities)
