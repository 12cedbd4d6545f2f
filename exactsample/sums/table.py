"""Small conditioned sums, from the exact weight of each partial sum."""

from functools import cache
from itertools import accumulate
from math import lcm
from operator import mul

import numpy as np

from exactsample.auditing.observation import note_route
from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts
from exactsample.runtime.memory import require_memory
from exactsample.sums.variables import Variables

_BETWEEN_CHECKS = 2**10  # variables
_MOST_KEPT = 2**26  # bytes of running sums


class SumTable:
    """Cost: O(variables total^2) products of long integers once, and one weighted choice a variable."""

    def __init__(self, variables: Variables, total: int) -> None:
        self._total, self._weights = total, []
        bits = table_bits = 0  # in an entry of the row for the variables so far, and in one of each such row
        for index in reversed(range(variables.length)):
            weights = variables.weights(index, total)
            common = lcm(*(int(weight.denominator) for weight in weights))
            self._weights.append([int(weight * common) for weight in weights])
            bits += sum(self._weights[-1]).bit_length()
            table_bits += bits
            if not index % _BETWEEN_CHECKS:  # no row that is still to come has shorter entries
                needed = (total + 1) * (40 * variables.length + (table_bits + index * bits) // 7)
                require_memory(needed, "a draw by method 'table'", "use method 'auto'")
        self._weights.reverse()
        is_small = needed * (total + 1) <= _MOST_KEPT
        self._ends = cache(self._running_sums) if is_small else self._running_sums
        self._later = [[1] + [0] * total]  # the weight of each sum of the variables after one, from the last
        for weights in self._weights[:0:-1]:
            row = self._later[-1]
            self._later.append([sum(map(mul, weights, row[rest::-1])) for rest in range(total + 1)])

    def _running_sums(self, index: int, rest: int) -> list[int]:
        return list(accumulate(map(mul, self._weights[index], self._later[-1 - index][rest::-1])))

    def draw(self, chooser: Chooser) -> Counts:
        note_route("a table of the weights of partial sums")
        values, rest = [], self._total
        for index in range(len(self._weights)):
            values.append(chooser.weighted(self._ends(index, rest)))
            rest -= values[-1]
        return np.array(values, np.int64)


def table_cost(variables: Variables, total: int) -> int:
    words = variables.length * total  # in a weight, if each parameter has one
    return variables.length * (total + 1) ** 2 * (100 + words * (1 + total) // 8)
