"""The records of plane partitions and cores, with their form in files and the count of cores."""

from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample import arguments
from exactsample.diagrams.cores import core
from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.diagrams.plane_sampler import count_plane_partitions, plane_partition
from exactsample.partitions.family import count_partitions
from exactsample.partitions.storage.kinds import PARTITION
from exactsample.pictures import cubes
from exactsample.records.command_line import N, whole
from exactsample.records.csv_rows import table
from exactsample.records.family import Family, at_sizes
from exactsample.records.pieces import groups
from exactsample.records.rebuilding import Array, Fields, by_index, require, samples_in
from exactsample.records.room import ARRAY_BYTES, SAMPLE_BYTES, require_room
from exactsample.records.sample_kind import SampleKind


def count_cores(n: int, k: int) -> int:
    """The k-cores that have n cells with a hook shorter than k.

    >>> [count.core(n, 4) for n in range(8)]
    [1, 1, 2, 3, 4, 5, 7, 8]
    """
    return count_partitions(n, max_part=arguments.integer(k, "k", 1) - 1)


def _rows(sample: PlanePartition) -> list[list[int]]:
    return [row.tolist() for row in sample._rows()]


def _cells(sample: PlanePartition) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The row, the column and the entry of each stack."""
    lengths, entries = sample._contents()
    rows = np.repeat(np.arange(len(lengths)), lengths)
    return rows, np.arange(len(entries)) - (np.cumsum(lengths) - lengths)[rows], entries


def _plane_partition(fields: Fields) -> PlanePartition:
    require_room(ARRAY_BYTES * len(rows := fields.rows("rows")))
    made = PlanePartition(rows)
    require(made.n == fields.integer("n"), f"the entries add up to {made.n}, which is not n")
    return made


def _stacks(rows: Array, columns: Array, entries: Array) -> PlanePartition:
    cells = samples_in(rows, SAMPLE_BYTES, "row")
    return PlanePartition([by_index("column", columns[row], entries[row]) for row in cells])


def _coarser(sample: PlanePartition) -> tuple[PlanePartition, str]:
    step = -(-max(sample.box[:2]) // isqrt(cubes.MOST_STACKS))
    coarse = PlanePartition([-(-row[::step] // step) for row in sample._rows()[::step]])
    return coarse, f"it at 1/{step} of its size"


PLANE_PARTITIONS = Family(
    plane_partition,
    "a uniform plane partition of N",
    at_sizes(0, 1, 2, 3),
    kind=SampleKind(
        "plane-partition",
        PlanePartition,
        text=lambda sample: groups(_rows(sample)),
        fields=lambda sample: {"n": sample.n, "rows": _rows(sample)},
        from_fields=_plane_partition,
        columns="row,column,entry",
        rows=lambda sample, prefix: table(prefix, *_cells(sample)),
        from_columns=_stacks,
        summary=lambda sample: {
            "n": sample.n,
            **dict(zip(("rows", "columns", "largest"), sample.box, strict=True)),
        },
        arrays=lambda sample: {"n": sample.n, "rows": sample._matrix()},
        order=repr,
        plainer=_coarser,
    ),
    count=count_plane_partitions,
    plural="the plane partitions of N",
)
CORES = Family(
    core,
    "a uniform K-core that has N cells with a hook shorter than K",
    at_sizes(0, 1, 2, 6, k=4),
    (N, whole("k", form="place or name")),
    PARTITION,
    count_cores,
    "the K-cores that have N cells with a hook shorter than K",
    other_routes="Larger N and K take other routes of `partition N --max-part K-1`, whose audit has "
    "--method.",
)
