"""Bounds on weights, with parameters that are known as loosely as is allowed."""

from fractions import Fraction
from math import comb

import flint
import numpy as np
import pytest
from support import arb_precision, assert_fits

import exactsample as xs
from exactsample.arithmetic.reals import bracket
from exactsample.distributions.choice import _rounded_up
from exactsample.distributions.probability import non_negative
from exactsample.distributions.staircases.fitted import binomial_weights, failure_weights, poisson_weights
from exactsample.distributions.staircases.staircase import ONE


def slowly(value, scale=1):
    return xs.LazyReal(lambda bits: (value - Fraction(scale, bits), value + Fraction(2 * scale, bits)))


def test_the_logarithm_of_a_weight():
    law = binomial_weights(1000, Fraction(2, 7))[0]
    with arb_precision(300):
        for m in range(0, 1001, 7):
            true = flint.fmpq(comb(1000, m), comb(1000, law.mode)) * flint.fmpq(2, 5) ** (m - law.mode)
            lo, hi = law.log_relative(m, 40)
            assert lo <= flint.arb(true).log() * 2**40 <= hi


def test_loose_bounds_enclose_the_true_ratios_and_weights():
    law, weight = (
        binomial_weights(40, non_negative(slowly(Fraction(1, 3)), "p"))[0],
        lambda m: Fraction(comb(40, m), 2**m),
    )
    for m in range(40):
        least, greatest = law.ratio_range(m, m)
        assert least < weight(m + 1) / weight(m) < greatest
        lo, hi = bracket(law.relative(m), 80)
        assert lo <= 2**80 * weight(m) / weight(law.mode) <= hi


@pytest.mark.parametrize("scale", [1, Fraction(1, 2**70), Fraction(1, 2**100)])
def test_bounds_are_narrowed_until_the_modes_are_neighbours(scale):
    def lazily(value):
        return non_negative(xs.LazyReal(lambda bits: (value - scale / 2**bits, value + scale / 2**bits)), "p")

    scale = Fraction(scale)
    for law in (
        binomial_weights(10**80, lazily(Fraction(1, 3)))[0],
        failure_weights(Fraction(10**20), lazily(Fraction(1, 10**30))),
        poisson_weights(lazily(Fraction(7))),
    ):
        assert 0 <= law.high.mode - law.low.mode <= 1


def test_rounded_weights_lie_between_their_bounds():
    weights = [Fraction(1, 3), Fraction(0), Fraction(1, 10**30), Fraction(5)]
    staircase = _rounded_up(weights)
    for step, weight in zip(staircase.steps, weights, strict=True):
        assert step.low <= ONE * weight * 2**staircase.bits / step.height <= ONE


def test_a_real_that_narrows_slowly_can_be_drawn_from():
    third, source = slowly(Fraction(1, 3), Fraction(1, 64)), xs.Source(1)
    assert_fits(np.bincount(xs.binomial(2, third, rng=source, size=300)), [4 / 9, 4 / 9, 1 / 9])
    assert_fits(np.bincount(xs.choice([third, 1], rng=source, size=300)), [1 / 4, 3 / 4])
    assert xs.poisson(third, rng=source) < 20 > xs.geometric(third, rng=source)


def test_a_stalled_real_is_reported_from_within_a_trial():
    stalled = xs.LazyReal(lambda bits: (Fraction(1, 3), Fraction(1, 3) + Fraction(1, 2**60)))
    with pytest.raises(ValueError, match="must narrow"):
        xs.choice([stalled], rng=xs.ScriptedSource("1" * 59 + "01", then=1))


def test_large_constants():
    assert xs.poisson("exp(10000)", rng=1).bit_length() == 14427
    with pytest.raises(xs.LimitError, match="2\\^24 bits"):
        xs.poisson("exp(10^9)")
