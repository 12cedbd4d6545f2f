import pytest
from support import assert_uniform_on, partitions_of

import exactsample as xs


def hooks(rows):
    columns = [sum(row > j for row in rows) for j in range(rows[0])] if rows else []
    return [row - j + columns[j] - i - 1 for i, row in enumerate(rows) for j in range(row)]


@pytest.mark.parametrize("k", [2, 3, 4, 5, 10**30])
def test_the_law_against_hook_lengths(k):
    shapes = [(rows, hooks(rows)) for size in range(22) for rows in partitions_of(size)]
    for n in range(7):
        cores = [rows for rows, lengths in shapes if k not in lengths and sum(h < k for h in lengths) == n]
        assert_uniform_on(xs.audit(lambda rng, n=n: tuple(xs.core(n, k, rng=rng))), cores)
        assert xs.count.core(n, k) == len(cores)


@pytest.mark.parametrize("k", [3, 20, 200])
def test_larger_cores(k):
    for sample in xs.core(700, k, rng=1, size=3):
        lengths = hooks(sample.to_list())
        assert (k in lengths, sum(length < k for length in lengths), len(lengths)) == (False, 700, sample.n)


def test_the_edges():
    assert (xs.core(0, 1), xs.count.core(0, 1), xs.count.core(3, 1)) == (xs.Partition(), 1, 0)
    with pytest.raises(xs.EmptyClassError, match="k = 1"):
        xs.core(3, 1)
    with pytest.raises(ValueError, match="k must be at least 1"):
        xs.core(3, 0)
