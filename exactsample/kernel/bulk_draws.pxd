# Uniform integers, here so that other modules can inline them.

from libc.stdint cimport int64_t, uint64_t
from exactsample.kernel.streams cimport Stream, take_wide
from exactsample.kernel.support cimport bit_length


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
