"""The public sampler: checks its arguments and its memory, and picks the method."""

from functools import partial
from typing import overload

import gmpy2

from exactsample import arguments
from exactsample.errors import LimitError
from exactsample.partitions.partition import MAX_N, Partition
from exactsample.partitions.self_similar import sample_self_similar
from exactsample.partitions.table import TABLE_LIMIT
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.runtime.batches import batch
from exactsample.runtime.memory import require_memory
from exactsample.runtime.workers import Workers
from exactsample.text import brief, byte_size

# Each method, and the size from which it finishes by the table.
_TABLE_LIMITS = {"auto": TABLE_LIMIT, "self-similar": 0}
METHODS = tuple(_TABLE_LIMITS)


@overload
def partition(
    n: int,
    *,
    rng: Rng = None,
    size: None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
) -> Partition: ...
@overload
def partition(
    n: int,
    *,
    rng: Rng = None,
    size: int,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
) -> list[Partition]: ...
def partition(
    n: int,
    *,
    rng: Rng = None,
    size: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
) -> Partition | list[Partition]:
    """Each partition of n with probability exactly 1/p(n), or a list of `size` independent ones.

    Domain: 0 <= n < 2^63, as far as memory allows; otherwise LimitError, at once.

    `method="self-similar"` recurses to the bottom, and "auto" finishes sizes up to 1024 from a table.
    `threads` (by default all usable cores) does not change the result. `progress` shows a bar if standard
    error is a terminal.

    Cost: O(sqrt(n)) time, and about 14 sqrt(n) bytes.

    Rests on Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact simulation method, with
    integer partitions as an example". proofs/partitions.md has the argument for this code.

    >>> partition(20, rng=1)
    Partition([8, 5, 3, 2, 2])
    """
    n, table_limit = arguments.integer(n, "n", 0), _TABLE_LIMITS[arguments.one_of(method, "method", METHODS)]
    chooser, workers = chooser_of(rng), Workers(threads, progress)
    job, needed = f"a partition of {brief(n)}", _bytes_needed(n)
    if n > MAX_N:
        raise LimitError(
            f"{job} needs about {byte_size(needed)} of memory, and n must be below 2^63; lower n"
        )
    require_memory(needed, job, "lower n, as memory grows with its square root")
    draw = partial(sample_self_similar, chooser, n, table_limit, workers)
    return batch(draw, size, workers, f"partitions of {brief(n)}", needed)


def _bytes_needed(n: int) -> int:
    """There are about sqrt(6n)/pi sizes, at 16 bytes each, and the levels' bitmaps add a tenth."""
    return 14 * int(gmpy2.isqrt(n)) + 500
