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
