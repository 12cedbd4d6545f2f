from fractions import Fraction
from itertools import product
from unittest.mock import Mock

import flint
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_fits, assert_uniform_on

import exactsample as xs
from exactsample.randomness.sources import chooser_of
from exactsample.sums import bounded


def sequences(n, parts, least, most):
    return [each for each in product(range(least, most + 1), repeat=parts) if sum(each) == n]


def assert_draws(expected, n, **keywords):
    assert xs.count.composition(n, **keywords) == len(expected)
    if expected:
        assert_uniform_on(xs.audit(lambda rng: xs.composition(n, **keywords, rng=rng)), expected)
    else:
        with pytest.raises(xs.EmptyClassError, match=f"there is no composition of {n} "):
            xs.composition(n, **keywords)


@settings(max_examples=200)
@given(st.integers(-3, 8), st.integers(0, 4), st.integers(-1, 2), st.none() | st.integers(-2, 5))
def test_so_many_parts_against_brute_force(n, parts, least, most):
    assert_draws(
        sequences(n, parts, least, 11 if most is None else most),
        n,
        parts=parts,
        min_part=least,
        max_part=most,
    )


@pytest.mark.parametrize("most", [None, 0, 1, 2, 3])
@pytest.mark.parametrize("least", [1, 2, 3])
def test_any_number_of_parts_against_brute_force(least, most):
    for n in range(7):
        expected = [
            each
            for parts in range(n + 1)
            for each in sequences(n, parts, least, n - parts + 1 if most is None else most)
        ]
        assert_draws(expected, n, min_part=least, max_part=most)


@pytest.mark.parametrize(("total", "terms", "width"), [(2, 4, 1), (3, 3, 2), (4, 4, 2), (4, 3, 3), (5, 3, 4)])
@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(9, 10)])
@pytest.mark.slow
def test_each_scheme_is_uniform_whatever_the_tuning(total, terms, width, x):
    for scheme, extras in (
        (bounded.without_the_bound, ()),
        (bounded.by_last_bits, (x,)),
        (bounded.by_last_block, (x, 1)),
        (bounded.by_last_block, (x, 2)),
    ):
        law = xs.audit(
            lambda rng, scheme=scheme, extras=extras: scheme(total, terms, width, *extras, chooser_of(rng))
        )
        assert_uniform_on(law, sequences(total, terms, 0, width))


@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(3, 4), Fraction(9, 10)])
def test_the_last_terms_with_a_peak_between_steps(x):
    law = xs.audit(lambda rng: bounded.by_last_block(12, 3, 9, x, 2, chooser_of(rng)))
    assert_uniform_on(law, sequences(12, 3, 0, 9))


@pytest.mark.parametrize("parts", [1, 2, 16, 100])
def test_long_bounds_take_few_counts(parts, monkeypatch):
    counted = Mock(wraps=bounded.count_bounded)
    monkeypatch.setattr(bounded, "count_bounded", counted)
    values = xs.composition(parts * 10**200, parts=parts, max_part=2 * 10**200, rng=1).tolist()
    assert (sum(values), len(values)) == (parts * 10**200, parts)
    assert 1 <= min(values) <= max(values) <= 2 * 10**200
    assert counted.call_count < 200


def test_a_few_long_parts_are_uniform():
    unit = 10**30  # the first of three parts in 0..4 that make 6 has the density (4 - |2 - x|)/12
    drawn = xs.composition(6 * unit, parts=3, min_part=0, max_part=4 * unit, rng=1, size=600)
    assert_fits(np.bincount([each[0] // unit for each in drawn]), np.array([5, 7, 7, 5]) / 24)


@pytest.mark.parametrize(
    ("total", "terms", "width", "scheme"),
    [(400, 600, 2, "by_last_bits"), (300, 40, 18, "by_last_block"), (300, 40, 30, "without_the_bound")],
)
def test_the_first_and_the_last_part_follow_the_counts(total, terms, width, scheme):
    assert bounded._scheme(total, terms, width).func.__name__ == scheme
    drawn = np.array(xs.composition(total, parts=terms, min_part=0, max_part=width, rng=1, size=500))
    others = flint.fmpz_poly([1] * (width + 1)) ** (terms - 1)
    ways, edges = np.cumsum([int(others[total - x]) for x in range(width + 1)]), [0, width // 2]
    assert xs.count.composition(total, parts=terms, min_part=0, max_part=width) == ways[-1]
    for column in (0, -1):
        assert_fits(
            np.bincount(np.searchsorted(edges, drawn[:, column])),
            np.diff(ways[edges] / ways[-1], prepend=0, append=1),
        )


@pytest.mark.parametrize(
    ("n", "parts", "least", "most"),
    [
        (6 * 10**5, 10**5, 3, 10),
        (10**6 - 1, 10**5, 3, 10),
        (4 * 10**6, 10**4, 1, 1000),
        (0, 1000, -5, 5),
        (10**30, 100, 1, 3 * 10**28),
        (10**30, 1000, 1, None),
        (2**63 - 1, 30, 0, None),
        (2**65, 30, 0, 2**61),
        (-(2**66), 30, -(2**62), 0),
    ],
)
def test_large_draws_are_in_their_class(n, parts, least, most):
    drawn = xs.composition(n, parts=parts, min_part=least, max_part=most, rng=1)
    values = drawn.tolist()
    assert (sum(values), len(values)) == (n, parts)
    assert least <= min(values) <= max(values) <= (n if most is None else most)
    assert drawn.dtype == (np.int64 if max(map(abs, values)) < 2**63 else object)


def test_long_compositions_with_any_number_of_parts():
    assert xs.composition(10**6, rng=1).sum() == 10**6
    assert set(xs.composition(5000, min_part=2, max_part=3, rng=1)) == {2, 3}
    assert xs.count.composition(5000, max_part=2) == xs.count.fibonacci_word(5000)


def test_refusals():
    with pytest.raises(ValueError, match="min_part must be at least 1 unless parts is given"):
        xs.composition(5, min_part=0)
    for keywords in ({}, {"max_part": 2}, {"parts": 10**20}):
        for call in (xs.composition, xs.count.composition):
            with pytest.raises(xs.LimitError):
                call(10**30, **keywords)
