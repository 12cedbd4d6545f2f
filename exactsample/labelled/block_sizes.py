"""The block sizes of a uniform set partition, by a deterministic second half.

The numbers of blocks of each size i are independent Poisson variables with means x^i/i!, given that they
hold n points. proofs/divide-and-conquer.md has the argument.
"""

from collections import Counter
from fractions import Fraction
from functools import lru_cache, partial
from itertools import accumulate
from math import comb, factorial, perm

from exactsample.arithmetic.interval import Interval
from exactsample.arithmetic.polynomials import first_where
from exactsample.arithmetic.reals import Threshold
from exactsample.auditing.observation import note_route
from exactsample.distributions.staircases.envelope import envelope
from exactsample.distributions.staircases.fitted import poisson_weights
from exactsample.methods import pdc
from exactsample.randomness.chooser import Chooser

Proposal = tuple[int, tuple[tuple[int, int], ...]]  # the points that are left, and each size with its count

TABLE_LIMIT = 128  # beyond it, building the table would outweigh a few draws

_PLACES = 2**24  # x is a multiple of one over this


class BlockSizes:
    """Cost: about 1.6 (log n)^(5/4) proposals, each of about 3 log n Poisson variables."""

    def __init__(self, n: int, x: Fraction) -> None:
        self._n, self._x, self._free = n, x, max(1, int(x))  # the commonest size takes the rest
        # From this size on the means at least halve at each step, and one variable serves them all.
        self._rare = max(self._free + 1, int(2 * x) + 1)
        while self._mean(self._rare) > 1:
            self._rare += 1
        sizes = [size for size in range(1, min(self._rare, n + 1)) if size != self._free]
        self._common = {size: envelope(poisson_weights(self._mean(size)), 0) for size in sizes}
        self._candidates = envelope(poisson_weights(2 * self._mean(self._rare) * (self._rare <= n)), 0)
        self._free_weights = poisson_weights(self._mean(self._free))

    def _mean(self, size: int) -> Fraction:
        return self._x**size / factorial(size)

    def draw(self, chooser: Chooser) -> Counter[int]:
        """The number of blocks of each size."""
        note_route("block sizes by rejection from Poisson variables")
        rest, counts = pdc.first_half(chooser, partial(self._propose, chooser), self._accept, law=self)
        return Counter(dict(counts)) + Counter({self._free: rest // self._free})

    def _propose(self, chooser: Chooser) -> Proposal | None:
        rest, counts = self._n, Counter[int]()
        for size, staircase in self._common.items():
            counts[size] = staircase.draw(chooser)
            if (rest := rest - size * counts[size]) < 0:
                return None
        for _ in range(self._candidates.draw(chooser)):
            if size := chooser.until(partial(self._rare_size, chooser), law=(self, "rare")):
                counts[size] += 1
                if (rest := rest - size) < 0:
                    return None
        return rest, tuple(sorted((+counts).items()))

    def _rare_size(self, chooser: Chooser) -> int:
        """A candidate has the size rare + j with probability 2^-(j + 1), and is thinned to its true mean.

        The result is 0 if it is dropped, as it is beyond n, where no size need be proposed.
        """
        size = self._rare
        while size <= self._n and chooser.chance(1, 2):
            size += 1
        steps = size - self._rare
        return size if size <= self._n and chooser.coin((2 * self._x) ** steps / perm(size, steps)) else 0

    def _accept(self, proposal: Proposal) -> Threshold:
        """The chance that the free size has the count that is needed, over that of its likeliest count."""
        count, spare = divmod(proposal[0], self._free)
        return pdc.NEVER if spare else self._free_weights.relative(count)


@lru_cache(maxsize=16)
def block_sizes(n: int) -> BlockSizes:
    """Any x > 0 is exact. The mean number of points is x e^x, so that is made n."""

    def is_enough(units: int) -> bool:
        x = Interval.around(Fraction(units, _PLACES), 64)
        return (x * x.exp() - n).is_positive()

    return BlockSizes(n, Fraction(first_where(is_enough, 1, 64 * _PLACES), _PLACES))


def sizes_from_table(chooser: Chooser, n: int) -> Counter[int]:
    """The same law, for a small n: the block of the least point that is left, again and again."""
    note_route("block sizes from a table of counts")
    counts = Counter[int]()
    while n:
        size = 1 + chooser.weighted(_ends(n))
        counts[size] += 1
        n -= size
    return counts


@lru_cache(maxsize=TABLE_LIMIT + 1)
def _ends(n: int) -> list[int]:
    """How many partitions of n points have at most 1, 2, ... in the first block. The last is B(n)."""
    ways = [comb(n - 1, rest) * _ends(rest)[-1] for rest in range(n)]  # upward, so the recursion is shallow
    return list(accumulate(reversed(ways))) or [1]
