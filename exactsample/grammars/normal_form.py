"""A grammar as a graph of leaves, unions and products of two, with the same derivations and weights.

Empty rules and unit rules stay as they are. It is enough that no cycle keeps the length of a word, so that
the nodes can be worked out in some order at each length.
"""

import heapq
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from exactsample.errors import LimitError
from exactsample.grammars.rules import Alternative, Choice, Item, Name, Repeat, Rules
from exactsample.text import brief

MAX_NODES = 10**6
MAX_EMPTY_NODES = 10**6  # in a derivation of the empty word
ENDLESS = 2**60  # a length that is never reached

Word = tuple[str, ...]


class Kind(IntEnum):  # as in kernel/derivations.pyx
    LEAF = 0
    UNION = 1
    PRODUCT = 2


class Node(NamedTuple):
    kind: Kind
    children: tuple[int, ...] = ()
    label: str | None = None  # the terminal of a leaf, unless it is empty, or the name of a union
    weight: Fraction = Fraction(1)  # of a leaf

    @property
    def letter(self) -> str | None:
        """The terminal, if this is a leaf that has one."""
        return self.label if self.kind is Kind.LEAF else None


@dataclass(frozen=True, eq=False)
class NormalForm:
    """Node 0 is the start. Every other has a derivation and can be reached, and every weight is positive."""

    nodes: list[Node]
    shortest: list[int]
    longest: list[int]
    order: list[int]  # the inner nodes, each after those that it needs at the same length

    @cached_property
    def children(self) -> list[tuple[int, ...]]:
        return [node.children for node in self.nodes]

    def splits(self, node: int, length: int) -> range:
        """The lengths that the left factor of a product may have."""
        left, right = self.nodes[node].children
        low = max(self.shortest[left], length - self.longest[right])
        return range(low, min(self.longest[left], length - self.shortest[right]) + 1)

    def options(self, node: int, length: int) -> int:
        """How many ways a node has to go on. Some may lead to no derivation."""
        kind, children, _, _ = self.nodes[node]
        return len(self.splits(node, length) if kind is Kind.PRODUCT else children)

    def parts(self, node: int, length: int, option: int) -> tuple[tuple[int, int], ...]:
        """The nodes that an option leads to, with their lengths.

        A product's options alternate between the two ends, where most of the weight lies. That keeps a draw
        to O(n log n) steps: see Flajolet, Zimmermann and Van Cutsem, "A calculus for the random generation
        of labelled combinatorial structures".
        """
        kind, children, _, _ = self.nodes[node]
        if kind is not Kind.PRODUCT:
            return ((children[option], length),) if kind is Kind.UNION else ()
        split = self.splits(node, length)[-1 - option // 2 if option % 2 else option // 2]
        return (children[0], split), (children[1], length - split)

    def unweighted(self) -> "NormalForm":
        return replace(self, nodes=[node._replace(weight=Fraction(1)) for node in self.nodes])


class _Builder:
    def __init__(self, rules: Rules, weights: Mapping[str, Fraction]) -> None:
        self.nodes: list[Node] = []
        self.origins: dict[int, Name] = {}  # of the unions that can lie on a cycle
        self._weights, self._shared = weights, dict[Node, int]()
        names = {name.text: name for name, _ in reversed(rules.rules)}
        self._named = {text: self._union(names[text], text) for text in names}
        alternatives: dict[str, list[int]] = {text: [] for text in names}
        for name, choice in rules.rules:
            alternatives[name.text] += [self._sequence(each, name) for each in choice.alternatives]
        for text, node in self._named.items():
            self.nodes[node] = Node(Kind.UNION, tuple(alternatives[text]), text)
        self.start = self._item(rules.start, rules.start)

    def _union(self, origin: Name, label: str | None = None) -> int:
        self.origins[len(self.nodes)] = origin
        self.nodes.append(Node(Kind.UNION, (), label))
        return len(self.nodes) - 1

    def _node(self, node: Node) -> int:
        if node not in self._shared:
            self._shared[node] = len(self.nodes)
            self.nodes.append(node)
        if len(self.nodes) > MAX_NODES:
            raise LimitError("the grammar has more than 10^6 symbols and rules, which is the limit")
        return self._shared[node]

    def _sequence(self, alternative: Alternative, rule: Name) -> int:
        items = [self._item(item, rule) for item in alternative.items]
        if alternative.weight != 1 or not items:
            items.insert(0, self._node(Node(Kind.LEAF, weight=alternative.weight)))
        node = items.pop()
        while items:
            node = self._node(Node(Kind.PRODUCT, (items.pop(), node)))
        return node

    def _item(self, item: Item, rule: Name) -> int:
        match item:
            case str():
                return self._node(Node(Kind.LEAF, (), item or None, self._weights.get(item, Fraction(1))))
            case Name(text, place):
                if text not in self._named:
                    raise place.error(f"{brief(text)} has no rule; a terminal needs quotation marks")
                return self._named[text]
            case Choice(alternatives):
                children = [self._sequence(each, rule) for each in alternatives]
                return self._node(Node(Kind.UNION, tuple(children)))
            case Repeat(repeated, operator, place):
                once, nothing = self._item(repeated, rule), self._node(Node(Kind.LEAF))
                if operator == "?":
                    return self._node(Node(Kind.UNION, (nothing, once)))
                star = self._union(Name(f"(a {operator} in {rule.text})", place))
                plus = self._node(Node(Kind.PRODUCT, (once, star)))
                self.nodes[star] = Node(Kind.UNION, (nothing, plus))
                return star if operator == "*" else plus


def normal_form(rules: Rules, weights: Mapping[str, Fraction]) -> tuple[NormalForm, tuple[str, ...]]:
    """The graph, and the terminals as they first appear. Refuses a cycle that consumes no letter."""
    built = _Builder(rules, weights)
    terminals = tuple(dict.fromkeys(node.letter for node in built.nodes if node.letter))
    shortest, kept = _shortest(built.nodes), {built.start: 0}
    useful, nodes = [built.start], []
    for old in useful:
        children = [child for child in built.nodes[old].children if child in shortest]
        for child in children:
            if child not in kept:
                kept[child] = len(useful)
                useful.append(child)
        nodes.append(built.nodes[old]._replace(children=tuple(kept[child] for child in children)))
    least = [shortest.get(old, ENDLESS) for old in useful]
    needs = {k: _at_the_same_length(node, least) for k, node in enumerate(nodes)}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = [built.origins[useful[k]] for k in reversed(error.args[1][1:]) if useful[k] in built.origins]
        first = cycle.index(min(cycle, key=lambda name: name.place))
        names = " -> ".join(name.text for name in [*cycle[first:], *cycle[: first + 1]])
        problem = f"the cycle {names} consumes no letter, so a word would have endlessly many derivations"
        raise cycle[first].place.error(problem) from None
    _check_empty_derivations(nodes, least, order)
    inner = [k for k in order if nodes[k].kind is not Kind.LEAF]
    return NormalForm(nodes, least, _longest(nodes), inner), terminals


def _shortest(nodes: list[Node]) -> dict[int, int]:
    """The least length of each node that has a derivation, by Knuth's form of Dijkstra's algorithm."""
    parents: list[list[int]] = [[] for _ in nodes]
    for parent, node in enumerate(nodes):
        for child in node.children:
            parents[child].append(parent)
    found: dict[int, int] = {}
    leaves = (k for k, node in enumerate(nodes) if node.kind is Kind.LEAF and node.weight)
    heap = sorted((int(nodes[k].label is not None), k) for k in leaves)
    while heap:
        length, child = heapq.heappop(heap)
        if child not in found:
            found[child] = length
            for parent in parents[child]:
                kind, children, _, _ = nodes[parent]
                if kind is Kind.UNION:
                    heapq.heappush(heap, (length, parent))
                elif all(each in found for each in children):
                    heapq.heappush(heap, (min(ENDLESS, sum(found[each] for each in children)), parent))
    return found


def _at_the_same_length(node: Node, shortest: list[int]) -> list[int]:
    if node.kind is Kind.PRODUCT:
        return [child for child, other in (node.children, node.children[::-1]) if not shortest[other]]
    return list(node.children)


def _longest(nodes: list[Node]) -> list[int]:
    """An upper bound on the length of each node: ENDLESS if it can reach a cycle."""
    longest = [ENDLESS] * len(nodes)
    sorter = TopologicalSorter({k: node.children for k, node in enumerate(nodes)})
    with suppress(CycleError):  # the nodes that reach no cycle can still be had
        sorter.prepare()
    while ready := sorter.get_ready():
        for k in ready:
            kind, children, label, _ = nodes[k]
            lengths = [int(label is not None)] if kind is Kind.LEAF else [longest[each] for each in children]
            longest[k] = min(ENDLESS, max(lengths, default=0) if kind is Kind.UNION else sum(lengths))
        sorter.done(*ready)
    return longest


def _check_empty_derivations(nodes: list[Node], shortest: list[int], order: list[int]) -> None:
    sizes = [0] * len(nodes)
    for k in (k for k in order if not shortest[k]):
        below = [sizes[child] for child in nodes[k].children]
        sizes[k] = 1 + (max(below) if nodes[k].kind is Kind.UNION else sum(below))
        if sizes[k] > MAX_EMPTY_NODES:
            raise LimitError("the empty word has a derivation of more than 10^6 steps, which is the limit")
