"""Fits one of a few fixed shapes over a classical law, by integer formulas, in a few steps.

This is the twin of kernel/envelopes.pxd. proofs/variates.md shows that the shape lies above the weights.
"""

from fractions import Fraction
from functools import cache
from itertools import accumulate, count
from math import floor, isqrt
from operator import mul
from typing import NamedTuple

STEEPEST, FINEST = 8, 32
CELLS = 256


class Parameters(NamedTuple):
    """A law as the kernel takes it. Each kind reads only its own fields."""

    n: int = 0  # the trials, or the items that are drawn
    good: int = 0
    bad: int = 0
    order: float = 1.0  # of a negative binomial
    lo: float = 0.0  # around the mean, or the probability
    hi: float = 0.0


class Fit(NamedTuple):
    """F(mode + d) is tilt^d over the factorials of each rising + d and each falling - d.

    For a negative binomial it has the further factor Gamma(order + mode + d).
    """

    upper: int | None  # the greatest k. If it is 0, nothing else matters but `origin`
    mode: int = 0
    is_unsure: bool = False  # whether the true mode may be one less
    shape: int = 0
    width: int = 1  # of a block
    rising: tuple[int, ...] = ()
    falling: tuple[int, ...] = ()
    origin: int = 0  # the result is origin + sign k
    sign: int = 1


@cache
def heights(shape: int) -> tuple[int, ...]:
    """The cells of each block. With one more for the tail, which halves from 1/2 on, they are at most 256.

    Shape e - 1 falls by 2^-e in each block, and shape STEEPEST + g - 1 by g/(g + j) after block j.
    """
    g = shape + 1 - STEEPEST
    falls = [Fraction(g, g + j) if g > 0 else Fraction(1, 2 << shape) for j in range(2 * FINEST)]
    shares = [share.as_integer_ratio() for share in accumulate(falls, mul, initial=Fraction(1))]
    for top in count(int(CELLS / sum(above / below for above, below in shares)), -1):  # a guess from above
        # The last of `falls` are at most 1/2, so a tail that covers these shares covers all later ones.
        blocks = max(j + 1 - _halvings_above(top * above, below) for j, (above, below) in enumerate(shares))
        cells = tuple(-(-top * above // below) for above, below in shares[:blocks])
        if sum(cells) < CELLS:
            return cells
    raise AssertionError


def _halvings_above(above: int, below: int) -> int:
    """The greatest h with above/below <= 2^-h, or 0."""
    return max(0, (below // above).bit_length() - 1)


def fit(kind: str, given: Parameters) -> Fit | None:
    """For valid parameters. None if they are too large for the kernel, or their bounds are too far apart."""
    n, good, bad, order, lo, hi = given
    if kind == "poisson":
        return _by_mean(Fit(None), 1, lo, hi) if hi <= 2**61 else None
    if kind == "binomial":
        reflected = Fit(n, origin=n, sign=-1) if lo > 0.5 else Fit(n)
        lo, hi = (1 - hi, 1 - lo) if lo > 0.5 else (lo, hi)  # these differences are exact
        return _by_mean(reflected, n + 1, lo, hi) if n <= 2**61 or not hi else None
    if kind == "hypergeometric":
        return _of_items(good, bad, n) if max(good, bad) <= 2**60 else None
    return _of_failures(order, lo, hi)


def _is_narrow(lo: float, hi: float, least: float) -> bool:
    return least >= 2**-200 and hi - lo <= least * 2**-40


def _by_mean(begun: Fit, factor: int, lo: float, hi: float) -> Fit | None:
    """For the mode floor(factor t), where t is between the bounds."""
    if not hi or begun.upper == 0:
        return begun._replace(upper=0)
    least, most = (floor(factor * Fraction(end) * 256) for end in (lo, hi))
    if not _is_narrow(lo, hi, lo) or (least >> 8) + 1 < (mode := most >> 8):
        return None
    falling = () if begun.upper is None else (begun.upper - mode,)
    return _shaped(
        begun._replace(mode=mode, is_unsure=least >> 8 < mode, rising=(mode,), falling=falling), most
    )


def _of_items(good: int, bad: int, n: int) -> Fit:
    origin = max(0, n - bad)
    if origin:  # there are n - bad more good items in the sample than bad ones outside it
        good, bad, n = bad, good, good + bad - n
    most = 256 * (good + 1) * (n + 1) // (good + bad + 2)
    mode = most >> 8
    counts = (mode, bad - n + mode), (good - mode, n - mode)
    return _shaped(Fit(min(good, n), mode, False, 0, 1, *counts, origin), most)


def _shaped(begun: Fit, scaled_mode: int) -> Fit:
    """A steep shape if the mode is far below 1, and otherwise that for a spread of at most g width^2."""
    if scaled_mode < 128:
        return begun._replace(shape=STEEPEST - 1 - scaled_mode.bit_length())
    spread = _harmonic(
        *(_harmonic(*(each + 2 for each in side)) for side in (begun.rising, begun.falling) if side)
    )
    width = _root_above(-(-spread // FINEST))
    return begun._replace(shape=STEEPEST + (spread - 1) // width**2, width=width)


def _harmonic(a: int, b: int | None = None) -> int:
    """The ceiling of 1/(1/a + 1/b)."""
    return a if b is None else -(-a * b // (a + b))


def _root_above(number: int) -> int:
    return isqrt(number - 1) + 1


def _of_failures(order: float, lo: float, hi: float) -> Fit | None:
    """The mode is floor(z), with z = (order - 1)/p - (order - 1). The weights halve in each block."""
    if lo == 1:
        return Fit(0)
    if not (1 <= order <= lo * 2**50 and _is_narrow(lo, hi, min(lo, 1 - hi))):
        return None
    if order == 1:
        return Fit(None, width=Fraction(45, 64) // Fraction(lo) + 1, rising=(0,))  # 45/64 > ln(2)
    taken, least, most = (Fraction(order - 1) * 2**16 // Fraction(p) for p in (1, hi, lo))
    least, most = max(least - taken - 1, 0), most + 1 - taken
    mode, reach = most >> 16, Fraction(45, 32) // Fraction(lo) + 1
    if (is_unsure := least >> 16 < mode) and most - least > 256:
        return None
    return Fit(None, mode, is_unsure, 0, reach + 1 + _root_above(reach) * _root_above(mode + 1), (mode,))
