"""`--forbid` and `--forbidden`: finds the words that each line stands for, and says which stand for none."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain, islice
from pathlib import Path
from unicodedata import normalize

import exactsample as xs
from exactsample.cli.destination import warn
from exactsample.cli.grammar.word_lists import Entry, Reader, TreeText, Written, unwrapped
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.files.loading import reading
from exactsample.grammars.normal_form import Kind, Word
from exactsample.grammars.parsing.membership import memberships
from exactsample.runtime.reading import quoted
from exactsample.text import brief

_OTHER_READINGS = 20  # that are parsed, of a text that is no word of the length that is drawn
_LONGEST_SEPARATOR = 16  # that is found without being given
_LEAST_EVIDENCE = 3  # times that a separator must occur, if it could pass for part of a word
_SEARCHED, _MOST_SEPARATORS = 10**4, 8  # characters in which a new one is sought, and how many are tried

Readings = dict[Written, list[Word]]


def forbidden_words(
    grammar: xs.Grammar, n: int, separator: str, given: Sequence[str], file: str | None
) -> list[Word]:
    """The words of length n that the two options exclude. It warns of all that excludes nothing."""
    if any(given) and separator.strip() and any(separator in each for each in grammar.terminals):
        raise ArgumentValueError("--separator occurs within a terminal, so it cannot split a forbidden word")
    words: list[Word] = []
    if given:
        values = [Entry(number, each or ()) for number, each in enumerate(given, 1)]
        words += _Matcher(grammar, n, separator, "--forbid", "value").words(values)
    if file is not None:
        matcher = _Matcher(grammar, n, separator, quoted(file), "line")
        with reading(Path(file)):
            words += matcher.words(matcher.reader().entries(file))
    return words


class _Matcher:
    """`source` names the list in a warning, and `unit` one of its entries."""

    def __init__(self, grammar: xs.Grammar, n: int, separator: str, source: str, unit: str) -> None:
        self._n, self._separator, self._source, self._unit = n, separator, source, unit
        self._form, self._is_ambiguous = grammar._language.form, grammar.ambiguous_word is not None
        self._terminals, self._spelling = frozenset(grammar.terminals), grammar._spelling
        self._characters = frozenset("".join(grammar.terminals))
        names = (node.label for node in self._form.nodes if node.kind is Kind.UNION and node.label)
        self._trees = TreeText(names)
        self._known: dict[Word, bool] = {}  # whether a word is in the language, if it has been parsed
        self._unsure: set[Written] = set()  # texts with more readings than were parsed

    def reader(self) -> Reader:
        characters = self._characters.union(self._separator)
        has_breaks = self._n > 0 and not characters.isdisjoint("\r\n")
        return Reader(characters, self._is_word, self._word_end if has_breaks else None)

    def _is_word(self, line: str) -> bool:
        return bool(self._in_language({line: self._of_any_length(line, self._separator)}))

    def _word_end(self, text: str, start: int) -> int | None:
        for gap in dict.fromkeys([self._separator, "", " "]):
            for stop in self._spelling.ends(text, start, self._n, gap):
                if stop == len(text) or text.startswith(("\n", "\r\n"), stop):
                    return stop
        return None

    def words(self, entries: list[Entry]) -> list[Word]:
        distinct = dict.fromkeys(word for _, word in entries)
        spelt = {each: self._readings(each, self._separator) for each in distinct}
        found = self._in_language(spelt)
        # An empty line or row is no entry, unless it is a word of this length.
        kept = [
            each for each in distinct if each in found or isinstance(each, tuple) or each.strip().strip(",;")
        ]

        def strays() -> list[str]:
            return [each for each in kept if isinstance(each, str) and each not in found]

        found |= self._in_language({each: self._of_any_length(each, self._separator) for each in strays()})
        found |= self._in_language({each: self._unwrapped(each) for each in strays()})
        for separator in islice(self._separators(strays()), _MOST_SEPARATORS):
            found |= self._with_separator(separator, strays(), len(kept))
        counted = set(kept)
        self._report([entry for entry in entries if entry.word in counted], found)
        readings = chain(spelt.values(), found.values())
        return [word for each in readings for word in each if len(word) == self._n]

    def _readings(self, written: Written, separator: str) -> list[Word]:
        """Those of length n, if it is text."""
        if isinstance(written, tuple):
            return list(self._spelling.meanings(written))
        leaves = self._trees.leaves(written)
        found = [] if leaves is None else list(self._spelling.meanings(leaves))
        for text in _trimmed(written):
            if words := list(dict.fromkeys(self._spelling.words(text, self._n, separator))):
                return found + words
        return found

    def _of_any_length(self, written: Written, separator: str) -> list[Word]:
        """All the readings of length n, and the plainest of the others."""
        found = self._readings(written, separator)
        for text in _trimmed(written) if isinstance(written, str) else ():
            try:
                found += (words := list(islice(self._spelling.words(text, None, separator), _OTHER_READINGS)))
                if len(words) == _OTHER_READINGS:
                    self._unsure.add(written)
            except LimitError:
                self._unsure.add(written)
        return found

    def _unwrapped(self, text: str) -> list[Word]:
        return [word for each in unwrapped(text) for word in self._of_any_length(each, self._separator)]

    def _separators(self, strays: list[str]) -> Iterator[str]:
        """What may stand between the terminals of these texts: something that follows the first of them."""
        forms = {normalize("NFD", terminal) for terminal in self._terminals}
        longest, tried = max(map(len, forms), default=0), {self._separator}
        offsets = accumulate(map(len, strays), initial=0)
        for text, offset in zip(map(str.strip, strays), offsets, strict=False):
            if offset > _SEARCHED:
                return
            reach = min(longest, len(text), 999)
            starts = (k for k in range(1, reach + 1) if normalize("NFD", text[:k]) in forms)
            for gap in (text[k : k + width] for k in starts for width in range(1, _LONGEST_SEPARATOR + 1)):
                if gap and gap not in tried and self._in_language(self._cut_at(gap, [text])):
                    tried.add(gap)
                    yield gap

    def _cut_at(self, separator: str, texts: Iterable[str]) -> Readings:
        read = self._of_any_length if self._is_evident(separator) else self._readings
        return {text: read(text, separator) for text in texts if separator in text}

    def _is_evident(self, separator: str) -> bool:
        """Whether it could be neither a part of a word nor a slip of the pen."""
        return self._characters.isdisjoint(separator.strip()) and not any(map(str.isalnum, separator))

    def _with_separator(self, separator: str, strays: list[str], total: int) -> Readings:
        """One that is not evident must serve the whole list."""
        found = self._in_language(self._cut_at(separator, strays))
        is_proved = len(found) == total and total * (self._n - 1) >= _LEAST_EVIDENCE
        if not found or not (self._is_evident(separator) or is_proved):
            return {}
        example = brief(next(iter(found)))
        warn(f"{self._source}: {separator!r} was taken to stand between terminals, as in {example}")
        return found

    def _in_language(self, readings: Mapping[str, list[Word]] | Readings) -> Readings:
        """The entries that have a reading which is a word or was too costly to parse, with those readings."""
        new = [word for word in chain.from_iterable(readings.values()) if word not in self._known]
        self._known |= {word: False for word in new if not self._terminals.issuperset(word)}
        spelt = (word for word in new if word not in self._known)
        self._known |= memberships(self._form, spelt, is_ambiguous=self._is_ambiguous)
        return {
            written: kept
            for written, words in readings.items()
            if (kept := [word for word in words if self._known.get(word, True)])
        }

    def _report(self, entries: list[Entry], found: Readings) -> None:
        faults: defaultdict[tuple[str, str], list[Entry]] = defaultdict(list)
        for entry in entries:
            if fault := self._fault(entry.word, found.get(entry.word, [])):
                faults[fault].append(entry)
        for wording, some in faults.items():
            (line, word), is_many = some[0], len(some) > 1
            count = f"{len(some)} of {len(entries)} {self._unit}{'s' * (len(entries) > 1)}"
            example = f"{'the first is ' * is_many}{self._unit} {line}: {brief(word)}"
            warn(f"{self._source}: {count} {wording[is_many]} ({example})")

    def _fault(self, written: Written, words: list[Word]) -> tuple[str, str] | None:
        """What is to be said of an entry, in the singular and the plural."""
        lengths = {len(word) for word in words if word in self._known}
        if self._n in lengths:
            return None
        if any(len(word) == self._n for word in words):
            doubt = "excluded, but would take too long to check against the grammar"
            return f"is {doubt}", f"are {doubt}"
        if lengths:
            other = f"of the grammar, but not of length {brief(self._n)}"
            return f"is a word {other}", f"are words {other}"
        if words or written in self._unsure:
            other = f"of length {brief(self._n)}, and would take too long to check for other lengths"
            return f"is not a word {other}", f"are not words {other}"
        return "is not a word of the grammar", "are not words of the grammar"


def _trimmed(text: str) -> Iterable[str]:
    """As it is, and then without spaces at its ends, unless that changes nothing."""
    return dict.fromkeys([text, text.lstrip("\ufeff").strip()])
