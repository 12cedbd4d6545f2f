import pickle
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats
from support import assert_fits, assert_law, is_near

import exactsample as xs
from exactsample.arithmetic.float_bounds import Reals
from exactsample.laws import Bernoulli, Binomial, Geometric, Poisson
from exactsample.randomness.sources import chooser_of
from exactsample.sums import proposal, selection, splitting
from exactsample.sums.decomposition import BernoulliBase, GeometricBase
from exactsample.sums.tilt import Tilt
from exactsample.sums.variables import Variables

WEIGHTS = {
    Bernoulli: lambda p, x: (1 - p, p, 0)[min(x, 2)],
    Binomial: lambda n, p, x: comb(n, x) * p**x * (1 - p) ** (n - x) if x <= n else 0,
    Geometric: lambda mean, x: (mean / (1 + mean)) ** x,
    Poisson: lambda mean, x: mean**x / factorial(x),
}


def true_law(specs, total):
    outcomes = (values for values in product(range(total + 1), repeat=len(specs)) if sum(values) == total)
    weights = {
        values: prod(WEIGHTS[kind](*given, x) for (kind, *given), x in zip(specs, values, strict=True))
        for values in outcomes
    }
    return {values: Fraction(weight) / sum(weights.values()) for values, weight in weights.items() if weight}


def assert_exact(specs, total, method):
    laws, true = [kind(*given) for kind, *given in specs], true_law(specs, total)
    prepared = {}

    def once(*arguments):  # an audit calls the sampler again for every path
        return prepared.get("draw") or prepared.setdefault("draw", selection.sum_sampler(*arguments))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactsample.sums.conditioned.sum_sampler", once)
        assert_law(
            xs.audit(lambda rng: xs.conditioned_sum(laws, total, rng=rng, method=method)),
            true.__getitem__,
            true,
        )


chances, means = st.fractions(0, 1, max_denominator=6), st.fractions(0, 4, max_denominator=3)
bounded = st.tuples(st.just(Bernoulli), chances) | st.tuples(st.just(Binomial), st.integers(0, 2), chances)


@settings(max_examples=150)
@given(
    st.lists(bounded | st.tuples(st.sampled_from([Geometric, Poisson]), means), max_size=4), st.integers(0, 5)
)
def test_any_mixture_against_brute_force(specs, total):
    if true_law(specs, total):
        assert_exact(specs, total, "auto")
    else:
        with pytest.raises(xs.EmptyClassError, match="total must be"):
            xs.conditioned_sum([kind(*given) for kind, *given in specs], total)


F = Fraction


@pytest.mark.parametrize("method", ["decomposition", "deterministic"])
@pytest.mark.parametrize(
    ("specs", "total"),
    [
        ([(Bernoulli, F(1, 5)), (Bernoulli, F(1, 2)), (Bernoulli, F(2, 3)), (Bernoulli, F(1, 2))], 2),
        ([(Bernoulli, F(999, 1000)), (Bernoulli, F(1, 9)), (Binomial, 3, F(1, 3))], 2),
        ([(Binomial, 2, F(1, 7)), (Binomial, 2, F(3, 4))], 3),
        ([(Bernoulli, F(1, 3)), (Poisson, F(1, 2))], 1),
        ([(Bernoulli, F(1, 3)), (Geometric, F(1, 2))], 1),
        ([(Geometric, F(2)), (Geometric, F(2))], 3),
        ([(Geometric, F(2)), (Geometric, F(3))], 1),
    ],
    ids=range(7),
)
@pytest.mark.slow
def test_each_method_is_exact(specs, total, method, monkeypatch):
    monkeypatch.setattr(splitting, "PER_GROUP", 0)  # the strings have audits of their own, and many paths
    monkeypatch.setattr("exactsample.sums.decomposition.stars_and_bars", by_beta_binomials)
    assert_exact(specs, total, method)


@pytest.mark.parametrize("method", selection.METHODS)
@pytest.mark.parametrize(("count", "total"), [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1)])
def test_each_method_at_the_least_sizes(count, total, method):
    assert_exact([(Binomial, 2, F(1, 3)), (Bernoulli, F(1, 2))][:count], total, method)


def test_outright_variables_that_make_the_whole_total(monkeypatch):
    """The tuning leaves some heads to the coins, but any b must be exact."""

    def with_fair_coins(*arguments):
        scheme = BernoulliBase(*arguments)
        scheme._b = mpq(1, 2)
        return scheme

    monkeypatch.setitem(selection._SCHEMES, "decomposition", (with_fair_coins,))
    assert_exact([(Bernoulli, F(9, 10)), (Bernoulli, F(1, 4)), (Bernoulli, F(1, 5))], 1, "decomposition")


def by_beta_binomials(chooser, total, terms):
    """Stars and bars, with one path for each outcome."""
    values = []
    for later in reversed(range(terms)):
        ends = np.cumsum(
            [comb(total - x + later - 1, later - 1) if later else x == total for x in range(total + 1)]
        )
        values.append(chooser.weighted(ends.tolist()))
        total -= values[-1]
    return np.array(values)


