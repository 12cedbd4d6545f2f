"""Draws a derivation that has not been removed, by unranking around the gaps that the others leave."""

from bisect import bisect, insort
from typing import Any

from exactsample.grammars.ranks import Ranked, unrank
from exactsample.grammars.totals import Totals
from exactsample.randomness.chooser import Chooser

MOST_IN_BLOCK = 256


class Gaps:
    """Section 5 of Lorenz and Ponty. The gaps are kept in order, in blocks that know their total length."""

    def __init__(self, totals: Totals, length: int) -> None:
        self._totals, self._length, self.remaining = totals, length, totals.table[0][length]
        self._blocks: list[list[tuple[Any, Any]]] = []  # of starts and sizes
        self._sizes: list[Any] = []

    def draw(self, chooser: Chooser) -> Ranked:
        def cell(place: int) -> tuple[int, Ranked]:
            rank = self._past_gaps(place)
            found = unrank(self._totals, self._length, rank)
            return place + found.start + found.size - rank, found

        return chooser.by_cell(int(self.remaining), cell)

    def _past_gaps(self, rank: Any) -> Any:
        """The rank that has so many others before it, apart from those in gaps."""
        for block, size in zip(self._blocks, self._sizes, strict=True):
            if rank + size < sum(block[-1]):
                for start, length in block:
                    if rank < start:
                        return rank
                    rank += length
            rank += size
        return rank

    def remove(self, found: Ranked) -> None:
        self.remaining -= found.size
        if not self._blocks:
            self._blocks, self._sizes = [[]], [0]
        place = bisect(self._blocks, found.start, lo=1, key=lambda block: block[0][0]) - 1
        insort(block := self._blocks[place], (found.start, found.size))
        self._sizes[place] += found.size
        if len(block) > MOST_IN_BLOCK:
            halves = [block[: len(block) // 2], block[len(block) // 2 :]]
            self._blocks[place : place + 1] = halves
            self._sizes[place : place + 1] = [sum(size for _, size in half) for half in halves]
