"""Small conditioned sums, from the exact weight of each partial sum."""

from functools import cache
from itertools import accumulate
from math import lcm
from operator import mul

import numpy as np

from exactsample.randomness.chooser import Chooser
from exactsample.randomness.varied import Counts
from exactsample.sums.variables import Variables


class SumTable:
    """Cost: O(variables total^2) products of long integers once, and one weighted choice a variable."""

    def __init__(self, variables: Variables, total: int) -> None:
        self._total, self._weights, self._ends = total, [], cache(self._running_sums)
        for index in range(variables.length):
            weights = variables.weights(index, total)
            common = lcm(*(int(weight.denominator) for weight in weights))
            self._weights.append([int(weight * common) for weight in weights])
        self._later = [[1] + [0] * total]  # the weight of each sum of the variables after one, from the last
        for weights in self._weights[:0:-1]:
            self._later.append(
                [sum(map(mul, weights, self._later[-1][rest::-1])) for rest in range(total + 1)]
            )

    def _running_sums(self, index: int, rest: int) -> list[int]:
        return list(accumulate(map(mul, self._weights[index], self._later[-1 - index][rest::-1])))

    def draw(self, chooser: Chooser) -> Counts:
        values, rest = [], self._total
        for index in range(len(self._weights)):
            values.append(chooser.weighted(self._ends(index, rest)))
            rest -= values[-1]
        return np.array(values, np.int64)


def table_cost(variables: Variables, total: int) -> int:
    words = variables.length * total  # in a weight, if each parameter has one
    return variables.length * (total + 1) ** 2 * (100 + words * (1 + total) // 8)
