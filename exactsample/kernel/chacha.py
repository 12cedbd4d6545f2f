"""The plain-Python twin of the kernel's generator: ChaCha8 with a 64-bit counter and a 64-bit nonce.

See Bernstein, "ChaCha, a variant of Salsa20".
"""

import struct

_MASK = 2**32 - 1
_COLUMNS = ((0, 4, 8, 12), (1, 5, 9, 13), (2, 6, 10, 14), (3, 7, 11, 15))
_DIAGONALS = ((0, 5, 10, 15), (1, 6, 11, 12), (2, 7, 8, 13), (3, 4, 9, 14))


def block(key: bytes, nonce: int, counter: int) -> bytes:
    """The 64 bytes of one block."""
    start = struct.unpack("<16I", b"expand 32-byte k" + key + struct.pack("<2Q", counter, nonce))
    x = list(start)
    for a, b, c, d in 4 * (_COLUMNS + _DIAGONALS):
        for total, term, mixed, turn in ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)):
            x[total] = (x[total] + x[term]) & _MASK
            word = x[mixed] ^ x[total]
            x[mixed] = (word << turn | word >> (32 - turn)) & _MASK
    return struct.pack("<16I", *((word + first) & _MASK for word, first in zip(x, start, strict=True)))


def batch(key: bytes, nonce: int, number: int) -> bytes:
    """Kilobyte `number` of a keyed stream: word 0 of each of 16 blocks, then word 1, and so on."""
    blocks = [block(key, nonce, 16 * number + k) for k in range(16)]
    return b"".join(each[offset : offset + 4] for offset in range(0, 64, 4) for each in blocks)
