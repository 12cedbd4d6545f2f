"""Uniform subsets of a range. See proofs/conditioned-sums.md."""

from fractions import Fraction
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import bulk_draws
from exactsample.randomness.chooser import BitChooser, Chooser

SPARSE = 32  # with so many places for each member, drawing the members is quicker than passing the places


def uniform_subset(chooser: Chooser, places: int, count: int) -> NDArray[Any]:
    """`count` of the integers below `places`, ascending, each such set being equally likely.

    Cost: O(count log count) at any number of places, and linear in them if that is less.
    """
    if places < SPARSE * count:
        return np.flatnonzero(bbhl_string(chooser, places, count).view(np.bool_))
    # No place is favoured at any stage, so the set is uniform when it is first full.
    members: NDArray[Any] = np.empty(0, np.int64 if places <= 2**63 else object)
    while missing := count - len(members):
        drawn = np.empty(missing, members.dtype)
        if places <= 2**63:
            chooser.fill_below(drawn, places)
        else:
            drawn[:] = [chooser.below(places) for _ in range(missing)]
        drawn.sort()
        members = np.sort(np.concatenate((members, drawn)), kind="stable")
        members = members[np.append(True, members[1:] != members[:-1])]
    return members


def bbhl_string(chooser: Chooser, length: int, ones: int) -> NDArray[np.uint8]:
    """A uniform string of 0 and 1 with so many ones.

    Rests on Bacher, Bodini, Hollender and Lumbroso, "MergeShuffle: a very fast, parallel random permutation
    algorithm". Coins write the string until one letter would be too many. Each letter that is still owed
    is then added, and exchanged with a uniform place.
    """
    if not isinstance(chooser, BitChooser):
        return bbhl_string_twin(chooser, length, ones)
    string = np.empty(length, np.uint8)
    bulk_draws.fill_subset(chooser.stream, string, ones, *_coin(length, ones))
    return string


def bbhl_string_twin(chooser: Chooser, length: int, ones: int) -> NDArray[np.uint8]:
    (threshold, depth), owed = _coin(length, ones), [length - ones, ones]
    string: list[int] = []
    while any(owed) and owed[bit := int(chooser.coin(Fraction(threshold, 1 << depth), depth))]:
        owed[bit] -= 1
        string.append(bit)
    letter = int(owed[1] > 0)
    while len(string) < length:
        place = chooser.below(len(string) + 1)
        string.append(letter)
        string[-1], string[place] = string[place], letter
    return np.array(string, np.uint8)


def _coin(length: int, ones: int) -> tuple[int, int]:
    """Any coin is exact. This is the one with the fewest bits that leaves few letters to be exchanged."""
    for depth in range(1, 17):
        threshold = ((ones << depth) + length // 2) // max(length, 1)
        if abs((threshold * length >> depth) - ones) <= 4 * isqrt(min(ones, length - ones)):
            break
    return threshold, depth
