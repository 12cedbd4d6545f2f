import pickle
import random
import tracemalloc
from collections import Counter
from itertools import chain, islice

import numpy as np
import pytest

import exactsample as xs
from exactsample.kernel import partition_coins
from exactsample.kernel import streams as kernel_streams
from exactsample.partitions.self_similar import coins
from exactsample.partitions.self_similar.keyed_partition import Recipe
from exactsample.partitions.self_similar.keyed_proposal import Cuts, Keyed
from exactsample.partitions.self_similar.levels import best_half_life
from exactsample.partitions.stream import PartitionStream
from exactsample.randomness.chooser import BitChooser
from exactsample.runtime.workers import Workers


def rows(pieces):
    return [row for sizes, counts in pieces for row in zip(sizes.tolist(), counts.tolist(), strict=True)]


@pytest.mark.parametrize("n", [0, 1, 1024, 1025, 10**6, 3 * 10**8, 10**10, 2**42])
@pytest.mark.parametrize(("seed", "threads"), [(1, 1), (2, 3)])
def test_a_stream_is_the_partition_of_its_seed(n, seed, threads):
    first, second = xs.Source(seed), xs.Source(seed)
    whole, stream = xs.partition(n, rng=first), xs.partition_stream(n, rng=second, threads=threads)
    pieces = list(stream)
    assert all(len(sizes) and sizes.dtype == counts.dtype == np.int64 for sizes, counts in pieces)
    assert np.array_equal(np.hstack([np.empty((2, 0)), *pieces]), [whole.sizes, whole.multiplicities])
    assert stream.summary() == (n, whole.num_parts, len(whole.sizes), whole.largest)
    assert (stream.to_partition(), second.bits_used) == (whole, first.bits_used)


@pytest.mark.parametrize("seed", range(12))
def test_many_small_blocks_and_any_range(seed, monkeypatch):
    monkeypatch.setattr(coins, "BLOCK_SIZE", partition_coins.ROW)
    pick = random.Random(seed)
    n = pick.randrange(10 ** pick.randint(5, 10))
    whole, stream = xs.partition(n, rng=seed), xs.partition_stream(n, rng=seed)
    assert stream.to_partition() == whole
    ends = [
        0,
        1,
        partition_coins.ROW - 1,
        partition_coins.ROW,
        5 * partition_coins.ROW,
        whole.largest,
        whole.largest + 1,
        n,
        2**100,
    ]
    for _ in range(10):
        start, stop = (pick.choice([*ends, pick.randrange(whole.largest)]) for _ in range(2))
        wanted = (whole.sizes >= start) & (whole.sizes < stop)
        assert np.array_equal(
            stream.between(start, stop), [whole.sizes[wanted], whole.multiplicities[wanted]]
        )


def test_a_batch_of_streams_is_the_batch_of_partitions():
    streams = xs.partition_stream(10**9, rng=np.random.default_rng(1), size=3)
    assert [each.to_partition() for each in streams] == xs.partition(
        10**9, rng=np.random.default_rng(1), size=3
    )


