"""Decides whether a list of words is refused, by a run on a fixed stream of bits.

Whether exact tables or a chart are needed depends on the words that come up, so a job's own draws must not
refuse them. Those of the pilot do so instead, and its words are never returned.
"""

from collections.abc import Callable

from exactsample.grammars.drawing.successive import Draws
from exactsample.grammars.language import Language
from exactsample.grammars.normal_form import Word
from exactsample.randomness.sources import chooser_of

SMALL = 2**20  # nodes times the length squared, up to which neither tables nor charts are worth a run
_EXPECTED_REPEATS = 32


def foresight(
    language: Language, length: int, method: str, excluded: set[Word], distinct: bool, is_ambiguous: bool
) -> Callable[[int], None]:
    """A function that raises LimitError if so many words would typically need more than is to be had."""
    if not (distinct or excluded) or len(language.form.nodes) * length**2 <= SMALL:
        return lambda _: None
    pilot = _Pilot(Draws(language, length, method, excluded, distinct, is_pilot=True), is_ambiguous)
    return lambda wanted: pilot.run(wanted) if excluded or wanted > 1 else None


class _Pilot:
    def __init__(self, draws: Draws, is_ambiguous: bool) -> None:
        self._draws, self._is_ambiguous = draws, is_ambiguous
        self._chooser, self._made, self._has_more = chooser_of(0), 0, True

    def run(self, wanted: int) -> None:
        """Go on to so many words in all, or until nothing more is likely to be asked for."""
        while self._has_more and self._made < wanted and not (self._has_all() or self._is_reassured(wanted)):
            self._has_more = self._draws.draw(self._chooser) is not None
            self._made += 1

    def _has_all(self) -> bool:
        """The tables come first. Only a word that has several derivations then needs a chart."""
        return self._draws.has_parsed if self._is_ambiguous else self._draws.has_tables

    def _is_reassured(self, wanted: int) -> bool:
        """If `wanted` words held most of the weight, m draws would repeat some m^2/(2 wanted) of them."""
        return self._made**2 > 2 * wanted * _EXPECTED_REPEATS * (self._draws.misses + 1)
