"""The primitive random choices. A sampler that makes no others can be audited."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeVar

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactsample.arithmetic.reals import Enclosure, Sharp, Threshold, bracket, exact_floor, falling_floors
from exactsample.kernel import bulk_draws, streams
from exactsample.runtime import forks

Outcome = TypeVar("Outcome")

KEY_BYTES = 32

_FIRST_BITS = 64  # the first precision asked of a threshold
_GUARD_BITS = 32  # how far that precision stays ahead of the bits read
_BULK_STEP = 2**20  # entries filled between chances to hear Ctrl-C


def spans(count: int, step: int = _BULK_STEP) -> Iterator[slice]:
    """Slices that cover `count` entries, each short enough for one call of the kernel."""
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def dice_depth(faces: int) -> int:
    """Bits to read at once for a weighted index, so that about one in 2^16 needs more."""
    return faces.bit_length() + 16


class Chooser(ABC):
    """Makes independent random choices, each with exactly the law that its docstring states.

    `ahead` has no bearing on a law. It is how many bits of U to read at once, as the kernel does.
    """

    @abstractmethod
    def coin(self, threshold: Threshold, ahead: int = 0) -> bool:
        """Whether U < t, for a fresh uniform U in [0, 1). `ahead` is at most 32."""

    @abstractmethod
    def weighted(self, ends: Sequence[int], ahead: int = 0) -> int:
        """Index i with probability (ends[i] - ends[i - 1])/ends[-1], given the running sums of weights."""

    @abstractmethod
    def heads(self, count: int, sides: int) -> int:
        """How many of `count` dice with sides >= 2 show their first side."""

    @abstractmethod
    def below(self, bound: int) -> int:
        """A uniform integer in [0, bound), for bound >= 1."""

    @abstractmethod
    def until(self, trial: Callable[[], Outcome | None], law: Hashable = None) -> Outcome:
        """The law of `trial()` given that it is not None. A trial must not remember earlier ones.

        Loops that give the same `law` must have the same law, on hashable outcomes. An audit explores one.
        """

    @abstractmethod
    def coin_row(self, probabilities: Sequence[Enclosure]) -> list[bool]:
        """A coin for each probability. They lie in (0, 1), never rise, and none is a dyadic rational."""

    @abstractmethod
    def first_head(self, scale: int, width: int) -> int | None:
        """The position of the first head among width <= 2^scale coins of probability 2^-scale, if any."""

    def chance(self, favourable: int, possible: int) -> bool:
        """`coin` for the ratio of two integers, with favourable >= 0 and possible > 0."""
        return self.coin(Fraction(favourable, possible))

    def by_cell(self, bound: int, cell: Callable[[int], tuple[int, Outcome]]) -> Outcome:
        """The outcome of a uniform place below `bound`. `cell(place)` also says where that outcome ends."""
        return cell(self.below(bound))[1]

    def fresh_key(self) -> bytes | None:
        """A key for independent streams, or None if every choice must be made by this chooser itself."""
        return None

    def fill_coins(self, out: NDArray[np.bool_], threshold: Threshold) -> None:
        """`coin` for each entry of a flat array."""
        for k in range(len(out)):
            out[k] = self.coin(threshold)

    def fill_below(self, out: NDArray[np.int64], bound: int) -> None:
        """`below` for each entry of a flat array, for bound <= 2^63."""
        for k in range(len(out)):
            out[k] = self.below(bound)

    def fill_weighted(self, out: NDArray[np.int64], ends: Sequence[int]) -> None:
        """`weighted` for each entry of a flat array."""
        for k in range(len(out)):
            out[k] = self.weighted(ends, dice_depth(len(ends)))


class BitChooser(Chooser):
    """Makes its choices from a stream of fair bits. See proofs/primitives.md.

    `may_key` says that the stream is pseudo-random anyway, so that 256 of its bits may key others.
    `other_bits` is added to the stream's own count to give the bits used.
    """

    def __init__(self, stream: streams.BitStream, *, may_key: bool, other_bits: int = 0) -> None:
        self.stream, self.may_key, self.other_bits = stream, may_key, other_bits

    def count_keyed_bits(self, count: int) -> None:
        """Record bits that were read from streams that `fresh_key` keyed."""
        with forks.brief_lock:
            self.other_bits += count

    def fresh_key(self) -> bytes | None:
        return self.stream.take_bytes(KEY_BYTES) if self.may_key else None

    def coin(self, threshold: Threshold, ahead: int = 0) -> bool:
        if type(threshold) is Sharp and not ahead:
            return self._sharp_coin(threshold)
        return self.finish_coin(threshold, self.stream.take(ahead) if ahead else 0, ahead)

    def _sharp_coin(self, threshold: Sharp) -> bool:
        """Reads a bit only when t is known to lie strictly inside the cell that holds U."""
        prefix, depth, bits = 0, 0, _FIRST_BITS
        while True:
            lo, hi = threshold(bits)
            while True:
                start, stop = prefix << (bits - depth), (prefix + 1) << (bits - depth)
                if stop <= lo or (start >= hi and prefix):
                    return stop <= lo
                if (start >= lo and prefix) or hi >= stop or depth == bits:  # t > 0 needs no bound
                    break
                prefix, depth = 2 * prefix + self.stream.take(1), depth + 1
            bits *= 2

    def finish_coin(self, threshold: Threshold, prefix: int, depth: int) -> bool:
        """Knuth and Yao's comparison, given U in [prefix, prefix + 1)/2^depth.

        U and t are refined together, so it ends unless U = t, even if t is never known exactly.
        """
        bits = _FIRST_BITS
        while True:
            lo, hi = bracket(threshold, bits)
            while True:
                if (prefix + 1) << (bits - depth) <= lo:
                    return True
                if prefix << (bits - depth) >= hi:
                    return False
                if depth >= bits - _GUARD_BITS:
                    break
                prefix, depth = 2 * prefix + self.stream.take(1), depth + 1
            bits *= 2

    def chance(self, favourable: int, possible: int) -> bool:
        # Long division: t lies at favourable/possible of the way through the cell that holds U.
        while 0 < favourable < possible:
            favourable = 2 * favourable - (possible if self.stream.take(1) else 0)
        return favourable > 0

    def weighted(self, ends: Sequence[int], ahead: int = 0) -> int:
        return self.finish_weighted(ends, ahead, self.stream.take(ahead))

    def finish_weighted(self, ends: Sequence[int], depth: int, prefix: int) -> int:
        """The first index with U < ends[index]/ends[-1], given U in [prefix, prefix + 1)/2^depth."""
        total = ends[-1]
        while True:
            index = bisect_right(ends, prefix * total >> depth)
            if (prefix + 1) * total <= ends[index] << depth:
                return index
            prefix, depth = 2 * prefix + self.stream.take(1), depth + 1

    def heads(self, count: int, sides: int) -> int:
        # Each die is a coin U < 1/sides. The coins that are still open share one cell, as in `chance`,
        # and all read their next bit together.
        heads, favourable = 0, 1
        while count and favourable:
            lengths = (span.stop - span.start for span in spans(count))
            ones = sum(int(gmpy2.popcount(self.stream.take(length))) for length in lengths)
            if (favourable := 2 * favourable) >= sides:
                heads, count, favourable = heads + count - ones, ones, favourable - sides
            else:
                count -= ones
        return heads

    def below(self, bound: int) -> int:
        # Lumbroso's Fast Dice Roller: `value` is uniform in [0, span), and what a rejection leaves is kept.
        value, span = 0, 1
        while True:
            missing = ((bound - 1) // span).bit_length()  # the fewest doublings that bring span to bound
            value, span = value << missing | self.stream.take(missing), span << missing
            if value < bound:
                return value
            value, span = value - bound, span - bound

    def until(self, trial: Callable[[], Outcome | None], law: Hashable = None) -> Outcome:
        while (outcome := trial()) is None:
            pass
        return outcome

    def coin_row(self, probabilities: Sequence[Enclosure]) -> list[bool]:
        # In base 256: the first digit of every U, then further digits of each for as long as they equal t's.
        heads = []
        prefixes, targets = self.stream.take_bytes(len(probabilities)), falling_floors(probabilities, 8)
        for prefix, target, probability in zip(prefixes, targets, probabilities, strict=True):
            depth = 8
            while prefix == target:
                prefix, depth = prefix << 8 | self.stream.take(8), depth + 8
                target = exact_floor(probability, depth)
            heads.append(prefix < target)
        return heads

    def first_head(self, scale: int, width: int) -> int | None:
        # With q = 2^-scale, a uniform offset m is followed by j ever smaller draws with probability
        # C(m, j) q^j. So the descent has even length with probability (1 - q)^m, and m is returned with
        # probability q (1 - q)^m. This is von Neumann's exponential sampler, on integers.
        offset = last = self.stream.take(scale)
        if offset >= width:
            return None
        even = True
        while (following := self.stream.take(scale)) < last:
            last, even = following, not even
        return offset if even else None

    def kernel_coin(self, threshold: Threshold) -> bool | tuple[int, int, int, Callable[[int], bool]]:
        """The fields of the kernel's Coin, or the outcome if it needs no bit."""
        lo, hi = bracket(threshold, _FIRST_BITS)
        if lo >= 2**_FIRST_BITS or hi <= 0:
            return hi > 0
        depth = _FIRST_BITS - _GUARD_BITS
        finish = partial(self.finish_coin, threshold, depth=depth)
        return max(lo, 0), min(hi, 2**_FIRST_BITS) - 1, depth, finish

    def kernel_dice(self, ends: Sequence[int]) -> bulk_draws.Dice:
        """The kernel's form of `weighted`, with `dice_depth` bits read ahead."""
        depth, total = dice_depth(len(ends)), ends[-1]
        marks = np.array([(end << depth) // total for end in ends], np.uint64)
        return bulk_draws.Dice(marks, depth, partial(self.finish_weighted, ends, depth))

    def fill_coins(self, out: NDArray[np.bool_], threshold: Threshold) -> None:
        coin = self.kernel_coin(threshold)
        if isinstance(coin, bool):
            out.fill(coin)
            return
        for span in spans(len(out)):
            bulk_draws.fill_coins(self.stream, out[span].view(np.uint8), *coin)

    def fill_below(self, out: NDArray[np.int64], bound: int) -> None:
        for span in spans(len(out)):
            bulk_draws.fill_below(self.stream, out[span], bound)

    def fill_weighted(self, out: NDArray[np.int64], ends: Sequence[int]) -> None:
        dice = self.kernel_dice(ends)
        for span in spans(len(out)):
            dice.fill(self.stream, out[span])
