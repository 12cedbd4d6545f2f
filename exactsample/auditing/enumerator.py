"""A chooser that takes every branch in turn, with bounds on the probability of each.

A sampler is run once for each node of its decision tree: earlier decisions are replayed from a path, and
the first new one interrupts the run and reports its branches. A rejection loop is one decision, whose
branches are the accepted paths through its trial.
"""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import count, pairwise
from typing import Any, NoReturn

from gmpy2 import comb, mpq

from exactsample.arithmetic.reals import Enclosure, Threshold, as_bracket
from exactsample.auditing.paths import RAISES, THRESHOLD_BITS, Chance, Leaf, Loop, Node, Path, Step, Tries
from exactsample.auditing.trials import code_of
from exactsample.errors import ArgumentValueError, LimitError
from exactsample.randomness.chooser import Chooser, Outcome
from exactsample.text import brief

_NEGLIGIBLE = mpq(1, 2**48)  # the share of an endless tree that may stay unexplored
_GRACE_STEPS = 20_000  # spent even after that, so that a small finite tree is finished and exact
_CERTAIN = Chance(mpq(1), mpq(1))

Branches = Iterable[tuple[Any, Chance]]


class _Fork(BaseException):
    """Interrupts a run at a new decision. A sampler's own `except Exception` lets it pass."""

    def __init__(self, node: Node, branches: Branches) -> None:
        self.node, self.branches = node, branches


class _Unexplored(BaseException):
    """Ends a run that enters the unexplored part of a rejection loop."""


class StrayedError(ArgumentValueError):
    """A run did not go as it had gone before, on the same decisions."""

    def __init__(self) -> None:
        super().__init__(
            "the sampler behaved differently on the same decisions; it must draw from its rng argument "
            "alone, remember nothing between calls or from try to try, and return outcomes that compare equal"
        )


