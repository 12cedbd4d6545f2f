"""Chooses x so that independent multiplicities have the mean total that is wanted.

Any x gives the exact law, so floats serve. They meet only + - * / and square roots, which every machine
rounds alike, so that a seed gives the same sample everywhere.
"""

from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np

from exactsample.arithmetic.float_bounds import Floats, ordered_sum
from exactsample.arithmetic.interval import two_to_the
from exactsample.arithmetic.reals import Threshold, as_bracket
from exactsample.partitions.classes.sizes import Sizes

_LOG_TWO = Fraction(6_931_471_805_599_453, 10**16)
_RATE_BITS = 20


class Rate(NamedTuple):
    """x = 2^(-stretch/half_life)."""

    stretch: int
    half_life: int

    def power(self, exponent: int) -> Threshold:
        return as_bracket(partial(two_to_the, -self.stretch * exponent, self.half_life))


class Model:
    """The sizes, in groups of nearly equal ones, tuned to a mean total of n.

    With `repeated`, each size s stands for s independent multiplicities.
    """

    def __init__(self, n: int, sizes: Sizes, distinct: bool, *, repeated: bool = False) -> None:
        self._n, self._distinct = max(n, 1), distinct
        ends = list(range(min(sizes.count, 128) + 1))
        while ends[-1] < sizes.count and len(ends) < 6000:  # far beyond any size that could be reached
            ends.append(min(sizes.count, ends[-1] + ends[-1] // 64))
        groups = [(stop - start, sizes.total(stop) - sizes.total(start)) for start, stop in pairwise(ends)]
        self._ends = np.array(ends[1:], float)
        self._copies = np.array([total if repeated else count for count, total in groups], float)
        shares = [min(total, count * self._n << 8) / (count * self._n) for count, total in groups]
        self._sizes = np.maximum(shares, 1e-100)
        low, high = 2.0**-8, 2.0**56  # x^s = exp(-decay s/n)
        for _ in range(26):
            self._decay = sqrt(low * high)
            is_large = ordered_sum(self._copies * self._sizes * self._means()) > 1
            low, high = (self._decay, high) if is_large else (low, self._decay)

    def _means(self) -> Floats:
        """Of each multiplicity."""
        exponent = self._decay * self._sizes
        growth = np.minimum(exponent, 64) / 1024
        growth *= 1 + growth * (1 / 2 + growth * (1 / 6 + growth / 24))
        for _ in range(10):
            growth *= growth + 2  # exp(2y) - 1, from exp(y) - 1
        return np.where(exponent < 64, 1 / (growth + 2 * self._distinct), 0)

    @property
    def rate(self) -> Rate:
        half_life = self._n * _LOG_TWO / Fraction(self._decay)
        stretch = 1 << max(0, _RATE_BITS - int(half_life).bit_length())
        return Rate(stretch, max(1, round(half_life * stretch)))

    def spread(self, count: int | None = None) -> int:
        """About how many values the total of the `count` smallest sizes, or of all, is likely to take."""
        means = self._means()
        parts = self._sizes * means
        variances = self._copies * parts * (self._sizes + (-parts if self._distinct else parts))
        chosen = variances if count is None else variances[self._ends <= count]
        return 1 + int(Fraction(sqrt(6.283 * ordered_sum(chosen))) * self._n)

    def present(self, start: int) -> int:
        """About how many of the sizes from an index on occur."""
        means = self._means()
        return int(ordered_sum((self._copies * means / (1 + means))[self._ends > min(start, 10**300)]))
