# Power series whose coefficients have a fixed number of 64-bit words, lowest first. It reads no bits.

cdef inline void add_terms(uint64_t *target, const uint64_t *source, Py_ssize_t terms, Py_ssize_t words,
                           Py_ssize_t stride, uint64_t flip) noexcept nogil:
    """Add each term modulo 2^(64 words), or subtract it if `flip` is all ones."""
    cdef uint128_t carry
    cdef Py_ssize_t term, k
    for term in range(terms):
        carry = flip & 1
        for k in range(words):
            carry += <uint128_t>target[k] + (source[k] ^ flip)
            target[k] = <uint64_t>carry
            carry >>= 64
        target += stride
        source += stride


def apply_factor(uint64_t[:, :, ::1] series, Py_ssize_t length, Py_ssize_t power, bint marked, int sign, bint divide):
    """Multiply or divide by 1 + sign y q^power, where series[c, s] goes with y^c q^s, for s < length.

    Unless the factor is `marked`, it has no y.
    """
    cdef Py_ssize_t rows = series.shape[0], words = series.shape[2], terms = length - power, r, row
    cdef Py_ssize_t first = 0 if divide else terms - 1, direction = 1 if divide else -1
    cdef uint64_t flip = UINT64_MAX if (sign > 0) == divide else 0
    cdef uint64_t *target
    cdef uint64_t *source
    if not 0 < power < length <= series.shape[1]:
        raise ValueError("the power must be positive and below the length, and that within the series")
    with nogil:
        # A division reads terms that it has already changed, and a product terms that it has not.
        for r in range(marked, rows):
            row = r if divide else rows - 1 - r + marked
            target, source = &series[row, first + power, 0], &series[row - marked, first, 0]
            if words == 1:  # the compiler unrolls each of the short cases
                add_terms(target, source, terms, 1, direction, flip)
            elif words == 2:
                add_terms(target, source, terms, 2, 2 * direction, flip)
            else:
                add_terms(target, source, terms, words, words * direction, flip)
