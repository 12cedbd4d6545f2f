"""The draw that a certificate records: its steps, given the sums, and the partition that they make."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from exactsample.text import brief
from exactsample.verifier import compiled, levels
from exactsample.verifier.balls import floor
from exactsample.verifier.bits import Stream
from exactsample.verifier.blocks import BLOCK, Proposal, heads
from exactsample.verifier.output import Group, Share, share_of
from exactsample.verifier.record import MismatchError, Place, Record, spelt


class Draw(NamedTuple):
    proposals: list[Proposal]
    accepted: list[Proposal]  # one for each level
    odd: list[bool]  # for each level, whether 1 is among its sizes
    rest: Counter[int]


def place_of(proposal: Proposal) -> Place:
    return "levels", proposal.level, "proposals", proposal.number


def follow(seed: int, n: int, record: Record) -> Draw:
    """Take every step of "Levels" with the recorded sums, and compare each with the record."""
    main, m, proposals, accepted, odd = Stream.main(seed), n, list[Proposal](), list[Proposal](), list[bool]()
    while m > levels.LARGEST_REST:
        level, h = len(accepted), levels.half_life(m)
        record.require(("levels", level), {"n": m, "half_life": h})
        _require_threshold_at_most_one(level, m, h, record["levels", level, "peak"])
        record.require(("levels", level), {"peak": (peak := levels.peak(h))})
        number = 0
        while len(accepted) == level:
            proposals.append(proposal := Proposal(level, number, m, h, main.take_bytes(32)))
            place, number = place_of(proposal), number + 1
            record.require_length((*place, "stretches"), len(proposal.stretches))
            r = m - sum(record[*place, "stretches"])
            record.require(place, {"key": proposal.key.hex(), "sum": m - r})
            record.require(place, (decision := levels.decide(main, r, h, peak))._asdict())
            accepted += [proposal] * decision.accepted
        record.require_length(("levels", level, "proposals"), number)
        odd.append(r % 2 == 1)
        m = r // 2
    record.require_length(("levels",), len(accepted))
    record.require(("rest",), {"n": m, "rank": (rank := levels.draw_rank(main, m))})
    return Draw(proposals, accepted, odd, levels.rest(m, rank))


def _require_threshold_at_most_one(level: int, m: int, h: int, peak: int) -> None:
    least, r = levels.least_peak(m, h)
    if peak < least:
        is_vast = least - peak > 64 * h
        reach = "2^64" if is_vast else f"{floor(lambda: 100 * levels.threshold(r, h, peak)) / 100:.2f}"
        raise MismatchError(
            f"{spelt(('levels', level, 'peak'))} is {peak}, and at least {brief(least)} is needed: at "
            f"r = {r} the threshold passes {reach}, and one above 1 biases the draw"
        )


class Assembly(NamedTuple):
    """A partition as its accepted proposals, and a list of all that their last blocks and the rest add."""

    accepted: list[Proposal]
    listed: dict[int, dict[int, int]]  # by size // 2^18, and then by size

    @classmethod
    def of(cls, draw: Draw) -> "Assembly":
        copies = Counter({size: count << len(draw.accepted) for size, count in draw.rest.items()})
        for proposal, is_odd in zip(draw.accepted, draw.odd, strict=True):
            sizes = [*heads(proposal, proposal.last_block), *[1] * is_odd]
            copies.update(dict.fromkeys(sizes, 2**proposal.level))
        grouped = groupby(sorted(copies.items()), lambda item: item[0] // BLOCK)
        return cls(draw.accepted, {block: dict(items) for block, items in grouped})

    @property
    def tossed_blocks(self) -> range:
        """Beyond them every size is listed."""
        return range(self.accepted[0].last_block if self.accepted else 0)

    def shares(self, blocks: range) -> list[Share]:
        """Of the groups in some of the tossed blocks."""
        pieces = compiled.cut(blocks, compiled.BLOCKS_AT_ONCE)
        return [share_of(group) for some in pieces for group in self._groups(some)]

    def last_shares(self) -> Iterator[Share]:
        for block, listed in self.listed.items():
            if block not in self.tossed_blocks:
                offsets = np.array([size % BLOCK for size in listed], np.int64)
                yield share_of(Group(block * BLOCK, offsets, np.array(list(listed.values()), object)))

    def _groups(self, blocks: range) -> Iterator[Group]:
        reaches = [range(blocks.start, min(blocks.stop, each.last_block)) for each in self.accepted]
        tossed = [
            compiled.toss(each, reach) for each, reach in zip(self.accepted, reaches, strict=True) if reach
        ]
        if not any(each.total for each in tossed) and not any(block in blocks for block in self.listed):
            return
        for block in blocks:
            listed = self.listed.get(block, {})
            # m falls from level to level, so those that reach a block are the first few.
            reaching = [each for each, reach in zip(tossed, reaches, strict=False) if block in reach]
            copies = np.zeros(BLOCK, np.min_scalar_type(2 ** len(reaching) + max(listed.values(), default=0)))
            for size, count in listed.items():
                copies[size % BLOCK] = count
            for level, each in enumerate(reaching):
                compiled.add_heads(copies, each, blocks.start, block, 2**level)
            if len(offsets := np.flatnonzero(copies != 0)):
                yield Group(block * BLOCK, offsets, copies[offsets])
