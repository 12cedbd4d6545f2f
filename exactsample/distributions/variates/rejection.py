"""Poisson, binomial, hypergeometric and negative binomial draws that need no set-up for their parameters.

Each is a rejection under a shape that `shapes` fits. `Variate` defines the draw, and is the twin of
kernel/variates.pyx: from the same bits the two give the same value, and read as many. It also finishes what
the kernel leaves open. See proofs/variates.md.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.log_products import log_gamma
from exactsample.arithmetic.reals import Threshold
from exactsample.auditing.observation import note_route
from exactsample.distributions.variates.shapes import CELLS, FINEST, STEEPEST, Fit, Parameters, fit, heights
from exactsample.kernel.variates import KINDS, STOPS, Variates
from exactsample.randomness.chooser import BitChooser, Chooser
from exactsample.values import narrowed

Stop = tuple[int, bool, int, int, int]  # why, the side, the block, the distance, and the bits of U

COIN_BITS = 32

_EXACT_STEPS = 32  # a ratio of weights that is no longer a product than this is written out
_GUARD_BITS = 16
_AT_ONCE = 2**16  # entries that are drawn between chances to hear Ctrl-C


class Variate:
    """One law with its fitted shape. `real` is its mean or probability, if its bounds differ."""

    def __init__(self, kind: str, given: Parameters, fitted: Fit, real: Threshold | None) -> None:
        self._kind, self._given, self._fit, self._heights = kind, given, fitted, heights(fitted.shape)
        self._real = Fraction(given.lo) if real is None else real

    def draw(self, chooser: Chooser) -> int:
        if self._fit.upper == 0:
            return self._fit.origin
        note_route("rejection under a fixed shape")
        law = self._kind, self._given, self._real
        return self._value(chooser.until(partial(self._trial, chooser), law))

    def resume(self, chooser: BitChooser, stop: Stop) -> int:
        """Go on from where the kernel stopped."""
        why, is_left, block, distance, prefix = stop
        if why == STOPS["deep in the tail"]:
            kept = self._from_block(chooser, is_left, self._down_the_tail(chooser, is_left, block))
        else:
            kept = (
                distance if chooser.finish_coin(self.threshold(block, distance), prefix, COIN_BITS) else None
            )
        return self.draw(chooser) if kept is None else self._value(kept)

    def _value(self, distance: int) -> int:
        return self._fit.origin + self._fit.sign * (self._fit.mode + distance)

    def _trial(self, chooser: Chooser) -> int | None:
        """A distance from the mode, if it is accepted."""
        is_left, blocks = self._fit.mode > 0 and chooser.below(2) == 1, len(self._heights)
        block = chooser.weighted([*accumulate([*self._heights, 1]), CELLS], ahead=8)
        if block > blocks:  # a cell that is left over
            return None
        return self._from_block(chooser, is_left, self._down_the_tail(chooser, is_left, block))

    def _down_the_tail(self, chooser: Chooser, is_left: bool, block: int) -> int:
        while (
            block >= len(self._heights) and self._holds(is_left, block * self._fit.width) and chooser.below(2)
        ):
            block += 1
        return block

    def _holds(self, is_left: bool, steps: int) -> bool:
        """Whether there is a value so many steps to the right of the mode, or to the left of mode - 1."""
        upper, mode = self._fit[:2]
        return steps < mode if is_left else upper is None or steps <= upper - mode

    def _from_block(self, chooser: Chooser, is_left: bool, block: int) -> int | None:
        steps = block * self._fit.width
        if self._holds(is_left, steps):
            steps += chooser.below(self._fit.width)
        if not self._holds(is_left, steps):
            return None
        distance = -1 - steps if is_left else steps
        is_sure = not distance and not self._fit.is_unsure
        return distance if is_sure or chooser.coin(self.threshold(block, distance), COIN_BITS) else None

    def threshold(self, block: int, distance: int) -> Threshold:
        """(top/height) F(mode + distance)/F(mode), which is at most 1."""
        beyond = block - len(self._heights)
        height = self._heights[block] if beyond < 0 else Fraction(1, 2 << beyond)
        scale = Fraction(self._heights[0] - self._fit.is_unsure) / height
        above, below = self._gamma_arguments(distance)
        if isinstance(self._real, Fraction) and abs(distance) <= _EXACT_STEPS:
            factors = prod(map(_rising_product, above, below), start=scale)
            return factors * self._tilt(self._real) ** distance
        return partial(self._bracket, scale, distance)

    def _gamma_arguments(self, distance: int) -> tuple[list[Fraction], list[Fraction]]:
        """But for the tilt, F(mode + distance)/F(mode) is Gamma of the first over Gamma of the second."""
        pairs: list[tuple[Any, Any]] = [(each + 1, each + 1 + distance) for each in self._fit.rising]
        pairs += [(each + 1, each + 1 - distance) for each in self._fit.falling]
        start = Fraction(self._given.order) + self._fit.mode
        factors = [*pairs, *[(start + distance, start)] * (self._kind == "negative binomial")]
        return [Fraction(above) for above, _ in factors], [Fraction(below) for _, below in factors]

    def _tilt(self, t: Fraction) -> Fraction:
        if self._kind == "binomial":
            return (t / (1 - t)) ** self._fit.sign
        return t if self._kind == "poisson" else 1 - t if self._kind == "negative binomial" else Fraction(1)

    def _bracket(self, scale: Fraction, distance: int, bits: int) -> tuple[int, int]:
        places = bits + _GUARD_BITS
        precision = 2 * places + 2 * (self._fit.mode + abs(distance)).bit_length()
        total = self._enclosed_tilt(precision).log() * distance
        for sign, arguments in zip((1, -1), self._gamma_arguments(distance), strict=True):
            for each in arguments:
                ends = log_gamma(each.numerator, each.denominator, places)
                total += Interval.from_bracket(*ends, places).at(precision) * sign
        return (total.exp() * Interval.around(scale, precision)).bracket(bits)

    def _enclosed_tilt(self, precision: int) -> Interval:
        """Never wider than the kernel's bounds, however slowly the real narrows."""
        ends = [self._real] * 2 if isinstance(self._real, Fraction) else self._bounds(precision + 256)
        least, most = (Interval.around(each, precision) for each in sorted(map(self._tilt, ends)))
        return Interval(least.lo, most.hi, precision)

    def _bounds(self, bits: int) -> list[Fraction]:
        assert not isinstance(self._real, Fraction)
        lo, hi = Fraction(self._given.lo), Fraction(self._given.hi)
        return [min(max(Fraction(end, 1 << bits), lo), hi) for end in self._real(bits)]


