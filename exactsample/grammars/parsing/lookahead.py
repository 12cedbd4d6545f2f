"""The letters that can begin each node, and those that can follow it. They only spare a parser work."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from exactsample.grammars.normal_form import ENDLESS, Kind, NormalForm

END = 1  # the bit that stands for the end of the word
MOST_BITS = 2048  # of a set. Beyond that letters share them, or the sets would take quadratic memory
_LONGEST_TAIL = 32  # letters after a node, up to which they are counted


class Lookahead(NamedTuple):
    """Sets of letters, as integers with a bit for each class of letters. A set may hold too many."""

    bits: dict[str, int]
    follow: list[int]
    next_letters: list[int]  # that may come next when a node is about to be read, which may itself be empty
    tails: list[int]  # at least as many letters as can come after a node
    # For a union: the places of its children that are one letter, by the letter, and of the others by None.
    places: dict[int, dict[str | None, list[int]]]


@lru_cache(maxsize=4)
def lookahead(form: NormalForm) -> Lookahead:
    bits = _bits(form)
    first = [bits.get(node.letter or "", 0) for node in form.nodes]
    begins, ends = list[tuple[int, int]](), list[tuple[int, int]]()
    for parent, (kind, children, _, _) in enumerate(form.nodes):
        opening = closing = children
        if kind is Kind.PRODUCT:  # a factor that cannot be empty keeps the other from its end
            opening = children[:1] if form.shortest[children[0]] else children
            closing = children[1:] if form.shortest[children[1]] else children
        begins += [(child, parent) for child in opening]
        ends += [(parent, child) for child in closing]
    _spread(first, begins)
    follow = [END] + [0] * (len(form.nodes) - 1)
    for left, right in (node.children for node in form.nodes if node.kind is Kind.PRODUCT):
        follow[left] |= first[right]
    _spread(follow, ends)
    either = [first[k] if least else first[k] | follow[k] for k, least in enumerate(form.shortest)]
    return Lookahead(bits, follow, either, _tails(form), _places(form))


def _bits(form: NormalForm) -> dict[str, int]:
    """Letters with the same parents, such as the nouns of a lexicon, are one class."""
    parents: dict[str, list[int]] = {node.letter: [] for node in form.nodes if node.letter}
    for parent, children in enumerate(form.children):
        for child in children:
            if letter := form.nodes[child].letter:
                parents[letter].append(parent)
    distinct = dict.fromkeys(map(tuple, parents.values()))
    classes = {each: END << 1 + k % MOST_BITS for k, each in enumerate(distinct)}
    return {letter: classes[tuple(each)] for letter, each in parents.items()}


def _places(form: NormalForm) -> dict[int, dict[str | None, list[int]]]:
    places: dict[int, dict[str | None, list[int]]] = {}
    for parent, node in enumerate(form.nodes):
        if node.kind is Kind.UNION:
            places[parent] = {None: []}
            for place, child in enumerate(node.children):
                places[parent].setdefault(form.nodes[child].letter, []).append(place)
    return places


def _tails(form: NormalForm) -> list[int]:
    tails, pending = [-1] * len(form.nodes), [(0, 0)]
    while pending:
        node, tail = pending.pop()
        if (tail := tail if tail <= _LONGEST_TAIL else ENDLESS) > tails[node]:
            tails[node], (kind, children, _, _) = tail, form.nodes[node]
            if kind is Kind.PRODUCT:
                pending += (children[1], tail), (children[0], tail + form.longest[children[1]])
            else:
                pending += [(child, tail) for child in children]
    return tails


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
