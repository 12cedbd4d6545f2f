"""The record that an audit keeps of a sampler's decisions."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq

THRESHOLD_BITS = 128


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
        grid = 2**THRESHOLD_BITS
        return Chance(mpq(self.lo * grid // 1, grid), min(mpq(-(-self.hi * grid // 1), grid), mpq(1)))


@dataclass(slots=True, eq=False)
class Node:
    """A point of the decision tree. All the paths through it share this one object."""

    question: tuple[Any, ...]  # the primitive, and those of its arguments that are quick to compare
    odds: Any  # the others: bounds on a real threshold, or the running sums of weights
    is_confirmed: bool = False  # the odds have been compared once


# A decision as it was taken: where, and the answer.
Step = tuple[Node, Any]
Path = tuple[Step, ...]


class Leaf(NamedTuple):
    path: Path
    value: Any
    chance: Chance


@dataclass(slots=True, eq=False)
class Loop:
    """What exploring the trial of a rejection loop found, beside its accepted paths."""

    code: Hashable  # the same wherever the sampler enters this loop
    is_ours: bool  # the trial is the package's own
    law: Hashable
    rejections: list[Path]  # likeliest first


class Tries(NamedTuple):
    """The answer at a rejection loop: the paths of the tries that it rejects, and that of its last."""

    loop: Loop
    last: Path
    value: Any  # RAISES if the last try does, or else what it returns
    rejected: tuple[Path, ...] = ()
    is_probe: bool = False  # the trial must be run, even though `value` is known
    sweep: deque[tuple[Path, Any]] | None = None  # tries to run first, each removed once it gives its value


RAISES = object()
