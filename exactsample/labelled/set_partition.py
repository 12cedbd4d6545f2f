"""The SetPartition type."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel import assembly
from exactsample.randomness.chooser import spans
from exactsample.runtime.memory import require_memory
from exactsample.values import ArrayLike, integer_array, read_only

Labels = NDArray[np.int64]

_POINTS_IN_REPR = 24


@final
class SetPartition(ArrayLike):
    """A partition of the points 0..n-1 into blocks, which are numbered by their least points. Immutable.

    It is built from any labels >= 0, one for each point. Points with the same label share a block.

    >>> blocks = SetPartition([7, 2, 7, 0])
    >>> blocks, blocks.num_blocks, blocks.to_list()
    (SetPartition([0, 1, 0, 2]), 3, [[0, 2], [1], [3]])
    """

    __slots__ = ("_labels", "_num_blocks")
    _labels: Labels
    _num_blocks: int

    def __init__(self, labels: Iterable[int] = ()) -> None:
        names, dense = np.unique(integer_array(labels, "labels", 0).astype(np.int64), return_inverse=True)
        made = from_labels(dense.astype(np.int64), len(names))
        self._labels, self._num_blocks = made._labels, made._num_blocks

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self._labels)

    @property
    def labels(self) -> Labels:
        """The block of each point, as a read-only int64 array: a restricted growth string."""
        return self._labels.view()

    @property
    def num_blocks(self) -> int:
        return self._num_blocks

    def to_list(self) -> list[list[int]]:
        """The blocks in order, each with its points ascending."""
        require_memory(64 * self.n + 100 * self._num_blocks, f"a list of {self.n} points", "use labels")
        points = np.argsort(self._labels, kind="stable").tolist()
        ends = np.cumsum(np.bincount(self._labels)).tolist()
        return [points[start:stop] for start, stop in pairwise([0, *ends])]

    def to_sympy(self) -> Any:
        """sympy's `Partition` of the set 0..n-1."""
        from sympy.combinatorics.partitions import Partition  # slow to import

        return Partition(*self.to_list())

    def _as_array(self) -> Labels:
        return self.labels

    def _contents(self) -> tuple[Labels]:
        return (self._labels,)

    def __reduce__(self) -> tuple[Any, ...]:
        return SetPartition, (self._labels,)

    def __repr__(self) -> str:
        if self.n <= _POINTS_IN_REPR:
            return f"SetPartition({self._labels.tolist()})"
        return f"<SetPartition n={self.n} num_blocks={self._num_blocks}>"


def from_labels(labels: Labels, bound: int) -> SetPartition:
    """Take over a contiguous array of labels below `bound`, and number them as they first appear."""
    names, used = np.full(bound, -1, np.int64), 0
    for span in spans(len(labels)):
        used = assembly.renumber(labels[span], names, used)
    return from_growth_string(labels, used)


def from_growth_string(labels: Labels, blocks: int) -> SetPartition:
    """Take over labels that are already so numbered."""
    partition = SetPartition.__new__(SetPartition)
    partition._labels, partition._num_blocks = read_only(labels), blocks
    return partition
