# Fits a shape over a classical law, by integer formulas. It reads no bits.
# Twin: distributions/variates/shapes.py. The argument is in proofs/variates.md.

from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy
from exactsample.kernel.support cimport bit_length, uint128_t

cdef enum:
    POISSON, BINOMIAL, HYPERGEOMETRIC, NEGATIVE_BINOMIAL
    STEEPEST = 8  # shape e - 1 falls by 2^-e in each block, for e up to this
    FINEST = 32   # shape STEEPEST + g - 1 falls by g/(g + j) after block j, for g up to this

cdef struct Parameters:
    int64_t n     # the trials, or the items that are drawn
    int64_t good
    int64_t bad
    double order  # of a negative binomial
    double lo     # around the mean, or the probability
    double hi

cdef struct Law:  # F(mode + d) is tilt^d over the factorials of each rising + d and each falling - d
    int kind
    int64_t mode, upper
    int64_t origin, sign    # the result is origin + sign k
    int64_t rising[2]
    int64_t falling[2]
    int risers, fallers     # how many there are
    double order, lo, hi    # with a probability above 1/2 reflected
    bint is_unsure          # whether the true mode may be one less
    int shape
    int64_t width           # of a block


cdef inline uint64_t bits_of(double x) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &x, 8)
    return bits


cdef inline bint is_zero(double x) noexcept nogil:
    """Even where the processor has been told to take subnormal numbers for 0."""
    return bits_of(x) << 1 == 0


cdef inline uint64_t mantissa(double x) noexcept nogil:
    """x = mantissa(x) 2^exponent(x), for a positive normal x."""
    return bits_of(x) << 12 >> 12 | <uint64_t>1 << 52


cdef inline int exponent(double x) noexcept nogil:
    return <int>(bits_of(x) >> 52) - 1075


cdef inline uint128_t shifted(uint128_t number, int places) noexcept nogil:
    """floor(number 2^places), which must fit."""
    return number << places if places >= 0 else number >> min(-places, 127)


cdef inline uint64_t root_above(uint64_t number) noexcept nogil:
    """The ceiling of the square root, for number <= 2^62. The double only guesses."""
    cdef uint64_t root = <int64_t>sqrt(<double><int64_t>number)
    root += 1
    while root * root < number:
        root += 1
    while root > 1 and (root - 1) * (root - 1) >= number:
        root -= 1
    return root


