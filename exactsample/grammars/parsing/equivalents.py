"""Finds the words that look like a text: those that Unicode calls canonically equivalent to it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from unicodedata import combining, normalize

# What has been read of a decomposed text: all before a place, and some of the marks just after it.
Read = tuple[int, frozenset[int]]

_NONE = frozenset[int]()


@dataclass(slots=True)
class _Branch:
    terminals: list[str] = field(default_factory=list)
    further: dict[str, "_Branch"] = field(default_factory=dict)


class Equivalents:
    """The terminals, in a tree by their decomposed characters.

    Marks of different combining classes commute, even across two terminals. So the next character may be
    the first mark of any class that is still unread before the next letter.
    """

    def __init__(self, terminals: Iterable[str]) -> None:
        self._root = _Branch()
        for terminal in terminals:
            branch = self._root
            for character in normalize("NFD", terminal):
                branch = branch.further.get(character) or branch.further.setdefault(character, _Branch())
            branch.terminals.append(terminal)

    def steps(self, text: str, gap: str) -> Iterator[tuple[Read, list[tuple[str, Read]]]]:
        """Each state that terminals lead to, each followed by the gap, with the steps from it, in order.

        `text` and `gap` are decomposed, and the text ends with the gap.
        """
        waiting: dict[int, set[Read]] = {0: {(0, _NONE)}}
        for count in range(len(text) + 1):
            for read in sorted(waiting.pop(count, ()), key=lambda each: (each[0], sorted(each[1]))):
                steps = list(self._steps_from(text, gap, read))
                for _, after in steps:
                    waiting.setdefault(after[0] + len(after[1]), set()).add(after)
                yield read, steps

    def _steps_from(self, text: str, gap: str, start: Read) -> Iterator[tuple[str, Read]]:
        pending = [(self._root, start)]
        while pending:
            branch, read = pending.pop()
            if branch.terminals and (after := _after(text, gap, read)):
                yield from ((terminal, after) for terminal in branch.terminals)
            pending += [
                (branch.further[character], further)
                for character, further in _next_characters(text, read).items()
                if character in branch.further
            ]


def _after(text: str, gap: str, read: Read) -> Read | None:
    for character in gap:
        if (further := _next_characters(text, read).get(character)) is None:
            return None
        read = further
    return read


def _next_characters(text: str, read: Read) -> dict[str, Read]:
    place, beyond = read
    if place == len(text):
        return {}
    stop = place + 1
    while stop in beyond:
        stop += 1
    found = {text[place]: (stop, frozenset(each for each in beyond if each > stop) if beyond else _NONE)}
    last = combining(text[place])
    for later in range(place + 1, len(text)) if last else ():
        if not (kind := combining(text[later])):
            break
        if kind != last and later not in beyond:  # the marks of a decomposed text are sorted by class
            found[text[later]], last = (place, beyond | {later}), kind
    return found
