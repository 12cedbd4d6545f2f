"""Draws from a ratio law by the method that is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import isqrt

from exactsample import arguments
from exactsample.distributions.staircases.envelope import envelope
from exactsample.distributions.staircases.weights import Weights
from exactsample.methods.proposals import Basic, ExtendedBinomial, Trailing
from exactsample.methods.stepwise import sample_stepwise
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.effort import require_time

METHODS = ("auto", "envelope", "binomial", "uniform")
OTHER_ROUTES = "With auto, larger sizes take other routes."

_SHORT = 16  # values in a uniform proposal, up to which it is the fastest
_FEW_TRIALS = 4096  # in a binomial one, likewise
_SURELY_QUICK = 10**4  # values, whatever the law
_STEP_COST = 2000
_TRIALS_IN_A_STEP = 1000  # a binomial proposal counts its trials a word at a time


@dataclass(frozen=True)
class Plan:
    """A bounded law, and the proposals that are proved to suit it."""

    law: Weights
    upper: int
    binomial: ExtendedBinomial | None = None
    trail: int | None = None  # at or after the mode. From here on the ratio is at most 1/2

    def proposal(self, method: str) -> Basic | ExtendedBinomial | Trailing:
        if method == "binomial":
            return self.binomial or Basic(self.upper)
        return Basic(self.upper) if self.trail is None else Trailing(self.trail, self.upper)

    def sampler(self, method: object) -> Callable[[Chooser], int]:
        """A function that draws m with probability proportional to its weight."""
        method = arguments.one_of(method, "method", METHODS)
        method = self._fastest() if method == "auto" else method
        if method == "envelope":
            return envelope(self.law, 0).draw
        proposal = self.proposal(method)
        require_time(_STEP_COST * self._steps(proposal), f"a draw by method {method!r}", "use method 'auto'")
        return partial(sample_stepwise, self.law, proposal)

    def _fastest(self) -> str:
        if min(self.upper, self.trail or self.upper) <= _SHORT:
            return "uniform"
        is_quick = self.binomial and self.binomial.k <= 2 and self.binomial.trials <= _FEW_TRIALS
        return "binomial" if is_quick else "envelope"

    def _steps(self, proposal: Basic | ExtendedBinomial | Trailing) -> int:
        """Roughly the loops and the tests of a draw, if they could matter."""
        last = min(proposal.trail, self.upper) if isinstance(proposal, Trailing) else self.upper
        if last <= _SURELY_QUICK:
            return 0
        # A draw takes sum(B)/sum(F) loops, where B and F are 1 at the mode.
        staircase, mode = envelope(self.law, 0), self.law.mode
        mass = sum(piece.mass for piece in staircase.pieces) >> staircase.bits
        if isinstance(proposal, ExtendedBinomial):
            return (1 + 3 * isqrt(mode) // mass) * (proposal.trials // _TRIALS_IN_A_STEP)
        # The tests of m end at the mode, or at the first that fails. An octave of distances goes as one.
        tests = 0
        for distance in (1 << shift for shift in range(last.bit_length())):
            for p, q in (self.law.ratio(m) for m in (mode - distance, mode + distance) if 0 <= m < last):
                tests += distance * (min(distance, max(p, q) // abs(p - q)) if p != q else distance)
        return (last + tests) // mass


def plan_of(law: Weights, binomial: ExtendedBinomial | None = None, trail: int | None = None) -> Plan:
    if law.upper is None:
        raise ValueError("Alonso's methods need an upper end")
    return Plan(law, law.upper, binomial, trail)
