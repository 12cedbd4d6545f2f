from bisect import bisect_right
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import arb_precision, assert_fits, assert_law, assert_same_position, binary, twin_sources

import exactsample as xs
from exactsample.randomness.chooser import Chooser


@given(st.lists(st.fractions(0, 9) | st.floats(0, 1e308) | st.integers(0, 10**40), max_size=6).filter(any))
def test_the_law_is_exact(weights):
    exact = list(map(Fraction, weights))
    shares = {index: weight / sum(exact) for index, weight in enumerate(exact) if weight}
    law = xs.audit(lambda rng: xs.choice(weights, rng=rng))
    assert_law(law, shares.__getitem__)
    assert law.keys() <= shares.keys()


@pytest.mark.parametrize("count", [6, 7])
def test_weights_need_not_sum_to_one(count):
    share = Fraction(1, count)
    assert xs.audit(lambda rng: xs.choice([1] * count, rng=rng)) == dict.fromkeys(
        range(count), (share, share)
    )


@pytest.mark.parametrize(
    "weights",
    [
        np.array([1, 0, 3], np.uint8),
        np.array([0.25, -0.0, 0.75], np.float32),
        ("0.1", 0, Decimal("0.3")),
        {"a": 2, "b": 0, "c": sympy.Integer(6)}.values(),
        [Fraction(1, 3**2000), 0, Fraction(1, 3**1999)],
    ],
    ids=range(5),
)
def test_forms_of_weights(weights):
    law = xs.audit(lambda rng: xs.choice(weights, rng=rng, size=2))
    assert_law(law, lambda pair: Fraction(3 ** pair.count(2), 16), [(0, 0), (0, 2), (2, 0), (2, 2)])


def test_an_array_of_doubles_draws_as_its_list_does():
    weights = np.append(np.random.default_rng(1).random(100) ** 9, [0, 5e-324, -0.0])
    assert (
        xs.choice(weights, rng=1, size=999).tolist() == xs.choice(weights.tolist(), rng=1, size=999).tolist()
    )
    assert xs.audit(lambda rng: xs.choice(weights, rng=rng)) == xs.audit(
        lambda rng: xs.choice(list(weights), rng=rng)
    )


_SPREAD = np.random.default_rng(1).random(200)
MANY = {
    "doubles": _SPREAD,
    "float32": _SPREAD.astype(np.float32),
    "float16": _SPREAD.astype(np.float16),
    "equal": [1.0] * 128,
    "zeros at the ends": [0, 0.0, *_SPREAD.tolist(), 0, 0],
    "subnormal": _SPREAD * 1e-320,
    "a sum that overflows": np.append(_SPREAD * 1e308, 1e-320),
    "long ints": (_SPREAD * 2**64).astype(np.uint64) | np.uint64(1023),
    "long ints among floats": [2**60 + 127, 0.5] * 40,
    "each below a unit": [*[0.99] * 20_000, 2.0**61, *[0.99] * 9],
}


