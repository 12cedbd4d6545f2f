"""Draws from a ratio law by the method that is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from exactsample import arguments
from exactsample.distributions.envelope import envelope
from exactsample.distributions.weights import Weights
from exactsample.errors import LimitError
from exactsample.methods.proposals import Basic, ExtendedBinomial, Trailing
from exactsample.methods.stepwise import sample_stepwise
from exactsample.randomness.chooser import Chooser
from exactsample.text import brief

METHODS = ("auto", "envelope", "binomial", "uniform")

_SHORT = 16  # values in a uniform proposal, up to which it is the fastest
_FEW_TRIALS = 4096  # in a binomial one, likewise
_MAX_STEPS = 10**10  # some hours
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
        if (steps := self._steps(proposal)) > _MAX_STEPS:
            cost = f"about 2^{steps.bit_length() - 1} steps a draw, and the limit is {brief(_MAX_STEPS)}"
            raise LimitError(f"method {method!r} would take {cost}; use method 'auto'")
        return partial(sample_stepwise, self.law, proposal)

    def _fastest(self) -> str:
        if min(self.upper, self.trail or self.upper) <= _SHORT:
            return "uniform"
        is_quick = self.binomial and self.binomial.k <= 2 and self.binomial.trials <= _FEW_TRIALS
        return "binomial" if is_quick else "envelope"

    def _steps(self, proposal: Basic | ExtendedBinomial | Trailing) -> int:
        """Roughly what a draw costs, if that could matter."""
        if isinstance(proposal, ExtendedBinomial):
            return proposal.trials // _TRIALS_IN_A_STEP
        width = proposal.trail if isinstance(proposal, Trailing) else proposal.upper
        if width <= _MAX_STEPS:
            return 0
        # One trial in width/spread is accepted, after about `spread` tests.
        staircase = envelope(self.law, 0)
        spread = sum(piece.mass for piece in staircase.pieces) >> staircase.bits
        return width // spread + spread


def plan_of(law: Weights, binomial: ExtendedBinomial | None = None, trail: int | None = None) -> Plan:
    if law.upper is None:
        raise ValueError("Alonso's methods need an upper end")
    return Plan(law, law.upper, binomial, trail)
