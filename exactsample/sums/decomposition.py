"""Conditioned sums by positive decomposition.

Each variable is the sum of a random number of copies of one base law. Those numbers are proposed, and
accepted with the chance that so many copies make the total, over the greatest such chance. See Bassino and
Sportiello, "Linear-time exact sampling of sum-constrained random variables", and
proofs/conditioned-sums.md.
"""

from functools import cached_property
from math import sqrt

import numpy as np
from gmpy2 import mpq

from exactsample.arithmetic.factorials import Monomial, binomial_chance
from exactsample.arithmetic.float_bounds import FloatBounds, to_float
from exactsample.arithmetic.reals import Threshold
from exactsample.auditing.observation import note_route
from exactsample.distributions.staircases.ratio_law import RatioLaw
from exactsample.methods import base_laws, pdc
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Chances, Counts, failures
from exactsample.runtime.effort import BEYOND_REACH
from exactsample.sums.proposal import Binomials, Proposal, fraction, trial_cost
from exactsample.sums.splitting import PER_GROUP, split_heads, stars_and_bars
from exactsample.sums.tilt import Tilt
from exactsample.sums.variables import Variables
from exactsample.values import exact_sum

_BERNOULLI, _GEOMETRIC = (RatioLaw(("m",), (), each) for each in (base_laws.BERNOULLI, base_laws.GEOMETRIC))
_MOST_COPIES = 2**25  # of a geometric base law, beyond a few for each variable


def trials_needed(tilt: Tilt, variance: float) -> int:
    """If the second half has so much of the variance. The constant allows for sums that hardly vary."""
    return 1 + int(min(sqrt((tilt.variance + 0.2) / (variance + 0.2)), BEYOND_REACH))


class BernoulliBase:
    """Coins of one probability b >= 1/2. A binomial variable with a greater probability is drawn outright."""

    def __init__(self, variables: Variables, tilt: Tilt, total: int) -> None:
        self._variables, self._tilt, self._total = variables, tilt, total
        # The coins' heads are at least what the variables drawn outright cannot make, and vary accordingly.
        choices = np.unique(np.append(0.5, tilt.chances[tilt.chances > 0.5]))
        choices = np.minimum(choices + (1 - choices) / 2**10 + 2.0**-45, 1 - 2.0**-45)
        above = np.append(np.cumsum(tilt.trials[::-1])[::-1], 0)[np.searchsorted(tilt.chances, choices)]
        variances = (total - above) * (1 - choices)
        self._b = mpq(float(choices[variances.argmax()]))
        split_cost = min(8 * total, 8 * PER_GROUP * variables.length)
        self.cost = trials_needed(tilt, max(variances.max(), 0)) * trial_cost(variables) + split_cost

    @cached_property
    def _parts(self) -> tuple[Proposal, Counts, Binomials, Monomial]:
        variables, b, trials = self._variables, self._b, self._variables.trials
        # A probability is at most b if the odds are at most b/((1 - b) theta). `safe` is a lower bound on the
        # rough odds at which that could first fail.
        with np.errstate(all="ignore"):
            safe = (FloatBounds(1.0, 1.0) * (b / (1 - b) / self._tilt.theta)).lo
        outright = np.flatnonzero(variables.odds.rough >= safe)
        if len(outright):
            trials = trials.copy()
            trials[outright] = 0
        others = Binomials(variables.trials[outright], variables.odds.chosen(outright), self._tilt.chance)
        least = max(0, self._total - exact_sum(variables.trials[outright]))
        peak = binomial_chance(_BERNOULLI.value("peak", {"m": least, "b": b}), least, fraction(b))
        return Proposal(variables, self._tilt, b, trials), outright, others, peak

    def draw(self, chooser: Chooser) -> Counts:
        note_route("decomposition of the variables into coins")
        proposal, outright, others, peak = self._parts

        def accept(drawn: tuple[Counts, Counts]) -> Threshold:
            coins, heads = exact_sum(drawn[0]), self._total - exact_sum(drawn[1])
            if not 0 <= heads <= coins:
                return pdc.NEVER
            return binomial_chance(coins, heads, fraction(self._b)).over(peak)

        coins, known = pdc.first_half(chooser, lambda: (proposal.draw(chooser), others.draw(chooser)), accept)
        values = split_heads(chooser, coins, self._total - int(known.sum()))
        values[outright] = known
        return values


class GeometricBase:
    """For geometric variables alone: copies of the geometric law with the least mean b, or a little less."""

    def __init__(self, variables: Variables, tilt: Tilt, total: int) -> None:
        self._variables, self._tilt, self._total = variables, tilt, total
        self.cost = BEYOND_REACH
        if variables.length == len(variables.gaps.rough):
            with np.errstate(all="ignore"):
                widest = variables.gaps.rough.max()
                self._b = 1 / mpq(min(float(tilt.inverse_mean(FloatBounds(widest, widest)).hi), 2.0**1000))
            if (copies := int(total / self._b)) <= _MOST_COPIES + 4 * variables.length:
                trials = trials_needed(tilt, total * (1 + to_float(self._b)))
                self.cost = trials * trial_cost(variables) + 40 * copies

    def _chance(self, copies: int) -> Monomial:
        """That so many copies make the total."""
        b, total = fraction(self._b), self._total
        return Monomial((copies + total - 1,), (total, copies - 1), ((b, total), (1 + b, -copies - total)))

    @cached_property
    def _stops(self) -> Chances:
        gaps, tilt = self._variables.gaps, self._tilt
        return Chances(gaps, lambda gap: tilt.inverse_mean(gap) * self._b, for_jumps=True)

    def draw(self, chooser: Chooser) -> Counts:
        note_route("decomposition of the variables into equal geometric ones")
        peak = self._chance(_GEOMETRIC.value("peak", {"m": self._total, "b": self._b}))
        copies = pdc.first_half(
            chooser,
            lambda: 1 + failures(chooser, self._stops),
            lambda drawn: self._chance(int(drawn.sum())).over(peak),
        )
        terms = stars_and_bars(chooser, self._total, int(copies.sum()))
        return np.add.reduceat(terms, (np.cumsum(copies) - copies).astype(np.int64, copy=False))
