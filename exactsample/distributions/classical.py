"""The classical distributions, with NumPy's conventions and parameters of any size.

Each is log-concave, and is drawn by rejection under a flat top with geometric tails: see Devroye, "A simple
generator for discrete log-concave distributions", and proofs/distributions.md. So the cost of a draw grows
with the digits of the parameters and not with their values. With `size` the draws run in the kernel, and
come as int64 if they all fit, and otherwise as Python ints.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from gmpy2 import mpq
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.reals import Threshold
from exactsample.distributions import classical_laws as laws
from exactsample.distributions.arrays import Size
from exactsample.distributions.cycles import kept_points, kept_points_of_each
from exactsample.distributions.envelope import sample
from exactsample.distributions.probability import non_negative, probability
from exactsample.distributions.tilting import narrow_bounds, tilted
from exactsample.distributions.weights import Unimodal
from exactsample.errors import ArgumentValueError, EmptyClassError
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.text import brief

_LEAST_SEEN = mpq(1, 2**2**16)  # a real p must be seen to be positive before its bounds sink below this


def binomial(n: int, p: object, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """The successes in n trials: k with probability exactly C(n, k) p^k (1 - p)^(n - k).

    Domain: any integer n >= 0, and any p that `bernoulli` takes. Cost: polynomial in their digits.
    Rests on the lemmas `binomial.*` and the envelope of proofs/distributions.md.

    >>> binomial(10**30, "1/3", rng=1)
    333333333333332499978244461055
    """
    n = arguments.integer(n, "n", 0)
    law, counts_failures = binomial_weights(n, probability(p, "p"))
    return sample(law, chooser_of(rng), size, *((n, -1) if counts_failures else (0, 1)))


def poisson(mean: object, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """k >= 0 with probability exactly exp(-mean) mean^k/k!.

    Domain: any mean >= 0, in the forms that `bernoulli` takes. Cost: polynomial in its digits.
    Rests on the lemmas `poisson.*` and the envelope of proofs/distributions.md.

    >>> poisson(1000, rng=1, size=3)
    array([1040,  977, 1041])
    """
    return sample(poisson_weights(non_negative(mean, "mean")), chooser_of(rng), size)


def geometric(p: object, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """The number of the first trial that succeeds: k >= 1 with probability exactly (1 - p)^(k - 1) p.

    Domain: 0 < p <= 1, in the forms that `bernoulli` takes. Cost: polynomial in the digits of 1/p.
    Rests on the lemmas `negative-binomial.*` and the envelope of proofs/distributions.md.

    >>> geometric("1e-20", rng=1)
    231508247251752691678
    """
    return sample(failure_weights(Fraction(1), probability(p, "p")), chooser_of(rng), size, 1)


def negative_binomial(
    n: object, p: object, *, rng: Rng = None, size: Size | None = None
) -> int | NDArray[Any]:
    """The failures before success n: k >= 0 with probability exactly C(k + n - 1, k) p^n (1 - p)^k.

    Domain: any rational n > 0, and 0 < p <= 1 in the forms that `bernoulli` takes. Cost: polynomial in
    the digits of n and 1/p. Rests on the lemmas `negative-binomial.*` and the envelope of
    proofs/distributions.md, and for n < 1 on the thinning by cycles there.

    >>> negative_binomial(2.5, "0.1", rng=1, size=3)
    array([ 6, 49, 19])
    """
    order = non_negative(n, "n")
    if not isinstance(order, Fraction) or not order:
        raise ArgumentValueError(f"n must be a rational number above 0, not {brief(n)}")
    law, chooser = failure_weights(max(order, Fraction(1)), probability(p, "p")), chooser_of(rng)
    if order >= 1:
        return sample(law, chooser, size)
    if size is None:
        return kept_points(chooser, sample(law, chooser), order)
    return kept_points_of_each(chooser, sample(law, chooser, size), order)


def hypergeometric(
    ngood: int, nbad: int, nsample: int, *, rng: Rng = None, size: Size | None = None
) -> int | NDArray[Any]:
    """The good items in a sample without replacement.

    That is k with probability exactly C(ngood, k) C(nbad, nsample - k)/C(ngood + nbad, nsample).

    Domain: any integers >= 0 with nsample <= ngood + nbad. Cost: polynomial in their digits.
    Rests on the lemmas `hypergeometric.*` and the envelope of proofs/distributions.md.

    >>> hypergeometric(10**20, 10**20, 10**6, rng=1)
    500535
    """
    good, bad = arguments.integer(ngood, "ngood", 0), arguments.integer(nbad, "nbad", 0)
    drawn = arguments.integer(nsample, "nsample", 0)
    if drawn > good + bad:
        limit = f"ngood + nbad = {brief(good + bad)}"
        raise EmptyClassError(f"nsample must be at most {limit}, not {brief(drawn)}")
    if drawn <= bad:
        return sample(_hypergeometric_weights(good, bad, drawn), chooser_of(rng), size)
    # There are drawn - bad more good items in the sample than bad ones outside it.
    return sample(_hypergeometric_weights(bad, good, good + bad - drawn), chooser_of(rng), size, drawn - bad)


@lru_cache(maxsize=64)
def binomial_weights(n: int, p: Threshold) -> tuple[Unimodal, bool]:
    """The law of the rarer kind of trial, whose odds are finite, and whether that is the failures."""

    def tolerance(lo: Any, hi: Any) -> Any:
        # The mode is ceil((n + 1) p) - 1, and the odds must be finite.
        return mpq(1, n + 1) if (lo > 0 if is_likely else hi < 1) else 0

    rough = p if isinstance(p, Fraction) else narrow_bounds(p, lambda *_: mpq(1, 4), 1)[0]
    is_likely = 2 * rough > 1
    odds = (lambda p: (1 - p) / p) if is_likely else (lambda p: p / (1 - p))
    return tilted(laws.BINOMIAL, {"n": n}, p, odds, tolerance, 1), is_likely


@lru_cache(maxsize=64)
def poisson_weights(mean: Threshold) -> Unimodal:
    return tilted(laws.POISSON, {}, mean, lambda mean: mean, lambda *_: 1)


@lru_cache(maxsize=64)
def failure_weights(order: Fraction, p: Threshold) -> Unimodal:
    """The law of the failures before success number `order`, which is at least 1."""

    def tolerance(lo: Any, hi: Any) -> Any:
        if not lo and hi < _LEAST_SEEN:
            raise ArgumentValueError("p must be above 0, and its bounds do not tell it from 0 at 2^17 bits")
        # The mode is ceil((order - 1)/p - order) if that is positive, and so is 0 for p = 1.
        return lo * lo / mpq(order)

    if p == 0:
        raise ArgumentValueError("p must be above 0, or no trial would ever succeed")
    return tilted(laws.NEGATIVE_BINOMIAL, {"r": mpq(order)}, p, lambda p: 1 - p, tolerance, 1)


@lru_cache(maxsize=64)
def _hypergeometric_weights(good: int, bad: int, drawn: int) -> Unimodal:
    return laws.HYPERGEOMETRIC.weights({"g": good, "b": bad, "s": drawn})
