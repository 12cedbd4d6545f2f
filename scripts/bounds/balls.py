"""Each operation of balls.pxd holds the true result, if its operands hold theirs and nothing overflows."""

from typing import Any

import z3
from c_numbers import INT64, TINY, Double
from claims import claim
from kernel_text import Kernel, Trim
from solver import PathEndsError, Term, number, path, two, within

SMALL = number("1/5")  # `is_small` puts the true number below this


def balls(trim: Trim | None) -> Kernel:
    kernel = Kernel("balls.pxd", trim=trim)
    make = kernel.Ball

    def ball(mid: Any, rad: Any) -> Any:
        if rad is kernel.INFINITY:  # it holds everything
            raise PathEndsError
        return make(mid, rad)

    kernel.replace(INFINITY=object(), Ball=ball)
    return kernel


def is_normal(ball: Any) -> Term:
    """What every operation needs and keeps: unless the ball is 0, it reaches beyond the subnormal numbers."""
    mid, rad = ball.mid.term, ball.rad.term
    return z3.Or(rad >= TINY, z3.And(rad == 0, z3.Or(mid == 0, mid >= TINY, mid <= -TINY)))


def any_ball(kernel: Kernel) -> tuple[Any, Term]:
    """With a true number in it."""
    ball, true = kernel.Ball(Double(path.real("mid")), Double(path.real("rad"))), path.real("true")
    path.assume(is_normal(ball))
    return ball, path.define(true, within(true, ball.mid.term, ball.rad.term))


def require_holds(ball: Any, true: Term) -> None:
    path.require(within(true, ball.mid.term, ball.rad.term), "the ball holds the true number")
    path.require(is_normal(ball), "the ball is not subnormal")


def is_nearly(rad: Term, needed: Term) -> Term:
    """How far `rounded` lets a radius fall short."""
    return z3.And(rad >= 0, rad >= needed * (1 - two(-49)) - two(-500))


def rounded_for(needed: Term) -> Any:
    """In place of `rounded`: requires what its proof assumes, and gives the centre before rounding."""

    def contract(mid: Double, rad: Double) -> Term:
        path.require(is_nearly(rad.term, needed), "the radius is short by no more than `rounded` adds")
        return mid.unrounded

    return contract


@claim(("2.0**-51)", "2.0**-53)"), ("2.0**-48", "2.0**-49"), (") + 2.0**-400", ")"))
def rounded(trim: Trim | None) -> None:
    centre, needed, rad, true = (path.real() for _ in range(4))
    path.assume(within(true, centre, needed), is_nearly(rad, needed))
    require_holds(balls(trim).rounded(Double.rounding(centre), Double(rad)), true)


@claim(("rounded(<double>number, 0)", "exact(<double>number)"))
def whole(trim: Trim | None) -> None:
    integer = INT64.any(*INT64.ends)
    require_holds(balls(trim).whole(integer), integer.term)


@claim(("a.mid + b.mid, a.rad + b.rad", "a.mid + b.mid, a.rad"))
def plus(trim: Trim | None) -> None:
    kernel = balls(trim)
    (a, x), (b, y) = any_ball(kernel), any_ball(kernel)
    require_holds(kernel.plus(a, b), x + y)


@claim(("a.mid - b.mid, a.rad + b.rad", "a.mid - b.mid, a.rad - b.rad"))
def minus(trim: Trim | None) -> None:
    kernel = balls(trim)
    (a, x), (b, y) = any_ball(kernel), any_ball(kernel)
    require_holds(kernel.minus(a, b), x - y)


@claim(("(fabs(b.mid) + b.rad) * a.rad", "fabs(b.mid) * a.rad"))
def times(trim: Trim | None) -> None:
    kernel = balls(trim)
    (a, x), (b, y) = any_ball(kernel), any_ball(kernel)
    needed = abs(a.mid).term * b.rad.term + (abs(b.mid).term + b.rad.term) * a.rad.term
    kernel.replace(rounded=rounded_for(needed))
    path.require(within(x * y, kernel.times(a, b), needed), "the exact radius holds the product")


@claim(("/ (b.mid - b.rad)", "/ b.mid"), (" + 2.0**-300", ""))
def over(trim: Trim | None) -> None:
    kernel = balls(trim)
    (a, x), (b, y) = any_ball(kernel), any_ball(kernel)
    centre, needed, true = path.real("centre"), path.real("needed"), path.real("true")
    size = centre if a.mid >= 0 else -centre

    def contract(mid: Double, rad: Double) -> None:
        path.lemma(b.mid.term > 1.5 * b.rad.term, "the divisor is positive")
        path.assume(centre == mid.unrounded)
        path.define(needed, needed * (b.mid.term - b.rad.term) == a.rad.term + size * b.rad.term)
        rounded_for(needed)(mid, rad)
        path.define(true, true * y == x)
        path.require(within(true, centre, needed), "the exact radius holds the quotient")

    kernel.replace(rounded=contract)
    kernel.over(a, b)


@claim(("fabs(s.mid) + s.rad <", "fabs(s.mid) <"))
def is_small(trim: Trim | None) -> None:
    kernel = balls(trim)
    ball, true = any_ball(kernel)
    if kernel.is_small(ball):
        path.require(within(true, 0, SMALL), "the true number is small")
