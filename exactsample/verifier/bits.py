"""The section "Streams of bits"."""

import hashlib

import numpy as np
from numpy.typing import NDArray

_KILOBYTES_AT_ONCE = 32
_SHIFTED_ROWS = [np.roll(np.arange(4), -places) for places in range(4)]


class Stream:
    """The stream (key, nonce), from its start."""

    def __init__(self, key: bytes, nonce: int) -> None:
        self._key, self._nonce = key, nonce
        self._buffer, self._position, self._kilobytes = b"", 0, 0

    @classmethod
    def main(cls, seed: int) -> "Stream":
        if seed < 2**256:
            return cls(seed.to_bytes(32, "little"), 0)
        return cls(hashlib.sha256(seed.to_bytes(-(-seed.bit_length() // 8), "little")).digest(), 0)

    def take(self, k: int) -> int:
        while self._position + k > 8 * len(self._buffer):
            fresh = _chacha8(self._key, self._nonce, 16 * self._kilobytes, 16 * _KILOBYTES_AT_ONCE)
            self._buffer, self._position = self._buffer[self._position // 8 :] + fresh, self._position % 8
            self._kilobytes += _KILOBYTES_AT_ONCE
        first, self._position = self._position // 8, self._position + k
        covering = int.from_bytes(self._buffer[first : -(-self._position // 8)], "big")
        return covering >> -self._position % 8 & (1 << k) - 1

    def take_bytes(self, count: int) -> bytes:
        return self.take(8 * count).to_bytes(count, "big")


def _chacha8(key: bytes, nonce: int, first: int, count: int) -> bytes:
    """So many of ChaCha's blocks, interleaved in sixteens. Each is a column of the arrays here."""
    words = np.frombuffer(b"expand 32-byte k" + key + bytes(8) + nonce.to_bytes(8, "little"), "<u4")
    start = np.repeat(words[:, None], count, axis=1)
    start[12:14] = np.arange(first, first + count, dtype="<u8").view("<u4").reshape(count, 2).T
    a, b, c, d = start.reshape(4, 4, count).copy()
    for turn in (1, -1) * 4:  # a round on the columns of the state, and then one on its diagonals
        for x, y, z, shift in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
            x += y
            z ^= x
            z[:] = z << shift | z >> 32 - shift
        b, c, d = b[_SHIFTED_ROWS[turn]], c[_SHIFTED_ROWS[2]], d[_SHIFTED_ROWS[-turn]]
    blocks: NDArray[np.uint32] = (np.concatenate([a, b, c, d]) + start).astype("<u4")
    return blocks.reshape(16, count // 16, 16).transpose(1, 0, 2).tobytes()