def _rising_product(above: Fraction, below: Fraction) -> Fraction:
    """Gamma(above)/Gamma(below), for arguments that differ by an integer."""
    least, steps = min(above, below), int(abs(above - below))
    product = Fraction(
        prod(least.numerator + i * least.denominator for i in range(steps)), least.denominator**steps
    )
    return product if above > below else 1 / product


@cache
def kernel() -> Variates:
    return Variates([heights(shape) for shape in range(STEEPEST + FINEST)])


def draw_one(
    chooser: Chooser, kind: str, given: tuple[Any, ...], real: Threshold | None = None
) -> int | None:
    """One value, for the fields of valid `Parameters`. None, with no bit read, if they cannot be fitted."""
    if type(chooser) is not BitChooser:
        return _in_python(chooser, kind, Parameters(*given), real, None)
    found = kernel().draw(chooser.stream, KINDS[kind], *given)
    return found if isinstance(found, int) else _in_python(chooser, kind, Parameters(*given), real, found)


def _in_python(
    chooser: Chooser, kind: str, given: Parameters, real: Threshold | None, stop: Stop | None
) -> int | None:
    if (fitted := fit(kind, given)) is None:
        return None
    variate = Variate(kind, given, fitted, real)
    return (
        variate.resume(chooser, stop) if stop and isinstance(chooser, BitChooser) else variate.draw(chooser)
    )


def is_random_and_fitted(kind: str, given: Parameters) -> bool:
    return kernel().fitted(KINDS[kind], *given) is not None


def draw_repeatedly(
    chooser: Chooser, kind: str, given: Parameters, real: Threshold | None, out: NDArray[np.int64]
) -> NDArray[Any]:
    """Independent values for parameters that can be fitted, in `out` if they all fit. Its set-up is brief."""
    flat, done, stop = out.reshape(-1), 0, None
    if type(chooser) is BitChooser:
        done, stop = kernel().repeat(chooser.stream, KINDS[kind], flat, *given)
    if done == len(flat):
        return out
    values: list[Any] = [*flat[:done].tolist(), _in_python(chooser, kind, given, real, stop)]
    values += [draw_one(chooser, kind, given, real) for _ in range(len(flat) - len(values))]
    return narrowed(values).reshape(out.shape)


def draw_each(
    chooser: Chooser,
    kind: str,
    count: int,
    otherwise: Callable[[int], int],
    real: Callable[[int], Threshold | None],
    **given: Any,
) -> NDArray[Any]:
    """`count` independent values: int64 if they all fit, and otherwise Python ints.

    `given` has fields of valid `Parameters`, each a number or a flat array of int64 or doubles. `real(k)` is
    the mean or probability of entry k, and `otherwise(k)` draws an entry that cannot be fitted.
    """
    types = [np.int64] * 3 + [np.float64] * 3
    columns = [
        np.broadcast_to(np.asarray(each, dtype), count)
        for each, dtype in zip(Parameters(**given), types, strict=True)
    ]
    out, done, too_long = np.empty(count, np.int64), 0, dict[int, int]()
    while done < count:
        stop = None
        if type(chooser) is BitChooser:
            span = slice(done, done + _AT_ONCE)
            filled, stop = kernel().fill(
                chooser.stream, KINDS[kind], out[span], *(each[span] for each in columns)
            )
            done += filled
            if stop is None:
                continue
        value = _in_python(
            chooser, kind, Parameters(*(each[done].item() for each in columns)), real(done), stop
        )
        if (value := otherwise(done) if value is None else value) < 2**63:
            out[done] = value
        else:
            too_long[done] = value
        done += 1
    return narrowed([too_long.get(k, each) for k, each in enumerate(out.tolist())]) if too_long else out
