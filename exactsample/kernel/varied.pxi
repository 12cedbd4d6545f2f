# Variables that each have a parameter of their own. Twins: randomness/varied.py.

cdef enum:
    VARIED_BITS = 24  # bits of U read at once, and bits after the point in the bounds

VARIED_DEPTH = VARIED_BITS


cdef inline int toss_between(Stream *stream, uint32_t low, uint32_t high, void *finish, Py_ssize_t k) except -1 nogil:
    """[U < t], given low <= 2^24 t <= high. `finish(k, prefix)` settles what those leave open."""
    cdef uint32_t prefix = take(stream, VARIED_BITS)
    if prefix - low >= high - low:  # outside on either side, as the difference wraps
        return prefix < low
    with gil:
        return (<object>finish)(k, prefix)


cdef inline int listen(uint64_t *work, uint64_t amount) except -1 nogil:
    """Hear Ctrl-C every few milliseconds."""
    work[0] += amount
    if work[0] >> 21:
        work[0] = 0
        with gil:
            PyErr_CheckSignals()
    return 0


def fill_successes(BitStream bits not None, int64_t[::1] out, const int64_t[:] trials,
                   const uint32_t[:, ::1] bounds, finish):
    """Set each entry to the heads among so many coins."""
    cdef Py_ssize_t k
    cdef int64_t heads, trial
    cdef uint64_t work = 0
    if not out.shape[0] == trials.shape[0] == bounds.shape[0] or bounds.shape[1] != 2:
        raise ValueError("each entry needs its trials and two bounds")
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            heads = 0
            for trial in range(trials[k]):
                heads += toss_between(&bits.stream, bounds[k, 0], bounds[k, 1], <void *>finish, k)
            out[k] = heads
            listen(&work, trials[k] + 1)


def fill_failures(BitStream bits not None, int64_t[::1] out, const uint8_t[::1] scales,
                  const uint32_t[:, ::1] bounds, finish):
    """Set each entry to the tails before the first head, among coins whose bounds are on 2^scale t.

    Once the sum passes 2^61 it raises OverflowError(k, tails): entry k is to go on from so many.
    """
    cdef Py_ssize_t k
    cdef int64_t passed, offset, width, room = <int64_t>1 << 61
    cdef uint64_t work = 0
    if not out.shape[0] == scales.shape[0] == bounds.shape[0] or bounds.shape[1] != 2:
        raise ValueError("each entry needs its scale and two bounds")
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            passed, width = 0, <int64_t>1 << min(scales[k], <uint8_t>MAX_TAKE)
            while True:
                if passed > room:
                    with gil:
                        raise OverflowError(k, passed)
                offset = first_head(&bits.stream, bit_length(width) - 1, width) if width > 1 else 0
                passed += offset
                if offset < width:
                    if toss_between(&bits.stream, bounds[k, 0], bounds[k, 1], <void *>finish, k):
                        break
                    passed += 1
            out[k] = passed
            room -= passed
            listen(&work, 16)


def draw_below_each(BitStream bits not None, int64_t[::1] bounds):
    """Replace each positive entry by a uniform integer below it."""
    cdef Py_ssize_t k
    cdef uint64_t work = 0
    with bits.lock, nogil:
        for k in range(bounds.shape[0]):
            if bounds[k] > 0:
                bounds[k] = below(&bits.stream, bounds[k])
            listen(&work, 4)


def fill_subset(BitStream bits not None, uint8_t[::1] out, int64_t ones, int64_t threshold, int depth):
    """A uniform string with so many ones, from coins of probability threshold/2^depth. Twin: subsets.py."""
    cdef int64_t length = out.shape[0], k = 0, place, bit
    cdef uint64_t work = 0
    if not (0 <= ones <= length and 0 <= depth <= MAX_TAKE):
        raise ValueError("the ones must fit, and the depth be at most 56")
    with bits.lock, nogil:
        while k < length:
            bit = take(&bits.stream, depth) < threshold
            if <uint64_t>(ones - bit) >= <uint64_t>(length - k):  # too many ones, or too many zeros
                break
            out[k] = bit
            ones -= bit
            k += 1
            listen(&work, 1)
        while k < length:
            place = below(&bits.stream, k + 1)
            out[k] = out[place]
            out[place] = ones > 0
            k += 1
            listen(&work, 8)
