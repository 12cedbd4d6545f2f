import math
from fractions import Fraction

import flint
import numpy as np
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactsample.arithmetic.factorials import Monomial, binomial_chance
from exactsample.arithmetic.float_bounds import FloatBounds, as_integers
from exactsample.arithmetic.kronecker import multiply
from exactsample.arithmetic.reals import bracket

doubles = st.floats(0, 1.7e308, exclude_min=True)


@given(st.lists(doubles, min_size=1, max_size=5), st.integers(-1100, 1100), st.fractions(0, 9).filter(bool))
def test_bounds_hold_through_overflow_and_underflow(values, exponent, factor):
    def formula(x):
        return 1 / (constant + 1 / (x * constant + x * x)), x * constant, 1 / x

    constant, array = mpq(factor) * mpq(2) ** exponent, np.array(values)
    with np.errstate(all="ignore"):
        results = formula(FloatBounds(array, array))
    for k, value in enumerate(values):
        for bounds, true in zip(results, formula(mpq(value)), strict=True):
            assert mpq(bounds.lo[k]) <= true
            assert math.isinf(bounds.hi[k]) or true <= mpq(bounds.hi[k])


@given(st.lists(doubles | st.just(0.0), min_size=1, max_size=5))
def test_doubles_as_integers(values):
    integers, exponent = as_integers(np.array(values))
    assert [each * Fraction(2) ** exponent for each in integers] == list(map(Fraction, values))


@given(st.integers(0, 900), st.data(), st.fractions(0, 1, max_denominator=99).filter(lambda p: 0 < p < 1))
def test_a_product_of_factorials_and_powers(trials, data, p):
    heads = data.draw(st.integers(0, trials))
    lo, hi = bracket(binomial_chance(trials, heads, p).over(Monomial((2,), (), ((Fraction(2, 3), -1),))), 90)
    assert lo <= math.comb(trials, heads) * p**heads * (1 - p) ** (trials - heads) / 3 * 2**90 <= hi <= lo + 3


@given(*[st.lists(st.integers(0, 2**70) | st.just(2**64 - 1), max_size=9)] * 2, st.integers(1, 20))
def test_a_product_of_polynomials(left, right, length):
    product = flint.fmpz_poly(left) * flint.fmpz_poly(right)
    assert multiply(left, right, length) == [int(product[k]) for k in range(length)]
