"""Independent variables in the one form that the samplers of a conditioned sum take."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from exactsample.arithmetic.float_bounds import Reals
from exactsample.randomness.varied import Counts
from exactsample.values import exact_sum

NO_REALS = Reals(np.empty(0), mpq)


class Variables(NamedTuple):
    """Binomial variables, then geometric ones, then at most one that is Poisson. None is constant.

    They have the weights C(trials, x) odds^x, t^x and poisson^x/x!, where t = ratio/(1 + gap). So `ratio` is
    the greatest t. It need not be below 1, as multiplying every base by one number leaves the law unchanged.
    """

    trials: Counts = np.empty(0, np.int64)
    odds: Reals = NO_REALS
    gaps: Reals = NO_REALS
    ratio: Any = mpq(1)
    poisson: Any = mpq(0)

    @property
    def length(self) -> int:
        return len(self.trials) + len(self.gaps.rough) + bool(self.poisson)

    @property
    def most(self) -> int | None:
        """The greatest sum, if there is one."""
        return exact_sum(self.trials) if self.length == len(self.trials) else None

    def failures(self) -> "Variables":
        """Those of binomial variables."""
        odds = self.odds
        with np.errstate(all="ignore"):
            return Variables(self.trials, Reals(1 / odds.rough, lambda k: 1 / odds.exact(k)))

    def weights(self, index: int, most: int) -> list[Any]:
        """Of one variable, at each value up to `most` that it can take."""
        geometric = index - len(self.trials)
        ratios: Sequence[Any]
        if geometric < 0:
            trials, odds = int(self.trials[index]), self.odds.exact(index)
            ratios = [odds * (trials - x) / (x + 1) for x in range(min(most, trials))]
        elif geometric < len(self.gaps.rough):
            ratios = [self.ratio / (1 + self.gaps.exact(geometric))] * most
        else:
            ratios = [self.poisson / (x + 1) for x in range(most)]
        return list(accumulate(ratios, mpq.__mul__, initial=mpq(1)))
