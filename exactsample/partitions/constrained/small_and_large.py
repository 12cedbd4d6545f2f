"""Partitions in two halves: the large sizes are proposed, and the few smallest take what is left.

With no small size this is Algorithm 4 of Arratia and DeSalvo, "Probabilistic divide-and-conquer: a new exact
simulation method, with integer partitions as an example". With one it is their deterministic second half,
and with more their sections 3.4 and 4. proofs/divide-and-conquer.md has the argument.
"""

from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from exactsample.arithmetic.interval import Interval, two_to_the
from exactsample.arithmetic.reals import Threshold, as_bracket
from exactsample.methods import pdc
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.classes.sizes import Sizes
from exactsample.partitions.constrained.multiplicities import Boltzmann, Heads
from exactsample.partitions.constrained.saddle_point import Model
from exactsample.partitions.counting.size_by_size import ClassTable, table_cost
from exactsample.partitions.partition import Partition, from_arrays, from_counts, union
from exactsample.randomness.chooser import Chooser


class Halves:
    """Uniform on a class that is not empty and leaves the number of parts free.

    Cost: each proposal is O(sqrt(n)). Without constraints there are about 3.1 n^(3/4) of them with no small
    size, 4 n^(1/4) with one, and O(1) with sqrt(n), whose table then takes O(n^(3/2)) additions.
    """

    def __init__(self, wanted: Constraints, small_count: int) -> None:
        self.n, self._distinct = wanted.n, wanted.distinct
        self.model = Model(wanted.n, wanted.sizes, wanted.distinct)
        self.rate, self._divisor = self.model.rate, wanted.sizes.divisor
        self._small, self._large = wanted.sizes.part(0, small_count), wanted.sizes.part(small_count)
        self.proposal = Boltzmann(self._large, self._distinct, self.n, self.rate)
        self._reach = min(self.n, self._small.total(self._small.count)) if self._distinct else self.n

    @property
    def proposals(self) -> int:
        """About how many one draw takes, unless the arithmetic of the sizes gets in the way."""
        absorbed = self.model.spread(self._small.count) // self._small.divisor if self._small.count else 1
        return 1 + 2 * self.model.spread() // (self._divisor * (absorbed + 1))

    @property
    def table_cost(self) -> int:
        is_needed = self._small.count > 1
        return is_needed * (2 * table_cost(self._reach, self._small, self._distinct) + 2000 * self._reach)

    @property
    def cost(self) -> int:
        return self.table_cost + self.proposals * self.proposal.cost

    def attempt(self, chooser: Chooser) -> Partition | None:
        self._prepare()
        heads = pdc.attempt(chooser, partial(self.proposal.toss, chooser), self._accept)
        return heads and self._completed(chooser, heads)

    def draw(self, chooser: Chooser) -> Partition:
        return self._completed(chooser, self._first_half(chooser))

    def mix_and_match(self, chooser: Chooser, count: int) -> list[Partition]:
        """Independent partitions, whose small halves come from one stream of proposals."""
        small = Boltzmann(self._small, self._distinct, self.n, self.rate)
        small.prepare()
        firsts = [self._first_half(chooser) for _ in range(count)]

        def coloured() -> tuple[int, Heads] | None:
            heads = small.toss(chooser)
            return heads and (heads.total, heads)

        seconds = pdc.second_halves(chooser, [self.n - first.total for first in firsts], coloured)
        pairs = zip(firsts, seconds, strict=True)
        return [union(_partition(self._small, b), _partition(self._large, a)) for a, b in pairs]

    def _prepare(self) -> None:
        """The table may be refused, so it is built before a bit is read."""
        if self._small.count > 1:
            _ = self._table

    def _first_half(self, chooser: Chooser) -> Heads:
        self._prepare()
        return pdc.first_half(chooser, partial(self.proposal.toss, chooser), self._accept)

    def _accept(self, heads: Heads) -> Threshold:
        return self.acceptance(self.n - heads.total)

    def acceptance(self, rest: int) -> Threshold:
        """ways(rest) x^rest, over an upper bound on that at every rest. ways counts the small halves."""
        if rest > self._reach:
            return pdc.NEVER
        if self._small.count <= 1:  # then there is at most one way, and the bound is 1
            is_possible = rest % self._small.first == 0 if self._small.count else rest == 0
            return self.rate.power(rest) if is_possible else pdc.NEVER
        share, (stretch, half_life) = self._table.ways(rest) / self._peak, self.rate
        power = partial(two_to_the, -stretch * rest, half_life)
        return as_bracket(lambda bits: Interval.around(share, bits) * power(bits))

    def _completed(self, chooser: Chooser, heads: Heads) -> Partition:
        rest = self.n - heads.total
        if self._small.count <= 1:
            second = from_counts(rest, {self._small.first: rest // self._small.first})
        else:
            (second,) = self._table.unrank([(rest, chooser.below(self._table.ways(rest)))])
        return union(second, _partition(self._large, heads))

    @cached_property
    def _table(self) -> ClassTable:
        return ClassTable(self._reach, self._small, self._distinct)

    @cached_property
    def _peak(self) -> Fraction:
        """An upper bound on every ways(rest) x^rest: each product is rounded up."""
        x = two_to_the(-self.rate.stretch, self.rate.half_life, 64).bracket(64)[1]
        peak, power, places = 1, 1 << 64, 64  # x^rest <= power/2^places
        for rest in range(1, self._reach + 1):
            dropped = (power * x).bit_length() - 64
            power, places = -(-power * x >> dropped), places + 64 - dropped
            peak = max(peak, -(-(self._table.ways(rest) * power << 32) >> places))
        return max(Fraction(peak, 2**32), pdc.ALWAYS)


def _partition(sizes: Sizes, heads: Heads) -> Partition:
    indices, multiplicities = heads.multiplicities()
    return from_arrays(heads.total, sizes.take(indices), multiplicities)


class LargePart:
    """Uniform among the partitions of n whose largest part lies in least..most, where 2 <= least <= n.

    One part in that range is proposed with a probability proportional to x^part, and the others as by
    `Halves`. A partition then comes up once for each size in the range that it has, so it is kept once in
    so many times. Cost: as for `Halves`, times the usual number of those sizes.
    """

    def __init__(self, n: int, least: int, most: int) -> None:
        self._n, self._least, self._most = n, least, most
        self._others = Halves(Constraints.of(n - least, Sizes.between(1, most)), 1)
        self._excess = Boltzmann(Sizes.between(1, 1), False, min(most, n) - least, self._others.rate)

    @property
    def cost(self) -> int:
        return 2 * self._others.cost * (1 + self._others.model.present(self._least - 1))

    def draw(self, chooser: Chooser) -> Partition:
        self._others.proposal.prepare()
        return chooser.until(partial(self._attempt, chooser))

    def _attempt(self, chooser: Chooser) -> Partition | None:
        excess, heads = self._excess.toss(chooser), self._others.proposal.toss(chooser)
        if excess is None or heads is None or (ones := self._others.n - excess.total - heads.total) < 0:
            return None
        if not chooser.coin(self._others.rate.power(ones)):
            return None
        part = self._least + excess.total
        others = _partition(Sizes.between(2, self._most), heads)
        partition = union(others, from_counts(ones + part, {1: ones, part: 1}))
        return partition if chooser.chance(1, int(np.count_nonzero(partition.sizes >= self._least))) else None
