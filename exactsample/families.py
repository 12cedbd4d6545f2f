"""The one list of families. The command, `count`, `save` and `load` read it whenever they are used."""

from exactsample.automata.family import AUTOMATA
from exactsample.diagrams.family import CORES, PLANE_PARTITIONS
from exactsample.distributions.family import DISTRIBUTIONS
from exactsample.grammars.kinds import parse_tree_kind, word_kind
from exactsample.labelled.family import INJECTIONS, PERMUTATIONS, SET_PARTITIONS
from exactsample.methods.family import RATIO_LAWS
from exactsample.partitions.family import PARTITIONS
from exactsample.partitions.storage.kinds import stream_kind
from exactsample.paths.family import DYCK_PATHS, FIBONACCI_WORDS, MOTZKIN_PATHS, SCHROEDER_PATHS
from exactsample.records.plain_kinds import ARRAY
from exactsample.records.rebuilding import DamagedError
from exactsample.records.sample_kind import SampleKind
from exactsample.sums.family import COMPOSITIONS, CONDITIONED_SUMS
from exactsample.text import brief
from exactsample.trees.kinds import TREE

FAMILIES = [
    *(PARTITIONS, CORES, PLANE_PARTITIONS, SET_PARTITIONS),
    *(MOTZKIN_PATHS, DYCK_PATHS, SCHROEDER_PATHS, FIBONACCI_WORDS),
    *(INJECTIONS, PERMUTATIONS, AUTOMATA, COMPOSITIONS, CONDITIONED_SUMS, *DISTRIBUTIONS, RATIO_LAWS),
]
_OTHER_KINDS = (stream_kind(), TREE, ARRAY, word_kind(), parse_tree_kind())  # that no record returns


def kinds() -> list[SampleKind]:
    """Where two have the same name and columns, the first reads them."""
    return list(dict.fromkeys([*(family.kind for family in FAMILIES), *_OTHER_KINDS]))


def kind_named(name: str) -> SampleKind:
    for kind in kinds():
        if kind.name == name:
            return kind
    raise DamagedError(f"it holds {brief(name)}, which is no kind of sample")
