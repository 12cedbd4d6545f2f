"""The sets of sizes that parts may have."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from math import gcd, isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.partitions.partition import dtype_for


@dataclass(frozen=True)
class Sizes:
    """Ascending positive integers: an arithmetic progression of any length, or else those `listed`."""

    first: int
    step: int
    count: int
    listed: tuple[int, ...] = ()

    @staticmethod
    def between(first: int, last: int, step: int = 1) -> "Sizes":
        count = max(0, (last - first) // step + 1)
        return Sizes(first if count else 1, step if count > 1 else 1, count)

    @staticmethod
    def of(values: Iterable[int]) -> "Sizes":
        ordered = sorted(set(values))
        steps = {later - earlier for earlier, later in pairwise(ordered)}
        if len(steps) > 1:
            return Sizes(ordered[0], 0, len(ordered), tuple(ordered))
        return Sizes.between(ordered[0], ordered[-1], *steps) if ordered else Sizes.between(1, 0)

    def __getitem__(self, index: int) -> int:
        return self.listed[index] if self.listed else self.first + self.step * index

    def __iter__(self) -> Iterator[int]:
        return iter(self.listed or range(self.first, self.largest + 1, self.step))

    @property
    def largest(self) -> int:
        """Or 0 if there is none."""
        return self[self.count - 1]

    @cached_property
    def divisor(self) -> int:
        """The greatest that all have in common."""
        return gcd(*self.listed or (self.first, self.step * (self.count > 1)))

    def up_to(self, limit: int) -> int:
        """How many are at most `limit`."""
        if self.listed:
            return bisect(self.listed, limit)
        return min(self.count, max(0, (limit - self.first) // self.step + 1))

    def part(self, start: int, stop: int | None = None) -> "Sizes":
        """Those with an index from `start` up to `stop`, excluded."""
        stop = self.count if stop is None else min(stop, self.count)
        if self.listed:
            return Sizes.of(self.listed[start:stop])
        return Sizes.between(self[start], self[stop - 1], self.step)

    def within(self, least: int, most: int) -> "Sizes":
        return self.part(self.up_to(least - 1), self.up_to(most))

    def odd_ones(self) -> "Sizes":
        if self.listed:
            return Sizes.of(size for size in self.listed if size % 2)
        if self.step % 2:
            return Sizes.between(self[1 - self.first % 2], self.largest, 2 * self.step)
        return self if self.first % 2 else Sizes.of(())

    def divided(self, divisor: int) -> "Sizes":
        if self.listed:
            return Sizes.of(size // divisor for size in self.listed)
        return Sizes.between(self.first // divisor, self.largest // divisor, max(1, self.step // divisor))

    def total(self, count: int) -> int:
        """The sum of so many of the smallest."""
        return self._totals[count] if self.listed else count * (2 * self.first + self.step * (count - 1)) // 2

    def most_within(self, budget: int) -> int:
        """The most of the smallest whose sum is at most a budget >= 0."""
        if self.listed:
            return bisect(self._totals, budget) - 1
        linear = 2 * self.first - self.step  # k is the root of step k^2 + linear k = 2 budget, rounded down
        return min(self.count, (isqrt(linear * linear + 8 * self.step * budget) - linear) // (2 * self.step))

    @cached_property
    def _totals(self) -> list[int]:
        return list(accumulate(self.listed, initial=0))

    @cached_property
    def _array(self) -> NDArray[Any]:
        return np.array(self.listed, dtype_for(self.largest))

    def take(self, indices: NDArray[Any]) -> NDArray[Any]:
        """The sizes at these indices."""
        if self.listed:
            return self._array[indices.astype(np.intp)]
        return np.asarray(self.first + self.step * indices.astype(dtype_for(self.largest)))

    def holds_all(self, sizes: NDArray[Any]) -> bool:
        """Whether each of some ascending sizes is one of these."""
        if len(sizes) and not self.first <= int(sizes[0]) <= int(sizes[-1]) <= self.largest:
            return False
        if self.listed:
            return bool(np.isin(sizes, self._array).all())
        return self.step == 1 or not ((sizes - self.first) % self.step).any()
