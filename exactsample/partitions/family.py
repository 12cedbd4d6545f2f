"""The record of partitions, with their public count."""

from collections.abc import Iterable

from exactsample import arguments
from exactsample.partitions.classes.constraints import asked, read_constraints
from exactsample.partitions.constrained.named_methods import METHODS
from exactsample.partitions.counting.cheapest import count_class
from exactsample.partitions.numbers import TABLE_LIMIT
from exactsample.partitions.sampler import partition
from exactsample.partitions.storage.kinds import PARTITION
from exactsample.records.command_line import Argument, N, read_sizes, whole
from exactsample.records.family import Family, at_sizes


def count_partitions(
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
) -> int:
    """The partitions of n that meet every constraint given. With none it is p(n).

    Domain: 0 <= n <= 2 * 10^16 without constraints, at the cost of about sqrt(n)/4 terms of the
    Hardy-Ramanujan-Rademacher series. With few parts or few small sizes n may be of any size, and otherwise
    a table takes about n additions for each size or each part.

    >>> count.partition(1001), count.partition(100, parts=10)
    (25032297938763929621013218349796, 2977866)
    """
    given = asked(locals())
    return count_class(read_constraints(arguments.integer(n, "n", 0), given))


PARTITIONS = Family(
    partition,
    "a uniform partition of N",
    [*at_sizes(0, 1, 2, 6), *at_sizes(7, distinct=True), *at_sizes(8, allowed=[1, 3, 4], min_parts=3)],
    (
        N,
        whole("parts", help="The number of parts."),
        whole("min_parts", help="The least number of parts."),
        whole("max_parts", help="The greatest number of parts."),
        whole("min_part", 1, help="The least size of a part."),
        whole("max_part", help="The greatest size of a part."),
        Argument("distinct", "flag", help="No two parts are equal."),
        Argument("odd", "flag", help="Every part is odd."),
        Argument("allowed", "repeated option", read_sizes, "Such as 6,10,15 or 1..100 or 5..100:5.", "SIZES"),
    ),
    PARTITION,
    count_partitions,
    "the partitions of N",
    METHODS,
    scales=("n", "parts"),
    other_routes="Other sizes and constraints take other routes. Without constraints, auto uses the table up "
    f"to N = {TABLE_LIMIT}, and beyond it the recursion that --method self-similar audits. Its series for "
    "large partition counts is beyond this command's reach.",
)
