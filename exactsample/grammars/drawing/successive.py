"""Successive draws from the words of one length, each given that it is not among those excluded."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext

from gmpy2 import mpq

from exactsample.auditing.observation import note_route
from exactsample.errors import LimitError
from exactsample.grammars.ceilings import Derivation
from exactsample.grammars.drawing.gaps import Gaps
from exactsample.grammars.drawing.prefix_tree import PrefixTree
from exactsample.grammars.drawing.whole_words import WholeWords
from exactsample.grammars.language import Language
from exactsample.grammars.normal_form import Word
from exactsample.grammars.parsing.chart import Chart
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.commitment import committed

METHODS = ("auto", "step-by-step", "unranking", "rejection")

SHORT = 24  # up to this length, `auto` goes straight to the exact tables when words are excluded
_PATIENCE = 24  # rejections in a row, after which it does at any length
_MOST_REJECTIONS = 256  # that a word may be expected to take, before any method gives way to a surer one
_LAST_RESORT = 10**5  # rejections in a row, after which tables are built even if they seem too large

Pool = Gaps | PrefixTree | WholeWords


class Draws:
    """Every method gives a derivation with the probability of its weight, among those of the other words.

    The constructor may raise LimitError. A draw does so only with `is_pilot`, which is for fixed bits.
    """

    def __init__(
        self,
        language: Language,
        length: int,
        method: str,
        excluded: Iterable[Word],
        distinct: bool,
        *,
        is_pilot: bool = False,
    ) -> None:
        self._language, self._length, self._method, self._distinct = language, length, method, distinct
        self._excluded, self._is_pilot = {word for word in excluded if len(word) == length}, is_pilot
        self._weighed: set[Word] = set()
        self._excluded_weight, self._excluded_derivations = mpq(0), 0  # of those that are weighed
        self._removed: set[Word] = set()  # words that have lost a derivation
        self._removals = 0
        self._pool: Pool | None = None
        self._are_tables_refused = False
        self.misses = 0  # excluded words that have come up since the method last changed
        self._has_words = language.is_in_reach(length)
        if method == "auto" and length <= SHORT and (distinct or self._excluded):
            self._method = "unranking"
        if self._has_words and self._method in ("auto", "rejection"):
            self._has_words = language.ceilings(length).has_words(length)
            if self._has_words and self._weighs_first:
                language.totals(length)
        elif self._has_words:
            self._open_pool()

    @property
    def _weighs_first(self) -> bool:
        """A long word is seldom met twice, and is slow to weigh."""
        return self._method == "rejection" and self._length <= SHORT

    @property
    def has_tables(self) -> bool:
        return self._pool is not None

    @property
    def has_parsed(self) -> bool:
        return bool(self._weighed)

    def _open_pool(self) -> None:
        pool = PrefixTree if self._method == "step-by-step" else Gaps
        self._pool, self.misses = pool(self._language.totals(self._length), self._length), 0

    def _unrefused(self) -> AbstractContextManager[None]:
        return nullcontext() if self._is_pilot else committed()

    def draw(self, chooser: Chooser) -> tuple[Word, Derivation] | None:
        """None if no word is left."""
        if not self._has_words:
            return None
        drawn = self._by_rejection(chooser) if self._pool is None else None
        if self._pool is not None:
            drawn = self._from_pool(self._pool, chooser)
        if drawn and self._distinct:
            self._excluded.add(drawn[0])
        return drawn

    def _attempt(self, chooser: Chooser) -> tuple[Word, Derivation] | None:
        note_route("rejection under rounded-up counts of derivations")
        ceilings = self._language.ceilings(self._length)
        derivation = chooser.until(lambda: ceilings.attempt(chooser, self._length))
        word = self._language.word(derivation)
        if word not in self._excluded:
            return word, derivation
        self.misses += 1
        return None

    def _attempts(self, chooser: Chooser, count: int) -> tuple[Word, Derivation] | None:
        return next(filter(None, (self._attempt(chooser) for _ in range(count))), None)

    def _by_rejection(self, chooser: Chooser) -> tuple[Word, Derivation] | None:
        """If that goes badly, it opens the pool instead."""
        if self._weighs_first:
            if self._weight_left() * _MOST_REJECTIONS >= self._total():
                return chooser.until(lambda: self._attempt(chooser))
        elif drawn := self._attempts(chooser, _PATIENCE if self._method == "auto" else _MOST_REJECTIONS):
            return drawn
        if not self._are_tables_refused:
            try:
                self._open_pool()
                return None
            except LimitError:
                self._are_tables_refused = True
        if not (drawn := self._attempts(chooser, _MOST_REJECTIONS if self._is_pilot else _LAST_RESORT)):
            with self._unrefused():
                self._open_pool()
        return drawn

    def _from_pool(self, pool: Pool, chooser: Chooser) -> tuple[Word, Derivation] | None:
        """An excluded word loses each of its derivations when that is first met, or at last all at once."""
        note_route("exact counts, " + ("by a uniform rank" if isinstance(pool, Gaps) else "step by step"))
        while pool.remaining:
            found = pool.draw(chooser)
            word = self._language.word(found.nodes)
            is_excluded, is_ambiguous = word in self._excluded, word in self._removed
            if is_excluded or (self._distinct and not isinstance(pool, WholeWords)):
                with self._unrefused():
                    pool.remove(found)
                self._removed.add(word)
                self._removals += 1
            if not is_excluded:
                return word, found.nodes
            self.misses += 1
            if is_ambiguous and not (left := self._weight_left()):
                break
            if is_ambiguous and not isinstance(pool, WholeWords) and self._is_hidden(left, pool):
                self._pool = pool = WholeWords(self._language, self._length)
        return None

    def _is_hidden(self, left: mpq, pool: Pool) -> bool:
        """Whether excluded derivations are both too many to meet them all, and too heavy to reject."""
        proposed = pool.remaining * mpq(self._language.totals(self._length).scale(self._length))
        most = _MOST_REJECTIONS + len(self._weighed)  # as a draw around whole words may follow each of them
        return bool(self._excluded_derivations - self._removals > most and left * most < proposed)

    def _total(self) -> mpq:
        totals = self._language.totals(self._length)
        return totals.table[0][self._length] * mpq(totals.scale(self._length))

    def _weight_left(self) -> mpq:
        """Of the words that are not excluded."""
        total = self._total()
        for word in self._excluded - self._weighed:
            with self._unrefused():
                weight, derivations = Chart(self._language.form, word).weight_and_count()
            self._excluded_weight += weight
            self._excluded_derivations += derivations
            self._weighed.add(word)
        return total - self._excluded_weight
