"""The primitives, at the level of bits."""

from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
import pytest
from support import binary, head_prefix, law_on_all_bits

import exactsample as xs
from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.reals import Sharp, falling_floors
from exactsample.auditing.enumerator import Enumerator
from exactsample.partitions.self_similar.coins import head_probability
from exactsample.randomness.sources import chooser_of


def blurred(value):
    """A threshold whose bounds always lie strictly on both sides of it."""
    return lambda bits: (value * 2**bits // 1 - 1, value * 2**bits // 1 + 2)


def toss(threshold, source):
    return chooser_of(source).coin(threshold)


@pytest.mark.parametrize("t", [Fraction(k, d) for d in (1, 3, 8, 10) for k in range(d + 1)])
@pytest.mark.parametrize("form", [Fraction, blurred])
def test_coin_on_all_bit_strings(t, form):
    law, _ = law_on_all_bits(partial(toss, form(t)), 150)
    open_mass = 1 - law[True] - law[False]
    assert law[True] <= t <= law[True] + open_mass
    assert open_mass <= Fraction(2, 2**150)


@pytest.mark.parametrize(
    ("threshold", "mean"),
    [
        (Fraction(1, 3), 2),
        (blurred(Fraction(5, 7)), 2),
        (Fraction(0), 0),
        (Fraction(1), 0),
        (Fraction(1, 2), 1),
        (Fraction(3, 8), Fraction(7, 4)),
        (blurred(Fraction(0)), 2),
        (blurred(Fraction(1)), 2),
        (blurred(Fraction(1, 2)), 3),
    ],
)
def test_mean_number_of_bits(threshold, mean):
    _, lengths = law_on_all_bits(partial(toss, threshold), 80)
    assert 0 <= mean - sum(length * mass for length, mass in lengths.items()) < Fraction(1, 2**70)


@pytest.mark.parametrize("form", [Fraction, blurred])
@pytest.mark.parametrize("shared", [31, 32, 33, 63, 64, 96, 97, 500, 5000])
def test_coin_that_agrees_with_its_threshold_for_long(form, shared):
    t = Fraction(1, 3)
    prefix = t * 2 ** (shared + 1) // 1
    source = xs.ScriptedSource(binary(prefix ^ 1, shared + 1))
    assert toss(form(t), source) == bool(prefix & 1)
    assert source.bits_used == shared + 1


@pytest.mark.parametrize("bound", [*range(1, 20), 31, 33, 100])
def test_below_on_all_bit_strings(bound):
    law, lengths = law_on_all_bits(lambda source: chooser_of(source).below(bound), 30)
    assert sorted(law) == list(range(bound))
    assert set(law.values()) == {Fraction(2**30 // bound, 2**30)}  # no sampler could settle more
    assert sum(length * mass for length, mass in lengths.items()) < np.log2(bound) + 2


@pytest.mark.parametrize(("scale", "width"), [(0, 1), (1, 1), (1, 2), (2, 3), (2, 4), (3, 1), (3, 5), (3, 8)])
def test_first_head_on_all_bit_strings_and_as_the_audit_states_it(scale, width):
    q = Fraction(1, 2**scale)
    exact = {offset: q * (1 - q) ** offset for offset in range(width)} | {None: (1 - q) ** width}
    exact = {outcome: mass for outcome, mass in exact.items() if mass}
    assert law_on_all_bits(lambda source: chooser_of(source).first_head(scale, width), 100)[0] == exact
    enumerator = Enumerator(1000)
    leaves, _ = enumerator.explore(lambda: enumerator.first_head(scale, width))
    assert {leaf.value: leaf.chance for leaf in leaves} == {k: (mass, mass) for k, mass in exact.items()}


def test_coin_row_on_all_strings_to_three_digits():
    law, _ = law_on_all_bits(
        lambda source: chooser_of(source).coin_row([partial(head_probability, 7, 3, 0)])[0], 24
    )
    assert law[True] == Fraction(head_prefix(7, 3, 0, 24), 2**24)
    assert law[False] == 1 - law[True] - Fraction(1, 2**24)


def test_coins_of_a_row_use_separate_digits():
    probabilities = [partial(head_probability, 7, index, 0) for index in (3, 10)]
    targets = [head_prefix(7, index, 0, 16) for index in (3, 10)]
    for steps in product((-1, 1), repeat=2):
        first, second = (binary(target + step, 16) for target, step in zip(targets, steps, strict=True))
        source = xs.ScriptedSource(first[:8] + second[:8] + first[8:] + second[8:])
        assert chooser_of(source).coin_row(probabilities) == [step < 0 for step in steps]


@pytest.mark.parametrize(
    "threshold",
    [Fraction(k, 12) for k in range(13)]
    + [blurred(Fraction(k, 6)) for k in range(7)]
    + [Fraction(1, 2**70), 1 - Fraction(1, 2**70)],
)
@pytest.mark.parametrize("script", ["", "0" * 300, "1" * 300, "01" * 150, "0" + "1" * 300, "01" * 16 + "1"])
def test_bulk_coins_equal_single_ones(threshold, script):
    bulk, single = xs.ScriptedSource(script, then=2), xs.ScriptedSource(script, then=2)
    out = np.empty(500, bool)
    chooser_of(bulk).fill_coins(out, threshold)
    assert out.tolist() == [toss(threshold, single) for _ in out]
    assert bulk.bits_used == single.bits_used


@pytest.mark.parametrize(
    "bound", [1, 2, 3, 5, 6, 1000, 2**32, 2**56 + 1, 2**57 - 1, 2**62 + 1, 3 * 2**61, 2**63 - 1, 2**63]
)
@pytest.mark.parametrize("script", ["", "1" * 1000])
def test_bulk_integers_equal_single_ones(bound, script):
    bulk, single = xs.ScriptedSource(script, then=2), xs.ScriptedSource(script, then=2)
    out = np.empty(2000, np.int64)
    chooser_of(bulk).fill_below(out, bound)
    assert out.tolist() == [chooser_of(single).below(bound) for _ in out]
    assert bulk.bits_used == single.bits_used


def test_until_keeps_a_false_outcome():
    source = xs.ScriptedSource("11 10 00")
    tries = Counter()

    def trial():
        tries["made"] += 1
        return None if (value := source.bits(2)) else value

    assert (source.until(trial), tries["made"]) == (0, 3)


@pytest.mark.parametrize(
    "t",
    [Fraction(1), Fraction(1, 2), Fraction(5, 7), Fraction(1, 3**200), Fraction(1, 2) + Fraction(1, 3**60)],
)
def test_a_sharp_coin_reads_just_the_bits_that_its_threshold_calls_for(t):
    def loosely(bits):
        point = Interval.around(t.numerator, bits) / t.denominator
        return point if t.denominator < 3 else point.plus_or_minus(point.scaled(-bits // 8))

    sharp = law_on_all_bits(lambda source: chooser_of(source).coin(Sharp(loosely)), 130)
    assert sharp == law_on_all_bits(lambda source: chooser_of(source).chance(*t.as_integer_ratio()), 130)


def test_falling_floors_are_the_floors():
    row = [partial(head_probability, 700, index, 0) for index in range(2, 900)]
    assert falling_floors(row, 8) == [head_prefix(700, index, 0, 8) for index in range(2, 900)]
