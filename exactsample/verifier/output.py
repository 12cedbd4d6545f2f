"""The field `output`: a partition's summary and digests, from its sizes in groups of 2^18."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactsample.verifier.blocks import BLOCK
from exactsample.verifier.record import MismatchError

Array: TypeAlias = NDArray[Any]  # of a NumPy integer type, or of Python ints


class Group:
    """The sizes from `start` that have the same size // 2^18, and their multiplicities. It is not empty."""

    def __init__(self, start: int, offsets: NDArray[np.int64], copies: Array) -> None:
        self.start, self.offsets, self.copies = start, offsets, copies

    @cached_property
    def sums_by_digit(self) -> list[tuple[int, int]]:
        """For each binary place, the number and the sum of the sizes whose multiplicity has a 1 there.

        The offsets add up to less than 2^36, so nothing overflows.
        """
        most = int(self.copies.max())
        copies, found = self.copies.astype(np.min_scalar_type(most), copy=False), []
        for place in range(most.bit_length()):
            ones = (copies >> place & 1).astype(np.int64)
            count = int(ones.sum())
            found.append((count, count * self.start + int(ones @ self.offsets)))
        return found

    def sizes_where(self, chosen: Array) -> list[int]:
        return [self.start + offset for offset in self.offsets[chosen != 0].tolist()]


class Share(NamedTuple):
    """What a group adds to the output."""

    n: int
    num_parts: int
    num_sizes: int
    largest: int
    sizes_digest: bytes
    multiplicities_digest: bytes


def share_of(group: Group) -> Share:
    by_digit = list(enumerate(group.sums_by_digit))
    sizes = group.start + (group.offsets if group.start < 2**63 else group.offsets.astype(object))
    return Share(
        sum(total << place for place, (_, total) in by_digit),
        sum(count << place for place, (count, _) in by_digit),
        len(sizes),
        int(sizes[-1]),
        _digest(sizes),
        _digest(group.copies),
    )


def output_of(shares: Iterable[Share]) -> dict[str, int | str]:
    n, parts, distinct, largest, sizes, multiplicities = 0, 0, 0, 0, hashlib.sha256(), hashlib.sha256()
    for share in shares:
        n, parts, distinct = n + share.n, parts + share.num_parts, distinct + share.num_sizes
        largest = share.largest
        sizes.update(share.sizes_digest)
        multiplicities.update(share.multiplicities_digest)
    digests = {"sizes_sha256": sizes.hexdigest(), "multiplicities_sha256": multiplicities.hexdigest()}
    return {"n": n, "num_parts": parts, "num_sizes": distinct, "largest": largest, **digests}


def groups_of(pieces: Iterable[tuple[Array, ...]], n: int) -> Iterator[Group]:
    """From sizes and multiplicities that are cut anywhere."""
    for start, fragments in groupby(_fragments(pieces, n), attrgetter("start")):
        offsets, copies = zip(*((each.offsets, each.copies) for each in fragments), strict=True)
        yield Group(start, np.concatenate(offsets), np.concatenate(copies))


def _fragments(pieces: Iterable[tuple[Array, ...]], n: int) -> Iterator[Group]:
    last = 0
    for sizes, copies in pieces:
        if not copies.all():
            sizes, copies = sizes[copies != 0], copies[copies != 0]
        if not len(sizes):
            continue
        is_ordered = sizes[0] > last and (sizes[1:] > sizes[:-1]).all()
        if not (is_ordered and copies.min() > 0 and max(int(sizes[-1]), int(copies.max())) <= n):
            raise MismatchError("the data does not list ascending sizes of a partition of n")
        first, last = 0, int(sizes[-1])
        while first < len(sizes):
            start = int(sizes[first]) // BLOCK * BLOCK
            stop = int(np.searchsorted(sizes, start + BLOCK - 1, "right"))
            yield Group(start, (sizes[first:stop] - start).astype(np.int64, copy=False), copies[first:stop])
            first = stop


def _digest(numbers: Array) -> bytes:
    if int(numbers.max()) < 2**63:
        return hashlib.sha256(np.ascontiguousarray(numbers, "<i8").data).digest()
    written = (
        number.to_bytes(8, "little") if number < 2**63 else b"\xff" * 8 + number.to_bytes(16, "little")
        for number in numbers.tolist()
    )
    return hashlib.sha256(b"".join(written)).digest()
