"""The classical distributions, with NumPy's conventions and parameters of any size.

Parameters may be arrays, which are broadcast with each other and with `size`. An array of results is int64 if
they all fit, and otherwise holds Python ints. Each law is log-concave, and is drawn by rejection: in
`variates` with no set-up, or else under a `fitted` staircase. So the cost of a draw grows with the digits of
the parameters and not with their values.
"""

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.reals import Threshold
from exactsample.distributions.arrays import Size, empty
from exactsample.distributions.cycles import kept_points, kept_points_by_shares, kept_points_of_each
from exactsample.distributions.parameters import (
    INT64_MAX,
    OneOrMany,
    Real,
    RealArray,
    broadcast,
    common_shape,
    entry_name,
    first_where,
    flat,
    is_array,
    read_real,
    read_reals,
    read_wholes,
)
from exactsample.distributions.staircases import fitted
from exactsample.distributions.variates import varying
from exactsample.distributions.variates.rejection import draw_one, draw_repeatedly, is_random_and_fitted
from exactsample.distributions.variates.shapes import Parameters
from exactsample.errors import ArgumentValueError, EmptyClassError
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.sources import Rng, chooser_of, source_of
from exactsample.text import brief
from exactsample.values import narrowed

# From so many draws with one set of parameters, a narrow law's cached staircase is the quicker.
_STAIRCASE_FROM, _FOR_NEGATIVE_BINOMIAL = 2**12, 2**9


