"""Makes a partition from its columns of sizes and multiplicities, and checks them."""

from collections.abc import Iterable, Iterator

import gmpy2
import numpy as np

from exactsample.kernel import assembly
from exactsample.partitions.partition import Partition, from_arrays
from exactsample.records.rebuilding import Array, DamagedError, require
from exactsample.records.room import INT_BYTES, require_room
from exactsample.text import brief


def weight(sizes: Array, counts: Array) -> int:
    """The sum of the parts, after checking that these are sizes and multiplicities."""
    _require_columns(sizes, counts)
    return _sum_of_products(sizes, counts)


def _require_columns(sizes: Array, counts: Array) -> None:
    require(len(sizes) == len(counts), f"there are {len(sizes)} sizes and {len(counts)} multiplicities")
    require(sizes.min(initial=1) >= 1, "a size is below 1")
    require(counts.min(initial=0) >= 0, "a multiplicity is negative")


def _sum_of_products(sizes: Array, counts: Array) -> int:
    if object in (sizes.dtype, counts.dtype):
        require_room(2 * INT_BYTES * len(sizes))  # a partition with one long number keeps all as Python ints
        sums = [gmpy2.mpz(0)] * 64  # by length, or each short product would be added to a long sum
        for size, count in zip(sizes.tolist(), counts.tolist(), strict=True):
            product = gmpy2.mpz(size) * count
            sums[product.bit_length().bit_length()] += product
        return int(sum(sums))
    return assembly.sum_of_products(np.ascontiguousarray(sizes), np.ascontiguousarray(counts))


def _require_total(total: int, n: int | None) -> None:
    if n not in (None, total):
        raise DamagedError(f"the parts add up to {brief(total)} and n is {brief(n)}: some were changed")


def require_no_run(sizes: Array, *samples: Array) -> None:
    """No row has the size of the row before it, unless `samples` gives the two different numbers."""
    is_repeat = sizes[1:] == sizes[:-1]
    for numbers in samples:
        is_repeat &= numbers[1:] == numbers[:-1]
    if is_repeat.any():
        raise DamagedError(f"the size {brief(int(sizes[is_repeat.argmax()]))} is listed twice")


def adding_up(pieces: Iterable[tuple[Array, ...]], n: int | None) -> Iterator[tuple[Array, ...]]:
    """The same sizes and multiplicities. After the last, they must have added up to n if that is known."""
    total = 0
    for sizes, counts in pieces:
        yield sizes, counts
        total += weight(sizes, counts)
    _require_total(total, n)


def partition(sizes: Array, counts: Array, n: int | None = None) -> Partition:
    """From rows in any order."""
    _require_columns(sizes, counts)
    if not (sizes[1:] > sizes[:-1]).all():
        require_room(24 * len(sizes))
        order = np.argsort(sizes)
        sizes, counts = sizes[order], counts[order]
        require_no_run(sizes)
    _require_total(total := _sum_of_products(sizes, counts), n)
    if not counts.all():
        sizes, counts = sizes[counts > 0], counts[counts > 0]
    return from_arrays(total, np.ascontiguousarray(sizes), np.ascontiguousarray(counts))
