"""Uniform partitions by self-similar divide-and-conquer on the odd sizes."""

from functools import partial

from exactsample.arithmetic.reals import Threshold, as_bracket
from exactsample.methods import pdc
from exactsample.partitions.partition import Partition, from_arrays, union
from exactsample.partitions.self_similar.coins import CoinLayout, head_probability
from exactsample.partitions.self_similar.distinct_and_odd import split_into_odd
from exactsample.partitions.self_similar.levels import acceptance, best_half_life
from exactsample.partitions.self_similar.merging import Layer, add_layers
from exactsample.partitions.self_similar.proposal import propose
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.workers import Workers


def sample_self_similar_odd(chooser: Chooser, n: int, workers: Workers) -> Partition:
    """Each partition of n with probability exactly 1/p(n).

    Domain: 0 <= n < 2^63. Cost: O(sqrt(n) log n). Each level takes about sqrt(8) proposals and leaves n/4.

    Rests on Algorithm 6 of Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact simulation
    method, with integer partitions as an example". The odd parts are proposed, and the even ones are twice
    a partition of half the rest. proofs/divide-and-conquer.md has the argument for this code.
    """
    levels: list[Partition] = []
    while n:
        half_life, label = best_half_life(n), f"level {len(levels)}"
        proposal = partial(_propose, chooser, CoinLayout.of(n, half_life), workers, label)
        total, heads = pdc.first_half(chooser, proposal, partial(_accept, n, half_life))
        odd = split_into_odd(total, add_layers(total, [heads], workers).sizes)
        levels.append(from_arrays(total << len(levels), odd.sizes << len(levels), odd.multiplicities))
        n = (n - total) // 2
    return union(*levels)


def _propose(chooser: Chooser, layout: CoinLayout, workers: Workers, label: str) -> tuple[int, Layer]:
    """Distinct parts, which are the binary digits of the multiplicities of the odd sizes."""
    total, heads = propose(chooser, layout, workers, label)
    if chooser.coin(as_bracket(partial(head_probability, layout.half_life, 1, 0))):
        return total + 1, heads.with_size_one()
    return total, heads


def _accept(n: int, half_life: int, proposal: tuple[int, Layer]) -> Threshold:
    rest = n - proposal[0]
    return pdc.NEVER if rest < 0 or rest % 2 else as_bracket(partial(acceptance, rest, half_life))
