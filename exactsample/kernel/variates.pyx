"""Poisson, binomial, hypergeometric and negative binomial draws that need no set-up for their parameters.

Twin: distributions/variates/rejection.py. The argument is in proofs/variates.md. Doubles serve only as bounds on a
threshold. Where they leave a decision open, the kernel stops, and the twin goes on from the bits already read.
"""

cimport cython
from libc.math cimport fabs, ldexp
from libc.stdint cimport int64_t, uint8_t
from exactsample.kernel.balls cimport (
    Ball, exact, log_gamma_excess, log_ratio, logarithm, minus, over, plus, rounded, times, whole
)
from exactsample.kernel.bulk_draws cimport below
from exactsample.kernel.envelopes cimport (
    BINOMIAL, FINEST, HYPERGEOMETRIC, NEGATIVE_BINOMIAL, POISSON, STEEPEST, Law, Parameters, fit
)
from exactsample.kernel.streams cimport BitStream, Stream, take

cdef enum:
    REJECTED, ACCEPTED, OPEN
    TAIL = 254          # in place of a block, for the cell that leads beyond the last
    SPARE = 255         # and for the cells that are left over
    DEEPEST = 24        # halvings in the tail, which keep a value below 2^62
    LONGEST_PRODUCT = 64
    LOGS = 1024

cdef enum:  # why the kernel stopped
    DONE, TOO_LARGE, DEEP_IN_TAIL, COIN_OPEN

KINDS = {"poisson": POISSON, "binomial": BINOMIAL, "hypergeometric": HYPERGEOMETRIC, "negative binomial": NEGATIVE_BINOMIAL}
STOPS = {"too large": TOO_LARGE, "deep in the tail": DEEP_IN_TAIL, "coin open": COIN_OPEN}
DEEPEST_HALVING = DEEPEST

cdef struct Shape:
    uint8_t block_of[256]  # each cell
    uint8_t heights[64]    # the cells of each block
    int blocks

cdef struct Trial:
    bint is_left
    int block
    int64_t distance  # from the mode, and negative on the left
    int64_t u         # the first 32 bits of U


cdef inline double spread_inverse(const Law *law) noexcept nogil:
    """H, the sum of 1/x over the counts at the mode. It is infinite if one is 0."""
    cdef double total = 1 / <double>law.rising[0]
    if law.fallers:
        total += 1 / <double>law.falling[0]
    if law.risers == 2:
        total += 1 / <double>law.rising[1] + 1 / <double>law.falling[1]
    return total


cdef inline (double, double) fall_by_curvature(double steps, double curvature) noexcept nogil:
    """Bounds on ln(F(mode)/F(k)) so many steps from the mode, if (steps + 2) H <= 1/2, up to their rounding."""
    cdef double drift = (steps + 2) * curvature, half = 0.5 * curvature * steps
    return (1 - drift) * half * (steps - 3) - 2 * curvature, (1 + 2 * drift) * half * (steps + 3)


cdef inline double step_ratio(const Law *law, double tilt, int64_t i) noexcept nogil:
    """F(mode + i + 1)/F(mode + i) as a quotient, which is turned over for i < 0."""
    cdef double above = tilt, beneath = <double>(law.rising[0] + i + 1)
    if law.kind == NEGATIVE_BINOMIAL:
        above *= law.order + <double>(law.mode + i)
    if law.fallers:
        above *= <double>(law.falling[0] - i)
    if law.risers == 2:
        above *= <double>(law.falling[1] - i)
        beneath *= <double>(law.rising[1] + i + 1)
    return above / beneath if i >= 0 else beneath / above


cdef inline double rough_tilt(const Law *law) noexcept nogil:
    if law.kind == BINOMIAL:
        return law.hi / (1 - law.hi)
    return law.hi if law.kind == POISSON else 1 if law.kind == HYPERGEOMETRIC else 1 - law.hi


cdef inline int by_product(const Law *law, int64_t distance, double scale, int64_t u) noexcept nogil:
    """The product is within a factor 1 +- 2^-32 of 2^32 t, or both are below 2^-100. And t is at most 1."""
    cdef double product = scale * 2.0**32, tilt = rough_tilt(law)
    cdef int64_t i
    for i in range(distance):
        product *= step_ratio(law, tilt, i)
    for i in range(-1, distance - 1, -1):
        product *= step_ratio(law, tilt, i)
    return ACCEPTED if u + 3 < product else REJECTED if u - 2 > product else OPEN


cdef inline Ball factorial_excess(int64_t count, int64_t step) noexcept nogil:
    """ln((count + step)!/count!) - step ln(count + 1)."""
    return log_gamma_excess(whole(count + 1), whole(step), whole(count + step + 1))


