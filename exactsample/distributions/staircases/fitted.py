"""The classical laws under a staircase that is fitted to their parameters, which may be of any size.

Fitting takes some hundred microseconds, so this serves parameters beyond the reach of `variates`, and long
arrays with one set of them. See Devroye, "A simple generator for discrete log-concave distributions", and
proofs/distributions.md.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from gmpy2 import mpq

from exactsample.arithmetic.reals import Threshold
from exactsample.distributions.arrays import Size
from exactsample.distributions.staircases import classical_laws as laws
from exactsample.distributions.staircases.envelope import sample
from exactsample.distributions.staircases.tilting import narrow_bounds, tilted
from exactsample.distributions.staircases.weights import Unimodal
from exactsample.errors import ArgumentValueError
from exactsample.randomness.chooser import Chooser

_LEAST_SEEN = mpq(1, 2**2**16)  # a real p must be seen to be positive before its bounds sink below this


def binomial(n: int, p: Threshold, chooser: Chooser, size: Size | None = None) -> Any:
    law, counts_failures = binomial_weights(n, p)
    return sample(law, chooser, size, *((n, -1) if counts_failures else (0, 1)))


def poisson(mean: Threshold, chooser: Chooser, size: Size | None = None) -> Any:
    return sample(poisson_weights(mean), chooser, size)


def failures(order: Fraction, p: Threshold, chooser: Chooser, size: Size | None = None) -> Any:
    return sample(failure_weights(order, p), chooser, size)


def hypergeometric(good: int, bad: int, drawn: int, chooser: Chooser, size: Size | None = None) -> Any:
    if drawn <= bad:
        return sample(_hypergeometric_weights(good, bad, drawn), chooser, size)
    # There are drawn - bad more good items in the sample than bad ones outside it.
    return sample(_hypergeometric_weights(bad, good, good + bad - drawn), chooser, size, drawn - bad)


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

    return tilted(laws.NEGATIVE_BINOMIAL, {"r": mpq(order)}, p, lambda p: 1 - p, tolerance, 1)


@lru_cache(maxsize=64)
def _hypergeometric_weights(good: int, bad: int, drawn: int) -> Unimodal:
    return laws.HYPERGEOMETRIC.weights({"g": good, "b": bad, "s": drawn})
