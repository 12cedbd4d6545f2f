"""Small partitions, from a table of counts."""

from functools import cache

import numpy as np

from exactsample.kernel import native
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.randomness.chooser import Chooser

TABLE_LIMIT = native.TABLE_LIMIT


@cache
def shared_table() -> native.PartitionTable:
    return native.PartitionTable()


def sample_from_table(chooser: Chooser, n: int) -> Partition:
    """Each partition of n with probability exactly 1/p(n).

    Domain: 0 <= n <= TABLE_LIMIT. Cost: O(n), after O(n^2) once. Rests on unranking being a bijection from
    [0, p(n)); see proofs/partitions.md, step 8.
    """
    return unrank_from_table(n, chooser.below(shared_table().count(n)))


def unrank_from_table(n: int, rank: int) -> Partition:
    """The partitions are numbered from 0, in lexicographic order of their descending parts."""
    sizes, counts = shared_table().unrank(n, rank)
    return from_arrays(n, np.frombuffer(sizes, np.int64), np.frombuffer(counts, np.int64))
