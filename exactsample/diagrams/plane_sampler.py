"""Uniform plane partitions, and their number."""

from functools import lru_cache, partial
from math import isqrt

import numpy as np

from exactsample import arguments
from exactsample.arithmetic.divisors import divisor_sums
from exactsample.auditing.observation import note_route
from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.kernel import assembly
from exactsample.methods import pdc
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.constrained.multiplicities import Boltzmann
from exactsample.partitions.constrained.saddle_point import Model, Rate
from exactsample.partitions.partition import Int64Array
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.effort import require_time
from exactsample.runtime.memory import require_memory
from exactsample.text import brief


class Quadrant:
    """The cells (i, j) other than (0, 0), diagonal by diagonal. The size of one is i + j + 1."""

    first, step, listed = 2, 0, ()

    def __getitem__(self, index: int) -> int:
        return (isqrt(8 * index + 9) + 1) // 2

    def up_to(self, limit: int) -> int:
        return max(0, limit * (limit + 1) // 2 - 1)


@sampler
def plane_partition(n: int, *, batch: Batch) -> Drawn[PlanePartition]:
    """Uniform among the plane partitions of n.

    Domain: 0 <= n <= 3 * 10^9. Cost: about 5 n^(1/3) proposals of O(n^(2/3)) coins each.

    Rests on the deterministic second half of Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new
    exact simulation method, with integer partitions as an example", and on Pak, "Hook length formula and
    geometric combinatorics". proofs/divide-and-conquer.md has the argument for this code.

    >>> plane_partition(12, rng=1)
    PlanePartition([[3, 1, 1, 1, 1], [1, 1, 1, 1, 1]])
    """
    n = arguments.integer(n, "n", 0)
    proposal, rate, cost = _proposal(n)
    require_time(cost, f"a plane partition of {brief(n)}", "lower n to 3 * 10^9")
    # Cells are seldom found beyond the size at which x^size is 1/n.
    side = min(n, rate.half_life * n.bit_length() // rate.stretch) + 2
    require_memory(8 * side * side, f"a plane partition of {brief(n)}", "lower n")
    return batch.run(partial(_draw, n, proposal, rate), "plane partitions", side * side // 2 + 300)


@lru_cache(maxsize=4)
def _proposal(n: int) -> tuple[Boltzmann, Rate, int]:
    if n.bit_length() > 64:  # too large even to plan for
        require_time(n * n, f"a plane partition of {brief(n)}", "lower n to 3 * 10^9")
    model = Model(n, Sizes.between(1, n), False, repeated=True)
    proposal = Boltzmann(Quadrant(), False, n, model.rate)
    return proposal, model.rate, 3 * model.spread() // model.spread(1) * proposal.cost


def _draw(n: int, proposal: Boltzmann, rate: Rate, chooser: Chooser) -> PlanePartition:
    note_route("rejection in which one cell takes what is left, and then Pak's bijection")
    propose = partial(proposal.toss, chooser)
    heads = pdc.first_half(chooser, propose, lambda heads: rate.power(n - heads.total))
    indices, multiplicities = heads.multiplicities()
    diagonals = np.array([Quadrant()[index] for index in indices.tolist()], np.int64)
    rows = indices + 1 - diagonals * (diagonals - 1) // 2
    columns = diagonals - 1 - rows
    box = np.zeros((rows.max(initial=0) + 2, columns.max(initial=0) + 2), np.int64)
    box[rows, columns], box[0, 0] = multiplicities, n - heads.total
    return by_paks_bijection(box)


def by_paks_bijection(box: Int64Array) -> PlanePartition:
    """The plane partition of sum((i + j + 1) box[i, j]). It overwrites the box, whose far edges are 0."""
    assembly.toggle_to_plane_partition(box)
    return PlanePartition(box)


def count_plane_partitions(n: int) -> int:
    """The plane partitions of n. Cost: n^2/2 products.

    >>> [count.plane_partition(n) for n in range(8)]
    [1, 1, 3, 6, 13, 24, 48, 86]
    """
    n = arguments.integer(n, "n", 0)
    require_time(n * n * (40 + isqrt(n) // 3), "this count", "lower n")
    # By MacMahon's product, whose logarithmic derivative gives n PL(n) = sum sigma_2(k) PL(n - k).
    counts, weights = np.ones(n + 1, object), divisor_sums(n, 2)
    for m in range(1, n + 1):
        counts[m] = weights[1 : m + 1].dot(counts[m - 1 :: -1]) // m
    return int(counts[n])
