"""Finds the words that a text spells."""

from collections.abc import Iterable, Iterator
from itertools import chain

from exactsample.errors import LimitError
from exactsample.grammars.normal_form import Word
from exactsample.text import brief

_MOST_SPARE_STEPS = 10**5  # of a search, beyond those for its first few words


class Spelling:
    """A text spells a word if it has its terminals with spaces between them, or with nothing."""

    def __init__(self, terminals: Iterable[str]) -> None:
        self._terminals = frozenset(terminals)
        self._widths = sorted(set(map(len, self._terminals)), reverse=True)
        self._has_spaces = any(each.split() != [each] for each in self._terminals)

    def words(self, text: str, length: int | None = None) -> Iterator[Word]:
        """All of them, or those of one length. The plainest come first, and a word may come twice."""
        if not text or (self._widths == [1] and self._terminals.issuperset(text)):
            return iter([tuple(text)] if length in (None, len(text)) else [])
        plain = (
            word
            for word in ((text,), tuple(text.split()), tuple(text))
            if word and length in (None, len(word)) and self._terminals.issuperset(word)
        )
        spaced = self._cuts(text, " ", length) if self._has_spaces else ()
        return chain(plain, spaced, self._cuts(text, "", length))

    def _cuts(self, text: str, gap: str, length: int | None) -> Iterator[Word]:
        """The words that give the text when they are joined by `gap`."""
        steps = self._steps(text + gap, gap)
        fewest, most = {len(text + gap): 0}, {len(text + gap): 0}  # terminals from a place to the end
        for place in reversed(steps):
            steps[place] = [stop for stop in steps[place] if stop in fewest]
            if steps[place]:
                fewest[place] = 1 + min(fewest[stop] for stop in steps[place])
                most[place] = 1 + max(most[stop] for stop in steps[place])
        word, pending, spare = list[str](), [(0, 0, 0)] * (0 in fewest), _MOST_SPARE_STEPS + 8 * len(text)
        while pending:
            count, start, stop = pending.pop()
            if length is not None and not fewest[stop] <= length - count <= most[stop]:
                continue
            if count:
                word[count - 1 :] = [text[start : stop - len(gap)]]
            pending += [(count + 1, stop, further) for further in reversed(steps[stop])]
            if (spare := spare - (1 if steps[stop] else count)) < 0:
                raise LimitError(
                    f"{brief(text)} can be cut into terminals in too many ways; give the word as a tuple"
                )
            if not steps[stop]:
                yield tuple(word)

    def _steps(self, text: str, gap: str) -> dict[int, list[int]]:
        """For each place where a terminal may start, in order, the places where the next one then may."""
        steps, reached = {}, {0}
        for place in range(len(text) + 1):
            if place in reached:
                steps[place] = [
                    stop + len(gap)
                    for stop in (place + width for width in self._widths)
                    if text[place:stop] in self._terminals and text.startswith(gap, stop)
                ]
                reached.update(steps[place])
        return steps
