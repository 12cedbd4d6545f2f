"""Conditioned sums in which one variable has much of the variance, and can take the rest."""

from functools import cached_property, partial

import numpy as np
from gmpy2 import mpq

from exactsample.arithmetic.float_bounds import to_float
from exactsample.arithmetic.reals import Threshold
from exactsample.auditing.observation import note_route
from exactsample.distributions.staircases import classical_laws as laws
from exactsample.distributions.staircases.weights import Weights
from exactsample.methods import pdc
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts
from exactsample.sums.decomposition import trials_needed
from exactsample.sums.proposal import Proposal, trial_cost
from exactsample.sums.tilt import Tilt
from exactsample.sums.variables import Variables
from exactsample.values import exact_sum


class SecondHalf:
    """The others are accepted with that variable's weight at the rest, over its greatest weight."""

    def __init__(self, variables: Variables, tilt: Tilt, total: int) -> None:
        self._variables, self._tilt, self._total = variables, tilt, total
        candidates = [(to_float(tilt.poisson), variables.length - 1)] if variables.poisson else []
        if len(variables.gaps.rough):
            mean = to_float(tilt.z)  # its likeliest value is 0, which makes it worth a sixth of its variance
            index = len(variables.trials) + int(variables.gaps.rough.argmin())
            candidates.append((mean * (1 + mean) / 6, index))
        if len(variables.trials):
            with np.errstate(all="ignore"):
                odds = variables.odds.rough * to_float(min(tilt.theta, mpq(2**1000)))
                variances = variables.trials / (odds + 2 + 1 / odds)
            candidates.append((float(variances.max()), int(variances.argmax())))
        variance, self._index = max(candidates)
        self.cost = trials_needed(tilt, variance) * trial_cost(variables)

    @cached_property
    def _parts(self) -> tuple[Proposal, Weights]:
        variables, theta, index = self._variables, self._tilt.theta, self._index
        if (geometric := index - len(variables.trials)) < 0:
            odds = theta * variables.odds.exact(index)
            law = laws.BINOMIAL.weights({"n": int(variables.trials[index]), "t": odds})
        elif geometric < len(variables.gaps.rough):
            ratio = theta * variables.ratio / (1 + variables.gaps.exact(geometric))
            law = laws.NEGATIVE_BINOMIAL.weights({"r": 1, "t": ratio})
        else:
            law = laws.POISSON.weights({"t": self._tilt.poisson})
        return Proposal(variables, self._tilt, mpq(1), variables.trials), law

    def draw(self, chooser: Chooser) -> Counts:
        note_route("rejection in which one variable takes what is left of the total")
        return pdc.first_half(chooser, partial(self._propose, chooser), self._accept)

    def _propose(self, chooser: Chooser) -> Counts | None:
        values = self._parts[0].draw(chooser)
        if (rest := self._total - exact_sum(values) + int(values[self._index])) < 0:
            return None
        values[self._index] = rest
        return values.astype(np.int64, copy=False)  # as they now add up to the total

    def _accept(self, values: Counts) -> Threshold:
        law, rest = self._parts[1], int(values[self._index])
        return pdc.NEVER if law.upper is not None and rest > law.upper else law.relative(rest)
