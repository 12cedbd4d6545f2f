"""Random combinatorial objects, drawn exactly: given fair bits, each outcome has its stated probability.

The names listed here are the public interface. The other subpackages are internal.
"""

import importlib
import typing

from exactsample import count
from exactsample.arithmetic.reals import LazyReal
from exactsample.auditing.audit import audit
from exactsample.distributions.elementary import bernoulli, integers
from exactsample.errors import EmptyClassError, ExactSampleError, LimitError, SourceExhaustedError
from exactsample.partitions.counts import partition_number_bounds
from exactsample.partitions.partition import Partition
from exactsample.partitions.sampler import partition
from exactsample.randomness.sources import ScriptedSource, Source, SystemSource

if typing.TYPE_CHECKING:
    from exactsample import lemmas
else:

    def __getattr__(name: str) -> object:
        """`lemmas` loads sympy and SciPy, so it is imported when it is first used."""
        if name == "lemmas":
            return importlib.import_module("exactsample.lemmas")
        raise AttributeError(f"module 'exactsample' has no attribute {name!r}")


__version__ = "0.1.0"

__all__ = [
    "EmptyClassError",
    "ExactSampleError",
    "LazyReal",
    "LimitError",
    "Partition",
    "ScriptedSource",
    "Source",
    "SourceExhaustedError",
    "SystemSource",
    "audit",
    "bernoulli",
    "count",
    "integers",
    "lemmas",
    "partition",
    "partition_number_bounds",
]
