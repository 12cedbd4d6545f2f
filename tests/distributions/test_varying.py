"""Arrays of parameters."""

from array import array
from collections import deque
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import comb, prod

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes
from scipy import stats
from support import assert_fits, assert_law, binary, is_near

import exactsample as xs
from exactsample.distributions import classical, parameters

THIRD = Fraction(1, 3)


def binomial_chance(k, n, p):
    return comb(n, k) * p**k * (1 - p) ** (n - k)


def test_binomials_are_independent_and_exact():
    law = xs.audit(lambda rng: xs.binomial([2, 3, 0], ["1/3", 0.75, 1], rng=rng))
    outcomes = list(product(range(3), range(4), [0]))
    assert_law(
        law, lambda k: binomial_chance(k[0], 2, THIRD) * binomial_chance(k[1], 3, Fraction(3, 4)), outcomes
    )
    assert all(lo == hi for lo, hi in law.values())


def test_hypergeometrics_are_independent_and_exact():
    law = xs.audit(lambda rng: xs.hypergeometric([2, 5], 3, [2, 6], rng=rng))
    assert_law(
        law,
        lambda k: Fraction(
            comb(2, k[0]) * comb(3, 2 - k[0]) * comb(5, k[1]) * comb(3, 6 - k[1]), comb(5, 2) * comb(8, 6)
        ),
        product(range(3), range(3, 6)),
    )


def test_coins_and_integers_are_independent_and_exact():
    law = xs.audit(lambda rng: xs.bernoulli([0, "1/3", 0.25, 1], rng=rng))
    assert_law(law, lambda k: (THIRD if k[1] else 2 * THIRD) * Fraction(3 - 2 * k[2], 4) * (k[3] > k[0]))
    law = xs.audit(lambda rng: xs.integers([0, -1], [2, 2], rng=rng))
    assert_law(law, lambda _: Fraction(1, 6), product(range(2), range(-1, 2)))


@pytest.mark.parametrize("order", [Fraction(1, 2), THIRD, Fraction(5, 2), Fraction(4, 3)])
@pytest.mark.slow
def test_a_negative_binomial_in_an_array_is_exact(order):
    weights = [prod((order + i) / (i + 1) / 1000 for i in range(k)) for k in range(30)]
    law = xs.audit(lambda rng: xs.negative_binomial([order], "999/1000", rng=rng))
    assert len(law) > 3
    for (k,), (lo, hi) in law.items():  # the weights that are left out add up to less than 10^-80
        assert lo - Fraction(1, 10**80) <= weights[k] / sum(weights) <= hi + Fraction(1, 10**80)


@pytest.mark.parametrize("p", [0.3, 2.0**-40, 5e-324, 1 - 2.0**-53, THIRD])
def test_a_coin_in_an_array_reads_on_while_it_is_open(p):
    target = int(Fraction(p) * 2**1200)
    for u in (target - 1, target + 1, target - (1 << 1170), target + (1 << 1160)):
        if 0 <= u < 2**1200:
            assert xs.bernoulli([p], rng=xs.ScriptedSource(binary(u, 1200), then=1)).tolist() == [u < target]


SAMPLERS = {
    "binomial": (7, 0.3),
    "poisson": (2.5,),
    "geometric": (0.3,),
    "negative_binomial": (0.5, 0.3),
    "hypergeometric": (4, 5, 3),
    "integers": (2, 9),
}
SHAPES = array_shapes(min_dims=0, max_dims=3, min_side=0, max_side=2)


@pytest.mark.parametrize("name", SAMPLERS)
@given(st.lists(SHAPES, min_size=3, max_size=3), st.none() | SHAPES)
def test_shapes_are_numpys(name, shapes, size):
    arrays = [np.full(shape, value) for shape, value in zip(shapes, SAMPLERS[name], strict=False)]
    try:
        shape = np.broadcast_shapes(*(each.shape for each in arrays), size or ())
    except ValueError:
        shape = None
    if shape is None or size not in (None, shape):
        with pytest.raises(ValueError, match="cannot be broadcast"):
            getattr(xs, name)(*arrays, size=size, rng=1)
    else:
        found, expected = (
            getattr(xs, name)(*arrays, size=size, rng=1),
            getattr(np.random.default_rng(1), name)(*arrays, size),
        )
        assert (np.shape(found), np.asarray(found).dtype) == (np.shape(expected), np.int64)


