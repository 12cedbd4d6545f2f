"""The public sampler of partitions."""

from collections.abc import Iterable

from exactsample import arguments
from exactsample.errors import EmptyClassError
from exactsample.partitions.classes.constraints import Constraints, asked, read_constraints
from exactsample.partitions.constrained.named_methods import METHODS, require_honoured, sampler_for
from exactsample.partitions.constrained.routes import bytes_needed
from exactsample.partitions.partition import Partition
from exactsample.partitions.stream import draw_stream
from exactsample.randomness.batches import Batch, Drawn, apart, batch_length, sampler
from exactsample.text import brief


@sampler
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
    method: str = "auto",
    batch: Batch,
) -> Drawn[Partition]:
    """Uniform among the partitions of n that meet every constraint given, or a list of `size` such.

    `parts`, `min_parts` and `max_parts` bound the number of parts. `min_part`, `max_part`, `odd` and
    `allowed` restrict their sizes, and with `distinct` no two are equal.

    Domain: n >= 0, as far as memory and time allow; otherwise LimitError. n may be 2^63 or more if there are
    few parts or few sizes. EmptyClassError if there is no such partition.

    Cost: O(sqrt(n)) time and about 14 sqrt(n) bytes without constraints. docs/partitions.md has it for each
    constraint and each method. Neither `threads` nor `executor` changes the result.

    Rests on Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact simulation method, with
    integer partitions as an example". proofs/partitions.md, proofs/divide-and-conquer.md and
    proofs/constrained-partitions.md have the arguments for this code.

    >>> partition(20, rng=1)
    Partition([8, 5, 3, 2, 2])
    >>> partition(20, parts=4, odd=True, rng=1)
    Partition([7, 7, 3, 3])
    """
    given = asked(locals())
    n, method = arguments.integer(n, "n", 0), arguments.one_of(method, "method", METHODS)
    wanted = read_constraints(n, given)
    require_honoured(method, list(given))
    count = batch_length(batch.size, f"partitions of {brief(n)}", _bytes_each(wanted))
    try:
        draw = sampler_for(wanted, method)
    except EmptyClassError:
        listed = ", ".join(f"{name}={brief(value)}" for name, value in given.items())
        raise EmptyClassError(f"there is no partition of {brief(n)} with {listed}") from None
    with batch.workers as workers:
        if batch.size is None and workers.executor is not None and not given and method == "auto":
            return draw_stream(batch.chooser, n, workers)[0].to_partition()
        if batch.size is None:
            return draw([batch.chooser], workers)[0]
        if method == "mix-and-match":  # its samples share their proposals
            return draw([batch.chooser] * count, workers)
        if batch.again is not None:
            return batch.spread(count, _bytes_each(wanted), batch.again)
        return draw(apart(batch.chooser, count, workers.bar), workers)


def _bytes_each(wanted: Constraints) -> int:
    most_sizes = min(wanted.sizes.count, wanted.counts.stop)
    return min(bytes_needed(wanted.n), 500 + most_sizes * (16 + wanted.n.bit_length() // 64 * 80))
