"""Independent multiplicities in which a total weight w has a probability proportional to x^w.

Binary digit l of the multiplicity of a size s is a coin with the odds x^(2^l s). Distinct parts have digit 0
alone. proofs/divide-and-conquer.md has the argument.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import multiplicity_coins, partition_coins
from exactsample.partitions.constrained.saddle_point import Rate
from exactsample.partitions.partition import MAX_N, dtype_for, summed_by_key
from exactsample.partitions.self_similar.coins import CoinLayout, head_probability
from exactsample.partitions.self_similar.proposal import coin_kernel
from exactsample.randomness.chooser import BitChooser, Chooser
from exactsample.runtime.memory import require_memory

DENSE_OCTAVES = 6  # once the odds have halved so often, jumping is cheaper than a coin for each
FEW_CELLS = 64  # in a level that needs no jumps


class Cells(Protocol):
    """Sizes that never fall. They are `listed`, or in progression, or else the diagonals of a quadrant."""

    @property
    def first(self) -> int: ...
    @property
    def step(self) -> int: ...
    @property
    def listed(self) -> tuple[int, ...]: ...
    def __getitem__(self, index: int) -> int: ...
    def up_to(self, limit: int) -> int: ...


class Heads(NamedTuple):
    total: int
    indices: NDArray[Any]  # of the cells, level by level
    per_level: list[int]

    def multiplicities(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The indices that occur, ascending, and the multiplicity of each."""
        digits = [1 << level if count else 0 for level, count in enumerate(self.per_level)]
        return summed_by_key(self.indices, np.repeat(np.array(digits, dtype_for(self.total)), self.per_level))


class Boltzmann:
    """Draws each choice of multiplicities with a total w <= budget with probability proportional to x^w."""

    def __init__(self, cells: Cells, distinct: bool, budget: int, rate: Rate) -> None:
        self._cells, self._budget, self._rate = cells, budget, rate
        dense_limit = min(budget, DENSE_OCTAVES * rate.half_life // rate.stretch)
        depth = min(1, budget) if distinct else (budget // cells.first).bit_length()
        counts = [cells.up_to(budget >> level) for level in range(depth)]
        self._levels = [
            (count, count if count <= FEW_CELLS else cells.up_to(dense_limit >> level))
            for level, count in enumerate(counts)
        ]
        self._dense = sum(dense for _, dense in self._levels)
        self._fits = max(budget * rate.stretch, rate.half_life, 2 * cells.up_to(budget)) <= MAX_N

    @property
    def cost(self) -> int:
        """Of one proposal and its threshold."""
        return 40_000 + (self._dense + 10 * len(self._levels)) * (6 if self._fits else 40_000)

    def prepare(self) -> None:
        """Build now what a toss needs, or refuse. For a proposal that is not the first to read bits."""
        if self._fits:
            _ = self._kernel

    def toss(self, chooser: Chooser) -> Heads | None:
        """A draw, or None as soon as the total passes the budget."""
        if not self._fits or not isinstance(chooser, BitChooser):
            return self.toss_in_python(chooser)
        drawn = self._kernel.toss(chooser.stream)
        return drawn and Heads(drawn[0], np.frombuffer(drawn[1], np.int64), drawn[2])

    def toss_in_python(self, chooser: Chooser) -> Heads | None:
        """The twin of kernel/multiplicity_coins.pyx."""
        total, indices, per_level = 0, [], [0] * len(self._levels)
        for level in range(len(self._levels)):
            for index in self._heads(chooser, level):
                total += self._cells[index] << level
                if total > self._budget:
                    return None
                indices.append(index)
                per_level[level] += 1
        return Heads(total, np.array(indices, dtype_for(max(indices, default=0))), per_level)

    def _heads(self, chooser: Chooser, level: int) -> Iterator[int]:
        (stretch, half_life), (count, dense), index, scale = self._rate, self._levels[level], 0, 0
        while index < count:
            if index >= dense:  # as in `coins.toss_block`: jump to a candidate of probability 2^-scale
                scale = min(stretch * (self._cells[index] << level) // half_life, count.bit_length())
                width = min(2**scale, count - index)
                offset = chooser.first_head(scale, width)
                index += width if offset is None else offset
                if offset is None:
                    continue
            weight = self._cells[index] << level
            if chooser.coin_row([partial(head_probability, half_life, stretch * weight, scale)])[0]:
                yield index
            index += 1

    @cached_property
    def _kernel(self) -> multiplicity_coins.CellKernel:
        require_memory(48 * self._dense, "a proposal", "lower n")
        cells, (stretch, half_life) = self._cells, self._rate
        coins = coin_kernel(CoinLayout(MAX_N, half_life, 2, partition_coins.ROW, 0))
        listed = np.array(cells.listed[: cells.up_to(self._budget)], np.int64) if cells.listed else None
        first, step = min(cells.first, MAX_N), min(cells.step, MAX_N)  # any that is longer goes unused
        return multiplicity_coins.CellKernel(coins, stretch, self._budget, first, step, listed, self._levels)
