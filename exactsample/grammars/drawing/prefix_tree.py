"""Draws a derivation that has not been removed, step by step."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from exactsample.grammars.ranks import Chosen, Ranked, Weights, walk
from exactsample.grammars.totals import Totals
from exactsample.randomness.chooser import Chooser


@dataclass
class _Prefix:
    """The removed derivations that begin with some choices. They are handed down when a draw passes."""

    depth: int
    removed: Any = 0
    waiting: list[tuple[list[int], Any]] = field(default_factory=list)  # their choices and their sizes
    _children: dict[int, "_Prefix"] = field(default_factory=dict)

    def add(self, choices: list[int], size: Any) -> None:
        self.removed += size
        self.waiting.append((choices, size))

    def children(self) -> dict[int, "_Prefix"]:
        while self.waiting:
            choices, size = self.waiting.pop()
            self._children.setdefault(choices[self.depth], _Prefix(self.depth + 1)).add(choices, size)
        return self._children


class PrefixTree:
    """Section 4 of Lorenz and Ponty. An option weighs what it leads to, less what was removed of that."""

    def __init__(self, totals: Totals, length: int) -> None:
        self._totals, self._length, self._root = totals, length, _Prefix(0)

    @property
    def remaining(self) -> Any:
        return self._totals.table[0][self._length] - self._root.removed

    def draw(self, chooser: Chooser) -> Ranked:
        prefix, unused = self._root, _Prefix(0)

        def choose(weights: Weights, total: Any, context: Any, _: Any) -> Chosen:
            nonlocal prefix
            children = prefix.children()
            context = context if children else 1  # it cancels when nothing is taken away
            left = total * context - prefix.removed
            chosen = draw_option(chooser, weights, context, left, lambda k: children.get(k, unused).removed)
            prefix = children.get(chosen[0], unused)
            return chosen

        return walk(self._totals, self._length, choose)

    def remove(self, found: Ranked) -> None:
        self._root.add(found.choices, found.size)


def draw_option(
    chooser: Chooser, weights: Weights, context: Any, left: Any, removed: Callable[[int], Any]
) -> Chosen:
    """Each has `context` ranks for each unit of its weight, less those removed. In all, `left` remain."""

    def cell(place: int) -> tuple[int, Chosen]:
        end = before = 0
        for option, weight in enumerate(weights()):
            end += weight * context - removed(option)
            if place < end:
                return end, (option, before, weight)
            before += weight
        raise ValueError("the place is beyond the last option")

    return chooser.by_cell(int(left), cell)
