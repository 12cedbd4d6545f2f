"""A class of partitions, read from the arguments of `partition` and brought to one form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import gcd

from exactsample import arguments
from exactsample.errors import ArgumentTypeError, LimitError
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.partition import Partition
from exactsample.text import brief

MAX_N_BITS = 2**16
_KEYWORDS = ("parts", "min_parts", "max_parts", "min_part", "max_part", "distinct", "odd", "allowed")


@dataclass(frozen=True)
class Constraints:
    """The partitions of n into `sizes`, with a number of parts in `counts`. Build it with `of`.

    For sizes in progression, `counts` holds exactly the numbers that occur. `fewest` and `most` repeat its
    ends where they exclude something, and are otherwise 0 and None.
    """

    n: int
    sizes: Sizes
    distinct: bool
    counts: range
    fewest: int
    most: int | None

    @staticmethod
    def of(
        n: int, sizes: Sizes, distinct: bool = False, fewest: int = 0, most: int | None = None
    ) -> "Constraints":
        sizes = sizes.within(1, n)
        possible = _possible_counts(n, sizes, distinct)
        start = max(0, -((possible.start - fewest) // possible.step))
        stop = None if most is None else max(0, (most - possible.start) // possible.step + 1)
        counts = possible[start:stop]
        if not counts:
            return Constraints(n, sizes, distinct, range(0), 0, None)
        fewest, most = counts[0] if start else 0, counts[-1] if counts[-1] < possible[-1] else None
        return Constraints(n, sizes, distinct, counts, fewest, most)

    @property
    def limits_parts(self) -> bool:
        """Whether the number of parts is constrained."""
        return self.fewest > 0 or self.most is not None

    @property
    def is_plain(self) -> bool:
        """Whether the sizes are 1, 2, 3, ... and may repeat."""
        return (self.sizes.first, self.sizes.step, self.distinct) == (1, 1, False)

    @property
    def is_open(self) -> bool:
        """Whether the sizes are a progression that goes on as far as n."""
        return not self.sizes.listed and self.sizes.largest + self.sizes.step > self.n

    @property
    def is_classical(self) -> bool:
        """Whether nothing is asked but perhaps that the parts be distinct, or odd, or both."""
        is_free = bool(self.counts) and not self.limits_parts
        return is_free and self.is_open and self.sizes.first == 1 and self.sizes.step <= 2

    def holds(self, partition: Partition) -> bool:
        """Whether a partition of n is in the class."""
        if self.distinct and partition.num_parts > len(partition.sizes):
            return False
        return partition.num_parts in self.counts and self.sizes.holds_all(partition.sizes)


def _possible_counts(n: int, sizes: Sizes, distinct: bool) -> range:
    """The numbers of parts whose least and greatest sums lie around n.

    k parts in progression take every sum between those that is congruent to k first, as one part can always
    be moved up a step. So with that congruence the range is exact.
    """
    if not n or not sizes.count or n % sizes.divisor:
        return range(int(n == 0))
    if distinct:  # the greatest sizes reach n when the others, which are the least, leave room for it
        spare = sizes.total(sizes.count) - n
        if spare < 0:
            return range(0)
        least, stop = sizes.count - sizes.most_within(spare), sizes.most_within(n) + 1
    else:
        least, stop = -(-n // sizes.largest), n // sizes.first + 1
    # Every size is congruent to the first modulo `spacing`.
    spacing = gcd(*(size - sizes.first for size in sizes.listed)) or sizes.step
    common = gcd(sizes.first, spacing)
    period = spacing // common
    residue = n // common * pow(sizes.first // common, -1, period)
    return range(least + (residue - least) % period, stop, period)


def asked(keywords: Mapping[str, object]) -> dict[str, object]:
    """The constraints that ask for something, from the `locals()` of `partition` or its count."""
    flags = {name: arguments.flag(keywords[name], name) or None for name in ("distinct", "odd")}
    return {name: value for name in _KEYWORDS if (value := flags.get(name, keywords.get(name))) is not None}


def read_constraints(n: int, given: Mapping[str, object]) -> Constraints:
    """The class that those keywords ask for."""

    def numbers(*names: str, minimum: int = 0) -> list[int]:
        return [arguments.integer(given[name], name, minimum) for name in names if name in given]

    if n.bit_length() > MAX_N_BITS:
        raise LimitError(f"n is {brief(n)}, and the limit for partitions is 2^65536; lower n")
    sizes = _read_allowed(given["allowed"]) if "allowed" in given else Sizes.between(1, n)
    sizes = sizes.within(max(numbers("min_part", minimum=1), default=1), min(numbers("max_part"), default=n))
    fewest = max(numbers("parts", "min_parts"), default=0)
    most = min(numbers("parts", "max_parts"), default=None)
    return Constraints.of(n, sizes.odd_ones() if "odd" in given else sizes, "distinct" in given, fewest, most)


def _read_allowed(allowed: object) -> Sizes:
    if isinstance(allowed, str | bytes | Mapping) or not isinstance(allowed, Iterable):
        raise ArgumentTypeError(
            f"allowed must be a collection or a range of part sizes, not {brief(allowed)}"
        )
    if isinstance(allowed, range) and allowed:
        first, last = sorted((allowed[0], allowed[-1]))
        return Sizes.between(arguments.integer(first, "each size in allowed", 1), last, abs(allowed.step))
    listed = arguments.listed(allowed, "allowed")
    return Sizes.of(arguments.integer(size, "each size in allowed", 1) for size in listed)