def test_an_array_is_drawn_as_its_entries_are_one_by_one():
    n, p = [5, 10**6, 10**30, 2**63 - 1, 0, 2**70, 40], [0.5, "exp(-1)", THIRD, 0.25, 0.1, 1, Decimal("0.9")]
    source = xs.Source(1)
    assert xs.binomial(n, p, rng=1).tolist() == [
        xs.binomial(*each, rng=source) for each in zip(n, p, strict=True)
    ]
    for sampler, columns in [
        (xs.poisson, [[0, 1e-300, 2**53 + 1, "pi", 1e30, 7]]),
        (xs.geometric, [[1, 1e-30, "1/7", 0.5]]),
        (xs.negative_binomial, [[1, "4/3", 10**30, 2.5], [0.5, 0.1, 0.5, 1]]),
        (xs.hypergeometric, [[3, 10**30, 2**62], [4, 10**30, 2**62], [5, 10**25, 2**63]]),
        (xs.integers, [[-(2**63), 0, 5], [2**63 - 1, 10**30, 6]]),
    ]:
        source = xs.Source(2)
        assert sampler(*columns, rng=2).tolist() == [
            sampler(*each, rng=source) for each in zip(*columns, strict=True)
        ]


def test_results_are_int64_if_they_fit():
    assert xs.binomial([10**30, 5], [0, 1]).dtype == xs.integers([-(2**63)], [2**63]).dtype == np.int64
    assert xs.binomial([10**30, 5], 1).tolist() == [10**30, 5]


@pytest.mark.parametrize(
    "form",
    [
        tuple,
        np.array,
        pd.Series,
        lambda x: np.array(x, np.float32),
        lambda x: np.array(x, np.longdouble),
        lambda x: np.array(x, object),
        lambda x: np.array(x, ">f8"),
    ],
)
def test_any_kind_of_array_means_the_same(form):
    n, p = [8, 100, 3], [0.5, 0.25, 1.0]
    assert xs.binomial(form(n), form(p), rng=1).tolist() == xs.binomial(n, p, rng=1).tolist()


