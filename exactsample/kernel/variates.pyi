from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactsample.kernel.streams import BitStream

_Stop = tuple[int, bool, int, int, int]

KINDS: dict[str, int]
STOPS: dict[str, int]
DEEPEST_HALVING: int

class Variates:
    logs: list[float]
    def __init__(self, shapes: Sequence[Sequence[int]]): ...
    def draw(self, bits: BitStream, kind: int, *parameters: float) -> int | _Stop: ...
    def fill(
        self, bits: BitStream, kind: int, out: NDArray[np.int64], *parameters: NDArray[Any]
    ) -> tuple[int, _Stop | None]: ...
    def repeat(
        self, bits: BitStream, kind: int, out: NDArray[np.int64], *parameters: float
    ) -> tuple[int, _Stop | None]: ...
    def fitted(self, kind: int, *parameters: float) -> tuple[int, bool, int, int] | None: ...
    def enclosed(self, kind: int, *parameters_and_distance: float) -> tuple[float, float]: ...
