"""Scheme 1, written from docs/certificates.md alone. Only the final comparison calls the package."""

import hashlib
import itertools
import json
import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from flint import arb, fmpq, fmpz
from support import arb_precision

from exactsample.cli.main import main as command

B = 2**18


def chacha8(key, nonce, first):
    """The 1024 bytes of the 16 blocks from this counter on."""
    start = np.zeros((16, 16), "<u4")
    words = b"expand 32-byte k" + key + bytes(8) + nonce.to_bytes(8, "little")
    start[:] = np.frombuffer(words, "<u4")[:, None]
    start[12] = np.arange(first, first + 16)
    a, b, c, d = start.reshape(4, 4, 16).copy()
    for turn in (1, -1) * 4:
        for x, y, z, shift in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
            x += y
            z ^= x
            z[:] = z << shift | z >> 32 - shift
        b, c, d = (rows[(np.arange(4) + turn * k) % 4] for k, rows in ((1, b), (2, c), (3, d)))
    return (np.concatenate([a, b, c, d]) + start).tobytes()


class Stream:
    def __init__(self, key, nonce):
        self.chunks = (chacha8(key, nonce, first) for first in itertools.count(0, 16))
        self.value = self.length = 0

    def take(self, k):
        while self.length < k:
            self.value = self.value << 8192 | int.from_bytes(next(self.chunks), "big")
            self.length += 8192
        self.length -= k
        taken = self.value >> self.length
        self.value ^= taken << self.length
        return taken


def floor(x):
    return int(x.floor().unique_fmpz())


def power_of_two(numerator, h):
    whole, part = divmod(numerator, h)
    return arb(2) ** whole * (arb(2) ** fmpq(part, h) if part else 1)  # exact if h divides


def coin(stream, i, k, h, byte):
    scaled = 256 * 2**k / (1 + power_of_two(i, h))
    while byte == (digit := floor(scaled) % 256):
        byte, scaled = stream.take(8), 256 * scaled
    return byte < digit


