"""Set partitions by blocks, and permutations by cycles."""

from itertools import permutations
from math import factorial

import flint
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from support import assert_fits, assert_uniform_on
from sympy.utilities.iterables import multiset_partitions

import exactsample as xs
from exactsample.labelled import stirling


def cycles_of(images):
    n = len(images)
    return connected_components(csr_array((np.ones(n), (np.arange(n), images)), (n, n)))[0] if n else 0


def by_cycles(n, k):
    return abs(int(flint.fmpz.stirling_s1(n, k)))


def by_blocks(n, k):
    return int(flint.fmpz.stirling_s2(n, k))


@pytest.mark.parametrize("n", range(7))
def test_the_laws_are_exact(n):
    every = {images: cycles_of(images) for images in permutations(range(n))}
    assert_uniform_on(xs.audit(lambda rng: xs.permutation(n, rng=rng)), every)
    for k in range(min(n, 1), n + 1):
        law = xs.audit(lambda rng, k=k: xs.permutation(n, cycles=k, rng=rng))
        assert_uniform_on(law, [images for images, count in every.items() if count == k])
        expected = (
            [tuple(map(tuple, blocks)) for blocks in multiset_partitions(list(range(n)), k)] if n else [()]
        )
        assert_uniform_on(
            xs.audit(lambda rng, k=k: xs.set_partition(n, blocks=k, rng=rng).to_list()), expected
        )


@pytest.mark.parametrize("n", [0, 1, 2, 7, 60, 400])
def test_the_counts(n):
    assert xs.count.permutation(n) == factorial(n)
    for k in {0, 1, 2, n // 3, max(n - 5, 0), n, n + 1}:
        assert (xs.count.set_partition(n, blocks=k), xs.count.permutation(n, cycles=k)) == (
            by_blocks(n, k),
            by_cycles(n, k),
        )
        if 0 < k < n:
            assert [stirling._near_the_top(n, k, of_cycles=each) for each in (False, True)] == [
                by_blocks(n, k),
                by_cycles(n, k),
            ]


def test_counts_at_a_huge_n():
    n = 10**30
    assert (
        xs.count.set_partition(n, blocks=n - 1) == xs.count.permutation(n, cycles=n - 1) == n * (n - 1) // 2
    )
    assert xs.count.set_partition(n, blocks=1) == 1
    for call in (
        lambda: xs.count.set_partition(n, blocks=2),
        lambda: xs.count.permutation(n, cycles=1),
        lambda: xs.count.permutation(n),
    ):
        with pytest.raises(xs.LimitError):
            call()


@pytest.mark.parametrize("k", [20, 60, 150, 280])
def test_singletons_and_fixed_points_follow_the_counts(k):
    def assert_count_fits(counts, ways):
        """With j of them, the other points have none: by inclusion and exclusion."""
        at_least = [
            ways(n - j, k - j) * factorial(n) // (factorial(j) * factorial(n - j)) for j in range(k + 1)
        ]
        exactly = flint.fmpz_poly(at_least)(flint.fmpz_poly([-1, 1]))
        below = np.cumsum([int(exactly[j]) / ways(n, k) for j in range(k + 1)])
        edges = [edge for edge in np.unique(np.searchsorted(below, [0.05, 0.3, 0.7])) if below[edge] < 0.99]
        assert_fits(
            np.bincount(np.searchsorted(edges, counts), minlength=len(edges) + 1),
            np.diff(below[edges], prepend=0, append=1),
        )

    n = 300
    assert_count_fits(
        [np.count_nonzero(each == np.arange(n)) for each in xs.permutation(n, cycles=k, rng=1, size=600)],
        by_cycles,
    )
    if k > 20:
        samples = xs.set_partition(n, blocks=k, rng=1, size=600)
        assert_count_fits([np.count_nonzero(np.bincount(each.labels) == 1) for each in samples], by_blocks)


@pytest.mark.parametrize(
    ("n", "k"), [(2000, 500), *((10**5, k) for k in (1, 2, 10, 1000, 11_000, 20_000, 10**5 - 10, 10**5))]
)
def test_large_draws_have_the_number_asked(n, k):
    blocks, images = xs.set_partition(n, blocks=k, rng=1), xs.permutation(n, cycles=k, rng=1)
    assert (blocks, blocks.n, blocks.num_blocks, blocks.labels.max() + 1) == (
        xs.SetPartition(blocks.labels),
        n,
        k,
        k,
    )
    assert (np.sort(images).tolist(), cycles_of(images)) == (list(range(n)), k)


@pytest.mark.parametrize(("n", "k"), [(3, 0), (3, 4), (0, 1)])
def test_an_impossible_number_is_named(n, k):
    with pytest.raises(xs.EmptyClassError, match="blocks must be between"):
        xs.set_partition(n, blocks=k)
    with pytest.raises(xs.EmptyClassError, match="cycles must be between"):
        xs.permutation(n, cycles=k)
