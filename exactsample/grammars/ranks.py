"""Gives each derivation of a length an interval of ranks as long as its weight.

A derivation that is begun from the left holds one interval, which its next node divides among its options.
See Lorenz and Ponty, "Non-redundant random generation algorithms for weighted context-free grammars".
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from exactsample.grammars.totals import Totals


class Ranked(NamedTuple):
    nodes: list[int]  # in preorder
    choices: list[int]  # the options that were taken, where there were several
    start: Any
    size: Any  # of its interval


Weights = Callable[[], Iterable[Any]]  # of a node's options
Chosen = tuple[int, Any, Any]  # an option, the weight of those before it, and its own
# Is given the weights, their sum, the ranks for each unit of weight, and where the interval starts.
Choose = Callable[[Weights, Any, Any, Any], Chosen]


def walk(totals: Totals, length: int, choose: Choose) -> Ranked:
    """The derivation that `choose` steers, at each node that has several options."""
    form, table, multipliers = totals.form, totals.table, totals.multipliers
    children_of, shortest, longest = form.children, form.shortest, form.longest
    nodes, choices, pending, start, size = [], list[int](), [(0, length)], 0, table[0][length]

    def decided(weights: Weights) -> int:
        nonlocal start, size
        context = size // table[node][length]
        option, before, weight = choose(weights, table[node][length], context, start)
        start, size = start + before * context, weight * context
        choices.append(option)
        return option

    def alternatives() -> list[Any]:
        terms = zip(multipliers[node], children, strict=True)
        return [times * table[child][length] for times, child in terms]

    def splits() -> Iterator[Any]:  # in the order of `NormalForm.parts`
        lefts, rights = table[children[0]], table[children[1]]
        for option in range(high - low + 1):
            split = high - option // 2 if option % 2 else low + option // 2
            yield lefts[split] * rights[length - split]

    while pending:
        node, length = pending.pop()
        nodes.append(node)
        if not (children := children_of[node]):
            continue
        if node in multipliers:
            pending.append((children[len(children) > 1 and decided(alternatives)], length))
            continue
        left, right = children
        low = high = shortest[left]
        if low < longest[left]:
            low, high = max(low, length - longest[right]), min(longest[left], length - shortest[right])
        option = low < high and decided(splits)
        split = high - option // 2 if option % 2 else low + option // 2
        pending += (right, length - split), (left, split)
    return Ranked(nodes, choices, start, size)


def unrank(totals: Totals, length: int, rank: Any) -> Ranked:
    """The derivation whose interval holds a rank."""

    def choose(weights: Weights, _: Any, context: Any, start: Any) -> Chosen:
        place, before = (rank - start) // context, 0
        for option, weight in enumerate(weights()):
            if place < (after := before + weight):
                return option, before, weight
            before = after
        raise ValueError("the rank is beyond the last")

    return walk(totals, length, choose)


def rank_of(totals: Totals, length: int, choices: Iterator[int]) -> Any:
    """Where the interval of the derivation with these choices starts."""

    def choose(weights: Weights, *_: Any) -> Chosen:
        *earlier, weight = islice(weights(), (option := next(choices)) + 1)
        return option, sum(earlier), weight

    return walk(totals, length, choose).start