def test_long_trials_and_an_outright_variable(monkeypatch):
    monkeypatch.setattr(proposal, "LONG_TRIALS", 1)
    monkeypatch.setattr(splitting, "PER_GROUP", 0)
    specs = [(Binomial, 4, F(1, 3)), (Binomial, 2, F(9999, 10000)), (Binomial, 4, F(1, 5))]
    assert_exact(specs, 5, "decomposition")


@pytest.mark.parametrize("per_group", [0, 99])
def test_the_splits(per_group, monkeypatch):
    monkeypatch.setattr(splitting, "PER_GROUP", per_group)
    coins, shares = [2, 0, 1, 3], [F(1), F(2), F(1, 2), *[F(1, 3)] * 6]
    law = xs.audit(lambda rng: splitting.split_heads(chooser_of(rng), np.array(coins), 3))
    assert_law(law, lambda heads: F(prod(map(comb, coins, heads)), comb(6, 3)))
    law = xs.audit(lambda rng: splitting.split_points(chooser_of(rng), np.array(shares), 2))
    assert_law(
        law,
        lambda xs: (
            2 * prod((share / sum(shares)) ** x / factorial(x) for share, x in zip(shares, xs, strict=True))
        ),
    )
    law = xs.audit(lambda rng: splitting.stars_and_bars(chooser_of(rng), 3, 3))
    assert_law(law, lambda _: F(1, 10), [each for each in product(range(4), repeat=3) if sum(each) == 3])


SPREAD = np.linspace(0.05, 0.95, 30)
MIXTURES = {
    "geometric": ([Geometric(3 + 4 * SPREAD)], [stats.nbinom(1, 1 / (4 + 4 * x)) for x in SPREAD]),
    "bernoulli": ([Bernoulli(SPREAD**0.3)] * 8, [stats.bernoulli(x**0.3) for x in SPREAD] * 8),
    "mixed": (
        [Poisson(4 * SPREAD), Geometric(SPREAD), Binomial(5, SPREAD)],
        [
            *(stats.poisson(4 * x) for x in SPREAD),
            *(stats.nbinom(1, 1 / (1 + x)) for x in SPREAD),
            *(stats.binom(5, x) for x in SPREAD),
        ],
    ),
}


@pytest.mark.parametrize("scheme", [BernoulliBase, GeometricBase, selection.SecondHalf])
@pytest.mark.parametrize("total", [60, 200])
@pytest.mark.parametrize("name", MIXTURES)
def test_each_scheme_against_convolutions(name, total, scheme, monkeypatch):
    def mass(some):
        result = np.ones(1)
        for law in some:
            result = signal.convolve(result, law.pmf(np.arange(total + 1)), method="direct")[: total + 1]
        return result

    laws, peers = MIXTURES[name]
    monkeypatch.setitem(
        selection._SCHEMES,
        "auto",
        (scheme,) if name == "geometric" else (scheme, BernoulliBase)[: 1 + (scheme is GeometricBase)],
    )
    drawn = np.array(xs.conditioned_sum(laws, total, rng=1, size=800))
    assert (drawn.sum(axis=1) == total).all()
    for start, stop in ((0, 10), (len(peers) - 6, len(peers))):
        weights = mass(peers[start:stop]) * mass(peers[:start] + peers[stop:])[::-1]
        below = np.cumsum(weights) / weights.sum()
        edges = [edge for edge in np.unique(np.searchsorted(below, [0.05, 0.3, 0.6])) if below[edge] < 0.99]
        assert_fits(
            np.bincount(np.searchsorted(edges, drawn[:, start:stop].sum(axis=1)), minlength=len(edges) + 1),
            np.diff(below[edges], prepend=0, append=1),
        )


