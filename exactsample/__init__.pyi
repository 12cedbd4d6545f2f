# scripts/write-stubs writes this file.
# isort: skip_file
# fmt: off
from collections.abc import Callable
from collections.abc import Iterable
from concurrent.futures import Executor
from exactsample import count as count
from exactsample import laws as laws
from exactsample import lemmas as lemmas
from exactsample.arithmetic.reals import LazyReal as LazyReal
from exactsample.auditing.audit import audit as audit
from exactsample.automata.automaton import Automaton as Automaton
from exactsample.conversions import to_sage as to_sage
from exactsample.diagrams.plane_partition import PlanePartition as PlanePartition
from exactsample.distributions.arrays import Size
from exactsample.distributions.multivariate import multinomial as multinomial
from exactsample.distributions.multivariate import multivariate_hypergeometric as multivariate_hypergeometric
from exactsample.distributions.parameters import Many
from exactsample.distributions.parameters import OneOrMany
from exactsample.errors import AmbiguityWarning as AmbiguityWarning
from exactsample.errors import EmptyClassError as EmptyClassError
from exactsample.errors import ExactSampleError as ExactSampleError
from exactsample.errors import LimitError as LimitError
from exactsample.errors import SourceExhaustedError as SourceExhaustedError
from exactsample.files.loading import load as load
from exactsample.files.saving import save as save
from exactsample.generator.methods import Generator as Generator
from exactsample.generator.methods import default_rng as default_rng
from exactsample.grammars.grammar import Grammar as Grammar
from exactsample.grammars.parse_tree import ParseTree as ParseTree
from exactsample.labelled.injections import Images
from exactsample.labelled.set_partition import SetPartition as SetPartition
from exactsample.methods.pdc import A
from exactsample.methods.pdc import Sample
from exactsample.methods.pdc import mix_and_match as mix_and_match
from exactsample.partitions.numbers import partition_number_bounds as partition_number_bounds
from exactsample.partitions.partition import Partition as Partition
from exactsample.partitions.stream import PartitionStream as PartitionStream
from exactsample.paths.path import Path as Path
from exactsample.randomness.sources import Rng
from exactsample.randomness.sources import ScriptedSource as ScriptedSource
from exactsample.randomness.sources import Source as Source
from exactsample.randomness.sources import SystemSource as SystemSource
from exactsample.randomness.varied import Counts
from exactsample.sums.bounded import Terms
from exactsample.sums.parameters import Law
from exactsample.trees.tree import Tree as Tree
from numpy.typing import NDArray
from typing import Any
from typing import overload
import numpy as np

__all__ = ["AmbiguityWarning", "Automaton", "EmptyClassError", "ExactSampleError", "Generator", "Grammar",
    "LazyReal", "LimitError", "ParseTree", "Partition", "PartitionStream", "Path", "PlanePartition",
    "ScriptedSource", "SetPartition", "Source", "SourceExhaustedError", "SystemSource", "Tree", "audit",
    "automaton", "bernoulli", "binomial", "choice", "composition", "conditioned_sum", "core", "count",
    "default_rng", "divide_and_conquer", "dyck_path", "fibonacci_word", "from_ratio", "geometric",
    "hypergeometric", "integers", "laws", "lemmas", "load", "mix_and_match", "motzkin_path",
    "multinomial", "multivariate_hypergeometric", "negative_binomial", "partial_injection", "partition",
    "partition_number_bounds", "partition_stream", "permutation", "plane_partition", "poisson", "save",
    "schroeder_path", "set_partition", "to_sage"]
