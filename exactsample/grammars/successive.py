"""Successive draws from the words of one length, each given that it is not among those excluded."""

from collections.abc import Iterable

from gmpy2 import mpq

from exactsample.errors import LimitError
from exactsample.grammars.ceilings import Derivation
from exactsample.grammars.chart import Chart
from exactsample.grammars.gaps import Gaps
from exactsample.grammars.language import Language
from exactsample.grammars.normal_form import Word
from exactsample.grammars.prefix_tree import PrefixTree
from exactsample.randomness.chooser import Chooser

METHODS = ("auto", "step-by-step", "unranking", "rejection")

SHORT = 24  # up to this length, `auto` goes straight to the exact tables when words are excluded
_PATIENCE = 24  # rejections in a row, after which it does at any length
_MOST_REJECTIONS = 10**5  # that a word may be expected to take


class Draws:
    """Every method gives a derivation with the probability of its weight, among those of the other words."""

    def __init__(
        self, language: Language, length: int, method: str, excluded: Iterable[Word], distinct: bool
    ) -> None:
        self._language, self._length, self._method, self._distinct = language, length, method, distinct
        self._excluded = {word for word in excluded if len(word) == length}
        self._weighed: set[Word] = set()
        self._excluded_weight, self._excluded_derivations = mpq(0), 0  # of those that are weighed
        self._removed: set[Word] = set()  # words that have lost a derivation
        self._removals = 0
        self._pool: Gaps | PrefixTree | None = None
        self._has_words = language.is_in_reach(length)
        if method == "auto" and length <= SHORT and (distinct or self._excluded):
            self._method = "unranking"
        if self._has_words and self._method in ("auto", "rejection"):
            self._has_words = language.ceilings(length).has_words(length)
        elif self._has_words:
            self._open_pool()

    def _open_pool(self) -> None:
        pool = PrefixTree if self._method == "step-by-step" else Gaps
        self._pool = pool(self._language.totals(self._length), self._length)

    def draw(self, chooser: Chooser) -> tuple[Word, Derivation] | None:
        """None if no word is left."""
        if not self._has_words:
            return None
        drawn = None
        if self._method == "rejection":
            drawn = self._by_rejection(chooser)
        elif self._pool is None:
            drawn = next(filter(None, (self._attempt(chooser) for _ in range(_PATIENCE))), None)
            if drawn is None:
                self._open_pool()
        if self._pool is not None:
            drawn = self._from_pool(self._pool, chooser)
        if drawn and self._distinct:
            self._excluded.add(drawn[0])
        return drawn

    def _attempt(self, chooser: Chooser) -> tuple[Word, Derivation] | None:
        derivation = chooser.until(
            lambda: self._language.ceilings(self._length).attempt(chooser, self._length)
        )
        word = self._language.word(derivation)
        return None if word in self._excluded else (word, derivation)

    def _by_rejection(self, chooser: Chooser) -> tuple[Word, Derivation] | None:
        if self._length > SHORT:  # a long word is seldom met twice, and is slow to weigh
            for _ in range(_PATIENCE):
                if drawn := self._attempt(chooser):
                    return drawn
        _require_in_reach(left := self._weight_left(), self._total(), "use method 'auto'")
        return chooser.until(lambda: self._attempt(chooser)) if left else None

    def _from_pool(self, pool: Gaps | PrefixTree, chooser: Chooser) -> tuple[Word, Derivation] | None:
        """An excluded word loses each of its derivations when that is first met."""
        while pool.remaining:
            found = pool.draw(chooser)
            word = self._language.word(found.nodes)
            is_excluded, is_ambiguous = word in self._excluded, word in self._removed
            if is_excluded or self._distinct:
                pool.remove(found)
                self._removed.add(word)
                self._removals += 1
            if not is_excluded:
                return word, found.nodes
            if is_ambiguous and not self._has_more_in(pool):
                break
        return None

    def _has_more_in(self, pool: Gaps | PrefixTree) -> bool:
        """For an ambiguous grammar, whose excluded words may have too many derivations to meet them all."""
        left, scale = self._weight_left(), mpq(self._language.totals(self._length).scale(self._length))
        if self._excluded_derivations - self._removals > _MOST_REJECTIONS:
            _require_in_reach(left, pool.remaining * scale, "make the grammar unambiguous")
        return bool(left)

    def _total(self) -> mpq:
        totals = self._language.totals(self._length)
        return totals.table[0][self._length] * mpq(totals.scale(self._length))

    def _weight_left(self) -> mpq:
        """Of the words that are not excluded."""
        total = self._total()
        for word in self._excluded - self._weighed:
            weight, derivations = Chart(self._language.form, word).weight_and_count()
            self._excluded_weight += weight
            self._excluded_derivations += derivations
            self._weighed.add(word)
        return total - self._excluded_weight


def _require_in_reach(left: mpq, proposed: mpq, way_out: str) -> None:
    """Raise LimitError if the words that are left are too light to meet in so much weight."""
    if left and left * _MOST_REJECTIONS < proposed:
        raise LimitError(f"the words that are left would take more than 10^5 rejections to meet; {way_out}")
