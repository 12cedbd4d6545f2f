"""Thinning by cycles, which turns a geometric variable into a negative binomial one of order below 1.

The cycles of a uniform permutation of a geometric number of points are independent Poisson in number, with
means t^k/k. Keeping each with probability r leaves means r t^k/k, whose points are negative binomial.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.reals import Threshold
from exactsample.auditing.observation import note_route
from exactsample.distributions.parameters import RealArray
from exactsample.distributions.variates.varying import coins
from exactsample.kernel import bulk_draws
from exactsample.randomness.chooser import BitChooser, Chooser, spans
from exactsample.randomness.varied import draw_below_each
from exactsample.values import narrowed


def kept_points(chooser: Chooser, points: int, share: Threshold) -> int:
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


def kept_points_by_shares(chooser: Chooser, sizes: NDArray[Any], shares: RealArray) -> NDArray[Any]:
    """`kept_points` for a flat array with a share for each entry. All take their next cycle together."""
    if sizes.dtype == object:
        return narrowed([kept_points(chooser, points, shares.exact(k)) for k, points in enumerate(sizes)])
    kept, left, unfinished = np.zeros_like(sizes), sizes.copy(), np.flatnonzero(sizes)
    while len(unfinished):
        lengths = left[unfinished]
        draw_below_each(chooser, lengths)
        left[unfinished] -= lengths + 1
        kept[unfinished] += (lengths + 1) * coins(chooser, shares.chosen(unfinished))
        unfinished = unfinished[left[unfinished] > 0]
    return kept
