from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

ROW: int
CHUNK_BYTES: int
TABLE_LIMIT: int
SQUEEZE_DEPTH: int
MAX_SLOPE: int
LETTER_DEPTH: int

def vector_widths() -> list[str]: ...

class BitStream:
    @staticmethod
    def keyed(key: bytes, nonce: int = 0, start: int = 0, width: str | None = None) -> BitStream: ...
    @staticmethod
    def fetching(fetch: Callable[[], bytes], never_repeats: bool = False) -> BitStream: ...
    @property
    def bits_read(self) -> int: ...
    def take(self, count: int) -> int: ...
    def take_bytes(self, count: int) -> bytes: ...

def fill_coins(
    bits: BitStream,
    out: NDArray[np.uint8],
    low: int,
    high_less_one: int,
    depth: int,
    finish: Callable[[int], bool],
) -> None: ...
def fill_below(bits: BitStream, out: NDArray[np.int64], bound: int) -> None: ...
def keep_cycles(
    bits: BitStream,
    sizes: NDArray[np.int64],
    low: int,
    high_less_one: int,
    depth: int,
    finish: Callable[[int], bool],
) -> None: ...

class Dice:
    def __init__(self, marks: NDArray[np.uint64], depth: int, finish: Callable[[int], int]) -> None: ...
    def fill(self, bits: BitStream, out: NDArray[np.int64]) -> None: ...

class StairKernel:
    def __init__(
        self,
        steps: list[tuple[int, int, int, int, int, int]],
        dice: Dice,
        settle: Callable[[int, int, int], bool],
        tail: Callable[[int], int | None],
    ) -> None: ...
    @property
    def is_narrow(self) -> bool: ...
    def fill(self, bits: BitStream, out: NDArray[np.int64]) -> list[tuple[int, int]]: ...
    def draws(self, bits: BitStream, count: int) -> list[int]: ...

def fill_word(
    bits: BitStream, out: NDArray[np.int8], ups: int, flats: int, downs: int
) -> tuple[int, int, int]: ...
def extend_permutation(
    bits: BitStream, out: NDArray[np.int64], start: int, opens: NDArray[np.uint8] | None = None
) -> None: ...
def lowest_height(steps: NDArray[np.int8], height: int) -> tuple[int, int]: ...
def last_visit(steps: NDArray[np.int8], height: int, level: int) -> int: ...
def count_flats(steps: NDArray[np.int8], flats: NDArray[np.int64]) -> int: ...
def link_nodes(
    vacancies: NDArray[np.int64], parents: NDArray[np.int64], depths: NDArray[np.int64]
) -> None: ...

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

class CoinKernel:
    def __init__(
        self,
        layout: _Layout,
        roots: bytes,
        exact_digit: Callable[[int, int, int], int],
        width: str | None = None,
    ) -> None: ...
    def toss(
        self, bits: bytes | BitStream, first_block: int, stop_block: int, bitmap: NDArray[np.uint64]
    ) -> tuple[int, bytes, int]: ...
    def threshold_bounds(self, index: int, scale: int) -> tuple[int, int]: ...

def sum_of_products(sizes: NDArray[np.int64], multiplicities: NDArray[np.int64]) -> int: ...

class LayerSum:
    def __init__(
        self,
        layers: Iterable[tuple[NDArray[np.uint64], NDArray[np.int64], NDArray[np.int64] | None]],
        width: str | None = None,
        origin: int = 0,
        shifts: Sequence[int] = ...,
    ) -> None: ...
    def count(self, start: int, stop: int) -> int: ...
    def fill(
        self, start: int, stop: int, sizes: NDArray[np.int64], multiplicities: NDArray[np.int64]
    ) -> None: ...

class PartitionTable:
    def count(self, n: int) -> int: ...
    def unrank(self, n: int, rank: int) -> tuple[bytes, bytes]: ...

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

def apply_factor(
    series: NDArray[np.uint64], length: int, power: int, marked: bool, sign: int, divide: bool
) -> None: ...
def toggle_to_plane_partition(box: NDArray[np.int64]) -> None: ...
def renumber_sparse(labels: NDArray[np.int64], table: NDArray[np.int64], used: int) -> int: ...
def count_in_groups(
    members: NDArray[np.int64], lengths: NDArray[np.int64], out: NDArray[np.int64]
) -> None: ...
def renumber(labels: NDArray[np.int64], names: NDArray[np.int64], used: int) -> int: ...

VARIED_DEPTH: int

def fill_successes(
    bits: BitStream,
    out: NDArray[np.int64],
    trials: NDArray[np.int64],
    bounds: NDArray[np.uint32],
    finish: Callable[[int, int], bool],
) -> None: ...
def fill_failures(
    bits: BitStream,
    out: NDArray[np.int64],
    scales: NDArray[np.uint8],
    bounds: NDArray[np.uint32],
    finish: Callable[[int, int], bool],
) -> None: ...
def draw_below_each(bits: BitStream, bounds: NDArray[np.int64]) -> None: ...
def fill_subset(bits: BitStream, out: NDArray[np.uint8], ones: int, threshold: int, depth: int) -> None: ...

OPTION_DEPTH: int

class DerivationKernel:
    def __init__(
        self, nodes: NDArray[np.int64], children: NDArray[np.int64], table: NDArray[np.int64]
    ) -> None: ...
    def fill(self, order: NDArray[np.int64]) -> None: ...
    def attempt(
        self,
        bits: BitStream,
        start: int,
        length: int,
        choose: Callable[[int, int, int], int],
        keep: Callable[[int, int, int, int], bool],
    ) -> bytes | None: ...
