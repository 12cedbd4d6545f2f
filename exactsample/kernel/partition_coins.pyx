"""The coins of a partition proposal: index i is a head with probability 1/(1 + 2^(i/h)).

Twin: partitions/self_similar/coins.py. The argument is in proofs/partitions.md, steps 4 to 6.
"""

cimport cython
from libc.stdint cimport INT64_MAX, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset
from exactsample.kernel.lanes cimport ROW_BITS, ROW_WORDS
from exactsample.kernel.streams cimport BitStream, bits_read, check_key, lanes_named, open_keyed, take_bytes
from exactsample.kernel.support cimport count_trailing_zeros, make_room, to_bytes, to_python

ROW = ROW_BITS


@cython.final
cdef class CoinKernel:
    """Tosses the blocks of a `CoinLayout`.

    `roots[256 j + d]` is floor(2^31 2^(-d/256^(j+1))), for j < 4. `exact_digit(index, scale, place)` is
    digit number `place`, in base 256, of 2^scale/(1 + 2^(index/h)).
    """

    def __cinit__(self, layout, bytes roots not None, exact_digit, str width=None):
        self.lanes = lanes_named(width)
        self.exact_digit = exact_digit
        self.reaches_n = layout.n <= INT64_MAX
        self.stop, self.half_life = min(layout.n, INT64_MAX) + 1, layout.half_life
        self.dense_stop = layout.dense_stop
        self.block_size, self.last_block = layout.block_size, layout.last_block
        self.max_scale = layout.n.bit_length()
        if not (layout.n >= 1 and self.half_life >= 1 and self.dense_stop >= 2):
            raise ValueError("the kernel needs n >= 1, half_life >= 1 and dense_stop >= 2")
        if not self.block_size or self.block_size % ROW_BITS or self.last_block > (self.stop - 1) // self.block_size:
            raise ValueError("blocks must hold whole rows, and the last must begin by n and before 2^63")
        if not self.reaches_n and self.last_block * self.block_size // self.half_life > 63:
            raise ValueError("beyond n = 2^63 the last block must begin before 64 half-lives")
        if len(roots) != sizeof(self.roots):
            raise ValueError("roots must hold 1024 words")
        memcpy(self.roots, <const char *>roots, sizeof(self.roots))

    def toss(self, bits, uint64_t first_block, uint64_t stop_block, uint64_t[::1] bitmap):
        """Toss a range of blocks, each from its own stream if `bits` is a key, or else from a BitStream.

        The dense heads go to `bitmap`, which starts at the first block and holds whole rows. Returns the sum
        of all heads, the sparse heads as int64 bytes, and the number of bits read from keyed streams.
        """
        cdef Tally tally = Tally(0, NULL, 0, 0)
        cdef Stream own
        cdef BitStream shared
        cdef const char *key
        cdef uint64_t block, keyed_bits = 0, origin
        cdef uint64_t *words = &bitmap[0]
        if not first_block < stop_block <= self.last_block + self.reaches_n:
            raise ValueError("no such blocks")
        origin = first_block * self.block_size
        if origin + bitmap.shape[0] // ROW_WORDS * ROW_BITS < min(self.block_stop(stop_block - 1), self.dense_stop):
            raise ValueError("the bitmap is too short")
        try:
            if isinstance(bits, BitStream):
                shared = bits
                with shared.lock, nogil:
                    for block in range(first_block, stop_block):
                        self.toss_block(&shared.stream, block, words, origin, &tally)
            else:
                check_key(bits)
                key = bits
                with nogil:
                    for block in range(first_block, stop_block):
                        open_keyed(&own, self.lanes, key, block)
                        self.toss_block(&own, block, words, origin, &tally)
                        keyed_bits += bits_read(&own)
            return to_python(tally.total), to_bytes(tally.sparse, tally.length), keyed_bits
        finally:
            free(tally.sparse)

    def threshold_bounds(self, uint64_t index, int scale):
        """Integers around floor(2^32 2^scale/(1 + 2^(index/h))), for 0 <= scale <= index/h."""
        cdef Bounds bounds = self.bounds_at(index, scale)
        return bounds.low, bounds.high

    cdef int toss_block(self, Stream *stream, uint64_t block, uint64_t *bitmap, uint64_t origin,
                        Tally *tally) except -1 nogil:
        cdef uint64_t row = block * self.block_size, stop = self.block_stop(block)
        cdef uint64_t sparse_start = max(row, self.dense_stop), dense_stop = min(stop, self.dense_stop)
        cdef uint64_t *heads
        while row < dense_stop:
            heads = bitmap + (row - origin) // 64
            self.toss_row(stream, row, min(dense_stop - row, <uint64_t>ROW_BITS), heads)
            tally.total += <uint128_t>row * self.lanes.count(heads) + self.lanes.sum_positions(heads)
            row += ROW_BITS
        return self.toss_sparse(stream, sparse_start, stop, tally)

    cdef int toss_row(self, Stream *stream, uint64_t row, size_t length, uint64_t *heads) except -1 nogil:
        """Read one byte for each index of a row, then settle the ties in ascending order."""
        cdef uint8_t digits[ROW_BITS]
        cdef uint64_t unsure[ROW_WORDS]
        cdef size_t skipped = 2 if row == 0 else 0, words = (length + 63) // 64, first = 0, span, w, b
        cdef uint64_t unsure_words, head
        cdef Bounds upper = self.bounds_at(row, 0), lower, group
        # A group is short enough for the probability to change across it by about a tie's worth, 2^-8.
        cdef size_t group_words = self.half_life // ROW_BITS + 1

        # Indices 0 and 1 and those past the end get the digit 255, a sure tail since t < 1/2.
        memset(digits, 255, skipped)
        take_bytes(stream, digits + skipped, length - skipped)
        memset(digits + length, 255, 64 * words - length)
        memset(heads + words, 0, 8 * (ROW_WORDS - words))

        while first < words:
            span = min(group_words, words - first)
            # t falls with the index, so its values at the two ends bound it on the group.
            lower = self.bounds_at(row + 64 * (first + span), 0)
            group = Bounds(lower.low, min(upper.high, <uint64_t>0x7FFFFFFF))
            unsure_words = self.lanes.classify(digits + 64 * first, span, group.low >> 24, group.high >> 24,
                                               heads + first, unsure + first)
            while unsure_words:
                w = first + count_trailing_zeros(unsure_words)
                b = count_trailing_zeros(unsure[w])
                head = self.settle(stream, row + 64 * w + b, 0, digits[64 * w + b], group, False)
                heads[w] |= head << b
                unsure[w] &= unsure[w] - 1
                unsure_words &= unsure_words - (unsure[w] == 0)
            upper = lower
            first += span
        return 0

    cdef int toss_sparse(self, Stream *stream, uint64_t index, uint64_t stop, Tally *tally) except -1 nogil:
        """Jump between candidates of probability 2^-scale, and keep each with 2^scale times its own."""
        cdef int scale, head
        cdef uint64_t width, offset
        while index < stop:
            scale = min(index // self.half_life, <uint64_t>self.max_scale)
            width = min(stop - index, <uint64_t>1 << scale, <uint64_t>INT64_MAX)
            offset = first_head(stream, scale, width)
            index += offset
            if offset < width:
                if tally.length == tally.capacity:
                    make_room(tally)
                head = self.settle(stream, index, scale, take(stream, 8), self.bounds_at(index, scale), True)
                tally.sparse[tally.length] = index
                tally.length += head
                tally.total += head * index
                index += 1
        return 0

    cdef int settle_exactly(self, Stream *stream, uint64_t index, int scale, int digit,
                            uint64_t place) except -1 with gil:
        """Go on from U's digit number `place`, in arbitrary precision. The earlier digits equal t's."""
        cdef int wanted = self.exact_digit(index, scale, place)
        while digit == wanted:
            place += 1
            digit = take(stream, 8)
            wanted = self.exact_digit(index, scale, place)
        return digit < wanted
