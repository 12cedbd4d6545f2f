"""The classical laws with a parameter for each draw, from flat arrays that are known to be valid.

Each entry goes to `variates`, or to a `fitted` staircase if it is beyond their reach. The results are int64
if they all fit, and otherwise Python ints.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.distributions.parameters import INT64_MAX, RealArray
from exactsample.distributions.staircases import fitted
from exactsample.distributions.variates.rejection import draw_each
from exactsample.randomness.chooser import BitChooser, Chooser


def coins(chooser: Chooser, p: RealArray) -> NDArray[np.bool_]:
    """The first 32 bits of every U are read at once, and then more for each coin that they leave open."""
    if not isinstance(chooser, BitChooser):
        return np.array([chooser.coin(p.exact(k)) for k in range(len(p.lo))], bool)
    prefixes = np.frombuffer(chooser.stream.take_bytes(4 * len(p.lo)), ">u4").astype(float)
    heads: NDArray[np.bool_] = prefixes + 1 <= p.lo * 2**32  # all of this is exact
    for k in np.flatnonzero(~heads & ((prefixes < p.hi * 2**32) | (prefixes == 0))).tolist():
        heads[k] = chooser.finish_coin(p.exact(k), int(prefixes[k]), 32)
    return heads


def binomials(chooser: Chooser, n: NDArray[Any], p: RealArray) -> NDArray[Any]:
    lo, hi = p.lo, p.hi
    if n.dtype == object:  # the kernel leaves alone an entry whose bounds say nothing
        lo, hi = np.where(n < INT64_MAX, lo, 0), np.where(n < INT64_MAX, hi, 1)

    def otherwise(k: int) -> Any:
        return fitted.binomial(int(n[k]), p.exact(k), chooser)

    return draw_each(chooser, "binomial", len(n), otherwise, p.exact, n=_capped(n), lo=lo, hi=hi)


def poissons(chooser: Chooser, mean: RealArray) -> NDArray[Any]:
    def otherwise(k: int) -> Any:
        return fitted.poisson(mean.exact(k), chooser)

    return draw_each(chooser, "poisson", len(mean.lo), otherwise, mean.exact, lo=mean.lo, hi=mean.hi)


def hypergeometrics(chooser: Chooser, good: NDArray[Any], bad: NDArray[Any], n: NDArray[Any]) -> NDArray[Any]:
    def otherwise(k: int) -> Any:
        return fitted.hypergeometric(int(good[k]), int(bad[k]), int(n[k]), chooser)

    given = {"good": _capped(good), "bad": _capped(bad), "n": _capped(n)}
    return draw_each(chooser, "hypergeometric", len(n), otherwise, lambda _: Fraction(1), **given)


def failures(chooser: Chooser, order: RealArray, p: RealArray) -> NDArray[Any]:
    """Before success number `order`, a rational that is taken for 1 if it is less."""

    def otherwise(k: int) -> Any:
        exact = order.exact(k)
        assert isinstance(exact, Fraction)
        return fitted.failures(max(exact, Fraction(1)), p.exact(k), chooser)

    # The kernel needs the order as a double, and leaves alone an entry where it is 0.
    double = np.where(order.hi <= 1, 1.0, np.where(order.lo == order.hi, order.lo, 0.0))
    return draw_each(
        chooser, "negative binomial", len(double), otherwise, p.exact, order=double, lo=p.lo, hi=p.hi
    )


def _capped(numbers: NDArray[Any]) -> NDArray[np.int64]:
    return np.minimum(numbers, INT64_MAX).astype(np.int64) if numbers.dtype == object else numbers
