from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel.streams import BitStream

_Choose = Callable[[int, int, int], int]
_Keep = Callable[[int, int, int, int], bool]

OPTION_DEPTH: int

class DerivationKernel:
    def __init__(self, nodes: NDArray[np.int64], children: NDArray[np.int64], table: NDArray[np.int64]): ...
    def fill(self, order: NDArray[np.int64]) -> None: ...
    def attempt(
        self, bits: BitStream, start: int, length: int, choose: _Choose, keep: _Keep
    ) -> bytes | None: ...
