import tracemalloc
from fractions import Fraction
from itertools import product

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_fits, assert_uniform_on, is_near, paths_of

import exactsample as xs
from exactsample.methods.selection import METHODS
from exactsample.paths import cycle_lemma

SAMPLERS = [xs.motzkin_path, xs.dyck_path, xs.schroeder_path, xs.fibonacci_word]


def words_of(n):
    words = ("".join(letters) for length in range(n + 1) for letters in product("ab", repeat=length))
    return [word for word in words if len(word) + word.count("b") == n]


def assert_draws(sampler, counter, outcomes, n, method, **keywords):
    assert_uniform_on(xs.audit(lambda rng: str(sampler(n, **keywords, rng=rng, method=method))), outcomes)
    assert counter(n, **keywords) == len(outcomes)


@pytest.mark.parametrize("method", METHODS)
class TestExactLaw:
    @pytest.mark.parametrize("n", range(7))
    def test_motzkin(self, n, method):
        for height in range(n + 1):
            assert_draws(
                xs.motzkin_path, xs.count.motzkin_path, paths_of(n, height), n, method, height=height
            )

    @pytest.mark.parametrize("n", range(5))
    def test_dyck(self, n, method):
        assert_draws(xs.dyck_path, xs.count.dyck_path, paths_of(2 * n, 0, 0), n, method)

    @pytest.mark.parametrize("n", range(5))
    def test_schroeder(self, n, method):
        assert_draws(xs.schroeder_path, xs.count.schroeder_path, paths_of(2 * n, 0, 2), n, method)

    @pytest.mark.parametrize("n", range(11))
    def test_fibonacci(self, n, method):
        assert_draws(xs.fibonacci_word, xs.count.fibonacci_word, words_of(n), n, method)


@given(st.lists(st.sampled_from([1, 1, 0, -1]), max_size=30), st.integers(1, 9))
def test_the_rotations_are_those_that_stay_positive(steps, scan):
    good = [start for start in range(len(steps)) if np.cumsum(np.roll(steps, -start)).min() > 0]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cycle_lemma, "_SCAN", scan)
        assert [cycle_lemma.rotation(np.array(steps, np.int8), rank) for rank in range(sum(steps))] == good


def test_counts_against_generating_functions(monkeypatch):
    n = 1500
    monkeypatch.setattr(flint.ctx, "cap", n + 3)
    x = flint.fmpq_series([0, 1])
    motzkin = 2 / (1 - x + (1 - 2 * x - 3 * x**2).sqrt())
    for height in (0, 1, 700, n - 1, n):
        assert xs.count.motzkin_path(n, height=height) == (motzkin ** (height + 1))[n - height]
    assert xs.count.schroeder_path(n) == (2 / (1 - x + (1 - 6 * x + x**2).sqrt()))[n]
    assert xs.count.dyck_path(n) == (2 / (1 + (1 - 4 * x).sqrt()))[n]
    assert xs.count.fibonacci_word(n) == (1 / (1 - x - x**2))[n]


def test_counts_near_the_top_at_a_huge_n():
    n = 10**30
    assert [xs.count.motzkin_path(n, height=n + k) for k in (-2, -1, 0, 1)] == [n * (n + 1) // 2 - 1, n, 1, 0]


@pytest.mark.parametrize("method", METHODS)
def test_the_first_step_of_a_longer_path(method):
    firsts = [path.steps[0] for path in xs.motzkin_path(300, height=40, rng=1, size=1500, method=method)]
    flat = Fraction(xs.count.motzkin_path(299, height=40), xs.count.motzkin_path(300, height=40))
    assert_fits(np.bincount(firsts), [flat, 1 - flat])


@pytest.mark.parametrize("method", METHODS)
def test_long_objects_are_valid_and_typical(method):
    n = 3 * 10**6
    motzkin, schroeder = (
        sampler(n, rng=1, method=method) for sampler in (xs.motzkin_path, xs.schroeder_path)
    )
    high, word = (
        xs.motzkin_path(n, height=n // 2, rng=1, method=method),
        xs.fibonacci_word(n, rng=1, method=method),
    )
    for path, height in ((motzkin, 0), (schroeder, 0), (high, n // 2)):
        heights = np.cumsum(path.steps, dtype=np.int64)
        assert (path.steps.dtype, heights.min() >= 0, heights[-1], path.height) == (
            np.int8,
            True,
            height,
            height,
        )
    assert len(motzkin) == len(high) == len(word) + word.count("b") == n
    assert len(schroeder) + str(schroeder).count("F") == 2 * n
    assert is_near(str(motzkin).count("F"), n / 3, (2 * n / 9) ** 0.5)
    assert is_near(str(schroeder).count("D"), n / 2**0.5, (n / 32**0.5) ** 0.5)
    assert is_near(word.count("b"), n * (5 - 5**0.5) / 10, (n / 5**1.5) ** 0.5)


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_memory_is_two_bytes_a_step(sampler):
    tracemalloc.start()
    steps = len(sampler(10**6, rng=1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert steps <= peak < 2.5 * steps


def test_a_bad_height_is_named():
    with pytest.raises(xs.EmptyClassError, match="height must be at most n = 5, not 6"):
        xs.motzkin_path(5, height=6)
    with pytest.raises(ValueError, match="height must be at least 0"):
        xs.motzkin_path(5, height=-1)
