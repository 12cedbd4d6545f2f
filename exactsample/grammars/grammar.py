"""The public Grammar."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, Literal, Self, Unpack, final, overload

from exactsample import arguments
from exactsample.errors import (
    AmbiguityWarning,
    ArgumentTypeError,
    ArgumentValueError,
    EmptyClassError,
    LimitError,
)
from exactsample.grammars import ranks
from exactsample.grammars.drawing import pilot
from exactsample.grammars.drawing.successive import METHODS, Draws
from exactsample.grammars.language import Language
from exactsample.grammars.normal_form import Word, normal_form
from exactsample.grammars.parse_tree import ParseTree, tree_of
from exactsample.grammars.parsing.chart import Chart
from exactsample.grammars.parsing.spelling import Spelling
from exactsample.randomness.batches import Batch, Options, batch_length, draw_apart, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.runtime.commitment import committed
from exactsample.runtime.reading import plain_lines, within_memory
from exactsample.text import brief

MAX_CHARACTERS = 4 * 10**6
_LISTED = 10**4  # derivations, up to which the words are counted one by one for a message

Weights = Mapping[str, object] | None
Words = Iterable[str | Iterable[str]]


class _Keywords(Options, total=False):
    method: str
    distinct: bool
    forbidden: Words


@final
class Grammar:
    """A weighted context-free grammar. Build one with `parse` or `load`. Immutable.

    A derivation weighs the product of the weights of its rules and its terminals. A word is a tuple of
    terminals, and weighs the sum over its derivations, of which it has one if the grammar is unambiguous.

    >>> motzkin = Grammar.parse("S -> 'a' S 'b' S | 'c' S |", weights={"c": 2})
    >>> motzkin.count(4), "".join(motzkin.sample(12, rng=1))
    (42, 'cccacabccccb')
    """

    __slots__ = ("_ambiguous_word", "_language", "_source", "_spelling", "_terminals")

    def __init__(self, text: str, weights: Weights = None) -> None:
        """As `parse`, without the warning."""
        from exactsample.grammars.notation import read_rules, read_weight  # Lark is slow to import

        if not isinstance(text, str):
            raise ArgumentTypeError(
                f"text must be the rules of a grammar, not {brief(text)}; see Grammar.load"
            )
        if len(text) > MAX_CHARACTERS:
            raise LimitError("the grammar has more than 4 million characters, which is the limit")
        if not isinstance(weights, Mapping | None):
            raise ArgumentTypeError(f"weights must map terminals to numbers, not {brief(weights)}")
        weights = weights or {}
        exact = {key: read_weight(value, f"the weight of {brief(key)}") for key, value in weights.items()}
        form, self._terminals = normal_form(read_rules(plain_lines(text)), exact)
        if strays := exact.keys() - self._terminals:
            stray = min(strays, key=repr)
            raise ArgumentValueError(f"weights has {brief(stray)}, which is not a terminal of the grammar")
        self._source, self._language = (text, frozenset(exact.items())), Language(form)
        self._spelling = Spelling(self._terminals, lambda word: bool(Chart(form, word)))
        self._ambiguous_word = self._language.ambiguous_word()

    @classmethod
    def parse(cls, text: str, weights: Weights = None) -> Self:
        """From rules such as `S -> 'a' S [0.4] | 'b'` or `<s> ::= "a" <s> | ""`, and weights of terminals.

        It warns if it finds a short word with two derivations. docs/grammars.md has the notation.
        """
        return cls(text, weights)._warned()

    @classmethod
    def load(cls, path: str | os.PathLike[str], weights: Weights = None) -> Self:
        """As `parse`, from a file in UTF-8, UTF-16 or UTF-32, or with a warning in Windows-1252."""
        from exactsample.grammars.notation import read_grammar_file

        with within_memory(path):
            return cls(read_grammar_file(path, 4 * MAX_CHARACTERS), weights)._warned()

    def _warned(self) -> Self:
        if (word := self._ambiguous_word) is not None:
            found = f"the word {' '.join(word)!r}" if word else "the empty word"
            effect = "Counts and probabilities are those of derivations, so it weighs as all of them together"
            message = f"the grammar is ambiguous: {found} has more than one derivation. {effect}"
            warnings.warn(message, AmbiguityWarning, 3)
        return self

    @property
    def terminals(self) -> tuple[str, ...]:
        return self._terminals

    @property
    def ambiguous_word(self) -> Word | None:
        """A short word with more than one derivation, or None if the search found none."""
        return self._ambiguous_word

    def count(self, n: int) -> int | Fraction:
        """The total weight of the words of length n. Without weights, that is the number of derivations."""
        n = arguments.integer(n, "n", 0)
        if not self._language.is_in_reach(n):
            return 0
        totals = self._language.totals(n)
        return _simplest(int(totals.table[0][n]) * totals.scale(n))

    def rank(self, word: str | Iterable[str]) -> int | Fraction:
        """The weight of all the derivations of its length that come before the first of this word."""
        shown: object = word
        for letters in self._readings(word, "word"):
            if chart := Chart(self._language.form, letters):
                n, totals = len(letters), self._language.totals(len(letters))
                return _simplest(int(ranks.rank_of(totals, n, chart.first_choices())) * totals.scale(n))
            shown = word if isinstance(word, str) else letters
        raise ArgumentValueError(f"the word {brief(shown)} is not in the language, or has the weight 0")

    def unrank(self, n: int, r: object) -> Word:
        """The word of length n whose derivation holds r. Each holds an interval as long as its weight."""
        n, place = arguments.integer(n, "n", 0), arguments.rational(r, "r")
        total = self.count(n)
        if not 0 <= place < total:
            raise ArgumentValueError(
                f"r must be at least 0 and below count(n) = {brief(total)}, not {brief(place)}"
            )
        totals = self._language.totals(n)
        return self._language.word(ranks.unrank(totals, n, place // totals.scale(n)).nodes)

    @overload
    def sample(
        self, n: int, *, size: None = ..., trees: Literal[False] = ..., **keywords: Unpack[_Keywords]
    ) -> Word: ...
    @overload
    def sample(
        self, n: int, *, size: int, trees: Literal[False] = ..., **keywords: Unpack[_Keywords]
    ) -> list[Word]: ...
    @overload
    def sample(
        self, n: int, *, size: None = ..., trees: Literal[True], **keywords: Unpack[_Keywords]
    ) -> ParseTree: ...
    @overload
    def sample(
        self, n: int, *, size: int, trees: Literal[True], **keywords: Unpack[_Keywords]
    ) -> list[ParseTree]: ...
    @sampler
    def sample(
        self,
        n: int,
        *,
        distinct: bool = False,
        forbidden: Words = (),
        trees: bool = False,
        method: str = "auto",
        batch: Batch,
    ) -> Any:
        """A word of length n with the probability of its weight, among those that are not `forbidden`.

        With `size` it is a list. With `distinct`, each word is drawn in turn from those that are left. With
        `trees`, each is a ParseTree instead. EmptyClassError says how many words there are, if too few.

        Domain: n >= 0, as far as memory and time allow. Cost: O(n^2) word operations once, and O(n log n)
        for each word. The methods "step-by-step" and "unranking" work with integers of O(n) digits.

        Rests on Lorenz and Ponty, "Non-redundant random generation algorithms for weighted context-free
        grammars". proofs/grammars.md has the argument for this code.
        """
        n, distinct = arguments.integer(n, "n", 0), arguments.flag(distinct, "distinct")
        excluded, wanted, made = self._forbidden(forbidden, n), batch_length(batch.size, "words", 0), 0
        if distinct and wanted > _LISTED:
            self._require_enough(n, wanted, excluded)
        bytes_each = (32 if arguments.flag(trees, "trees") else 8) * n + 200
        wanted = batch_length(batch.size, "words", bytes_each)  # now with the room that they take
        draw_next = self._sampler(n, distinct, excluded, trees, method, wanted)

        def draw(chooser: Chooser) -> Any:
            nonlocal made
            if (sample := draw_next(chooser)) is None:
                raise _too_few(n, made, wanted, bool(excluded))
            made += 1
            return sample

        # With words to avoid, a draw builds on those before it, and all are made here.
        return batch.run(draw, "words", bytes_each, here=distinct or bool(excluded))

    @overload
    def distinct_words(
        self,
        n: int,
        *,
        forbidden: Words = ...,
        trees: Literal[False] = ...,
        rng: Rng = ...,
        method: str = ...,
    ) -> Iterator[Word]: ...
    @overload
    def distinct_words(
        self, n: int, *, forbidden: Words = ..., trees: Literal[True], rng: Rng = ..., method: str = ...
    ) -> Iterator[ParseTree]: ...
    def distinct_words(
        self, n: int, *, forbidden: Words = (), trees: bool = False, rng: Rng = None, method: str = "auto"
    ) -> Iterator[Any]:
        """The words of `sample(n, distinct=True)`, one at a time, until none is left."""
        n = arguments.integer(n, "n", 0)
        draw_next = self._sampler(n, True, self._forbidden(forbidden, n), trees, method, 1)
        return iter(partial(draw_apart, draw_next, chooser_of(rng)), None)

    def _sampler(
        self, n: int, distinct: bool, excluded: set[Word], trees: bool, method: str, wanted: int
    ) -> Callable[[Chooser], Any]:
        """It gives None once no word is left. Up to the `wanted` words, any refusal comes from this call."""
        trees, method = arguments.flag(trees, "trees"), arguments.one_of(method, "method", METHODS)
        draws = Draws(self._language, n, method, excluded, distinct)
        is_ambiguous = self._ambiguous_word is not None
        foresee = pilot.foresight(self._language, n, method, excluded, distinct, is_ambiguous)
        foresee(wanted)
        numbers = count(1)

        def draw_next(chooser: Chooser) -> Any:
            foresee(next(numbers))
            if not (drawn := draws.draw(chooser)) or not trees:
                return drawn and drawn[0]
            with committed():
                return tree_of(self._language.form, drawn[1])

        return draw_next

    def _require_enough(self, n: int, wanted: int, excluded: set[Word]) -> None:
        """Refuse at once a long list that is sure to run out of words."""
        plain = self._language.unweighted
        if plain.is_in_reach(n) and plain.ceilings(n).ceiling(0, n) >= 2 * wanted:
            return
        derivations = int(plain.totals(n).table[0][n]) if plain.is_in_reach(n) else 0
        if derivations <= _LISTED:
            listed = sum(1 for _ in self.distinct_words(n, forbidden=excluded, rng=0, method="unranking"))
            raise _too_few(n, listed, wanted, bool(excluded))
        left = derivations - sum(int(Chart(plain.form, word).weight()) for word in excluded if len(word) == n)
        if left < wanted:
            words = f"the words of length {brief(n)}{' that are not forbidden' * bool(excluded)}"
            found = f"{words} have only {brief(left)} derivations"
            raise EmptyClassError(f"size asks for {brief(wanted)} distinct words, but {found}")

    def _forbidden(self, words: Words, n: int) -> set[Word]:
        if isinstance(words, str) or not isinstance(words, Iterable):
            raise ArgumentTypeError(f"forbidden must be a collection of words, not {brief(words)}")
        listed = arguments.listed(words, "forbidden")
        found = {word for each in listed for word in self._readings(each, "each forbidden word", n)}
        are_terminals = all(isinstance(each, str) and each in self._terminals for each in listed)
        if isinstance(words, tuple) and len(words) == n > 1 and are_terminals and n not in map(len, found):
            raise ArgumentTypeError(
                f"forbidden must be a collection of words, not the one word {brief(words)}"
            )
        return found

    def _readings(self, word: object, name: str, length: int | None = None) -> Iterable[Word]:
        """A sequence of terminals is one word. Text is all those that it spells."""
        if isinstance(word, str):
            return self._spelling.words(word, length)
        letters = tuple(arguments.listed(word, name)) if isinstance(word, Iterable) else (word,)
        if not isinstance(word, Iterable) or not all(isinstance(letter, str) for letter in letters):
            raise ArgumentTypeError(f"{name} must be text or a sequence of terminals, not {brief(word)}")
        return self._spelling.meanings(letters)

    def __eq__(self, other: object) -> bool:
        return self._source == other._source if isinstance(other, Grammar) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._source)

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar, (self._source[0], dict(self._source[1]))

    def __repr__(self) -> str:
        return f"<Grammar start={brief(self._language.form.nodes[0].label)} terminals={len(self._terminals)}>"


def _simplest(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def _too_few(n: int, found: int, wanted: int, has_forbidden: bool) -> EmptyClassError:
    kind = f"of length {brief(n)}" + " that is not forbidden" * has_forbidden
    if not found:
        return EmptyClassError(f"the grammar has no word {kind}")
    plural = kind.replace(" is ", " are ")
    there = f"is only 1 word {kind}" if found == 1 else f"are only {found} words {plural}"
    return EmptyClassError(f"size asks for {brief(wanted)} distinct words, but there {there}")
