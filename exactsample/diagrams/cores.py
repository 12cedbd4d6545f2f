"""k-cores: the partitions in which no cell has a hook of length k."""

from math import isqrt

import numpy as np

from exactsample import arguments
from exactsample.errors import EmptyClassError
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.partitions.sampler import partition
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import exact_sum


@sampler
def core(n: int, k: int, *, batch: Batch) -> Drawn[Partition]:
    """Uniform among the k-cores that have n cells with a hook shorter than k. The core itself may be larger.

    Domain: n >= 0 and k >= 1, with n = 0 if k = 1, as far as memory allows. Cost: that of
    `partition(n, max_part=k - 1)`, and then linear in its number of parts.

    Rests on the bijection of Lapointe and Morse, "Tableaux on k+1-cores, reduced words for affine
    permutations, and k-Schur expansions". See proofs/constrained-partitions.md.

    >>> core(4, 3, rng=1, size=2)
    [Partition([4, 2]), Partition([3, 1, 1])]
    """
    n, k = arguments.integer(n, "n", 0), arguments.integer(k, "k", 1)
    if k == 1 and n:
        raise EmptyClassError(f"the only 1-core is empty, so k = 1 needs n = 0, not {brief(n)}")
    # There are about (n/k) log k rows at most. Twice that is allowed for.
    rows = min(n, 2 * n * min(k, n).bit_length() // min(k, isqrt(n) + 1))
    count = 1 if batch.size is None else max(1, arguments.integer(batch.size, "size", 0))
    require_memory(rows * (24 + 16 * count), f"a core of about {brief(rows // 2)} rows", "lower n or size")
    drawn = partition(n, max_part=k - 1, **batch.keywords)
    return core_of(drawn, k) if isinstance(drawn, Partition) else [core_of(each, k) for each in drawn]


def core_of(bounded: Partition, k: int) -> Partition:
    """The k-core whose rows have as many cells with a hook shorter than k as these parts, which are below k.

    From the shortest row up, a part a slides right until fewer than k - a rows reach its first column. So it
    starts where the row that is k - a places before it ends.
    """
    rows, done = np.empty(bounded.num_parts, np.int64), 0
    for part, count in zip(bounded.sizes.tolist(), bounded.multiplicities.tolist(), strict=True):
        period = min(k - part, len(rows))
        laps, places = np.divmod(np.arange(count), period)
        places += done - period
        rows[done : done + count] = np.where(places < 0, 0, rows[np.maximum(places, 0)]) + part * (laps + 1)
        done += count
    starts = np.flatnonzero(np.diff(rows, prepend=0))
    return from_arrays(exact_sum(rows), rows[starts], np.diff(starts, append=len(rows)))
