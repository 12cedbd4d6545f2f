"""Fills arrays with draws that Python would make one at a time.

Twins: BitChooser's `coin`, `below` and `weighted`; varied.py, shuffles.py and subsets.py in randomness/;
cycles.py and staircase.py in distributions/.
"""

cimport cython
from libc.stdint cimport int8_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from exactsample.kernel.partition_coins cimport first_head
from exactsample.kernel.streams cimport MAX_TAKE, BitStream, Stream, take, take_wide
from exactsample.kernel.support cimport bit_length, listen, prefetch, zeroed

# Coins, uniform integers and thinned cycles.

cdef struct Coin:
    uint64_t low            # low <= 2^64 t <= high_less_one + 1. These must not settle it before its first bit.
    uint64_t high_less_one
    int depth               # from 1 to 32: a coin still open after so many bits is settled by `finish(those bits)`
    void *finish            # a borrowed Python callable


cdef inline int toss(Stream *stream, const Coin *coin) except -1 nogil:
    """[U < t]."""
    cdef uint64_t prefix = 0
    cdef int shift
    for shift in range(63, 63 - coin.depth, -1):
        prefix = 2 * prefix + take(stream, 1)
        if prefix < coin.low >> shift or prefix > coin.high_less_one >> shift:
            return prefix < coin.low >> shift
    with gil:
        return (<object>coin.finish)(prefix)


def fill_coins(BitStream bits not None, uint8_t[::1] out, uint64_t low, uint64_t high_less_one, int depth, finish):
    """Set each entry to a toss of the Coin with these fields."""
    cdef Py_ssize_t k
    cdef Coin coin = Coin(low, high_less_one, depth, <void *>finish)
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            out[k] = toss(&bits.stream, &coin)


def fill_below(BitStream bits not None, int64_t[::1] out, uint64_t bound):
    """Set each entry to a uniform integer in [0, bound), for 1 <= bound <= 2^63."""
    cdef Py_ssize_t k
    if not 1 <= bound <= <uint64_t>1 << 63:
        raise ValueError("bound must be between 1 and 2^63")
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            out[k] = below(&bits.stream, bound)


def keep_cycles(BitStream bits not None, int64_t[::1] sizes, uint64_t low, uint64_t high_less_one, int depth, finish):
    """Replace each size by the points in the cycles that the Coin keeps."""
    cdef Py_ssize_t k
    cdef int64_t left, length
    cdef Coin coin = Coin(low, high_less_one, depth, <void *>finish)
    with bits.lock, nogil:
        for k in range(sizes.shape[0]):
            left, sizes[k] = sizes[k], 0
            while left > 0:
                length = 1 + below(&bits.stream, left)
                left -= length
                sizes[k] += length * toss(&bits.stream, &coin)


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
        self.guide = <Py_ssize_t *>zeroed(<size_t>1 << guide_bits, sizeof(Py_ssize_t))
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


# Rejection under a staircase. Twin: Staircase.draw in distributions/staircases/staircase.py, with `ahead` set.

cpdef enum:
    SQUEEZE_DEPTH = 32  # bits of U read at once, and bits after the point in a step's bounds
    ALONG_BITS = 24     # leading bits of an offset that the bounds look at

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
    if prefix > (<int64_t>1 << SQUEEZE_DEPTH) - (step.gentle * along >> ALONG_BITS):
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
        self.steps = <Step *>zeroed(self.count + 1, sizeof(Step))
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
                prefix = take(&bits.stream, SQUEEZE_DEPTH)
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
                prefix = take(&bits.stream, SQUEEZE_DEPTH)
                value = self.starts[index] + offset if step.direction > 0 else self.starts[index] - offset
                verdict = squeeze(step, offset << <object>ALONG_BITS >> <object>step.shift, prefix)
                if verdict == ACCEPTED or verdict == OPEN and self.settle(value, index, prefix):
                    out.append(value)
        return out


