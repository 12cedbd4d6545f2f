"""Deals a total out to groups. Every way to place it among their members is equally likely."""

from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactsample.arithmetic.float_bounds import as_integers
from exactsample.distributions.choice import choice
from exactsample.distributions.classical import binomial, hypergeometric
from exactsample.kernel import assembly
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.sources import source_of
from exactsample.randomness.subsets import uniform_subset
from exactsample.randomness.varied import Counts
from exactsample.values import exact_sum

PER_GROUP = 2**15  # places that cost about as much to pass as one draw under a new staircase
_AT_ONCE = 2**23  # places in one string


def split_heads(chooser: Chooser, coins: Counts, heads: int) -> Counts:
    """How many heads each group of coins has, given that all have so many."""
    places, half = exact_sum(coins), len(coins) // 2
    if not half:
        return np.full(len(coins), heads, np.int64)
    if places <= min(_AT_ONCE, PER_GROUP * len(coins)):
        counts = np.empty(len(coins), np.int64)
        groups = np.ascontiguousarray(coins, np.int64)
        assembly.count_in_groups(uniform_subset(chooser, places, heads), groups, counts)
        return counts
    first = exact_sum(coins[:half])
    some = int(hypergeometric(first, places - first, heads, rng=source_of(chooser)))
    earlier = split_heads(chooser, coins[:half], some)
    return np.append(earlier, split_heads(chooser, coins[half:], heads - some))


def stars_and_bars(chooser: Chooser, total: int, terms: int) -> NDArray[Any]:
    """Uniform among the sequences of so many integers >= 0 with a total. terms >= 1."""
    places = total + terms - 1
    bars = uniform_subset(chooser, places, terms - 1).astype(np.int64 if places < 2**63 - 1 else object)
    ends = np.concatenate((np.array([-1], bars.dtype), bars, np.array([places], bars.dtype)))
    return np.diff(ends) - 1


def split_points(chooser: Chooser, means: NDArray[Any], points: int) -> Counts:
    """Poisson variables with these positive means, given their sum: a multinomial."""
    rng, half = source_of(chooser), len(means) // 2
    if not half or not points:
        return np.full(len(means), points, np.int64)
    if len(means) > 8 and points <= min(_AT_ONCE, PER_GROUP * len(means)):
        return np.bincount(choice(means, rng=rng, size=points), minlength=len(means)).astype(np.int64)
    first, second = (rational_sum(each) for each in (means[:half], means[half:]))
    some = int(binomial(points, first / (first + second), rng=rng))
    earlier = split_points(chooser, means[:half], some)
    return np.append(earlier, split_points(chooser, means[half:], points - some))


def rational_sum(terms: NDArray[Any]) -> Any:
    """Exactly. Fractions are added by halves, so that long denominators meet seldom."""
    if len(terms) <= 256:
        return sum(map(mpq, terms.tolist()), mpq(0))
    if terms.dtype == object:
        return rational_sum(terms[: len(terms) // 2]) + rational_sum(terms[len(terms) // 2 :])
    integers, exponent = as_integers(terms)
    return integers.sum() * mpq(2) ** exponent
