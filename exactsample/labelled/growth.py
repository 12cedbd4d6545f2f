"""Set partitions with a given number of blocks, as restricted growth strings.

After block i opens, and before the next does, each point joins one of i + 1 blocks. So the numbers of those
points are independent geometric variables, given their sum. See Bassino and Sportiello, "Linear-time exact
sampling of sum-constrained random variables", and proofs/conditioned-sums.md.
"""

from collections.abc import Callable

import numpy as np
from gmpy2 import mpq

from exactsample.arithmetic.float_bounds import Reals
from exactsample.randomness.batches import cached_when_small
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts, draw_below_each
from exactsample.sums.selection import sum_sampler
from exactsample.sums.variables import Variables


@cached_when_small
def joiners_sampler(n: int, blocks: int) -> Callable[[Chooser], Counts]:
    """Draws how many points join after each block opens, for 1 <= blocks <= n."""
    choices = np.arange(1.0, blocks + 1)
    gaps = Reals((blocks - choices) / choices, lambda i: mpq(blocks - i - 1, i + 1))
    return sum_sampler(Variables(gaps=gaps), n - blocks)


def growth_string(chooser: Chooser, joiners: Counts) -> Counts:
    """The block of each point."""
    blocks = np.arange(len(joiners))
    labels, opening = np.repeat(blocks + 1, joiners + 1), np.cumsum(joiners) - joiners + blocks
    labels[opening] = 0
    draw_below_each(chooser, labels)
    labels[opening] = blocks
    return labels
