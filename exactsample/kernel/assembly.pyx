"""Turns what was drawn into the arrays of a sample. It reads no bits, so has no twin."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport UINT64_MAX, int8_t, int64_t, uint16_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset
from exactsample.kernel.lanes cimport MAX_PLANES, ROW_BITS, ROW_WORDS, Lanes
from exactsample.kernel.streams cimport lanes_named
from exactsample.kernel.support cimport count_ones, count_trailing_zeros, prefetch, to_python, uint128_t, zeroed

# The levels of a partition, added up one row of sizes at a time.

cdef enum:
    MAX_LAYERS = 64
    MAX_SHIFT = 62

cdef struct Layer:
    const uint64_t *bitmap  # whole rows
    uint64_t bitmap_stop    # the first size that the bitmap does not cover
    const int64_t *sizes    # ascending
    const int64_t *counts   # NULL for all ones
    size_t length
    int shift               # the layer counts 2^shift times


cdef size_t first_at_least(const Layer *layer, uint64_t size) noexcept nogil:
    cdef size_t low = 0, high = layer.length, middle
    while low < high:
        middle = (low + high) // 2
        if <uint64_t>layer.sizes[middle] < size:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline size_t entry_of(const uint64_t *present, const uint16_t *before, size_t position) noexcept nogil:
    """Where a position of a row went when the row was unpacked."""
    return before[position // 64] + count_ones(present[position // 64] & ((<uint64_t>1 << position % 64) - 1))


@cython.final
cdef class LayerSum:
    """The sum of 2^l times layer l, where a layer is a multiset of sizes: (bitmap, sizes, counts or None).

    The bitmaps begin at the size `origin`, which begins a row. With `shifts`, layer l counts 2^shifts[l]
    times instead. The caller vouches that every multiplicity of the sum is below 2^63.
    """

    cdef const Lanes *lanes
    cdef Layer layers[MAX_LAYERS]
    cdef int depth
    cdef uint64_t origin
    cdef list views  # keeps the arrays alive

    def __cinit__(self, layers, str width=None, uint64_t origin=0, shifts=range(MAX_LAYERS)):
        cdef const uint64_t[::1] bitmap
        cdef const int64_t[::1] sizes, counts
        self.lanes = lanes_named(width)
        cdef uint64_t shifts_of_bitmaps = 0, shift
        self.views, self.origin = [], origin
        for bitmap, sizes, counts in layers:
            if self.depth == MAX_LAYERS or bitmap.shape[0] % ROW_WORDS or origin % ROW_BITS:
                raise ValueError("too many layers, or a bitmap with a partial row")
            shift = shifts[self.depth]
            if shift > MAX_SHIFT or bitmap.shape[0] and shifts_of_bitmaps >> shift & 1:
                raise ValueError("shifts must be below 63, and those of the bitmaps must differ")
            shifts_of_bitmaps |= <uint64_t>(bitmap.shape[0] > 0) << shift
            if counts is not None and counts.shape[0] != sizes.shape[0]:
                raise ValueError("sizes and counts differ in length")
            self.views.append((bitmap, sizes, counts))
            self.layers[self.depth] = Layer(
                &bitmap[0], origin + 64 * bitmap.shape[0], &sizes[0], NULL, sizes.shape[0], shift
            )
            if counts is not None:
                self.layers[self.depth].counts = &counts[0]
            self.depth += 1

    def count(self, uint64_t start, uint64_t stop):
        """The number of distinct sizes in the rows that begin in [start, stop); `start` begins a row."""
        cdef Py_ssize_t found
        with nogil:
            found = self.sweep(start, stop, NULL, NULL, 0)
        return found

    def fill(self, uint64_t start, uint64_t stop, int64_t[::1] sizes, int64_t[::1] multiplicities):
        """Write those sizes, ascending, and their multiplicities to arrays of the length `count` gave."""
        cdef Py_ssize_t room = min(sizes.shape[0], multiplicities.shape[0])
        if room:
            with nogil:
                self.sweep(start, stop, &sizes[0], &multiplicities[0], room)

    cdef Py_ssize_t sweep(self, uint64_t row, uint64_t stop, int64_t *sizes, int64_t *values,
                          size_t room) except -1 nogil:
        cdef size_t cursors[MAX_LAYERS]
        cdef uint64_t present[ROW_WORDS]
        cdef size_t done = 0, found
        cdef uint64_t next_row
        cdef int l, depth = self.depth
        if row % ROW_BITS or row < self.origin:
            raise ValueError("start must begin a row, from the origin on")
        for l in range(depth):
            cursors[l] = first_at_least(&self.layers[l], row)
        while row < stop:
            while depth and self.is_spent(depth - 1, cursors[depth - 1], row):
                depth -= 1  # the deepest layers end first
            next_row = self.mark_row(row, depth, cursors, present)
            found = self.lanes.count(present)
            if sizes != NULL:
                if done + found > room:
                    raise ValueError("the arrays are too short")
                self.write_row(row, depth, cursors, present, sizes + done, values + done)
            for l in range(depth):
                while self.listed_in_row(l, cursors[l], row):
                    cursors[l] += 1
            done += found
            row = next_row
        return done

    cdef inline bint is_spent(self, int l, size_t k, uint64_t row) noexcept nogil:
        return k == self.layers[l].length and row >= self.layers[l].bitmap_stop

    cdef inline bint listed_in_row(self, int l, size_t k, uint64_t row) noexcept nogil:
        return k < self.layers[l].length and self.layers[l].sizes[k] - row < ROW_BITS

    cdef uint64_t mark_row(self, uint64_t row, int depth, const size_t *cursors, uint64_t *present) noexcept nogil:
        """Set the bits of the sizes that occur in a row. Returns the next row that may hold any."""
        cdef uint64_t following = UINT64_MAX
        cdef const Layer *layer
        cdef const uint64_t *words
        cdef size_t k, w
        cdef int l
        memset(present, 0, 8 * ROW_WORDS)
        for l in range(depth):
            layer = &self.layers[l]
            if row < layer.bitmap_stop:
                following = row + ROW_BITS
                words = layer.bitmap + (row - self.origin) // 64
                for w in range(<size_t>ROW_WORDS):
                    present[w] |= words[w]
            k = cursors[l]
            while self.listed_in_row(l, k, row):
                present[(layer.sizes[k] - row) // 64] |= <uint64_t>1 << layer.sizes[k] % 64
                k += 1
            if k < layer.length:
                following = min(following, <uint64_t>layer.sizes[k])
        return following - following % ROW_BITS

    cdef void write_row(self, uint64_t row, int depth, const size_t *cursors, const uint64_t *present,
                        int64_t *sizes, int64_t *values) noexcept nogil:
        """Unpack the bitmaps of the first layers, which hold nearly everything, then add the rest singly."""
        cdef const uint64_t *planes[MAX_PLANES]
        cdef int shifts[MAX_PLANES]
        cdef uint16_t before[ROW_WORDS]
        cdef const Layer *layer
        cdef uint64_t word
        cdef size_t k, w, first_word = (row - self.origin) // 64
        cdef int l, plane_count = 0
        planes[0], shifts[0] = NULL, 0
        for l in range(depth):
            layer = &self.layers[l]
            if layer.shift < MAX_PLANES and row < layer.bitmap_stop:
                planes[plane_count], shifts[plane_count] = layer.bitmap + first_word, layer.shift
                plane_count += 1
        self.lanes.unpack(present, planes, shifts, plane_count, row, sizes, values, before)

        for l in range(depth):
            layer = &self.layers[l]
            if layer.shift >= MAX_PLANES and row < layer.bitmap_stop:
                for w in range(<size_t>ROW_WORDS):
                    word = layer.bitmap[first_word + w]
                    while word:
                        k = entry_of(present, before, 64 * w + count_trailing_zeros(word))
                        values[k] += <int64_t>1 << layer.shift
                        word &= word - 1
            k = cursors[l]
            while self.listed_in_row(l, k, row):
                values[entry_of(present, before, layer.sizes[k] - row)] += (
                    <int64_t>1 if layer.counts == NULL else layer.counts[k]
                ) << layer.shift
                k += 1


def sum_of_products(const int64_t[::1] sizes, const int64_t[::1] multiplicities):
    """The sum of size times multiplicity, however large, for numbers that are not negative."""
    cdef uint128_t total = 0, product
    cdef uint64_t carries = 0
    cdef Py_ssize_t k
    if sizes.shape[0] != multiplicities.shape[0]:
        raise ValueError("sizes and multiplicities differ in length")
    with nogil:
        for k in range(sizes.shape[0]):
            product = <uint128_t><uint64_t>sizes[k] * <uint64_t>multiplicities[k]
            total += product
            carries += total < product
    return (int(carries) << 128) + to_python(total)


# Walks with steps 1, 0 and -1, and the trees that they spell.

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
    counts = <int64_t *>zeroed(steps.shape[0] + 1, sizeof(int64_t))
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


# Maps between ways of writing one object.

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
