"""The records of set partitions, permutations and injections, with their public counts and files."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import gmpy2
import numpy as np

from exactsample import arguments
from exactsample.labelled import block_sizes, set_sampler
from exactsample.labelled.injections import partial_injection
from exactsample.labelled.permutations import permutation
from exactsample.labelled.set_partition import SetPartition
from exactsample.labelled.stirling import bell_number, count_by_blocks, count_by_cycles
from exactsample.methods.plans import injection_plan
from exactsample.methods.selection import METHODS, OTHER_ROUTES
from exactsample.methods.totals import require_count_bits, total_weight
from exactsample.records.command_line import N, whole
from exactsample.records.csv_rows import table
from exactsample.records.family import Family, at_sizes
from exactsample.records.pieces import groups
from exactsample.records.plain_kinds import MAP
from exactsample.records.rebuilding import Array, by_index
from exactsample.records.room import require_room
from exactsample.records.sample_kind import SampleKind


def count_set_partitions(n: int, *, blocks: int | None = None) -> int:
    """The partitions of a set of n points: the Bell number, or a Stirling number of the second kind.

    >>> count.set_partition(20), count.set_partition(10, blocks=3)
    (51724158235372, 9330)
    """
    n = arguments.integer(n, "n", 0)
    return bell_number(n) if blocks is None else count_by_blocks(n, arguments.integer(blocks, "blocks", 0))


def count_permutations(n: int, *, cycles: int | None = None) -> int:
    """The permutations of n points: n!, or an unsigned Stirling number of the first kind.

    >>> [count.permutation(4, cycles=cycles) for cycles in range(6)]
    [0, 6, 11, 6, 1, 0]
    """
    n = arguments.integer(n, "n", 0)
    if cycles is not None:
        return count_by_cycles(n, arguments.integer(cycles, "cycles", 0))
    require_count_bits(n * n.bit_length())
    return int(gmpy2.fac(n))


def count_injections(n: int) -> int:
    """The partial injections of n points.

    >>> [count.partial_injection(n) for n in range(7)]
    [1, 2, 7, 34, 209, 1546, 13327]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(n * n.bit_length())
    return total_weight(injection_plan(n), gmpy2.fac(n))


def _blocks(sample: SetPartition) -> Iterator[Iterable[int]]:
    points = np.argsort(sample.labels, kind="stable").data
    return (points[start:stop] for start, stop in pairwise(chain([0], np.bincount(sample.labels).cumsum())))


def _set_partition(labels: Array) -> SetPartition:
    require_room(50 * len(labels))  # they are sorted and numbered again
    return SetPartition(labels)


SET_PARTITIONS = Family(
    set_sampler.set_partition,
    "a uniform partition of the set 0..N-1",
    [*at_sizes(0, 1, 2, 4), *at_sizes(4, blocks=2)],
    (N, whole("blocks", help="The number of blocks.")),
    SampleKind(
        "set-partition",
        SetPartition,
        text=lambda sample: groups(_blocks(sample)),
        fields=lambda sample: {"labels": sample.labels},
        from_fields=lambda fields: _set_partition(fields.integers("labels")),
        columns="point,block",
        rows=lambda sample, prefix: table(prefix, np.arange(sample.n), sample.labels),
        from_columns=lambda points, blocks: _set_partition(by_index("point", points, blocks)),
        summary=lambda sample: {"n": sample.n, "num_blocks": sample.num_blocks},
        order=repr,
    ),
    count_set_partitions,
    "the partitions of a set of N points",
    other_routes="Other sizes take other routes, such as rejection for the block sizes beyond "
    f"N = {block_sizes.TABLE_LIMIT}, and no flag forces them. --blocks has routes of its own.",
)
PERMUTATIONS = Family(
    permutation,
    "a uniform permutation of 0..N-1, as its images",
    [*at_sizes(0, 1, 2, 4), *at_sizes(4, cycles=2)],
    (N, whole("cycles", help="The number of cycles.")),
    MAP,
    count_permutations,
    "the permutations of N points",
    other_routes="--cycles has routes of its own. They change with the size, and no flag forces them.",
)
INJECTIONS = Family(
    partial_injection,
    "a uniform partial injection of 0..N-1, with -1 where it is undefined",
    at_sizes(0, 1, 2, 3, 4),
    kind=MAP,
    count=count_injections,
    plural="the partial injections of N points",
    methods=METHODS,
    other_routes=OTHER_ROUTES,
)
