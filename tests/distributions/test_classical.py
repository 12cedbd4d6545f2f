from fractions import Fraction
from itertools import product
from math import comb, prod

import flint
import numpy as np
import pytest
from scipy import stats
from support import arb_precision, assert_fits, assert_law, assert_same_position, is_near, twin_sources

import exactsample as xs
from exactsample.distributions import classical, cycles
from exactsample.distributions.staircases import weights
from exactsample.distributions.staircases.envelope import envelope
from exactsample.distributions.variates import rejection
from exactsample.randomness.sources import chooser_of


def lazily(value):
    """A rational whose bounds never show what it is."""
    return xs.LazyReal(lambda bits: (value - Fraction(1, 2**bits), value + Fraction(1, 2**bits)))


def rising(x, count):
    """C(x + count - 1, count)."""
    return prod((x + k) / (k + 1) for k in range(count))


@pytest.fixture(
    params=[
        "variates by products",
        *(
            pytest.param(route, marks=pytest.mark.slow)
            for route in ("variates by log-gamma", "staircases by products", "staircases by log-gamma")
        ),
    ]
)
def every_route(request, monkeypatch):
    """Small laws go to `variates`, with their weights written out. This also sends them the other ways."""
    envelope.cache_clear()
    if "staircases" in request.param:
        monkeypatch.setattr(classical, "draw_one", lambda *_: None)
        monkeypatch.setattr(classical, "is_random_and_fitted", lambda *_: False)
    if "log-gamma" in request.param:
        monkeypatch.setattr(weights, "_EXACT_TERMS", 0)
        monkeypatch.setattr(rejection, "_EXACT_STEPS", 0)
    with arb_precision(400):
        yield
    envelope.cache_clear()


@pytest.mark.usefixtures("every_route")
class TestExactLaw:
    @pytest.mark.parametrize("form", [Fraction, lazily])
    @pytest.mark.parametrize("p", ["0", "1/100", "1/3", "1/2", "3/4", "1"])
    def test_binomial(self, p, form):
        p = Fraction(p)
        for n in (0, 1, 2, 3, 5, 11, 40):
            law = xs.audit(lambda rng, n=n: xs.binomial(n, form(p), rng=rng))
            assert_law(law, lambda k, n=n: comb(n, k) * p**k * (1 - p) ** (n - k))

    @pytest.mark.parametrize("form", [Fraction, lazily])
    @pytest.mark.parametrize("mean", ["1/1000", "1", "5/2", "7", "60"])
    def test_poisson(self, mean, form):
        law, mean = (
            xs.audit(lambda rng: xs.poisson(form(Fraction(mean)), rng=rng)),
            flint.arb(flint.fmpq(mean)),
        )
        assert_law(law, lambda k: (-mean).exp() * mean**k / flint.arb.fac_ui(k))

    @pytest.mark.parametrize("form", [Fraction, lazily])
    @pytest.mark.parametrize("p", ["1", "9/10", "1/2", "1/7"])
    def test_geometric(self, p, form):
        p = Fraction(p)
        law = xs.audit(lambda rng: xs.geometric(form(p), rng=rng))
        assert min(law) == 1
        assert_law(law, lambda k: p * (1 - p) ** (k - 1))

    @pytest.mark.parametrize(("n", "p"), [("2", "1/2"), ("5", "2/3"), ("7/2", "2/5"), ("1/3", "999/1000")])
    def test_negative_binomial(self, n, p):
        law = xs.audit(lambda rng: xs.negative_binomial(n, p, rng=rng))
        n, p = flint.arb(flint.fmpq(n)), flint.arb(flint.fmpq(p))
        assert_law(law, lambda k: rising(n, k) * p**n * (1 - p) ** k)

    def test_hypergeometric(self):
        for good, bad in [*product(range(5), repeat=2), (30, 12)]:
            for drawn in range(good + bad + 1):
                ways = {k: comb(good, k) * comb(bad, drawn - k) for k in range(drawn + 1)}
                law = xs.audit(lambda rng, case=(good, bad, drawn): xs.hypergeometric(*case, rng=rng))
                shares = {k: Fraction(count, sum(ways.values())) for k, count in ways.items() if count}
                assert_law(law, shares.__getitem__, shares)

    def test_irrational_parameters(self):
        p, pi = flint.arb(flint.fmpq(-1, 3)).exp(), flint.arb.pi()
        law = xs.audit(lambda rng: xs.binomial(9, "exp(-1/3)", rng=rng))
        assert_law(law, lambda k: comb(9, k) * p**k * (1 - p) ** (9 - k), range(10))
        law = xs.audit(lambda rng: xs.poisson("pi", rng=rng))
        assert_law(law, lambda k: (-pi).exp() * pi**k / flint.arb.fac_ui(k))
        law = xs.audit(lambda rng: xs.negative_binomial(9, "exp(-1/3)", rng=rng))
        assert_law(law, lambda k: comb(k + 8, k) * p**9 * (1 - p) ** k)

    def test_a_batch_is_independent(self):
        law = xs.audit(lambda rng: xs.binomial(2, "2/3", rng=rng, size=2))
        assert_law(
            law, lambda pair: prod(Fraction([1, 4, 4][k], 9) for k in pair), product(range(3), repeat=2)
        )

    def test_a_huge_n_with_a_tiny_p(self):
        n, p = 5 * 10**10, flint.arb(5e-17)
        law = xs.audit(lambda rng: xs.binomial(n, 5e-17, rng=rng))
        assert_law(law, lambda k: comb(n, k) * p**k * (1 - p) ** (n - k))
        assert 2.49e-6 < law[1][0] < 2.51e-6


