import numpy as np
import pytest
from support import p, partitions_of

from exactsample.kernel import count_tables

TABLE = count_tables.PartitionTable()


def unrank(n, rank):
    sizes, counts = (np.frombuffer(data, np.int64) for data in TABLE.unrank(n, rank))
    return tuple(np.repeat(sizes, counts)[::-1].tolist())


def test_every_count():
    assert [TABLE.count(n) for n in range(1025)] == [p(n) for n in range(1025)]


@pytest.mark.parametrize("n", range(26))
def test_unranking_lists_every_partition_in_order(n):
    assert [unrank(n, rank) for rank in range(p(n))] == list(partitions_of(n))


def test_ends_of_the_largest_row():
    assert unrank(1024, 0) == (1,) * 1024
    assert unrank(1024, p(1024) - 1) == (1024,)
    with pytest.raises(ValueError, match="below p"):
        TABLE.unrank(1024, p(1024))
    with pytest.raises(ValueError, match="ends at"):
        TABLE.count(1025)


def test_the_partition_with_the_most_sizes():
    wanted = (78, *range(43, 0, -1))
    low, high = 0, p(1024) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if unrank(1024, middle) < wanted else (low, middle)
    assert unrank(1024, low) == wanted
