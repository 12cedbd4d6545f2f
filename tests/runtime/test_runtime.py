import io
import resource
import sys
import threading
from types import SimpleNamespace

import psutil
import pytest

import exactsample as xs
from exactsample.runtime import progress
from exactsample.runtime.workers import Workers


def test_results_keep_their_order_and_threads_overlap():
    together = threading.Barrier(3, timeout=60)
    with Workers(3) as workers:
        assert workers.map(lambda k: (together.wait(), k)[1], range(30), "") == list(range(30))


def test_in_turn_uses_the_calling_thread():
    with Workers(3) as workers:
        assert set(workers.map(lambda _: threading.get_ident(), range(50), "", in_turn=True)) == {
            threading.get_ident()
        }


def test_an_error_in_another_thread_reaches_the_caller():
    together = threading.Barrier(2, timeout=60)

    def task(_):
        together.wait()
        if threading.current_thread() is not threading.main_thread():
            raise ZeroDivisionError

    with Workers(2) as workers, pytest.raises(ZeroDivisionError):
        workers.map(task, range(2), "")


@pytest.mark.parametrize("limit", ["machine", "ulimit"])
def test_each_limit_on_memory_refuses_before_any_bit_is_read(limit, monkeypatch):
    if limit == "machine":
        monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=3 * 10**8))
    else:
        monkeypatch.setattr(resource, "getrlimit", lambda _: (3 * 10**8, 3 * 10**8))
    with pytest.raises(xs.LimitError, match=r"needs about 470 MB of memory and .* is available; lower n"):
        xs.partition(2**50, rng=xs.ScriptedSource(""))


@pytest.mark.parametrize(("wanted", "terminal"), [(True, True), (True, False), (False, True)])
def test_progress_shows_only_when_asked_and_on_a_terminal(wanted, terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    assert xs.partition(10**12, rng=1, size=2, progress=wanted) == xs.partition(10**12, rng=1, size=2)
    assert ("samples" in screen.getvalue()) == bool(screen.getvalue()) == (wanted and terminal)
