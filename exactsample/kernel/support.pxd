# Small inline helpers that the modules share. None reads bits.

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, realloc

cdef extern from * nogil:
    # Cython needs only to know that this is an unsigned integer; C uses the quoted type.
    ctypedef unsigned long long uint128_t "__uint128_t"

    int count_trailing_zeros "__builtin_ctzll" (uint64_t)
    int count_leading_zeros "__builtin_clzll" (uint64_t)
    int count_ones "__builtin_popcountll" (uint64_t)
    uint64_t swap_bytes "__builtin_bswap64" (uint64_t)
    void prefetch "__builtin_prefetch" (const void *)
    bint expect "__builtin_expect" (bint condition, bint usually)

cdef struct Tally:
    uint128_t total  # the sum of the heads
    int64_t *sparse  # the heads that are not in the bitmap
    size_t length
    size_t capacity


cdef inline int make_room(Tally *tally) except -1 with gil:
    cdef size_t capacity = 2 * tally.capacity + 1024
    cdef void *moved = realloc(tally.sparse, capacity * sizeof(int64_t))
    if moved == NULL:
        raise MemoryError
    tally.sparse, tally.capacity = <int64_t *>moved, capacity
    return 0


cdef inline void *zeroed(size_t count, size_t size) except NULL:
    cdef void *memory = calloc(count, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef inline bytes to_bytes(const int64_t *values, size_t count):
    return PyBytes_FromStringAndSize(<const char *>values, 8 * count)


cdef inline object to_python(uint128_t value):
    return int(<uint64_t>(value >> 64)) << 64 | int(<uint64_t>value)


cdef inline int bit_length(uint64_t value) noexcept nogil:
    return 64 - count_leading_zeros(value) if value else 0


cdef inline int listen(uint64_t *work, uint64_t amount) except -1 nogil:
    """Hear Ctrl-C every few milliseconds."""
    work[0] += amount
    if expect(work[0] >> 21 != 0, False):
        work[0] = 0
        with gil:
            PyErr_CheckSignals()
    return 0
