"""Generating functions as tables of integers, on which a factor can be applied and undone."""

from typing import Self

import numpy as np

from exactsample.arithmetic.rademacher import approximate_bits
from exactsample.kernel import count_tables
from exactsample.runtime.effort import BEYOND_REACH
from exactsample.runtime.memory import require_memory

_MAX_WORDS = 2**29  # in a table that is planned for
_CALL_COST = 3000  # of applying one factor to a short series, and of reading a few coefficients


def words_for(n: int, *bit_bounds: int) -> int:
    """The 64-bit words that hold a count of partitions of n or less, which is also at most each 2^bound.

    p(n) < exp(pi sqrt(2n/3)) by the envelope (3) of proofs/partition-numbers.md.
    """
    return min(approximate_bits(n), *bit_bounds) // 64 + 1


def series_cost(factors: int, terms: int, words: int) -> int:
    return factors * (terms * (words + 1) + _CALL_COST) if terms * words <= _MAX_WORDS else BEYOND_REACH


class Series:
    """A series in q up to q^degree, whose coefficients are kept modulo 2^(64 words). It starts as 1.

    With `rows` it is also one in y, below y^rows. Then it starts as 1/(1 - y), and each factor has a y, so
    that row c counts the ways with at most c parts.
    """

    def __init__(self, degree: int, words: int, rows: int = 0) -> None:
        shape = max(rows, 1), degree + 1, words
        require_memory(16 * shape[0] * shape[1] * words, "the table of counts", "lower n")  # with one copy
        self._terms, self._marked, self.degree = np.zeros(shape, np.uint64), rows > 0, degree
        self._terms[:, 0, 0] = 1

    def copy(self) -> Self:
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self), _terms=self._terms[:, : self.degree + 1].copy())
        return twin

    def apply(self, power: int, sign: int, *, divide: bool) -> None:
        """Multiply or divide by 1 + sign q^power. Terms beyond `degree`, which may be lowered, are left."""
        if power <= self.degree:
            count_tables.apply_factor(self._terms, self.degree + 1, power, self._marked, sign, divide)

    def coefficient(self, power: int, row: int = 0) -> int:
        return int.from_bytes(self._terms[row, power].data, "little")


class Gaussian(Series):
    """The partitions in a box, by size: the product over 1 <= i <= rows of (1 - q^(width + i))/(1 - q^i)."""

    _rows = _width = 0

    def ways(self, n: int, rows: int, width: int) -> int:
        """The partitions of n in a box. It costs little if the box is like the last. n must never rise."""
        self.degree = n
        self._move((0, self._rows), (0, rows), divide=True)
        self._move((self._width, self._width + self._rows), (width, width + rows), divide=False)
        self._rows, self._width = rows, width
        return self.coefficient(n)

    def _move(self, old: tuple[int, int], new: tuple[int, int], *, divide: bool) -> None:
        """From the factors with old[0] < power <= old[1] to those of `new`."""
        for (low, high), (other_low, other_high), is_new in ((old, new, False), (new, old, True)):
            for start, stop in ((low, min(high, other_low)), (max(low, other_high), high)):
                for power in range(start + 1, min(stop, self.degree) + 1):
                    self.apply(power, -1, divide=divide == is_new)