cdef Ball log_relative(const Law *law, int64_t distance) noexcept nogil:
    """ln(F(mode + distance)/F(mode)). What is linear in the distance is gathered in one logarithm, near 0."""
    cdef Ball t = rounded(law.lo, law.hi - law.lo), total = exact(0), slope
    cdef int j
    if law.kind == NEGATIVE_BINOMIAL:
        return log_relative_of_failures(law, t, distance)
    slope = t if law.kind == POISSON else over(t, minus(exact(1), t)) if law.kind == BINOMIAL else exact(1)
    for j in range(law.fallers):
        total = minus(total, factorial_excess(law.falling[j], -distance))
        slope = times(slope, whole(law.falling[j] + 1))
    for j in range(law.risers):
        total = minus(total, factorial_excess(law.rising[j], distance))
        slope = over(slope, whole(law.rising[j] + 1))
    return plus(total, times(whole(distance), logarithm(slope)))


cdef Ball log_relative_of_failures(const Law *law, Ball p, int64_t distance) noexcept nogil:
    """Four values of Gamma, paired so that the step within a pair is the shorter of the two."""
    cdef Ball excess = exact(law.order - 1), step = whole(distance)
    cdef Ball start = whole(law.mode + 1), end = whole(law.mode + distance + 1), first, second
    cdef Ball total = times(step, log_ratio(exact(1), Ball(-p.mid, p.rad)))
    if law.order == 1:
        return total
    if excess.mid < fabs(<double>distance):
        first = log_gamma_excess(end, excess, plus(end, excess))
        second = log_gamma_excess(start, excess, plus(start, excess))
        total = plus(total, times(excess, logarithm(over(end, start))))
    else:
        first = log_gamma_excess(plus(start, excess), step, plus(end, excess))
        second = log_gamma_excess(start, step, end)
        total = plus(total, times(step, log_ratio(start, excess)))
    return plus(total, minus(first, second))


cdef int by_stirling(const Law *law, int64_t distance, double scale, int64_t u) noexcept nogil:
    """The ball for U reaches a whole cell beyond it on each side."""
    cdef Ball level = over(Ball((u + 0.5) * 2.0**-32, 1.5 * 2.0**-32), rounded(scale, 0))
    cdef Ball gap = minus(log_relative(law, distance), logarithm(level))
    return ACCEPTED if gap.mid > gap.rad else REJECTED if -gap.mid > gap.rad else OPEN


cdef object where_stopped(int stop, const Trial *trial):
    if stop != DONE:
        return stop, trial.is_left, trial.block, trial.distance, trial.u


