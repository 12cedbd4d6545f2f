import os
import pickle
import random
import signal
import sys
import threading
import time
import traceback
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest

import exactsample as xs
from exactsample.kernel import bulk_draws
from exactsample.randomness.sources import chooser_of
from exactsample.runtime.extras import import_extra
from exactsample.runtime.workers import Workers

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

REPLAYABLE = {
    "seed": lambda: xs.Source(1),
    "SeedSequence": lambda: xs.Source(np.random.SeedSequence(1)),
    "Source": lambda: xs.Source(xs.Source(1)),
    "script": lambda: xs.ScriptedSource("011", then=1),
    "Generator": lambda: xs.Source(np.random.default_rng(1)),
    "BitGenerator": lambda: xs.Source(np.random.MT19937(1)),
    "RandomState": lambda: xs.Source(np.random.RandomState(1)),
    "Random": lambda: xs.Source(random.Random(1)),
}
SYSTEM = {"SystemSource": xs.SystemSource, "SystemRandom": lambda: xs.Source(random.SystemRandom())}


class Fork:
    """A child that gives one answer, or dies of an alarm if it hangs."""

    def __init__(self):
        self._reading, self._writing = os.pipe()
        self._child = os.fork()
        if not self._child:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(10)

    def answer(self, question):
        if not self._child:
            try:
                os.write(self._writing, pickle.dumps(question()))
            except BaseException:
                traceback.print_exc()
            finally:
                os._exit(0)
        os.close(self._writing)
        with open(self._reading, "rb") as pipe:
            data = pipe.read()
        assert os.waitpid(self._child, 0)[1] == 0, "the child hung or crashed"
        return pickle.loads(data)


@contextmanager
def paused_in(job):
    """Runs `job(pause)` on another thread, which stays inside `pause()` meanwhile."""
    has_paused, may_go = threading.Event(), threading.Event()
    thread = threading.Thread(target=job, args=[lambda *_: (has_paused.set(), may_go.wait(60))[1]])
    thread.start()
    try:
        assert has_paused.wait(60)
        yield
    finally:
        may_go.set()
        thread.join()


def toss_calling(source, callback):
    """One coin that the kernel leaves to a callback, while it holds the stream."""
    bulk_draws.fill_coins(chooser_of(source).stream, np.empty(1, np.uint8), 0, 2**64 - 1, 32, callback)


def place_and_bits(source):
    return source.bits_used, source.bits(9000)


def assert_true_stream(make, readings):
    twin = make()
    for place, bits in sorted(readings):
        if place < twin.bits_used:
            twin = make()
        twin.bits(place - twin.bits_used)
        assert twin.bits(9000) == bits


@pytest.mark.parametrize("make", REPLAYABLE.values(), ids=REPLAYABLE)
def test_a_child_goes_on_from_the_same_place(make):
    source = make()
    source.bits(5)
    assert Fork().answer(lambda: place_and_bits(source)) == place_and_bits(source)


@pytest.mark.parametrize("make", REPLAYABLE.values(), ids=REPLAYABLE)
def test_a_child_reads_the_true_stream_that_another_thread_held(make):
    source = make()
    with paused_in(lambda pause: toss_calling(source, pause)):
        used = source.bits_used
        place, bits = Fork().answer(lambda: place_and_bits(source))
    assert place >= used == source.bits_used == 32
    assert_true_stream(make, [(place, bits), place_and_bits(source)])


@pytest.mark.parametrize("make", REPLAYABLE.values(), ids=REPLAYABLE)
@pytest.mark.slow
def test_a_fork_may_come_at_any_moment_of_a_draw(make):
    source, is_over = make(), threading.Event()

    def draw():
        while not is_over.is_set() and source.bits_used < 2**27:
            xs.integers(0, 2**55, rng=source, size=2**16)

    thread = threading.Thread(target=draw)
    thread.start()
    try:
        readings = [Fork().answer(lambda: place_and_bits(source)) for _ in range(3)]
    finally:
        is_over.set()
        thread.join()
    assert_true_stream(make, readings)


@pytest.mark.parametrize("make", SYSTEM.values(), ids=SYSTEM)
def test_system_bits_that_another_thread_held_are_not_repeated(make):
    source = make()
    source.bits(100)
    with paused_in(lambda pause: toss_calling(source, pause)):
        readings = [Fork().answer(lambda: source.bits(64)) for _ in range(2)]
    assert len({*readings, source.bits(64)}) == 3