# mypy: disable-error-code="overload-overlap"
__version__: str
@overload
def automaton(states: int, letters: int = 2, *, minimal: bool = False, rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> Automaton: ...
@overload
def automaton(states: int, letters: int = 2, *, minimal: bool = False, rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Automaton]: ...
@overload
def bernoulli(p: Many, *, rng: Rng = None, size: Size | None = None) -> NDArray[np.bool_]: ...
@overload
def bernoulli(p: OneOrMany, *, rng: Rng = None, size: None = None) -> bool: ...
@overload
def bernoulli(p: OneOrMany, *, rng: Rng = None, size: Size) -> NDArray[np.bool_]: ...
@overload
def binomial(n: Many, p: OneOrMany, *, rng: Rng = None, size: Size | None = None) -> NDArray[Any]: ...
@overload
def binomial(n: OneOrMany, p: Many, *, rng: Rng = None, size: Size | None = None) -> NDArray[Any]: ...
@overload
def binomial(n: OneOrMany, p: OneOrMany, *, rng: Rng = None, size: None = None) -> int: ...
@overload
def binomial(n: OneOrMany, p: OneOrMany, *, rng: Rng = None, size: Size) -> NDArray[Any]: ...
@overload
def choice(weights: Iterable[object], *, rng: Rng = None, size: None = None) -> int: ...
@overload
def choice(weights: Iterable[object], *, rng: Rng = None, size: Size) -> NDArray[np.int64]: ...
@overload
def composition(n: int, *, parts: int | None = None, min_part: int = 1, max_part: int | None = None,
    rng: Rng = None, size: None = None, threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> Terms: ...
@overload
def composition(n: int, *, parts: int | None = None, min_part: int = 1, max_part: int | None = None,
    rng: Rng = None, size: int, threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Terms]: ...
@overload
def conditioned_sum(laws: Law | Iterable[Law], total: int, *, method: str = "auto", rng: Rng = None,
    size: None = None, threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> Counts: ...
@overload
def conditioned_sum(laws: Law | Iterable[Law], total: int, *, method: str = "auto", rng: Rng = None,
    size: int, threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Counts]: ...
@overload
def core(n: int, k: int, *, rng: Rng = None, size: None = None, threads: int | None = None,
    progress: bool = False, executor: Executor | None = None) -> Partition: ...
@overload
def core(n: int, k: int, *, rng: Rng = None, size: int, threads: int | None = None,
    progress: bool = False, executor: Executor | None = None) -> list[Partition]: ...
@overload
def divide_and_conquer(propose: Callable[[Source], A], accept: Callable[[A], object],
    complete: Callable[[A, Source], Sample], *, rng: Rng = None, size: None = None) -> Sample: ...
@overload
def divide_and_conquer(propose: Callable[[Source], A], accept: Callable[[A], object],
    complete: Callable[[A, Source], Sample], *, rng: Rng = None, size: int) -> list[Sample]: ...
@overload
def dyck_path(n: int, *, method: str = "auto", rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False, executor: Executor | None = None) -> Path: ...
@overload
def dyck_path(n: int, *, method: str = "auto", rng: Rng = None, size: int, threads: int | None = None,
    progress: bool = False, executor: Executor | None = None) -> list[Path]: ...
@overload
def fibonacci_word(n: int, *, method: str = "auto", rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False, executor: Executor | None = None) -> str: ...
@overload
def fibonacci_word(n: int, *, method: str = "auto", rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[str]: ...
@overload
def from_ratio(ratio: object, upper: int, *, rng: Rng = None, size: None = None,
    method: str = "auto") -> int: ...
@overload
def from_ratio(ratio: object, upper: int, *, rng: Rng = None, size: Size,
    method: str = "auto") -> NDArray[Any]: ...
@overload
def geometric(p: Many, *, rng: Rng = None, size: Size | None = None) -> NDArray[Any]: ...
@overload
def geometric(p: OneOrMany, *, rng: Rng = None, size: None = None) -> int: ...
@overload
def geometric(p: OneOrMany, *, rng: Rng = None, size: Size) -> NDArray[Any]: ...
@overload
def hypergeometric(ngood: Many, nbad: OneOrMany, nsample: OneOrMany, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def hypergeometric(ngood: OneOrMany, nbad: Many, nsample: OneOrMany, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def hypergeometric(ngood: OneOrMany, nbad: OneOrMany, nsample: Many, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def hypergeometric(ngood: OneOrMany, nbad: OneOrMany, nsample: OneOrMany, *, rng: Rng = None,
    size: None = None) -> int: ...
@overload
def hypergeometric(ngood: OneOrMany, nbad: OneOrMany, nsample: OneOrMany, *, rng: Rng = None,
    size: Size) -> NDArray[Any]: ...
@overload
def integers(low: Many, high: OneOrMany, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def integers(low: OneOrMany, high: Many, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def integers(low: OneOrMany, high: OneOrMany, *, rng: Rng = None, size: None = None) -> int: ...
@overload
def integers(low: OneOrMany, high: OneOrMany, *, rng: Rng = None, size: Size) -> NDArray[Any]: ...
@overload
def motzkin_path(n: int, *, height: int = 0, method: str = "auto", rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False, executor: Executor | None = None) -> Path: ...
@overload
def motzkin_path(n: int, *, height: int = 0, method: str = "auto", rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Path]: ...
@overload
def negative_binomial(n: Many, p: OneOrMany, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def negative_binomial(n: OneOrMany, p: Many, *, rng: Rng = None,
    size: Size | None = None) -> NDArray[Any]: ...
@overload
def negative_binomial(n: OneOrMany, p: OneOrMany, *, rng: Rng = None, size: None = None) -> int: ...
@overload
def negative_binomial(n: OneOrMany, p: OneOrMany, *, rng: Rng = None, size: Size) -> NDArray[Any]: ...
@overload
def partial_injection(n: int, *, method: str = "auto", rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False, executor: Executor | None = None) -> Images: ...
@overload
def partial_injection(n: int, *, method: str = "auto", rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Images]: ...
@overload
def partition(n: int, *, parts: int | None = None, min_parts: int | None = None,
    max_parts: int | None = None, min_part: int | None = None, max_part: int | None = None,
    distinct: bool = False, odd: bool = False, allowed: Iterable[int] | None = None, method: str = "auto",
    rng: Rng = None, size: None = None, threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> Partition: ...
@overload
def partition(n: int, *, parts: int | None = None, min_parts: int | None = None,
    max_parts: int | None = None, min_part: int | None = None, max_part: int | None = None,
    distinct: bool = False, odd: bool = False, allowed: Iterable[int] | None = None, method: str = "auto",
    rng: Rng = None, size: int, threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Partition]: ...
@overload
def partition_stream(n: int, *, force: bool = False, rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> PartitionStream: ...
@overload
def partition_stream(n: int, *, force: bool = False, rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[PartitionStream]: ...
@overload
def permutation(n: int, *, cycles: int | None = None, rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False, executor: Executor | None = None) -> Counts: ...
@overload
def permutation(n: int, *, cycles: int | None = None, rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Counts]: ...
@overload
def plane_partition(n: int, *, rng: Rng = None, size: None = None, threads: int | None = None,
    progress: bool = False, executor: Executor | None = None) -> PlanePartition: ...
@overload
def plane_partition(n: int, *, rng: Rng = None, size: int, threads: int | None = None,
    progress: bool = False, executor: Executor | None = None) -> list[PlanePartition]: ...
@overload
def poisson(mean: Many, *, rng: Rng = None, size: Size | None = None) -> NDArray[Any]: ...
@overload
def poisson(mean: OneOrMany, *, rng: Rng = None, size: None = None) -> int: ...
@overload
def poisson(mean: OneOrMany, *, rng: Rng = None, size: Size) -> NDArray[Any]: ...
@overload
def schroeder_path(n: int, *, method: str = "auto", rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False, executor: Executor | None = None) -> Path: ...
@overload
def schroeder_path(n: int, *, method: str = "auto", rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[Path]: ...
@overload
def set_partition(n: int, *, blocks: int | None = None, rng: Rng = None, size: None = None,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> SetPartition: ...
@overload
def set_partition(n: int, *, blocks: int | None = None, rng: Rng = None, size: int,
    threads: int | None = None, progress: bool = False,
    executor: Executor | None = None) -> list[SetPartition]: ...