@pytest.mark.parametrize("factor", [0.001, 1, 3, 1000])
def test_many_variables_far_from_their_mean(factor):
    count = 10**5
    total, given_means = int(1.5 * count * factor), np.tile([1.0, 2.0], count // 2)
    drawn = xs.conditioned_sum(Geometric(given_means), total, rng=1)
    assert (drawn.sum(), drawn.min(), drawn.dtype, len(drawn)) == (total, 0, np.int64, count)
    second = drawn[1::2].mean()  # the ratios 1/2 and 2/3 are tilted alike
    ratio = 0.75 * second / (1 + second)
    assert is_near(drawn[::2].mean(), ratio / (1 - ratio), 2 * (ratio / count * 2) ** 0.5 / (1 - ratio))


def test_few_variables_with_a_huge_total():
    laws = [Binomial([10**12] * 2, "0.3"), Poisson([1e11, 3e11]), Bernoulli(1), Geometric(0)]
    drawn = np.array(xs.conditioned_sum(laws, 10**12 + 1, rng=1, size=30))
    assert (drawn.sum(axis=1) == 10**12 + 1).all()
    assert drawn[:, 4:].tolist() == [[1, 0]] * 30
    assert is_near((drawn[:, 0] - drawn[:, 1]).std(), (4.2e11) ** 0.5, 1e5)
    assert is_near((3 * drawn[:, 2] - drawn[:, 3]).mean(), 0, (12e11 / 30) ** 0.5)


def test_a_huge_total_that_hardly_varies():
    laws = Binomial([2**46, 2**47], [1 - F(1, 10**30), F(1, 10**30)])
    for extra in (-2, 1, 3):  # a failure and a success more have a relative weight below 10^-31
        drawn = xs.conditioned_sum(laws, 2**46 + extra, rng=1)
        assert drawn.tolist() == [2**46 + min(extra, 0), max(extra, 0)]


@pytest.mark.parametrize("method", ["decomposition", "deterministic"])
def test_a_proposal_whose_sum_would_wrap_is_rejected(method, monkeypatch):
    def draw(self, chooser):
        return waiting.pop(0) if waiting else honest(self, chooser)

    # It stands for 2^16 variables with 2^48 trials each. Modulo 2^64, the sum is as likely as any.
    likeliest = 8 if method == "deterministic" else 20
    honest = proposal.Proposal.draw
    waiting = [np.array([0, 2**62 + likeliest, *[2**62] * 3]) for _ in range(20)]
    monkeypatch.setattr(proposal.Proposal, "draw", draw)
    drawn = xs.conditioned_sum(Binomial([100] * 5, 0.5), 10, method=method, rng=1)
    assert (waiting, sum(drawn.tolist())) == ([], 10)


def test_a_poisson_mean_at_the_end_of_the_tilt():
    tilt = Tilt(Variables(np.ones(1, np.int64), Reals(np.ones(1), mpq), poisson=mpq(2**903)), 200)
    assert 199 < tilt.poisson < 201


def test_parameters_of_every_form_mean_the_same():
    forms = [[0.5, 1, 3] * 30, np.array([0.5, 1, 3] * 30, np.float32), ["1/2", F(1), np.int8(3)] * 30]
    laws = [Geometric(form) for form in forms]
    assert len({*laws, pickle.loads(pickle.dumps(laws[0]))}) == 1
    assert (
        len({tuple(xs.conditioned_sum(law, 99, rng=1)) for law in (*laws, list(map(Geometric, forms[0])))})
        == 1
    )
    assert [repr(each) for each in (laws[0], Binomial([1, 2], "1/3"), Poisson(2))] == [
        "<Geometric, 90 variables>",
        "Binomial([1, 2], [1/3, 1/3])",
        "Poisson(2)",
    ]
    assert xs.conditioned_sum([], 0).tolist() == xs.conditioned_sum(Poisson([]), 0).tolist() == []


@pytest.mark.parametrize("bit", "01")
def test_a_long_run_of_one_bit(bit):
    assert (
        xs.conditioned_sum(MIXTURES["mixed"][0], 500, rng=xs.ScriptedSource(bit * 10**4, then=1)).sum() == 500
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Bernoulli([0.5, 1.5]), r"p\[1\] must be between 0 and 1"),
        (lambda: Poisson(np.array([1, np.nan])), r"mean\[1\] must be finite"),
        (lambda: Geometric(-1), "mean must be at least 0"),
        (lambda: Geometric("pi"), "mean must be a rational number"),
        (lambda: Poisson(np.ones((2, 2))), "mean must have one axis"),
        (lambda: Binomial([1, 2], [0.5] * 3), "as long as each other"),
        (lambda: Binomial(-1, 0.5), "n must lie between 0"),
        (lambda: xs.conditioned_sum([0.5], 1), "laws must hold laws"),
        (lambda: xs.conditioned_sum(Poisson, 1), "laws must be a law or a sequence"),
        (lambda: xs.conditioned_sum({Poisson(1), Poisson(2)}, 1), "laws must be a law or a sequence"),
        (lambda: xs.conditioned_sum({Poisson(1): 2}, 1), "laws must be a law or a sequence"),
        (lambda: Bernoulli("1e-100000"), r"no power of more than 2\^16 bits"),
        (lambda: xs.conditioned_sum(Poisson(1), -1), "total must be at least 0"),
        (lambda: xs.conditioned_sum([Bernoulli([1, 0, 0.5])], 3), "total must be between 1 and 2"),
        (lambda: xs.conditioned_sum(Poisson(1), 2**49), r"the limit is 2\^48"),
        (lambda: xs.conditioned_sum(Geometric([1e-200, 1]), 5), r"2\^-500"),
        (lambda: xs.conditioned_sum(Bernoulli([1e-300] * 999), 400), "too unlikely"),
        (lambda: xs.conditioned_sum(Bernoulli([1e-300] * 5000), 1), "too unlikely"),
        (lambda: xs.conditioned_sum([Poisson(1e300), Bernoulli([0.5] * 99)], 200), "too unlikely"),
        (lambda: xs.conditioned_sum(Bernoulli([1e-300] * 10**6), 1, method="table"), "of memory"),
        (lambda: xs.conditioned_sum(Geometric([1, 2]), 10**9, method="table"), "use method 'auto'"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        call()
