# Counts and unranks the partitions of small numbers. It reads no bits.

cdef enum:
    MAX_TABLE = 1024  # p(1024) < 2^106, so no entry overflows
    MAX_DISTINCT = 44  # 1 + 2 + ... + 45 > 1024

TABLE_LIMIT = MAX_TABLE


@cython.final
cdef class PartitionTable:
    """The numbers of partitions of n into parts of at most k, for 0 <= k <= n <= TABLE_LIMIT.

    Rows are computed when first needed, with the GIL held throughout.
    """

    cdef uint128_t *entries
    cdef int rows

    def __cinit__(self):
        self.entries = <uint128_t *>calloc((MAX_TABLE + 1) * (MAX_TABLE + 2) // 2, sizeof(uint128_t))
        if self.entries == NULL:
            raise MemoryError
        self.entries[0] = 1
        self.rows = 1

    def __dealloc__(self):
        free(self.entries)

    cdef inline uint128_t *row(self, int n) noexcept:
        return self.entries + n * (n + 1) // 2

    cdef int extend_to(self, int n) except -1:
        cdef int m, k
        if not 0 <= n <= MAX_TABLE:
            raise ValueError(f"the table ends at {MAX_TABLE}")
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
        cdef uint128_t left = from_python(rank)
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
        return (
            PyBytes_FromStringAndSize(<char *>(sizes + first), 8 * (MAX_DISTINCT - first)),
            PyBytes_FromStringAndSize(<char *>(counts + first), 8 * (MAX_DISTINCT - first)),
        )
