"""Probabilities that are products of factorials and powers."""

from fractions import Fraction
from functools import partial
from math import factorial, prod
from typing import NamedTuple

from exactsample.arithmetic.log_products import exponential, log_gamma, multiple_of_log
from exactsample.arithmetic.reals import Threshold

_EXACT_BITS = 2**11  # a shorter product than this is written out
_GUARD_BITS = 12


class Monomial(NamedTuple):
    """The product of the factorials of `above`, over those of `below`, times each base to its exponent."""

    above: tuple[int, ...]
    below: tuple[int, ...]
    powers: tuple[tuple[Fraction, int], ...]  # the bases are positive

    def over(self, other: "Monomial") -> Threshold:
        """The quotient, which must be at most 1."""
        powers = *self.powers, *((base, -exponent) for base, exponent in other.powers)
        above, below = self.above + other.below, self.below + other.above
        length = sum(n * n.bit_length() for n in above + below)
        length += sum(abs(exponent) * base.denominator.bit_length() for base, exponent in powers)
        if length > _EXACT_BITS:
            return partial(_bracket, Monomial(above, below, powers))
        quotient = Fraction(prod(map(factorial, above)), prod(map(factorial, below)))
        return prod((base**exponent for base, exponent in powers), start=quotient)


def binomial_chance(trials: int, successes: int, p: Fraction) -> Monomial:
    """For 0 <= successes <= trials and 0 < p < 1."""
    failures = trials - successes
    return Monomial((trials,), (successes, failures), ((p, successes), (1 - p, failures)))


def _bracket(monomial: Monomial, bits: int) -> tuple[int, int]:
    places = bits + _GUARD_BITS
    added = [log_gamma(n + 1, 1, places) for n in monomial.above]
    taken = [log_gamma(n + 1, 1, places) for n in monomial.below]
    for base, exponent in monomial.powers:
        top, bottom = base.as_integer_ratio()[:: 1 if exponent >= 0 else -1]
        added.append(multiple_of_log(abs(exponent), top, places))
        taken.append(multiple_of_log(abs(exponent), bottom, places))
    lo = sum(least for least, _ in added) - sum(most for _, most in taken)
    hi = sum(most for _, most in added) - sum(least for least, _ in taken)
    lo, hi = exponential(lo, hi, places)
    return lo >> _GUARD_BITS, -(-hi >> _GUARD_BITS)
