import copy
import hashlib
import os
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gmpy2
import numpy as np
import pytest

import exactsample as xs
from exactsample.kernel import chacha

GENERATORS = {
    "Source": xs.Source,
    "Generator": np.random.default_rng,
    "BitGenerator": np.random.Philox,
    "MT19937": np.random.MT19937,
    "RandomState": np.random.RandomState,
    "Random": random.Random,
}


@pytest.mark.parametrize("seed", [0, 1, 2**64, 2**256 - 1])
def test_a_seed_is_the_chacha_key(seed):
    assert xs.Source(seed).bits(8192) == int.from_bytes(chacha.batch(seed.to_bytes(32, "little"), 0, 0))


def test_the_raw_stream_is_frozen():
    assert xs.Source(0).bits(32) == 0x3E00EF2F
    key = hashlib.sha256(bytes(32) + b"\1").digest()
    assert xs.Source(2**256).bits(8192) == int.from_bytes(chacha.batch(key, 0, 0))


def test_seeds_of_other_integer_types():
    assert {xs.Source(kind(7)).bits(64) for kind in (int, np.int64, np.uint8, gmpy2.mpz)} == {
        xs.Source(7).bits(64)
    }


@pytest.mark.parametrize("kind", GENERATORS)
def test_a_generator_repeats_from_its_seed_and_continues_when_passed_again(kind):
    def two_draws():
        generator = GENERATORS[kind](5)
        return [xs.partition(10**5, rng=generator) for _ in range(2)]

    first, second = two_draws()
    assert first != second
    assert two_draws() == [first, second]


@pytest.mark.parametrize("kind", GENERATORS)
def test_every_bit_position_of_an_adapter_is_used(kind):
    words = xs.integers(0, 2**32, rng=GENERATORS[kind](1), size=4000)
    shares = [(words >> bit & 1).mean() for bit in range(32)]
    assert 0.46 < min(shares) < max(shares) < 0.54


def test_a_seed_sequence_acts_as_a_seed():
    sequence = np.random.SeedSequence(5)
    assert xs.partition(10**4, rng=sequence) == xs.partition(10**4, rng=sequence)
    assert len({xs.partition(10**4, rng=child) for child in sequence.spawn(3)}) == 3


def test_none_is_fresh():
    assert xs.integers(0, 2**200) != xs.integers(0, 2**200)


def test_system_source_takes_every_bit_from_the_system(monkeypatch):
    supply = xs.Source(1)
    monkeypatch.setattr(os, "urandom", lambda count: supply.bits(8 * count).to_bytes(count))
    source = xs.SystemSource()
    assert xs.partition(10**11, rng=source, threads=2) == xs.partition(
        10**11, rng=xs.ScriptedSource("", then=1)
    )
    assert 10**7 < source.bits_used <= supply.bits_used < source.bits_used + 8300


def test_system_random_is_never_used_as_a_key():
    class Counting(random.SystemRandom):
        fetched = 0

        def randbytes(self, count):
            self.fetched += count
            return super().randbytes(count)

    generator = Counting()
    xs.partition(10**9, rng=generator)
    assert generator.fetched > 100_000


@pytest.mark.parametrize("source", ["xs.SystemSource()", "xs.Source(random.SystemRandom())"])
def test_a_forked_child_does_not_repeat_system_bits(source):
    program = (
        f"import os, random, exactsample as xs; source = {source}; source.bits(1); child = os.fork()\n"
        "if child: os.wait()\n"
        "print(source.bits(55))"
    )
    lines = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout.split()
    assert len(set(lines)) == 2


def test_a_script_is_read_to_its_last_bit_and_no_further():
    source = xs.ScriptedSource("0110_1 01")
    assert (source.bits_used, source.bits(3), source.bits(4), source.bits_used) == (0, 0b011, 0b0101, 7)
    with pytest.raises(xs.SourceExhaustedError, match="ran out"):
        source.bits(1)


def test_a_script_goes_on_with_a_seed():
    assert xs.ScriptedSource("101", then=4).bits(20_003) == 0b101 << 20_000 | xs.Source(4).bits(20_000)


@pytest.mark.parametrize("make", [lambda: xs.Source(3), xs.Source, lambda: xs.ScriptedSource("011", then=3)])
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_goes_on_from_the_same_place(make, duplicate):
    source = make()
    xs.partition(10**5, rng=source)
    twin = duplicate(source)
    assert (twin.bits(9000), twin.bits_used) == (source.bits(9000), source.bits_used)


def test_copies_of_other_sources():
    source = xs.SystemSource()
    assert pickle.loads(pickle.dumps(source)).bits(128) != source.bits(128)
    with pytest.raises(TypeError, match="copy the generator"):
        pickle.dumps(xs.Source(random.Random(1)))


def test_threads_that_share_a_source_get_each_bit_once():
    source = xs.Source(1)
    with ThreadPoolExecutor(4) as pool:
        drawn = np.concatenate(
            list(pool.map(lambda _: xs.integers(0, 2**50, rng=source, size=20_000), range(16)))
        )
    assert np.array_equal(np.sort(drawn), np.sort(xs.integers(0, 2**50, rng=1, size=320_000)))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: xs.Source(-1), ValueError, "seed"),
        (lambda: xs.Source(True), TypeError, "seed"),
        (lambda: xs.bernoulli(0.5, rng=1.5), TypeError, "rng"),
        (lambda: xs.bernoulli(0.5, rng="1"), TypeError, "rng"),
        (lambda: xs.bernoulli(0.5, rng=random), TypeError, "rng"),
        (lambda: xs.ScriptedSource("012"), ValueError, "'2'"),
        (lambda: xs.ScriptedSource(101), TypeError, "bits"),
        (lambda: xs.ScriptedSource("1", then=-1), ValueError, "then"),
        (lambda: xs.Source(1).bits(-1), ValueError, "count"),
        (lambda: xs.Source(1).bits(10**18), xs.LimitError, "memory"),
        (lambda: xs.Source(1).until(3), TypeError, "trial"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words) as caught:
        call()
    assert isinstance(caught.value, xs.ExactSampleError)
