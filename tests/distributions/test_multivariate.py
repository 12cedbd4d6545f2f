from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import arb_precision, assert_fits, assert_law, is_near

import exactsample as xs
from exactsample.arithmetic.reals import bracket
from exactsample.distributions import sum_trees
from exactsample.distributions.parameters import read_reals
from exactsample.randomness.sources import chooser_of

BOTH_ROUTES = pytest.mark.parametrize("size", [None, ()], ids=["cell by cell", "tree"])


def multinomial_law(weights):
    return lambda counts: (
        factorial(sum(counts))
        * prod((weight / sum(weights)) ** k / factorial(k) for weight, k in zip(weights, counts, strict=True))
    )


def tree_of(weights):
    return sum_trees.WeightTree(read_reals(weights, "weights"), chooser_of(1))


def with_sum(total, most):
    return [counts for counts in product(*(range(each + 1) for each in most)) if sum(counts) == total]


@BOTH_ROUTES
@pytest.mark.parametrize(
    ("n", "weights"),
    [
        (3, [7]),
        (3, [1, 1]),
        (2, [0, 3, 0, 0.5, Fraction(1, 3)]),
        (2, np.array([0.6, 0.4, 1e-9], np.float32)),
        (2, [1.7e308, 1.6e308, 0.0]),
        (2, [5e-324, 1e-323, 2e-323]),
        (2, [3**2000, 3**2001]),
        (2, [Fraction(1, 3**2000), Fraction(2, 3**2001)]),
    ],
    ids=range(8),
)
def test_the_multinomial_law(n, weights, size):
    exact = [Fraction(*each.as_integer_ratio()) for each in weights]
    law = xs.audit(lambda rng: xs.multinomial(n, weights, rng=rng, size=size))
    assert_law(law, multinomial_law(exact), with_sum(n, [n * bool(each) for each in exact]))


def test_real_weights():
    law = xs.audit(lambda rng: xs.multinomial(2, iter(["exp(-999)", "pi*exp(-999)", "exp(-998)"]), rng=rng))
    with arb_precision(600):
        assert_law(
            law, multinomial_law([flint.arb(1), flint.arb.pi(), flint.arb(1).exp()]), with_sum(2, [2] * 3)
        )


def test_weights_that_are_0_and_never_show_it():
    weights = [1, "pi", *[xs.LazyReal(lambda bits: (0, Fraction(1, 2**bits)))] * 2]
    assert xs.multinomial(10**30, weights, rng=1)[2:].tolist() == [0, 0]
    with pytest.raises(xs.LimitError, match="told from 0"):
        xs.audit(lambda rng: xs.multinomial(1, weights, rng=rng))


def test_the_law_of_a_share_that_is_drawn_in_two_stages(monkeypatch):
    monkeypatch.setattr(sum_trees, "_RARE_BITS", 2)
    law = xs.audit(lambda rng: xs.multinomial(2, [1, 9, 70], rng=rng, size=()))
    assert_law(law, multinomial_law(list(map(Fraction, [1, 9, 70]))), with_sum(2, [2] * 3))


def test_rows_are_independent_and_have_their_own_parameters():
    law = xs.audit(lambda rng: xs.multinomial([1, 2], [[1, 2, 0], [0, 3, 1]], rng=rng))
    first, second = (multinomial_law(list(map(Fraction, row))) for row in ([1, 2, 0], [0, 3, 1]))
    rows = product(with_sum(1, [1, 1, 0]), with_sum(2, [0, 2, 2]))
    assert_law(law, lambda pair: first(pair[0]) * second(pair[1]), rows)


@BOTH_ROUTES
@pytest.mark.parametrize(
    ("colors", "taken"), [([4], 2), ([0, 0], 0), ([2, 0, 3, 1, 1], 3), ([2, 1, 2], 5), ([2**62] * 3, 1)]
)
def test_the_hypergeometric_law(colors, taken, size):
    law = xs.audit(lambda rng: xs.multivariate_hypergeometric(colors, taken, rng=rng, size=size))
    outcomes = with_sum(taken, [min(each, taken) for each in colors])
    assert_law(
        law, lambda counts: Fraction(prod(map(comb, colors, counts)), comb(sum(colors), taken)), outcomes
    )


_DOUBLES = st.floats(0, allow_infinity=False) | st.floats(0, 1)


@given(
    st.lists(_DOUBLES, min_size=2, max_size=20).filter(any)
    | st.lists(_DOUBLES | st.fractions(0) | st.integers(0, 10**400), min_size=2, max_size=9).filter(any)
)
def test_the_bounds_hold_each_exact_share(weights):
    rows = [weights, weights[::-1]]
    tree, height = tree_of(rows), (len(weights) - 1).bit_length()
    cells = [Fraction(each) for row in rows for each in row + [0] * (2**height - len(row))]
    for level in range(height):
        sums = [sum(cells[start : start + 2**level]) for start in range(0, len(cells), 2**level)]
        nodes = [node for node, each in enumerate(sums) if each + sums[node ^ 1]]
        p, rare = tree.shares(level, np.array(nodes))
        for k, node in enumerate(nodes):
            share = sums[node] / (sums[node] + sums[node ^ 1])
            assert Fraction(p.lo[k]) <= p.exact(k) <= Fraction(p.hi[k])
            assert share < p.exact(k) if k in rare else share == p.exact(k)


def test_the_bounds_hold_when_every_sum_is_rounded_down():
    weights = np.zeros(2**12)
    weights[0], weights[2**11], weights[2 ** np.arange(11)] = 1, 2.0**-9, 0.999 * 2.0**-53
    p, _ = tree_of(weights).shares(11, np.array([1]))
    assert Fraction(p.lo[0]) <= Fraction(1, 2**9) / sum(map(Fraction, weights)) <= Fraction(p.hi[0])
    assert p.hi[0] - p.lo[0] < p.lo[0] * 2**-45


