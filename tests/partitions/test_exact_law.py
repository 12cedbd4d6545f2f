"""The law of `partition`, computed and not estimated."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import isqrt
from unittest.mock import patch

import flint
import pytest
from support import arb_precision, assert_law, assert_uniform, distance_from_uniform, encloses, p

import exactsample as xs
from exactsample.arithmetic import rademacher
from exactsample.partitions.constrained import named_methods
from exactsample.partitions.self_similar import coins, levels
from exactsample.partitions.self_similar.levels import acceptance, best_half_life, peak_exponent
from exactsample.randomness.sources import chooser_of
from exactsample.runtime.workers import Workers


def law_of(n, method="self-similar"):
    return xs.audit(lambda rng: xs.partition(n, rng=rng, method=method))


@pytest.mark.parametrize(
    ("n", "method"),
    [*product(range(8), named_methods.METHODS), *product(range(8, 13), ["auto", "self-similar"])],
)
def test_uniform(n, method):
    assert_uniform(law_of(n, method), n)


def test_the_table_is_uniform_in_exact_fractions():
    assert set(law_of(25, "auto").values()) == {(Fraction(1, 1958), Fraction(1, 1958))}


def test_a_batch_is_independent():
    law = xs.audit(lambda rng: xs.partition(3, rng=rng, size=2, method="self-similar"))
    assert [lo <= Fraction(1, 9) <= hi for lo, hi in law.values()] == [True] * 9


@pytest.mark.parametrize("n", [3, 6, 10])
def test_uniform_when_the_table_finishes_the_recursion(n):
    assert_uniform(xs.audit(lambda rng: levels.sample_self_similar(chooser_of(rng), n, n // 3, Workers())), n)


@pytest.mark.parametrize("half_life", [1, 2, 3, 4, 5, 9, 30])
def test_uniform_whatever_the_tuning(half_life, monkeypatch):
    monkeypatch.setattr(levels, "best_half_life", lambda n: half_life)
    assert_uniform(law_of(9), 9)


@pytest.mark.parametrize(("dense", "blocked", "block_size"), [(0, 0, 64), (1, 32, 3), (2, 3, 2), (1, 2, 4)])
@pytest.mark.parametrize("n", [1, 2, 5, pytest.param(8, marks=pytest.mark.slow)])
def test_uniform_through_jumps_and_seams(n, dense, blocked, block_size, monkeypatch):
    monkeypatch.setattr(coins, "DENSE_OCTAVES", dense)
    monkeypatch.setattr(coins, "BLOCKED_OCTAVES", blocked)
    monkeypatch.setattr(coins, "BLOCK_SIZE", block_size)
    assert_uniform(law_of(n), n)


@pytest.mark.parametrize("n", [4, 6, 10])
def test_audit_catches_a_maximum_without_j_zero(n, monkeypatch):
    def slip(remainder, half_life, bits):
        weights = [levels.two_to_the(-2 * j, half_life, bits) * p(j) for j in range(1, n // 2 + 1)]
        peak = max(weights, key=lambda weight: weight.bracket(64))
        return levels.two_to_the(-remainder, half_life, bits) * p(remainder // 2) / peak

    monkeypatch.setattr(levels, "acceptance", slip)
    assert distance_from_uniform(law_of(n), n) > 0.1


@pytest.mark.parametrize("n", [4, 6, 10])
def test_audit_catches_a_dropped_factor_x(n, monkeypatch):
    monkeypatch.setattr(levels, "acceptance", lambda r, h, bits: acceptance(r - r % 2, h, bits))
    assert distance_from_uniform(law_of(n), n) > 0.05


def test_audit_catches_a_tail_that_is_cut_off(monkeypatch):
    whole = coins.toss_block
    monkeypatch.setattr(coins, "toss_block", lambda *where: (head for head in whole(*where) if head < 10))
    assert xs.Partition([10]) not in law_of(10)


@pytest.fixture
def series_throughout(monkeypatch):
    """No threshold comes from the table, whose counts are made unusable."""
    monkeypatch.setattr(levels, "_SERIES_FROM", 0)
    monkeypatch.setattr(levels, "shared_table", None)


@pytest.mark.parametrize("n", [2, 5, 9])
def test_uniform_with_thresholds_from_the_series(n, series_throughout):
    assert_uniform(law_of(n), n)


def test_audit_catches_a_series_that_is_off_by_one_count(series_throughout, monkeypatch):
    """Counts this small are rounded to the integer that the series encloses, so no less would matter."""
    series = rademacher._series
    monkeypatch.setattr(rademacher, "_series", lambda n, tolerance: series(n, tolerance) - int(n == 4))
    assert distance_from_uniform(law_of(9), 9) > 0.01


def test_uniform_with_the_peak_from_its_formula_and_not_with_a_lower_one(series_throughout, monkeypatch):
    half_life, constant = 6, levels.constant
    monkeypatch.setattr(levels, "best_half_life", lambda n: half_life)
    assert peak_exponent(half_life) > half_life - 2  # so the formula decides
    assert_uniform(law_of(9), 9)
    monkeypatch.setattr(levels, "peak_exponent", peak_exponent.__wrapped__)
    monkeypatch.setattr(
        levels, "constant", lambda name, bits: constant(name, bits) * (5 if name == "pi" else 6) / 6
    )
    assert distance_from_uniform(law_of(9), 9) > 0.01


# The peak comes from its formula. The thresholds come from the table and the series, from the series, and
# then from its leading term.
LARGE = [4100, 9000, 10**6, 2**50]


def assert_level_is_exact(n):
    """Audits the first level, with a proposal that leaves one of a few remainders, around the peak."""
    half_life, spread = best_half_life(n), isqrt(n * isqrt(n))
    with arb_precision(300):
        peak = 2 * peak_place(half_life, n)
        far = peak + 2 * spread
        remainders = [-1, peak - 2 * spread, peak - spread + 1, peak, peak + 1, far, far + 2]
        weights = {
            r: flint.arb.partitions_p(r // 2) * 2 ** (flint.arb(-r) / half_life) for r in remainders[1:]
        }

    def level(rng):
        def toss(*_):
            return n - remainders[xs.integers(0, len(remainders), rng=rng)], None

        return n - levels.draw_level(chooser_of(rng), n, 0, toss)[0]

    with patch.object(levels, "acceptance", cache(acceptance)):  # the audit makes thousands of tries
        law = xs.audit(level)
    with arb_precision(300):
        assert_law(law, lambda r: weights[r] / sum(weights.values()), weights)


@pytest.mark.parametrize("n", LARGE)
def test_a_level_is_exact_at_large_sizes(n):
    assert_level_is_exact(n)


@pytest.mark.parametrize("n", LARGE)
def test_audit_of_a_level_catches_a_peak_that_is_just_too_low(n, monkeypatch):
    """By a factor x^2, which is 1 - 8e-8 at the largest size."""
    monkeypatch.setattr(levels, "peak_exponent", lambda half_life: peak_exponent(half_life) - 2)
    with pytest.raises(AssertionError):
        assert_level_is_exact(n)


@pytest.mark.parametrize("n", LARGE)
def test_audit_of_a_level_catches_a_series_that_is_slightly_off(n, monkeypatch):
    """By one part in 2^50, at odd arguments. A factor that all shared would be no bias."""
    for name in ("_series", "_leading_term"):

        def off(j, accuracy, true=getattr(rademacher, name)):  # noqa: B008
            enclosure = true(j, accuracy)
            return enclosure - enclosure.scaled(-50) * (j % 2)

        monkeypatch.setattr(rademacher, name, off)
    with pytest.raises(AssertionError):
        assert_level_is_exact(n)


def peak_place(half_life, n):
    """The j with the greatest p(j) x^(2j)."""
    low, high = 26, n
    while low < high:  # p is log-concave from 26 on
        middle = (low + high) // 2
        rising = log_weight(middle + 1, half_life) > log_weight(middle, half_life)
        low, high = (middle + 1, high) if rising else (low, middle)
    return low


def log_weight(j, half_life):
    """h log2(p(j) x^(2j)), which `peak_exponent` must bound."""
    return flint.arb.partitions_p(j).log() / flint.arb(2).log() * half_life - 2 * j


def test_peak_exponent_bounds_every_weight_at_small_half_lives():
    with arb_precision(100):
        logs = [flint.arb(p(j)).log() / flint.arb(2).log() for j in range(4000)]
        for half_life in range(1, 50):
            assert all(log * half_life - 2 * j <= peak_exponent(half_life) for j, log in enumerate(logs))


@pytest.mark.parametrize("n", [10**4, 10**6, 10**9, 2**50, 2**63 - 1, 2**80])
def test_peak_exponent_is_above_the_peak_and_close_to_it(n):
    half_life = best_half_life(n)
    with arb_precision(300):
        low = peak_place(half_life, n)
        assert 0 < peak_exponent(half_life) - log_weight(low, half_life) < 2
    assert abs(low - n // 4) < 3 * n**0.5  # the tuning puts the peak where proposals land


@pytest.mark.parametrize("remainder", [0, 1, 2048, 2049, 2050, 2051, 2700, 10**6 + 1, 2**49 + 1])
@pytest.mark.parametrize("bits", [64, 128, 1024])
def test_acceptance_encloses_its_formula(remainder, bits):
    half_life = best_half_life(2 * remainder)
    interval = acceptance(remainder, half_life, bits)
    with arb_precision(3000):
        exponent = flint.arb(-remainder - peak_exponent(half_life)) / half_life
        assert encloses(interval, flint.arb.partitions_p(remainder // 2) * flint.arb(2) ** exponent)
    assert interval.narrower_than(1 - bits // 2)
