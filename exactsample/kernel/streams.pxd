# What other modules need to read a stream. streams.pyx has the rest.

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy
from exactsample.kernel.lanes cimport BATCH_BYTES, Lanes
from exactsample.kernel.support cimport expect, swap_bytes

cdef enum:
    MAX_TAKE = 56  # bits that one 8-byte load holds at any offset

cdef struct Stream:
    uint8_t buffer[BATCH_BYTES + 16]  # up to 8 bytes left over, a batch, and room for a last 8-byte load
    size_t position                   # bits of the buffer already read
    size_t filled                     # bits in the buffer, a multiple of 8
    uint64_t earlier                  # bits read before those in the buffer
    const Lanes *lanes
    uint32_t key[8]
    uint64_t nonce
    uint64_t batch                    # the next batch of ChaCha blocks
    void *fetch                       # a borrowed Python callable that replaces ChaCha, or NULL
    bint never_repeats                # whether a forked child must drop the bits that were fetched before
    unsigned long fetcher             # the thread that is calling `fetch`, or 0
    void *owner                       # the BitStream that this is part of, if any,
    Stream *older                     # and its neighbours in the list that a forked child mends
    Stream *newer

@cython.final
cdef class BitStream:
    cdef Stream stream
    cdef object fetch, lock

cdef const Lanes *lanes_named(str width) except NULL
cdef int check_key(bytes key) except -1
cdef void open_keyed(Stream *stream, const Lanes *lanes, const char *key, uint64_t nonce) noexcept nogil
cdef int refill(Stream *stream) except -1 nogil
cdef int take_bytes(Stream *stream, uint8_t *out, size_t count) except -1 nogil


cdef inline uint64_t bits_read(const Stream *stream) noexcept nogil:
    return stream.earlier + stream.position


cdef inline int64_t take(Stream *stream, int count) except -1 nogil:
    """The next `count` bits as an integer, 0 <= count <= MAX_TAKE."""
    cdef uint64_t word
    while expect(stream.position + count > stream.filled, False):
        refill(stream)
    memcpy(&word, stream.buffer + stream.position // 8, 8)
    word = swap_bytes(word) << stream.position % 8
    stream.position += count
    return word >> 1 >> (63 - count)


cdef inline int64_t take_wide(Stream *stream, int count) except -1 nogil:
    """As `take`, for count <= 63."""
    cdef int64_t top
    if count <= MAX_TAKE:
        return take(stream, count)
    top = take(stream, count - 32)
    return top << 32 | take(stream, 32)