def binomial(n: OneOrMany, p: OneOrMany, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """The successes in n trials: k with probability exactly C(n, k) p^k (1 - p)^(n - k).

    Domain: any integer n >= 0, and any p that `bernoulli` takes, or arrays of them. Cost: polynomial in their
    digits. Rests on proofs/variates.md, and on the lemmas `binomial.*` of proofs/distributions.md.

    >>> binomial(10**30, "1/3", rng=1)
    333333333333332499978244461055
    >>> binomial([10, 10**12], 0.5, rng=1)
    array([           3, 499999468748])
    """
    if is_array(n) or is_array(p):
        trials, chances = read_wholes(n, "n"), read_reals(p, "p", 1)
        shape = common_shape(size, n=trials, p=chances.lo)
        return varying.binomials(chooser_of(rng), flat(trials, shape), chances.flat(shape)).reshape(shape)
    n, real = arguments.integer(n, "n", 0), read_real(p, "p", 1)
    given = (n, 0, 0, 1.0, real.lo, real.hi) if n <= INT64_MAX else None
    return _draw("binomial", given, real, rng, size, fitted.binomial, n)


def poisson(mean: OneOrMany, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """k >= 0 with probability exactly exp(-mean) mean^k/k!.

    Domain: any mean >= 0, in the forms that `bernoulli` takes, or an array of them. Cost: polynomial in its
    digits. Rests on proofs/variates.md, and on the lemmas `poisson.*` of proofs/distributions.md.

    >>> poisson(1000, rng=1, size=3)
    array([1038,  969,  980])
    """
    if is_array(mean):
        shape = common_shape(size, mean=(means := read_reals(mean, "mean")).lo)
        return varying.poissons(chooser_of(rng), means.flat(shape)).reshape(shape)
    real = read_real(mean, "mean")
    return _draw("poisson", (0, 0, 0, 1.0, real.lo, real.hi), real, rng, size, fitted.poisson)


def geometric(p: OneOrMany, *, rng: Rng = None, size: Size | None = None) -> int | NDArray[Any]:
    """The number of the first trial that succeeds: k >= 1 with probability exactly (1 - p)^(k - 1) p.

    Domain: 0 < p <= 1, in the forms that `bernoulli` takes, or an array of them. Cost: polynomial in the
    digits of 1/p. Rests on the same as `negative_binomial`.

    >>> geometric("1e-20", rng=1)
    231508247251752691678
    """
    failures = negative_binomial(1, p, rng=rng, size=size)
    if isinstance(failures, np.ndarray) and failures.max(initial=0) == INT64_MAX:
        failures = failures.astype(object)
    failures += 1
    return failures


def negative_binomial(
    n: OneOrMany, p: OneOrMany, *, rng: Rng = None, size: Size | None = None
) -> int | NDArray[Any]:
    """The failures before success n: k >= 0 with probability exactly C(k + n - 1, k) p^n (1 - p)^k.

    Domain: any rational n > 0, and 0 < p <= 1 in the forms that `bernoulli` takes, or arrays of them. Cost:
    polynomial in the digits of n and 1/p. Rests on proofs/variates.md, on the lemmas `negative-binomial.*` of
    proofs/distributions.md, and for n < 1 on the thinning by cycles there.

    >>> negative_binomial(2.5, "0.1", rng=1, size=3)
    array([49, 11, 20])
    """
    if is_array(n) or is_array(p):
        return _negative_binomials(read_reals(n, "n"), read_reals(p, "p", 1), chooser_of(rng), size)
    order = read_real(n, "n")
    if not order.hi or callable(order.lazy):
        raise _bad_order("n", brief(n))
    real = read_real(p, "p", 1)
    if not real.hi:
        raise _no_success("p")
    if order.lazy is None and order.lo >= 1:
        given = 0, 0, 0, order.lo, real.lo, real.hi
        return _draw("negative binomial", given, real, rng, size, _fitted_failures, order)
    if order.hi > 1:
        return _draw("negative binomial", None, real, rng, size, _fitted_failures, order)
    chooser, share = chooser_of(rng), order.exact
    assert isinstance(share, Fraction)
    points = negative_binomial(1, p, rng=source_of(chooser), size=size)
    return (
        kept_points(chooser, points, share)
        if isinstance(points, int)
        else kept_points_of_each(chooser, points, share)
    )


def _fitted_failures(order: Real, p: Threshold, chooser: Chooser, size: Size | None) -> Any:
    exact = order.exact
    assert isinstance(exact, Fraction)
    return fitted.failures(exact, p, chooser, size)


def _negative_binomials(order: RealArray, p: RealArray, chooser: Chooser, size: Size | None) -> NDArray[Any]:
    is_bad = np.asarray(order.hi == 0)
    for k in np.flatnonzero(order.lo != order.hi).tolist():
        is_bad.flat[k] = callable(order.exact(k))
    if (index := first_where(is_bad)) is not None:
        raise _bad_order(entry_name("n", index), "a real number" if order.hi[index] else "0")
    if (index := first_where(p.hi == 0)) is not None:
        raise _no_success(entry_name("p", index))
    shape = common_shape(size, n=order.lo, p=p.lo)
    points = varying.failures(chooser, order := order.flat(shape), p.flat(shape))
    if len(below_one := np.flatnonzero((order.lo < 1) & (order.hi <= 1))):
        points[below_one] = kept_points_by_shares(chooser, points[below_one], order.chosen(below_one))
    return (narrowed(points) if points.dtype == object else points).reshape(shape)


def _bad_order(name: str, found: str) -> ArgumentValueError:
    return ArgumentValueError(f"{name} must be a rational number above 0, not {found}")


def _no_success(name: str) -> ArgumentValueError:
    return ArgumentValueError(f"{name} must be above 0, or no trial would ever succeed")


def hypergeometric(
    ngood: OneOrMany, nbad: OneOrMany, nsample: OneOrMany, *, rng: Rng = None, size: Size | None = None
) -> int | NDArray[Any]:
    """The good items in a sample without replacement.

    That is k with probability exactly C(ngood, k) C(nbad, nsample - k)/C(ngood + nbad, nsample).

    Domain: any integers >= 0 with nsample <= ngood + nbad, or arrays of them. Cost: polynomial in their
    digits. Rests on proofs/variates.md, and on the lemmas `hypergeometric.*` of proofs/distributions.md.

    >>> hypergeometric(10**20, 10**20, 10**6, rng=1)
    500535
    """
    if is_array(ngood) or is_array(nbad) or is_array(nsample):
        given = {"ngood": ngood, "nbad": nbad, "nsample": nsample}
        return _hypergeometrics({name: read_wholes(each, name) for name, each in given.items()}, rng, size)
    good, bad = arguments.integer(ngood, "ngood", 0), arguments.integer(nbad, "nbad", 0)
    if (drawn := arguments.integer(nsample, "nsample", 0)) > good + bad:
        raise _too_few_items(good, bad, drawn, ())
    fields = (drawn, good, bad, 1.0, 1.0, 1.0) if good + bad <= INT64_MAX else None
    return _draw("hypergeometric", fields, None, rng, size, fitted.hypergeometric, good, bad, drawn)


def _hypergeometrics(given: dict[str, NDArray[Any]], rng: Rng, size: Size | None) -> NDArray[Any]:
    shape, (good, bad, drawn) = common_shape(size, **given), broadcast(*given.values())
    if (index := first_where(drawn - good > bad)) is not None:  # the difference cannot overflow
        raise _too_few_items(int(good[index]), int(bad[index]), int(drawn[index]), index)
    return varying.hypergeometrics(chooser_of(rng), *(flat(each, shape) for each in given.values())).reshape(
        shape
    )


def _too_few_items(good: int, bad: int, drawn: int, index: tuple[int, ...]) -> EmptyClassError:
    limit = f"ngood + nbad = {brief(good + bad)}"
    return EmptyClassError(f"{entry_name('nsample', index)} must be at most {limit}, not {brief(drawn)}")


def _draw(
    kind: str,
    given: tuple[Any, ...] | None,
    real: Real | None,
    rng: Rng,
    size: Size | None,
    by_staircase: Callable[..., int | NDArray[Any]],
    *wholes: object,
) -> int | NDArray[Any]:
    """For one set of parameters. `given` has the fields of `Parameters`, if they can hold them.

    `by_staircase` takes `wholes`, the real if there is one, the chooser and the size.
    """
    chooser, lazy = chooser_of(rng), real and real.lazy
    if given and size is None and (value := draw_one(chooser, kind, given, lazy)) is not None:
        return value
    if given and size is not None and _suits_variates(kind, fields := Parameters(*given), size):
        return draw_repeatedly(chooser, kind, fields, lazy, empty(size, np.int64, 8))
    return by_staircase(*wholes, *([real.exact] if real else []), chooser, size)


def _suits_variates(kind: str, given: Parameters, size: Size) -> bool:
    limit = _STAIRCASE_FROM if given.order == 1 else _FOR_NEGATIVE_BINOMIAL
    return prod(arguments.shape(size)) < limit and is_random_and_fitted(kind, given)
