"""The coins of independent multiplicities. Twin: Boltzmann.toss_in_python in partitions/constrained/multiplicities.py."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.stdlib cimport free
from exactsample.kernel.partition_coins cimport Bounds, CoinKernel, first_head
from exactsample.kernel.streams cimport BitStream, Stream, take
from exactsample.kernel.support cimport Tally, bit_length, make_room, to_bytes, to_python, uint128_t, zeroed

cdef struct Cell:  # one that has a coin of its own
    Bounds bounds
    uint64_t weight


cdef inline uint64_t diagonal_of(uint64_t place) noexcept nogil:
    """The greatest w with w (w - 1)/2 <= place, for place <= 2^62."""
    cdef uint64_t found = 0, bit = <uint64_t>1 << (bit_length(place) // 2 + 1)
    while bit:
        if <uint128_t>(found + bit) * (found + bit - 1) // 2 <= place:
            found += bit
        bit >>= 1
    return found


@cython.final
cdef class CellKernel:
    """Level l has a coin of weight 2^l size(k) for each k below its count, and jumps from its `dense` on.

    size(k) is listed[k], or first + step k, or if step is 0 the diagonal of cell k + 1. `coins` knows the
    probability of a weight by the index `stretch` times that weight, which must be below 2^63.
    """

    cdef CoinKernel coins
    cdef const int64_t[::1] listed
    cdef uint64_t first, step, stretch, budget
    cdef uint64_t counts[64]
    cdef uint64_t dense[64]
    cdef int levels
    cdef bint is_listed
    cdef Cell *cells

    def __cinit__(self, CoinKernel coins not None, uint64_t stretch, uint64_t budget, uint64_t first,
                  uint64_t step, const int64_t[::1] listed, list levels not None):
        cdef Py_ssize_t filled = 0
        cdef uint64_t k, weight
        cdef int level
        self.coins, self.stretch, self.budget, self.first, self.step = coins, stretch, budget, first, step
        self.listed, self.is_listed, self.levels = listed, listed is not None, len(levels)
        if self.levels > 63 or int(stretch) * int(budget) > INT64_MAX:
            raise ValueError("the weights must stay below 2^63")
        for level, (count, dense) in enumerate(levels):
            if not 0 <= dense <= count < 2**62 or self.is_listed and count > listed.shape[0]:
                raise ValueError("a level has too many cells")
            self.counts[level], self.dense[level] = count, dense
        self.cells = <Cell *>zeroed(sum([dense for _, dense in levels]) + 1, sizeof(Cell))
        with nogil:
            for level in range(self.levels):
                for k in range(self.dense[level]):
                    weight = self.size(k) << level
                    self.cells[filled].bounds = self.coins.bounds_at(stretch * weight, 0)
                    self.cells[filled].weight = weight
                    filled += 1

    def __dealloc__(self):
        free(self.cells)

    cdef inline uint64_t size(self, uint64_t k) noexcept nogil:
        if self.is_listed:
            return self.listed[k]
        return self.first + self.step * k if self.step else diagonal_of(k + 1)

    def toss(self, BitStream bits not None):
        """The total weight of the heads, their k as int64 bytes, and how many each level has.

        It stops and returns None as soon as the total passes the budget.
        """
        cdef Tally tally = Tally(0, NULL, 0, 0)
        cdef size_t ends[65]
        cdef const Cell *cells = self.cells
        cdef int level
        ends[0] = 0
        try:
            with bits.lock, nogil:
                for level in range(self.levels):
                    self.toss_dense(&bits.stream, cells, self.dense[level], &tally)
                    self.toss_sparse(&bits.stream, level, &tally)
                    cells += self.dense[level]
                    ends[level + 1] = tally.length
            if tally.total > self.budget:
                return None
            heads = to_bytes(tally.sparse, tally.length)
            return to_python(tally.total), heads, [ends[level + 1] - ends[level] for level in range(self.levels)]
        finally:
            free(tally.sparse)

    cdef int toss_dense(self, Stream *stream, const Cell *cells, uint64_t count, Tally *tally) except -1 nogil:
        cdef uint64_t k = 0, head, total = <uint64_t>tally.total  # below 2^64, as it stops past the budget
        cdef size_t length = tally.length
        while tally.capacity <= length + count:
            make_room(tally)
        while k < count and total <= self.budget:
            head = self.coins.settle(stream, self.stretch * cells[k].weight, 0, take(stream, 8), cells[k].bounds, True)
            tally.sparse[length] = k
            length += head
            total += head * cells[k].weight
            k += 1
        tally.total, tally.length = total, length
        return 0

    cdef int toss_sparse(self, Stream *stream, int level, Tally *tally) except -1 nogil:
        cdef uint64_t k = self.dense[level], count = self.counts[level], width, offset, weight, index
        cdef int scale
        while k < count and tally.total <= self.budget:
            scale = min(self.stretch * (self.size(k) << level) // self.coins.half_life, <uint64_t>bit_length(count))
            width = min(count - k, <uint64_t>1 << scale)
            offset = first_head(stream, scale, width)
            k += offset
            if offset < width:
                weight = self.size(k) << level
                index = self.stretch * weight
                if self.coins.settle(stream, index, scale, take(stream, 8), self.coins.bounds_at(index, scale), True):
                    if tally.length == tally.capacity:
                        make_room(tally)
                    tally.sparse[tally.length] = k
                    tally.length += 1
                    tally.total += weight
                k += 1
        return 0
