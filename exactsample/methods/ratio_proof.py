"""Decides, for every m in a range, what the methods need of a user's ratio. It imports sympy.

Each condition compares the ratio with another, and so keeps its truth between the sign changes of a few
polynomials. Those are found exactly, and the condition is then read off at each of them.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import floor

from exactsample.arithmetic.polynomials import sign_changes, value_at
from exactsample.distributions.staircases.weights import Weights
from exactsample.errors import ArgumentValueError
from exactsample.formulas.syntax import Tree
from exactsample.methods.proposals import ExtendedBinomial
from exactsample.methods.rational_functions import Element, M, coefficients, factors, quotient_of
from exactsample.methods.selection import Plan
from exactsample.text import brief, digits


class _Ratio:
    def __init__(self, tree: Tree) -> None:
        self.p, self.q = quotient_of(tree)
        self._p, self._q = coefficients(self.p), coefficients(self.q)

    def __call__(self, m: int) -> Fraction:
        return Fraction(value_at(self._p, m), value_at(self._q, m))

    def is_defined(self, m: int) -> bool:
        return bool(value_at(self._q, m))

    def runs(self, gap: Element, start: int, stop: int) -> list[int]:
        """Where the runs of start <= m < stop begin, on each of which gap/q keeps its sign."""
        changes = (sign_changes(coefficients(each), start, stop - 1) for each in (gap, self.q))
        return sorted({start}.union(*changes)) if start < stop else []

    def end_of_last(self, holds: Callable[[Fraction], bool], gap: Element, stop: int) -> int:
        """One more than the last m < stop where the ratio meets a condition on the sign of gap/q, or 0."""
        starts = self.runs(gap, 0, stop)
        return max((end for m, end in zip(starts, [*starts[1:], stop]) if holds(self(m))), default=0)  # noqa: B905


@lru_cache(maxsize=32)
def proved_plan(tree: Tree, upper: int) -> Plan:
    """The plan for weights with this ratio. Raises an error with an m at which they are not unimodal."""
    ratio = _Ratio(tree)
    upper, p, q = _end_of_support(ratio, upper), ratio.p, ratio.q
    mode = ratio.end_of_last(lambda value: value > 1, p - q, upper)
    _require_one_peak(ratio, mode)
    law = Weights(factors(p) if upper else (), factors(q), upper, mode, _turns(ratio, upper))
    trail = ratio.end_of_last(lambda value: 2 * value > 1, 2 * p - q, upper)
    return Plan(law, upper, _binomial_proposal(ratio, mode, upper), trail if trail + 1 < upper else None)


def _end_of_support(ratio: _Ratio, upper: int) -> int:
    """The last m with a positive weight, given that no ratio below `upper` is negative or undefined."""
    end = upper
    for m in ratio.runs(ratio.p, 0, upper):
        if not ratio.is_defined(m) or ratio(m) < 0:
            found = f"is {brief(ratio(m))}" if ratio.is_defined(m) else "has a division by zero"
            hint = f"; the weights end at upper = {digits(end)}" if end < upper else ""
            wanted = "ratio must not be negative or undefined below upper"
            raise ArgumentValueError(f"{wanted}, but at m = {digits(m)} it {found}{hint}")
        if not ratio(m):
            end = min(end, m)
    return end


def _require_one_peak(ratio: _Ratio, mode: int) -> None:
    """The ratio exceeds 1 at mode - 1 and never after, so it must not have been below 1 before."""
    fall = None
    for m in ratio.runs(ratio.p - ratio.q, 0, mode):
        if fall is None and ratio(m) < 1:
            fall = m
        elif fall is not None and ratio(m) > 1:
            found = f"it is above 1 at m = {digits(m)}, after being below 1 at m = {digits(fall)}"
            wanted = "ratio must give unimodal weights, which rise and then fall"
            raise ArgumentValueError(f"{wanted}, but {found}")


def _turns(ratio: _Ratio, upper: int) -> tuple[int, ...]:
    """Where the sign of ratio(m + 1) - ratio(m), which is rise/(q(m) q(m + 1)), may change."""
    p, q = ratio.p, ratio.q
    later_p, later_q = (each.compose(M, M + 1) for each in (p, q))
    rise = later_p * q - p * later_q
    return tuple(sorted({*ratio.runs(rise, 0, upper - 1), *ratio.runs(later_q, 0, upper - 1)} - {0}))


def _binomial_proposal(ratio: _Ratio, mode: int, upper: int) -> ExtendedBinomial | None:
    """The narrowest binomial with this mode that covers the support, if the ratio is steeper throughout."""
    if not mode:
        return None
    k = max(1, -(-upper // mode) - 1)
    before, after = ratio(mode - 1), ratio(mode) if mode < upper else 0
    # As in the first paper, alpha makes the two ratios pass through 1 at nearly the same place.
    proposal = ExtendedBinomial(mode, k, min(k - 1, floor(k * (before - 1) / (before - after))))
    gap = ratio.p * k * (M + 1) - ratio.q * (proposal.trials - M)
    at_peak = [m for m in (mode - 1, mode) if m < upper]
    for m in [*ratio.runs(gap, 0, mode - 1), *at_peak, *ratio.runs(gap, mode + 1, upper)]:
        excess = ratio(m) - Fraction(*proposal.ratio(m))
        if excess < 0 if m < mode else excess > 0:
            return None
    return proposal
