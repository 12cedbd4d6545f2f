"""The public sampler of partitions."""

from collections.abc import Iterable
from typing import TypedDict, Unpack, overload

from exactsample import arguments
from exactsample.errors import EmptyClassError
from exactsample.partitions.constraints import Constraints, asked, read_constraints
from exactsample.partitions.named_methods import METHODS, require_honoured, sampler_for
from exactsample.partitions.partition import Partition
from exactsample.partitions.routes import bytes_needed
from exactsample.randomness.sources import Rng, chooser_of
from exactsample.runtime.batches import batch_length
from exactsample.runtime.workers import Workers
from exactsample.text import brief


class _Keywords(TypedDict, total=False):
    parts: int | None
    min_parts: int | None
    max_parts: int | None
    min_part: int | None
    max_part: int | None
    distinct: bool
    odd: bool
    allowed: Iterable[int] | None
    rng: Rng
    method: str
    threads: int | None
    progress: bool


@overload
def partition(n: int, *, size: None = ..., **keywords: Unpack[_Keywords]) -> Partition: ...
@overload
def partition(n: int, *, size: int, **keywords: Unpack[_Keywords]) -> list[Partition]: ...
def partition(
    n: int,
    *,
    parts: int | None = None,
    min_parts: int | None = None,
    max_parts: int | None = None,
    min_part: int | None = None,
    max_part: int | None = None,
    distinct: bool = False,
    odd: bool = False,
    allowed: Iterable[int] | None = None,
    rng: Rng = None,
    size: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: bool = False,
) -> Partition | list[Partition]:
    """Uniform among the partitions of n that meet every constraint given, or a list of `size` such.

    `parts`, `min_parts` and `max_parts` bound the number of parts. `min_part`, `max_part`, `odd` and
    `allowed` restrict their sizes, and with `distinct` no two are equal.

    Domain: n >= 0, as far as memory and time allow; otherwise LimitError. n may be 2^63 or more if there are
    few parts or few sizes. EmptyClassError if there is no such partition.

    Cost: O(sqrt(n)) time and about 14 sqrt(n) bytes without constraints. docs/partitions.md has it for each
    constraint and each method. `threads` (by default all usable cores) does not change the result.

    Rests on Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact simulation method, with
    integer partitions as an example". proofs/partitions.md, proofs/divide-and-conquer.md and
    proofs/constrained-partitions.md have the arguments for this code.

    >>> partition(20, rng=1)
    Partition([8, 5, 3, 2, 2])
    >>> partition(20, parts=4, odd=True, rng=1)
    Partition([7, 7, 3, 3])
    """
    given = asked(
        {
            "parts": parts,
            "min_parts": min_parts,
            "max_parts": max_parts,
            "min_part": min_part,
            "max_part": max_part,
            "distinct": distinct,
            "odd": odd,
            "allowed": allowed,
        }
    )
    n, method = arguments.integer(n, "n", 0), arguments.one_of(method, "method", METHODS)
    wanted, chooser, workers = read_constraints(n, given), chooser_of(rng), Workers(threads, progress)
    require_honoured(method, list(given))
    count = batch_length(size, f"partitions of {brief(n)}", _bytes_each(wanted))
    try:
        draw = sampler_for(wanted, method)
    except EmptyClassError:
        listed = ", ".join(f"{name}={brief(value)}" for name, value in given.items())
        raise EmptyClassError(f"there is no partition of {brief(n)} with {listed}") from None
    with workers:
        samples = draw(chooser, workers, count)
    return samples[0] if size is None else samples


def _bytes_each(wanted: Constraints) -> int:
    most_sizes = min(wanted.sizes.count, wanted.counts.stop)
    return min(bytes_needed(wanted.n), 500 + most_sizes * (16 + wanted.n.bit_length() // 64 * 80))
