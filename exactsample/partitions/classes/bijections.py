"""Bijections that turn a class of partitions into a simpler one.

proofs/constrained-partitions.md has each.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.errors import EmptyClassError
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.partition import Partition, dtype_for, from_arrays, from_distinct
from exactsample.runtime.memory import require_memory
from exactsample.text import brief

Lift = Callable[[Partition], Partition]


@dataclass(frozen=True)
class Expansion:
    """A lift that writes out about so many distinct parts, which may be far more than it is given."""

    parts: int
    lift: Lift

    def require_room(self) -> None:
        job = f"a partition with about {brief(self.parts)} distinct parts"
        require_memory(100 * self.parts, job, "lower n, or ask for fewer parts")

    def __call__(self, partition: Partition) -> Partition:
        return self.lift(partition)


def reduced(wanted: Constraints) -> tuple[Constraints, Lift] | None:
    """A simpler class, and a bijection from it to this one. Raises EmptyClassError if it is plainly empty."""
    n, sizes, distinct, counts = wanted.n, wanted.sizes, wanted.distinct, wanted.counts
    if not counts:
        raise EmptyClassError
    if (divisor := sizes.divisor) > 1:
        smaller = Constraints.of(n // divisor, sizes.divided(divisor), distinct, wanted.fewest, wanted.most)
        return smaller, partial(_multiplied, divisor)
    if wanted.is_plain and not wanted.fewest:
        return None if wanted.most is None else _reduced_box(wanted, wanted.most)
    if distinct and not wanted.limits_parts and 2 * n > (whole := sizes.total(sizes.count)):
        return Constraints.of(whole - n, sizes, True), Expansion(sizes.count, partial(_others, wanted))
    if not sizes.listed and counts[0] == counts[-1]:
        rest, width = box_of(wanted, counts[0])
        box, lift = Constraints.of(rest, Sizes.between(1, width), most=counts[0]), partial(_raised, wanted)
        return box, Expansion(counts[0], lift) if distinct else lift
    if not distinct and counts[0] == counts[-1]:
        excesses = Sizes.of(size - sizes.first for size in sizes.listed[1:])
        rest = n - counts[0] * sizes.first
        return Constraints.of(rest, excesses, most=counts[0]), partial(_lengthened, wanted)
    return None


def box_of(wanted: Constraints, parts: int) -> tuple[int, int]:
    """With sizes in progression: the steps that so many parts must climb in all, and that each may."""
    sizes = wanted.sizes
    if wanted.distinct:
        return (wanted.n - sizes.total(parts)) // sizes.step, sizes.count - parts
    return (wanted.n - parts * sizes.first) // sizes.step, max(0, sizes.count - 1)


def _reduced_box(wanted: Constraints, rows: int) -> tuple[Constraints, Lift] | None:
    n, width = wanted.n, wanted.sizes.largest
    if wanted.is_open:
        return Constraints.of(n, Sizes.between(1, rows)), Partition.conjugate
    if 2 * n > rows * width:
        complement = Constraints.of(rows * width - n, wanted.sizes, most=rows)
        return complement, partial(_rest_of_box, n, rows, width)
    return None


def _multiplied(factor: int, partition: Partition) -> Partition:
    n = factor * partition.n
    return from_arrays(n, partition.sizes.astype(dtype_for(n)) * factor, partition.multiplicities)


def _padded(partition: Partition, rows: int, n: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Sizes and multiplicities with parts of size 0 to make so many rows, in a dtype that holds n."""
    dtype = dtype_for(n)
    sizes, counts = partition.sizes.astype(dtype), partition.multiplicities.astype(dtype)
    zeros = rows - partition.num_parts
    return (np.insert(sizes, 0, 0), np.insert(counts, 0, zeros)) if zeros else (sizes, counts)


def _raised(wanted: Constraints, climbs: Partition) -> Partition:
    """The least partition with this many parts, each raised by so many steps."""
    n, parts = wanted.n, wanted.counts[0]
    steps, counts = _padded(climbs, parts, n)
    if not wanted.distinct:
        return from_arrays(n, wanted.sizes.take(steps), counts)
    return from_distinct(n, wanted.sizes.take(np.repeat(steps, counts.astype(np.intp)) + np.arange(parts)))


def _lengthened(wanted: Constraints, excesses: Partition) -> Partition:
    sizes, counts = _padded(excesses, wanted.counts[0], wanted.n)
    return from_arrays(wanted.n, sizes + wanted.sizes.first, counts)


def _rest_of_box(n: int, rows: int, width: int, partition: Partition) -> Partition:
    sizes, counts = _padded(partition, rows, n)
    kept = sizes < width
    return from_arrays(n, (width - sizes[kept])[::-1].copy(), counts[kept][::-1].copy())


def _others(wanted: Constraints, left_out: Partition) -> Partition:
    every = wanted.sizes.take(np.arange(wanted.sizes.count))
    return from_distinct(wanted.n, np.delete(every, np.searchsorted(every, left_out.sizes)))
