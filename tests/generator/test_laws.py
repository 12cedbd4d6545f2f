import random
from fractions import Fraction
from itertools import combinations, permutations, product
from math import comb, factorial, prod

import numpy as np
import pytest
from support import assert_fits, assert_law, assert_uniform_on, binary

import exactsample as xs
from exactsample.generator import indices
from exactsample.generator.probabilities import with_remainder


def law_of(method, *given, **named):
    return xs.audit(lambda rng: getattr(xs.default_rng(rng), method)(*given, **named))


def test_integers():
    assert_uniform_on(law_of("integers", 3), range(3))
    assert_uniform_on(law_of("bytes", 1), [bytes([k]) for k in range(256)])
    assert_uniform_on(law_of("integers", -128, -126, dtype="i1", endpoint=True), range(-128, -125))
    assert_uniform_on(law_of("integers", 2, size=2, dtype=bool), product([False, True], repeat=2))
    assert_uniform_on(law_of("integers", 10**30, 10**30 + 2, dtype=object), [10**30, 10**30 + 1])
    for top, dtype in [(2**63 - 1, "i8"), (2**64 - 1, "u8"), (255, "u1")]:
        law = law_of("integers", [top - 1, top], np.array([top], dtype), dtype=dtype, endpoint=True)
        assert_uniform_on(law, [(top - 1, top), (top, top)])
        assert_uniform_on(law_of("integers", top - 1, top + 1, 1, dtype), [(top - 1,), (top,)])


@pytest.mark.parametrize(("low", "dtype"), [(5, "u8"), (-(2**63), "i8")])
def test_a_wide_range_keeps_exactly_the_words_below_its_span(low, dtype):
    span = 2**63 + 9
    script = "".join(binary(word, 64) for word in [span, span - 1, 2**64 - 1, 0, 7])
    drawn = xs.default_rng(xs.ScriptedSource(script)).integers(low, low + span, 3, dtype)
    assert drawn.tolist() == [low + span - 1, low, low + 7]


def test_choice_with_replacement_divides_p_by_its_sum():
    p = [0.1, 0, 0.9 + 1e-9]
    share = dict(zip("abc", (Fraction(each) / sum(map(Fraction, p)) for each in p), strict=True))
    assert_law(law_of("choice", list("abc"), p=p), share.get, "ac")
    law = law_of("choice", list("abc"), 2, p=p)
    assert_law(law, lambda pair: prod(map(share.get, pair)), product("ac", repeat=2))
    assert_uniform_on(law_of("choice", [[1, 2, 3], [4, 5, 6]], axis=1), [(1, 4), (2, 5), (3, 6)])
    assert_uniform_on(law_of("choice", [[1, 2], [3, 4]], 1, axis=-1), [((1,), (3,)), ((2,), (4,))])


@pytest.mark.parametrize("few", [0, indices.FEW])
def test_choice_without_replacement_is_uniform(few, monkeypatch):
    monkeypatch.setattr(indices, "FEW", few)
    assert_uniform_on(law_of("choice", 4, 3, replace=False), permutations(range(4), 3))
    assert_uniform_on(law_of("choice", 5, 2, replace=False, shuffle=False), combinations(range(5), 2))


@pytest.mark.parametrize("p", [[0.1, 0.2, 0, 0.3, 0.4], ["1/3", "1/7", 0, "11/21", "1e-400"]])
def test_weighted_choice_without_replacement_draws_from_what_is_left(p):
    def chance(order):
        left = [Fraction(each) for each in p]
        result = 1
        for index in order:
            result, left[index] = result * left[index] / sum(left), 0
        return result

    assert_law(law_of("choice", 5, 3, replace=False, p=p), chance, permutations([0, 1, 3, 4], 3))


def test_weights_of_every_magnitude_are_all_drawn():
    p = 0.5 ** np.arange(1, 1075, 7)
    drawn = xs.default_rng(1).choice(len(p), len(p), replace=False, p=p / p.sum())
    assert sorted(drawn) == list(range(len(p)))
    assert np.abs(drawn - np.arange(len(p))).max() <= 4


