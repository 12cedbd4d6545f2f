# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The compiled loops. They use integers only, and decide nothing that their twins would not."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int8_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, INT64_MAX, UINT64_MAX
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memmove, memset

from os import register_at_fork
from threading import RLock, get_ident
from time import monotonic_ns, sleep

from exactsample.errors import SourceExhaustedError

cdef extern from "pythread.h":
    unsigned long this_thread "PyThread_get_thread_ident" ()

cdef extern from "lanes.h" nogil:
    # Cython needs only to know that this is an unsigned integer; C uses the quoted type.
    ctypedef unsigned long long uint128_t "__uint128_t"

    int count_trailing_zeros "__builtin_ctzll" (uint64_t)
    int count_leading_zeros "__builtin_clzll" (uint64_t)
    int count_ones "__builtin_popcountll" (uint64_t)
    uint64_t swap_bytes "__builtin_bswap64" (uint64_t)
    void prefetch "__builtin_prefetch" (const void *)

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

ROW = ROW_BITS
CHUNK_BYTES = BATCH_BYTES

cdef const Lanes *ALL_LANES[3]
ALL_LANES[:] = [lanes_avx512(), lanes_avx2(), lanes_portable()]


def vector_widths():
    """The names of the vector widths that this processor runs, fastest first."""
    return [ALL_LANES[k].name.decode() for k in range(3) if ALL_LANES[k] != NULL]


cdef const Lanes *lanes_named(str width) except NULL:
    """The loops for a width, or the fastest for None."""
    for k in range(3):
        if ALL_LANES[k] != NULL and (width is None or width == ALL_LANES[k].name.decode()):
            return ALL_LANES[k]
    raise ValueError(f"this processor has no vector width {width!r}")


cdef object to_python(uint128_t value):
    return int(<uint64_t>(value >> 64)) << 64 | int(<uint64_t>value)


cdef uint128_t from_python(object value) except? 0:
    return <uint128_t><uint64_t>(value >> 64) << 64 | <uint64_t>(value & UINT64_MAX)


cdef inline int bit_length(uint64_t value) noexcept nogil:
    return 64 - count_leading_zeros(value) if value else 0


include "stream.pxi"
include "forks.pxi"
include "bulk.pxi"
include "dice.pxi"
include "staircase.pxi"
include "shuffles.pxi"
include "walks.pxi"
include "coins.pxi"
include "cells.pxi"
include "varied.pxi"
include "derivations.pxi"
include "merge.pxi"
include "series.pxi"
include "bijections.pxi"
include "table.pxi"