def test_a_real_share_narrows():
    p, _ = tree_of(["pi", "2*pi", "4*pi"]).shares(1, np.array([0]))
    lo, hi = bracket(p.exact(0), 500)
    assert lo <= Fraction(3 << 500, 7) <= hi < lo + 9


@pytest.mark.parametrize("n", [10**6, 10**12])
def test_many_cells(n):
    weights = np.random.default_rng(1).random(50_001) + 0.5
    counts = xs.multinomial(n, weights, rng=1)
    assert (counts.sum(), counts.dtype) == (n, np.int64)
    assert_fits(counts, weights / weights.sum())


def test_many_rows():
    rows = xs.multinomial(3, [1, 2, 3], rng=1, size=40_000).tolist()
    outcomes, law = with_sum(3, [3] * 3), multinomial_law([1, 2, 3])
    assert_fits([rows.count(list(each)) for each in outcomes], list(map(law, outcomes)))


def test_many_colours():
    colors = np.tile([0, 3, 10**6], 20_000)
    counts = xs.multivariate_hypergeometric(colors, colors.sum() // 2, rng=1)
    assert counts.sum() == colors.sum() // 2
    assert not counts[::3].any()
    assert_fits(np.bincount(counts[1::3]), [1 / 8, 3 / 8, 3 / 8, 1 / 8])
    assert is_near(counts[2::3].var() / 250_000, 1, 0.01)


@BOTH_ROUTES
@pytest.mark.parametrize(
    ("n", "weights"),
    [
        (2**63 - 1, [1, 2, 3]),
        (2**64, [1] * 5),
        (10**30, [1, 2, 0]),
        (10**632, [1e-320, 1e308, 3e-320, 1e-320]),
    ],
    ids=range(4),
)
def test_totals_of_any_size(n, weights, size):
    shares = [Fraction(each) / sum(map(Fraction, weights)) for each in weights]
    colors = [int(share * n * 3) for share in shares]
    for counts in (
        xs.multinomial(n, weights, rng=1, size=size),
        xs.multivariate_hypergeometric(colors, n, rng=1, size=size),
    ):
        assert counts.dtype == (np.int64 if max(counts.tolist()) < 2**63 else object)
        assert sum(counts.tolist()) == n
        assert all(
            (k - n * p) ** 2 <= 25 * n * p * (1 - p) for k, p in zip(counts.tolist(), shares, strict=True)
        )


@pytest.mark.parametrize(
    ("n", "rows", "size"),
    [
        (5, (), 0),
        (5, (), (2, 3)),
        ([5, 0], (), None),
        ([[5], [6]], (4,), None),
        ([1, 2], (2,), (3, 2)),
        (5, (0,), None),
    ],
)
def test_shapes_are_numpy_s(n, rows, size):
    expected = np.random.default_rng(1).multinomial(n, np.full((*rows, 3), 1 / 3), size)
    cells = np.full((*rows, 3), 4)
    for counts in (
        xs.multinomial(n, cells, rng=1, size=size),
        xs.multivariate_hypergeometric(cells, n, rng=1, size=size),
    ):
        assert (counts.shape, counts.dtype) == (expected.shape, np.int64)
        assert np.array_equal(counts.sum(axis=-1), expected.sum(axis=-1))


@pytest.mark.parametrize(
    ("sampler", "given", "error", "words"),
    [
        (xs.multinomial, (1, []), xs.EmptyClassError, "weights must not be empty"),
        (xs.multinomial, (0, [0, 0.0]), xs.EmptyClassError, "weights must not all be 0"),
        (xs.multinomial, (1, [[1, "1/3"], [0, 0]]), xs.EmptyClassError, r"weights\[1\] must not all be 0"),
        (xs.multinomial, (1, [1, -1, -2]), ValueError, r"weights\[1\] must be at least 0"),
        (xs.multinomial, (1, np.array([[1, 2], [np.nan, 1]])), ValueError, r"weights\[1, 0\] must be finite"),
        (xs.multinomial, ([1, 1.5], [1]), ValueError, r"n\[1\] must be an integer"),
        (xs.multinomial, ([1, 2, 3], np.ones((2, 3))), ValueError, "cannot be broadcast"),
        (xs.multinomial, (1, {1: 2}), TypeError, "weights must be a sequence"),
        (xs.multinomial, (1, range(10**30)), xs.LimitError, r"2\^24 items"),
        (
            xs.multinomial,
            (1, [xs.LazyReal(lambda bits: (0, Fraction(1, 2**bits)))]),
            ValueError,
            "told from 0",
        ),
        (xs.multivariate_hypergeometric, ([], 0), xs.EmptyClassError, "colors must not be empty"),
        (xs.multivariate_hypergeometric, ([1, -1], 0), ValueError, r"colors\[1\] must be at least 0"),
        (xs.multivariate_hypergeometric, ([1, 2], 4), xs.EmptyClassError, "sum of colors, 3, not 4"),
        (
            xs.multivariate_hypergeometric,
            ([1, 2], [3, 10**30]),
            xs.EmptyClassError,
            r"nsample\[1\] must be at",
        ),
        (xs.multivariate_hypergeometric, (5, 1), TypeError, "colors must be a sequence"),
    ],
)
def test_bad_arguments_are_named(sampler, given, error, words):
    with pytest.raises(error, match=words) as caught:
        sampler(*given, rng=xs.ScriptedSource(""))
    assert isinstance(caught.value, xs.ExactSampleError)