def test_orders():
    def shuffled(make, axis=0):
        def draw(rng):
            xs.default_rng(rng).shuffle(x := make(), axis)
            return x

        return xs.audit(draw)

    assert_uniform_on(law_of("permutation", 4), permutations(range(4)))
    assert_uniform_on(shuffled(lambda: list("abc")), permutations("abc"))
    masked = shuffled(lambda: np.ma.array([1, 2, 3], mask=[0, 1, 0]))
    assert_uniform_on(masked, permutations([1, None, 3]))
    rows = [[0, 1, 2], [3, 4, 5]]
    columns = [(order, tuple(k + 3 for k in order)) for order in permutations(range(3))]
    assert_uniform_on(law_of("permutation", rows, axis=1), columns)
    assert_uniform_on(shuffled(lambda: np.array(rows), -1), columns)
    square = np.array([[0, 1], [2, 3]])
    assert_uniform_on(law_of("permuted", square, axis=1), product([(0, 1), (1, 0)], [(2, 3), (3, 2)]))
    assert_uniform_on(law_of("permuted", square.T), [(each[:2], each[2:]) for each in permutations(range(4))])
    assert xs.default_rng(1).permuted(square, axis=0, out=square) is square


@pytest.mark.parametrize(
    "pvals",
    [[0.1, 0.2, 0.7], [0.1, 1e-9, 0], [0.1, 0.9, 0.5], [0, 0, 0], [0.5], ["1/3", "1/7", 1], [1, "1e-13", 1]],
)
def test_the_last_cell_of_a_multinomial_takes_the_remainder(pvals):
    others = [Fraction(each) for each in pvals[:-1]]
    shares = [each / max(sum(others), 1) for each in (*others, max(1 - sum(others), Fraction(0)))]

    def chance(counts):
        return 2 * prod(share**k / factorial(k) for share, k in zip(shares, counts, strict=True))

    support = [each for each in product(range(3), repeat=len(pvals)) if sum(each) == 2 and chance(each)]
    assert_law(law_of("multinomial", 2, pvals), chance, support)


def test_the_pieces_of_a_remainder_add_up_to_it():
    rng = random.Random(1)
    rows = [[rng.random() * 0.5 ** rng.choice([2, 2, 40, 300, 1060]) for _ in range(4)] for _ in range(100)]
    rows += [[0.1, 0.2, 0.7, 0], [0.5, 0.5, 5e-324, 0], [5e-324, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0]]
    weights, last = with_remainder(np.array(rows, float))
    assert weights.min() == 0
    for row, found in zip(rows, weights.tolist(), strict=True):
        assert found[:last] == row[:-1]
        assert sum(map(Fraction, found[last:])) == max(1 - sum(map(Fraction, row[:-1])), 0)


def test_multivariate_hypergeometric():
    law = law_of("multivariate_hypergeometric", [2, 1, 3], 2)
    assert_law(law, lambda counts: Fraction(prod(map(comb, [2, 1, 3], counts)), comb(6, 2)))


@pytest.mark.parametrize(
    ("method", "given"),
    [
        ("binomial", (50, 0.3)),
        ("poisson", ([3.7, 10**30],)),
        ("geometric", ("1e-30",)),
        ("negative_binomial", (2.5, 0.1)),
        ("hypergeometric", (10**20, 10**19, 1000)),
    ],
)
def test_the_classical_laws_are_those_of_the_functions(method, given):
    expected = getattr(xs, method)(*given, rng=1, size=(5, 2))
    assert np.array_equal(getattr(xs.default_rng(1), method)(*given, (5, 2)), expected)


def test_beyond_numpys_sizes():
    rng = xs.default_rng(1)
    for count in (3, 3000):
        drawn = rng.choice(10**30, count, replace=False)
        assert len(set(drawn)) == count
    assert_fits(np.bincount([each // 10**29 for each in drawn[:500]]), [0.1] * 10)
    for n in (2**63 - 1, 2**63, 10**30):
        counts = rng.multinomial(n, [1e-6, 0], size=2)
        assert [sum(row) for row in counts.tolist()] == [n, n]
        assert counts.dtype == (object if n == 10**30 else np.int64)
