from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel.streams import BitStream

ROW: int

class _Layout(Protocol):
    @property
    def n(self) -> int: ...
    @property
    def half_life(self) -> int: ...
    @property
    def dense_stop(self) -> int: ...
    @property
    def block_size(self) -> int: ...
    @property
    def last_block(self) -> int: ...

_Digit = Callable[[int, int, int], int]

class CoinKernel:
    def __init__(self, layout: _Layout, roots: bytes, exact_digit: _Digit, width: str | None = None): ...
    def toss(
        self, bits: bytes | BitStream, first_block: int, stop_block: int, bitmap: NDArray[np.uint64]
    ) -> tuple[int, bytes, int]: ...
    def threshold_bounds(self, index: int, scale: int) -> tuple[int, int]: ...
