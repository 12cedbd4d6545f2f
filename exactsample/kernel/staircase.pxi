# Rejection under a staircase. Twin: Staircase.draw in distributions/staircase.py, with `ahead` set.

cdef enum:
    SQUEEZE_BITS = 32  # bits of U read at once, and bits after the point in a step's bounds
    ALONG_BITS = 24    # leading bits of an offset that the bounds look at

SQUEEZE_DEPTH = SQUEEZE_BITS
MAX_SLOPE = 2**(62 - ALONG_BITS)

cdef struct Step:
    int64_t start, direction  # it proposes start + direction offset,
    int64_t shift             # with the offset uniform in [0, 2^shift),
    int64_t low, steep, gentle  # and low - steep x <= 2^32 t <= 2^32 - gentle x, where x = offset/2^shift

cdef enum:
    REJECTED, ACCEPTED, OPEN


cdef inline int squeeze(const Step *step, int64_t along, int64_t prefix) noexcept nogil:
    """The verdict on U < t, given floor(2^24 x) and floor(2^32 U).

    x is rounded against the verdict. So is the product, by a unit more than it needs: the twin's bounds
    on t, which have 64 bits, then settle whatever these do, and it too reads no further bit. Only a
    LazyReal whose bounds widen could make it read on, and that to the same verdict.
    """
    if prefix + 3 <= step.low - (step.steep * (along + 1) >> ALONG_BITS):
        return ACCEPTED
    if prefix > (<int64_t>1 << SQUEEZE_BITS) - (step.gentle * along >> ALONG_BITS):
        return REJECTED
    return OPEN


@cython.final
cdef class StairKernel:
    """The dice choose one of the steps or, if their index is beyond those, a tail.

    `settle(value, index, prefix of U)` decides an open trial, and `tail(index)` is a whole trial in a
    tail, which gives a value or None.
    """

    cdef Step *steps
    cdef Py_ssize_t count
    cdef list starts
    cdef readonly bint is_narrow  # whether every value of every step fits an int64
    cdef Dice dice
    cdef object settle, tail

    def __cinit__(self, list steps not None, Dice dice not None, settle, tail):
        self.count, self.dice, self.settle, self.tail = len(steps), dice, settle, tail
        self.starts = [step[0] for step in steps]
        self.is_narrow = all([step[2] < 62 and abs(step[0]) < 2**62 for step in steps])
        self.steps = <Step *>calloc(self.count + 1, sizeof(Step))
        if self.steps == NULL:
            raise MemoryError
        for k, (start, direction, shift, low, steep, gentle) in enumerate(steps):
            if abs(direction) != 1 or min(shift, low, steep, gentle) < 0 or max(low, steep, gentle) > MAX_SLOPE:
                raise ValueError("a step is out of range")
            self.steps[k] = Step(start if self.is_narrow else 0, direction, shift, low, steep, gentle)

    def __dealloc__(self):
        free(self.steps)

    def fill(self, BitStream bits not None, int64_t[::1] out):
        """Set each entry to a draw. Returns the position and the value of each that does not fit."""
        cdef Py_ssize_t k = 0, index
        cdef const Step *step
        cdef int64_t offset, along, prefix
        cdef int verdict
        cdef list too_long = []
        if not self.is_narrow:
            raise ValueError("these steps need `draws`")
        with bits.lock, nogil:
            while k < out.shape[0]:
                index = self.dice.roll(&bits.stream)
                if index >= self.count:
                    with gil:
                        value = self.tail(index)
                        if value is not None:
                            if value.bit_length() > 63:
                                too_long.append((k, value))
                                value = 0
                            out[k] = value
                            k += 1
                    continue
                step = self.steps + index
                offset = take_wide(&bits.stream, step.shift)
                along = <uint64_t>offset << 1 << (63 - step.shift) >> (64 - ALONG_BITS)
                prefix = take(&bits.stream, SQUEEZE_BITS)
                out[k] = step.start + step.direction * offset
                verdict = squeeze(step, along, prefix)
                if verdict == OPEN:
                    with gil:
                        verdict = ACCEPTED if self.settle(out[k], index, prefix) else REJECTED
                k += verdict == ACCEPTED
        return too_long

    def draws(self, BitStream bits not None, Py_ssize_t count):
        """As `fill`, in a list of integers of any length."""
        cdef Py_ssize_t index
        cdef const Step *step
        cdef int64_t prefix
        cdef int verdict
        cdef list out = []
        with bits.lock:
            while len(out) < count:
                index = self.dice.roll(&bits.stream)
                if index >= self.count:
                    value = self.tail(index)
                    if value is not None:
                        out.append(value)
                    continue
                step = self.steps + index
                offset = bits.take(step.shift)
                prefix = take(&bits.stream, SQUEEZE_BITS)
                value = self.starts[index] + offset if step.direction > 0 else self.starts[index] - offset
                verdict = squeeze(step, offset << <object>ALONG_BITS >> <object>step.shift, prefix)
                if verdict == ACCEPTED or verdict == OPEN and self.settle(value, index, prefix):
                    out.append(value)
        return out
