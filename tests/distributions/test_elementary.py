from decimal import Decimal
from fractions import Fraction
from math import isqrt

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from support import binary, law_on_all_bits, p

import exactsample as xs

TENTH = Fraction(1, 10)


def root_of_half(bits):
    below = isqrt(2 ** (2 * bits - 1))
    return Fraction(below, 2**bits), Fraction(below + 1, 2**bits)


def around(value):
    return xs.LazyReal(lambda bits: (value - Fraction(1, 2**bits), value + Fraction(1, 2**bits)))


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        *(
            (form, TENTH)
            for form in (TENTH, "0.1", "1/10", Decimal("0.1"), gmpy2.mpq(1, 10), sympy.Rational(1, 10))
        ),
        *((kind(0.1), Fraction(0.1)) for kind in (float, np.float64, gmpy2.mpfr, mpmath.mpf, sympy.Float)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (5e-324, Fraction(1, 2**1074)),
        (1, 1),
        (np.int8(1), 1),
    ],
)
def test_each_form_of_p_means_its_exact_value(given, meant):
    assert xs.audit(lambda rng: xs.bernoulli(given, rng=rng))[True] == (meant, meant)


@pytest.mark.parametrize(
    "given", [xs.LazyReal(root_of_half), sympy.sqrt(2) / 2, "sqrt(1/2)", "exp(-log(2)/2)"]
)
def test_a_real_p_on_all_bit_strings_to_300(given):
    law, _ = law_on_all_bits(lambda source: xs.bernoulli(given, rng=source), 300)
    assert (law[True], 1 - law[False]) == root_of_half(300)


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (around(0), 0),
        (around(1), 1),
        (around(Fraction(3, 8)), Fraction(3, 8)),
        ("sin(pi)", 0),
        (sympy.sin(1) ** 2 + sympy.cos(1) ** 2, 1),
        ("log(4)/log(16)", Fraction(1, 2)),
        ("1/2 + sqrt(1 - cos(2^200*pi))/2^100", Fraction(1, 2)),
        ("sqrt(1 - exp(-abs(sin(2^200*pi))))/2^100", 0),
    ],
)
def test_a_dyadic_p_known_only_through_bounds(given, value):
    law, _ = law_on_all_bits(lambda source: xs.bernoulli(given, rng=source), 200)
    assert law[True] <= value <= 1 - law[False] <= law[True] + Fraction(2, 2**200)


