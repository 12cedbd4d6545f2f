import math
import random
from fractions import Fraction

import flint
import pytest
from support import arb_of, arb_precision, p

from exactsample.arithmetic import rademacher
from exactsample.arithmetic.selberg import SelbergSums


def dedekind_sum(h, k):
    return sum(Fraction(r, k) * (Fraction(h * r % k, k) - Fraction(1, 2)) for r in range(1, k))


def a_by_definition(k, n):
    turns = [dedekind_sum(h, k) - Fraction(2 * n * h, k) for h in range(k) if math.gcd(h, k) == 1]
    return sum(flint.arb(flint.fmpq(turn.numerator, turn.denominator)).cos_pi() for turn in turns)


def a_by_selberg(sums, k):
    terms = (weight * (flint.arb(m) / (6 * k)).cos_pi() for m, weight in sums.cosines(k).items())
    return (flint.arb(k) / 3).sqrt() * sum(terms)


def mu_and_factor(n):
    return flint.arb.pi() / 6 * flint.arb(24 * n - 1).sqrt(), flint.arb(12).sqrt() / (24 * n - 1)


@pytest.mark.parametrize("n", [1, 2, 24, 47, 599, 10**30 + 7])  # 25 divides 24n - 1 at 24 and at 599
@pytest.mark.slow
def test_selberg_sums_equal_the_definition(n):
    sums = SelbergSums(n, 125)
    with arb_precision(200):
        for k in (*range(1, 51), 64, 81, 121, 125):
            assert abs(a_by_selberg(sums, k) - a_by_definition(k, n)) < 1e-20


@pytest.mark.slow
def test_series_gives_every_p_to_2000():
    assert [rademacher.partition_number(n) for n in range(1, 2001)] == [p(n) for n in range(1, 2001)]


@pytest.mark.parametrize("n", [1, 2, 3, 10, 50, 100, 489, 1000, 5000])
def test_remainder_bound_exceeds_the_sum_of_its_terms_bounds(n):
    """This checks the derivation, and with it that the bound exceeds the true remainder."""
    sums = SelbergSums(n, 40)
    with arb_precision(500):
        mu, factor = mu_and_factor(n)
        sizes = {k: 2 * factor * ((mu / k).cosh() - (mu / k).sinh() * k / mu) for k in range(1, 3000)}
        remainder, majorant = flint.arb(p(n)), sum(flint.arb(k).sqrt() * size for k, size in sizes.items())
        for k in range(1, 41):
            remainder -= a_by_selberg(sums, k) / flint.arb(k).sqrt() * sizes[k]
            majorant -= flint.arb(k).sqrt() * sizes[k]
            assert abs(remainder) < majorant < arb_of(rademacher.remainder_bound(n, k).hi)


def test_leading_term_is_within_two_to_the_minus_root_n():
    with arb_precision(500):
        for n in range(rademacher.LEADING_TERM_FROM, 5000):
            mu, factor = mu_and_factor(n)
            error = abs(p(n) / (factor * (1 - 1 / mu) * mu.exp()) - 1)
            assert error < 2 * (-mu / 2).exp() < flint.arb(2) ** -flint.arb(n).sqrt()


def test_envelope_where_the_proof_leaves_it_to_a_check():
    with arb_precision(200):
        for n in range(1, 2 * rademacher.LEADING_TERM_FROM):
            mu, factor = mu_and_factor(n)
            assert p(n) < factor * mu.exp()


def test_few_bits_take_few_terms_at_low_precision(monkeypatch):
    assert rademacher._terms_needed(10**6, 3000) == 1
    assert rademacher._terms_needed(10**6, 1500) == 2
    monkeypatch.delattr(rademacher, "_series")
    assert rademacher.enclose_partition_number(2**50, 64).precision < 128


def test_poor_planning_costs_time_and_not_correctness(monkeypatch):
    planned = rademacher._terms_needed
    monkeypatch.setattr(rademacher, "_terms_needed", lambda n, tolerance: planned(n, tolerance + 6))
    for n in random.Random(1).sample(range(1000, 9000), 10):
        assert rademacher.partition_number(n) == p(n)


def test_the_leading_term_is_enclosed_with_all_of_its_margin():
    pick = random.Random(1)
    for _ in range(1500):
        n, bits = pick.randrange(100, 10 ** pick.choice([3, 6, 20, 60])), pick.randrange(1, 200)
        interval = rademacher._leading_term(n, bits)
        with arb_precision(800):
            mu, factor = mu_and_factor(n)
            term, margin = factor * (1 - 1 / mu) * mu.exp(), flint.arb(2) ** -bits
            assert term * (1 - 1.1 * margin) < arb_of(interval.lo) < term * (1 - margin)
            assert term * (1 + margin) < arb_of(interval.hi) < term * (1 + 1.1 * margin)
