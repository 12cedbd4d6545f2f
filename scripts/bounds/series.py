"""The functions of balls.pxd, given that each operation holds its result and that the series are right.

A ball is replaced by one number in it, so a function must give the true value for some such choice.
"""

from math import prod
from typing import Any

import flint
import z3
from balls import SMALL
from c_numbers import INT, Double
from claims import claim
from kernel_text import Kernel, Trim
from solver import PathEndsError, Term, between, check, either, number, path, within


class Point:
    """Its centre may be anything: that chooses only how many terms are taken."""

    def __init__(self, true: Term, mid: Double | None = None) -> None:
        self.true, self.mid = true, Double(path.real("mid")) if mid is None else mid
        self.rad = object()  # it can only be handed on


def on_points(trim: Trim | None, place: int = 0, files: tuple[str, ...] = ("balls.pxd",)) -> Kernel:
    """`place` is where in a ball for a remainder the number is taken, from -1 to 1."""
    kernel = Kernel(*files, trim=trim)

    def ball(mid: Any, rad: Any) -> Point:
        if rad is kernel.INFINITY:
            raise PathEndsError
        return Point(Double.of(mid).term + place * Double.of(rad).term)

    def over(a: Point, b: Point) -> Point:
        path.require(b.true > 0, "a divisor is positive")
        return Point(a.true / b.true)

    kernel.replace(
        INFINITY=object(),
        Ball=ball,
        over=over,
        range=lambda *ends: map(INT.__pow__, range(*ends)),
        rounded=lambda mid, rad: Point(mid.unrounded),
        exact=lambda value: Point(value.term if hasattr(value, "term") else number(value)),
        plus=lambda a, b: Point(a.true + b.true),
        minus=lambda a, b: Point(a.true - b.true),
        times=lambda a, b: Point(a.true * b.true),
    )
    return kernel


def require_reached(ends: list[Term], *values: Term) -> None:
    """The result is linear in the place, so it takes every value between its two ends."""
    for value in values:
        reached = z3.Or(between(ends[0], value, ends[1]), between(ends[1], value, ends[0]))
        path.require(reached, "the ball for the remainder is wide enough")


@claim(("Ball(0, 0.5)", "Ball(0, 0.1)"), ("2 * k + 3", "2 * k + 1"))
def atanh_excess(trim: Trim | None) -> None:
    """The terms after the first 12 have the sign of s, and fall faster than a geometric series."""
    s, centre = path.real("s"), Double(path.real("centre"))
    path.assume(within(s, 0, SMALL))
    ends = []
    for place in (-1, 1):  # both runs see one centre, and so take as many terms
        kernel = on_points(trim, place)
        kernel.watch(square=lambda square, *_: Point(square.true, centre))
        ends.append(kernel.atanh_excess(Point(s)).true)
    head = sum(2 * prod([s] * power) / power for power in range(3, 27, 2))
    require_reached(ends, head, head + 2 * prod([s] * 27) / (27 * (1 - SMALL * SMALL)))


def _small_or_not(kernel: Kernel, expected: Term, log: Term) -> None:
    """`log` is 2 atanh(expected). The excess may be asked for only there, once that is known to be small."""
    small = []

    def is_small(s: Point) -> bool:
        small.extend([s] * either(0, 1))
        return s in small

    def excess(s: Point) -> Point:
        check(s in small, "the series is used where it is proved")
        path.require(s.true == expected, "the argument of atanh is right")
        return Point(log - 2 * s.true)

    kernel.replace(is_small=is_small, atanh_excess=excess)