def test_bounds_that_narrow_slowly_are_enough():
    slow = xs.LazyReal(lambda bits: (Fraction(1, 3) - Fraction(1, bits), Fraction(1, 3) + Fraction(1, bits)))
    assert xs.bernoulli(slow, rng=xs.ScriptedSource(binary(2**12 // 3 - 1, 12), then=1)) is True
    assert xs.bernoulli(slow, rng=xs.ScriptedSource(binary(2**12 // 3 + 2, 12), then=1)) is False


def test_cancellation_and_tiny_values():
    law = xs.audit(lambda rng: xs.bernoulli("(exp(2000) + 1/4) - exp(2000)", rng=rng))
    assert law[True][0] <= Fraction(1, 4) <= law[True][1]
    for function in ("cos", "exp", "1 - atan", "1 + tanh"):  # of a number too near 0 for MPFR
        half = f"({function}(-abs(1 + 2^-100) + (1 + 2^-100) - exp(-10^9)))/2"
        assert xs.bernoulli(half, rng=xs.ScriptedSource("0" + "1" * 300 + "0")) is True
    assert xs.bernoulli("1e-999999999", rng=xs.ScriptedSource("0" * 5000 + "1")) is False
    assert xs.bernoulli("exp(-100)", rng=xs.ScriptedSource("0" * 145)) is True
    assert xs.bernoulli("exp(-10^30)", rng=xs.ScriptedSource("0" * 5000 + "1")) is False


@pytest.mark.parametrize("given", ["1/3", "exp(-1/3)"])
def test_a_coin_reads_two_bits_on_average(given):
    source = xs.Source(1)
    for _ in range(10_000):
        xs.bernoulli(given, rng=source)
    assert abs(source.bits_used / 10_000 - 2) < 0.06  # four standard deviations


def test_types_and_shapes():
    assert type(xs.bernoulli(0.5, rng=1)) is bool
    assert type(xs.integers(np.int8(-3), np.int64(4), rng=1)) is int
    for size, shape in ((0, (0,)), (3, (3,)), ((2, 3), (2, 3)), ((), ()), ([2, 0], (2, 0))):
        coins, small, large = (
            xs.bernoulli(0.5, size=size),
            xs.integers(0, 5, size=size),
            xs.integers(0, 2**70, size=size),
        )
        assert [(a.shape, a.dtype) for a in (coins, small, large)] == [
            (shape, bool),
            (shape, np.int64),
            (shape, object),
        ]


@pytest.mark.parametrize(
    ("low", "high", "dtype"),
    [
        (-5, 7, np.int64),
        (-(2**63), 0, np.int64),
        (0, 2**63, np.int64),
        (-(2**63), 2**63, np.int64),
        (2**63 - 2, 2**63, np.int64),
        (2**63 - 2, 2**63 + 1, object),
        (-(2**63) - 1, -(2**63) + 1, object),
    ],
)
def test_arrays_of_integers_never_overflow(low, high, dtype):
    source, drawn = xs.Source(1), xs.integers(low, high, rng=1, size=200)
    assert drawn.dtype == dtype
    assert drawn.tolist() == [xs.integers(low, high, rng=source) for _ in range(200)]
    assert low <= min(drawn.tolist()) < max(drawn.tolist()) < high


def test_arrays_longer_than_one_step_of_the_kernel():
    source, size = xs.Source(1), 2**20 + 5
    halves = [xs.integers(0, 6, rng=source, size=part) for part in (1000, size - 1000)]
    assert np.array_equal(xs.integers(0, 6, rng=1, size=size), np.concatenate(halves))
    assert abs(xs.bernoulli("1/3", rng=1, size=3 * size).mean() - 1 / 3) < 0.001


def test_low_bits_of_a_large_integer_are_uniform():
    counts = np.bincount((xs.integers(0, p(1001), rng=1, size=8000) % 8).astype(int))
    assert abs(counts - 1000).max() < 120


@pytest.mark.parametrize("size", [None, 0, 1])
def test_audit_of_the_smallest_cases(size):
    def certainly(value):
        return {value if size is None else (value,) * size: (1, 1)}

    assert xs.audit(lambda rng: xs.bernoulli(0, rng=rng, size=size)) == certainly(False)
    assert xs.audit(lambda rng: xs.bernoulli(1, rng=rng, size=size)) == certainly(True)
    assert xs.audit(lambda rng: xs.integers(3, 4, rng=rng, size=size)) == certainly(3)


def test_audit_of_arrays():
    law = xs.audit(
        lambda rng: (xs.integers(-1, 1, rng=rng, size=(1, 2)), xs.bernoulli("1/3", rng=rng, size=1))
    )
    assert len(law) == 8
    assert law[((-1, 0),), (True,)] == (Fraction(1, 12), Fraction(1, 12))


@pytest.mark.parametrize("bit", "01")
def test_a_source_that_starts_with_a_long_run(bit):
    assert xs.bernoulli("exp(-1)", rng=xs.ScriptedSource(bit * 10**4, then=1)) is (bit == "0")
    assert 3 <= xs.integers(3, 10, rng=xs.ScriptedSource(bit * 10**4, then=1)) < 10


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        *(
            (bad, ValueError, "p must be between 0 and 1")
            for bad in (-0.1, 1.1, 2, "3/2", "pi", -sympy.exp(-50))
        ),
        (around(2), ValueError, "p must be between 0 and 1"),
        ("exp(10^30)", ValueError, "p must be between 0 and 1"),
        pytest.param(10**5000, ValueError, "p must be between 0 and 1", id="huge"),
        *((kind("nan"), ValueError, "p must be finite") for kind in (float, Decimal, mpmath.mpf, gmpy2.mpfr)),
        (float("inf"), ValueError, "p must be finite"),
        *(
            (bad, TypeError, "p must be a number")
            for bad in (None, {0.5}, 0.5j, True, {0: 0.5}, root_of_half)
        ),
        ("1/sin(pi)", ValueError, "division by a number that may be zero"),
        ("log(-1)", ValueError, "logarithm"),
        ("1/log(2,100)", ValueError, "on one argument"),
        ("exp(-abs(2)^(2^40))", ValueError, "too large"),
        ("abs(cos(abs(2)^(2^28)))", ValueError, "cannot be enclosed"),
        (mpmath.euler, TypeError, "mpmath's constants"),
        ("zeta(3)/sin(pi)", ValueError, "undefined"),
        ("1/e", ValueError, "p uses 'e', which is not one of pi, E"),
        ("zeta(1/2)", ValueError, "zeta"),
        (sympy.Matrix([1]), TypeError, "p must be a number"),
        (Decimal("1e-999999999"), xs.LimitError, "limit"),
        (xs.LazyReal(lambda bits: (1, 0)), ValueError, "lo > hi"),
        (xs.LazyReal(lambda bits: 0.5), TypeError, "must return"),
        (xs.LazyReal(lambda bits: (0, 1)), ValueError, "must narrow"),
        (xs.LazyReal(lambda bits: (-Fraction(1, bits), 1)), ValueError, "must narrow"),
    ],
)
def test_bad_probabilities(given, error, words):
    with pytest.raises(error, match=words) as caught:
        xs.bernoulli(given, rng=1)
    assert isinstance(caught.value, xs.ExactSampleError)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: xs.integers(3, 3), xs.EmptyClassError, "high must exceed low"),
        (lambda: xs.integers(0.5, 3), ValueError, "low"),
        (lambda: xs.integers(0, "3"), TypeError, "high"),
        (lambda: xs.integers(0, 3, size=-1), ValueError, "size"),
        (lambda: xs.integers(0, 3, size=(2, 1.5)), ValueError, "size"),
        (lambda: xs.integers(0, 3, size=10**15), xs.LimitError, "lower size"),
        (lambda: xs.bernoulli(0.5, size=(0, 10**30)), xs.LimitError, "size"),
        (lambda: xs.LazyReal(0.5), TypeError, "function"),
    ],
)
def test_other_bad_input(call, error, words):
    with pytest.raises(error, match=words) as caught:
        call()
    assert isinstance(caught.value, xs.ExactSampleError)
