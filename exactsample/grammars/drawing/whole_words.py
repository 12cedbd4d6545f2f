"""Draws a derivation of a word that has not been removed, however many derivations those words have."""

from collections import defaultdict
from typing import Any

from gmpy2 import mpq, mpz

from exactsample.grammars.drawing.prefix_tree import draw_option
from exactsample.grammars.language import Language
from exactsample.grammars.parsing.chart import Chart
from exactsample.grammars.ranks import Chosen, Ranked, Weights, walk
from exactsample.randomness.chooser import Chooser


class WholeWords:
    """As `PrefixTree`, but what was removed of an option is read from the charts of the removed words.

    Cost: a chart is kept for each of those words, and a draw follows it for as long as they agree.
    """

    def __init__(self, language: Language, length: int) -> None:
        self._language, self._length, self._totals = language, length, language.totals(length)
        self._removed: list[tuple[Chart, Any]] = []  # each with the ranks that its derivations hold
        self.remaining = self._totals.table[0][length]

    def draw(self, chooser: Chooser) -> Ranked:
        # The removed words that the choices so far could still lead to, and their ranks that begin so.
        rivals: list[Any] = [(chart, chart.begun, size) for chart, size in self._removed]

        def choose(weights: Weights, total: Any, context: Any, _: Any) -> Chosen:
            nonlocal rivals
            by_option, left = defaultdict[int, list[Any]](list), total * context
            for chart, pending, size in rivals:
                left -= size
                for option, share, later in chart.branches(pending):
                    by_option[option].append((chart, later, mpz(size * share)))

            def removed(option: int) -> Any:
                return sum(size for _, _, size in by_option.get(option, ()))

            chosen = draw_option(chooser, weights, context, left, removed)
            rivals = by_option[chosen[0]]
            return chosen

        return walk(self._totals, self._length, choose)

    def remove(self, found: Ranked) -> None:
        """Every derivation of its word."""
        chart = Chart(self._language.form, self._language.word(found.nodes))
        size = mpz(chart.weight() / mpq(self._totals.scale(self._length)))
        self._removed.append((chart, size))
        self.remaining -= size
