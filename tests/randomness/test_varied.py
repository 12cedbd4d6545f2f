from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from gmpy2 import mpq
from support import assert_law, assert_same_position, assert_uniform_on, binary, law_on_all_bits, twin_sources

import exactsample as xs
from exactsample.arithmetic.float_bounds import Reals
from exactsample.randomness import shuffles, subsets, varied
from exactsample.randomness.sources import chooser_of


def chances_of(values, **keywords):
    exact = list(map(mpq, values))
    return varied.Chances(
        Reals(np.array(list(map(float, exact))), exact.__getitem__), lambda x: x * 1, **keywords
    )


VALUES = ["1/3", "1/2", 1, "1/7", "1/9", "1/1000", "1/10000000", "99999999/100000000"]
SCRIPTS = ["", "0" * 400, "1" * 400, "01" * 200, "01" * 12 + "1", "01" * 12 + "0"]


@pytest.mark.parametrize("script", SCRIPTS, ids=range(len(SCRIPTS)))
def test_the_kernel_is_its_twin(script):
    trials, chances, stops = (
        np.arange(80) % 5 + 1,
        chances_of(VALUES * 10),
        chances_of(VALUES * 10, for_jumps=True),
    )
    kernel, twin = twin_sources(1, script)
    assert (
        varied.successes(kernel, trials, chances).tolist()
        == varied.successes_twin(twin, trials, chances).tolist()
    )
    assert_same_position(kernel, twin)
    kernel, twin = twin_sources(1, script)
    assert varied.failures(kernel, stops).tolist() == [
        varied.failures_twin(twin, stops, k) for k in range(80)
    ]
    bounds = np.array([[0, 1, 2, 3, 0, 2**63 - 1, 1000]] * 2)
    varied.draw_below_each(kernel, bounds[0])
    varied.draw_below_each_twin(twin, bounds[1])
    assert bounds[0].tolist() == bounds[1].tolist()
    assert_same_position(kernel, twin)


@pytest.mark.parametrize("jumps", [31, 32, 33, 200])
def test_the_kernel_is_its_twin_beyond_int64(jumps):
    stops = chances_of(["1/3", mpq(1, 2**57), "1/9", mpq(1, 2**57)], for_jumps=True)
    kernel, twin = twin_sources(1, "0" * 24 + (binary(1, 56) + "0" * 112) * jumps)  # each passes 2^56 tails
    drawn = varied.failures(kernel, stops)
    assert drawn.tolist() == [varied.failures_twin(twin, stops, k) for k in range(4)]
    assert drawn[1] >= jumps << 56
    assert_same_position(kernel, twin)


@pytest.mark.parametrize("step", range(-2, 3))
@pytest.mark.parametrize("value", ["1/3", "1/2", "3/16777216"])
def test_the_kernel_is_its_twin_around_a_bound(value, step):
    script, one = binary(int(Fraction(value) * 2**24) + step, 24), np.ones(1, np.int64)
    kernel, twin = twin_sources(1, script)
    assert varied.successes(kernel, one, chances_of([value])) == varied.successes_twin(
        twin, one, chances_of([value])
    )
    assert_same_position(kernel, twin)


@pytest.mark.parametrize("value", ["1/2", "2/5", "1/5"])
def test_failures_are_geometric(value):
    stops, q = chances_of([value], for_jumps=True), Fraction(value)
    assert_law(xs.audit(lambda rng: varied.failures(chooser_of(rng), stops)[0]), lambda k: q * (1 - q) ** k)


def test_the_first_values_after_jumps():
    class BeyondError(Exception):
        pass

    def capped(rng):  # three windows settle the values below 3
        chooser, windows = chooser_of(rng), iter(range(9))

        class Capped:
            coin = chooser.coin

            def first_head(self, *window):
                if next(windows) == 3:
                    raise BeyondError
                return chooser.first_head(*window)

        try:
            return min(3, varied.failures_twin(Capped(), stops, 0))
        except BeyondError:
            return 3

    stops, q = chances_of(["1/11"], for_jumps=True), Fraction(1, 11)
    assert stops.scales[0] == 3
    assert_law(xs.audit(capped), lambda k: (1 - q) ** k * (q if k < 3 else 1), range(4))


@pytest.mark.parametrize("coin", [None, (1, 1), (1, 3), (0, 1)])
def test_the_string_is_uniform_whatever_the_coin(coin, monkeypatch):
    if coin:
        monkeypatch.setattr(subsets, "_coin", lambda *_: coin)
    for length in range(6):
        for ones in range(length + 1):
            law = xs.audit(lambda rng, case=(length, ones): subsets.bbhl_string(chooser_of(rng), *case))
            assert_uniform_on(law, set(permutations([1] * ones + [0] * (length - ones))))


@pytest.mark.parametrize(
    ("length", "ones"), [(0, 0), (1, 1), (9, 0), (4, 2), (3000, 1500), (3000, 1), (3000, 2900)]
)
def test_the_kernel_s_string_is_its_twin_s(length, ones):
    for seed, script in enumerate(["", "", "0" * 99, "1" * 99]):
        kernel, twin = twin_sources(seed, script)
        assert (
            subsets.bbhl_string(kernel, length, ones).tolist()
            == subsets.bbhl_string_twin(twin, length, ones).tolist()
        )
        assert_same_position(kernel, twin)


def test_a_sparse_subset_is_uniform(monkeypatch):
    monkeypatch.setattr(subsets, "SPARSE", 0)
    law, _ = law_on_all_bits(lambda rng: tuple(subsets.uniform_subset(chooser_of(rng), 4, 3).tolist()), 12)
    assert (set(law), len(set(law.values()))) == (set(combinations(range(4), 3)), 1)
    assert len(set(subsets.uniform_subset(chooser_of(1), 10**30, 50))) == 50


def test_the_kernel_s_cycles_are_its_twin_s():
    (kernel, twin), opens = twin_sources(1), np.arange(300) % 7 == 0
    assert (
        shuffles.shuffled_range(kernel, 300, opens=opens).tolist()
        == shuffles.shuffled_range_twin(twin, 300, opens).tolist()
    )
    assert_same_position(kernel, twin)


def test_a_subset_keeps_the_last_of_2_to_the_63_places():
    assert subsets.uniform_subset(chooser_of(xs.ScriptedSource("1" * 63 + "0" * 63)), 2**63, 1).tolist() == [
        2**63 - 1
    ]
