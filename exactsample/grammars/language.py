"""A grammar's tables, which are built when they are first needed."""

from collections.abc import Iterator
from functools import cached_property
from random import Random

import numpy as np

from exactsample.grammars.ceilings import Ceilings, Derivation
from exactsample.grammars.normal_form import ENDLESS, NormalForm, Word
from exactsample.grammars.parsing.chart import Chart
from exactsample.grammars.ranks import unrank
from exactsample.grammars.totals import Totals

_SHORT = 64  # ambiguity is sought up to this length,
_LENGTHS = 10  # at the first so many that have words
_LISTED = 300  # derivations, up to which a length is checked in full


class Language:
    """A table that is too short is built again, with room to spare when that is cheap."""

    def __init__(self, form: NormalForm) -> None:
        self.form = form
        self._ceilings: Ceilings | None = None
        self._totals: Totals | None = None
        self._letters = np.array([node.letter for node in form.nodes], object)
        self._is_letter = self._letters.astype(bool)

    def ceilings(self, length: int) -> Ceilings:
        known = self._ceilings
        if known is None or known.horizon < length:
            self._ceilings = known = Ceilings(self.form, _horizon(known, length))
        return known

    def totals(self, length: int) -> Totals:
        known = self._totals
        if known is None or known.horizon < length:
            self._totals = known = Totals(self.form, _horizon(known, length))
        return known

    def is_in_reach(self, length: int) -> bool:
        """Whether a length lies between the least and the greatest."""
        least, most = self.form.shortest[0], self.form.longest[0]
        return least <= length and (length <= most or most == ENDLESS)

    @cached_property
    def unweighted(self) -> "Language":
        """Its totals count the derivations."""
        return self if all(node.weight == 1 for node in self.form.nodes) else Language(self.form.unweighted())

    def word(self, derivation: Derivation) -> Word:
        nodes = np.asarray(derivation)
        return tuple(self._letters[nodes[self._is_letter[nodes]]].tolist())

    def ambiguous_word(self) -> Word | None:
        """A short word with two derivations, if one is found. No search could find them all."""
        plain, tried = self.unweighted, 0
        for length in range(self.form.shortest[0], min(_SHORT, self.form.longest[0]) + 1):
            if count := int(plain.totals(length).table[0][length]):
                if (word := next(plain._repeated_words(length, count), None)) is not None:
                    return word
                if (tried := tried + 1) == _LENGTHS:
                    break
        return None

    def _repeated_words(self, length: int, count: int) -> Iterator[Word]:
        totals, seen = self.totals(length), set()
        if count <= _LISTED:
            for word in (self.word(unrank(totals, length, rank).nodes) for rank in range(count)):
                if word in seen:
                    yield word
                seen.add(word)
            return
        spread = Random(length)  # fixed, so that every run finds the same
        for _ in range(min(20, 1 + 5000 // len(self.form.nodes))):
            word = self.word(unrank(totals, length, spread.getrandbits(count.bit_length() + 8) % count).nodes)
            if Chart(self.form, word).weight() > 1:
                yield word


def _horizon(known: Ceilings | Totals | None, length: int) -> int:
    return max(length, min(2 * known.horizon, known.horizon + 256)) if known else length
