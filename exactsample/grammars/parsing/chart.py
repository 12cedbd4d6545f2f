"""All the derivations of one word, by Earley's algorithm, with no recursion.

Cost: linear for most grammars in use, quadratic at worst if the grammar is unambiguous, and otherwise cubic.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import prod
from typing import Any

from gmpy2 import mpq

from exactsample.grammars.normal_form import Kind, NormalForm, Word
from exactsample.grammars.parsing.lookahead import END, lookahead
from exactsample.runtime.memory import require_memory

_FIRST_CHECK = 2**18  # entries, at which the memory is first checked

Span = tuple[int, int, int]  # a node, and where its letters start and stop
Pending = tuple[Span, "Pending"] | None  # the spans that a derivation has yet to expand, from the left


class Chart:
    def __init__(self, form: NormalForm, word: Word) -> None:
        self._form, self._word, self._whole = form, word, (0, 0, len(word))
        self._ways: dict[Span, list[int]] = {}  # the option of a union, or where a product's factors meet
        # For a node and a start: each parent, the parent's start, and which of its children the node is.
        self._waiting: defaultdict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
        found: list[tuple[Span, int]] = []
        self._entries, checked = 0, _FIRST_CHECK
        for stop in range(len(word) + 1):
            found = self._column(stop, found)
            if self._entries > checked:
                self._require_room()
                checked = self._entries * 3 // 2

    def _require_room(self) -> None:
        """For as much again as the chart holds. How it will grow depends on the letters that are to come."""
        needed = 250 * (len(self._ways) + len(self._waiting)) + 10 * self._entries
        job = f"going on to parse a word of length {len(self._word)}"
        require_memory(needed, job, "take a shorter word, or a grammar that is less ambiguous")

    def _column(self, stop: int, found: list[tuple[Span, int]]) -> list[tuple[Span, int]]:
        """Complete all that ends here. Returns the leaves that hold the next letter."""
        nodes, ways, waiting, scanned = self._form.nodes, self._ways, self._waiting, []
        bits, follow, next_letters, tails, places = lookahead(self._form)
        left = len(self._word) - stop
        terminal, letter = (self._word[stop], bits.get(self._word[stop], 0)) if left else ("", END)
        wanted: list[tuple[int, tuple[int, int, int]]] = [] if stop else [(0, (-1, 0, 0))]

        def advance(parent: int, start: int, place: int, middle: int) -> None:
            if parent < 0:
                return
            if nodes[parent].kind is Kind.UNION:
                found.append(((parent, start, stop), place))
            elif place:
                found.append(((parent, start, stop), middle))
            else:
                wanted.append((nodes[parent].children[1], (parent, start, 1)))

        while found or wanted:
            if found:
                span, way = found.pop()
                if not follow[span[0]] & letter or tails[span[0]] < left:
                    continue  # without this, right recursion would take quadratic time
                self._entries += 1
                if span not in ways:
                    for waiter in waiting[span[:2]]:
                        advance(*waiter, span[1])
                ways.setdefault(span, []).append(way)
                continue
            node, waiter = wanted.pop()
            kind, children, label, _ = nodes[node]
            if not next_letters[node] & letter:
                continue
            waiting[node, stop].append(waiter)
            self._entries += 1
            if (node, stop, stop) in ways:
                advance(*waiter, stop)
            elif len(waiting[node, stop]) > 1:
                continue
            elif kind is Kind.UNION:
                for some in (places[node][None], places[node].get(terminal, ())):
                    wanted += [(children[place], (node, stop, place)) for place in some]
            elif kind is Kind.PRODUCT:
                wanted.append((children[0], (node, stop, 0)))
            elif label is None:
                found.append(((node, stop, stop), 0))
            elif label == terminal:
                scanned.append(((node, stop, stop + 1), 0))
        return scanned

    def __bool__(self) -> bool:
        """Whether the word is in the language."""
        return self._whole in self._ways

    def _parts(self, span: Span, way: int) -> tuple[Span, ...]:
        node, start, stop = span
        kind, children, _, _ = self._form.nodes[node]
        if kind is Kind.PRODUCT:
            return (children[0], start, way), (children[1], way, stop)
        return ((children[way], start, stop),) if kind is Kind.UNION else ()

    def weight(self) -> Any:
        """Of all the derivations together."""
        return self.weight_and_count()[0]

    def weight_and_count(self) -> tuple[Any, int]:
        """The weight of the derivations, and their number."""
        weights, counts = self._sums
        return weights.get(self._whole, 0), counts.get(self._whole, 0)

    @cached_property
    def _sums(self) -> tuple[dict[Span, Any], dict[Span, int]]:
        """Those two for each span that lies in a derivation of the word."""
        weights, counts = dict[Span, Any](), dict[Span, int]()
        pending = [self._whole] * bool(self)
        while pending:
            if (span := pending[-1]) in weights:
                pending.pop()
                continue
            ways = [self._parts(span, way) for way in self._ways[span]]
            if missing := [part for parts in ways for part in parts if part not in weights]:
                pending += missing
            else:
                own = mpq(self._form.nodes[span[0]].weight)
                weights[span] = own * sum(prod(map(weights.__getitem__, parts)) for parts in ways)
                counts[span] = sum(prod(map(counts.__getitem__, parts)) for parts in ways)
        return weights, counts

    def _options(self, span: Span) -> list[int]:
        """The number that `NormalForm.parts` gives to each way of a span."""
        (node, start, stop), ways = span, self._ways[span]
        if self._form.nodes[node].kind is not Kind.PRODUCT:
            return ways
        splits = self._form.splits(node, stop - start)
        return [min(2 * (way - start - splits[0]), 2 * (splits[-1] - way + start) + 1) for way in ways]

    def _is_choice(self, span: Span) -> bool:
        node, start, stop = span
        return self._form.options(node, stop - start) > 1

    def first_choices(self) -> Iterator[int]:
        """The options of the derivation with the least rank, at the nodes that have several."""
        pending = [self._whole]
        while pending:
            span = pending.pop()
            option, way = min(zip(self._options(span), self._ways[span], strict=True))
            if self._is_choice(span):
                yield option
            pending += reversed(self._parts(span, way))

    @property
    def begun(self) -> Pending:
        """A derivation that has made no choice."""
        return self._whole, None

    def branches(self, pending: Pending) -> Iterator[tuple[int, Any, Pending]]:
        """The options that keep to the word, at the next node that has several.

        With each come its share of the weight of the completions that make the word, and what is pending.
        """
        weights = self._sums[0]
        while pending:
            span, later = pending
            if self._is_choice(span):
                for option, way in zip(self._options(span), self._ways[span], strict=True):
                    parts = self._parts(span, way)
                    yield option, prod(weights[part] for part in parts) / weights[span], _pushed(parts, later)
                return
            pending = _pushed(self._parts(span, self._ways[span][0]), later)


def _pushed(spans: tuple[Span, ...], pending: Pending) -> Pending:
    for span in reversed(spans):
        pending = span, pending
    return pending
