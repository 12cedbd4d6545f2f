"""Serves the places that pickles of version 1 name, once their definitions have moved.

They also name `partitions.partition.from_arrays` and the module that defined each other public name.
tests/test_stored.py fails when one of those moves, and it must then be listed here.
"""

import sys
from collections.abc import Mapping
from functools import partial
from types import ModuleType
from typing import Any

# Each old module is made up unless it is loaded, so a module that is imported late must not take such a name.
_MOVED = (
    "labelled.automata.automaton",
    "labelled.automaton.Automaton",
    "labelled.set_partitions.set_partition",
    "partitions.cores.core",
    "partitions.counts.partition_number_bounds",
    "partitions.plane.plane_partition",
    "partitions.plane_partition.PlanePartition",
    "partitions.stream.Summary",
    "partitions.stream._reopen",
    "paths.tree.Tree",
    "randomness.sources._resume",
)


def restore_places(public: Mapping[str, Any]) -> None:
    stream, source = public["PartitionStream"], public["Source"]
    gone = {
        "Summary": stream.Summary,
        "_reopen": partial(_rebuilt, stream),
        "_resume": partial(_rebuilt, source),
    }
    for place in _MOVED:
        module, _, name = f"exactsample.{place}".rpartition(".")
        setattr(sys.modules.setdefault(module, ModuleType(module)), name, gone.get(name) or public[name])


def _rebuilt(kind: Any, *state: object) -> object:
    value = kind.__new__(kind)
    value.__setstate__((2, *state))
    return value
