"""Counts and unranks any class of partitions, by a table that holds one size's stage at a time."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from itertools import count

from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.counting.series import Series, series_cost, words_for
from exactsample.partitions.partition import Partition, from_counts


class ClassTable:
    """The partitions of each r <= n into some sizes, with from `fewest` to `most` parts.

    It applies a factor for each size, and unranking undoes them from the largest down.
    Cost: O(sizes n rows) additions, and memory for n rows counts, with a row for each number of parts.
    """

    def __init__(
        self, n: int, sizes: Sizes, distinct: bool, fewest: int = 0, most: int | None = None
    ) -> None:
        self._sizes, self._distinct, self._fewest, self._most = sizes, distinct, fewest, most
        words, rows = _words(n, sizes, distinct, most), _rows(fewest, most)
        self._any_number = Series(n, words) if most is None else None
        self._by_number = Series(n, words, rows) if rows else None
        for size in sizes:
            self._apply(size, undo=False)

    @classmethod
    def of(cls, wanted: Constraints) -> "ClassTable":
        return cls(wanted.n, wanted.sizes, wanted.distinct, wanted.fewest, wanted.most)

    def _apply(self, size: int, *, undo: bool) -> None:
        for series in filter(None, (self._any_number, self._by_number)):
            series.apply(size, 1 if self._distinct else -1, divide=self._distinct == undo)

    def _at_most(self, n: int, parts: int | None) -> int:
        series = self._any_number if parts is None else self._by_number
        return series.coefficient(n, parts or 0) if series and (parts or 0) >= 0 else 0

    def ways(self, n: int, used: int = 0) -> int:
        """How many there are of n, if `used` other parts count towards the number."""
        most = None if self._most is None else self._most - used
        return self._at_most(n, most) - self._at_most(n, self._fewest - used - 1)

    def unrank(self, wishes: Sequence[tuple[int, int]]) -> list[Partition]:
        """For each (n, rank), the partition with that rank below `ways(n)`. They share one pass."""
        table = copy(self)
        table._any_number = self._any_number and self._any_number.copy()
        table._by_number = self._by_number and self._by_number.copy()
        states = [(n, rank, 0) for n, rank in wishes]
        found: list[Counter[int]] = [Counter() for _ in wishes]
        for index in reversed(range(self._sizes.count)):
            size, degree = self._sizes[index], max((n for n, _, _ in states), default=0)
            for series in filter(None, (table._any_number, table._by_number)):
                series.degree = degree
            table._apply(size, undo=True)
            for place, (n, rank, used) in enumerate(states):
                if size <= n:
                    for times in count() if index else (n // size,):  # the smallest size takes the rest
                        if rank < (ways := table.ways(n - times * size, used + times)):
                            break
                        rank -= ways
                    if times:
                        states[place], found[place][size] = (n - times * size, rank, used + times), times
        return [from_counts(n, counts) for (n, _), counts in zip(wishes, found, strict=True)]


def table_cost(n: int, sizes: Sizes, distinct: bool, fewest: int = 0, most: int | None = None) -> int:
    """Of building the table, which is also about that of a pass of unranking."""
    rows = _rows(fewest, most) + (most is None)
    return series_cost(sizes.count + 1, rows * (n + 1), _words(n, sizes, distinct, most))


def _rows(fewest: int, most: int | None) -> int:
    return fewest if most is None else most + 1


def _words(n: int, sizes: Sizes, distinct: bool, most: int | None) -> int:
    # Each size has at most 2 or n + 1 multiplicities, and each of `most` parts is one of the sizes or none.
    by_sizes = sizes.count * (1 if distinct else n.bit_length())
    return words_for(n, by_sizes, by_sizes if most is None else most * sizes.count.bit_length())
