import numpy as np
from numpy.typing import NDArray

from exactsample.kernel.partition_coins import CoinKernel
from exactsample.kernel.streams import BitStream

class CellKernel:
    def __init__(
        self,
        coins: CoinKernel,
        stretch: int,
        budget: int,
        first: int,
        step: int,
        listed: NDArray[np.int64] | None,
        levels: list[tuple[int, int]],
    ) -> None: ...
    def toss(self, bits: BitStream) -> tuple[int, bytes, list[int]] | None: ...
