"""Draws long words with no long integer.

Each node and length has a ceiling: a number of 62 bits that is at least the sum over its options of the
product of their ceilings. An option is taken with its share of the ceiling, and what is left over starts the
word again. The shares then telescope, so every derivation has the probability of its weight over the first
ceiling. proofs/grammars.md has the argument. This module holds the twin of kernel/derivations.pyx.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate, chain
from math import ceil, prod

import numpy as np

from exactsample.errors import LimitError
from exactsample.grammars.normal_form import Kind, NormalForm
from exactsample.kernel import derivations
from exactsample.randomness.chooser import BitChooser, Chooser
from exactsample.runtime.effort import require_time
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

Derivation = Sequence[int]  # its nodes in preorder
Parts = tuple[tuple[int, int], ...]  # nodes and their lengths

_REMEMBERED = 4096  # steps of the twin


def products_needed(form: NormalForm, horizon: int) -> int:
    """About how many a table up to a length takes, term by term."""
    bounds = zip(form.shortest, form.longest, strict=True)
    widths = [max(0, min(most, horizon) - least + 1) for least, most in bounds]
    factors = (node.children for node in form.nodes if node.kind is Kind.PRODUCT)
    products = sum(widths[left] * widths[right] for left, right in factors)
    return products // 2 + horizon * sum(map(len, form.children))


class Ceilings:
    """For the lengths up to a horizon. Cost: O(horizon^2) for each product of two nodes that both vary."""

    def __init__(self, form: NormalForm, horizon: int) -> None:
        self._form, self.horizon, job = form, horizon, f"a word of length {brief(horizon)}"
        require_memory((24 * len(form.nodes) + 100) * (horizon + 1), job, "lower n")
        require_time(5 * products_needed(form, horizon), job, "lower n")
        self._table = np.zeros((len(form.nodes), horizon + 1, 3), np.int64)
        rows, first, rounded_up = [], 0, cache(_rounded_up)
        for k, (kind, children, label, weight) in enumerate(form.nodes):
            count = len(children)
            if kind is Kind.LEAF:
                mantissa, exponent, count = rounded_up(weight)
                self._table[k, label is not None : 1 + (label is not None), :2] = mantissa, exponent
            rows.append((kind, first, count, form.shortest[k], form.longest[k]))
            first += len(children)
        every_child = np.array([*chain.from_iterable(form.children), 0], np.int64)
        self._kernel = derivations.DerivationKernel(np.array(rows, np.int64), every_child, self._table)
        try:
            self._kernel.fill(np.array(form.order, np.int64))
        except OverflowError as error:
            raise LimitError(f"{error}, which is the limit") from None

    def ceiling(self, node: int, length: int) -> Fraction:
        """At least the weight of all the derivations, and 0 only if there is none."""
        mantissa, exponent, _ = self._table[node, length].tolist()
        return Fraction(mantissa) * Fraction(2) ** int(exponent)

    def has_words(self, length: int) -> bool:
        return bool(self._table[0, length, 0])

    def attempt(self, chooser: Chooser, length: int) -> Derivation | None:
        """A derivation with a probability proportional to its weight, or very rarely None."""
        if not isinstance(chooser, BitChooser):
            return self.attempt_in_python(chooser, length)

        def choose(node: int, length: int, prefix: int) -> int:
            return chooser.finish_weighted(self._ends(node, length), derivations.OPTION_DEPTH, prefix)

        def keep(node: int, length: int, option: int, prefix: int) -> bool:
            share = self._true_share(node, length, option)
            return chooser.finish_coin(share, prefix, derivations.OPTION_DEPTH)

        drawn = self._kernel.attempt(chooser.stream, 0, length, choose, keep)
        return None if drawn is None else memoryview(drawn).cast("q")

    def attempt_in_python(self, chooser: Chooser, length: int) -> Derivation | None:
        visited, pending, (ends_of, outcome_of) = [], [(0, length)], self._remembered
        while pending:
            node, length = pending.pop()
            visited.append(node)
            ends = ends_of(node, length)
            option = chooser.weighted(ends, derivations.OPTION_DEPTH) if len(ends) > 1 else 0
            share, parts = outcome_of(node, length, option)
            if share != 1 and not chooser.coin(share, derivations.OPTION_DEPTH):
                return None
            pending += reversed(parts)
        return visited

    @cached_property
    def _remembered(self) -> tuple[Callable[..., list[int]], Callable[..., tuple[Fraction, Parts]]]:
        """An audit replays the same first steps very many times."""
        return lru_cache(_REMEMBERED)(self._ends), lru_cache(_REMEMBERED)(self._outcome)

    def _outcome(self, node: int, length: int, option: int) -> tuple[Fraction, Parts]:
        return self._true_share(node, length, option), self._form.parts(node, length, option)

    def _units(self, node: int, length: int, option: int) -> tuple[int, int]:
        """An option's product of ceilings as a/2^b, in the units of the node's quotas."""
        _, exponent, padding = self._table[node, length].tolist()
        factors = [self._table[part].tolist() for part in self._form.parts(node, length, option)]
        mantissa = prod(factor[0] for factor in factors)
        return mantissa, exponent + padding - sum(factor[1] for factor in factors) if mantissa else 0

    def _ends(self, node: int, length: int) -> list[int]:
        """The running sums of the quotas, which are those products rounded up."""
        terms = map(partial(self._units, node, length), range(self._form.options(node, length)))
        return list(accumulate(-(-mantissa >> shift) for mantissa, shift in terms))

    def _true_share(self, node: int, length: int, option: int) -> Fraction:
        """The part of a quota, or of a leaf's ceiling, that does not come from rounding up."""
        if self._form.nodes[node].kind is Kind.LEAF:
            return self._form.nodes[node].weight / self.ceiling(node, length)
        mantissa, shift = self._units(node, length, option)
        return Fraction(mantissa, -(-mantissa >> shift) << shift)


def _rounded_up(weight: Fraction) -> tuple[int, int, bool]:
    """A mantissa of 62 bits, an exponent, and whether they exceed the weight."""
    exponent = weight.numerator.bit_length() - weight.denominator.bit_length() - 63
    while (mantissa := ceil(weight / Fraction(2) ** exponent)) >= 2**62:
        exponent += 1
    return mantissa, exponent, mantissa * Fraction(2) ** exponent != weight
