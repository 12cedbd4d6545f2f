# Uniform words and permutations. Twins: randomness/shuffles.py.

cdef enum:
    LETTER_BITS = 8  # bits of U read at once for a letter
    LOOKAHEAD = 64   # places of a permutation that are fetched into the cache before they are needed

LETTER_DEPTH = LETTER_BITS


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
            moved = take(&bits.stream, LETTER_BITS) * total
            first, second = (ups << LETTER_BITS) - moved, (not_downs << LETTER_BITS) - moved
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
