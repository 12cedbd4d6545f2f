"""Batches of what the conformance suite does not reach: grammars, and the large routes of partitions."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import exactsample as xs

MOTZKIN = xs.Grammar.parse("S -> 'a' S 'b' S | 'c' S |", weights={"c": 2})
SAMPLERS = [
    partial(xs.partition, 5000),
    partial(xs.partition, 300, method="small-large"),
    partial(xs.partition, 90, allowed={2: 0, 3: 0, 7: 0}.keys(), min_parts=20),
    partial(xs.partition, 10**4, distinct=True),
    partial(MOTZKIN.sample, 40, trees=True),
    partial(MOTZKIN.sample, 12, method="unranking"),
]
DRAWN_HERE = [
    partial(xs.partition, 300, method="mix-and-match"),
    partial(MOTZKIN.sample, 6, distinct=True),
    partial(MOTZKIN.sample, 4, forbidden=["cccc"]),
]


def test_processes_draw_the_same_batch(processes):
    for sampler in SAMPLERS + DRAWN_HERE:
        here, there, before = xs.Source(5), xs.Source(5), processes.tasks
        assert sampler(rng=here, size=11) == sampler(rng=there, size=11, executor=processes)
        assert (here.bits_used, here.bits(64)) == (there.bits_used, there.bits(64))
        assert (processes.tasks > before) == (sampler in SAMPLERS)


def test_processes_share_the_blocks_of_one_partition(processes):
    before, whole = processes.tasks, xs.partition(2**42, rng=1)
    assert xs.partition(2**42, rng=1, executor=processes) == whole
    assert xs.partition_stream(2**42, rng=1, executor=processes).summary().largest == whole.largest
    assert processes.tasks > before + 20


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_two_batches_in_a_row_are_one_batch(sampler):
    source = xs.Source(1)
    assert sampler(rng=source, size=1) + sampler(rng=source, size=3) == sampler(rng=1, size=4)


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_samplers_with_separate_sources_run_in_threads_at_once(sampler):
    start = threading.Barrier(4)

    def draw(seed):
        start.wait()
        return sampler(rng=seed, size=4)

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(draw, range(4))) == [sampler(rng=seed, size=4) for seed in range(4)]


def test_an_executor_needs_a_source_that_can_be_replayed():
    with ThreadPoolExecutor(2) as threads, pytest.raises(ValueError, match="cannot be replayed"):
        xs.dyck_path(5, rng=xs.SystemSource(), size=2, executor=threads)


def test_only_an_executor_is_taken_for_one():
    with pytest.raises(TypeError, match="executor must be"):
        xs.partition(5, executor=4)
