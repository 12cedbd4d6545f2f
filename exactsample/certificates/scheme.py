"""Scheme 1: writes down each step of a draw, given its seed and the sums of its proposals.

docs/certificates.md defines it, and `verifier` checks it. Later releases must keep drawing and verifying this
scheme, so a change to the sampler needs a new one beside it.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from exactsample.kernel import streams
from exactsample.partitions.numbers import TABLE_LIMIT, shared_table
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.partitions.self_similar.keyed_proposal import Keyed
from exactsample.partitions.self_similar.levels import acceptance, best_half_life, peak_exponent
from exactsample.randomness.chooser import KEY_BYTES, BitChooser
from exactsample.randomness.sources import key_of
from exactsample.text import digits

SCHEME = 1

_BITS = 64  # an enclosure has a multiple of so many
_ASTRAY = "the sampler has left the scheme of its certificates"


def transcribe(seed: int, n: int, proposals: Mapping[Keyed, Sequence[int]]) -> dict[str, Any]:
    """The fields `levels` and `rest`, from the sums of the stretches of each proposal, in order."""
    main, made, levels = streams.BitStream.keyed(key_of(seed)), list(proposals), list[dict[str, Any]]()
    while n > TABLE_LIMIT:
        layout, records = CoinLayout.of(n, best_half_life(n)), list[dict[str, Any]]()
        while not records or not records[-1]["accepted"]:
            keyed = Keyed(layout, main.take_bytes(KEY_BYTES))
            if not made or made.pop(0) != keyed:
                raise AssertionError(_ASTRAY)
            sums = proposals[keyed]
            totals = {"sum": digits(sum(sums)), "stretches": list(map(digits, sums))}
            decision = _decide(main, n - sum(sums), layout.half_life)
            records.append({"key": keyed.key.hex(), **totals, **decision})
        tuning = {"half_life": digits(layout.half_life), "peak": digits(peak_exponent(layout.half_life))}
        levels.append({"n": digits(n), **tuning, "proposals": records})
        n = (n - sum(sums)) // 2
    if made:
        raise AssertionError(_ASTRAY)
    rank = BitChooser(main, may_key=False).below(shared_table().count(n))
    return {"levels": levels, "rest": {"n": digits(n), "rank": digits(rank)}}


def _decide(stream: streams.BitStream, remainder: int, half_life: int) -> dict[str, Any]:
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
