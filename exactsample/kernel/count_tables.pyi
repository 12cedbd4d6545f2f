import numpy as np
from numpy.typing import NDArray

TABLE_LIMIT: int

class PartitionTable:
    def count(self, n: int) -> int: ...
    def unrank(self, n: int, rank: int) -> tuple[bytes, bytes]: ...

def apply_factor(
    series: NDArray[np.uint64], length: int, power: int, marked: bool, sign: int, divide: bool
) -> None: ...
