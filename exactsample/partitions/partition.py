"""The Partition type."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, repeat
from numbers import Number
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.errors import ArgumentTypeError, LimitError
from exactsample.runtime.memory import require_memory
from exactsample.text import brief
from exactsample.values import ArrayValue, read_only

Int64Array = NDArray[np.int64]

MAX_N = 2**63 - 1  # so that every size, multiplicity and sum of them fits an int64
_PARTS_IN_REPR = 24


@final
class Partition(ArrayValue):
    """An integer partition, stored as its distinct part sizes and their multiplicities. Immutable.

    It is built from its parts in any order, or from a mapping of size to multiplicity. Iterating gives
    the parts from the largest down, and `len` is their number.

    >>> p = Partition([1, 4, 1, 2])
    >>> p, p.n, p.sizes, p.multiplicities
    (Partition([4, 2, 1, 1]), 8, array([1, 2, 4]), array([2, 1, 1]))
    >>> Partition({1: 10**12})
    <Partition n=1000000000000 num_parts=1000000000000 num_sizes=1 largest=1>
    """

    __slots__ = ("_multiplicities", "_n", "_sizes")

    def __init__(self, parts: Iterable[int] | Mapping[int, int] = ()) -> None:
        counts: Counter[int] = Counter()
        if isinstance(parts, Partition):
            parts = parts.to_dict()
        if isinstance(parts, Mapping):
            for size, count in parts.items():
                counts[arguments.integer(size, "a part", 1)] += arguments.integer(count, "a multiplicity", 0)
        elif isinstance(parts, Iterable):
            counts.update(arguments.integer(size, "a part", 1) for size in parts)
        else:
            raise ArgumentTypeError(f"parts must be a collection of integers, not {brief(parts)}")
        sizes = sorted(+counts)
        self._n = sum(size * counts[size] for size in sizes)
        if self._n > MAX_N:
            raise LimitError(f"parts add up to {brief(self._n)}, and a Partition's sum must be below 2^63")
        self._sizes = read_only(np.array(sizes, np.int64))
        self._multiplicities = read_only(np.array([counts[size] for size in sizes], np.int64))

    @property
    def n(self) -> int:
        """The sum of the parts."""
        return self._n

    @property
    def sizes(self) -> Int64Array:
        """The distinct part sizes, ascending, as a read-only int64 array."""
        return self._sizes.view()

    @property
    def multiplicities(self) -> Int64Array:
        """How often each of `sizes` occurs, as a read-only int64 array."""
        return self._multiplicities.view()

    @property
    def num_parts(self) -> int:
        """The number of parts, counting repeats."""
        return int(self._multiplicities.sum())

    @property
    def largest(self) -> int:
        """The largest part, or 0 for the empty partition."""
        return int(self._sizes[-1]) if self._n else 0

    def to_list(self) -> list[int]:
        """The parts, descending."""
        needed = 9 * self.num_parts + 32 * len(self._sizes)
        require_memory(needed, f"a list of {self.num_parts} parts", "use sizes and multiplicities")
        parts: list[int] = []
        for size, count in self._descending():
            parts += repeat(size, count)
        return parts

    def to_dict(self) -> dict[int, int]:
        """The multiplicity of each size, by ascending size."""
        count = len(self._sizes)
        require_memory(140 * count, f"a dict of {count} sizes", "use sizes and multiplicities")
        return dict(zip(self._sizes.tolist(), self._multiplicities.tolist(), strict=True))

    def conjugate(self) -> "Partition":
        """The partition whose diagram is this one's, transposed."""
        require_memory(24 * len(self._sizes), "the conjugate", "free some memory")
        steps = np.diff(self._sizes, prepend=0)
        return from_arrays(self._n, np.cumsum(self._multiplicities[::-1]), steps[::-1].copy())

    def __len__(self) -> int:
        return self.num_parts

    def __iter__(self) -> Iterator[int]:
        for size, count in self._descending():
            yield from repeat(size, count)

    def __contains__(self, part: object) -> bool:
        return isinstance(part, Number) and part in self._sizes

    def _descending(self) -> Iterator[tuple[int, int]]:
        return zip(self._sizes[::-1].data, self._multiplicities[::-1].data, strict=True)

    def _contents(self) -> tuple[Int64Array, Int64Array]:
        return self._sizes, self._multiplicities

    def __reduce__(self) -> tuple[Any, ...]:
        return from_arrays, (self._n, self._sizes, self._multiplicities)

    def __repr__(self) -> str:
        if len(first_parts := list(islice(self, _PARTS_IN_REPR + 1))) <= _PARTS_IN_REPR:
            return f"Partition({first_parts})"
        counts = f"num_parts={self.num_parts} num_sizes={len(self._sizes)}"
        return f"<Partition n={self._n} {counts} largest={self.largest}>"


def from_arrays(n: int, sizes: Int64Array, multiplicities: Int64Array) -> Partition:
    """Take over contiguous arrays that are known to be a partition of n.

    Pickles name this function, so it keeps its place and its arguments.
    """
    partition = Partition.__new__(Partition)
    partition._n, partition._sizes, partition._multiplicities = (
        n,
        read_only(sizes),
        read_only(multiplicities),
    )
    return partition
