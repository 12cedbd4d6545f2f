"""Uniform set partitions."""

import numpy as np

from exactsample import arguments
from exactsample.labelled.block_sizes import TABLE_LIMIT, block_sizes, sizes_from_table
from exactsample.labelled.growth import growth_string, joiners_sampler
from exactsample.labelled.permutations import read_groups
from exactsample.labelled.set_partition import SetPartition, from_growth_string, from_labels
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser, spans
from exactsample.randomness.shuffles import shuffled_range
from exactsample.runtime.memory import require_memory
from exactsample.text import brief


@sampler
def set_partition(n: int, *, blocks: int | None = None, batch: Batch) -> Drawn[SetPartition]:
    """Uniform among the partitions of the set 0..n-1, or those with so many blocks.

    Domain: n >= 0, and 1 <= blocks <= n or both 0, as far as memory allows. Cost: linear, and about 18 bytes
    a point. With k `blocks` add O(k) time and memory, or at most k^(5/4) time when n/k is near log(k)/2.

    Rests on the deterministic second half of Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new
    exact simulation method, with integer partitions as an example", for the sizes of the blocks. The points
    are then dealt out at random. proofs/divide-and-conquer.md has the argument for this code, and
    proofs/conditioned-sums.md that for `blocks`.

    >>> set_partition(8, rng=1).to_list()
    [[0, 2, 4], [1, 3, 6, 7], [5]]
    """
    n = arguments.integer(n, "n", 0)
    count = 0 if blocks is None else read_groups(n, blocks, "blocks")
    require_memory(18 * n + 80 * count, f"a partition of {brief(n)} points", "lower n")
    draw_joiners = joiners_sampler(n, count) if count else None

    def draw(chooser: Chooser) -> SetPartition:
        if draw_joiners:
            return from_growth_string(growth_string(chooser, draw_joiners(chooser)), count)
        counts = sizes_from_table(chooser, n) if n <= TABLE_LIMIT else block_sizes(n).draw(chooser)
        sizes = np.repeat(np.array(list(counts), np.int64), list(counts.values()))
        seats = np.repeat(np.arange(len(sizes), dtype=np.min_scalar_type(len(sizes))), sizes)
        labels = shuffled_range(chooser, n, batch.workers.bar)
        for span in spans(n):
            labels[span] = seats[labels[span]]
        return from_labels(labels, len(sizes))

    return batch.run(draw, "set partitions", 8 * n + 200)
