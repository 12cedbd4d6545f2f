"""Partitions with few parts, at any n."""

from itertools import pairwise

import numpy as np

from exactsample.partitions.partition import Partition, dtype_for, gathered
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.effort import BEYOND_REACH
from exactsample.runtime.memory import require_memory
from exactsample.text import brief


def sample_few_parts(chooser: Chooser, n: int, most: int) -> Partition:
    """Uniform among the partitions of n with at most `most` parts.

    Domain: most >= 1. Cost: about exp(most^3/(4n)) trials, each of which sorts `most` integers.

    Adding 0, 1, 2, ... to the parts, zeros included, makes them distinct. Every such set has the same number
    of orders, so it is uniform if it comes from a uniform composition that happens to have distinct terms.
    """
    require_memory(most * (200 + n.bit_length()), f"a partition with {brief(most)} parts", "ask for fewer")
    places = n + most * (most - 1) // 2 + most - 1  # for the stars and the bars

    def trial() -> list[int] | None:
        bars = sorted({chooser.below(places) for _ in range(most - 1)})
        terms = {right - left - 1 for left, right in pairwise([-1, *bars, places])}
        return sorted(terms) if len(terms) == most else None

    parts = np.array([term - k for k, term in enumerate(chooser.until(trial)) if term > k], dtype_for(n))
    return gathered(n, parts, np.ones(len(parts), np.int64))


def few_parts_cost(n: int, most: int) -> int:
    doublings = most**3 * 3 // (8 * n + 1)
    return 2000 * (most + 20) << doublings if doublings < 40 else BEYOND_REACH