def heads_of_block(stream, first, e, m, h):
    i = max(first, 2)
    while i < min(8 * h, e):
        row = np.arange(i, min(8 * h, e, (i // 4096 + 1) * 4096))
        taken = np.frombuffer(stream.take(8 * len(row)).to_bytes(len(row), "big"), np.uint8)
        rough = 256 / (1 + 2 ** (row / h)) - taken  # settles the coins that are far from a tie
        yield from row[rough > 1.001].tolist()
        for place in np.flatnonzero(abs(rough - 0.5) <= 0.501).tolist():
            if coin(stream, i + place, 0, h, int(taken[place])):
                yield i + place
        i += len(row)
    while i < e:
        k = min(i // h, m.bit_length())
        w = min(2**k, e - i)
        j = before = stream.take(k)
        fell = 0
        while j < w and (value := stream.take(k)) < before:
            before, fell = value, fell + 1
        if j >= w or fell % 2:
            i += w
            continue
        if coin(stream, i + j, k, h, stream.take(8)):
            yield i + j
        i += j + 1


def propose(main, m, h, peak):
    key = main.take(256).to_bytes(32, "big")
    z = min(m, 32 * h) // B
    ends = [b * B for b in range(z + 1)] + [m + 1]
    blocks = [list(heads_of_block(Stream(key, b), ends[b], ends[b + 1], m, h)) for b in range(z + 1)]
    length = z // 32 + 1
    stretches = [sum(map(sum, blocks[b : b + length])) for b in range(0, z + 1, length)]
    r = m - sum(stretches)
    t = fmpz(r // 2).partitions_p() * power_of_two(-(r + peak), h) if r >= 0 else arb(0)
    u = k = 0
    while not (u + 1 <= t * 2**k or u >= t * 2**k):
        u, k = 2 * u + main.take(1), k + 1
    bits = max(1, -(-k // 64)) * 64
    record = {
        "key": key.hex(),
        "sum": str(m - r),
        "stretches": [str(total) for total in stretches],
        "u": f"{u:0{k}b}" if k else "",
        "bits": bits,
        "lo": str(floor(t * 2**bits)),
        "hi": str(-floor(-t * 2**bits)),
        "accepted": u + 1 <= t * 2**k,
    }
    return record, [*itertools.chain(*blocks)] + [1] * (r % 2), r // 2


def tuning(m):
    h = math.isqrt(m * 292080408328324510940 // 10**21) + 1
    pi, ln2 = arb.pi(), arb(2).log()
    b = ln2 / (12 * h)
    v = (pi / 6 + (pi**2 / 36 - 16 * b).sqrt()) / (4 * b)
    g = (arb(12).sqrt() / v**2).log() + pi * v / 6 - b * (v**2 + 1)
    return h, max(h - 2, -floor(-h * g / ln2))


@cache
def at_most():
    """Entry [k][m] counts the partitions of m with no part above k."""
    table = [[1] + [0] * 1024]
    for k in range(1, 1025):
        table.append(row := table[-1].copy())
        for m in range(k, 1025):
            row[m] += row[m - k]
    return table


def draw_rank(main, count):
    value, span = 0, 1
    while True:
        while span < count:
            value, span = 2 * value + main.take(1), 2 * span
        if value < count:
            return value
        value, span = value - count, span - count


def unrank(m, rank):
    while m:
        part = next(k for k in range(1, m + 1) if rank < at_most()[k][m])
        rank, m = rank - at_most()[part - 1][m], m - part
        yield part


def digest(sizes, numbers):
    groups = {}
    for size, x in zip(sizes, numbers, strict=True):
        written = x.to_bytes(8, "little") if x < 2**63 else b"\xff" * 8 + x.to_bytes(16, "little")
        groups.setdefault(size // B, hashlib.sha256()).update(written)
    return hashlib.sha256(b"".join(group.digest() for group in groups.values())).hexdigest()


def certificate(seed, n):
    key = seed.to_bytes(max(32, -(-seed.bit_length() // 8)), "little")
    main = Stream(key if seed < 2**256 else hashlib.sha256(key).digest(), 0)
    m, levels, copies = n, [], Counter()
    while m > 1024:
        h, peak = tuning(m)
        proposals = []
        while not (proposals and proposals[-1]["accepted"]):
            record, heads, left = propose(main, m, h, peak)
            proposals.append(record)
        copies.update(dict.fromkeys(heads, 2 ** len(levels)))
        levels.append({"n": str(m), "half_life": str(h), "peak": str(peak), "proposals": proposals})
        m = left
    rank = draw_rank(main, int(fmpz(m).partitions_p()))
    for part in unrank(m, rank):
        copies[part] += 2 ** len(levels)
    sizes = sorted(copies)
    return {
        "format": "exactsample.partition-certificate",
        "version": 1,
        "scheme": 1,
        "seed": str(seed),
        "n": str(n),
        "levels": levels,
        "rest": {"n": str(m), "rank": str(rank)},
        "output": {
            "n": str(sum(size * copies[size] for size in sizes)),
            "num_parts": str(copies.total()),
            "num_sizes": str(len(sizes)),
            "largest": str(max(sizes, default=0)),
            "sizes_sha256": digest(sizes, sizes),
            "multiplicities_sha256": digest(sizes, [copies[size] for size in sizes]),
        },
    }


@pytest.mark.parametrize(
    ("seed", "n"),
    [
        (1, 0),
        (3, 100),
        (4, 1024),
        (5, 1025),
        (2**256 - 1, 5000),
        (2**256, 5000),
        (2**300 + 5, 10**6),
        (1, 3 * 10**8),  # two blocks
        (2, 4 * 10**9),  # five, and the rows reach into the second
    ],
    ids=lambda number: f"{number:.4g}",
)
def test_the_command_writes_the_documented_certificate(seed, n, tmp_path):
    file = tmp_path / "c.json"
    assert command(["partition", str(n), "--seed", str(seed), "--certificate", str(file)]) == 0
    with arb_precision(256):
        assert json.loads(file.read_text()) == certificate(seed, n)
