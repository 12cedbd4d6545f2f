"""Refuses at once a job that cannot fit in memory."""

import resource
from collections.abc import Iterator

from exactsample.errors import LimitError
from exactsample.runtime import cgroups
from exactsample.runtime.commitment import is_committed
from exactsample.text import byte_size

_ALWAYS_FITS = 2**26  # not worth asking the system about


def require_memory(needed: int, job: str, way_out: str) -> None:
    """Raise LimitError if `needed` more bytes are not to be had."""
    if needed > _ALWAYS_FITS and not is_committed() and needed > (available := min(_allowances())):
        amounts = f"about {byte_size(needed)} of memory and {byte_size(available)} is available"
        raise LimitError(f"{job} needs {amounts}; {way_out}")


def _allowances() -> Iterator[int]:
    """The bytes left under each limit on this process: the machine's, `ulimit -v` and a container's."""
    import psutil  # slow to import, and small jobs never get here

    used = psutil.Process().memory_info()
    yield psutil.virtual_memory().available
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        yield max(0, address_space - used.vms)
    yield from cgroups.memory_left(used.rss)
