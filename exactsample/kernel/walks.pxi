# Walks with steps 1, 0 and -1, and the trees that they spell. These read no bits.

def lowest_height(const int8_t[::1] steps, int64_t height):
    """The least height of a walk that starts at `height`, and its last."""
    cdef Py_ssize_t k
    cdef int64_t lowest = height
    with nogil:
        for k in range(steps.shape[0]):
            height += steps[k]
            lowest = min(lowest, height)
    return lowest, height


def last_visit(const int8_t[::1] steps, int64_t height, int64_t level):
    """How many steps come before the last visit to `level` of a walk that ends at `height`, or -1."""
    cdef Py_ssize_t k = steps.shape[0]
    with nogil:
        while k and height != level:
            k -= 1
            height -= steps[k]
    return k if height == level else -1


def count_flats(const int8_t[::1] steps, int64_t[::1] flats):
    """Set flats[k], for each step k up, to the flat steps on its level before the step down that matches it.

    Returns the number of flat steps on the ground.
    """
    cdef Py_ssize_t k, height = 0
    cdef int64_t *counts  # at each height, of the flat steps between here and the next step down from it
    if flats.shape[0] != steps.shape[0] or lowest_height(steps, 0) != (0, 0):
        raise ValueError("the walk must be an excursion, with an entry for each step")
    counts = <int64_t *>calloc(steps.shape[0] + 1, sizeof(int64_t))
    if counts == NULL:
        raise MemoryError
    with nogil:
        for k in range(steps.shape[0] - 1, -1, -1):
            if steps[k] > 0:
                flats[k], counts[height] = counts[height], 0
                height -= height > 0
            elif steps[k] < 0:
                height += 1
            else:
                counts[height] += 1
    ground = counts[0]
    free(counts)
    return ground


def link_nodes(int64_t[::1] vacancies, int64_t[::1] parents, int64_t[::1] depths):
    """Find each node's parent and depth from the numbers of children in preorder, which are used up."""
    cdef Py_ssize_t node, above
    if not 0 < vacancies.shape[0] == parents.shape[0] == depths.shape[0]:
        raise ValueError("each array must have an entry for each node")
    parents[0], depths[0] = -1, 0
    with nogil:
        for node in range(1, vacancies.shape[0]):
            above = node - 1
            while above >= 0 and vacancies[above] == 0:  # a full node is passed once, so this is linear
                above = parents[above]
            if above < 0:
                raise ValueError("the numbers of children must be those of a tree")
            vacancies[above] -= 1
            parents[node], depths[node] = above, depths[above] + 1
