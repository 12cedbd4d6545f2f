"""Which items are chosen, with or without replacement, and in what order."""

from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.distributions.arrays import Size, empty
from exactsample.distributions.choice import choice
from exactsample.distributions.elementary import integers
from exactsample.errors import EmptyClassError
from exactsample.generator.probabilities import read_p
from exactsample.randomness.shuffles import shuffled_range
from exactsample.randomness.sources import Source, chooser_of
from exactsample.randomness.subsets import uniform_subset
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

FEW = 32  # distinct indices that are sooner drawn one by one than as arrays


def permuted_indices(source: Source, count: int) -> NDArray[np.int64]:
    require_memory(8 * count, f"a permutation of {brief(count)} items", "permute fewer")
    return shuffled_range(chooser_of(source), count)


def chosen_indices(
    source: Source, population: int, size: Size | None, replace: bool, p: object, shuffle: bool
) -> Any:
    """See `Generator.choice`."""
    shape = () if size is None else arguments.shape(size)
    weights = None if p is None else read_p(p, population)
    if not (count := prod(shape)) and (replace or population >= 0):
        return empty(shape, np.int64, 0)
    if population <= 0:
        raise EmptyClassError("a must hold an item, or be an integer above 0")
    if replace or size is None:
        if weights is None:
            return integers(0, population, rng=source, size=size)
        return choice(weights, rng=source, size=size)
    if count > (most := population if weights is None else int(np.count_nonzero(weights))):
        found = f"{brief(count)} items, and only {brief(most)} can be drawn"
        raise EmptyClassError(f"size asks for {found} without replacement")
    require_memory(count * (64 + population.bit_length() // 4), f"{brief(count)} items", "lower size")
    if weights is None:
        return _distinct(source, population, count, shuffle).reshape(shape)
    return _successive(source, weights, count).reshape(shape)


def _distinct(source: Source, population: int, count: int, shuffle: bool) -> NDArray[Any]:
    """A uniform subset, in a uniform order or else ascending."""
    chooser = chooser_of(source)
    if count > FEW:
        members = uniform_subset(chooser, population, count)
        return members[shuffled_range(chooser, count)] if shuffle else members
    # The first steps of Fisher and Yates' shuffle, keeping only the places that they change.
    drawn, moved = [], dict[int, int]()
    for first in range(count):
        place = first + chooser.below(population - first)
        drawn.append(moved.get(place, place))
        moved[place] = moved.get(first, first)
    return np.array(drawn if shuffle else sorted(drawn), np.int64 if population <= 2**63 else object)


def _successive(source: Source, weights: NDArray[Any], count: int) -> NDArray[np.int64]:
    """Each index in proportion to its weight among those that are left.

    That is the law of the first appearances in a run of independent draws. A round makes as many draws as
    there are indices missing, so that it never finds too many, and the next leaves out those that it found.
    """
    left, rounds = np.flatnonzero(weights), []
    while count:
        drawn = np.asarray(choice(weights[left], rng=source, size=count))
        found = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
        rounds.append(left[found])
        left, count = np.delete(left, found), count - len(found)
    return np.concatenate(rounds)
