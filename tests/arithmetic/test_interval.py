import operator
import random
from fractions import Fraction

import flint
import gmpy2
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import arb_of, arb_precision, encloses

import exactsample as xs
from exactsample.arithmetic.interval import (
    IndeterminateError,
    Interval,
    constant,
    cosine_sum,
    exp2_units,
    two_to_the,
)

precisions = st.integers(2, 300)
numbers = st.builds(
    lambda top, bottom, twos: Fraction(top, bottom) * Fraction(2) ** twos,
    st.integers(-(2**250), 2**250),
    st.sampled_from([1, 3, 2**200 + 1]),
    st.integers(-500, 100),
)


def ends(interval):
    return [Fraction(*map(int, mpmath.libmp.to_rational(end))) for end in (interval.lo, interval.hi)]


def spanning(low, high, precision):
    return Interval(Interval.around(low, precision).lo, Interval.around(high, precision).hi, precision)


@given(numbers, precisions, numbers, precisions, st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_arithmetic_encloses_the_exact_result(a, a_bits, b, b_bits, name):
    operation = getattr(operator, name)
    if b or name != "truediv":
        for other in (Interval.around(b, b_bits), *([int(b)] if b.denominator == 1 else [])):
            result = operation(Interval.around(a, a_bits), other)
            lo, hi = ends(result)
            assert lo <= operation(a, b) <= hi
            assert max(result.lo[3], result.hi[3]) <= result.precision


def test_a_long_operand_does_not_turn_the_rounding():
    """mpmath rounds this sum, which is below 1, down to 1 when asked for 53 bits."""
    a, b = 1 + Fraction(1, 2**200), -Fraction(2**300 + 1, 2**400)
    for total in (
        Interval.around(a, 201) + Interval.around(b, 301),
        Interval.around(a, 53) + Interval.around(b, 53),
    ):
        lo, hi = ends(total)
        assert lo <= a + b <= hi


@given(numbers, precisions, st.integers(-600, 600))
def test_bracket_is_floor_and_ceiling(value, precision, bits):
    interval = Interval.around(value, precision)
    lo, hi = (end * Fraction(2) ** bits for end in ends(interval))
    assert interval.bracket(bits) == (lo // 1, -(-hi // 1))


@given(st.fractions(-3, 3), st.fractions(0, 2), st.integers(0, 9), precisions)
def test_powers_of_wide_intervals(low, width, exponent, precision):
    lo, hi = ends(spanning(low, low + width, precision) ** exponent)
    assert all(lo <= (low + width * k / 4) ** exponent <= hi for k in range(5))


@pytest.mark.parametrize("name", ["exp", "log", "sqrt", "cos", "sin"])
def test_functions_enclose_both_ends_and_are_tight_at_points(name):
    pick = random.Random(name)
    for _ in range(1500):
        precision = pick.randrange(8, 200)
        low = Fraction(pick.getrandbits(precision) | 1, 2 ** (precision + pick.randrange(-5, 60)))
        low = -low if name not in ("log", "sqrt") and pick.random() < 0.5 else low
        width = pick.choice([0, Fraction(1, 2 ** pick.randrange(60)), 3])
        argument = spanning(low, low + width, precision)
        result = getattr(argument, name)()
        with arb_precision(900):
            assert all(encloses(result, getattr(arb_of(end), name)()) for end in (argument.lo, argument.hi))
        if not width:
            assert result.narrower_than(max(result.magnitude(), 0) + 4 - precision)


def test_arguments_that_break_mpmath_intervals():
    points = [
        Fraction(3893924827815215, 2**50),
        *(sign * Fraction(1, 2**k) for k in range(1, 120) for sign in (1, -1)),
    ]
    with arb_precision(600):
        for point in points:
            argument = Interval.around(point, 53)
            assert encloses(argument.exp(), arb_of(argument.lo).exp())
            near_one = Interval.around(1 + point, 150)
            assert encloses(near_one.log(), arb_of(near_one.lo).log())
    lo, hi = ends(Interval.around(points[0], 53).exp())
    assert lo < Fraction("31.769286826103925847314") < hi
    lo, hi = ends(Interval.around(Fraction(-1, 2**53), 53).exp())
    assert lo < Fraction("0.99999999999999988897769753748435") < hi


@pytest.mark.parametrize("value", [2**26 - 1, 2**26, 10**9, 10**15 + 1, 10**40])
@pytest.mark.parametrize("sign", [1, -1])
def test_exponents_beyond_mpfr(value, sign):
    power = Interval.around(sign * value, 300).exp()
    with arb_precision(1000):
        assert encloses(power, flint.arb(sign * value).exp())
        assert encloses(power.log(), flint.arb(sign * value))
        assert encloses(power.root(7), (flint.arb(sign * value) / 7).exp())
    assert power.narrower_than(power.magnitude() - 280)


@given(st.integers(-(10**30), 10**30), st.integers(1, 10**12), precisions)
def test_two_to_the(numerator, denominator, precision):
    power = two_to_the(numerator, denominator, precision)
    if numerator % denominator == 0:
        assert power.lo == power.hi == (0, 1, numerator // denominator, 1)
    else:
        with arb_precision(900):
            assert encloses(power, flint.arb(2) ** (flint.arb(numerator) / denominator))


@given(st.data(), st.integers(2, 10**7), st.integers(8, 300))
def test_cosine_sums(data, denominator, precision):
    weights = data.draw(st.dictionaries(st.integers(0, denominator // 2), st.integers(-4, 4), max_size=5))
    with arb_precision(900):
        exact = sum(weight * (flint.arb(m) / denominator).cos_pi() for m, weight in weights.items())
        assert encloses(cosine_sum(weights, denominator, precision), flint.arb(exact))


def test_single_cosines_whose_errors_cannot_cancel():
    with arb_precision(200):
        for numerator in range(252):
            exact = flint.arb((flint.arb(numerator) / 503).cos_pi())
            assert all(encloses(cosine_sum({numerator: 1}, 503, bits), exact) for bits in range(8, 48))


@given(precisions)
def test_constants(precision):
    with arb_precision(900):
        assert encloses(constant("pi", precision), flint.arb.pi())
        assert encloses(constant("log2", precision), flint.arb(2).log())


def test_leaving_a_domain_is_reported():
    around_zero = spanning(-1, 1, 30)
    for operation in (Interval.reciprocal, Interval.sqrt, Interval.log):
        with pytest.raises(IndeterminateError):
            operation(around_zero)


def test_global_settings_are_neither_read_nor_changed():
    def results(offset):
        bounds = [end._mpf_ for end in xs.partition_number_bounds(10**20 + offset, 77)]
        return (
            bounds,
            xs.count.partition(54321),
            xs.partition(10**7 + offset, rng=1),
            constant.__wrapped__("pi", 91).lo,
        )

    hostile = gmpy2.context(
        precision=3, emax=4, emin=-4, round=gmpy2.RoundUp, trap_inexact=True, trap_overflow=True
    )
    with hostile, mpmath.workprec(5):
        before = repr(gmpy2.get_context())
        found = results(12345)
        assert (repr(gmpy2.get_context()), mpmath.mp.prec) == (before, 5)
    assert found == results(12345)


def test_powers_of_two_in_units_hold_both_ends():
    pick = random.Random(1)
    with arb_precision(400):
        for _ in range(2000):
            places = pick.randrange(1, 100)
            lo = pick.choice([0, 1, 2**places - 1, pick.getrandbits(places)])
            hi = lo + pick.choice([0, 1, 2, pick.getrandbits(places)])
            least, most = map(int, exp2_units(lo, hi, places))
            low, high = (flint.arb(2) ** (places + flint.arb(end) / 2**places) for end in (lo, hi))
            assert least <= low < least + 1
            assert high <= most
