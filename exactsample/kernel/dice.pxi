# An index with given weights, by inversion. Twin: BitChooser.weighted, with `depth` bits read ahead.

@cython.final
cdef class Dice:
    """marks[i] is floor(2^depth c), where c is the probability of an index <= i, and depth <= 56.

    When the first `depth` bits of U equal a mark, the index is `finish(those bits)`.
    """

    cdef uint64_t[::1] marks
    cdef Py_ssize_t *guide  # for the leading bits of U, the first index whose mark they can lie below
    cdef int depth, guide_shift
    cdef object finish

    def __cinit__(self, uint64_t[::1] marks not None, int depth, finish):
        cdef Py_ssize_t slot, index = 0, count = marks.shape[0]
        if not (0 <= depth <= MAX_TAKE and count and marks[count - 1] == <uint64_t>1 << depth):
            raise ValueError("the last mark must be 2^depth, with depth <= 56")
        # A scan starts from the guide, and the more slots there are the more rarely it moves.
        cdef int guide_bits = min(depth, bit_length(count) + (4 if count < 1024 else 1))
        self.marks, self.depth, self.guide_shift, self.finish = marks, depth, depth - guide_bits, finish
        self.guide = <Py_ssize_t *>calloc(<size_t>1 << guide_bits, sizeof(Py_ssize_t))
        if self.guide == NULL:
            raise MemoryError
        for slot in range(<Py_ssize_t>1 << guide_bits):
            while marks[index] <= <uint64_t>slot << self.guide_shift:
                index += 1
            self.guide[slot] = index

    def __dealloc__(self):
        free(self.guide)

    cdef inline Py_ssize_t roll(self, Stream *stream) except -1 nogil:
        cdef uint64_t prefix = take(stream, self.depth)
        cdef Py_ssize_t index = self.guide[prefix >> self.guide_shift]
        while self.marks[index] <= prefix:
            index += 1
        if index == 0 or self.marks[index - 1] < prefix:
            return index
        with gil:
            index = self.finish(prefix)
            if not 0 <= index < self.marks.shape[0]:
                raise ValueError("finish must return an index")
        return index

    def fill(self, BitStream bits not None, int64_t[::1] out):
        """Set each entry to an independent index."""
        cdef Py_ssize_t k
        with bits.lock, nogil:
            for k in range(out.shape[0]):
                out[k] = self.roll(&bits.stream)
