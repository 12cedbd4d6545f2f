"""Random combinatorial objects, drawn exactly: given fair bits, each outcome has its stated probability.

The names imported here are the public interface. The other subpackages are internal.
"""

import sys

# `python -m exactsample` imports all this before __main__.py can run, and Ctrl-C must end that quietly too.
# Meanwhile argv[0] is "-m", in place of the word that names the module: "exactsample", or "-Pmexactsample".
if getattr(sys, "argv", [])[:1] == ["-m"] and any(
    (word.partition("m")[2] if word.startswith("-") else word) in ("exactsample", "exactsample.__main__")
    for word in sys.orig_argv[-len(sys.argv) :][:1]
):
    import _signal  # type: ignore[import-not-found]  # loaded already, whereas `signal` takes milliseconds

    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)  # there is nothing to tidy up yet
    try:
        __import__("exactsample.kernel")
    except ImportError as error:
        sys.exit(f"exactsample: {error}")

import importlib

from exactsample import count, laws, old_pickles
from exactsample.arithmetic.reals import LazyReal
from exactsample.auditing.audit import audit
from exactsample.automata.automaton import Automaton
from exactsample.automata.sampler import automaton
from exactsample.conversions import to_sage
from exactsample.diagrams.cores import core
from exactsample.diagrams.plane_partition import PlanePartition
from exactsample.diagrams.plane_sampler import plane_partition
from exactsample.distributions.choice import choice
from exactsample.distributions.classical import (
    binomial,
    geometric,
    hypergeometric,
    negative_binomial,
    poisson,
)
from exactsample.distributions.elementary import bernoulli, integers
from exactsample.distributions.multivariate import multinomial, multivariate_hypergeometric
from exactsample.errors import (
    AmbiguityWarning,
    EmptyClassError,
    ExactSampleError,
    LimitError,
    SourceExhaustedError,
)
from exactsample.files.loading import load
from exactsample.files.saving import save
from exactsample.generator.methods import Generator, default_rng
from exactsample.grammars.grammar import Grammar
from exactsample.grammars.parse_tree import ParseTree
from exactsample.labelled.injections import partial_injection
from exactsample.labelled.permutations import permutation
from exactsample.labelled.set_partition import SetPartition
from exactsample.labelled.set_sampler import set_partition
from exactsample.methods.from_ratio import from_ratio
from exactsample.methods.pdc import divide_and_conquer, mix_and_match
from exactsample.partitions.numbers import partition_number_bounds
from exactsample.partitions.partition import Partition
from exactsample.partitions.sampler import partition
from exactsample.partitions.stream import PartitionStream, partition_stream
from exactsample.paths.path import Path
from exactsample.paths.samplers import dyck_path, motzkin_path, schroeder_path
from exactsample.paths.words import fibonacci_word
from exactsample.randomness.sources import ScriptedSource, Source, SystemSource
from exactsample.runtime import public
from exactsample.sums.compositions import composition
from exactsample.sums.conditioned import conditioned_sum
from exactsample.trees.tree import Tree

__version__ = "0.1.0"

# Every function and class that is imported above is public.
__all__ = sorted(["count", "laws", "lemmas", *(name for name, each in globals().items() if callable(each))])

public.publish(__name__, map(globals().get, __all__))
old_pickles.restore_places(globals())


def __getattr__(name: str) -> object:
    """`lemmas` loads sympy and SciPy, so it is imported when it is first used."""
    if name == "lemmas":
        return importlib.import_module("exactsample.lemmas")
    raise AttributeError(f"module 'exactsample' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
