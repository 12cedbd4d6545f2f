"""Seeded draws on the compiled path against exact facts: P(multiplicity of i >= k) = p(n - ik)/p(n)."""

from collections import Counter
from itertools import pairwise

import flint
import numpy as np
import pytest
from scipy import stats
from support import arb_precision, p

import exactsample as xs
from exactsample.partitions.self_similar import coins, levels
from exactsample.partitions.self_similar.levels import best_half_life

IMPLAUSIBLE = 1e-6  # a two-sided tail probability; there are some hundreds of checks


def expected_count(n, start, stop, k):
    """The mean number of sizes in [start, stop) that occur at least k times."""
    with arb_precision(128):
        whole = flint.arb.partitions_p(n)

        def chance(i):
            return float(flint.arb.partitions_p(n - i * k) / whole) if i * k <= n else 0.0

        if stop - start <= 400:
            return sum(map(chance, range(start, stop)))
        # The chance is so nearly geometric that it can be summed as such over each of 100 pieces.
        total, edges = 0.0, [start + (stop - start) * j // 100 for j in range(101)]
        for (a, at_a), (b, at_b) in pairwise((edge, chance(edge)) for edge in edges):
            if at_b:
                total += (at_a - at_b) / -np.expm1(np.log(at_b / at_a) / (b - a))
        return total


def assert_counts(n, samples, windows):
    """Indicators of different sizes are all but independent, so a binomial law judges each count."""
    found, drawn = Counter(), 0
    for sample in samples:
        drawn += 1
        for start, stop, k in windows:
            a, b = np.searchsorted(sample.sizes, [start, stop])
            found[start, stop, k] += int(np.count_nonzero(sample.multiplicities[a:b] >= k))
    for start, stop, k in windows:
        law = stats.binom(drawn * (stop - start), expected_count(n, start, stop, k) / (stop - start))
        count = found[start, stop, k]
        assert 2 * min(law.cdf(count), law.sf(count - 1)) > IMPLAUSIBLE, (start, stop, k, count, law.mean())


def octaves(half_life, last):
    edges = [1, *range(half_life, (last + 1) * half_life, half_life)]
    return [(start, stop, k) for start, stop in pairwise(edges) for k in (1, 2, 3, 4, 8)]


@pytest.mark.parametrize(("n", "method", "size"), [(12, "self-similar", 8000), (20, "auto", 30_000)])
@pytest.mark.slow
def test_all_partitions_of_a_small_n_are_equally_frequent(n, method, size):
    counts = Counter(xs.partition(n, rng=1, size=size, method=method))
    assert len(counts) == p(n)
    assert stats.chisquare(list(counts.values())).pvalue > 1e-4


@pytest.mark.parametrize("n", [1000, 3000, 10**6])
@pytest.mark.slow
def test_single_sizes_and_the_far_tail(n):
    half_life = best_half_life(n)
    singles = [
        (i, i + 1, k) for i in (1, 2, 3, 63, 64, 8 * half_life - 1, 8 * half_life) for k in (1, 2, half_life)
    ]
    tail = [(20 * half_life, min(n, 60 * half_life), 1)]
    assert_counts(n, xs.partition(n, rng=2, size=4000), singles + octaves(half_life, 20) + tail)


@pytest.mark.slow
def test_seams_between_rows_blocks_and_regions():
    n = 10**11
    half_life, source = best_half_life(n), xs.Source(3)
    seams = [4096, *range(coins.BLOCK_SIZE, 12 * half_life, coins.BLOCK_SIZE), 8 * half_life]
    windows = [(seam + step, seam + step + 1, k) for seam in seams for step in (-1, 0, 1) for k in (1, 2)]
    windows += [(seam + step, seam + step + 300, 1) for seam in seams for step in (-300, 0)]
    assert_counts(n, (xs.partition(n, rng=source) for _ in range(1000)), windows + octaves(half_life, 32))


@pytest.mark.slow
def test_the_seam_before_the_last_block(monkeypatch):
    monkeypatch.setattr(coins, "BLOCKED_OCTAVES", 9)
    monkeypatch.setattr(coins, "BLOCK_SIZE", 4096)
    n = 10**7
    seam = coins.CoinLayout.of(n, best_half_life(n)).last_block * 4096
    windows = [(seam + step, seam + step + width, 1) for step, width in ((-50, 50), (-1, 1), (0, 1), (0, 50))]
    assert_counts(n, xs.partition(n, rng=4, size=3000), windows + octaves(best_half_life(n), 24))


def test_the_main_job():
    n = 2**50
    sample = xs.partition(n, rng=1)
    assert int(sample.sizes @ sample.multiplicities) == n
    assert (np.diff(sample.sizes) > 0).all()
    deep = [(1, best_half_life(n) >> shift, 2**shift) for shift in range(4, 22, 2)]
    assert_counts(n, [sample], octaves(best_half_life(n), 32) + deep)


def test_each_bit_of_the_multiplicity_of_one_is_fair_but_for_the_top_ones():
    ones = np.array([sample.to_dict().get(1, 0) for sample in xs.partition(10**6, rng=5, size=2000)])
    for bit in range(5):
        assert (
            stats.binomtest(int((ones >> bit & 1).sum()), 2000, 1 / (1 + np.exp(2**bit * 0.00128))).pvalue
            > 1e-4
        )


def test_a_level_takes_about_root_two_proposals(monkeypatch):
    sizes, propose = [], levels.propose
    monkeypatch.setattr(levels, "propose", lambda *call: sizes.append(call[1].n) or propose(*call))
    xs.partition(10**6, rng=6, size=2000)
    assert abs(sizes.count(10**6) / 2000 - 1.42) < 0.07  # four standard deviations
