import re
from fractions import Fraction
from itertools import accumulate
from math import log
from operator import mul

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_fits, assert_law, is_near

import exactsample as xs
from exactsample.formulas.syntax import parse
from exactsample.methods.ratio_proof import proved_plan
from exactsample.methods.selection import METHODS

M = sympy.Symbol("m")


def ratios_of(expression, upper):
    return [Fraction(str(sympy.S(expression).subs(M, m))) for m in range(upper)]


def assert_exact(ratio, values, method):
    weights = list(accumulate(values, mul, initial=Fraction(1)))
    law = xs.audit(lambda rng: xs.from_ratio(ratio, len(values), rng=rng, method=method))
    assert_law(law, lambda m: weights[m] / sum(weights))
    assert all(weights[m] for m in law)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("expression", "upper"),
    [
        ((10 - M) / (M + 1), 10),
        ((10 - M) / (M + 1), 11),
        ((12 - 2 * M) * (11 - 2 * M) / ((M + 1) * (12 - M)), 6),
        ((20 - M) / (M + 1) ** 2, 20),
        ((4 - M) ** 2 / (M + 1) ** 2, 7),
        (5 / (M + 1), 12),
        ((5 - M) / (2 * M + 3), 5),  # a binomial proposal fails at its peak alone
        ((M + 1) / (M + 2), 9),
        (300 / (M**2 + 1), 45),
        ((2 * M - 5) * (9 - M) / ((3 * M - 8) * (M + 1)), 9),
        (1 + (M - 3) ** 2 * (6 - M) / 200, 9),
        (1, 5),
        (Fraction(3, 2), 5),
        (0, 3),
        (1 / M, 0),
    ],
    ids=str,
)
def test_the_law_is_exact(expression, upper, method):
    for ratio in (expression, str(expression)):
        assert_exact(ratio, ratios_of(expression, upper), method)


@settings(max_examples=120)
@given(*[st.lists(st.integers(-4, 9), min_size=1, max_size=3).filter(any)] * 2, st.integers(0, 7), st.data())
def test_any_ratio_is_drawn_exactly_or_refused_with_a_witness(above, below, upper, data):
    ratio = sympy.cancel(sympy.Poly(above, M).as_expr() / sympy.Poly(below, M).as_expr())
    values = [ratio.subs(M, m) for m in range(upper)]
    faults = [m for m, value in enumerate(values) if not value.is_finite or value < 0]
    alive = values[: values.index(0)] if 0 in values else values
    faults = faults or [m for m, value in enumerate(alive) if value > 1 and min(alive[: m + 1]) < 1]
    if faults:
        with pytest.raises(ValueError, match=f"^ratio must[^=]* m = {faults[0]}\\b"):
            xs.from_ratio(ratio, upper)
    else:
        assert_exact(ratio, ratios_of(ratio, upper), data.draw(st.sampled_from(METHODS)))


@pytest.mark.parametrize(
    ("ratio", "upper", "k"),
    [("(10 - m)/(m + 1)", 10, 1), ("(20 - m)/(m + 1)^2", 20, 4), ("5/(m + 1)", 12, None)],
)
def test_a_binomial_proposal_is_used_where_it_is_proved(ratio, upper, k):
    proposal = proved_plan(parse(ratio, "ratio", ""), upper).binomial
    assert (proposal and proposal.k) == k


@pytest.mark.parametrize("ratio", ["10^30/(m + 1)^2", "10^30/(m^2 + 1)", "(10^30 - m)/(m + 1)^2"])
def test_a_huge_range(ratio):
    scores = (xs.from_ratio(ratio, 10**30, rng=1, size=5000) - 10**15) / (10**15 / 2) ** 0.5
    assert is_near(scores.mean(), 0, 5000**-0.5)
    assert is_near(scores.var(), 1, (2 / 5000) ** 0.5)


