"""A chooser that takes every branch in turn, with bounds on the probability of each.

A sampler is run once for each node of its decision tree: earlier decisions are replayed from a path, and
the first new one interrupts the run and reports its branches. A rejection loop is one decision, whose
branches are the accepted paths through its trial.
"""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import Any, NamedTuple, NoReturn

from gmpy2 import comb, mpq

from exactsample.arithmetic.reals import Enclosure, Threshold, as_bracket
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.randomness.chooser import Chooser, Outcome
from exactsample.text import brief

_THRESHOLD_BITS = 128
_NEGLIGIBLE = mpq(1, 2**48)  # the share of an endless tree that may stay unexplored
_GRACE_STEPS = 20_000  # spent even after that, so that a small finite tree is finished and exact


class Chance(NamedTuple):
    """Rationals with lo <= probability <= hi."""

    lo: Any
    hi: Any

    def times(self, other: "Chance") -> "Chance":
        return Chance(self.lo * other.lo, self.hi * other.hi)

    def short(self) -> "Chance":
        """An exact probability as it is, and other bounds rounded outward to multiples of 2^-128."""
        if self.lo == self.hi:
            return self
        grid = 2**_THRESHOLD_BITS
        return Chance(mpq(self.lo * grid // 1, grid), min(mpq(-(-self.hi * grid // 1), grid), mpq(1)))


_CERTAIN = Chance(mpq(1), mpq(1))

# A decision as it was taken: what was asked, and the answer.
Step = tuple[object, Any]
Path = tuple[Step, ...]
Branches = Iterable[tuple[Any, Chance]]


class Leaf(NamedTuple):
    path: Path
    value: Any
    chance: Chance


class _Fork(BaseException):
    """Interrupts a run at a new decision. A sampler's own `except Exception` lets it pass."""

    def __init__(self, question: object, branches: Branches) -> None:
        self.question, self.branches = question, branches


class _Unexplored(BaseException):
    """Ends a run that enters the unexplored part of a rejection loop."""


class Enumerator(Chooser):
    """Explores decision trees, within a budget of steps: decisions replayed, and branches opened."""

    def __init__(self, max_steps: int) -> None:
        self._max_steps, self._steps = max_steps, 0
        self._script: Iterator[Step] = iter(())
        self._interruption: BaseException | None = None
        self._laws: dict[Hashable, list[tuple[Any, Chance]]] = {}

    def explore(self, run: Callable[[], Any], *, rejecting: bool = False) -> tuple[list[Leaf], Any]:
        """The leaves of `run`, likeliest first, and an upper bound on the probability left unexplored.

        With `rejecting`, leaves whose value is None are dropped.
        """
        leaves: list[Leaf] = []
        order = count()
        frontier: list[tuple[Any, int, Path, Chance]] = [(-1, next(order), (), _CERTAIN)]
        unexplored, found = mpq(1), mpq(0)
        began, stop_at = self._steps, None
        while frontier and (stop_at is None or self._steps < stop_at):
            _, _, path, chance = heapq.heappop(frontier)
            unexplored -= chance.hi
            try:
                value = self.replay(run, path)
            except _Fork as fork:
                for answer, odds in fork.branches:
                    self._spend(1)
                    if odds.hi:
                        reach = chance.times(odds)
                        heapq.heappush(
                            frontier, (-reach.hi, next(order), (*path, (fork.question, answer)), reach)
                        )
                        unexplored += reach.hi
            except _Unexplored:
                unexplored += chance.hi
            else:
                if value is not None or not rejecting:
                    leaves.append(Leaf(path, value, chance))
                    found += chance.lo
            if stop_at is None and unexplored < _NEGLIGIBLE * found:
                stop_at = min(
                    self._steps + max(self._steps - began, _GRACE_STEPS), (self._steps + self._max_steps) // 2
                )
        return leaves, unexplored

    def replay(self, run: Callable[[], Outcome], path: Path) -> Outcome:
        """Run with the decisions of a path."""
        self._spend(1 + len(path))
        return self._follow(run, path)

    def repeats(self, run: Callable[[], Any], leaf: Leaf) -> bool:
        """Whether a leaf's decisions lead to its value once more."""
        try:
            return bool(self._follow(run, leaf.path) == leaf.value)
        except (_Fork, _Unexplored):
            return False

    def _follow(self, run: Callable[[], Outcome], path: Path) -> Outcome:
        outer, self._script = self._script, iter(path)
        try:
            value = run()
            if next(self._script, None) is not None:
                raise not_a_function_of_rng()
            return value
        finally:
            self._script = outer
            interruption, self._interruption = self._interruption, None
            if interruption is not None:  # again, in case the sampler caught it
                raise interruption

    def _interrupt(self, interruption: BaseException) -> NoReturn:
        self._interruption = interruption
        raise interruption

    def _spend(self, steps: int, *, in_advance: bool = False) -> None:
        if self._steps + steps > self._max_steps:
            raise LimitError(
                f"the decision tree is too large to audit in {brief(self._max_steps)} steps; audit a "
                "smaller case or raise max_steps (--max-steps). Your own rejection loops need Source.until"
            )
        if not in_advance:
            self._steps += steps

    def _decide(self, question: object, branches: Callable[[], Branches]) -> Any:
        if self._interruption is not None:
            raise self._interruption
        step = next(self._script, None)
        if step is None:
            # Listed here and now: once the run has unwound, the sampler's `with` blocks no longer hold.
            self._interrupt(_Fork(question, list(branches())))
        if step[0] != question:
            raise not_a_function_of_rng()
        return step[1]

    def coin(self, threshold: Threshold, ahead: int = 0) -> bool:
        def branches() -> Branches:
            if isinstance(threshold, Fraction):
                lo = hi = mpq(threshold)
            else:
                lo, hi = (mpq(end, 2**_THRESHOLD_BITS) for end in threshold(_THRESHOLD_BITS))
            lo, hi = (min(max(end, mpq(0)), mpq(1)) for end in (lo, hi))
            return (True, Chance(lo, hi)), (False, Chance(1 - hi, 1 - lo))

        return bool(self._decide(("coin", threshold if isinstance(threshold, Fraction) else None), branches))

    def below(self, bound: int) -> int:
        def branches() -> Branches:
            self._spend(3 * bound, in_advance=True)
            each = Chance(mpq(1, bound), mpq(1, bound))
            return ((value, each) for value in range(bound))

        return int(self._decide(("below", bound), branches))

    def weighted(self, ends: Sequence[int], ahead: int = 0) -> int:
        def branches() -> Branches:
            for index, (before, end) in enumerate(pairwise([0, *ends])):
                yield index, Chance(share := mpq(end - before, ends[-1]), share)

        return int(self._decide(("weighted", len(ends)), branches))

    def heads(self, count: int, sides: int) -> int:
        def branches() -> Branches:
            self._spend(count * count // 8, in_advance=True)  # each probability has about `count` digits
            for heads in range(count + 1):
                share = mpq(comb(count, heads) * (sides - 1) ** (count - heads), sides**count)
                yield heads, Chance(share, share)

        return int(self._decide(("heads", count, sides), branches))

    def by_cell(self, bound: int, cell: Callable[[int], tuple[int, Outcome]]) -> Outcome:
        def branches() -> Branches:
            start, cells = 0, 0
            while start < bound:
                self._spend(20 * (cells := cells + 1), in_advance=True)
                stop = int(cell(start)[0])
                yield start, Chance(share := mpq(stop - start, bound), share)
                start = stop

        return cell(self._decide(("cell", bound), branches))[1]

    def coin_row(self, probabilities: Sequence[Enclosure]) -> list[bool]:
        steps = (len(probabilities) + 1) << len(probabilities) + 1  # what these coins alone would take
        if steps > self._max_steps:
            self._spend(steps)
        return [self.coin(as_bracket(probability)) for probability in probabilities]

    def first_head(self, scale: int, width: int) -> int | None:
        def branches() -> Branches:
            self._spend(3 * width, in_advance=True)
            head, none_yet = mpq(1, 2**scale), mpq(1)
            for offset in range(width):
                yield offset, Chance(none_yet * head, none_yet * head)
                none_yet *= 1 - head
            yield None, Chance(none_yet, none_yet)

        offset: int | None = self._decide(("first head", scale, width), branches)
        return offset

    def until(self, trial: Callable[[], Outcome | None], law: Hashable = None) -> Outcome:
        def branches() -> Branches:
            if law is None:
                return self._accepted(trial, by_value=False)
            if law not in self._laws:
                self._laws[law] = list(self._accepted(trial, by_value=True))
            return self._laws[law]

        answer = self._decide("until", branches)
        if answer is None:
            self._interrupt(_Unexplored())
        outcome: Outcome | None = self.replay(trial, answer) if law is None else answer
        if outcome is None:
            raise not_a_function_of_rng()
        return outcome

    def _accepted(self, trial: Callable[[], object], *, by_value: bool) -> Branches:
        """The accepted paths of a trial, or their values, and then None for what is unexplored."""
        leaves, unexplored = self.explore(trial, rejecting=True)
        if not leaves:
            raise ArgumentValueError("the sampler has a rejection loop that never accepts")
        chances = totals(
            (leaf.value if by_value else index, leaf.chance) for index, leaf in enumerate(leaves)
        )
        least = sum(chance.lo for chance in chances.values())
        most = sum(chance.hi for chance in chances.values()) + unexplored
        # A share a/(a + others) rises with a and falls with the others.
        for key, (lo, hi) in chances.items():
            share = Chance(lo and lo / (lo + most - hi), hi / (hi + least - lo)).short()
            yield key if by_value else leaves[key].path, share
        if unexplored:
            yield None, Chance(mpq(0), unexplored / (unexplored + least)).short()


def totals(branches: Branches) -> dict[Any, Chance]:
    """The sum of the chances of each answer."""
    sums: dict[Any, Chance] = {}
    for answer, (lo, hi) in branches:
        so_far = sums.get(answer, Chance(0, 0))
        sums[answer] = Chance(so_far.lo + lo, so_far.hi + hi)
    return sums


def not_a_function_of_rng() -> ArgumentValueError:
    return ArgumentValueError(
        "the sampler behaved differently on the same decisions; it must draw from its rng argument alone, "
        "remember nothing between calls, and return outcomes that compare equal"
    )