@pytest.mark.parametrize("kind", ["seed", "Generator", "SystemSource"])
def test_the_drawing_thread_may_fork_from_a_callback(kind):
    source, made = (REPLAYABLE | SYSTEM)[kind](), []
    toss_calling(source, lambda _: not made.append(Fork()))

    def from_another_thread():
        thread = threading.Thread(target=lambda: made.append(source.bits(64)))
        thread.start()
        thread.join()
        return made[-1]

    assert (made[0].answer(from_another_thread) == source.bits(64)) == (kind in REPLAYABLE)


def test_system_bits_on_their_way_to_the_stream_are_not_repeated():
    made = []

    class Forking(random.SystemRandom):
        def randbytes(self, count):
            data = super().randbytes(count)
            if not made:
                made.append(Fork())
            return data

    bits = xs.Source(Forking()).bits(64)
    assert made[0].answer(lambda: bits) != bits


def test_a_fork_waits_for_a_generator_to_let_go_of_its_own_lock():
    is_inside = threading.Event()

    class Slow(random.Random):
        lock = threading.Lock()

        def randbytes(self, count):
            with self.lock:
                is_inside.set()
                time.sleep(0.02)
                return super().randbytes(count)

    source = xs.Source(Slow(1))
    thread = threading.Thread(target=source.bits, args=[1])
    thread.start()
    assert is_inside.wait(60)
    reading = Fork().answer(lambda: place_and_bits(source))
    thread.join()
    assert_true_stream(REPLAYABLE["Random"], [reading])


def test_a_fork_does_not_wait_for_ever_for_a_generator():
    pauses = []

    class Stuck(random.Random):
        def randbytes(self, count):
            data = super().randbytes(count)
            if pauses:
                pauses.pop()()
            return data

    source = xs.Source(Stuck(1))
    source.bits(60)
    with paused_in(lambda pause: (pauses.append(pause), source.bits(8))):
        bits = Fork().answer(lambda: source.bits(64))
    assert f"{bits:064b}" in f"{REPLAYABLE['Random']().bits(2000):02000b}"[60:]


def test_a_child_can_count_the_bits_of_a_batch():
    source = xs.Source(1)

    def count_slowly(pause):
        chooser_of(source).count_keyed_bits(type("Slow", (), {"__radd__": pause})())

    with paused_in(count_slowly):
        paths = Fork().answer(lambda: xs.dyck_path(5, rng=source, size=2))
    assert paths == xs.dyck_path(5, rng=1, size=2)


def test_a_child_can_compute_a_property_that_another_thread_was_computing(monkeypatch):
    pauses = []
    cached = next(
        member
        for member in vars(xs.distributions.staircases.weights.Weights).values()
        if hasattr(member, "attrname")
    )
    monkeypatch.setattr(cached, "func", lambda _: pauses.pop()() if pauses else "computed")

    class Holder:
        value = property(cached.__get__)

    with paused_in(lambda pause: (pauses.append(pause), Holder().value)):
        assert Fork().answer(lambda: Holder().value) == "computed"


def test_a_fork_waits_for_a_module_that_another_thread_needs(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time; time.sleep(0.05); is_whole = True")
    monkeypatch.syspath_prepend(tmp_path)
    load = partial(import_extra, "slow_to_import", "", "")
    thread = threading.Thread(target=load)
    thread.start()
    while thread.is_alive() and "slow_to_import" not in sys.modules:
        time.sleep(0.001)
    assert Fork().answer(lambda: load().is_whole)
    thread.join()
    del sys.modules["slow_to_import"]


def test_a_child_finishes_the_tasks_of_threads_that_it_lost():
    parent, may_go = os.getpid(), threading.Event()

    def task(number):
        if number and os.getpid() == parent:
            may_go.wait(60)
        return number

    with Workers(2) as workers:
        results = workers.in_order(task, range(20), "")
        assert next(results) == 0
        try:
            in_child = Fork().answer(lambda: (list(results), workers.map(task, range(5), "")))
        finally:
            may_go.set()
        assert in_child == (list(results), list(range(5))) == (list(range(1, 20)), list(range(5)))


def test_streams_may_be_dropped_in_any_order():
    streams = [xs.SystemSource() for _ in range(60)]
    random.Random(1).shuffle(streams)
    del streams[:40]
    for source in streams:
        source.bits(1)
    in_child = Fork().answer(lambda: {source.bits(64) for source in streams})
    assert len(in_child | {source.bits(64) for source in streams}) == 40
