"""What a certificate says of the partition itself: its summary, and a digest of each of its two arrays.

Each block of sizes is hashed by itself, so that any machine can do any block.
"""

import hashlib
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from exactsample.partitions.partition import MAX_N
from exactsample.partitions.self_similar.keyed_partition import Recipe
from exactsample.partitions.storage.columns import weight
from exactsample.partitions.stream import PartitionStream, over_tasks
from exactsample.records.rebuilding import Array
from exactsample.text import digits

_HASHED_SIZES = 2**18


class Share(NamedTuple):
    """Of some whole blocks."""

    n: int
    num_parts: int
    num_sizes: int
    largest: int
    sizes: bytes  # the digest of each block in turn
    multiplicities: bytes


def describe_stream(stream: PartitionStream) -> dict[str, str]:
    return _combined(over_tasks(stream, _share_of_blocks, "hashing the sizes"))


def _share_of_blocks(recipe: Recipe, blocks: range) -> Share:
    shares = list(_shares(recipe.pieces(blocks)))
    n, parts, distinct, largest, sizes, counts = zip(Share(0, 0, 0, 0, b"", b""), *shares, strict=True)
    return Share(sum(n), sum(parts), sum(distinct), max(largest), b"".join(sizes), b"".join(counts))


def _shares(pieces: Iterable[tuple[Array, ...]]) -> Iterator[Share]:
    """One for each block that holds a size."""
    for _, runs in groupby(_runs(pieces), itemgetter(0)):
        n, parts, distinct, hashes = 0, 0, 0, (hashlib.sha256(), hashlib.sha256())
        for _, sizes, counts in runs:
            n, distinct = n + weight(sizes, counts), distinct + len(sizes)
            parts += int(counts.sum(dtype=np.int64 if n <= MAX_N else object))  # there are no more than n
            hashes[0].update(_encoded(sizes))
            hashes[1].update(_encoded(counts))
        yield Share(n, parts, distinct, int(sizes[-1]), hashes[0].digest(), hashes[1].digest())


def _runs(pieces: Iterable[tuple[Array, ...]]) -> Iterator[tuple[int, Array, Array]]:
    """The pieces, cut where a block ends, each with the number of its block."""
    for sizes, counts in pieces:
        start = 0
        while start < len(sizes):
            block = int(sizes[start]) // _HASHED_SIZES
            stop = int(np.searchsorted(sizes, (block + 1) * _HASHED_SIZES - 1, "right"))
            yield block, sizes[start:stop], counts[start:stop]
            start = stop


def _encoded(numbers: Array) -> bytes | memoryview:
    if numbers.dtype != object:
        return np.ascontiguousarray(numbers).data
    return b"".join(
        number.to_bytes(8, "little") if number <= MAX_N else b"\xff" * 8 + number.to_bytes(16, "little")
        for number in numbers
    )


def _combined(shares: Iterable[Share]) -> dict[str, str]:
    n, parts, distinct, largest, hashes = 0, 0, 0, 0, (hashlib.sha256(), hashlib.sha256())
    for share in shares:
        n, parts, distinct = n + share.n, parts + share.num_parts, distinct + share.num_sizes
        largest = max(largest, share.largest)
        hashes[0].update(share.sizes)
        hashes[1].update(share.multiplicities)
    numbers = {"n": n, "num_parts": parts, "num_sizes": distinct, "largest": largest}
    digests = {"sizes_sha256": hashes[0].hexdigest(), "multiplicities_sha256": hashes[1].hexdigest()}
    return {name: digits(number) for name, number in numbers.items()} | digests
