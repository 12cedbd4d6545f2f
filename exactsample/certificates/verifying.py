"""Checks a certificate, and the data that it describes."""

import json
import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from exactsample.certificates.digests import describe_pieces, describe_stream
from exactsample.certificates.scheme import SCHEME, Proposal, Transcript, transcribe, twin_chooser
from exactsample.certificates.writing import KIND, opening
from exactsample.files.json_files import documents
from exactsample.files.loading import partition_pieces, reading
from exactsample.files.rebuilding import Array, Fields, require
from exactsample.partitions import coins
from exactsample.partitions.recipe import Recipe
from exactsample.partitions.replay import Keyed
from exactsample.partitions.stream import MAX_STREAMED, PartitionStream
from exactsample.partitions.table import unrank_from_table
from exactsample.runtime.files import read_text_file
from exactsample.runtime.workers import Workers
from exactsample.text import brief

_MOST_BYTES = 2**24
_OUTPUT = ("n", "num_parts", "num_sizes", "largest", "sizes_sha256", "multiplicities_sha256")


class MismatchError(Exception):
    """The certificate, or the data, is not what the scheme gives."""


class Spot(NamedTuple):
    """A block that the twin has tossed."""

    proposal: Proposal
    block: int
    heads: list[int]


class Verifier:
    """Each check returns a sentence that says what it found right, or raises MismatchError."""

    def __init__(self, path: str) -> None:
        with reading(Path(path)):
            found = list(documents(read_text_file(path, _MOST_BYTES)))
            require(len(found) == 1, "it does not hold one certificate")
            self._claims, fields = found[0], Fields(found[0])
            require((kind := fields.kind()) == KIND, f"it holds {brief(kind)}, and not a certificate")
            scheme = fields.integer("scheme")
            require(scheme == SCHEME, f"it follows scheme {brief(scheme)}, which this release does not know")
            self.seed, self.n = fields.integer("seed"), fields.integer("n")
            require(self.seed >= 0 and 0 <= self.n <= MAX_STREAMED, "the seed or n is out of range")
        self._spots: list[Spot] = []
        self._transcript: Transcript

    def check_decisions(self) -> str:
        """This comes first."""
        self._transcript = transcribe(self.seed, self.n, self._claimed_sums)
        output = {name: self._claim("output", name) for name in _OUTPUT} | {"n": self._claim("n")}
        _compare(self._claims, opening(self.seed, self.n) | self._transcript.fields | {"output": output})
        proposals, levels = len(self._transcript.proposals), len(self._transcript.odd)
        return (
            f"the tuning of {levels} levels, the key, enclosure, bits of U and decision of {proposals} "
            "proposals, and the last rank follow from the seed and the recorded sums"
        )

    def check_blocks(self, count: int, pick: random.Random, workers: Workers) -> str:
        """The twin tosses a block and the kernel the rest of its stretch, which must have its sum."""
        chosen = self._choose_blocks(count, pick)
        with workers.again() as shared:
            for proposal, block in chosen:
                shared.bar.update("blocks", "the twin's blocks", len(self._spots), len(chosen))
                keyed, length = proposal.keyed, proposal.keyed.stretch_blocks
                heads = list(coins.toss_block(twin_chooser(keyed.key, block), keyed.layout, block))
                stretch = block // length
                others = (
                    range(stretch * length, block),
                    range(block + 1, min((stretch + 1) * length, keyed.layout.last_block + 1)),
                )
                found = sum(heads) + sum(
                    sum(keyed.sums(shared, "its stretch", blocks)[0]) for blocks in others
                )
                _compare_sum(proposal, stretch, found)
                self._spots.append(Spot(proposal, block, heads))
        stretches = {(each.keyed, block // each.keyed.stretch_blocks) for each, block in chosen}
        total = sum(len(proposal.sums) for proposal in self._transcript.proposals)
        places = ", ".join(f"{each.level}.{each.number}.{block}" for each, block in chosen) or "none"
        return (
            f"{len(chosen)} random blocks, tossed by the Python twin, and with them {len(stretches)} of the "
            f"{total} recorded sums (level.proposal.block: {places})"
        )

    def check_everything(self, workers: Workers) -> str:
        _, proposals, odd, rest, rank = self._transcript
        with workers.again() as shared:
            for proposal in proposals:
                sums, _ = proposal.keyed.sums(shared, f"level {proposal.level}")
                for stretch, found in enumerate(sums):
                    _compare_sum(proposal, stretch, found)
        levels = zip((proposal.keyed for proposal in proposals if proposal.is_accepted), odd, strict=True)
        stream = PartitionStream(Recipe.of(self.n, list(levels), unrank_from_table(rest, rank)), workers)
        _compare(self._claim("output"), describe_stream(stream), "output")
        return "every block of every proposal, tossed by the kernel, and the result's summary and digests"

    def check_data(self, path: str) -> str:
        spots = [spot for spot in self._spots if spot.proposal.is_accepted]
        found: list[list[int]] = [[] for _ in spots]

        def watched(pieces: Iterable[tuple[Array, ...]]) -> Iterator[tuple[Array, ...]]:
            last = 0
            for sizes, counts in (piece for piece in pieces if len(piece[0])):
                is_right = sizes[0] > last and (sizes[1:] > sizes[:-1]).all() and counts.min() > 0
                if not is_right or max(sizes[-1], counts.max()) > self.n:
                    raise MismatchError("the data does not list ascending sizes of a partition of n")
                last = int(sizes[-1])
                for spot, heads in zip(spots, found, strict=True):
                    heads += _heads_in(sizes, counts, spot)
                yield sizes, counts

        described = describe_pieces(watched(partition_pieces(path)))
        for name, value in described.items():
            if value != (claim := self._claim("output", name)):
                raise MismatchError(f"the data has {name} {value}, and the certificate says {brief(claim)}")
        for spot, heads in zip(spots, found, strict=True):
            if heads != spot.heads:
                raise MismatchError(
                    f"the data differs from block {spot.block} of level {spot.proposal.level}"
                )
        return f"the data has the recorded summary and digests, and agrees with {len(spots)} of those blocks"

    def _choose_blocks(self, count: int, pick: random.Random) -> list[tuple[Proposal, int]]:
        """Every block has a chance, and the busy blocks of the first levels have the most."""
        proposals, chosen = self._transcript.proposals, set[tuple[int, int]]()
        weights = [proposal.keyed.layout.busy_blocks + 1 for proposal in proposals]
        while len(chosen) < min(count, sum(each.keyed.layout.last_block + 1 for each in proposals)):
            (place,) = pick.choices(range(len(proposals)), weights if len(chosen) % 2 == 0 else None)
            layout = proposals[place].keyed.layout
            chosen.add((place, pick.randint(0, pick.choice((layout.busy_blocks, layout.last_block)))))
        return [(proposals[place], block) for place, block in sorted(chosen)]

    def _claim(self, *path: str | int) -> Any:
        value = self._claims
        for step in path:
            is_there = isinstance(value, list) and step in range(len(value))
            if not (is_there or (isinstance(value, dict) and step in value)):
                raise MismatchError(f"{_spelt(*path)} is missing")
            value = value[step]
        return value

    def _claimed_sums(self, level: int, number: int, keyed: Keyed) -> list[int]:
        path = "levels", level, "proposals", number
        _compare(self._claim(*path, "key"), keyed.key.hex(), *path, "key")
        sums, count = self._claim(*path, "stretches"), keyed.layout.last_block // keyed.stretch_blocks + 1
        is_right = isinstance(sums, list) and len(sums) == count
        if not is_right or not all(isinstance(each, str) and re.fullmatch("[0-9]+", each) for each in sums):
            raise MismatchError(f"{_spelt(*path, 'stretches')} must be {count} sums, not {brief(sums)}")
        return [int(gmpy2.mpz(each, 10)) for each in sums]


def _heads_in(sizes: Array, counts: Array, spot: Spot) -> list[int]:
    """The sizes in a block whose multiplicities have a 1 in the binary place of its level."""
    layout = spot.proposal.keyed.layout
    first, stop = np.searchsorted(
        sizes, [max(2, spot.block * layout.block_size), (spot.block + 1) * layout.block_size]
    )
    place = slice(first, None if spot.block == layout.last_block else stop)
    return list(sizes[place][counts[place] >> spot.proposal.level & 1 == 1].tolist())


def _compare_sum(proposal: Proposal, stretch: int, found: int) -> None:
    path = "levels", proposal.level, "proposals", proposal.number, "stretches", stretch
    _compare(proposal.sums[stretch], found, *path)


def _compare(claimed: Any, true: Any, *path: str | int) -> None:
    """Name the first place where two JSON values differ."""
    if isinstance(true, list) and isinstance(claimed, list):
        claimed, true = dict(enumerate(claimed)), dict(enumerate(true))
    if isinstance(true, dict) and isinstance(claimed, dict):
        for step in {**true, **claimed}:
            if step not in true or step not in claimed:
                raise MismatchError(
                    f"{_spelt(*path, step)} {'is missing' if step in true else 'does not belong'}"
                )
            _compare(claimed[step], true[step], *path, step)
    elif type(claimed) is not type(true) or claimed != true:
        shown = (
            json.dumps(each) if isinstance(each, str) and len(each) < 70 else brief(each)
            for each in (claimed, true)
        )
        raise MismatchError("{} is {}, and should be {}".format(_spelt(*path), *shown))


def _spelt(*path: str | int) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in path).lstrip(".")
