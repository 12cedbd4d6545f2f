"""Takes a stored partition apart: binary digit l of the multiplicities gives the sizes of level l."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping

from exactsample.verifier.blocks import Proposal
from exactsample.verifier.draw import Draw, place_of
from exactsample.verifier.output import Array, Group, Share, groups_of, output_of, share_of
from exactsample.verifier.record import MismatchError, Record, shown, spelt


class Heads:
    """Those of one block, ascending, kept as their sum and a digest."""

    def __init__(self, first: Iterable[int] = ()) -> None:
        self.total, self._hash = 0, hashlib.sha256()
        self.extend(first)

    def extend(self, more: Iterable[int]) -> None:
        for head in more:
            self.total += head
            self._hash.update(head.to_bytes(16))

    def digest(self) -> bytes:
        return self._hash.digest()


Spots = Mapping[tuple[Proposal, int], Heads]  # by the number of their block


def compare(pieces: Iterable[tuple[Array, ...]], record: Record, draw: Draw, spots: Spots) -> None:
    """With the recorded output and sums, each level's size 1, the rest, and blocks of accepted proposals."""
    found = _Levels(draw, spots)
    output = output_of(map(found.add, groups_of(pieces, record["n",])))
    for name, value in output.items():
        if value != (claim := record["output", name]):
            raise MismatchError(
                f"the data has {name} {shown(value)}, and the certificate says {shown(claim)}"
            )
    for proposal, is_odd in zip(draw.accepted, draw.odd, strict=True):
        for stretch, claim in enumerate(record[place := (*place_of(proposal), "stretches")]):
            if (total := found.sums[proposal.level, stretch]) != claim:
                name = spelt((*place, stretch))
                raise MismatchError(f"the data makes {name} {total}, and the certificate says {claim}")
        if found.ones >> proposal.level & 1 != is_odd:
            raise MismatchError(f"the data has the wrong parity of ones at level {proposal.level}")
    if found.rest != draw.rest:
        raise MismatchError("the data does not end in the partition that rest.rank names")
    for (proposal, block), heads in spots.items():
        if found.heads[proposal, block].digest() != heads.digest():
            raise MismatchError(f"the data differs from block {block} of level {proposal.level}")


class _Levels:
    """What the groups so far amount to."""

    def __init__(self, draw: Draw, spots: Spots) -> None:
        self._accepted, self._rest_sizes = draw.accepted, len(draw.rest)
        self.ones = 0
        self.sums = Counter[tuple[int, int]]()  # by level and stretch
        self.rest = Counter[int]()
        self.heads = {spot: Heads() for spot in spots}

    def add(self, group: Group) -> Share:
        if group.start == 0 and group.offsets[0] == 1:
            self.ones = int(group.copies[0])
        for proposal, (_, total) in zip(self._accepted, group.sums_by_digit, strict=False):
            level, block = proposal.level, proposal.block_of(group.start)
            one = self.ones >> level & 1 if group.start == 0 else 0  # it is no head
            self.sums[level, proposal.stretch_of(block)] += total - one
            if (proposal, block) in self.heads:
                self.heads[proposal, block].extend(group.sizes_where(group.copies >> level & 1)[one:])
        # Once there are too many sizes it is wrong, and no more need be kept.
        if len(group.sums_by_digit) > len(self._accepted) and len(self.rest) <= self._rest_sizes:
            high = group.copies >> len(self._accepted)
            self.rest.update(dict(zip(group.sizes_where(high), high[high != 0].tolist(), strict=True)))
        return share_of(group)
