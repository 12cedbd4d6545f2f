"""The letters that can begin each node, and those that can follow it."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from exactsample.grammars.normal_form import Kind, NormalForm

END = 1  # the bit that stands for the end of the word


class Lookahead(NamedTuple):
    """Sets of letters, as integers with a bit for each."""

    bits: dict[str, int]
    follow: list[int]
    next_letters: list[int]  # that may come next when a node is about to be read, which may itself be empty


@lru_cache(maxsize=4)
def lookahead(form: NormalForm) -> Lookahead:
    letters = dict.fromkeys(node.label for node in form.nodes if node.kind is Kind.LEAF and node.label)
    bits = {letter: END << place for place, letter in enumerate(letters, 1)}
    first = [bits.get(node.label or "", 0) if node.kind is Kind.LEAF else 0 for node in form.nodes]
    begins, ends = list[tuple[int, int]](), list[tuple[int, int]]()
    for parent, (kind, children, _, _) in enumerate(form.nodes):
        is_union = kind is Kind.UNION
        begins += [
            (child, parent)
            for k, child in enumerate(children)
            if is_union or not k or not form.shortest[children[0]]
        ]
        ends += [
            (parent, child)
            for k, child in enumerate(children)
            if is_union or k or not form.shortest[children[1]]
        ]
    _spread(first, begins)
    follow = [END] + [0] * (len(form.nodes) - 1)
    for left, right in (node.children for node in form.nodes if node.kind is Kind.PRODUCT):
        follow[left] |= first[right]
    _spread(follow, ends)
    either = [
        own | after * (not least) for own, after, least in zip(first, follow, form.shortest, strict=True)
    ]
    return Lookahead(bits, follow, either)


def _spread(sets: list[int], edges: Iterable[tuple[int, int]]) -> None:
    """Add the set at the start of each edge to that at its end, until nothing changes."""
    targets: list[list[int]] = [[] for _ in sets]
    for source, target in edges:
        targets[source].append(target)
    changed = set(range(len(sets)))
    while changed:
        sources, changed = changed, set()
        for source in sources:
            for target in targets[source]:
                if sets[source] & ~sets[target]:
                    sets[target] |= sets[source]
                    changed.add(target)
