"""Refuses at once a job that cannot fit in memory."""

import resource
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from exactsample.errors import LimitError
from exactsample.runtime import cgroups
from exactsample.runtime.commitment import is_committed
from exactsample.text import brief, byte_size

Sample = TypeVar("Sample")

_ALWAYS_FITS = 2**26  # not worth asking the system about


def require_memory(needed: int, job: str, way_out: str) -> None:
    """Raise LimitError if `needed` more bytes are not to be had."""
    if needed > _ALWAYS_FITS and not is_committed() and needed > (available := min(_allowances())):
        amounts = f"about {byte_size(needed)} of memory and {byte_size(available)} is available"
        raise LimitError(f"{job} needs {amounts}; {way_out}")


def held_together(
    samples: Iterable[Sample], count: int, bytes_of: Callable[[Sample], int], file: str
) -> list[Sample]:
    """All `count` samples, for a file that needs them at once. The first shows whether they will fit."""
    rest = iter(samples)
    first = list(islice(rest, 1))
    if count > 1:
        require_memory(count * bytes_of(*first), f"{file} of {brief(count)} samples", "use JSON or CSV")
    return [*first, *rest]


def _allowances() -> Iterator[int]:
    """The bytes left under each limit on this process: the machine's, `ulimit -v` and a container's."""
    import psutil  # slow to import, and small jobs never get here

    used = psutil.Process().memory_info()
    yield psutil.virtual_memory().available
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        yield max(0, address_space - used.vms)
    yield from cgroups.memory_left(used.rss)
