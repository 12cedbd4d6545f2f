"""The exact weight of all the derivations of each node and length, scaled to integers."""

from fractions import Fraction
from itertools import count
from math import lcm
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from exactsample.arithmetic.kronecker import multiply
from exactsample.grammars.ceilings import products_needed
from exactsample.grammars.normal_form import Kind, NormalForm
from exactsample.runtime.effort import require_time
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

BLOCK = 64  # a product takes its terms one by one when either index is below this
_PROBE = 64  # the length at which the growth of the digits is first measured


class Totals:
    """`table[node][m]` is that weight at length m, times per_letter^m/units[node].

    units[node] divides the scaled weight of each single derivation, so that each has a whole number of ranks.
    Cost: O(log(horizon)) products of polynomials with `horizon` coefficients, for each product of two nodes.
    """

    def __init__(self, form: NormalForm, horizon: int) -> None:
        self.form, self.horizon = form, horizon
        job = f"counting the words of length {brief(horizon)}"
        require_memory(8 * len(form.nodes) * horizon, job, "lower n")
        self._per_letter, self._units = _scale(form, horizon)
        self.multipliers = {
            k: [mpz(self._units[child] / (self._units[k] or 1)) for child in node.children]
            for k, node in enumerate(form.nodes)
            if node.kind is Kind.UNION
        }
        self.table = [[mpz(0)] * (horizon + 1) for _ in form.nodes]
        for k, node in enumerate(form.nodes):
            if node.kind is Kind.LEAF and self._units[k]:
                self.table[k][node.label is not None] = mpz(1)
        wide = {k for k in form.order if form.nodes[k].kind is Kind.PRODUCT and self._is_wide(k)}
        for length in range(horizon + 1):
            self._add_up(length, wide)
            for product in wide:
                self._add_blocks(product, length + 1)
            if _PROBE <= length < horizon and length.bit_count() == 1:
                self._require_room(length, len(wide), job)

    def scale(self, length: int) -> Fraction:
        """What one rank of the start weighs."""
        weight = (self._units[0] or 1) / mpq(self._per_letter) ** length
        return Fraction(int(weight.numerator), int(weight.denominator))

    def _is_wide(self, node: int) -> bool:
        return all(self.form.longest[child] >= BLOCK for child in self.form.nodes[node].children)

    def _add_up(self, length: int, wide: set[int]) -> None:
        form, table = self.form, self.table
        for node in form.order:
            if form.shortest[node] <= length <= form.longest[node]:
                rows = [table[child] for child in form.nodes[node].children]
                if node in self.multipliers:
                    terms = zip(self.multipliers[node], rows, strict=True)
                    table[node][length] = sum(times * row[length] for times, row in terms)
                    continue
                splits: Any = form.splits(node, length)
                if node in wide and length >= 2 * BLOCK:
                    near_an_end = (*range(BLOCK), *range(length - BLOCK + 1, length + 1))
                    splits = [k for k in near_an_end if k in splits]
                left, right = rows
                table[node][length] += sum(left[k] * right[length - k] for k in splits)

    def _add_blocks(self, node: int, known: int) -> None:
        """Add to later lengths each square of terms whose last factor has just become known.

        This is the relaxed multiplication of van der Hoeven, "Relax, but don't be too lazy".
        """
        left, right = (self.table[child] for child in self.form.nodes[node].children)
        side, row = BLOCK, self.table[node]
        while known % side == 0 and 2 * side <= known <= self.horizon:
            wanted = min(2 * side - 1, self.horizon + 1 - known)
            pairs = [(left, right)] if known == 2 * side else [(left, right), (right, left)]
            for early, late in pairs:
                terms = multiply(early[side : 2 * side], late[known - side : known], wanted)
                for k, term in enumerate(terms, known):
                    row[k] += term
            side *= 2

    def _require_room(self, length: int, wide: int, job: str) -> None:
        """The digits grow about linearly, so those so far foretell the rest."""
        sizes = [max(each.bit_length() for each in row[length // 2 : length + 1]) for row in self.table]
        bits, most = (each * self.horizon // length * self.horizon for each in (sum(sizes), max(sizes)))
        require_memory(bits // 14 + 40 * self.horizon * len(sizes) + 3 * most * bool(wide), job, "lower n")
        terms = products_needed(self.form, BLOCK) * self.horizon // BLOCK
        require_time(wide * most * 12 * self.horizon.bit_length() + bits // 50 + 200 * terms, job, "lower n")


def _scale(form: NormalForm, horizon: int) -> tuple[int, list[Any]]:
    """A factor for each letter, and for each node a rational that divides all its weights times those.

    A node with no derivation up to the horizon has 0. If a letter's factor is too small, the divisors shrink
    without end, and a power of it is tried instead.
    """
    base = lcm(*(node.weight.denominator for node in form.nodes))
    longest = max(max(node.weight.as_integer_ratio()).bit_length() for node in form.nodes)
    for doublings in count():
        per_letter, units = base ** (1 << doublings), [mpq(0)] * len(form.nodes)
        for k, (kind, _, label, weight) in enumerate(form.nodes):
            if kind is Kind.LEAF and form.shortest[k] <= horizon:
                units[k] = mpq(weight) * (per_letter if label else 1)
        most_bits = (per_letter.bit_length() + longest) * 64 << doublings
        if _settles(form, horizon, units, 24 << doublings, most_bits):
            break
    return per_letter, units


def _settles(form: NormalForm, horizon: int, units: list[Any], rounds: int, most_bits: int) -> bool:
    inner = sorted((k for k in form.order if form.shortest[k] <= horizon), key=form.shortest.__getitem__)
    for _ in range(rounds):
        before = units.copy()
        for k in inner:
            below = [units[child] for child in form.nodes[k].children]
            if form.nodes[k].kind is Kind.PRODUCT:
                units[k] = below[0] * below[1]
            else:
                numerator = gmpy2.gcd(*(each.numerator for each in below))
                units[k] = mpq(numerator, gmpy2.lcm(*(each.denominator for each in below)))
            if units[k].denominator.bit_length() > most_bits:
                return False
        if units == before:
            return True
    return False
