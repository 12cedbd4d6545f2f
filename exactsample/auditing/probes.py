"""Paths with rejected tries in them, which show whether a trial carries anything from try to try.

The law of a loop is computed from its first try alone. That is right only if rejected tries change nothing,
so each probe is a leaf's path with some put in, and must meet the same questions and the leaf's outcome.
docs/library.md states what is tried, and so must change with the constants here.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count, cycle, islice
from typing import Any, NamedTuple, TypeVar

from exactsample.auditing.paths import Leaf, Loop, Node, Path, Tries

Item = TypeVar("Item")

DEPTH = 1100  # beyond a cap of 1000 or 1024, however it counts
SHALLOW = 12  # beyond a cap of 10
_MIDDLING = 110
_ROUND = (16, 20, 25, 30, 32, 50, 64, 100, 128, 200, 256, 500, 1000, 1024)
_BUDGET = 500  # tries, for each kind of probe whose number could be huge


class Probe(NamedTuple):
    path: Path
    value: Any  # that it must lead to
    rejections: int  # in a row


class _Exit(NamedTuple):
    """A way through one loop and on to an outcome."""

    tries: Tries
    whole: Callable[[Tries], Path]  # the sampler's path, with other tries in the place of these
    value: Any

    def after(self, rejected: Iterable[Path]) -> Probe:
        tries = self.tries._replace(rejected=tuple(rejected), is_probe=True)
        return Probe(self.whole(tries), self.value, len(tries.rejected))


@dataclass(slots=True)
class _Entry:
    """A node at which the sampler enters a loop."""

    loop: Loop
    by_last_try: dict[int, list[_Exit]] = field(default_factory=dict)

    def exits(self) -> Iterator[_Exit]:
        """Every accepted try has its turn before any has another."""
        return _in_turn(map(_from_both_ends, _from_both_ends(list(self.by_last_try.values()))))

    def rejections(self, length: int) -> Iterator[Path]:
        return islice(cycle(self.loop.rejections), length)

    def run_beyond(self, depth: int) -> Probe:
        """So many rejections, and then each way of rejecting."""
        return next(self.exits()).after(self.rejections(depth + len(self.loop.rejections)))

    def exits_after(self, *lengths: int) -> Iterator[Probe]:
        return (way.after(self.rejections(length)) for way in self.exits() for length in lengths)

    def pairs(self) -> Iterator[Probe]:
        """Each way of rejecting as the first try, and then each way of going on."""
        rejections, likeliest = self.loop.rejections, next(self.exits())
        accepting = (way.after([first]) for way in self.exits() for first in rejections)
        rejecting = (likeliest.after([first, second]) for second in rejections for first in rejections)
        return _in_turn([accepting, rejecting])

    def streaks(self) -> Iterator[Probe]:
        """The same rejection again and again, for a trial that counts only some."""
        rejections, likeliest = self.loop.rejections, next(self.exits())
        for length in (SHALLOW, _MIDDLING) if len(rejections) > 1 else ():
            yield from (likeliest.after([each] * length) for each in _from_both_ends(rejections))

    def sweep(self) -> Iterator[Probe]:
        """Every accepted try beyond DEPTH, and one at each round number, for the cost of one run.

        That run goes on after accepting, as no real one does, and equal values may look different. So where
        it strays, real runs decide.
        """
        likeliest, ways = next(self.exits()), [ways[0] for ways in self.by_last_try.values()]
        accepted = {cap + shift: likeliest for cap in _ROUND for shift in (-1, 0)} | dict(
            enumerate(ways, DEPTH)
        )
        script: deque[tuple[Path, Any]] = deque(
            (way.tries.last, way.tries.value) if (way := accepted.get(number)) else (rejected, None)
            for number, rejected in enumerate(self.rejections(DEPTH + len(ways)))
        )
        yield Probe(
            likeliest.whole(likeliest.tries._replace(sweep=script, is_probe=True)), likeliest.value, 0
        )
        if script:
            passed = DEPTH + len(ways) - len(script)
            yield accepted.get(passed, likeliest).after(self.rejections(passed + (passed not in accepted)))
            yield from islice(self.exits_after(DEPTH), 1, 6)


def probes(leaves: Sequence[Leaf]) -> Iterator[Probe]:
    """For all the loops on the paths of these leaves, likeliest first, and those within their tries."""
    entries = [entry for entry in _entries(leaves) if entry.loop.rejections]
    firsts: dict[Hashable, _Entry] = {}
    for entry in entries:
        firsts.setdefault(entry.loop.code, entry)
    yield from (next(entry.exits_after(SHALLOW)) for entry in firsts.values() if entry.loop.is_ours)
    if not (theirs := [entry for entry in entries if not entry.loop.is_ours]):
        return

    turns, likeliest = count(), {tries.loop for tries in _loops(leaves[0].path)}
    yield from (Probe(_rejecting_once(leaf.path, turns), leaf.value, 1) for leaf in leaves)
    yield from (entry.run_beyond(SHALLOW) for entry in theirs)
    for entry in theirs:
        if entry.loop in likeliest or entry is firsts[entry.loop.code]:
            yield entry.run_beyond(DEPTH)
            yield from entry.sweep()
    kinds: list[Callable[[_Entry], Iterator[Probe]]] = [
        _Entry.pairs,
        lambda entry: entry.exits_after(*range(2, SHALLOW + 1)),
        lambda entry: entry.exits_after(_MIDDLING),
        _Entry.streaks,
    ]
    for kind in kinds:
        left = _BUDGET
        for probe in _in_turn(map(kind, _from_both_ends(theirs))):
            if (left := left - sum(1 + len(tries.rejected) for tries in _loops(probe.path))) < 0:
                break
            yield probe


def _entries(leaves: Sequence[Leaf]) -> list[_Entry]:
    entries: dict[Node, _Entry] = {}
    searched: set[Loop] = set()

    def search(path: Path, whole: Callable[[Path], Path], value: Any) -> None:
        for place, (node, tries) in enumerate(path):
            if type(tries) is not Tries:
                continue
            if (entry := entries.get(node)) is None:
                entry = entries[node] = _Entry(tries.loop)
            elif tries.loop.is_ours and id(tries) in entry.by_last_try:
                continue
            way = _Exit(tries, partial(_with_answer, whole, path, place), value)
            entry.by_last_try.setdefault(id(tries), []).append(way)
            search(tries.last, partial(_with_last, way), value)
            if tries.loop not in searched:
                searched.add(tries.loop)
                for rejected in tries.loop.rejections:
                    search(rejected, partial(_with_rejected, way), value)

    for leaf in leaves:
        search(leaf.path, lambda path: path, leaf.value)
    return list(entries.values())


def _with_answer(whole: Callable[[Path], Path], path: Path, place: int, tries: Tries) -> Path:
    return whole((*path[:place], (path[place][0], tries), *path[place + 1 :]))


def _with_last(way: _Exit, last: Path) -> Path:
    return way.whole(way.tries._replace(last=last, is_probe=True))


def _with_rejected(way: _Exit, rejected: Path) -> Path:
    return way.after([rejected]).path


def _rejecting_once(path: Path, turns: Iterator[int]) -> Path:
    """The path with a rejected try in each loop that is not the package's own."""

    def changed(tries: Tries) -> Tries:
        rejections = tries.loop.rejections
        rejected = (rejections[next(turns) % len(rejections)],) if rejections else ()
        return tries._replace(last=_rejecting_once(tries.last, turns), rejected=rejected, is_probe=True)

    return tuple(
        (node, changed(answer) if type(answer) is Tries and not answer.loop.is_ours else answer)
        for node, answer in path
    )


def _loops(path: Path) -> Iterator[Tries]:
    """Those that a run along this path goes through, nested or not."""
    for _, tries in path:
        if type(tries) is Tries:
            yield tries
            for each in (*tries.rejected, tries.last):
                yield from _loops(each)


def _from_both_ends(items: Sequence[Item]) -> Iterator[Item]:
    """A budget that does not reach them all should still reach the rarest, and the last in order."""
    return (items[~(k // 2) if k % 2 else k // 2] for k in range(len(items)))


def _in_turn(streams: Iterable[Iterator[Item]]) -> Iterator[Item]:
    """The first of each, then the second of each, and so on."""
    while streams:
        unfinished = []
        for stream in streams:
            for item in islice(stream, 1):
                yield item
                unfinished.append(stream)
        streams = unfinished
