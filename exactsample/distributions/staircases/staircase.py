"""Rejection under a staircase: flat steps, and tails that halve at even intervals.

proofs/distributions.md has the argument.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.reals import Threshold
from exactsample.auditing.observation import note_route
from exactsample.distributions.arrays import Size, empty, empty_for_long, one_by_one
from exactsample.kernel import bulk_draws
from exactsample.randomness.chooser import BitChooser, Chooser, dice_depth, spans
from exactsample.values import narrowed

ONE = 2**bulk_draws.SQUEEZE_DEPTH  # the unit of a step's bounds
_LONG_STEP = 2**14  # Python ints made between chances to hear Ctrl-C


class Step(NamedTuple):
    """Lies at `height` over start + direction offset, for 0 <= offset < 2^shift.

    With x = offset/2^shift, low - steep x <= ONE weight/height <= ONE - gentle x. Only the kernel uses that.
    """

    start: int
    direction: int
    height: int
    shift: int
    low: int
    steep: int = 0
    gentle: int = 0

    @property
    def mass(self) -> int:
        return self.height << self.shift


class Tail(NamedTuple):
    """Lies at height/2^floor(offset/half_life) over start + direction offset, for every offset >= 0."""

    start: int
    direction: int
    height: int
    half_life: int

    @property
    def mass(self) -> int:
        return 2 * self.height * self.half_life


class Staircase:
    """Draws m in 0..upper with probability proportional to `weight(m)`.

    Each such m lies under exactly one piece, whose height there is at least 2^bits weight(m).
    """

    def __init__(
        self,
        steps: Sequence[Step],
        tails: Sequence[Tail],
        weight: Callable[[int], Threshold],
        bits: int,
        upper: int | None,
    ) -> None:
        self.steps = steps
        self.pieces: list[Step | Tail] = [*steps, *tails]
        self._weight, self.bits, self._upper = weight, bits, upper
        self._ends = list(accumulate(piece.mass for piece in self.pieces))

    def draw(self, chooser: Chooser, *, ahead: bool = False) -> int:
        """With `ahead` it reads bits as `draws` does in the kernel, and otherwise as few as it needs."""
        note_route("rejection under a staircase-shaped envelope")
        depth = dice_depth(len(self._ends)) if ahead else 0
        return chooser.until(lambda: self._try(chooser, ahead, chooser.weighted(self._ends, depth)), law=self)

    def _try(self, chooser: Chooser, ahead: bool, index: int) -> int | None:
        piece, halvings = self.pieces[index], 0
        if isinstance(piece, Step):
            offset = chooser.below(1 << piece.shift)
        else:
            offset = chooser.below(piece.half_life)
            while self._holds(piece.start + piece.direction * offset) and chooser.chance(1, 2):
                offset, halvings = offset + piece.half_life, halvings + 1
        m = piece.start + piece.direction * offset
        threshold = self._acceptance(m, piece.height, halvings)
        return m if chooser.coin(threshold, bulk_draws.SQUEEZE_DEPTH if ahead else 0) else None

    def _holds(self, m: int) -> bool:
        return m >= 0 and (self._upper is None or m <= self._upper)

    def _acceptance(self, m: int, height: int, halvings: int = 0) -> Threshold:
        """The weight of m, over the height of the staircase there."""
        weight, scale = self._weight(m) if self._holds(m) else Fraction(0), self.bits + halvings
        if isinstance(weight, Fraction):
            return Fraction(weight.numerator << scale, weight.denominator * height)

        def bracket(bits: int) -> tuple[int, int]:
            lo, hi = weight(bits + scale)
            return lo // height, -(-hi // height)

        return bracket

    def draws(self, chooser: Chooser, size: Size, origin: int = 0, sign: int = 1) -> NDArray[Any]:
        """An array of independent origin + sign m: int64 if they all fit, and otherwise Python ints."""
        if not isinstance(chooser, BitChooser):
            return one_by_one(lambda: origin + sign * self.draw(chooser, ahead=True), size, self.bits)
        kernel = self._kernel(chooser, origin, sign)
        if not kernel.is_narrow:
            longest = max(abs(origin), *(step.start + (1 << step.shift) for step in self.steps))
            out = empty_for_long(size, longest.bit_length())
            for span in spans(out.size, _LONG_STEP):
                out.reshape(-1)[span] = kernel.draws(chooser.stream, span.stop - span.start)
            return narrowed(out)
        out, too_long = empty(size, np.int64, 8), {}
        for span in spans(out.size):
            for position, value in kernel.fill(chooser.stream, out.reshape(-1)[span]):
                too_long[span.start + position] = value
        if not too_long:
            return out
        widened = out.astype(object)  # with no check of memory, as the bits have decided on it
        widened.reshape(-1)[list(too_long)] = np.array(list(too_long.values()), object)
        return narrowed(widened)

    def _kernel(self, chooser: BitChooser, origin: int, sign: int) -> bulk_draws.StairKernel:
        def settle(value: int, index: int, prefix: int) -> bool:
            threshold = self._acceptance(sign * (value - origin), self.steps[index].height)
            return chooser.finish_coin(threshold, prefix, bulk_draws.SQUEEZE_DEPTH)

        def tail(index: int) -> int | None:
            m = self._try(chooser, True, index)
            return None if m is None else origin + sign * m

        steps = [
            (origin + sign * start, sign * direction, shift, low, steep, gentle)
            for start, direction, _, shift, low, steep, gentle in self.steps
        ]
        return bulk_draws.StairKernel(steps, chooser.kernel_dice(self._ends), settle, tail)
