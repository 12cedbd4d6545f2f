"""Finds the words that a text spells."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from itertools import chain, product
from math import prod
from typing import TypeVar
from unicodedata import combining, is_normalized, normalize

from exactsample.errors import LimitError
from exactsample.grammars.normal_form import Word
from exactsample.grammars.parsing.equivalents import Equivalents
from exactsample.text import brief

Place = TypeVar("Place", bound=Hashable)

_MOST_SPARE_STEPS = 10**5  # of a search, beyond those for its first few words


class Spelling:
    """A text spells a word if it has its terminals with spaces between them, or with nothing.

    It may be in any Unicode form. But a grammar may tell the forms apart, so a text that is letter for letter
    one of its words stands for no other that only looks like it. `is_word` says whether a word is one.
    """

    def __init__(self, terminals: Iterable[str], is_word: Callable[[Word], bool] = lambda _: True) -> None:
        self._listed, self._is_word = tuple(terminals), is_word
        self._terminals = frozenset(self._listed)
        self._widths = sorted(set(map(len, self._terminals)), reverse=True)
        self._has_spaces = any(each.split() != [each] for each in self._terminals)
        self._has_one_form = all(
            each.isascii() or (is_normalized("NFD", each) and not any(map(combining, each)))
            for each in self._listed
        )

    def words(self, text: str, length: int | None = None, separator: str = "") -> Iterator[Word]:
        """All of them, or those of one length. The plainest come first, and a word may come twice.

        The terminals may also have `separator` between them.
        """
        exact = self._exactly(text, length, separator)
        if self._has_no_look_alike(text + separator):
            return exact
        return self._or_else(exact, self._look_alikes(text, length, separator))

    def meanings(self, word: Word) -> Iterator[Word]:
        """A sequence of terminals is one word, unless they are in another Unicode form than the grammar's."""
        if all(each.isascii() for each in word) and self._has_one_form:
            return iter([word])
        forms = [self._by_form.get(normalize("NFD", each), [each]) for each in word]
        if prod(map(len, forms)) == 1:
            return iter([tuple(each for (each,) in forms)])

        def others() -> Iterator[Word]:
            if prod(map(len, forms)) * len(word) > _MOST_SPARE_STEPS * 8:
                raise LimitError(
                    f"{brief(word)} looks like too many words; give it in the grammar's Unicode form"
                )
            yield from product(*forms)

        return self._or_else(iter([word] * self._terminals.issuperset(word)), others())

    def ends(self, text: str, start: int, length: int, gap: str) -> list[int]:
        """Where a word of a length may end that begins at a place, with the gap between its terminals."""
        places = {start}
        for count in range(length):
            before = gap * bool(count)
            places = {
                stop
                for place in places
                if text.startswith(before, place)
                for _, stop in self._terminals_at(text, place + len(before), "")
            }
            if not places:
                break
        return sorted(places)

    def _or_else(self, exact: Iterator[Word], look_alikes: Iterator[Word]) -> Iterator[Word]:
        found = set()
        for word in exact:
            found.add(word)
            yield word
        others = (word for word in look_alikes if word not in found)
        try:
            first = next(others, None)
        except LimitError:
            if any(map(self._is_word, found)):
                return
            raise
        if first is not None and not any(map(self._is_word, found)):
            yield from chain([first], others)

    def _has_no_look_alike(self, text: str) -> bool:
        """A quick test, which most texts pass."""
        if self._has_one_form:
            return is_normalized("NFD", text)
        return self._has_plain_letters and self._terminals.issuperset(text)

    @cached_property
    def _has_plain_letters(self) -> bool:
        """Whether each terminal is one character, and no two words look alike."""
        forms = self._by_form.keys()
        inner = {character for form in forms for character in form[1:]}
        are_apart = len(forms) == len(self._terminals)
        may_join = any(combining(form[0]) or form[0] in inner for form in forms)
        return self._widths == [1] and are_apart and not may_join

    @cached_property
    def _by_form(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for terminal in self._listed:
            found.setdefault(normalize("NFD", terminal), []).append(terminal)
        return found

    @cached_property
    def _equivalents(self) -> Equivalents:
        return Equivalents(self._listed)

    def _exactly(self, text: str, length: int | None, separator: str) -> Iterator[Word]:
        if separator and separator in text:
            return chain(self._cuts(text, separator, length), self._exactly(text, length, ""))
        if not text or (self._widths == [1] and self._terminals.issuperset(text)):
            return iter([tuple(text)] if length in (None, len(text)) else [])
        plain = self._fitting([(text,), tuple(text.split()), tuple(text)], length)
        spaced = self._cuts(text, " ", length) if self._has_spaces else ()
        return chain(plain, spaced, self._cuts(text, "", length))

    def _fitting(self, cuts: list[Word], length: int | None) -> list[Word]:
        return [cut for cut in cuts if cut and length in (None, len(cut)) and self._terminals.issuperset(cut)]

    def _look_alikes(self, text: str, length: int | None, separator: str) -> Iterator[Word]:
        spaced = text if self._has_spaces else " ".join(text.split())
        readings = [(text, separator)] * bool(separator) + [(spaced, " ")] * (" " in spaced or spaced != text)
        for each, gap in [*readings, (text, "")]:
            whole, steps = normalize("NFD", each + gap), {}
            for read, onward in self._equivalents.steps(whole, normalize("NFD", gap)):
                steps[read] = onward
                if len(steps) > len(whole) + _MOST_SPARE_STEPS // 10:
                    raise _too_many(text)
            yield from _walks(text, steps, (len(whole), frozenset()), length)

    def _cuts(self, text: str, gap: str, length: int | None) -> Iterator[Word]:
        """The words that give the text when they are joined by `gap`."""
        if len(gap) == 1 and gap not in self._characters:
            yield from self._fitting([tuple(text.split(gap))], length)
            return
        if not self._characters.issuperset(set(text).difference(gap)):
            return
        whole, steps, reached = text + gap, {}, {0}
        for place in range(len(whole) + 1):
            if place in reached:
                steps[place] = self._terminals_at(whole, place, gap)
                reached.update(stop for _, stop in steps[place])
        yield from _walks(text, steps, len(whole), length)

    @cached_property
    def _characters(self) -> frozenset[str]:
        return frozenset("".join(self._listed))

    def _terminals_at(self, text: str, place: int, gap: str) -> list[tuple[str, int]]:
        """Each terminal that starts here and is followed by the gap, with the place after both."""
        return [
            (terminal, place + width + len(gap))
            for width in self._widths
            if (terminal := text[place : place + width]) in self._terminals
            and len(terminal) == width
            and text.startswith(gap, place + width)
        ]


def _walks(
    text: str, steps: dict[Place, list[tuple[str, Place]]], end: Place, length: int | None
) -> Iterator[Word]:
    """The terminals along each way from the first place to the end. Every step leads to a later place."""
    fewest, most = {end: 0}, {end: 0}  # terminals from a place to the end
    for place in reversed(steps):
        steps[place] = [step for step in steps[place] if step[1] in fewest]
        if steps[place]:
            fewest[place] = 1 + min(fewest[stop] for _, stop in steps[place])
            most[place] = 1 + max(most[stop] for _, stop in steps[place])
    start, word, spare = next(iter(steps)), list[str](), _MOST_SPARE_STEPS + 8 * len(text)
    pending = [(0, "", start)] * (start in fewest)
    while pending:
        count, terminal, stop = pending.pop()
        if length is not None and not fewest[stop] <= length - count <= most[stop]:
            continue
        if count:
            word[count - 1 :] = [terminal]
        pending += [(count + 1, *step) for step in reversed(steps[stop])]
        if (spare := spare - (1 if steps[stop] else count)) < 0:
            raise _too_many(text)
        if not steps[stop]:
            yield tuple(word)


def _too_many(text: str) -> LimitError:
    return LimitError(f"{brief(text)} can be cut into terminals in too many ways; give the word as a tuple")