@cython.final
cdef class Variates:
    """`shapes` gives the heights of the blocks of each shape. They add up to at most 255."""

    cdef Shape shapes[STEEPEST + FINEST]
    cdef readonly double logs[LOGS + 1]  # each within 2^-40 of ln(k)

    def __cinit__(self, shapes):
        cdef int number, k
        for number in range(STEEPEST + FINEST):
            heights = shapes[number]
            cells = [block for block, height in enumerate(heights) for _ in range(height)] + [TAIL]
            if len(heights) + DEEPEST >= 64 or len(cells) > 256:
                raise ValueError("a shape has under 40 blocks and 255 cells")
            self.shapes[number].block_of = cells + [SPARE] * (256 - len(cells))
            self.shapes[number].heights = [*heights] + [0] * (64 - len(heights))
            self.shapes[number].blocks = len(heights)
        self.logs[0] = -1e300
        for k in range(1, LOGS + 1):
            self.logs[k] = logarithm(exact(k)).mid

    def draw(self, BitStream bits not None, int kind, int64_t n, int64_t good, int64_t bad, double order,
             double lo, double hi):
        """One value, or else where the twin must go on: why, the side, the block, the distance and U's bits."""
        cdef Parameters given = Parameters(n, good, bad, order, lo, hi)
        cdef Trial trial = Trial(False, 0, 0, 0)
        cdef int64_t value = 0
        cdef int stop = DONE
        with bits.lock:
            stop = self.variate(&bits.stream, kind, &given, &value, &trial)
        return where_stopped(stop, &trial) or value

    def fill(self, BitStream bits not None, int kind, int64_t[::1] out, const int64_t[:] n, const int64_t[:] good,
             const int64_t[:] bad, const double[:] order, const double[:] lo, const double[:] hi):
        """A value for each entry. It returns how many are done, and for the next what `draw` would, if any."""
        cdef Parameters given
        cdef Trial trial = Trial(False, 0, 0, 0)
        cdef Py_ssize_t k = 0
        cdef int stop = DONE
        if min(len(n), len(good), len(bad), len(order), len(lo), len(hi)) < len(out):
            raise ValueError("each entry needs its parameters")
        with bits.lock, nogil:
            while k < out.shape[0] and stop == DONE:
                given = Parameters(n[k], good[k], bad[k], order[k], lo[k], hi[k])
                stop = self.variate(&bits.stream, kind, &given, &out[k], &trial)
                k += stop == DONE
        return k, where_stopped(stop, &trial)

    def repeat(self, BitStream bits not None, int kind, int64_t[::1] out, int64_t n, int64_t good, int64_t bad,
               double order, double lo, double hi):
        """As `fill`, with the same parameters for each entry."""
        cdef Parameters given = Parameters(n, good, bad, order, lo, hi)
        cdef Trial trial = Trial(False, 0, 0, 0)
        cdef Py_ssize_t k = 0
        cdef int stop = DONE
        with bits.lock, nogil:
            while k < out.shape[0] and stop == DONE:
                stop = self.variate(&bits.stream, kind, &given, &out[k], &trial)
                k += stop == DONE
        return k, where_stopped(stop, &trial)

    def fitted(self, int kind, int64_t n, int64_t good, int64_t bad, double order, double lo, double hi):
        """The mode, whether it is unsure, the shape and the width. None if there is no fit, or one value."""
        cdef Parameters given = Parameters(n, good, bad, order, lo, hi)
        cdef Law law
        if fit(&law, kind, &given) and law.upper:
            return law.mode, law.is_unsure, law.shape, law.width

    def enclosed(self, int kind, int64_t n, int64_t good, int64_t bad, double order, double lo, double hi,
                 int64_t distance):
        """The ball around ln(F(mode + distance)/F(mode)), for parameters that are fitted. For the tests."""
        cdef Parameters given = Parameters(n, good, bad, order, lo, hi)
        cdef Law law
        fit(&law, kind, &given)
        cdef Ball ball = log_relative(&law, distance)
        return ball.mid, ball.rad

    cdef inline int variate(self, Stream *stream, int kind, const Parameters *given, int64_t *out,
                            Trial *trial) except -1 nogil:
        cdef Law law
        cdef const Shape *shape
        cdef int64_t room, steps
        cdef int cell, halvings, verdict = REJECTED
        if not fit(&law, kind, given):
            return TOO_LARGE
        if not law.upper:
            out[0] = law.origin
            return DONE
        shape = &self.shapes[law.shape]
        while verdict == REJECTED:
            cell = take(stream, 8 + (law.mode > 0))
            trial.is_left, trial.block, halvings = cell >> 8, shape.block_of[cell & 255], 0
            room = law.mode - 1 if trial.is_left else law.upper - law.mode  # the most steps on this side
            if trial.block >= TAIL:
                if trial.block == SPARE:
                    continue
                trial.block, halvings = shape.blocks, 1
                while trial.block * law.width <= room and take(stream, 1):
                    trial.block, halvings = trial.block + 1, halvings + 1
                    if halvings > DEEPEST:
                        return DEEP_IN_TAIL
            steps = trial.block * law.width
            if law.width > 1 and steps <= room:
                steps += below(stream, law.width)
            if steps > room:
                continue
            trial.distance = steps ^ -<int64_t>trial.is_left
            if not trial.distance and not law.is_unsure:
                break
            trial.u = take(stream, 32)
            verdict = self.decide(&law, shape, trial, halvings)
            if verdict == OPEN:
                return COIN_OPEN
        out[0] = law.origin + law.sign * (law.mode + trial.distance)
        return DONE

    cdef inline int decide(self, const Law *law, const Shape *shape, const Trial *trial,
                           int halvings) noexcept nogil:
        """Whether U < t = (top/height) F(k)/F(mode), by the cheapest bounds that settle it."""
        cdef int top = shape.heights[0] - law.is_unsure, height = shape.heights[trial.block], cell = trial.u >> 22
        cdef double steps = fabs(<double>trial.distance), least = -1, most = 1e300, curvature, level, scale
        if law.width > 1 and not halvings:
            if law.kind != NEGATIVE_BINOMIAL:
                curvature = spread_inverse(law)
                if (steps + 2) * curvature < 0.49:
                    least, most = fall_by_curvature(steps, curvature)
            elif law.order == 1:  # p <= -ln(1 - p) <= p/(1 - p)
                least, most = steps * law.lo, steps * law.hi / (1 - law.hi)
            # Before the margin, these are within 2^-30 of the true bounds, or above 100.
            level = self.logs[top] - self.logs[height] + self.logs[LOGS]
            if most + 2.0**-20 < level - self.logs[cell + 1]:
                return ACCEPTED
            if least - 2.0**-20 > level - self.logs[cell]:
                return REJECTED
        scale = ldexp(top, halvings) if halvings else <double>top / height
        if steps <= LONGEST_PRODUCT:
            return by_product(law, trial.distance, scale, trial.u)
        return by_stirling(law, trial.distance, scale, trial.u)
