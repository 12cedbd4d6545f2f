"""Random combinatorial objects, drawn exactly: given fair bits, each outcome has its stated probability.

The names listed here are the public interface. The subpackages are internal.
"""

from exactsample import count
from exactsample.arithmetic.reals import LazyReal
from exactsample.auditing.audit import audit
from exactsample.distributions.elementary import bernoulli, integers
from exactsample.errors import EmptyClassError, ExactSampleError, LimitError, SourceExhaustedError
from exactsample.partitions.counts import partition_number_bounds
from exactsample.partitions.partition import Partition
from exactsample.partitions.sampler import partition
from exactsample.randomness.sources import ScriptedSource, Source, SystemSource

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
    "partition",
    "partition_number_bounds",
]
