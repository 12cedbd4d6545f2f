import random
import sys

import flint
import mpmath
import pytest
from support import arb_of, arb_precision, p

import exactsample as xs


def assert_bounds(n, bits):
    lo, hi = xs.partition_number_bounds(n, bits)
    assert type(lo) is type(hi) is mpmath.mpf
    lo, hi = arb_of(lo._mpf_), arb_of(hi._mpf_)
    with arb_precision(2 * bits + 2 * n.bit_length() + 200):
        exact = flint.arb(p(n)) if n < 10**7 else flint.arb.partitions_p(n)
        assert lo <= exact <= hi
        assert hi - lo <= lo / 2**bits


def test_every_n_to_2000():
    found = [xs.count.partition(n) for n in range(2001)]
    assert found == [p(n) for n in range(2001)]
    assert {type(count) for count in found} == {int}


def test_values_that_peers_got_wrong():
    assert xs.count.partition(406) == 9725512513742021729
    assert xs.count.partition(417) == 18987964267331664557
    assert xs.count.partition(1001) == 25032297938763929621013218349796


@pytest.mark.parametrize("digits", range(4, 10))
@pytest.mark.slow
def test_random_n_to_a_billion(digits):
    pick = random.Random(digits)
    for n in (10**digits, *(pick.randrange(10 ** (digits - 1), 10**digits) for _ in range(22 - 2 * digits))):
        assert xs.count.partition(n) - p(n) == 0


@pytest.mark.parametrize("bits", [0, 1, 5, 6, 7, 20, 64, 150])
def test_bounds_at_small_n(bits):
    for n in (*range(150), *range(150, 6000, 53)):
        assert_bounds(n, bits)


def test_bounds_to_ten_to_the_thirty_and_beyond():
    pick = random.Random(1)
    for n in (2**50, 10**30, 10**400, *(pick.randrange(10**k) for k in range(4, 31) for _ in range(5))):
        for bits in (1, 64, pick.randrange(2000)):
            assert_bounds(n, bits)


@pytest.mark.parametrize("bits", [*range(990, 1000), 1800, 1900, 2500, 3000, 3600, *range(3668, 3682), 10**4])
def test_bounds_between_one_term_and_every_digit(bits):
    assert_bounds(10**6, bits)


def test_more_bits_than_p_has_give_p_itself():
    lo, hi = xs.partition_number_bounds(1001, 10**30)
    assert lo == hi == p(1001)


def test_the_limit_on_digits_is_left_alone():
    before = sys.get_int_max_str_digits()
    with pytest.raises(ValueError, match=r"not about -2\^14"):
        xs.count.partition(-xs.count.partition(15 * 10**6))
    assert sys.get_int_max_str_digits() == before


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: xs.count.partition(-1), ValueError, "n must"),
        (lambda: xs.count.partition(1.5), ValueError, "n must"),
        (lambda: xs.count.partition("5"), TypeError, "n must"),
        (lambda: xs.count.partition(10**30), xs.LimitError, "partition_number_bounds"),
        (lambda: xs.partition_number_bounds(5, -1), ValueError, "bits must"),
        (lambda: xs.partition_number_bounds(10**30, 10**12), xs.LimitError, "fewer bits"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()