@pytest.mark.parametrize("points", range(7))
def test_kept_cycles_follow_polya_s_urn(points):
    share = Fraction(2, 7)
    law = xs.audit(lambda rng: cycles.kept_points(chooser_of(rng), points, share))
    assert_law(law, lambda k: rising(share, k) * rising(1 - share, points - k), range(points + 1))


@pytest.mark.parametrize("script", ["", "01" * 200], ids=["seed", "tie"])
def test_kept_cycles_in_the_kernel(script):
    (kernel, twin), sizes = twin_sources(1, script), [1, 0, 2, 5, 1000, 2**63 - 1] * 50
    kept = cycles.kept_points_of_each(kernel, np.array(sizes), Fraction(1, 3))
    assert kept.tolist() == [cycles.kept_points(twin, points, Fraction(1, 3)) for points in sizes]
    assert_same_position(kernel, twin)


@pytest.mark.parametrize(
    ("sampler", "arguments", "peer"),
    [
        (xs.binomial, (10**9, "3/10"), stats.binom(10**9, 0.3)),
        (xs.binomial, (10**6, "pi/4"), stats.binom(10**6, np.pi / 4)),
        (xs.poisson, (1000,), stats.poisson(1000)),
        (xs.poisson, (3,), stats.poisson(3)),
        (xs.geometric, ("1/1000",), stats.geom(0.001)),
        (xs.negative_binomial, (2.5, 0.001), stats.nbinom(2.5, 0.001)),
        (xs.negative_binomial, (0.25, 0.001), stats.nbinom(0.25, 0.001)),
        (xs.hypergeometric, (5000, 3000, 4000), stats.hypergeom(8000, 5000, 4000)),
    ],
    ids=range(8),
)
def test_a_large_batch_against_scipy(sampler, arguments, peer):
    drawn = sampler(*arguments, rng=1, size=2 * 10**6)
    edges = np.unique(peer.ppf([1e-5, 1e-4, 1e-3, *np.linspace(0.01, 0.99, 99), 0.999, 0.9999, 0.99999]))
    assert drawn.dtype == np.int64
    assert_fits(np.bincount(np.searchsorted(edges, drawn)), np.diff(peer.cdf(edges), prepend=0, append=1))


HUGE = 175739161428149077951009774698216011


