"""Arrays of variables that each have a parameter of their own.

Each runs in the kernel when there are bits to read, and as its twin under audit.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.float_bounds import FloatBounds, Reals
from exactsample.kernel import bulk_draws
from exactsample.randomness.chooser import BitChooser, Chooser, spans

Counts = NDArray[np.int64]

_IN_CACHE = 2**14  # entries whose bounds are worked out at once
LEAST_SCALE, _MOST_SCALE = 3, 56  # jumps pay for coins of probability 2^-3 or less


class Chances:
    """A probability formula(x) for each of some rationals x. The formula uses + * and 1/ alone.

    It is applied to bounds on all of them, and to a rational itself only when those leave a coin open.
    With `for_jumps`, a probability t is kept as 2^scale t <= 1.
    """

    def __init__(self, reals: Reals, formula: Callable[[Any], Any], *, for_jumps: bool = False) -> None:
        self._reals, self._formula, count = reals, formula, len(reals.rough)
        self.scales, self.bounds = np.zeros(count, np.uint8), np.empty((count, 2), np.uint32)
        with np.errstate(all="ignore"):
            for span in spans(count, _IN_CACHE):
                chance = formula(FloatBounds(reals.rough[span], reals.rough[span]))
                lo, hi = np.minimum(chance.lo, 1), np.minimum(chance.hi, 1)
                if for_jumps:
                    scales = np.minimum(-np.frexp(hi)[1], _MOST_SCALE)  # so that hi < 2^-scale
                    self.scales[span] = scales = np.where(scales < LEAST_SCALE, 0, scales)
                    lo, hi = np.ldexp(lo, scales), np.ldexp(hi, scales)
                # Scaling by a power of 2 is exact, and the ends are then rounded outward.
                self.bounds[span, 0] = np.floor(lo * 2.0**bulk_draws.VARIED_DEPTH)
                self.bounds[span, 1] = np.ceil(hi * 2.0**bulk_draws.VARIED_DEPTH)

    def __len__(self) -> int:
        return len(self.scales)

    def exact(self, k: int) -> Fraction:
        """2^scale t."""
        chance = self._formula(self._reals.exact(k))
        return Fraction(int(chance.numerator) << int(self.scales[k]), int(chance.denominator))


def _finish(chooser: BitChooser, chances: Chances, k: int, prefix: int) -> bool:
    return chooser.finish_coin(chances.exact(k), prefix, bulk_draws.VARIED_DEPTH)


def successes(chooser: Chooser, trials: Counts, chances: Chances) -> Counts:
    """For each probability, the heads among so many coins. Cost: linear in the coins."""
    if not isinstance(chooser, BitChooser):
        return successes_twin(chooser, trials, chances)
    out = np.empty(len(chances), np.int64)
    bulk_draws.fill_successes(chooser.stream, out, trials, chances.bounds, partial(_finish, chooser, chances))
    return out


def successes_twin(chooser: Chooser, trials: Counts, chances: Chances) -> Counts:
    coins = ((chances.exact(k), count) for k, count in enumerate(trials.tolist()))
    heads = [sum(chooser.coin(t, bulk_draws.VARIED_DEPTH) for _ in range(count)) for t, count in coins]
    return np.array(heads, np.int64)


def failures(chooser: Chooser, chances: Chances) -> Counts:
    """For each probability, the tails before the first head. Cost: O(1) each, with `for_jumps`.

    The array is int64 only if its sum is below 2^62, and otherwise holds Python ints.
    """
    if not isinstance(chooser, BitChooser):
        draws = (partial(failures_twin, chooser, chances, k) for k in range(len(chances)))
        tails = [chooser.until(draw, law=(chances, k)) for k, draw in enumerate(draws)]
        return np.array(tails, np.int64 if sum(tails) < 2**62 else object)
    out, finish = np.empty(len(chances), np.int64), partial(_finish, chooser, chances)
    try:
        bulk_draws.fill_failures(chooser.stream, out, chances.scales, chances.bounds, finish)
    except OverflowError as error:  # the coins have no memory, so the twin takes over between two jumps
        unfinished, passed = error.args
        out = out.astype(object)
        out[unfinished:] = [failures_twin(chooser, chances, k) for k in range(unfinished, len(out))]
        out[unfinished] += passed
    return out


def failures_twin(chooser: Chooser, chances: Chances, k: int) -> int:
    """Jump to a candidate of probability 2^-scale, which is a head with 2^scale t."""
    scale, passed = int(chances.scales[k]), 0
    while True:
        offset = chooser.first_head(scale, 1 << scale) if scale else 0
        if offset is not None and chooser.coin(chances.exact(k), bulk_draws.VARIED_DEPTH):
            return passed + offset
        passed += 1 << scale if offset is None else offset + 1


def draw_below_each(chooser: Chooser, bounds: Counts) -> None:
    """Replace each positive entry by a uniform integer below it."""
    if isinstance(chooser, BitChooser):
        bulk_draws.draw_below_each(chooser.stream, bounds)
    else:
        draw_below_each_twin(chooser, bounds)


def draw_below_each_twin(chooser: Chooser, bounds: Counts) -> None:
    bounds[:] = [chooser.below(bound) if bound > 0 else bound for bound in bounds.tolist()]
