"""Tables of counts: of the partitions of small numbers, and in power series. It reads no bits, so has no twin."""

cimport cython
from libc.stdint cimport UINT64_MAX, int64_t, uint64_t
from libc.stdlib cimport free
from exactsample.kernel.support cimport to_bytes, to_python, uint128_t, zeroed

cpdef enum:
    TABLE_LIMIT = 1024  # p(1024) < 2^106, so no entry overflows
    MAX_DISTINCT = 44  # 1 + 2 + ... + 45 > 1024


@cython.final
cdef class PartitionTable:
    """The numbers of partitions of n into parts of at most k, for 0 <= k <= n <= TABLE_LIMIT.

    Rows are computed when first needed, with the GIL held throughout.
    """

    cdef uint128_t *entries
    cdef int rows

    def __cinit__(self):
        self.entries = <uint128_t *>zeroed((TABLE_LIMIT + 1) * (TABLE_LIMIT + 2) // 2, sizeof(uint128_t))
        self.entries[0] = 1
        self.rows = 1

    def __dealloc__(self):
        free(self.entries)

    cdef inline uint128_t *row(self, int n) noexcept:
        return self.entries + n * (n + 1) // 2

    cdef int extend_to(self, int n) except -1:
        cdef int m, k
        if not 0 <= n <= TABLE_LIMIT:
            raise ValueError(f"the table ends at {TABLE_LIMIT}")
        for m in range(self.rows, n + 1):
            for k in range(1, m + 1):  # either no part equals k, or one such part can be removed
                self.row(m)[k] = self.row(m)[k - 1] + self.row(m - k)[min(k, m - k)]
            self.rows = m + 1
        return 0

    def count(self, int n):
        """p(n)."""
        self.extend_to(n)
        return to_python(self.row(n)[n])

    def unrank(self, int n, rank):
        """Partition number `rank` of n in lexicographic order, as int64 bytes: ascending sizes, and counts."""
        cdef int64_t sizes[MAX_DISTINCT]
        cdef int64_t counts[MAX_DISTINCT]
        cdef int first = MAX_DISTINCT, part = n
        cdef uint128_t left = <uint128_t><uint64_t>(rank >> 64) << 64 | <uint64_t>(rank & UINT64_MAX)
        self.extend_to(n)
        if left >= self.row(n)[n]:
            raise ValueError("rank must be below p(n)")
        while n:
            part = min(part, n)
            while left < self.row(n)[part - 1]:  # ends at part = 1 at the latest, as row(n)[0] = 0
                part -= 1
            left -= self.row(n)[part - 1]
            n -= part
            if first == MAX_DISTINCT or sizes[first] != part:
                first -= 1
                sizes[first], counts[first] = part, 0
            counts[first] += 1
        return to_bytes(sizes + first, MAX_DISTINCT - first), to_bytes(counts + first, MAX_DISTINCT - first)


# Power series whose coefficients have a fixed number of 64-bit words, lowest first.

cdef inline void add_terms(uint64_t *target, const uint64_t *source, Py_ssize_t terms, Py_ssize_t words,
                           Py_ssize_t stride, uint64_t flip) noexcept nogil:
    """Add each term modulo 2^(64 words), or subtract it if `flip` is all ones."""
    cdef uint128_t carry
    cdef Py_ssize_t term, k
    for term in range(terms):
        carry = flip & 1
        for k in range(words):
            carry += <uint128_t>target[k] + (source[k] ^ flip)
            target[k] = <uint64_t>carry
            carry >>= 64
        target += stride
        source += stride


def apply_factor(uint64_t[:, :, ::1] series, Py_ssize_t length, Py_ssize_t power, bint marked, int sign, bint divide):
    """Multiply or divide by 1 + sign y q^power, where series[c, s] goes with y^c q^s, for s < length.

    Unless the factor is `marked`, it has no y.
    """
    cdef Py_ssize_t rows = series.shape[0], words = series.shape[2], terms = length - power, r, row
    cdef Py_ssize_t first = 0 if divide else terms - 1, direction = 1 if divide else -1
    cdef uint64_t flip = UINT64_MAX if (sign > 0) == divide else 0
    cdef uint64_t *target
    cdef uint64_t *source
    if not 0 < power < length <= series.shape[1]:
        raise ValueError("the power must be positive and below the length, and that within the series")
    with nogil:
        # A division reads terms that it has already changed, and a product terms that it has not.
        for r in range(marked, rows):
            row = r if divide else rows - 1 - r + marked
            target, source = &series[row, first + power, 0], &series[row - marked, first, 0]
            if words == 1:  # the compiler unrolls each of the short cases
                add_terms(target, source, terms, 1, direction, flip)
            elif words == 2:
                add_terms(target, source, terms, 2, 2 * direction, flip)
            else:
                add_terms(target, source, terms, words, words * direction, flip)
