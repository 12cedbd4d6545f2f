"""Multiplies the weight of each value x by theta^x, so that the mean sum is the total that is wanted.

Any theta gives the same law given the sum, so floats choose it. They meet only + - * / and square roots,
which every machine rounds alike.
"""

from math import sqrt
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactsample.arithmetic.float_bounds import Floats, ordered_sum, to_float
from exactsample.errors import LimitError
from exactsample.sums.variables import Variables

_GROUPED_FROM = 2**12  # variables
_RANGE = 2.0**900
_BEYOND_RANGE = mpq(2**1000)  # a Poisson mean that no tilt in the range brings down to any total


class Tilt:
    """The tilted variables. Its formulas are exact on rationals, and take bounds too.

    The search is over z. That is theta itself, or with geometric variables the greatest of their means, so
    that none has a ratio of 1 or more.
    """

    def __init__(self, variables: Variables, total: int) -> None:
        self._variables = variables
        odds, self.trials = _grouped(variables.odds.rough, variables.trials.astype(float))
        gaps, copies = _grouped(variables.gaps.rough, np.ones(len(variables.gaps.rough)))
        ratio, poisson = (to_float(min(each, _BEYOND_RANGE)) for each in (variables.ratio, variables.poisson))
        low, high = 1 / _RANGE, _RANGE
        with np.errstate(all="ignore"):
            for _ in range(64):
                z = sqrt(low) * sqrt(high)
                theta = z / (1 + z) / ratio if len(gaps) else z
                self.chances, means = 1 / (1 + 1 / (theta * odds)), 1 / (1 / z + gaps * (1 + 1 / z))
                # Likely trials count their failures, so that rounding cannot hide the few that vary.
                misses, is_likely = 1 / (1 + theta * odds), self.chances > 0.5
                excess = ordered_sum(self.trials * is_likely) - total
                excess += ordered_sum(self.trials * np.where(is_likely, -misses, self.chances))
                excess += ordered_sum(copies * means) + theta * poisson
                low, high = (z, high) if excess < 0 else (low, z)
                if abs(excess) < min(sqrt(total) / 2**20, 1 / 16):
                    break
            self.variance = theta * poisson + ordered_sum(copies * means * (1 + means))
            self.variance += ordered_sum(self.trials * self.chances * misses)
        # A sum that hardly varies must have the total as its nearest integer, or it would hardly ever be met.
        if not abs(excess) < 1 / 2 + sqrt(self.variance):
            raise LimitError("the total is too unlikely to be tilted to: that takes a factor beyond 2^900")
        self.z = mpq(z)
        self.theta = self.z / (1 + self.z) / variables.ratio if len(gaps) else self.z
        self.poisson = self.theta * variables.poisson

    def chance(self, odds: Any) -> Any:
        """Of a binomial variable's trials."""
        return 1 / (1 + 1 / (odds * self.theta))

    def inverse_mean(self, gap: Any) -> Any:
        """Of a geometric variable."""
        return gap * (1 + 1 / self.z) + 1 / self.z


def _grouped(values: Floats, copies: Floats) -> tuple[Floats, Floats]:
    """Ascending values, with those that share their leading 12 bits taken as one, and the copies of each."""
    if len(values) < _GROUPED_FROM:
        order = np.argsort(values, kind="stable")
        return values[order], copies[order]
    keys = values.view(np.int64) >> 41
    keys -= keys.min()
    totals = np.bincount(keys, copies).astype(float, copy=False)
    used = totals > 0
    with np.errstate(all="ignore"):
        return np.bincount(keys, copies * values)[used] / totals[used], totals[used]
