"""The checks of `exactsample verify`. Each says what it found right, or raises MismatchError."""

import random
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from math import isqrt
from typing import Generic, TypeVar

from exactsample.runtime.workers import Workers
from exactsample.verifier import compiled, data
from exactsample.verifier.blocks import BLOCK, Proposal, heads
from exactsample.verifier.draw import Assembly, follow, place_of
from exactsample.verifier.output import Array, Share, output_of
from exactsample.verifier.record import MismatchError, Record

Owner = TypeVar("Owner")

_COST_PER_ROOT = 4  # nanoseconds to toss every proposal, for each unit of sqrt(n)
_COST_OF_A_PLAIN_BLOCK = 6 * 10**6
_STRETCHES_IN_A_DRAW = 50  # by cost, of the longest
_MOST_NAMED = 100
_MOST_REMOTE_BLOCKS = 2**14  # in a task for an executor: some seconds


class Verifier:
    """Making one is the first check, of every field that the seed and the recorded sums settle."""

    def __init__(self, seed: int, n: int, document: object, workers: Workers) -> None:
        self._record, self._workers = Record(document), workers
        self._draw = follow(seed, n, self._record)
        self._spots: dict[tuple[Proposal, int], data.Heads] = {}
        self._record.require(("output",), {"n": n})
        parts, sizes, largest = (
            self._record["output", name] for name in ("num_parts", "num_sizes", "largest")
        )
        if not (min(n, 1) <= sizes <= min(parts, largest) and largest + parts - 1 <= n <= largest * parts):
            raise MismatchError("no partition of n has the num_parts, num_sizes and largest of output")

    def steps(self) -> str:
        levels, proposals = len(self._draw.accepted), len(self._draw.proposals)
        return (
            f"every field's type; that no threshold of the {levels} levels can pass 1; that their tuning, "
            f"the keys and decisions of {proposals} proposals and the last rank follow from the seed and the "
            "recorded sums"
        )

    def cost(self, count: int, *, full: bool) -> int:
        """Rough nanoseconds to check so many random blocks, and perhaps everything."""
        whole = _COST_PER_ROOT * isqrt(self._record["n",]) // self._workers.slots
        plain = min(count, sum(each.last_block + 1 for each in self._draw.proposals)) * _COST_OF_A_PLAIN_BLOCK
        return plain + (whole if full else min(whole, count * whole // _STRETCHES_IN_A_DRAW))

    def check_blocks(self, count: int, pick: random.Random) -> str:
        """Plain Python tosses some blocks, and their stretches must have the recorded sums."""
        chosen = sorted(self._choose_blocks(count, pick))
        stretches = sorted({(proposal, proposal.stretch_of(block)) for proposal, block in chosen})
        with self._workers.again() as workers:
            for done, (proposal, block) in enumerate(chosen):
                workers.bar.update("blocks", "random blocks", done, len(chosen))
                self._spots[proposal, block] = data.Heads(sorted(heads(proposal, block)))
            self._check_sums(stretches, workers)
        total = sum(len(proposal.stretches) for proposal in self._draw.proposals)
        places = ", ".join(f"{each.level}.{each.number}.{block}" for each, block in chosen[:_MOST_NAMED])
        places = (places or "none") + ", ..." * (len(chosen) > _MOST_NAMED)
        return (
            f"{len(chosen)} random blocks, tossed in plain Python, and with them {len(stretches)} of the "
            f"{total} recorded sums (level.proposal.block: {places})"
        )

    def check_data(self, pieces: Iterable[tuple[Array, ...]]) -> str:
        spots = {spot: found for spot, found in self._spots.items() if spot[0] in self._draw.accepted}
        data.compare(pieces, self._record, self._draw, spots)
        return (
            "the data has the recorded summary and digests, each level's sums and parity, and the rest, and "
            f"agrees with {len(spots)} of those blocks"
        )

    def check_everything(self) -> str:
        with self._workers.again() as workers:
            proposals = self._draw.proposals
            self._check_sums([(each, k) for each in proposals for k in range(len(each.stretches))], workers)
            assembly = Assembly.of(self._draw)
            tasks = _Tasks([(assembly, assembly.tossed_blocks)], workers)
            shares = chain.from_iterable(workers.in_order(_shares, tasks, "hashing the sizes"))
            self._record.require(("output",), output_of(chain(shares, assembly.last_shares())))
        means = "the sampler's kernel" if assembly.tossed_blocks else "plain Python"
        return f"every recorded sum, and the summary and digests, with the blocks tossed by {means}"

    def _check_sums(self, stretches: list[tuple[Proposal, int]], workers: Workers) -> None:
        """The kernel tosses all but the spots and the last blocks."""
        sums, others = dict.fromkeys(stretches, 0), list[tuple[Proposal, range]]()
        for proposal, stretch in stretches:
            blocks = proposal.stretches[stretch]
            spots = (block for each, block in self._spots if each == proposal)
            plain = sorted(block for block in {*spots, proposal.last_block} if block in blocks)
            for block in plain:
                spot = self._spots.get((proposal, block))
                sums[proposal, stretch] += spot.total if spot else sum(heads(proposal, block))
            edges = pairwise([blocks.start - 1, *plain, blocks.stop])
            others += [(proposal, range(before + 1, after)) for before, after in edges]
        tasks = _Tasks(others, workers)
        totals = workers.in_order(_sum_of_heads, tasks, "tossing the stretches")
        for (proposal, blocks), total in zip(tasks, totals, strict=True):
            sums[proposal, proposal.stretch_of(blocks.start)] += total
        for (proposal, stretch), total in sums.items():
            self._record.require((*place_of(proposal), "stretches"), {stretch: total})

    def _choose_blocks(self, count: int, pick: random.Random) -> set[tuple[Proposal, int]]:
        """Every block has a chance, and those with most heads have most: below 12h, on the first levels."""
        proposals, chosen = self._draw.proposals, set[tuple[Proposal, int]]()
        if count >= sum(each.last_block + 1 for each in proposals):
            return {(each, block) for each in proposals for block in range(each.last_block + 1)}
        weights = [each.h + BLOCK // 12 for each in proposals]
        while len(chosen) < count:
            (proposal,) = pick.choices(proposals, pick.choice((weights, None)))
            last = pick.choice((proposal.block_of(12 * proposal.h), proposal.last_block))
            chosen.add((proposal, pick.randint(0, last)))
        return chosen


class _Tasks(Generic[Owner]):
    """Ranges of blocks, cut so that a task is brief here, and elsewhere long enough to be worth sending."""

    def __init__(self, ranges: list[tuple[Owner, range]], workers: Workers) -> None:
        self._ranges, self._step = ranges, compiled.BLOCKS_AT_ONCE
        if workers.executor is not None:
            share = sum(len(blocks) for _, blocks in ranges) // (16 * workers.slots)
            self._step = min(max(self._step, share), _MOST_REMOTE_BLOCKS)

    def __len__(self) -> int:
        return sum(len(blocks[:: self._step]) for _, blocks in self._ranges)

    def __iter__(self) -> Iterator[tuple[Owner, range]]:
        return ((owner, some) for owner, blocks in self._ranges for some in compiled.cut(blocks, self._step))


def _sum_of_heads(task: tuple[Proposal, range]) -> int:
    return compiled.sum_of_heads(*task)


def _shares(task: tuple[Assembly, range]) -> list[Share]:
    return Assembly.shares(*task)
