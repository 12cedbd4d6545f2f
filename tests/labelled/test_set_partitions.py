import pickle
from collections import Counter
from fractions import Fraction
from math import comb, factorial, prod

import flint
import numpy as np
import pytest
from support import assert_fits, assert_law, assert_uniform_on, is_near, partitions_of
from sympy.utilities.iterables import multiset_partitions

import exactsample as xs
from exactsample.labelled.block_sizes import BlockSizes, block_sizes
from exactsample.randomness.sources import chooser_of


def bell(n):
    return int(flint.fmpz.bell_number(n))


@pytest.mark.parametrize("n", range(7))
def test_the_law_is_exact(n):
    expected = [tuple(map(tuple, blocks)) for blocks in multiset_partitions(list(range(n)))] if n else [()]
    assert_uniform_on(xs.audit(lambda rng: xs.set_partition(n, rng=rng).to_list()), expected)


@pytest.mark.parametrize(("n", "x"), [(6, Fraction(1, 2)), (7, Fraction(5, 4)), (7, Fraction(5, 2))])
@pytest.mark.slow
def test_the_block_sizes_whatever_the_tuning(n, x):
    def share(sizes):
        orders = prod(map(factorial, sizes)) * prod(map(factorial, Counter(sizes).values()))
        return Fraction(factorial(n), orders * bell(n))

    sampler = BlockSizes(n, x)
    law = xs.audit(lambda rng: sorted(sampler.draw(chooser_of(rng)).elements(), reverse=True))
    assert_law(law, share, partitions_of(n))


@pytest.mark.parametrize("n", [0, 1, 2, 20, 116, 1000])
def test_the_count(n):
    assert xs.count.set_partition(n) == bell(n)


def test_the_law_is_exact_without_the_table(monkeypatch):
    monkeypatch.setattr("exactsample.labelled.set_sampler.TABLE_LIMIT", 0)
    test_the_law_is_exact(5)


@pytest.mark.parametrize("table_limit", [0, 128])
@pytest.mark.slow
def test_the_number_of_blocks_and_the_block_of_a_point(table_limit, monkeypatch):
    monkeypatch.setattr("exactsample.labelled.set_sampler.TABLE_LIMIT", table_limit)
    n, edges = 116, [30, 32, 34, 36]
    samples = xs.set_partition(n, rng=1, size=1500)
    below = [sum(int(flint.fmpz.stirling_s2(n, k)) for k in range(edge + 1)) / bell(n) for edge in edges]
    assert_fits(
        np.bincount(np.searchsorted(edges, [each.num_blocks for each in samples])), np.diff([0, *below, 1])
    )
    sizes = [min(9, np.count_nonzero(each.labels == each.labels[-1])) for each in samples]
    shares = [comb(n - 1, others) * bell(n - 1 - others) / bell(n) for others in range(8)]
    assert_fits(np.bincount(sizes)[1:], [*shares, 1 - sum(shares)])


def test_a_large_one():
    n = 3 * 10**6
    sample, x = xs.set_partition(n, rng=1), float(block_sizes(n)._x)
    highest = np.maximum.accumulate(sample.labels)
    assert (sample.n, highest[0], np.diff(highest).max(), highest[-1] + 1) == (n, 0, 1, sample.num_blocks)
    assert is_near(sample.num_blocks, n / x, n**0.5 / x)
    assert len(repr(sample)) < 60
    assert pickle.loads(pickle.dumps(sample)) == sample


def test_the_type():
    blocks = xs.SetPartition(np.array([9, 9, 2**40, 9], np.uint64))
    assert (blocks, hash(blocks)) == (xs.SetPartition([0, 0, 1, 0]), hash(xs.SetPartition([5, 5, 1, 5])))
    assert (xs.SetPartition().to_list(), xs.SetPartition().num_blocks) == ([], 0)
    with pytest.raises(ValueError, match="WRITEABLE"):
        blocks.labels.setflags(write=True)
    with pytest.raises(ValueError, match="labels must lie between 0"):
        xs.SetPartition([-1])
