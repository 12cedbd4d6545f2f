# The vector loops, which lanes/lanes.h describes. They are linked into `streams`, which chooses a width.

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

cdef extern from "lanes/lanes.h" nogil:
    enum: BATCH_BYTES, ROW_WORDS, ROW_BITS, MAX_PLANES

    ctypedef struct Lanes:
        const char *name
        void chacha(const uint32_t *key, uint64_t nonce, uint64_t batch, uint8_t *out) nogil
        uint64_t classify(const uint8_t *bytes, size_t words, unsigned low, unsigned high,
                          uint64_t *heads, uint64_t *unsure) nogil
        uint64_t count(const uint64_t *row) nogil
        uint64_t sum_positions(const uint64_t *row) nogil
        size_t unpack(const uint64_t *present, const uint64_t **planes, const int *shifts, int plane_count,
                      int64_t start, int64_t *sizes, int64_t *values, uint16_t *before) nogil

    const Lanes *lanes_avx512()
    const Lanes *lanes_avx2()
    const Lanes *lanes_portable()