@pytest.mark.parametrize("batch", [True, False])
@pytest.mark.parametrize(
    ("sampler", "arguments", "mean", "variance"),
    [
        (xs.binomial, (HUGE, "1/2"), Fraction(HUGE, 2), HUGE / 4),
        (xs.binomial, (10**200, "0.9"), 9 * 10**199, 9e198),
        (xs.poisson, (10**16,), 10**16, 1e16),
        (xs.poisson, (10**30,), 10**30, 1e30),
        (xs.geometric, ("1e-20",), 10**20, 1e40),
        (xs.negative_binomial, (10**20, "1/3"), 2 * 10**20, 6e20),
        (xs.hypergeometric, (10**30, 10**30, 10**30), 10**30 // 2, 1e30 / 8),
    ],
    ids=range(7),
)
def test_moments_and_low_bits_at_huge_parameters(sampler, arguments, mean, variance, batch):
    source, count = xs.Source(1), 20_000 if batch else 1500
    if batch:
        drawn = sampler(*arguments, rng=source, size=count).tolist()
    else:
        drawn = [sampler(*arguments, rng=source) for _ in range(count)]
    scores = np.array([float(value - mean) for value in drawn]) / variance**0.5
    assert is_near(scores.mean(), 0, count**-0.5)
    assert is_near((scores**2).mean(), 1, ((8 if sampler is xs.geometric else 2) / count) ** 0.5)
    assert_fits(np.bincount([value % 8 for value in drawn]), [1 / 8] * 8)


def test_an_array_is_int64_exactly_when_its_values_fit():
    assert xs.binomial(10**30, "1e-29", rng=1, size=(2, 3)).dtype == np.int64
    assert xs.binomial(2**63 - 1, 1, size=2).tolist() == [2**63 - 1] * 2
    assert xs.binomial(2**63 - 1, 1, size=2).dtype == xs.geometric("1e-30", size=0).dtype == np.int64
    assert [type(each) for each in xs.binomial(2**63, 1, size=2)] == [int, int]
    assert xs.poisson(0, size=()).shape == xs.negative_binomial(0.5, "1e-30", size=()).shape == ()
    assert xs.binomial(np.array(5), np.array(0.5), size=np.array([2, 3])).shape == (2, 3)
    long = xs.geometric("1e-20", rng=1, size=1000)
    assert is_near((long >= 2**63).mean(), np.exp(-(2**63) / 1e20), 0.01)


CALLS = [
    (xs.binomial, (10**30, "1/3")),
    (xs.binomial, (50, "1/pi")),
    (xs.poisson, (1000,)),
    (xs.geometric, ("1/3",)),
    (xs.negative_binomial, ("1/2", "1/9")),
    (xs.hypergeometric, (70, 80, 90)),
    (xs.choice, ([1, 2, 4],)),
]


@pytest.mark.parametrize("size", [None, 3])
@pytest.mark.parametrize(("sampler", "arguments"), CALLS, ids=range(len(CALLS)))
def test_long_runs_of_one_bit_and_a_dry_source(sampler, arguments, size):
    for bit in "01":
        assert np.min(sampler(*arguments, rng=xs.ScriptedSource(bit * 10**4, then=1), size=size)) >= 0
    with pytest.raises(xs.SourceExhaustedError):
        sampler(*arguments, rng=xs.ScriptedSource(""), size=size)


@pytest.mark.parametrize(
    ("sampler", "arguments", "words"),
    [
        (xs.binomial, (-1, 0.5), "n must be at least 0"),
        (xs.binomial, (2.5, 0.5), "n must be an integer"),
        (xs.binomial, (5, 1.5), "p must be between 0 and 1"),
        (xs.binomial, (5, "-1/pi"), "p must be between 0 and 1"),
        (xs.binomial, (5, float("nan")), "p must be finite"),
        (xs.binomial, (5, {0.5}), "p must be a number"),
        (xs.poisson, (-1,), "mean must be at least 0"),
        (xs.poisson, (lazily(-1),), "mean must be at least 0"),
        (xs.poisson, (float("inf"),), "mean must be finite"),
        (xs.geometric, (0,), "p must be above 0"),
        (xs.geometric, (lazily(0),), "p must be above 0"),
        (xs.geometric, (2,), "p must be between 0 and 1"),
        (xs.negative_binomial, (0, 0.5), "n must be a rational number above 0"),
        (xs.negative_binomial, ("pi", 0.5), "n must be a rational number above 0"),
        (xs.negative_binomial, (3, 0.0), "p must be above 0"),
        (xs.hypergeometric, (3, -1, 1), "nbad must be at least 0"),
        (xs.hypergeometric, (3, 4, 8), r"nsample must be at most ngood \+ nbad = 7"),
    ],
)
def test_bad_arguments_are_named(sampler, arguments, words):
    with pytest.raises(xs.ExactSampleError, match=words):
        sampler(*arguments)


def test_a_batch_beyond_memory_is_refused():
    with pytest.raises(xs.LimitError, match="lower size"):
        xs.poisson(5, size=10**15)