cdef inline uint64_t harmonic(uint64_t a, uint64_t b) noexcept nogil:
    """The ceiling of 1/(1/a + 1/b), for a and b up to 2^62."""
    if (a | b) >> 31 == 0:
        return (a * b + a + b - 1) // (a + b)
    return <uint64_t>((<uint128_t>a * b + a + b - 1) // (a + b))


cdef inline bint is_narrow(double lo, double hi, double least) noexcept nogil:
    """Whether two bounds differ by a small part of `least`. Both sides are exact if that is so."""
    return least >= 2.0**-200 and hi - lo <= least * 2.0**-40


cdef inline bint place_mode(Law *law, uint64_t factor) noexcept nogil:
    """For the mode floor(factor t), where t is between the bounds."""
    cdef uint128_t least = shifted(<uint128_t>factor * mantissa(law.lo), exponent(law.lo) + 8)
    cdef uint128_t most = shifted(<uint128_t>factor * mantissa(law.hi), exponent(law.hi) + 8)
    law.mode = law.rising[0] = <int64_t>(most >> 8)
    law.is_unsure = <int64_t>(least >> 8) < law.mode
    if most < 128:
        law.shape = STEEPEST - 1 - bit_length(<uint64_t>most)
    return <int64_t>(least >> 8) + 1 >= law.mode


cdef inline void fit_spread(Law *law) noexcept nogil:
    """The shape for a spread V of at most g width^2, unless the law is steep and has its shape."""
    cdef uint64_t spread = law.rising[0] + 2
    if law.shape >= 0:
        return
    if law.risers == 2:
        spread = harmonic(harmonic(spread, law.rising[1] + 2), harmonic(law.falling[0] + 2, law.falling[1] + 2))
    elif law.fallers:
        spread = harmonic(spread, law.falling[0] + 2)
    if spread > FINEST:
        law.width = root_above((spread - 1) // FINEST + 1)
        spread = (spread - 1) // <uint64_t>(law.width * law.width) + 1
    law.shape = STEEPEST + spread - 1


cdef inline bint fit_poisson(Law *law) noexcept nogil:
    if is_zero(law.hi):
        law.upper = 0
        return True
    if not (law.hi <= 2.0**61 and is_narrow(law.lo, law.hi, law.lo) and place_mode(law, 1)):
        return False
    fit_spread(law)
    return True


cdef inline bint fit_binomial(Law *law, int64_t n) noexcept nogil:
    if law.lo > 0.5:  # these differences are exact
        law.lo, law.hi, law.origin, law.sign = 1 - law.hi, 1 - law.lo, n, -1
    law.upper = 0 if is_zero(law.hi) else n
    if not law.upper:
        return True
    if not (n <= <int64_t>1 << 61 and is_narrow(law.lo, law.hi, law.lo) and place_mode(law, n + 1)):
        return False
    law.falling[0], law.fallers = n - law.mode, 1
    fit_spread(law)
    return True


cdef inline bint fit_hypergeometric(Law *law, int64_t good, int64_t bad, int64_t n) noexcept nogil:
    cdef uint128_t product
    if max(good, bad) > <int64_t>1 << 60:
        return False
    if n > bad:  # there are n - bad more good items in the sample than bad ones outside it
        law.origin, good, bad, n = n - bad, bad, good, good + bad - n
    product = <uint128_t><uint64_t>(good + 1) * <uint64_t>(n + 1)
    law.mode, law.upper = <int64_t>(product // <uint64_t>(good + bad + 2)), min(good, n)
    if 2 * product < <uint64_t>(good + bad + 2):
        law.shape = STEEPEST - 1 - bit_length(<uint64_t>((product << 8) // <uint64_t>(good + bad + 2)))
    law.rising[0], law.rising[1], law.risers = law.mode, bad - n + law.mode, 2
    law.falling[0], law.falling[1], law.fallers = good - law.mode, n - law.mode, 2
    fit_spread(law)
    return True


cdef inline uint128_t quotient(double x, double y, int places) noexcept nogil:
    """floor(2^places x/y), for positive normal x and y, if it is below 2^73."""
    return shifted(mantissa(x), exponent(x) - exponent(y) + places) // mantissa(y)


cdef inline bint fit_negative_binomial(Law *law) noexcept nogil:
    """The mode is floor(z), with z = (order - 1)/p - (order - 1). The weights halve in each block."""
    cdef double excess = law.order - 1  # exact
    cdef uint128_t taken, least, most
    cdef uint64_t reach
    law.shape = 0
    if law.lo == 1:
        law.upper = 0
        return True
    if not (1 <= law.order <= law.lo * 2.0**50 and is_narrow(law.lo, law.hi, min(law.lo, 1 - law.hi))):
        return False
    if law.order == 1:
        law.width = <int64_t>quotient(45.0 / 64, law.lo, 0) + 1  # 45/64 > ln(2)
        return True
    taken = quotient(excess, 1, 16)
    least, most = max(quotient(excess, law.hi, 16), taken + 1) - taken - 1, quotient(excess, law.lo, 16) + 1 - taken
    law.mode = law.rising[0] = <int64_t>(most >> 16)
    law.is_unsure = <int64_t>(least >> 16) < law.mode
    reach = <uint64_t>quotient(45.0 / 32, law.lo, 0) + 1
    law.width = reach + 1 + root_above(reach) * root_above(law.mode + 1)
    return not law.is_unsure or most - least <= 256


cdef inline bint fit(Law *law, int kind, const Parameters *given) noexcept nogil:
    """Whether the kernel takes these parameters, which must be valid. If `upper` is 0 nothing is left to draw."""
    law.kind, law.order, law.lo, law.hi = kind, given.order, given.lo, given.hi
    law.mode = law.origin = law.rising[0] = law.fallers = law.is_unsure = 0
    law.upper, law.sign, law.risers, law.shape, law.width = INT64_MAX, 1, 1, -1, 1
    if kind == POISSON:
        return fit_poisson(law)
    if kind == BINOMIAL:
        return fit_binomial(law, given.n)
    if kind == HYPERGEOMETRIC:
        return fit_hypergeometric(law, given.good, given.bad, given.n)
    return fit_negative_binomial(law)
