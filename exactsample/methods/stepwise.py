"""Rejection in integers alone, one step of the ratio at a time. Both of Alonso's methods are this.

proofs/alonso-samplers.md has the argument.
"""

from typing import Protocol

from exactsample.distributions.staircases.weights import Weights
from exactsample.randomness.chooser import Chooser


class Proposal(Protocol):
    """Weights B that cover those of F, with RB <= RF below the mode of F and RB >= RF from it on."""

    def draw(self, chooser: Chooser) -> int | None:
        """m with probability proportional to B(m), or else None."""

    def ratio(self, m: int) -> tuple[int, int]:
        """Positive integers whose ratio is RB(m) = B(m + 1)/B(m)."""


def sample_stepwise(law: Weights, proposal: Proposal, chooser: Chooser) -> int:
    """m with probability proportional to F(m).

    A proposed m is accepted with probability F(m) B(M)/(B(m) F(M)), which is a product with a factor
    for each step from m to the mode M. The steps furthest from M are the likeliest to fail, and come first.
    """
    mode, upper = law.mode, law.upper

    def trial() -> int | None:
        m = proposal.draw(chooser)
        if m is None or (upper is not None and m > upper):
            return None
        for step in range(m, mode) if m < mode else range(m - 1, mode - 1, -1):
            (p, q), (a, b) = law.ratio(step), proposal.ratio(step)
            if not (chooser.chance(a * q, b * p) if m < mode else chooser.chance(b * p, a * q)):
                return None
        return m

    return chooser.until(trial)
