"""Fits a staircase over unimodal weights: a flat top with geometric tails, cut finer for a large batch.

proofs/distributions.md shows that every piece lies above the weights. How well it fits bears only on speed.
"""

import heapq
from collections.abc import Iterator
from functools import cache, lru_cache
from math import prod
from typing import Any, overload

from gmpy2 import mpq
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.arithmetic.polynomials import first_where
from exactsample.arithmetic.reals import bracket
from exactsample.distributions.arrays import Size
from exactsample.distributions.staircases.staircase import ONE, Staircase, Step, Tail
from exactsample.distributions.staircases.weights import Unimodal
from exactsample.kernel.bulk_draws import MAX_SLOPE
from exactsample.randomness.chooser import Chooser

_MAX_FINENESS = 9  # some thousands of steps, which leave one draw in 10^5 to Python


@overload
def sample(law: Unimodal, chooser: Chooser, size: None = None, origin: int = 0, sign: int = 1) -> int: ...
@overload
def sample(law: Unimodal, chooser: Chooser, size: Size, origin: int = 0, sign: int = 1) -> NDArray[Any]: ...
def sample(
    law: Unimodal, chooser: Chooser, size: Size | None = None, origin: int = 0, sign: int = 1
) -> int | NDArray[Any]:
    """origin + sign m, where m has probability proportional to its weight; with `size`, an array of them.

    Cost: O(1) weights are enclosed for one draw from a log-concave law, and O(size^(1/3)) for an array.
    """
    if size is None:
        return origin + sign * envelope(law, 0).draw(chooser)
    # A cut into k steps leaves about size/k^2 draws to Python, so this balances the two costs.
    fineness = min((prod(arguments.shape(size)).bit_length() + 1) // 3, _MAX_FINENESS)
    return envelope(law, fineness).draws(chooser, size, origin, sign)


@lru_cache(maxsize=64)
def envelope(law: Unimodal, fineness: int) -> Staircase:
    """A staircase whose bounds leave open at most 4^(1 - fineness) times the mass that they accept."""
    bits = 64 + (law.upper or 0).bit_length()  # so that the least height, 1, adds up to little
    flanks = {1: _Flank(law, law.mode, 1, bits), -1: _Flank(law, law.mode - 1, -1, bits)}
    pieces: list[tuple[int, int, Step | Tail]] = []  # the most open first
    accepted = left_open = 0
    new = [piece for flank in flanks.values() for piece in flank.first_pieces()]
    while True:
        for piece in new:
            sure, unsure = areas(piece)
            accepted, left_open = accepted + sure, left_open + unsure
            heapq.heappush(pieces, (-unsure, piece.start, piece))
        if left_open << 2 * fineness <= 4 * accepted or not pieces[0][0]:
            break
        worst = heapq.heappop(pieces)[2]
        sure, unsure = areas(worst)
        accepted, left_open = accepted - sure, left_open - unsure
        new = list(flanks[worst.direction].cut(worst))
    ordered = sorted((piece for *_, piece in pieces), key=lambda piece: piece.start)
    steps = [piece for piece in ordered if isinstance(piece, Step)]
    tails = [piece for piece in ordered if isinstance(piece, Tail)]
    return Staircase(steps, tails, law.relative, bits, law.upper)


def areas(piece: Step | Tail) -> tuple[int, int]:
    """Roughly the mass that a piece's bounds accept, and the mass that a cut could keep from being open."""
    if isinstance(piece, Tail):
        return 0, piece.mass
    low, steep = piece.low, piece.steep
    sure = low - steep // 2 if steep <= low else low * low // (2 * steep)
    unsure = ONE - piece.gentle // 2 - sure if piece.shift else 0
    return piece.mass * sure // ONE, piece.mass * unsure // ONE


class _Flank:
    """The values origin, origin + direction, ..., along which the weights never rise."""

    def __init__(self, law: Unimodal, origin: int, direction: int, bits: int) -> None:
        self._law, self._origin, self._direction, self._bits = law, origin, direction, bits
        self._length = origin + 1 if direction < 0 else None if law.upper is None else law.upper + 1 - origin
        self._top = cache(self._find_top)  # a piece and the first part of it share one

    def first_pieces(self) -> Iterator[Step | Tail]:
        """A flat top about one standard deviation wide, and a tail."""

        def is_wide(shift: int) -> bool:
            last = (1 << shift) - 1
            return not self._holds(last + 1) or self._losses(last, last)[0] * (2 << shift) >= 1

        shift = 1
        while not is_wide(shift):
            shift *= 2
        shift = first_where(is_wide, 0, shift)
        yield from self._step(0, shift)
        yield from self._beyond(1 << shift)

    def cut(self, piece: Step | Tail) -> Iterator[Step | Tail]:
        """Two halves of a step, or a step that doubles the distance to a tail."""
        distance = abs(piece.start - self._origin)
        if isinstance(piece, Step):
            yield from self._step(distance, piece.shift - 1)
            yield from self._step(distance + (1 << piece.shift - 1), piece.shift - 1)
        else:
            yield from self._step(distance, distance.bit_length() - 1)
            yield from self._beyond(2 * distance)

    def _holds(self, distance: int) -> bool:
        return self._length is None or distance < self._length

    def _losses(self, near: int, far: int) -> tuple[Any, Any]:
        """Bounds on the share of the weight that one move loses, from any distance in near..far."""
        if self._direction > 0:
            least, greatest = self._law.ratio_range(self._origin + near, self._origin + far)
            return 1 - greatest, 1 - least
        least, greatest = self._law.ratio_range(self._origin - far - 1, self._origin - near - 1)
        return 1 - 1 / least, 1 - 1 / greatest

    def _find_top(self, distance: int) -> tuple[int, int, int]:
        """The value at a distance, and bounds on its scaled weight. No later weight exceeds the second."""
        start = self._origin + self._direction * distance
        lo, hi = bracket(self._law.relative(start), self._bits)
        return start, max(lo, 0), max(hi, 1)

    def _step(self, distance: int, shift: int) -> Iterator[Step]:
        if not self._holds(distance):
            return
        room = 1 << shift if self._length is None else min(1 << shift, self._length - distance)
        shift = (room - 1).bit_length()
        start, lo, height = self._top(distance)
        width, low, steep, gentle = 1 << shift, ONE * lo // height, 0, 0
        if shift:
            # Over j moves the weight is multiplied by at least 1 - j most, by Bernoulli's inequality, and
            # by at most (1 - d)^j <= 1 - j d (1 - width d/2), for any d from 0 to `least`.
            least, most = self._losses(distance, distance + room - 2)
            drop = min(width * least, mpq(1))
            steep, gentle = -int(-ONE * width * most // 1), int(ONE * drop * (1 - drop / 2) // 1)
        if room < width or steep > MAX_SLOPE:  # no lower bound but 0
            low = steep = 0
        yield Step(start, self._direction, height, shift, low, steep, gentle)

    def _beyond(self, distance: int) -> Iterator[Step | Tail]:
        """One piece for all that lies at a distance, which is a power of 2, or further."""
        if self._length is None:
            least, _ = self._losses(distance, distance)
        else:
            room = self._length - distance
            least = self._losses(distance, self._length - 2)[0] if room > 1 else 0
            if least * room < 2:  # the weights may fall too slowly for a tail to be the smaller
                yield from self._step(distance, room.bit_length())
                return
        # An upper bound on the moves that halve the weight: (1 - d)^(0.7/d) <= e^-0.7 < 1/2.
        half_life = 1 if 2 * least >= 1 else -int(-7 // (10 * least))
        start, _, height = self._top(distance)
        yield Tail(start, self._direction, height, half_life)
