"""Upper bounds on the weights of a grammar's derivations, and draws under them. Twin: grammars/ceilings.py."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.stdlib cimport free
from exactsample.kernel.streams cimport BitStream, Stream, take
from exactsample.kernel.support cimport Tally, bit_length, listen, make_room, to_bytes, uint128_t

cdef enum:
    LEAF, UNION, PRODUCT

cpdef enum:
    OPTION_DEPTH = 32  # bits of U read at once

cdef struct Node:
    int64_t kind
    int64_t first, count  # its children, in the list of all children. A leaf's count is whether it is inexact
    int64_t shortest, longest

cdef struct Ceiling:  # mantissa 2^exponent, where the mantissa is 0 or has 62 bits
    int64_t mantissa, exponent
    int64_t padding  # zeros that were appended to the sum of the quotas

cdef struct Options:  # those of one node and one length
    const Node *node
    int64_t length, low, count

cdef struct Term:
    uint128_t mantissa  # 0, or of 123 or 124 bits
    int64_t exponent


cdef inline uint64_t quota(Term term, int64_t unit, bint *is_exact) noexcept nogil:
    """The term in units of 2^unit, rounded up. The unit is at least 62 above its exponent."""
    cdef int64_t shift = unit - term.exponent
    if term.mantissa == 0 or shift >= 124:
        is_exact[0] = term.mantissa == 0
        return term.mantissa != 0
    is_exact[0] = term.mantissa << (128 - shift) == 0
    return <uint64_t>(term.mantissa >> shift) + (not is_exact[0])


@cython.final
cdef class DerivationKernel:
    """`table[node, length]` is a Ceiling. The caller fills in the leaves, and vouches for the nodes.

    `choose(node, length, prefix)` finds an option, and `keep(node, length, option, prefix)` tosses its coin.
    """

    cdef const int64_t[:, ::1] node_rows
    cdef const int64_t[::1] children
    cdef int64_t[:, :, ::1] table
    cdef const Node *nodes

    def __cinit__(self, const int64_t[:, ::1] nodes not None, const int64_t[::1] children not None,
                  int64_t[:, :, ::1] table not None):
        if nodes.shape[1] != 5 or table.shape[0] != nodes.shape[0] or table.shape[2] != 3:
            raise ValueError("each node needs five fields, and a row of ceilings with three")
        self.node_rows, self.children, self.table = nodes, children, table
        self.nodes = <const Node *>&nodes[0, 0]

    cdef inline Ceiling *ceiling(self, int64_t node, int64_t length) noexcept nogil:
        return <Ceiling *>&self.table[node, length, 0]

    cdef inline Options options(self, int64_t index, int64_t length) noexcept nogil:
        cdef const Node *node = self.nodes + index
        cdef const Node *left
        cdef const Node *right
        cdef int64_t low
        if node.kind == UNION:
            return Options(node, length, 0, node.count)
        left, right = self.nodes + self.children[node.first], self.nodes + self.children[node.first + 1]
        low = max(left.shortest, length - right.longest)
        return Options(node, length, low, min(left.longest, length - right.shortest) - low + 1)

    cdef inline int64_t split(self, Options options, int64_t option) noexcept nogil:
        """The length on the left. The options alternate between the two ends."""
        return options.low + (options.count - 1 - option // 2 if option & 1 else option // 2)

    cdef inline Term term(self, Options options, int64_t option) noexcept nogil:
        cdef const Ceiling *left
        cdef const Ceiling *right
        cdef int64_t split
        if options.node.kind == UNION:
            left = self.ceiling(self.children[options.node.first + option], options.length)
            return Term(<uint128_t>left.mantissa << 61, left.exponent - 61)
        split = self.split(options, option)
        left = self.ceiling(self.children[options.node.first], split)
        right = self.ceiling(self.children[options.node.first + 1], options.length - split)
        return Term(<uint128_t><uint64_t>left.mantissa * <uint64_t>right.mantissa, left.exponent + right.exponent)

    def fill(self, const int64_t[::1] order):
        """Work out the inner nodes, which `order` lists after those that they need at the same length."""
        cdef int64_t length, k
        cdef uint64_t work = 0
        with nogil:
            for length in range(self.table.shape[1]):
                for k in range(order.shape[0]):
                    if self.nodes[order[k]].shortest <= length <= self.nodes[order[k]].longest:
                        listen(&work, self.add_up(order[k], length))

    cdef int64_t add_up(self, int64_t node, int64_t length) except -1 nogil:
        cdef Options options = self.options(node, length)
        cdef int64_t option, top = -INT64_MAX, unit, padding
        cdef uint64_t total = 0
        cdef bint is_exact
        cdef Term term
        for option in range(options.count):
            term = self.term(options, option)
            top = max(top, term.exponent if term.mantissa else top)
        if top == -INT64_MAX:
            return 1
        if not -(<int64_t>1 << 60) < top < <int64_t>1 << 60:
            raise OverflowError("a weight has more than 2^60 bits")
        unit = top + 62 + bit_length(options.count)  # so that the quotas add up to less than 2^62
        for option in range(options.count):
            total += quota(self.term(options, option), unit, &is_exact)
        padding = 62 - bit_length(total)
        self.ceiling(node, length)[0] = Ceiling(total << padding, unit - padding, padding)
        return options.count

    def attempt(self, BitStream bits not None, int64_t start, int64_t length, choose, keep):
        """The nodes of a derivation in preorder, as int64 bytes, or None if a coin rejects it."""
        cdef Tally visited = Tally(0, NULL, 0, 0), pending = Tally(0, NULL, 0, 0)
        cdef int64_t node, option, split
        cdef uint64_t work = 0
        cdef Options options
        if not (0 <= start < self.table.shape[0] and 0 <= length < self.table.shape[1] and self.table[start, length, 0]):
            raise ValueError("there is no such derivation")
        try:
            with bits.lock, nogil:
                push(&pending, start, length)
                while pending.length:
                    pending.length -= 2
                    node, length = pending.sparse[pending.length], pending.sparse[pending.length + 1]
                    if visited.length == visited.capacity:
                        make_room(&visited)
                    visited.sparse[visited.length] = node
                    visited.length += 1
                    option = self.pick(&bits.stream, node, length, <void *>choose, <void *>keep)
                    if option == -2:
                        break
                    if self.nodes[node].kind == UNION:
                        push(&pending, self.children[self.nodes[node].first + option], length)
                    elif self.nodes[node].kind == PRODUCT:
                        split = self.split(self.options(node, length), option)
                        push(&pending, self.children[self.nodes[node].first + 1], length - split)
                        push(&pending, self.children[self.nodes[node].first], split)
                    listen(&work, 16)
            return None if option == -2 else to_bytes(visited.sparse, visited.length)
        finally:
            free(visited.sparse)
            free(pending.sparse)

    cdef int64_t pick(self, Stream *stream, int64_t node, int64_t length, void *choose, void *keep) except -1 nogil:
        """An option by its quota, or -2 if the coin that corrects for rounding it up rejects it."""
        cdef const Ceiling *ceiling = self.ceiling(node, length)
        cdef uint64_t total = ceiling.mantissa >> ceiling.padding, share = total, end = 0, prefix
        cdef int64_t unit = ceiling.exponent + ceiling.padding, option = 0
        cdef bint is_exact = not self.nodes[node].count
        cdef Options options
        if self.nodes[node].kind != LEAF:
            options = self.options(node, length)
            if options.count > 1:
                prefix, option = take(stream, OPTION_DEPTH), -1
                while <uint128_t>end << OPTION_DEPTH <= <uint128_t>prefix * total:
                    option += 1
                    end += quota(self.term(options, option), unit, &is_exact)
                if <uint128_t>(prefix + 1) * total > <uint128_t>end << OPTION_DEPTH:
                    with gil:
                        option = (<object>choose)(node, length, prefix)
            share = quota(self.term(options, option), unit, &is_exact)
        if is_exact:
            return option
        prefix = take(stream, OPTION_DEPTH)  # the coin's probability is above 1 - 1/share
        if <uint128_t>((<uint64_t>1 << OPTION_DEPTH) - 1 - prefix) * share >> OPTION_DEPTH:
            return option
        with gil:
            return option if (<object>keep)(node, length, option, prefix) else -2


cdef inline int push(Tally *stack, int64_t node, int64_t length) except -1 nogil:
    if stack.length + 2 > stack.capacity:
        make_room(stack)
    stack.sparse[stack.length], stack.sparse[stack.length + 1] = node, length
    stack.length += 2
    return 0