@pytest.mark.parametrize("n", [2**63, 2**70, 2**100])
def test_beyond_int64_the_kernel_tosses_as_the_twin_does(n):
    layout = coins.CoinLayout.of(n, best_half_life(n))._replace(block_size=partition_coins.ROW)
    keyed = Keyed(layout._replace(last_block=32 * layout.half_life // partition_coins.ROW), bytes(range(32)))
    seam = layout.dense_stop // partition_coins.ROW
    for block in (0, seam // 3, seam, seam + 1, keyed.layout.last_block - 1):
        total, heads, bits = keyed.toss(range(block, block + 1))
        twin = BitChooser(kernel_streams.BitStream.keyed(keyed.key, block), may_key=False)
        expected = list(coins.toss_block(twin, keyed.layout, block))
        found = total, heads.listed(block * partition_coins.ROW).tolist(), bits
        assert found == (sum(expected), expected, twin.stream.bits_read)


def test_sums_pass_2_to_the_64_and_the_last_block_reaches_n():
    keyed = Keyed(coins.CoinLayout.of(2**84, best_half_life(2**84)), bytes(32))
    middle = keyed.layout.busy_blocks // 6
    blocks = range(middle, middle + 130)
    heads = keyed.toss(blocks)[1].listed(middle * 2**18).astype(np.uint64)
    assert (
        sum(keyed.sums_in(blocks)[0]) == (int((heads >> 32).sum()) << 32) + int((heads % 2**32).sum()) > 2**64
    )
    last, _ = keyed.last_heads()  # about h/(2^32 ln 2) = 799 of them
    assert 650 < len(last) < 950
    assert sum(keyed.sums_in(range(keyed.layout.last_block, keyed.layout.last_block + 1))[0]) == sum(last)


@pytest.mark.parametrize(
    ("depth", "listed"),
    [(2, {5: 2**63 - 1, 9: 2**80}), (2, {2**63: 1, 2**90: 3}), (62, {3: 2**62}), (70, {}), (3, {4: 1})],
)
def test_numbers_that_pass_int64_are_python_ints(depth, listed):
    layout = coins.CoinLayout(2**62, 300, 2400, partition_coins.ROW, 2)
    levels = tuple(Keyed(layout, bytes([level]) * 32) for level in range(depth))
    expected = Counter(listed)
    for level, keyed in enumerate(levels):
        expected.update(dict.fromkeys(keyed.toss(range(2))[1].listed(0).tolist(), 2**level))
    whole = xs.Partition(expected)
    stream = PartitionStream(Recipe(whole.n, levels, xs.Partition(listed)), Workers())
    assert rows(stream) == rows([stream.between(0, 2**99)]) == sorted(expected.items())
    assert stream.summary() == (whole.n, whole.num_parts, len(expected), whole.largest)


@pytest.mark.parametrize(
    ("blocks", "busy", "step"), [(range(100), 30, 4), (range(50, 99), 30, 1), (range(0), 0, 9)]
)
def test_cuts_cover_their_blocks(blocks, busy, step):
    cuts = Cuts(blocks, busy, step)
    assert list(chain(*cuts)) == list(blocks)
    assert len(cuts) == len(list(cuts))


def test_memory_does_not_grow_with_n():
    tracemalloc.start()
    try:
        stream = xs.partition_stream(2**54, rng=1, threads=2)
        assert sum(len(sizes) for sizes, _ in islice(stream, 40)) < stream.summary().num_sizes
        assert tracemalloc.get_traced_memory()[1] < 16 * stream.summary().num_sizes // 10
    finally:
        tracemalloc.stop()


def test_streams_are_values():
    stream = xs.partition_stream(2**40, rng=1)
    assert {stream, pickle.loads(pickle.dumps(stream)), xs.partition_stream(2**40, rng=1, threads=1)} == {
        stream
    }
    assert stream != xs.partition_stream(2**40, rng=2)
    assert repr(stream) == f"<PartitionStream n={2**40}>"


@pytest.mark.parametrize(
    "source", [xs.SystemSource(), xs.ScriptedSource("01", then=1), random.SystemRandom()]
)
@pytest.mark.parametrize("n", [5, 2**50])
def test_a_source_that_cannot_be_replayed_is_refused(n, source):
    with pytest.raises(ValueError, match="cannot be replayed"):
        xs.partition_stream(n, rng=source)


@pytest.mark.parametrize(
    ("n", "force", "words"),
    [
        (2**110, False, r"about 5 years.*force=True"),
        (2**90, False, "40 hours"),
        (2**113, True, r"at most 2\^112"),
    ],
)
def test_a_long_job_is_refused_with_its_estimate(n, force, words):
    with pytest.raises(xs.LimitError, match=words):
        xs.partition_stream(n, threads=1, force=force)


def test_force_lifts_the_limit_on_time(monkeypatch):
    monkeypatch.setattr("exactsample.runtime.effort.MAX_COST", 10)
    with pytest.raises(xs.LimitError):
        xs.partition_stream(10**9, threads=1)
    assert xs.partition_stream(10**9, threads=1, force=True).n == 10**9
