"""The PlanePartition type."""

from collections.abc import Iterable
from typing import Any, final

import numpy as np

from exactsample.errors import ArgumentTypeError, ArgumentValueError, LimitError
from exactsample.partitions.partition import Int64Array
from exactsample.pictures import cubes
from exactsample.pictures.drawable import Drawable
from exactsample.pictures.scene import Scene
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import ArrayLike, exact_sum, integer_array, read_only

_ENTRIES_IN_REPR = 24
_CUBES_IN_A_NOTEBOOK = 1000


@final
class PlanePartition(ArrayLike, Drawable):
    """Rows of positive integers that never rise along a row or down a column. Immutable.

    It is built from its rows, which may be padded with zeros.

    >>> stacks = PlanePartition([[3, 1], [2, 0]])
    >>> stacks, stacks.n, stacks.box
    (PlanePartition([[3, 1], [2]]), 6, (2, 2, 3))
    """

    __slots__ = ("_entries", "_lengths")

    def __init__(self, rows: Iterable[Iterable[int]] = ()) -> None:
        if isinstance(rows, str) or not isinstance(rows, Iterable):
            raise ArgumentTypeError(f"rows must be a sequence of rows of integers, not {brief(rows)}")
        kept: list[Int64Array] = []
        for row in (integer_array(each, "a row", 0).astype(np.int64) for each in rows):
            positive = row[row > 0]
            above = kept[-1][: len(positive)] if kept else positive
            if (np.diff(row) > 0).any() or len(above) < len(positive) or (positive > above).any():
                raise ArgumentValueError(
                    f"entries must not rise along a row or a column, as in row {len(kept)}"
                )
            kept.append(positive)
        self._entries = read_only(np.concatenate([np.empty(0, np.int64), *kept]))
        self._lengths = read_only(np.array([len(row) for row in kept if len(row)], np.int64))

    @property
    def n(self) -> int:
        """The sum of the entries."""
        return exact_sum(self._entries)

    @property
    def box(self) -> tuple[int, int, int]:
        """The number of rows, the number of columns and the greatest entry."""
        if not len(self._lengths):
            return 0, 0, 0
        return len(self._lengths), int(self._lengths[0]), int(self._entries[0])

    def _rows(self) -> list[Int64Array]:
        return np.split(self._entries, np.cumsum(self._lengths))[:-1]

    def to_list(self) -> list[list[int]]:
        """The rows, without zeros."""
        require_memory(40 * len(self._entries), f"a list of {len(self._entries)} entries", "use to_array")
        return [row.tolist() for row in self._rows()]

    def to_array(self) -> Int64Array:
        """The rows as a matrix, padded with zeros."""
        rows, columns, _ = self.box
        require_memory(9 * rows * columns, f"a matrix of {rows} by {columns}", "use to_list")
        return self._matrix()

    def _matrix(self) -> Int64Array:
        matrix = np.zeros(self.box[:2], np.int64)
        matrix[np.arange(matrix.shape[1]) < self._lengths[:, None]] = self._entries
        return matrix

    def _as_array(self) -> Int64Array:
        return self.to_array()

    def _is_small(self) -> bool:
        return self.n <= _CUBES_IN_A_NOTEBOOK

    def _scene(self) -> Scene:
        if (count := len(self._entries)) > cubes.MOST_STACKS:
            raise LimitError(f"this plane partition has {count} stacks, and the limit for a picture is 10^6")
        return cubes.stacks(self.to_array())

    def _contents(self) -> tuple[Int64Array, Int64Array]:
        return self._lengths, self._entries

    def __reduce__(self) -> tuple[Any, ...]:
        return PlanePartition, (self._rows(),)

    def __repr__(self) -> str:
        if len(self._entries) <= _ENTRIES_IN_REPR:
            return f"PlanePartition({self.to_list()})"
        return f"<PlanePartition n={self.n} box={self.box}>"
