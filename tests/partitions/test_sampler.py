import _thread
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import product

import gmpy2
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactsample as xs
from exactsample.kernel import assembly, partition_coins, streams
from exactsample.partitions.constrained.named_methods import METHODS
from exactsample.partitions.self_similar import coins, levels, merging, proposal

RECURSIVE = ["auto", "self-similar", "self-similar-odd"]


def assert_partition_of(n, sample):
    sizes, multiplicities = sample.sizes, sample.multiplicities
    assert sample.n == n == int(sizes @ multiplicities)
    assert (np.diff(sizes, prepend=0) > 0).all()
    assert (multiplicities > 0).all()


@given(
    st.integers(0, 36).flatmap(lambda bits: st.integers(0, 2**bits)),
    st.integers(0, 2**64),
    st.sampled_from(RECURSIVE),
)
def test_every_draw_is_a_partition_of_n(n, seed, method):
    assert_partition_of(n, xs.partition(n, rng=seed, method=method))


@pytest.mark.parametrize("method", RECURSIVE)
def test_every_n_across_the_end_of_the_table(method):
    for n in (*range(70), *range(1015, 1035), *range(2040, 2060)):
        assert_partition_of(n, xs.partition(n, rng=n, method=method))


@pytest.mark.parametrize("n", [1, 7, 300, 5000, 10**6])
@pytest.mark.parametrize("make", [xs.Source, lambda seed: xs.ScriptedSource("0" * 99, then=seed)])
def test_the_twin_draws_the_same_partition(n, make, monkeypatch):
    monkeypatch.setattr(coins, "BLOCK_SIZE", partition_coins.ROW)  # several blocks at 10^6
    kernel_source, twin_source = make(n), make(n)
    expected = xs.partition(n, rng=kernel_source, method="self-similar")
    monkeypatch.setattr(
        levels, "propose", lambda chooser, layout, *_: proposal.propose_in_python(chooser, layout)
    )
    assert xs.partition(n, rng=twin_source, method="self-similar") == expected
    assert twin_source.bits(64) == kernel_source.bits(64)


@pytest.mark.parametrize("width", streams.vector_widths())
@pytest.mark.parametrize("threads", [1, 2, 5])
def test_threads_width_and_tasks_do_not_change_the_result(threads, width, monkeypatch):
    expected_source, source = xs.Source(3), xs.Source(3)
    expected = xs.partition(2**42, rng=expected_source, threads=1)
    monkeypatch.setattr(proposal, "coin_kernel", partial(proposal.coin_kernel, width=width))
    monkeypatch.setattr(assembly, "LayerSum", partial(assembly.LayerSum, width=width))
    monkeypatch.setattr(proposal, "_MIN_TASK_BLOCKS", threads)
    monkeypatch.setattr(merging, "_TASK_SIZES", 37 * threads * partition_coins.ROW)
    assert xs.partition(2**42, rng=source, threads=threads) == expected
    assert source.bits_used == expected_source.bits_used > 10**8


def test_separate_sources_in_several_threads():
    draw = partial(xs.partition, 10**12, threads=2)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda seed: draw(rng=seed), range(8))) == [draw(rng=seed) for seed in range(8)]


def test_each_sample_of_a_batch_is_drawn_from_the_next_key():
    source = xs.Source(1)
    seeds = [int.from_bytes(source.bits(256).to_bytes(32, "big"), "little") for _ in range(3)]
    assert xs.partition(5000, rng=1, size=3) == [xs.partition(5000, rng=seed) for seed in seeds]
    assert xs.partition(5000, size=0) == []
    assert xs.partition(0, size=1) == [xs.Partition()]


@pytest.mark.parametrize("bit", "01")
@pytest.mark.parametrize(
    ("n", "method"), [*product([1, 2, 10, 1000], METHODS), *product([10**4, 10**10], RECURSIVE)]
)
def test_a_source_that_starts_with_a_long_run(n, method, bit):
    assert_partition_of(n, xs.partition(n, rng=xs.ScriptedSource(bit * 10**4, then=1), method=method))


@pytest.mark.parametrize("n", [100, 10**4])
def test_a_script_that_is_one_bit_short_or_more(n):
    source = xs.ScriptedSource("", then=5)
    expected = xs.partition(n, rng=source)
    script = format(xs.Source(5).bits(source.bits_used), f"0{source.bits_used}b")
    assert xs.partition(n, rng=xs.ScriptedSource(script)) == expected
    for length in (len(script) - 1, *random.Random(1).sample(range(len(script)), 20)):
        with pytest.raises(xs.SourceExhaustedError):
            xs.partition(n, rng=xs.ScriptedSource(script[:length]))


@pytest.mark.parametrize("threads", [1, 3])
def test_an_interrupt_stops_the_work_and_its_threads(threads, monkeypatch):
    tossed, make_kernel = [], proposal.coin_kernel

    class Interrupting:
        def __init__(self, layout):
            self.kernel = make_kernel(layout)

        def toss(self, *task):
            tossed.append(task[1])
            if task[1] == 0:
                _thread.interrupt_main()
            return self.kernel.toss(*task)

    monkeypatch.setattr(proposal, "coin_kernel", Interrupting)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        xs.partition(2**54, rng=1, threads=threads)
    for straggler in set(threading.enumerate()) - before:  # one that was just starting is not waited for
        straggler.join(60)
    assert len(tossed) < len(proposal._tasks(coins.CoinLayout.of(2**54, levels.best_half_life(2**54)))) / 2
    assert set(threading.enumerate()) == before


@pytest.mark.parametrize(
    "n", [np.int16(50), np.uint64(50), gmpy2.mpz(50), sympy.Integer(50), 50.0, Fraction(100, 2)]
)
def test_whole_numbers_of_any_type(n):
    sample = xs.partition(n, rng=1)
    assert sample == xs.partition(50, rng=1)
    assert type(sample.n) is int


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"n": -1}, ValueError, "n must be at least 0"),
        ({"n": -(10**5000)}, ValueError, "n must be at least 0"),
        ({"n": 2.5}, ValueError, "n must be an integer"),
        ({"n": Fraction(5, 2)}, ValueError, "n must be an integer"),
        ({"n": float("nan")}, ValueError, "n must be finite"),
        ({"n": float("inf")}, ValueError, "n must be finite"),
        *(
            ({"n": bad}, TypeError, "n must be an integer")
            for bad in ("10", None, [3], True, 3j, np.arange(3))
        ),
        ({"n": 5, "size": -1}, ValueError, "size"),
        ({"n": 5, "size": (2, 2)}, TypeError, "size"),
        ({"n": 5, "method": "fast"}, ValueError, "method must be one of 'auto', 'table'"),
        ({"n": 5, "method": None}, TypeError, "method"),
        ({"n": 5, "threads": 0}, ValueError, "threads"),
        ({"n": 5, "size": 0, "rng": -1}, ValueError, "rng"),
        ({"n": 2**80}, xs.LimitError, r"15\.4 TB"),
        ({"n": 10**5000}, xs.LimitError, "lower n"),
        ({"n": 5, "size": 10**15}, xs.LimitError, "lower size"),
        ({"n": 2**50, "size": 10**6}, xs.LimitError, "lower size"),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words) as caught:
        xs.partition(**arguments)
    assert isinstance(caught.value, xs.ExactSampleError)
