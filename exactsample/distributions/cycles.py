"""Thinning by cycles, which turns a geometric variable into a negative binomial one of order below 1.

The cycles of a uniform permutation of a geometric number of points are independent Poisson in number, with
means t^k/k. Keeping each with probability r leaves means r t^k/k, whose points are negative binomial.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.auditing.observation import note_route
from exactsample.kernel import bulk_draws
from exactsample.randomness.chooser import BitChooser, Chooser, spans
from exactsample.values import narrowed


def kept_points(chooser: Chooser, points: int, share: Fraction) -> int:
    """The points in the kept cycles of a uniform permutation. Cost: about log(points) cycles."""
    note_route("thinning by the cycles of a permutation")
    kept = 0
    while points:
        length = 1 + chooser.below(points)  # of the cycle through the first point that is left
        points -= length
        kept += length * chooser.coin(share)
    return kept


def kept_points_of_each(chooser: Chooser, sizes: NDArray[Any], share: Fraction) -> NDArray[Any]:
    """`kept_points` for each entry of an array, which it may overwrite. 0 < share < 1."""
    flat = sizes.reshape(-1)
    if isinstance(chooser, BitChooser) and sizes.dtype == np.int64:
        coin = chooser.kernel_coin(share)
        if not isinstance(coin, bool):
            for span in spans(len(flat), 2**16):
                bulk_draws.keep_cycles(chooser.stream, flat[span], *coin)
            return sizes
    return narrowed([kept_points(chooser, int(points), share) for points in flat]).reshape(sizes.shape)
