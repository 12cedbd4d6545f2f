# Arrays of coins and of uniform integers. Twins: BitChooser.coin and BitChooser.below, called in a loop.

cdef struct Coin:
    uint64_t low            # low <= 2^64 t <= high_less_one + 1. These must not settle it before its first bit.
    uint64_t high_less_one
    int depth               # from 1 to 32: a coin still open after so many bits is settled by `finish(those bits)`
    void *finish            # a borrowed Python callable


cdef inline int toss(Stream *stream, const Coin *coin) except -1 nogil:
    """[U < t]."""
    cdef uint64_t prefix = 0
    cdef int shift
    for shift in range(63, 63 - coin.depth, -1):
        prefix = 2 * prefix + take(stream, 1)
        if prefix < coin.low >> shift or prefix > coin.high_less_one >> shift:
            return prefix < coin.low >> shift
    with gil:
        return (<object>coin.finish)(prefix)


cdef inline int64_t below(Stream *stream, uint64_t bound) except -1 nogil:
    """A uniform integer in [0, bound), for 1 <= bound <= 2^63."""
    cdef int length = bit_length(bound - 1), missing
    cdef uint64_t value = take_wide(stream, length)  # uniform in [0, span), and span < 2 bound
    cdef uint64_t span = <uint64_t>1 << length
    while value >= bound:
        value -= bound
        span -= bound
        missing = length - bit_length(span)
        missing += span << missing < bound
        value = value << missing | take_wide(stream, missing)
        span <<= missing
    return value


def fill_coins(BitStream bits not None, uint8_t[::1] out, uint64_t low, uint64_t high_less_one, int depth, finish):
    """Set each entry to a toss of the Coin with these fields."""
    cdef Py_ssize_t k
    cdef Coin coin = Coin(low, high_less_one, depth, <void *>finish)
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            out[k] = toss(&bits.stream, &coin)


def fill_below(BitStream bits not None, int64_t[::1] out, uint64_t bound):
    """Set each entry to a uniform integer in [0, bound), for 1 <= bound <= 2^63."""
    cdef Py_ssize_t k
    if not 1 <= bound <= <uint64_t>1 << 63:
        raise ValueError("bound must be between 1 and 2^63")
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            out[k] = below(&bits.stream, bound)


def keep_cycles(BitStream bits not None, int64_t[::1] sizes, uint64_t low, uint64_t high_less_one, int depth, finish):
    """Replace each size by the points in the cycles that the Coin keeps. Twin: distributions/cycles.py."""
    cdef Py_ssize_t k
    cdef int64_t left, length
    cdef Coin coin = Coin(low, high_less_one, depth, <void *>finish)
    with bits.lock, nogil:
        for k in range(sizes.shape[0]):
            left, sizes[k] = sizes[k], 0
            while left > 0:
                length = 1 + below(&bits.stream, left)
                left -= length
                sizes[k] += length * toss(&bits.stream, &coin)