class Enumerator(Chooser):
    """Explores decision trees, within a budget of steps: decisions replayed, and branches opened."""

    def __init__(self, max_steps: int) -> None:
        self._max_steps, self._steps = max_steps, 0
        self._script: Iterator[Step] = iter(())
        self._interruption: BaseException | None = None
        self._failure: Exception | None = None  # it ends the audit, even if the sampler catches it
        self._may_fork = True  # or else the script is a whole path
        self._is_checking = self._is_probing = False
        self._laws: dict[Hashable, list[tuple[Any, Chance]]] = {}
        self.primitives: set[str] = set()  # those that were asked for

    def explore(self, run: Callable[[], Any], rejections: list[Path] | None = None) -> tuple[list[Leaf], Any]:
        """The leaves of `run`, likeliest first, and an upper bound on the probability left unexplored.

        With `rejections`, the paths whose value is None are put there instead.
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
                value = self._follow(run, path, may_fork=True)
            except _Fork as fork:
                for answer, odds in fork.branches:
                    self._spend(1)
                    if odds.hi:
                        reach = chance.times(odds)
                        heapq.heappush(
                            frontier, (-reach.hi, next(order), (*path, (fork.node, answer)), reach)
                        )
                        unexplored += reach.hi
            except _Unexplored:
                unexplored += chance.hi
            else:
                if value is None and rejections is not None:
                    rejections.append(path)
                else:
                    leaves.append(Leaf(path, value, chance))
                    found += chance.lo
            if stop_at is None and unexplored < _NEGLIGIBLE * found:
                stop_at = min(
                    self._steps + max(self._steps - began, _GRACE_STEPS), (self._steps + self._max_steps) // 2
                )
        return leaves, unexplored

    def confirm(self, run: Callable[[], Any], path: Path, value: Any, *, is_probe: bool = False) -> None:
        """Raise StrayedError unless a whole path leads to this value, by the same questions. It is free.

        A probe compares the odds at every node, and any other run those that none has compared.
        """
        self._is_checking, self._is_probing = True, is_probe
        try:
            found = self._follow(run, path)
        except StrayedError:
            raise
        except Exception as error:
            raise StrayedError from error
        finally:
            self._is_checking = self._is_probing = False
            self._failure = None
        if found != value:
            raise StrayedError

    def _follow(self, run: Callable[[], Outcome], path: Path, *, may_fork: bool = False) -> Outcome:
        """Run with the decisions of a path."""
        if not self._is_checking:
            self._spend(1 + len(path))
        outer = self._script, self._may_fork
        self._script, self._may_fork = iter(path), may_fork
        error = None
        try:
            return run()
        except BaseException as raised:
            error = raised
            raise
        finally:
            ended_early = (error is None or isinstance(error, Exception)) and next(
                self._script, None
            ) is not None
            self._script, self._may_fork = outer
            interruption, self._interruption = self._interruption, None
            if self._failure is not None:  # each again, in case the sampler caught it
                raise self._failure
            if interruption is not None:
                raise interruption
            if ended_early:
                self._stray(error)

    def _interrupt(self, interruption: BaseException) -> NoReturn:
        self._interruption = interruption
        raise interruption

    def _fail(self, failure: Exception) -> NoReturn:
        self._failure = self._failure or failure
        raise self._failure

    def _stray(self, cause: BaseException | None = None) -> NoReturn:
        failure = StrayedError()
        failure.__cause__ = cause
        self._fail(failure)

    def _spend(self, steps: int, *, in_advance: bool = False) -> None:
        if self._steps + steps > self._max_steps:
            self._fail(
                LimitError(
                    f"the decision tree is too large to audit in {brief(self._max_steps)} steps; audit a "
                    "smaller case or raise max_steps (--max-steps). Your own rejection loops need "
                    "Source.until"
                )
            )
        if not in_advance:
            self._steps += steps

    def _decide(
        self,
        question: tuple[Any, ...],
        branches: Callable[..., Branches],
        odds: Callable[[], Any] | None = None,
    ) -> Any:
        """The script's next answer. If there are `odds`, they are the argument of `branches`."""
        if (pending := self._failure or self._interruption) is not None:
            raise pending
        if (step := next(self._script, None)) is None:
            self._fork(question, branches, odds)
        node, answer = step
        if node.question != question:
            self._stray()
        if odds and self._is_checking and (self._is_probing or not node.is_confirmed):
            if not _may_be_equal(odds(), node.odds):
                self._stray()
            node.is_confirmed = True
        return answer

    def _fork(
        self, question: tuple[Any, ...], branches: Callable[..., Branches], odds: Callable[[], Any] | None
    ) -> NoReturn:
        if not self._may_fork:
            self._stray()
        self.primitives.add(question[0])
        try:
            # Listed here and now: once the run has unwound, the sampler's `with` blocks no longer hold.
            node = Node(question, odds and odds())
            listed = list(branches(node.odds) if odds else branches())
        except Exception as error:
            self._fail(error)
        self._interrupt(_Fork(node, listed))

    def coin(self, threshold: Threshold, ahead: int = 0) -> bool:
        if not callable(threshold):
            return bool(self._decide(("coin", threshold), lambda: _sides(Chance(t := mpq(threshold), t))))
        return bool(self._decide(("real coin",), _sides, partial(_bounds, threshold)))

    def below(self, bound: int) -> int:
        def branches() -> Branches:
            self._spend(3 * bound, in_advance=True)
            each = Chance(mpq(1, bound), mpq(1, bound))
            return ((value, each) for value in range(bound))

        return int(self._decide(("below", bound), branches))

    def weighted(self, ends: Sequence[int], ahead: int = 0) -> int:
        def branches(ends: Sequence[int]) -> Branches:
            for index, (before, end) in enumerate(pairwise([0, *ends])):
                yield index, Chance(share := mpq(end - before, ends[-1]), share)

        return int(self._decide(("weighted", len(ends)), branches, partial(tuple, ends)))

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
                yield (start, stop), Chance(share := mpq(stop - start, bound), share)
                start = stop

        start, stop = self._decide(("cell", bound), branches)
        end, outcome = cell(start)
        if end != stop:
            self._stray()
        return outcome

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
            loop = Loop(*code_of(trial), law, [])
            if law is None:
                return self._accepted(trial, loop)
            if (key := (law, loop.code)) not in self._laws:
                self._laws[key] = list(self._accepted(trial, loop))
            return self._laws[key]

        tries: Tries | None = self._decide(("until", law is None), branches)
        if tries is None:
            self._interrupt(_Unexplored())
        outcome: Outcome | None = tries.value
        # A new key may stand for a new law, or for the same one that was built again.
        if law is None or tries.is_probe or (self._is_checking and law != tries.loop.law):
            outcome = self._retry(trial, tries)
        if outcome is None:
            self._stray()
        return outcome

    def _retry(self, trial: Callable[[], Outcome | None], tries: Tries) -> Outcome | None:
        """Run a loop as it really would run, and see that each try ends as it did when it was explored."""
        is_last = False
        try:
            while tries.sweep:
                path, value = tries.sweep[0]
                if repr(self._follow(partial(_guarded, trial), path)) != repr(value):  # arrays have no bool
                    self._stray()
                tries.sweep.popleft()
            if any(self._follow(trial, path) is not None for path in tries.rejected):
                self._stray()
            is_last = True
            outcome = self._follow(trial, tries.last)
        except Exception as error:
            if is_last and tries.value is RAISES:
                raise
            self._stray(error)
        if tries.value is RAISES:
            self._stray()
        return outcome

    def _accepted(self, trial: Callable[[], object], loop: Loop) -> Branches:
        """The paths that end a loop, one for each value if it has a law, and None for what is unexplored."""
        by_value = loop.law is not None
        leaves, unexplored = self.explore(trial if by_value else partial(_guarded, trial), loop.rejections)
        if not leaves:
            raise ArgumentValueError("the sampler has a rejection loop that never accepts")
        keys: Sequence[Hashable] = [leaf.value for leaf in leaves] if by_value else range(len(leaves))
        chances = totals(zip(keys, (leaf.chance for leaf in leaves), strict=True))
        likeliest = dict(zip(reversed(keys), reversed(leaves), strict=True))
        least = sum(chance.lo for chance in chances.values())
        most = sum(chance.hi for chance in chances.values()) + unexplored
        # A share a/(a + others) rises with a and falls with the others.
        for key, (lo, hi) in chances.items():
            share = Chance(lo and lo / (lo + most - hi), hi / (hi + least - lo)).short()
            yield Tries(loop, likeliest[key].path, likeliest[key].value), share
        if unexplored:
            yield None, Chance(mpq(0), unexplored / (unexplored + least)).short()


def _guarded(trial: Callable[[], object]) -> object:
    """An error ends a loop too. It is raised again when the sampler takes that path."""
    try:
        return trial()
    except Exception:
        return RAISES


def _bounds(threshold: Callable[[int], tuple[int, int]]) -> Chance:
    return Chance(*(mpq(end, 2**THRESHOLD_BITS) for end in threshold(THRESHOLD_BITS)))


def _sides(threshold: Chance) -> Branches:
    lo, hi = (min(max(end, mpq(0)), mpq(1)) for end in threshold)
    return (True, Chance(lo, hi)), (False, Chance(1 - hi, 1 - lo))


def _may_be_equal(odds: Any, earlier: Any) -> bool:
    """Bounds on one number need only overlap, as a cache may have sharpened them."""
    return bool(odds.lo <= earlier.hi and earlier.lo <= odds.hi if type(odds) is Chance else odds == earlier)


def totals(branches: Branches) -> dict[Any, Chance]:
    """The sum of the chances of each answer."""
    sums: dict[Any, Chance] = {}
    for answer, (lo, hi) in branches:
        so_far = sums.get(answer, Chance(0, 0))
        sums[answer] = Chance(so_far.lo + lo, so_far.hi + hi)
    return sums
