"""The weights of a classical law whose parameter is a rational, or a real that is known through bounds."""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import Any

from gmpy2 import mpq

from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.reals import Bracket, Threshold
from exactsample.distributions.staircases.ratio_law import Point, RatioLaw
from exactsample.distributions.staircases.weights import TiltedWeights, Unimodal, Weights

CERTAIN_ZERO = Weights((), (), upper=0, mode=0)
_SHARPNESS = 2**48  # bounds are brought so much nearer than they must be, if they narrow quickly

# Maps bounds on a real to the greatest width that they may have, which may be 0.
Tolerance = Callable[[Any, Any], Any]


def narrow_bounds(real: Bracket, tolerance: Tolerance, most: int | None = None) -> tuple[Any, Any, int]:
    """The first rational bounds within [0, most] that are narrow enough, and the bits that gave them."""
    width = None
    for doublings in count(6):
        bits = 1 << doublings
        lo, hi = (max(mpq(end, 1 << bits), mpq(0)) for end in real(bits))
        if most is not None:
            lo, hi = min(lo, mpq(most)), min(hi, mpq(most))
        is_slow, width = width is not None and width <= (hi - lo) * 2**16, hi - lo
        if width * (1 if is_slow else _SHARPNESS) < tolerance(lo, hi):
            break
    return lo, hi, bits


def tilted(
    law: RatioLaw,
    point: Point,
    parameter: Threshold,
    tilt_of: Callable[[Any], Any],
    tolerance: Tolerance,
    most: int | None = None,
) -> Unimodal:
    """The law with t = tilt_of(parameter), where that function is monotone.

    Bounds on the parameter within the tolerance must give modes at most 1 apart, and both 0 if either
    t is 0.
    """

    def at(tilt: Any) -> Weights:
        return law.weights({**point, "t": tilt}) if tilt else CERTAIN_ZERO

    if isinstance(parameter, Fraction):
        return at(tilt_of(mpq(parameter)))
    lo, hi, first_bits = narrow_bounds(parameter, tolerance, most)
    least, greatest = sorted((tilt_of(lo), tilt_of(hi)))
    if least == greatest:
        return at(least)

    def share(bits: int) -> Interval:
        bits = (bits + first_bits | 63) + 1  # few precisions are asked of the parameter
        ends = (min(max(mpq(end, 1 << bits), lo), hi) for end in parameter(bits))
        below, above = sorted(tilt_of(end) / greatest for end in ends)
        return Interval(Interval.around(below, bits).lo, Interval.around(above, bits).hi, bits)

    return TiltedWeights(law.weights({**point, "t": least}), at(greatest), share)
