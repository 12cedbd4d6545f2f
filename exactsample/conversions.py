"""Samples as the lists that Sage's constructors take."""

from typing import Any

import numpy as np

from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.labelled.set_partition import SetPartition
from exactsample.partitions.partition import Partition
from exactsample.paths.path import Path
from exactsample.text import brief
from exactsample.trees.tree import Tree


def to_sage(sample: object) -> list[Any]:
    """Plain lists for Sage's `Partition`, `PlanePartition`, `SetPartition`, `Permutation`, `DyckWord` and
    `OrderedTree`. Points are numbered from 1, as there. An array is taken for a permutation.

    >>> to_sage(np.array([2, 0, 1])), to_sage(SetPartition([0, 1, 0])), to_sage(Path("UUDD"))
    ([3, 1, 2], [[1, 3], [2]], [1, 1, 0, 0])
    """
    if isinstance(sample, Partition | PlanePartition | Tree):
        return sample.to_list()
    if isinstance(sample, SetPartition):
        return [[point + 1 for point in block] for block in sample.to_list()]
    if isinstance(sample, Path):
        if not sample.steps.all():
            raise ArgumentValueError(
                "sample has flat steps, which Sage's DyckWord lacks; convert its to_tree()"
            )
        return list((sample.steps > 0).view(np.int8).tolist())
    if isinstance(sample, np.ndarray) and sample.dtype.kind in "iuO" and sample.ndim == 1:
        if not np.array_equal(np.sort(sample), np.arange(len(sample))):
            raise ArgumentValueError("sample is no permutation of 0..n-1; a composition needs only .tolist()")
        return list((sample.astype(np.int64) + 1).tolist())
    raise ArgumentTypeError(f"sample must be an object that Sage has a class for, not {brief(sample)}")