# Variables that each have a parameter of their own.

cpdef enum:
    VARIED_DEPTH = 24  # bits of U read at once, and bits after the point in the bounds


cdef inline int toss_between(Stream *stream, uint32_t low, uint32_t high, void *finish, Py_ssize_t k) except -1 nogil:
    """[U < t], given low <= 2^24 t <= high. `finish(k, prefix)` settles what those leave open."""
    cdef uint32_t prefix = take(stream, VARIED_DEPTH)
    if prefix - low >= high - low:  # outside on either side, as the difference wraps
        return prefix < low
    with gil:
        return (<object>finish)(k, prefix)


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


# Uniform words, permutations and subsets.

cpdef enum:
    LETTER_DEPTH = 8  # bits of U read at once for a letter
    LOOKAHEAD = 64    # places of a permutation that are fetched into the cache before they are needed


cdef int settle_letter(Stream *stream, int64_t first, int64_t second, int64_t total) except -1 nogil:
    """How many of two thresholds U is not below. U lies in a cell (0, total), and these are their places.

    A threshold outside the cell stays outside both halves of it, so it is moved to the edge.
    """
    cdef int64_t moved
    while 0 < first < total or 0 < second < total:
        moved = take(stream, 1) * total
        first = 2 * min(max(first, 0), total) - moved
        second = 2 * min(max(second, 0), total) - moved
    return (first <= 0) + (second <= 0)


def fill_word(BitStream bits not None, int8_t[::1] out, int64_t ups, int64_t flats, int64_t downs):
    """Write the first letters of a uniform word with so many of 1, 0 and -1. Returns how many remain."""
    cdef Py_ssize_t k
    cdef int64_t total, not_downs, moved, first, second
    cdef int passed
    if min(ups, flats, downs) < 0 or max(ups, flats, downs) >= 2**52 or ups + flats + downs < out.shape[0]:
        raise ValueError("there must be enough letters, and fewer than 2^52 of each")
    not_downs, total = ups + flats, ups + flats + downs
    with bits.lock, nogil:
        for k in range(out.shape[0]):
            moved = take(&bits.stream, LETTER_DEPTH) * total
            first, second = (ups << LETTER_DEPTH) - moved, (not_downs << LETTER_DEPTH) - moved
            if <uint64_t>(first - 1) < <uint64_t>(total - 1) or <uint64_t>(second - 1) < <uint64_t>(total - 1):
                passed = settle_letter(&bits.stream, first, second, total)
                first, second = passed < 1, passed < 2
            out[k] = (first > 0) + (second > 0) - 1
            ups -= first > 0
            not_downs -= second > 0
            total -= 1
    return ups, not_downs - ups, total - not_downs


def extend_permutation(BitStream bits not None, int64_t[::1] out, Py_ssize_t start,
                       const uint8_t[::1] opens=None):
    """Given a uniform permutation in the first `start` entries, make the whole array one.

    With `opens`, exactly the points that it marks are the least of their cycles.
    """
    cdef int64_t places[LOOKAHEAD]
    cdef Py_ssize_t k, count
    cdef bint is_free = opens is None
    if start < 0 or not is_free and (opens.shape[0] < out.shape[0] or not opens[0]):
        raise ValueError("start must not be negative, and `opens` must cover the points and mark the first")
    with bits.lock, nogil:
        while start < out.shape[0]:
            count = min(out.shape[0] - start, <Py_ssize_t>LOOKAHEAD)
            for k in range(count):
                places[k] = start + k if not is_free and opens[start + k] else below(&bits.stream, start + k + is_free)
                prefetch(&out[places[k]])
            for k in range(count):
                out[start + k] = out[places[k]]
                out[places[k]] = start + k
            start += count


def fill_subset(BitStream bits not None, uint8_t[::1] out, int64_t ones, int64_t threshold, int depth):
    """A uniform string with so many ones, from coins of probability threshold/2^depth."""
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
