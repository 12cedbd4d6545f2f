import random

import flint
import pytest
from support import arb_precision, encloses

from exactsample.arithmetic import complex_roots
from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.log_products import exponential, log_gamma, log_product


def assert_brackets(bounds, true, bits, width):
    lo, hi = bounds
    assert lo <= true * flint.arb(2) ** bits <= hi
    assert hi - lo <= width


def test_log_gamma_against_arb():
    generator = random.Random(1)
    with arb_precision(1500):
        for _ in range(3000):
            top, bottom = (generator.getrandbits(generator.choice([2, 8, 60, 300])) + 1 for _ in range(2))
            bits = generator.choice([1, 10, 64, 200])
            true = flint.arb(flint.fmpq(top, bottom)).lgamma()
            assert_brackets(log_gamma(top, bottom, bits), true, bits, 7)


def test_exponential_against_arb():
    generator = random.Random(2)
    with arb_precision(500):
        for _ in range(3000):
            bits = generator.choice([1, 4, 12, 80])
            hi = 2**bits - generator.getrandbits(bits + generator.randrange(9))
            lo = hi - generator.getrandbits(generator.randint(0, bits))
            below, above = exponential(lo, hi, bits)
            for end in (lo, hi):
                assert below <= (flint.arb(end) / 2**bits).exp() * 2**bits <= above


POLYNOMIALS = [
    (1,),
    (-(10**40) - 1,),
    (1, 1),
    (1, 2),
    (-301, 2),
    (1000, -7),
    (10**50, -3),
    (1, 10**50),
    (1, 0, 1),
    (-2, 0, 1),
    (22501, -300, 1),  # its roots are 150 + i and 150 - i
    (10**60 + 1, -2 * 10**30, 1),
    (1, 0, 10**100),
    (1, 10**80, 0, -1),
    (-2, 40, -200, 0, 0, 0, 0, 0, 1),  # two of its roots are very close
]


@pytest.mark.parametrize("bits", [8, 64, 300])
@pytest.mark.parametrize("polynomial", POLYNOMIALS, ids=range(len(POLYNOMIALS)))
def test_short_products_against_their_terms(polynomial, bits):
    with arb_precision(1000):
        for start, stop in [(0, 0), (0, 1), (3, 40), (0, 400), (150, 151), (149, 152), (100, 700)]:
            values = (flint.fmpz_poly(list(polynomial))(i) for i in range(start, stop))
            true = sum((flint.arb(abs(value)).log() for value in values), flint.arb(0))
            assert_brackets(log_product(polynomial, start, stop, bits), true, bits, 40)


@pytest.mark.parametrize("polynomial", POLYNOMIALS[2:], ids=range(2, len(POLYNOMIALS)))
def test_long_products_against_arb_s_roots(polynomial):
    start, stop = 1000, 10**25
    with arb_precision(2000):
        true = flint.arb(abs(polynomial[-1])).log() * (stop - start)
        for root, _ in flint.fmpz_poly(list(polynomial)).complex_roots():
            far, near = (
                (stop - root, start - root) if root.real < start else (root - start + 1, root - stop + 1)
            )
            true += (far.lgamma() - near.lgamma()).real
        assert_brackets(log_product(polynomial, start, stop, 100), true, 100, 40)


@pytest.mark.parametrize("y", [0, 1, 9, 1000])
@pytest.mark.parametrize("bits", [4, 8, 16, 30])
def test_stirling_s_remainder_holds_where_rounding_does_not_hide_it(bits, y):
    x = bits // 2 + 8
    interval = complex_roots._stirling(Interval.around(x, 200), Interval.around(y, 200), bits)
    with arb_precision(400):
        assert encloses(interval, flint.acb(x, y).lgamma().real - (2 * flint.arb.pi()).log() / 2)


def test_the_worst_roots_that_are_allowed_still_give_bounds(monkeypatch):
    def coarse(polynomial, reach, bits):  # i^2 + 1 + 2^-bits or so, which is as far off as is allowed
        return bits + 1, [(0, sign * (2 ** (bits + 1) + 1)) for sign in (1, -1)]

    monkeypatch.setattr(complex_roots, "_roots", coarse)
    interval = complex_roots.log_product_by_roots((1, 0, 1), 0, 3, 20)
    with arb_precision(300):
        assert encloses(interval, flint.arb(10).log() + flint.arb(2) ** -20)


def test_the_distance_sees_a_wrong_root():
    exact = [(0, 1 << 10), (0, -1 << 10)]
    assert complex_roots._distance((1, 0, 1), exact, 10, 5) == 0
    # The guess is i^2 + 1 - (i + sqrt(-1))/2^10, and at i = 32 that is off by a little over 1/32.
    assert complex_roots._distance((1, 0, 1), [(1, 1 << 10), exact[1]], 10, 5) == 33 << 10
