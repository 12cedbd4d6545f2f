"""Draws all the variables of a conditioned sum independently."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactsample import arguments
from exactsample.arithmetic.float_bounds import Reals
from exactsample.distributions.staircases.envelope import envelope
from exactsample.distributions.staircases.fitted import binomial_weights, poisson_weights
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Chances, Counts, failures, successes
from exactsample.sums.tilt import Tilt
from exactsample.sums.variables import Variables
from exactsample.values import narrowed

LONG_TRIALS = 2**15  # more than these are quicker to draw under a staircase than coin by coin


class Binomials:
    """With so many trials each, of the probability formula(odds). One without trials need not have one."""

    def __init__(self, trials: Counts, odds: Reals, formula: Callable[[Any], Any]) -> None:
        self.chances, is_long = Chances(odds, formula), trials > LONG_TRIALS
        self._trials = np.where(is_long, 0, trials) if is_long.any() else trials
        self._long = []
        for k in np.flatnonzero(is_long).tolist():
            law, is_mirrored = binomial_weights(int(trials[k]), self.chances.exact(k))
            self._long.append((k, envelope(law, 0), int(trials[k]) if is_mirrored else None))

    def draw(self, chooser: Chooser) -> Counts:
        drawn = successes(chooser, self._trials, self.chances)
        for k, staircase, mirror in self._long:
            drawn[k] = staircase.draw(chooser) if mirror is None else mirror - staircase.draw(chooser)
        return drawn


class Proposal:
    """Each tilted variable as a number of coins of probability b, whose heads would have its law.

    Those numbers are of the same kinds as the variables, with their means divided by b. So b = 1 gives the
    variables themselves. A binomial one needs a probability of at most b, or else no `trials`.
    """

    def __init__(self, variables: Variables, tilt: Tilt, b: Any, trials: Counts) -> None:
        self._binomials = Binomials(trials, variables.odds, lambda odds: tilt.chance(odds) * (1 / b))
        self._stops = Chances(
            variables.gaps, lambda gap: 1 / (1 + 1 / (tilt.inverse_mean(gap) * b)), for_jumps=True
        )
        means = [fraction(tilt.poisson / b)] if variables.poisson else []
        self._poisson = [envelope(poisson_weights(mean), 0) for mean in means]

    def draw(self, chooser: Chooser) -> Counts:
        """The values have no bound, so in the rarest cases they are Python ints."""
        binomials, geometrics = self._binomials.draw(chooser), failures(chooser, self._stops)
        poisson = narrowed([each.draw(chooser) for each in self._poisson])
        kinds = [each for each in (binomials, geometrics, poisson) if len(each)]
        return kinds[0] if len(kinds) == 1 else np.concatenate(kinds)


def trial_cost(variables: Variables) -> int:
    coins = int(np.minimum(variables.trials, LONG_TRIALS).sum())
    return 100_000 + 3 * coins + 40 * len(variables.gaps.rough)


def fraction(number: mpq) -> Fraction:
    return arguments.rational(number, "a number")