@pytest.mark.parametrize("weights", MANY.values(), ids=MANY)
def test_many_weights_invert_exactly_at_any_distance_from_an_edge(weights):
    ends = list(accumulate(map(Fraction, weights.tolist() if isinstance(weights, np.ndarray) else weights)))
    for end in (0, ends[2], ends[len(ends) // 2], ends[-11], ends[-1]):
        for gap in (0, *(sign << power for sign in (1, -1) for power in (0, 36, 42, 48, 53, 80))):
            if 0 <= (prefix := end * 2**100 // ends[-1] + gap) < 2**100:
                script = binary(prefix, 100) + "01" * 2000
                index = bisect_right(ends, Fraction(int(script, 2), 2 ** len(script)) * ends[-1])
                assert xs.choice(weights, rng=xs.ScriptedSource(script)) == index
                assert xs.choice(weights, rng=xs.ScriptedSource(script), size=1).tolist() == [index]


def test_few_draws_from_many_weights():
    drawn = xs.choice(np.tile(np.arange(5.0), 4000), rng=1, size=(100, 100))
    assert (drawn.shape, drawn.dtype) == ((100, 100), np.int64)
    assert (drawn % 5).all()
    assert_fits(np.bincount(drawn.ravel() % 5)[1:], [0.1, 0.2, 0.3, 0.4])
    source = xs.Source(1)
    for _ in range(200):
        xs.choice(_SPREAD, rng=source)
    assert source.bits_used < 200 * (np.log2(len(_SPREAD)) + 3)


def test_real_weights():
    law = xs.audit(lambda rng: xs.choice(["exp(-1000)", 0, sympy.exp(-1001), "pi*exp(-1000)"], rng=rng))
    with arb_precision(300):
        weights = [flint.arb(1), 0, flint.arb(-1).exp(), flint.arb.pi()]
        assert_law(law, lambda index: weights[index] / sum(weights), [0, 2, 3])


@pytest.mark.parametrize(
    "weights", [[5], [0, 1, 0, 0, 2, 0], [1, 1, 2], [1, 10**30, 1, 1], range(3000)], ids=range(5)
)
def test_the_kernel_is_its_twin(weights):
    ends = list(accumulate(weights))
    ties = [binary((end << 150) // ends[-1], 150) for end in ends[:4] if end < ends[-1]]
    for script in ["", "0" * 300, "1" * 300, *ties]:
        (kernel, twin), outs = twin_sources(1, script), np.empty((2, 2000), np.int64)
        kernel.fill_weighted(outs[0], ends)
        Chooser.fill_weighted(twin, outs[1], ends)
        assert outs[0].tolist() == outs[1].tolist()
        assert_same_position(kernel, twin)


@pytest.mark.parametrize("count", [1000, 5000])  # the second has too long a common denominator
def test_a_large_batch_of_zipf_s_law(count):
    drawn = xs.choice((Fraction(1, k) for k in range(1, count + 1)), rng=1, size=(1000, 1000))
    shares = 1 / np.arange(1, count + 1)
    assert (drawn.shape, drawn.dtype) == ((1000, 1000), np.int64)
    assert_fits(np.bincount(drawn.ravel(), minlength=count), shares / shares.sum())


@pytest.mark.parametrize(
    ("weights", "error", "words"),
    [
        ([], xs.EmptyClassError, "weights must not be empty"),
        ([0, 0.0, "0"], xs.EmptyClassError, "weights must not all be 0"),
        ([1, -2], ValueError, r"weights\[1\] must be at least 0, not -2"),
        ([1, 2, "-pi"], ValueError, r"weights\[2\] must be at least 0"),
        ([float("nan")], ValueError, r"weights\[0\] must be finite, not nan"),
        (np.array([1, np.inf]), ValueError, r"weights\[1\] must be finite"),
        ([1.0] * 99 + [-1.0], ValueError, r"weights\[99\] must be at least 0"),
        ([1.0] * 99 + [True], TypeError, r"weights\[99\] must be a number"),
        (np.append(np.ones(99), np.nan), ValueError, r"weights\[99\] must be finite"),
        (np.zeros(99), xs.EmptyClassError, "weights must not all be 0"),
        (np.ones((2, 2)), ValueError, "weights must have one axis"),
        (range(10**30), xs.LimitError, "2\\^24 items"),
        ([1, None], TypeError, r"weights\[1\] must be a number"),
        ([xs.LazyReal(lambda bits: (0, Fraction(1, 2**bits)))], ValueError, "weights must not all be 0"),
        *((wrong, TypeError, "weights must be a sequence") for wrong in (5, "123", {1: 2}, {1, 2})),
    ],
)
def test_bad_weights_are_named(weights, error, words):
    with pytest.raises(error, match=words) as caught:
        xs.choice(weights)
    assert isinstance(caught.value, xs.ExactSampleError)


@pytest.mark.parametrize(
    "weights",
    [
        [1.0] * 32,
        [1] * 128,
        [1] + [0] * 99,
        [0] * 99 + [1],
        [0, 3] * 48,
        [0.1] * 64,
        [k / 7 for k in range(99)],
    ],
)
def test_rough_sums_read_the_bits_that_exact_ones_would(weights):
    rough, exact, fractions = xs.Source(1), xs.Source(1), list(map(Fraction, weights))
    for _ in range(200):
        assert xs.choice(weights, rng=rough) == xs.choice(fractions, rng=exact)
        assert rough.bits_used == exact.bits_used