def test_a_heavy_tail_over_a_huge_range():
    drawn = xs.from_ratio("(m + 1)/(m + 2)", 10**30 - 1, rng=1, size=20_000).tolist()
    harmonic = [log(10**power) + np.euler_gamma + 0.5 / 10**power for power in range(3, 31, 3)]
    assert_fits(
        np.bincount([(len(str(m)) - 1) // 3 for m in drawn]), np.diff(harmonic, prepend=0) / harmonic[-1]
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_batch(method):
    drawn = xs.from_ratio("(4 - m)/(m + 1)", 4, rng=1, size=(40, 50), method=method)
    assert (drawn.shape, drawn.dtype) == ((40, 50), np.int64)
    assert_fits(np.bincount(drawn.ravel()), np.array([1, 4, 6, 4, 1]) / 16)


@pytest.mark.parametrize(
    ("ratio", "upper", "words"),
    [
        ("(10 - m)/(m + 1)", 20, "at m = 11 it is -1/12; the weights end at upper = 10"),
        ("1/(m - 10^20)^2", 10**30, f"at m = {10**20} it has a division by zero"),
        ("(m + 1)/10^25", 10**30, f"above 1 at m = {10**25}, after being below 1 at m = 0"),
        ("1/2 + 1/(1 + 9*(m - 10^29)^2)", 10**30, f"above 1 at m = {10**29},"),
        ("n/(m + 1)", 5, "of m alone, but it has 'n'"),
        ("sqrt(m)", 5, "rational function of m, but it has 'sqrt'"),
        ("2^m", 5, "a power that is not a fixed integer"),
        ("m^(1/2)", 5, "a power that is not a fixed integer"),
        ("sqrt(2)/(m + 1)", 5, "rational coefficients"),
        ("1/(m - m)", 5, "division by zero"),
        ("__import__('os')", 5, "ratio must be a rational function"),
        ("(m + 1)^(10^9)", 5, "degree above 32"),
        ("(m - m + 2)^(10^9)", 5, "2^14 bits"),
        (lambda m: m, 5, "ratio must be a rational function"),
        ("1", -1, "upper must be at least 0"),
        ("1", 2**1024, "upper must be below 2^1024"),
    ],
)
def test_a_refusal_names_its_cause(ratio, upper, words):
    with pytest.raises(xs.ExactSampleError, match=re.escape(words)):
        xs.from_ratio(ratio, upper)


@pytest.mark.parametrize("method", ["binomial", "uniform"])
def test_a_method_that_would_never_finish_is_refused(method):
    with pytest.raises(xs.LimitError, match="use method 'auto'"):
        xs.from_ratio("(10^30 - m)/(m + 1)", 10**30, method=method)


@pytest.mark.parametrize(
    ("ratio", "upper", "method"), [("10^13", 10**12, "binomial"), ("(m+1)/(m+2)", 10**7, "uniform")]
)
def test_rejections_and_long_walks_count_towards_that(ratio, upper, method):
    with pytest.raises(xs.LimitError, match="use method 'auto'"):
        xs.from_ratio(ratio, upper, method=method)


@pytest.mark.parametrize(
    ("ratio", "upper"), [("1/(1 + 1/((m - 10^1000)^4 + 2))", 10**9), ("(m^2 + 1)/(m^2 + 2)", 10**300)]
)
@pytest.mark.slow
def test_nearly_flat_laws_with_awkward_roots(ratio, upper):
    assert is_near(float(xs.from_ratio(ratio, upper, rng=1, size=50).sum() / upper), 25, (50 / 12) ** 0.5)


def test_the_range_of_a_ratio_is_found_across_a_pole_between_integers():
    law = proved_plan(parse("(4*m - 29)/(8*m - 60)", "ratio", ""), 16).law
    ratios = [Fraction(4 * m - 29, 8 * m - 60) for m in range(16)]
    for first in range(16):
        for last in range(first, 16):
            assert law.ratio_range(first, last) == (
                min(ratios[first : last + 1]),
                max(ratios[first : last + 1]),
            )


def test_the_tail_makes_a_huge_range_cheap_for_the_uniform_method():
    assert xs.from_ratio("3/(m + 1)", 10**30, rng=1, method="uniform") < 30


def test_two_symbols_named_m_are_refused():
    with pytest.raises(ValueError, match="ratio brings in a second symbol named 'm'"):
        xs.from_ratio((10 - M) / (sympy.Symbol("m", integer=True) + 1), 10)


@pytest.mark.parametrize("kind", ["real", "integer", "nonnegative", "positive", "even", "prime"])
def test_a_declared_symbol_is_read_as_m(kind):
    m = sympy.Symbol("m", **{kind: True})
    assert_exact((3 - m) / (m + 1), ratios_of((3 - M) / (M + 1), 3), "auto")
