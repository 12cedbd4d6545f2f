"""Compositions: sequences of integers with a given sum."""

from bisect import bisect
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from exactsample import arguments
from exactsample.auditing.observation import note_route
from exactsample.errors import ArgumentValueError, EmptyClassError
from exactsample.methods.totals import require_count_bits
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.commitment import committed
from exactsample.runtime.effort import require_time
from exactsample.runtime.memory import require_memory
from exactsample.sums.bounded import Terms, bounded_terms, count_bounded
from exactsample.text import brief
from exactsample.values import narrowed


class _Shape(NamedTuple):
    n: int
    parts: int | None
    least: int
    most: int

    @property
    def is_empty(self) -> bool:
        n, parts, least, most = self
        if parts is None:  # the most parts that could be long enough must be able to reach n
            parts = n // least
        return not parts * least <= n <= parts * most


def _read(n: object, parts: object, min_part: object, max_part: object) -> _Shape:
    count = None if parts is None else arguments.integer(parts, "parts", 0)
    total = arguments.integer(n, "n", 0 if count is None else None)
    least = arguments.integer(min_part, "min_part")
    if count is None and least < 1:
        raise ArgumentValueError(f"min_part must be at least 1 unless parts is given, not {brief(least)}")
    room = max(least, total - (count - 1) * least if count else total)
    most = room if max_part is None else min(room, arguments.integer(max_part, "max_part"))
    return _Shape(total, count, least, most)


@sampler
def composition(
    n: int, *, parts: int | None = None, min_part: int = 1, max_part: int | None = None, batch: Batch
) -> Drawn[Terms]:
    """Uniform among the sequences of `parts` integers from `min_part` to `max_part` that add up to n.

    Domain: integers of any size and sign. Without `parts` there may be any number, and min_part >= 1. The
    array is int64 if every part fits, and otherwise holds Python ints. EmptyClassError if there is none.

    Cost: linear in the parts, times at most the fourth root of their number when `max_part` is far above
    `min_part` and yet matters. With a bound but without `parts`, a table takes n^2/16 bytes.

    Rests on stars and bars, and on divide-and-conquer: see proofs/conditioned-sums.md.

    >>> composition(30, parts=6, min_part=3, max_part=10, rng=1)
    array([5, 4, 5, 8, 3, 5])
    """
    shape = _read(n, parts, min_part, max_part)
    if shape.is_empty:
        number = "any number of" if shape.parts is None else brief(shape.parts)
        upper = "" if max_part is None else f", max_part={brief(max_part)}"
        wanted = f"{number} parts with min_part={brief(shape.least)}{upper}"
        raise EmptyClassError(f"there is no composition of {brief(shape.n)} into {wanted}")
    length = shape.n // shape.least if shape.parts is None else shape.parts
    each = 8 if max(-shape.least, shape.most) < 2**62 else 60 + shape.most.bit_length() // 7
    require_memory(5 * each * length, f"a composition with up to {brief(length)} parts", "ask for fewer")
    draw = _any_number(shape) if shape.parts is None else partial(_so_many, shape, shape.parts)
    return batch.run(draw, "compositions", each * length + 120)


@committed()
def _so_many(shape: _Shape, parts: int, chooser: Chooser) -> Terms:
    n, _, least, most = shape
    excesses = bounded_terms(chooser, n - parts * least, parts, max(0, most - least))
    fits = excesses.dtype != object and max(-least, least, most) < 2**62
    return excesses + least if fits else narrowed(excesses.astype(object) + least)


def _any_number(shape: _Shape) -> Callable[[Chooser], Terms]:
    n, _, least, most = shape

    def by_cuts(chooser: Chooser) -> Terms:
        note_route("a fair coin for each possible cut")
        is_end = np.ones(n, np.int64)
        chooser.fill_below(is_end[:-1], 2)
        return np.diff(np.flatnonzero(is_end), prepend=-1)

    def by_rank(chooser: Chooser) -> Terms:
        note_route("a uniform rank in a table of counts")
        parts, rest, rank = [], n, chooser.below(fewer[n + 1] - fewer[n])
        while rest:  # the sequences come in the order of what their first part leaves
            rank += fewer[max(0, rest - most)]
            left = bisect(fewer, rank) - 1
            parts.append(rest - left)
            rest, rank = left, rank - fewer[left]
        return np.array(parts, np.int64)

    if least == 1 and most >= n:
        return by_cuts
    fewer = _running_counts(shape)
    return by_rank


def _running_counts(shape: _Shape) -> list[int]:
    """For each r <= n + 1, the compositions of all the numbers below r."""
    n, _, least, most = shape
    require_memory(n * (40 + n * least.bit_length() // (15 * least)), "the table of counts", "give parts")
    fewer = [0, 1]
    for rest in range(1, n + 1):
        fewer.append(fewer[-1] + fewer[max(0, rest - least + 1)] - fewer[max(0, rest - most)])
    return fewer


def count_compositions(
    n: int, *, parts: int | None = None, min_part: int = 1, max_part: int | None = None
) -> int:
    """The sequences of integers between the bounds that add up to n.

    >>> count.composition(10, parts=3, max_part=6)
    27
    """
    total, count, least, most = shape = _read(n, parts, min_part, max_part)
    if shape.is_empty or count == 0 or (count is None and not total):
        return int(not shape.is_empty)
    if count is None and least == 1 and most >= total:
        require_count_bits(total)
        return 1 << total - 1
    if count is None:
        fewer = _running_counts(shape)
        return fewer[-1] - fewer[-2]
    excess = min(total - count * least, count * most - total)
    require_count_bits(bits := min(count, excess) * (excess + count).bit_length())
    summands = 1 + excess // (most - least + 1)
    require_time(summands * bits * bits.bit_length() // 4, "this count", "lower parts")
    return count_bounded(excess, count, most - least)
