"""Scheme 1: how a seed and the sums of its proposals settle every other step of a draw.

docs/certificates.md defines it. Nothing here uses the kernel's arithmetic, or the sampler's coin. Later
releases must keep verifying this scheme, so a change to the sampler needs a new one beside it.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from exactsample.arithmetic.rademacher import partition_number
from exactsample.kernel import chacha, native
from exactsample.partitions.coins import Layout
from exactsample.partitions.replay import Keyed
from exactsample.partitions.self_similar import acceptance, peak_exponent, tune
from exactsample.partitions.table import TABLE_LIMIT
from exactsample.randomness.chooser import BitChooser
from exactsample.randomness.sources import key_of
from exactsample.text import digits

SCHEME = 1

_BITS = 64  # an enclosure has a multiple of so many


class Proposal(NamedTuple):
    level: int
    number: int
    keyed: Keyed
    sums: Sequence[int]
    is_accepted: bool


class Transcript(NamedTuple):
    fields: dict[str, Any]  # of the certificate
    proposals: list[Proposal]
    odd: list[bool]  # for each level, whether size 1 joins its heads
    rest: int
    rank: int


def twin_chooser(key: bytes, nonce: int = 0) -> BitChooser:
    """Reads a keyed stream that plain Python computes."""
    batches = (chacha.batch(key, nonce, number) for number in count())
    return BitChooser(native.BitStream.fetching(partial(next, batches)), may_key=False)


def transcribe(seed: int, n: int, sums_of: Callable[[int, int, Keyed], Sequence[int]]) -> Transcript:
    """`sums_of(level, number, keyed)` gives the sums of the stretches of a proposal."""
    bits, levels, proposals, odd = twin_chooser(key_of(seed)), list[dict[str, Any]](), list[Proposal](), []
    while n > TABLE_LIMIT:
        layout, records = Layout.of(n, tune(n)), list[dict[str, Any]]()
        while not records or not records[-1]["accepted"]:
            keyed = Keyed(layout, bits.stream.take_bytes(32))
            sums = sums_of(len(levels), len(records), keyed)
            decision = _decide(bits.stream, n - sum(sums), layout.half_life)
            proposals.append(Proposal(len(levels), len(records), keyed, sums, decision["accepted"]))
            totals = {"sum": digits(sum(sums)), "stretches": list(map(digits, sums))}
            records.append({"key": keyed.key.hex(), **totals, **decision})
        tuning = {"half_life": digits(layout.half_life), "peak": digits(peak_exponent(layout.half_life))}
        levels.append({"n": digits(n), **tuning, "proposals": records})
        n, parity = divmod(n - sum(sums), 2)
        odd.append(bool(parity))
    rank = bits.below(partition_number(n) if n else 1)
    return Transcript(
        {"levels": levels, "rest": {"n": digits(n), "rank": digits(rank)}}, proposals, odd, n, rank
    )


def _decide(stream: native.BitStream, remainder: int, half_life: int) -> dict[str, Any]:
    """The fewest bits of U that place it on one side of t, and integers next to 2^bits t."""
    u, bits = "", _BITS
    lo, hi = _next_to_threshold(remainder, half_life, bits)
    while True:
        start, width = int(u or "0", 2) << bits - len(u), 1 << bits - len(u)
        if start + width <= lo or start >= hi:
            return {"u": u, "bits": bits, "lo": digits(lo), "hi": digits(hi), "accepted": start < lo}
        u += str(stream.take(1))
        if len(u) > bits:
            lo, hi = _next_to_threshold(remainder, half_life, bits := bits + _BITS)


def _next_to_threshold(remainder: int, half_life: int, bits: int) -> tuple[int, int]:
    """The floor and the ceiling of 2^bits t."""
    if remainder < 0:
        return 0, 0
    precision = 4 * bits
    while True:
        enclosure = acceptance(remainder, half_life, precision)
        (lo, hi), (above_lo, below_hi) = enclosure.bracket(bits), enclosure.bracket(precision)
        # An end of the enclosure that is a whole number might be t itself, unless it is 0.
        is_inside = (lo == 0 or lo << precision - bits < above_lo) and below_hi < hi << precision - bits
        if lo == hi or (hi - lo == 1 and is_inside):
            return lo, hi
        precision *= 2
