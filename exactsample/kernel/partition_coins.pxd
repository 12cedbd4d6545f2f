# How one coin is settled. It is here so that other modules can inline it; partition_coins.pyx has the loops.

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from exactsample.kernel.lanes cimport Lanes
from exactsample.kernel.streams cimport Stream, take, take_wide
from exactsample.kernel.support cimport Tally, uint128_t

cdef struct Bounds:  # low <= floor(2^32 t) <= high
    uint64_t low
    uint64_t high


cdef inline uint64_t shift_down(uint64_t value, uint64_t count) noexcept nogil:
    return value >> count if count < 64 else 0


cdef inline int64_t first_head(Stream *stream, int scale, int64_t width) except -1 nogil:
    """The first head among width <= 2^scale coins of probability 2^-scale, or `width` if there is none."""
    cdef int64_t offset = take_wide(stream, scale), last = offset, following
    cdef bint even = True
    if offset >= width:
        return width
    while True:
        following = take_wide(stream, scale)
        if following >= last:
            return offset if even else width
        last, even = following, not even


@cython.final
cdef class CoinKernel:
    cdef const Lanes *lanes
    cdef uint32_t roots[4][256]
    cdef object exact_digit
    cdef uint64_t stop, half_life, dense_stop, block_size, last_block
    cdef int max_scale
    cdef bint reaches_n  # if not, the last block is left to the twin

    cdef int toss_block(self, Stream *stream, uint64_t block, uint64_t *bitmap, uint64_t origin,
                        Tally *tally) except -1 nogil
    cdef int toss_row(self, Stream *stream, uint64_t row, size_t length, uint64_t *heads) except -1 nogil
    cdef int toss_sparse(self, Stream *stream, uint64_t index, uint64_t stop, Tally *tally) except -1 nogil
    cdef int settle_exactly(self, Stream *stream, uint64_t index, int scale, int digit, uint64_t place) except -1 with gil

    cdef inline uint64_t block_stop(self, uint64_t block) noexcept nogil:
        return self.stop if block == self.last_block else (block + 1) * self.block_size

    cdef inline int settle(self, Stream *stream, uint64_t index, int scale, uint64_t prefix, Bounds bounds,
                           bint tight) except -1 nogil:
        """Whether U < t, where `prefix` is the first digit of U.

        Another digit is read only if those so far are known to equal t's, so the bits that are read do
        not depend on the bounds.
        """
        cdef int shift = 24
        cdef uint64_t low, high
        while shift >= 0:
            low, high = bounds.low >> shift, bounds.high >> shift
            if prefix - low > high - low:  # outside low..high on either side, as the difference wraps
                return prefix < low
            if low == high:
                prefix = prefix << 8 | take(stream, 8)
                shift -= 8
            elif tight:
                break
            else:
                bounds, tight = self.bounds_at(index, scale), True
        return self.settle_exactly(stream, index, scale, prefix & 255, 4 - shift // 8)

    cdef inline Bounds bounds_at(self, uint64_t index, int scale) noexcept nogil:
        """Bounds on t = 2^scale/(1 + 2^(index/h)) = 2^(scale - q) v/(1 + 2^-q v), v = 2^(q - index/h)."""
        cdef uint64_t q = index // self.half_life, one = <uint64_t>1 << 31, below, above
        cdef uint64_t fraction = <uint64_t>((<uint128_t>(index % self.half_life) << 32) // self.half_life)
        cdef uint64_t power = self.roots[0][fraction >> 24]
        power = power * self.roots[1][fraction >> 16 & 255] >> 31
        power = power * self.roots[2][fraction >> 8 & 255] >> 31
        power = power * self.roots[3][fraction & 255] >> 31
        # Four factors of at most 1 and three products were each rounded down by less than one unit, so
        # 2^31 2^(-fraction/2^32) lies in [power, power + 7]. Rounding the fraction down raised it by less
        # than one unit. So below <= 2^31 v <= above.
        below, above = power - 1, power + 7
        # t rises with v. The low end rounds its denominator up, the high end rounds it down.
        return Bounds(
            shift_down((below << 32) // (one + shift_down(below, q) + 1), q - scale),
            shift_down((above << 32) // (one + shift_down(above, q)), q - scale),
        )
