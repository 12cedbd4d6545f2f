"""The Partition type."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, repeat
from numbers import Number
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.errors import ArgumentTypeError
from exactsample.pictures import young
from exactsample.pictures.drawable import Drawable
from exactsample.pictures.scene import Scene
from exactsample.runtime.memory import require_memory
from exactsample.runtime.public import PICKLE_VERSION
from exactsample.text import brief
from exactsample.values import ArrayLike, python_ints, read_only

Int64Array = NDArray[np.int64]

MAX_N = 2**63 - 1  # up to this n, every size, multiplicity and sum of them fits an int64
_PARTS_IN_REPR = 24


@final
class Partition(ArrayLike, Drawable):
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
    _n: int
    _sizes: Int64Array
    _multiplicities: Int64Array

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
        made = from_counts(sum(size * count for size, count in counts.items()), counts)
        self._n, self._sizes, self._multiplicities = made._n, made._sizes, made._multiplicities

    @property
    def n(self) -> int:
        """The sum of the parts."""
        return self._n

    @property
    def sizes(self) -> Int64Array:
        """The distinct part sizes, ascending, as a read-only array: int64 if n < 2^63, else Python ints."""
        return self._sizes.view()

    @property
    def multiplicities(self) -> Int64Array:
        """How often each of `sizes` occurs, as such an array."""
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
        require_memory(needed, f"a list of {brief(self.num_parts)} parts", "use sizes and multiplicities")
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

    def to_sympy(self) -> Any:
        """sympy's `IntegerPartition`."""
        from sympy.combinatorics.partitions import IntegerPartition  # slow to import

        require_memory(100 * self.num_parts, f"{brief(self.num_parts)} parts in sympy", "use to_dict")
        return IntegerPartition(self.to_list())

    def _as_array(self) -> Int64Array:
        count = self.num_parts
        require_memory(8 * count, f"an array of {brief(count)} parts", "use sizes and multiplicities")
        return np.repeat(self._sizes[::-1], self._multiplicities[::-1].astype(np.int64, copy=False))

    def _is_small(self) -> bool:
        return self._n <= young.MOST_CELLS

    def _scene(self) -> Scene:
        if self._is_small():
            return young.cells(self._as_array())
        return young.boundary(self._n, self._sizes, self._multiplicities)

    def __len__(self) -> int:
        return self.num_parts

    def __bool__(self) -> bool:
        return self._n > 0

    def __iter__(self) -> Iterator[int]:
        for size, count in self._descending():
            yield from repeat(size, count) if count <= MAX_N else (size for _ in range(count))

    def __contains__(self, part: object) -> bool:
        return isinstance(part, Number) and part in self._sizes

    def _descending(self) -> Iterator[tuple[int, int]]:
        return zip(python_ints(self._sizes[::-1]), python_ints(self._multiplicities[::-1]), strict=True)

    def _contents(self) -> tuple[Int64Array, Int64Array]:
        return self._sizes, self._multiplicities

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, self._n, self._sizes, self._multiplicities

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        _, self._n, sizes, multiplicities = state
        dtype = dtype_for(self._n)
        self._sizes = read_only(sizes.astype(dtype, copy=False))
        self._multiplicities = read_only(multiplicities.astype(dtype, copy=False))

    def __repr__(self) -> str:
        if len(first_parts := list(islice(self, _PARTS_IN_REPR + 1))) <= _PARTS_IN_REPR:
            return f"Partition([{', '.join(map(brief, first_parts))}])"
        counts = f"num_parts={brief(self.num_parts)} num_sizes={len(self._sizes)}"
        return f"<Partition n={brief(self._n)} {counts} largest={brief(self.largest)}>"


def dtype_for(largest: int) -> np.dtype[Any]:
    """int64 if it holds every integer up to this one, and otherwise that of Python ints."""
    return np.dtype(np.int64 if largest <= MAX_N else object)


def from_arrays(n: int, sizes: NDArray[Any], multiplicities: NDArray[Any]) -> Partition:
    """Take over contiguous arrays that are known to be a partition of n."""
    partition = Partition.__new__(Partition)
    partition.__setstate__((PICKLE_VERSION, n, sizes, multiplicities))
    return partition


def from_distinct(n: int, parts: NDArray[Any]) -> Partition:
    """From distinct parts, ascending."""
    return from_arrays(n, parts, np.ones(len(parts), np.int64))


def from_counts(n: int, counts: Mapping[int, int]) -> Partition:
    """From the multiplicity of each size, which may be 0."""
    sizes = sorted(size for size, count in counts.items() if count)
    multiplicities = [counts[size] for size in sizes]
    return from_arrays(n, np.array(sizes, dtype_for(n)), np.array(multiplicities, dtype_for(n)))


def gathered(n: int, sizes: NDArray[Any], multiplicities: NDArray[Any]) -> Partition:
    """From sizes in any order, which may repeat, with their positive multiplicities."""
    return from_arrays(n, *summed_by_key(sizes, multiplicities.astype(dtype_for(n), copy=False)))


def union(*partitions: Partition) -> Partition:
    """The partition with the parts of them all."""
    pieces = (Partition(), *partitions)
    sizes = np.concatenate([p.sizes for p in pieces])
    counts = np.concatenate([p.multiplicities for p in pieces])
    return gathered(sum(p.n for p in pieces), sizes, counts)


def summed_by_key(keys: NDArray[Any], values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The distinct keys, which are not negative, ascending, and the sum of the values of each."""
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    return keys[starts], np.add.reduceat(values[order], starts)
