"""The laws that `conditioned_sum` takes.

A parameter is a rational number, or text for one. A sequence of them stands for that many variables.

>>> len(Geometric([1, 2.5, "1/3"])), len(Binomial([5, 6], "0.1")), len(Poisson(2))
(3, 2, 1)
"""

from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from exactsample.errors import ArgumentValueError
from exactsample.sums.parameters import Law, read_parameters, read_trials

__all__ = ["Bernoulli", "Binomial", "Geometric", "Poisson"]


@final
class Bernoulli(Law):
    """1 with probability p, and otherwise 0."""

    __slots__ = ()

    def __init__(self, p: object) -> None:
        chances = read_parameters(p, "p", most=1)
        super().__init__("binomial", chances, np.ones(len(chances), np.int64))


@final
class Binomial(Law):
    """The successes in n trials of probability p. A single n or p serves for every variable."""

    __slots__ = ()

    def __init__(self, n: object, p: object) -> None:
        trials, chances = read_trials(n), read_parameters(p, "p", most=1)
        if len(trials) != len(chances) and 1 not in (len(trials), len(chances)):
            raise ArgumentValueError(
                f"n and p must be as long as each other, not {len(trials)} and {len(chances)}"
            )
        trials, chances = (each.copy() for each in np.broadcast_arrays(trials, chances))
        super().__init__("binomial", chances, trials)

    def _arguments(self) -> tuple[NDArray[Any], ...]:
        return self._trials, self._parameters


@final
class Geometric(Law):
    """k >= 0 with probability mean^k/(1 + mean)^(k + 1)."""

    __slots__ = ()

    def __init__(self, mean: object) -> None:
        super().__init__("geometric", read_parameters(mean, "mean"))


@final
class Poisson(Law):
    """k >= 0 with probability exp(-mean) mean^k/k!."""

    __slots__ = ()

    def __init__(self, mean: object) -> None:
        super().__init__("poisson", read_parameters(mean, "mean"))


def __dir__() -> list[str]:
    return __all__
