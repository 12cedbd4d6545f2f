"""A partition that is kept as the keys of its levels, and made again a range of sizes at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import assembly
from exactsample.partitions.partition import MAX_N, Partition, from_counts, summed_by_key
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.partitions.self_similar.keyed_proposal import BLOCKS_AT_ONCE, Cuts, Keyed
from exactsample.partitions.self_similar.levels import best_half_life
from exactsample.partitions.self_similar.merging import Layer
from exactsample.values import narrowed

Piece: TypeAlias = tuple[NDArray[Any], NDArray[Any]]  # ascending sizes, and their multiplicities

PIECE_BLOCKS = 4  # such a piece takes at most 17 MB


class Recipe(NamedTuple):
    """The parts of `listed`, and 2^l copies of the heads of `levels[l]` outside that level's last block."""

    n: int
    levels: tuple[Keyed, ...]
    listed: Partition

    @classmethod
    def of(cls, n: int, levels: Sequence[tuple[Keyed, bool]], rest: Partition) -> "Recipe":
        """From what `descend` returns. The last blocks have few heads, which are listed with the rest."""
        counts = Counter({size: count << len(levels) for size, count in rest.to_dict().items()})
        for level, (keyed, is_odd) in enumerate(levels):
            counts.update(dict.fromkeys([1] * is_odd + keyed.last_heads()[0], 1 << level))
        listed = from_counts(sum(size * count for size, count in counts.items()), counts)
        # n falls from level to level, so those that have a single block come last.
        return cls(n, tuple(keyed for keyed, _ in levels if keyed.layout.last_block), listed)

    @property
    def layout(self) -> CoinLayout:
        """How the sizes are cut into blocks. The last block holds only listed parts."""
        return self.levels[0].layout if self.levels else CoinLayout.of(self.n, best_half_life(self.n))

    def cut(self, step: int, blocks: range | None = None) -> Cuts:
        layout = self.layout
        return Cuts(range(layout.last_block + 1) if blocks is None else blocks, layout.busy_blocks, step)

    def pieces(self, blocks: range) -> Iterator[Piece]:
        """The same as `piece`, a little at a time."""
        return map(self.piece, self.cut(PIECE_BLOCKS, blocks))

    def piece(self, blocks: range) -> Piece:
        """The parts whose sizes lie in these blocks, as int64 if they fit and otherwise as Python ints."""
        layers, (sizes, counts) = self._layers(blocks), self._listed_in(blocks)
        origin = blocks.start * self.layout.block_size
        if total := _in_kernel(layers, sizes, counts, origin):
            sizes, counts = np.empty((2, total.count(origin, MAX_N + 1)), np.int64)
            total.fill(origin, MAX_N + 1, sizes, counts)
            return sizes, counts
        heads = [layer.listed(origin) for layer in layers]
        copies = [np.full(len(each), 1 << level, object) for level, each in enumerate(heads)]
        sizes, counts = summed_by_key(np.concatenate([sizes, *heads]), np.concatenate([counts, *copies]))
        return narrowed(sizes), narrowed(counts)

    def tally(self, blocks: range) -> tuple[int, int, range]:
        """The number of parts and of sizes in these blocks, and a few blocks that hold the largest."""
        parts, distinct, top = 0, 0, range(0)
        for some in self.cut(BLOCKS_AT_ONCE, blocks):
            layers, (sizes, counts) = self._layers(some), self._listed_in(some)
            origin = some.start * self.layout.block_size
            total = _in_kernel(layers, sizes, counts, origin)
            found = total.count(origin, MAX_N + 1) if total else len(self.piece(some)[0])
            parts += sum(counts.tolist()) + sum(layer.total << level for level, layer in enumerate(layers))
            distinct, top = distinct + found, some if found else top
        return parts, distinct, top

    def _layers(self, blocks: range) -> list[Layer]:
        start, stop = blocks.start, blocks.stop
        reaching = [keyed for keyed in self.levels if keyed.layout.last_block > start]
        return [keyed.toss(range(start, min(stop, keyed.layout.last_block)))[1] for keyed in reaching]

    def _listed_in(self, blocks: range) -> Piece:
        layout, sizes = self.layout, self.listed.sizes
        ends = [blocks.start * layout.block_size, blocks.stop * layout.block_size]
        first, stop = np.searchsorted(sizes, ends)
        place = slice(first, None if blocks.stop > layout.last_block else stop)
        return sizes[place], self.listed.multiplicities[place]


def _in_kernel(
    layers: list[Layer], sizes: NDArray[Any], counts: NDArray[Any], origin: int
) -> assembly.LayerSum | None:
    """The sum, unless a number might pass an int64. The layers add less than 2^len(layers)."""
    if max(int(sizes.max(initial=0)), int(counts.max(initial=0)) + 2 ** len(layers)) > MAX_N:
        return None
    listed = Layer(np.empty(0, np.uint64), sizes.astype(np.int64), counts.astype(np.int64))
    return assembly.LayerSum([listed, *layers], origin=origin, shifts=[0, *range(len(layers))])
