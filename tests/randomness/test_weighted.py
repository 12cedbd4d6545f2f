"""The primitives `chance`, `weighted` and `heads`, on all bit strings."""

from fractions import Fraction
from itertools import accumulate
from math import comb

import pytest
from support import assert_law, is_near, law_on_all_bits

import exactsample as xs
from exactsample.randomness.sources import chooser_of


def assert_settles_to(choose, probabilities, depth, open_mass):
    law, _ = law_on_all_bits(lambda rng: choose(chooser_of(rng)), depth)
    assert all(law[outcome] <= probabilities[outcome] for outcome in law)
    assert sum(law.values()) >= 1 - open_mass
    assert_law(
        xs.audit(lambda rng: choose(chooser_of(rng))),
        probabilities.__getitem__,
        [outcome for outcome, share in enumerate(probabilities) if share],
    )


@pytest.mark.parametrize(("a", "b"), [(a, b) for b in range(1, 8) for a in range(b + 1)] + [(10**40, 3**90)])
def test_chance(a, b):
    share = Fraction(a, b)
    assert_settles_to(lambda chooser: chooser.chance(a, b), [1 - share, share], 80, Fraction(1, 2**80))


@pytest.mark.parametrize("ahead", [0, 3])
@pytest.mark.parametrize(
    "weights", [[1], [0, 5, 0], [1, 1], [1, 2], [0, 3, 0, 0, 4, 2, 0], [1, 2**40, 1], [3] * 7]
)
def test_weighted(weights, ahead):
    ends, shares = list(accumulate(weights)), [Fraction(weight, sum(weights)) for weight in weights]
    assert_settles_to(
        lambda chooser: chooser.weighted(ends, ahead), shares, 60, Fraction(len(weights), 2**60)
    )


@pytest.mark.parametrize("sides", [2, 3, 4, 7])
@pytest.mark.parametrize("count", [0, 1, 2, 3])
def test_heads(count, sides):
    shares = [Fraction(comb(count, k) * (sides - 1) ** (count - k), sides**count) for k in range(count + 1)]
    assert_settles_to(lambda chooser: chooser.heads(count, sides), shares, 15, Fraction(1, 100))


def test_many_heads():
    count = 5 * 10**6
    assert is_near(chooser_of(1).heads(count, 5), count / 5, (count * 0.16) ** 0.5)