def test_no_entry_of_a_list_is_rounded_to_suit_the_others():
    assert xs.binomial([2**60 + 1, 2.0], 1).tolist() == [2**60 + 1, 2]
    assert xs.binomial(np.array([2**64 - 1], np.uint64), 1).tolist() == [2**64 - 1]
    source = xs.Source(1)
    assert xs.binomial(10**40, [0.1, "0.1"], rng=1).tolist() == [
        xs.binomial(10**40, p, rng=source) for p in (0.1, "0.1")
    ]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: xs.binomial([1, -2, -3], 0.5), r"n\[1\] must be at least 0, not -2"),
        (lambda: xs.binomial(np.array([[1, 2.5]]), 0.5), r"n\[0, 1\] must be an integer, not 2.5"),
        (lambda: xs.binomial(3, np.array([0.5, np.nan, 2])), r"p\[1\] must be finite"),
        (lambda: xs.binomial(3, [0.5, 1.5]), r"p\[1\] must be between 0 and 1, not 1.5"),
        (lambda: xs.binomial([3], -0.5), "p must be between 0 and 1"),
        (lambda: xs.binomial([3, True], 0.5), r"n\[1\] must be an integer, not the bool"),
        (lambda: xs.binomial([[1], [1, 2]], 0.5), "n must have rows of equal lengths"),
        (lambda: xs.poisson(np.array([2**60, 1, -1])), r"mean\[2\] must be at least 0"),
        (lambda: xs.poisson([1, np.inf]), r"mean\[1\] must be finite"),
        (lambda: xs.poisson([1, "x"]), r"mean\[1\] uses 'x'"),
        (lambda: xs.poisson(np.ma.array([1, 2], mask=[0, 1])), "mean has masked entries"),
        (
            lambda: xs.poisson([1, 2], size=3),
            r"mean has the shape \(2,\), which cannot be broadcast to size \(3,\)",
        ),
        (lambda: xs.geometric([0.5, 0]), r"p\[1\] must be above 0"),
        (lambda: xs.negative_binomial([1, 0], 0.5), r"n\[1\] must be a rational number above 0"),
        (lambda: xs.negative_binomial([1, "1/3", "pi"], 0.5), r"n\[2\] must be a rational number above 0"),
        (lambda: xs.hypergeometric([5, 1], 1, 3), r"nsample\[1\] must be at most ngood \+ nbad = 2, not 3"),
        (lambda: xs.integers([1, 5], 5), r"low\[1\] is 5 and high\[1\] is 5"),
        (lambda: xs.bernoulli([0.5, None]), r"p\[1\] must be a number"),
        (lambda: xs.poisson([1], size=10**14), "lower size"),
    ],
)
def test_the_first_bad_entry_is_named(call, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        call()


def spread(pick, least, most, count=200_000):
    return 10 ** pick.uniform(least, most, count)


def varied_laws(pick):
    """Each sampler's arguments, and SciPy's law for them."""
    n, p = spread(pick, 0, 12).astype(int), spread(pick, -6, 0)
    good, bad = spread(pick, 0, 2.5, 20_000).astype(int), spread(pick, 0, 2.5, 20_000).astype(int)
    drawn, order = pick.integers(0, good + bad + 1), spread(pick, -1, 4)
    return {
        "binomial": ((n, p), stats.binom(n, p)),
        "poisson": ((mean := spread(pick, -3, 6),), stats.poisson(mean)),
        "geometric": ((p,), stats.geom(p)),
        "negative_binomial": ((order, p), stats.nbinom(order, p)),
        "hypergeometric": ((good, bad, drawn), stats.hypergeom(good + bad, good, drawn)),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", varied_laws(np.random.default_rng(0)))
def test_each_draw_falls_evenly_in_its_own_distribution_function(name):
    arguments, law = varied_laws(pick := np.random.default_rng(1))[name]
    drawn = getattr(xs, name)(*arguments, rng=1)
    places = law.cdf(drawn) - law.pmf(drawn) * pick.random(len(drawn))
    edges = [0, 0.001, 0.01, *np.arange(1, 20) / 20, 0.99, 0.999, 1]
    assert_fits(np.histogram(np.clip(places, 0, 1), edges)[0], np.diff(edges))


@pytest.mark.parametrize("power", [4, 9, 12, 18])
def test_moments_and_last_bits_at_large_parameters(power):
    size = 40_000
    n, ones = 10**power, np.ones(size, np.int64)
    for drawn, mean, variance in [
        (xs.binomial(n * ones, 0.25, rng=1), n // 4, 3 * n / 16),
        (xs.poisson(float(n) * ones, rng=1), n, n),
        (xs.hypergeometric(n * ones, n, n, rng=1), n // 2, n / 8),
        (xs.negative_binomial(n // 2**12 + ones, 0.5, rng=1), n // 2**12 + 1, 2 * (n // 2**12 + 1)),
    ]:
        scores = (drawn - mean) / variance**0.5
        assert is_near(scores.mean(), 0, size**-0.5)
        assert is_near((scores**2).mean(), 1, (4 / size) ** 0.5)
        if variance > 1000:
            assert_fits(np.bincount(drawn % 16), [1 / 16] * 16)


@pytest.mark.parametrize(
    "means",
    [
        list(np.arange(1, 4)),
        list(np.arange(1, 4, dtype="f4")),
        [np.uint8(1), 2, 3.0],
        deque([1, 2, 3]),
        array("d", [1, 2, 3]),
    ],
)
def test_any_sequence_of_plain_numbers_is_read_as_one_array(means, monkeypatch):
    monkeypatch.setattr(parameters, "_each", lambda *_: pytest.fail("read one by one"))
    assert xs.poisson(means, rng=1).tolist() == xs.poisson(np.array([1.0, 2, 3]), rng=1).tolist()


@pytest.mark.parametrize("large", [2**53 + 1, 10**400])
def test_an_integer_among_floats_is_not_rounded(large):
    assert parameters.read_reals([large, 0.5], "mean").exact(0) == large


@pytest.mark.parametrize("rows", [[[1], [2, 3]], [1, [2, 3]], [np.ones(1), np.ones(2)]])
def test_ragged_rows_are_named(rows):
    with pytest.raises(ValueError, match="rows of equal lengths"):
        xs.poisson(rows)
    with pytest.raises(ValueError, match="rows of equal lengths"):
        xs.multinomial(10, [[1], *rows])


def test_parameters_may_have_as_many_axes_as_an_array():
    ones = np.ones((1,) * 40, int)
    assert xs.hypergeometric(ones, 0, 1).item() == xs.integers(ones, 2).item() == 1
    assert xs.multivariate_hypergeometric([3, 0], ones).reshape(-1).tolist() == [1, 0]


def test_a_huge_order_is_not_thinned(monkeypatch):
    monkeypatch.setattr(classical, "kept_points_by_shares", lambda *_: pytest.fail("thinned"))
    assert abs(xs.negative_binomial([2**1001], 0.5, rng=1)[0] - 2**1001) < 2**505
