# Arrays of coins and of uniform integers. Twins: BitChooser.coin and BitChooser.below, called in a loop.

def fill_coins(BitStream bits not None, uint8_t[::1] out, uint64_t low, uint64_t high_less_one, int depth, finish):
    """Set each entry to [U < t], given low <= 2^64 t <= high_less_one + 1.

    A coin still open after 1 <= `depth` <= 32 bits is settled by `finish(those bits)`. The bounds must
    not settle a coin before its first bit.
    """
    cdef Py_ssize_t k
    cdef uint64_t prefix
    cdef int shift
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            prefix = 0
            for shift in range(63, 63 - depth, -1):
                prefix = 2 * prefix + take(&bits.stream, 1)
                if prefix < low >> shift or prefix > high_less_one >> shift:
                    out[k] = prefix < low >> shift
                    break
            else:
                with gil:
                    out[k] = finish(prefix)


def fill_below(BitStream bits not None, int64_t[::1] out, uint64_t bound):
    """Set each entry to a uniform integer in [0, bound), for 1 <= bound <= 2^63."""
    cdef Py_ssize_t k
    cdef uint64_t value, span  # value is uniform in [0, span), and span < 2 bound
    cdef int length = bit_length(bound - 1), missing
    if not 1 <= bound <= <uint64_t>1 << 63:
        raise ValueError("bound must be between 1 and 2^63")
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            value = take_wide(&bits.stream, length)
            span = <uint64_t>1 << length
            while value >= bound:
                value -= bound
                span -= bound
                missing = length - bit_length(span)
                missing += span << missing < bound
                value = value << missing | take_wide(&bits.stream, missing)
                span <<= missing
            out[k] = value