@claim(("0.6931471805599453", "0.693147180559945"), ("if not is_small(s):", "if False:"))
def logarithm(trim: Trim | None) -> None:
    """For any exponent that `frexp` gives. The constant is within a rounding of ln(2)."""
    kernel, x, power, e = on_points(trim), path.real("x"), path.real("power"), INT.any(-401, 401, "e")
    log_two, log_f = path.real("ln2"), path.real("lnf")
    path.assume(x > 0, power > 0)  # the power is 2^-e

    def rounded(mid: Double, rad: int) -> Point:
        with flint.ctx.workprec(200):
            true = flint.arb(2).log()
            check(abs(true - float(mid.term.as_fraction())) < true * 2.0**-52, "ln(2) is right")
        return Point(log_two)

    def ldexp(one: int, exponent: Any) -> Double:
        path.require(z3.And(one == 1, exponent.term == -e.term), "the power is 2^-e")
        return Double(power)

    _small_or_not(kernel, (x * power - 1) / (x * power + 1), log_f)
    kernel.replace(rounded=rounded, ldexp=ldexp, frexp=lambda *_: None, e=e)
    path.require(kernel.logarithm(Point(x)).true == e.term * log_two + log_f, "the parts add up")


def _for_a_quotient(trim: Trim | None) -> tuple[Kernel, Term, Term, Term]:
    """With a, b and ln(b/a), which is 2 atanh((b - a)/(b + a))."""
    kernel, a, b, log = on_points(trim), path.real("a"), path.real("b"), path.real("ln")
    path.assume(a > 0, b > 0)
    _small_or_not(kernel, (b - a) / (b + a), log)

    def logarithm(x: Point) -> Point:
        path.require(x.true == b / a, "the quotient is b/a")
        return Point(log)

    kernel.replace(logarithm=logarithm)
    return kernel, a, b, log


@claim(("b = plus(a, step), s = over(step, plus(a, b))", "b = plus(a, step), s = over(step, plus(a, a))"))
def log_ratio(trim: Trim | None) -> None:
    kernel, a, b, log = _for_a_quotient(trim)
    path.require(kernel.log_ratio(Point(a), Point(b - a)).true == log, "the parts add up")


@claim(("times(quotient, exact(0.5))", "quotient"))
def log_gamma_excess(trim: Trim | None) -> None:
    kernel, a, b, log = _for_a_quotient(trim)
    log_a, remainders = path.real("lna"), {a.sexpr(): path.real(), b.sexpr(): path.real()}
    kernel.replace(stirling_remainder=lambda z: Point(remainders[z.true.sexpr()]))
    low, high = ((z - 0.5) * ln - z + remainders[z.sexpr()] for z, ln in ((a, log_a), (b, log_a + log)))
    result = kernel.log_gamma_excess(Point(a), Point(b - a), Point(b))
    path.require(result.true == high - low - (b - a) * log_a, "the parts add up")


@claim(("Ball(0, 0.0006)", "Ball(0, 0.00059)"), ("1.0 / 1260", "1.0 / 1261"), ("plus(z, exact(0.5))", "z"))
def stirling_remainder(trim: Trim | None) -> None:
    """By induction on the loop. The remainder at z is that at z + 1, plus (z + 1/2) ln(1 + 1/z) - 1."""
    z, earlier, log, centre = path.real("z"), path.real("total"), path.real("ln"), Double(path.real("centre"))
    path.assume(z >= 1)

    def total(value: Point, count: int, _: Any) -> Point | None:
        expected = earlier + (z + 0.5) * log - 1 if count else 0
        path.require(value.true == expected, "the total gains what the remainder loses")
        return None if count else Point(earlier)

    def moved(value: Point, *_: Any) -> None:
        path.require(value.true == z + 1, "a turn adds 1")
        raise PathEndsError

    def log_ratio(a: Point, step: Point) -> Point:
        path.require(z3.And(a.true == z, step.true == 1), "the logarithm is of 1 + 1/z")
        return Point(log)

    ends = []
    for place in (-1, 1):
        kernel = on_points(trim, place)
        kernel.replace(log_ratio=log_ratio)
        kernel.watch(total=total, z=moved)
        ends.append(kernel.stirling_remainder(Point(z, centre)).true - earlier)
    terms = [number(str(flint.fmpq.bernoulli(k) / (k * (k - 1)))) / prod([z] * (k - 1)) for k in (2, 4, 6, 8)]
    require_reached(ends, sum(terms[:3]), sum(terms))
