# Ball arithmetic in doubles: the true number lies within `rad` of `mid`. It reads no bits.
#
# In any rounding mode, the result of + - * / is within a factor 1 +- 2^-52 of the true one, or within 2^-1022
# of it, if it does not overflow: callers keep their numbers far from that. A radius is normal, or 0 with a
# centre that is not subnormal. It is infinite or NaN where nothing is known, and then no comparison holds.

from libc.math cimport INFINITY, fabs, frexp, ldexp
from libc.stdint cimport int64_t

cdef struct Ball:
    double mid
    double rad


cdef inline Ball rounded(double mid, double rad) noexcept nogil:
    """Adds the rounding of `mid`, and of the few operations that made `rad`."""
    return Ball(mid, (rad + fabs(mid) * 2.0**-51) * (1 + 2.0**-48) + 2.0**-400)


cdef inline Ball exact(double number) noexcept nogil:
    return Ball(number, 0)


cdef inline Ball whole(int64_t number) noexcept nogil:
    return rounded(<double>number, 0)


cdef inline Ball plus(Ball a, Ball b) noexcept nogil:
    return rounded(a.mid + b.mid, a.rad + b.rad)


cdef inline Ball minus(Ball a, Ball b) noexcept nogil:
    return rounded(a.mid - b.mid, a.rad + b.rad)


cdef inline Ball times(Ball a, Ball b) noexcept nogil:
    return rounded(a.mid * b.mid, fabs(a.mid) * b.rad + (fabs(b.mid) + b.rad) * a.rad)


cdef inline Ball over(Ball a, Ball b) noexcept nogil:
    """For a positive divisor."""
    cdef double mid = a.mid / b.mid
    if not b.mid > 2 * b.rad + 2.0**-300:
        return Ball(0, INFINITY)
    return rounded(mid, (a.rad + fabs(mid) * b.rad) / (b.mid - b.rad))


cdef inline bint is_small(Ball s) noexcept nogil:
    return fabs(s.mid) + s.rad < 0.1875


cdef inline Ball atanh_excess(Ball s) noexcept nogil:
    """2 (atanh(s) - s), which is 2 s^3 times the sum of s^2k/(2k + 3), if `is_small(s)`.

    From any k on, that sum is at most s^2k/2. So the number of terms bears only on the radius.
    """
    cdef Ball square = times(s, s), total = Ball(0, 0.5)
    cdef int k
    for k in range(2 if square.mid < 2.0**-16 else 8, -1, -1):
        total = plus(rounded(1.0 / (2 * k + 3), 0), times(square, total))
    return times(times(plus(s, s), square), total)


cdef inline Ball logarithm(Ball x) noexcept nogil:
    """As e ln(2) + 2 atanh((f - 1)/(f + 1)), where x = 2^e f and f is near 1."""
    cdef int e
    cdef Ball f, s
    if not 2.0**-400 < x.mid < 2.0**400:
        return Ball(0, INFINITY)
    frexp(x.mid * 0.7071, &e)
    f = times(x, exact(ldexp(1, -e)))
    s = over(minus(f, exact(1)), plus(f, exact(1)))
    if not is_small(s):
        return Ball(0, INFINITY)
    return plus(times(exact(e), rounded(0.6931471805599453, 0)), plus(plus(s, s), atanh_excess(s)))


cdef inline Ball log_ratio(Ball a, Ball step) noexcept nogil:
    """ln((a + step)/a), with a small relative error however small the step is."""
    cdef Ball b = plus(a, step), s = over(step, plus(a, b))
    return plus(plus(s, s), atanh_excess(s)) if is_small(s) else logarithm(over(b, a))


cdef inline Ball stirling_remainder(Ball z) noexcept nogil:
    """ln Gamma(z) - (z - 1/2) ln(z) + z - ln(2 pi)/2, for z >= 1.

    For z > 0 it lies between any two successive sums of Stirling's series.
    """
    cdef Ball total = exact(0), inverse, square, series
    while z.mid < 8:  # by Gamma(z + 1) = z Gamma(z)
        total = plus(total, minus(times(plus(z, exact(0.5)), log_ratio(z, exact(1))), exact(1)))
        z = plus(z, exact(1))
    inverse = over(exact(1), z)
    square = times(inverse, inverse)
    series = plus(rounded(1.0 / 1260, 0), times(square, Ball(0, 0.0006)))  # the next is -1/1680
    series = plus(rounded(-1.0 / 360, 0), times(square, series))
    return plus(total, times(inverse, plus(rounded(1.0 / 12, 0), times(square, series))))


cdef inline Ball log_gamma_excess(Ball a, Ball step, Ball b) noexcept nogil:
    """ln Gamma(b) - ln Gamma(a) - step ln(a), for b = a + step, where a and b are at least 1.

    Its main part is b ln(b/a) - step. With s = step/(a + b) that is step s + 2b (atanh(s) - s), in which
    nothing cancels (Loader, "Fast and accurate computation of binomial probabilities").
    """
    cdef Ball s = over(step, plus(a, b)), excess, quotient, main
    if is_small(s):
        excess = atanh_excess(s)
        quotient, main = plus(plus(s, s), excess), plus(times(step, s), times(b, excess))
    else:
        quotient = logarithm(over(b, a))
        main = minus(times(b, quotient), step)
    return plus(minus(main, times(quotient, exact(0.5))), minus(stirling_remainder(b), stirling_remainder(a)))
