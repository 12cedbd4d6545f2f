# Maps between ways of writing one object. They read no bits.

def toggle_to_plane_partition(int64_t[:, ::1] box):
    """Pak's bijection, in place, on an array whose last row and column are 0 and stay so."""
    cdef Py_ssize_t rows = box.shape[0] - 1, columns = box.shape[1] - 1, i, j, u, v
    cdef int64_t above
    for i in range(rows - 1, -1, -1):
        PyErr_CheckSignals()
        with nogil:
            for j in range(columns - 1, -1, -1):
                box[i, j] += max(box[i + 1, j], box[i, j + 1])
                u, v = i + 1, j + 1
                while u < rows and v < columns:
                    above = min(box[u - 1, v], box[u, v - 1])
                    if above == 0:  # so is all that lies further along this diagonal, and beside it
                        break
                    box[u, v] = max(box[u + 1, v], box[u, v + 1]) + above - box[u, v]
                    u, v = u + 1, v + 1


def renumber(int64_t[::1] labels, int64_t[::1] names, int64_t used):
    """Rename labels to `used`, `used` + 1, ... as they first appear, and return how many are then used.

    names[label] is its new name, or -1 if it has none yet.
    """
    cdef Py_ssize_t k
    cdef int64_t label
    with nogil:
        for k in range(labels.shape[0]):
            label = labels[k]
            if not 0 <= label < names.shape[0]:
                raise ValueError("a label is out of range")
            if names[label] < 0:
                names[label] = used
                used += 1
            labels[k] = names[label]
    return used


def renumber_sparse(int64_t[::1] labels, int64_t[:, ::1] table, int64_t used):
    """As `renumber`, for any labels >= 0. The table has rows (label, name), at first -1, and is never full."""
    cdef Py_ssize_t k, count = labels.shape[0]
    cdef uint64_t rows = table.shape[0], row
    if table.shape[1] != 2:
        raise ValueError("the table must have two columns")
    with nogil:
        for k in range(count):
            prefetch(&table[home_of(labels[min(k + 16, count - 1)], rows), 0])
            if labels[k] < 0 or <uint64_t>used >= rows:
                raise ValueError("a label is negative, or the table is full")
            row = home_of(labels[k], rows)
            while table[row, 0] != labels[k] and table[row, 0] >= 0:
                row = row + 1 if row + 1 < rows else 0
            if table[row, 0] < 0:
                table[row, 0], table[row, 1] = labels[k], used
                used += 1
            labels[k] = table[row, 1]
    return used


cdef inline uint64_t home_of(uint64_t label, uint64_t rows) noexcept nogil:
    """Multiplicative hashing, by 2^64 over the golden ratio."""
    return <uint64_t>(<uint128_t>(label * <uint64_t>0x9E3779B97F4A7C15) * rows >> 64)


def count_in_groups(const int64_t[::1] members, const int64_t[::1] lengths, int64_t[::1] out):
    """How many of some ascending places fall in each group, where the groups cover 0, 1, ... in turn."""
    cdef Py_ssize_t k, start, stop = 0
    cdef uint64_t end = 0
    if out.shape[0] != lengths.shape[0]:
        raise ValueError("out must have an entry for each group")
    with nogil:
        for k in range(lengths.shape[0]):
            end += lengths[k]
            start = stop
            while stop < members.shape[0] and <uint64_t>members[stop] < end:
                stop += 1
            out[k] = stop - start
